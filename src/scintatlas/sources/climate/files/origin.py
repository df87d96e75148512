"""What messages call a climate and its data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Origin:
    """In a message it reads as `key`, where the config holds the climate."""

    key: str
    is_dataset: bool = False  # a caller's xarray.Dataset, and not files

    def __str__(self) -> str:
        return self.key

    @property
    def paths(self) -> str:
        return "the dataset" if self.is_dataset else f"{self.key}.paths"

    @property
    def pieces(self) -> str:
        """What to add for more months."""
        return "steps" if self.is_dataset else "files"

    @property
    def holder(self) -> str:
        """What to add for a missing quantity."""
        return "it" if self.is_dataset else "a file that has it"
