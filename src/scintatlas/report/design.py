"""The dish, or the EIRP, that a design's availability takes over the service area."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scintatlas.config.scenario import Scenario
from scintatlas.export.gridded import Gridded
from scintatlas.report import areas, wording
from scintatlas.variables import VARIABLES, display

_SHARES = {"all": 1.0, "99\u00a0%": 0.99, "90\u00a0%": 0.9, "half": 0.5}


@dataclass(frozen=True)
class DesignAnswer:
    name: str  # of the result
    what: str
    availability: str
    enough: dict[str, str]  # by the share of the service area, from the greatest that can be reached
    unreached: float  # a share of the service area
    limit: str
    where: str

    @classmethod
    def of(cls, scenario: Scenario, margin: Gridded, served: areas.Service) -> DesignAnswer | None:
        if scenario.design is None or not served.cells:
            return None
        name, what = (
            ("required_diameter_m", "dish") if scenario.designs_dish else ("required_eirp_dbw", "EIRP")
        )
        unit, (summary,) = display.unit(VARIABLES[name]), areas.summaries(margin, name)
        values = areas.enough_for(margin, name, list(_SHARES.values()), served)
        return cls(
            name,
            what,
            wording.percent(scenario.design.availability_percent),
            {
                share: f"{wording.number(value)}\u00a0{unit}"
                for share, value in zip(_SHARES, values, strict=True)
                if not math.isnan(value)
            },
            0.0 if summary.cells == served.cells else 1 - summary.km2 / served.km2,
            f" of up to {scenario.design.max_diameter_m:g}\u00a0m" if scenario.designs_dish else "",
            " at the beam's peak"
            if "required_eirp_at_site_dbw" in margin and not scenario.designs_dish
            else "",
        )
