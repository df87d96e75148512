"""What a result was made from."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Provenance:
    """Recorded in every result. `estimates` and `warnings` are whole sentences for the user."""

    inputs: dict[str, str] = field(default_factory=dict)  # name: SHA-256
    estimates: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __or__(self, other: "Provenance") -> "Provenance":
        return Provenance(
            self.inputs | other.inputs,
            tuple(dict.fromkeys(self.estimates + other.estimates)),
            tuple(dict.fromkeys(self.warnings + other.warnings)),
        )


def checksum(path: Path) -> str:
    """SHA-256 of a file, or of a folder's relative names and contents."""
    if path.is_dir():
        members = sorted(member for member in path.rglob("*") if member.is_file())
        listing = "".join(f"{checksum(member)} {member.relative_to(path).as_posix()}\n" for member in members)
        return hashlib.sha256(listing.encode()).hexdigest()
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
