"""What a study offers to the rules, to `check` and to `point`. Its stages give the report a section."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from scintatlas.sources.provenance import Provenance

if TYPE_CHECKING:
    from scintatlas.atlas.case import Case
    from scintatlas.atmosphere.climate import SiteClimate
    from scintatlas.config.model import Config
    from scintatlas.job import Job
    from scintatlas.sources.stations import Stations


@dataclass(frozen=True)
class AtPoint:
    """What a study adds to `scintatlas point`."""

    results: Mapping[str, Any] = field(default_factory=dict)  # for --json: plain values, or arrays
    lines: Sequence[str] = ()
    provenance: Provenance = field(default_factory=Provenance)


@dataclass(frozen=True)
class Study:
    stages: Mapping[str, Callable[[Job], None]]  # by the name of the rule
    # Lines for `scintatlas check`. Raises InputError as the stages would, but before any has run.
    check: Callable[[Config, Sequence[Case], Stations | None], Iterable[str]] = lambda *_: ()
    point: Callable[[Case, SiteClimate], AtPoint] = lambda *_: AtPoint()
