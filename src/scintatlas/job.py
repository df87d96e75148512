"""What a stage is given, and the receipt that it leaves."""

from __future__ import annotations

import json
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scintatlas.atomic import replacing
from scintatlas.config.model import Config

if TYPE_CHECKING:
    from scintatlas.atlas.case import Case
    from scintatlas.export.stream import Workers
    from scintatlas.report.section import Section
    from scintatlas.sources.provenance import Provenance
    from scintatlas.sources.stations import Stations


@dataclass
class Receipt:
    files: list[str] = field(default_factory=list)
    estimates: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    study: dict[str, Any] | None = None  # a report.section.Section
    watched: str = ""  # the fingerprint of downloaded files
    # Snakemake overlooks a newer input whose bytes are unchanged, so no two receipts may be alike.
    begun_ns: int = field(default_factory=time.time_ns)

    @classmethod
    def read(cls, path: Path) -> Receipt:
        """Empty, if it is missing or damaged."""
        try:
            return cls(**json.loads(path.read_text()))
        except (OSError, ValueError, TypeError):
            return cls()

    def write(self, path: Path) -> None:
        with replacing(path) as partial:
            partial.write_text(json.dumps(asdict(self)))


@dataclass
class Job:
    config: Config
    wildcards: list[str]
    inputs: list[Path]
    outputs: list[Path]
    threads: int
    scheduler: str | None
    receipt: Receipt = field(default_factory=Receipt)

    @property
    def climate(self) -> str:
        return self.wildcards[0]

    @property
    def scenario(self) -> str:
        return self.wildcards[1]

    @property
    def workers(self) -> Workers:
        from scintatlas.export.stream import Workers

        return Workers(self.threads, self.scheduler)

    def input(self, name: str) -> Path:
        """The rule's input with that file name."""
        return next(path for path in self.inputs if path.name == name)

    def output(self, name: str) -> Path:
        return next(path for path in self.outputs if path.name == name)

    def case(self, climate: str | None = None) -> Case:
        from scintatlas.atlas.case import Case

        return Case.open(self.config, climate=climate or self.climate, scenario=self.scenario)

    def stations(self) -> Stations:
        """The ingested list, for a rule that has it among its inputs."""
        from scintatlas.sources.station_store import load_stations

        return load_stations(self.input("station-list.parquet"))

    def note(self, provenance: Provenance) -> None:
        """Have the run's summary repeat these estimates and warnings."""
        self.receipt.estimates += provenance.estimates
        self.receipt.warnings += provenance.warnings

    def show(self, section: Section) -> None:
        self.receipt.study = asdict(section)
