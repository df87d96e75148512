"""What a stage is given, and what it has to tell the user."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scintatlas.atomic import replacing
from scintatlas.sources.provenance import Provenance, recording

if TYPE_CHECKING:
    from scintatlas.atlas.case import Case
    from scintatlas.config.model import Config
    from scintatlas.export.stream import Workers
    from scintatlas.report.section import Findings
    from scintatlas.sources.stations import Stations

SECTION = ".section.json"  # ends the name of the output that holds a job's section of the report


@dataclass
class Job:
    read_config: Callable[[], Config]
    wildcards: dict[str, str]
    inputs: list[Path]
    outputs: list[Path]
    threads: int = 1
    scheduler: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    provenance: Provenance = field(default_factory=Provenance)  # what the stage has noted
    section: Findings | None = None

    @cached_property
    def config(self) -> Config:
        """With only the keys that the rule reads. A stage that never asks is spared importing its models."""
        return self.read_config()

    @property
    def climate(self) -> str:
        return self.wildcards["climate"]

    @property
    def scenario(self) -> str:
        return self.wildcards["scenario"]

    @property
    def study(self) -> str:
        return self.wildcards["study"]

    @property
    def workers(self) -> Workers:
        from scintatlas.export.stream import Workers

        return Workers(self.threads, self.scheduler)

    def input(self, name: str) -> Path:
        """The rule's input with that file name."""
        return next(path for path in self.inputs if path.name == name)

    def output(self, name: str) -> Path:
        return next(path for path in self.outputs if path.name == name)

    def makes(self, name: str) -> bool:
        return any(path.name == name for path in self.outputs)

    def case(self, climate: str | None = None) -> Case:
        from scintatlas.atlas.case import Case

        return Case.open(self.config, climate=climate or self.climate, scenario=self.scenario)

    def stations(self) -> Stations:
        """The ingested list, for a rule that has it among its inputs."""
        from scintatlas.sources.stations.store import load_stations

        return load_stations(self.input("station-list.parquet"))

    def show(self, section: Findings) -> None:
        self.section = section

    def run(self, stage: Callable[[Job], None]) -> None:
        """Record what the stage notes, and save its section."""
        with recording() as self.provenance:
            stage(self)
        if self.section:
            noted = self.provenance
            section = replace(self.section, estimates=noted.estimates, warnings=noted.warnings)
            with replacing(next(path for path in self.outputs if path.name.endswith(SECTION))) as partial:
                partial.write_text(json.dumps(asdict(section)))
