"""A feeder station with its own weather, as a case of one site."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atlas.climate import ITU
from scintatlas.atlas.link_inputs import LinkInputs
from scintatlas.atlas.site_climate import SiteClimate, StationValues
from scintatlas.sources.sampling import Sites


class FeederSite(NamedTuple):
    case: Case
    local: SiteClimate
    outside_climate: bool  # so that it has the ITU's


def feeder_site(case: Case) -> FeederSite | None:
    """With the scenario's edition, model and impairments. None unless there is a feeder with weather."""
    scenario = case.scenario
    feeder = scenario.link.feeder if scenario.link else None
    if feeder is None or not feeder.has_weather:
        return None
    own = feeder.given("frequency_ghz", "antenna_diameter_m", "antenna_efficiency", "polarization")
    unused = dict.fromkeys(("link", "design"))
    settings = scenario.model_copy(update=unused | {key: getattr(feeder, key) for key in own})
    altitude_km = None if feeder.altitude_m is None else np.array([feeder.altitude_m / 1000])
    local = SiteClimate(
        Sites.points(lat=[feeder.lat], lon=[feeder.lon]), case.climate, StationValues(altitude_km)
    )
    if outside := not local.has_climate[0]:
        local = SiteClimate(local.sites, case.climate.on(ITU), StationValues(altitude_km))
    return FeederSite(
        replace(case, scenario=settings, climate=local.climate, link_inputs=LinkInputs()), local, outside
    )
