"""Settings of an interference study."""

from typing import Any

from scintatlas.config.base import Section


class Interference(Section):
    """Settings of an interference study."""

    @property
    def files(self) -> list[str]:
        """The files that it is read from."""
        return []

    def check_against(self, config: Any, key: str) -> None:
        """Raise KeyProblem where it disagrees with the rest of the config."""
