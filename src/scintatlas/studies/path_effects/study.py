"""The stage of sun outages, and what `check` and `point` say of path effects."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from scintatlas.atlas.case import Case
from scintatlas.config.model import Config
from scintatlas.job import Job
from scintatlas.studies.base import Study
from scintatlas.studies.path_effects.effects import path_provenance
from scintatlas.studies.path_effects.point import at_point

if TYPE_CHECKING:
    from scintatlas.sources.stations import Stations


def check(config: Config, cases: Sequence[Case], stations: Stations | None) -> Iterator[str]:
    return (line for case in cases for line in path_provenance(case).lines("warning", indent="  "))


def sun_outages(job: Job) -> None:
    from scintatlas.studies.path_effects.outage_table import write_outages  # `point` starts without pandas

    write_outages(job)


PATH_EFFECTS = Study({"sun_outages": sun_outages}, check, at_point)
