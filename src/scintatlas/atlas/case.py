"""One scenario on one climate, with its inputs opened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from scintatlas.atlas.climate import DrivingClimate
from scintatlas.atlas.link_inputs import LinkInputs
from scintatlas.atlas.link_variables import link_variables
from scintatlas.atlas.weather.editions import Edition, open_edition
from scintatlas.atlas.weather.p618_14 import Edition14
from scintatlas.config.model import Config
from scintatlas.config.satellites import Satellite
from scintatlas.config.scenario import Scenario
from scintatlas.link.margin import LEAST_PERCENT
from scintatlas.variables import MONTHS, VARIABLES, Variable, months
from scintatlas.variables import atlas as table
from scintatlas.variables.orbits import VISIBILITY

if TYPE_CHECKING:
    from scintatlas.atlas.visibility import Visibility
    from scintatlas.sources.orbits import Orbit


@dataclass(frozen=True)
class Case:
    """Holds no path or open file, so that it can be sent to a worker."""

    climate_name: str
    climate: DrivingClimate
    scenario_name: str
    scenario: Scenario
    satellite: Satellite | None
    edition: Edition
    percents: tuple[float, ...]
    monthly_percents: tuple[float, ...]  # of monthly.nc; none without `monthly`
    link_inputs: LinkInputs
    visibility: Visibility | None = None  # if the satellite moves
    held_orbit: Orbit | None = None  # in place of both, if a moving satellite stands at `elevation_deg`
    maps_months: bool = False  # whether the months' results are at `monthly_percents`, and not at `percents`

    @classmethod
    def open(cls, config: Config, *, climate: str, scenario: str) -> Case:
        config._named("scenarios", scenario)
        return cls.on(DrivingClimate.open(config, climate), config, climate_name=climate, scenario=scenario)

    @classmethod
    def on(cls, climate: DrivingClimate, config: Config, *, climate_name: str, scenario: str) -> Case:
        settings = config.scenarios[scenario]
        satellite = config.satellites[settings.satellite] if settings.satellite else None
        inputs, visibility, held = LinkInputs(), None, None
        if satellite and satellite.moves and settings.elevation_deg is not None:
            from scintatlas.sources.orbits import open_orbit

            held, satellite = open_orbit(satellite, key=f"satellites.{settings.satellite}"), None
        elif satellite and satellite.moves:
            from scintatlas.atlas.visibility import open_visibility

            visibility = open_visibility(config, scenario)
        if settings.link:
            inputs = LinkInputs.open(settings.link, satellite, key=f"scenarios.{scenario}.link")
        edition = open_edition(config, scenario)
        climate = replace(climate, uses_rainfall=isinstance(edition, Edition14))
        monthly = config.monthly.percents if config.monthly else ()
        return cls(
            climate_name,
            climate,
            scenario,
            settings,
            satellite,
            edition,
            config.percents,
            monthly,
            inputs,
            visibility,
            held,
        )

    @property
    def month_percents(self) -> tuple[float, ...]:
        return self.monthly_percents if self.maps_months else self.percents

    def axes(self, name: str) -> dict[str, Sequence[float]]:
        """A variable's dimensions, with their values."""
        variable = VARIABLES[name]
        percents = self.month_percents if variable.file.startswith("monthly") else self.percents
        return {dim: MONTHS if dim == "month" else percents for dim in variable.dims}

    def variables(self, *files: str) -> list[str]:
        """The names that this case has in those files."""
        found = [
            *table.CLIMATE,
            *table.SCINTILLATION,
            *table.ATTENUATION,
            *(VISIBILITY if self.visibility else ()),
        ]
        found += link_variables(
            self.scenario, self.link_inputs, moves=bool(self.visibility), monthly=bool(self.monthly_percents)
        )
        found += self._of_rain_and_months()
        return [variable.name for variable in found if variable.file in files]

    def _of_rain_and_months(self) -> list[Variable]:
        climate, scenario = self.climate, self.scenario
        has_rain = climate.uses_rainfall and "rain" in scenario.impairments
        found = [months.RAINFALL] * climate.lists_rain + [months.RAIN_RATE] * climate.uses_rainfall
        found += [months.BOUNDED] * (has_rain and climate.start is not None and "rain" in climate.drives)
        found += months.BAD_YEAR if scenario.bad_year_risk_percent else ()
        if self.monthly_percents:
            found += [*months.TERMS, *months.ATTENUATION, *(months.LINK if scenario.has_margin else ())]
            # A month can hold a twelfth of the year's time.
            found += [months.EXTRAPOLATED] * (has_rain and min(self.month_percents) < 12 * LEAST_PERCENT)
        return found
