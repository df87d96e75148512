"""Each month's mean air at a site, and the column of water vapour above it."""

import numpy as np

from scintatlas.atlas.site_climate import SiteClimate, prefer
from scintatlas.physics import humidity
from scintatlas.physics.gas_statistics import Air
from scintatlas.sources import itu_maps


def monthly_air(local: SiteClimate) -> tuple[Air, np.ndarray]:
    """The column, in kg/m², is the climate's own, or else estimated from the density at the surface."""
    climate, months = local.climate, local.months
    temperature_k = months.temperature_c + humidity.ZERO_CELSIUS_K
    density = months.vapour_pressure_hpa / humidity.vapour_pressure_from_density(
        density_g_m3=1, temperature_k=temperature_k
    )
    depth_km, scale_height_km = itu_maps.vapour_heights_km(local.sites)
    has_column = climate.holds("vapour_column_kg_m2")
    if climate.start is not None:
        column = monthly_air(local.on_itu)[1] * local.ratio("vapour_column_kg_m2") if has_column else None
        return Air(local.pressure_hpa, temperature_k, density), prefer(column, depth_km * density)

    column = local.field("vapour_column_kg_m2") if has_column else None
    if climate.holds("terrain_km"):
        # A coarse climate's ground is seldom at the site's height. A station's own months are.
        rise_km = np.nan_to_num(local.altitude_km - local.field("terrain_km"))
        column = None if column is None else column * np.exp(-rise_km / scale_height_km)
        rise_km *= ~local.states_months
        temperature_k = temperature_k - humidity.LAPSE_K_PER_KM * rise_km
        density = density * np.exp(-rise_km / scale_height_km)
    return Air(local.pressure_hpa, temperature_k, density), prefer(column, depth_km * density)
