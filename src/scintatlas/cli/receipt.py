"""What a job leaves behind to say that it finished, and what it has to tell the user."""

import json
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from scintatlas.atomic import replacing


@dataclass
class Receipt:
    files: list[str] = field(default_factory=list)
    estimates: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    study: dict[str, Any] | None = None  # an export.study.Study
    watched: str = ""  # the fingerprint of downloaded files
    # Snakemake overlooks a newer input whose bytes are unchanged, so no two receipts may be alike.
    begun_ns: int = field(default_factory=time.time_ns)

    @classmethod
    def read(cls, path: Path) -> "Receipt":
        """Empty, if it is missing or damaged."""
        try:
            return cls(**json.loads(path.read_text()))
        except (OSError, ValueError, TypeError):
            return cls()

    def write(self, path: Path) -> None:
        with replacing(path) as partial:
            partial.write_text(json.dumps(asdict(self)))
