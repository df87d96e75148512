"""Settings of a coverage study."""

from typing import Any

from scintatlas.config.base import Section


class Coverage(Section):
    """Settings of a coverage study."""

    @property
    def files(self) -> list[str]:
        """The files that it is read from."""
        return []

    def check_against(self, config: Any, key: str) -> None:
        """Raise KeyProblem where it disagrees with the rest of the config."""
