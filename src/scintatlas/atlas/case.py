"""One scenario on one climate, with its inputs opened."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from scintatlas.config.model import Config
from scintatlas.config.satellites import Satellite
from scintatlas.config.scenario import Scenario
from scintatlas.sources.climate.base import Climate
from scintatlas.sources.climate.select import open_climate
from scintatlas.variables import atlas as table
from scintatlas.variables.orbits import ALL_TIME, VISIBILITY

if TYPE_CHECKING:
    from scintatlas.atlas.visibility import Visibility
    from scintatlas.sources.beams.grid import GainGrid


@dataclass(frozen=True)
class Case:
    """Holds no path or open file, so that it can be sent to a worker."""

    climate_name: str
    climate: Climate
    scenario_name: str
    scenario: Scenario
    satellite: Satellite | None
    percents: tuple[float, ...]
    gain_grids: dict[str, GainGrid]
    visibility: Visibility | None = None  # if the satellite moves

    @classmethod
    def open(cls, config: Config, *, climate: str, scenario: str) -> Case:
        config._named("scenarios", scenario)
        return cls.on(open_climate(config, climate), config, climate_name=climate, scenario=scenario)

    @classmethod
    def on(cls, climate: Climate, config: Config, *, climate_name: str, scenario: str) -> Case:
        settings = config.scenarios[scenario]
        satellite = config.satellites[settings.satellite] if settings.satellite else None
        grids, visibility = {}, None
        if satellite and satellite.moves:
            from scintatlas.atlas.visibility import open_visibility

            visibility = open_visibility(config, scenario)
        for file in settings.link.beam_files if settings.link else ():
            from scintatlas.sources.beams.grid import read_gain_grid

            grids[file] = read_gain_grid(Path(file).expanduser())
        return cls(climate_name, climate, scenario, settings, satellite, config.percents, grids, visibility)

    def variables(self, *files: str) -> list[str]:
        """The names that this case has in those files."""
        found = [
            *table.CLIMATE,
            *table.SCINTILLATION,
            *table.ATTENUATION,
            *(VISIBILITY if self.visibility else ()),
        ]
        if link := self.scenario.link:
            found += table.LINK
            found += [ALL_TIME] if self.visibility else []
            found += [table.SATELLITE_GAIN] if link.satellite_end.beam else []
            found += [table.CHANNELS] if link.given("transponder_power_dbw") else []
        return [variable.name for variable in found if variable.file in files]
