"""When the Sun stands behind a geostationary satellite, as each site sees it."""

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atmosphere.place import Place, prefer
from scintatlas.atmosphere.view import FixedView
from scintatlas.geometry.look import Position, look_angles
from scintatlas.geometry.sun import SUN_RADIUS_DEG, Transits, pointing, transits
from scintatlas.physics.antenna import half_power_beamwidth_deg


def sun_outages(case: Case, place: Place, *, served: np.ndarray) -> Transits:
    """At the `served` sites. The antenna points at the satellite, whatever elevation a station states."""
    scenario = case.scenario
    assert scenario.path and scenario.path.sun_outages
    assert isinstance(case.view, FixedView)
    settings, satellite = scenario.path.sun_outages, case.view.position
    site = Position(*place.sites.coordinates(), place.altitude_km.astype(float))
    beamwidth_deg = half_power_beamwidth_deg(
        diameter_m=prefer(place.stated.antenna_diameter_m, scenario.aperture_m),
        frequency_ghz=scenario.frequency_ghz,
    )
    within_deg = settings.separation_deg or np.minimum(beamwidth_deg / 2 + SUN_RADIUS_DEG, 90)
    sees = served & (look_angles(site=site, satellite=satellite).elevation_deg > 0)
    return transits(
        towards=pointing(site=site, satellite=satellite),
        within_deg=np.where(sees, within_deg, np.nan),
        year=settings.year,
    )


def outage_columns(found: Transits) -> dict[str, np.ndarray]:
    """Times are datetime64[s]."""
    return {
        "start_utc": found.start,
        "peak_utc": found.peak,
        "end_utc": found.end,
        "outage_duration_s": found.duration_s.round().astype(np.float32),
        "least_separation_deg": found.least_separation_deg.round(3).astype(np.float32),
    }
