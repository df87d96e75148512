"""The power that a coverage study's stations need through a passive sphere."""

import math
from itertools import cycle, product

import pandas as pd

from scintatlas.link.terms import BOLTZMANN_DBW_HZ_K
from scintatlas.physics.waves import from_db, to_db
from scintatlas.sources.provenance import warn
from scintatlas.studies.coverage.formulas import (
    OPTICAL_WAVELENGTHS,
    circumference_wavelengths,
    reflector_loss_db,
)
from scintatlas.studies.coverage.network import Network


def power_table(network: Network) -> pd.DataFrame:
    """At the worst, as in Asai's table 6: with the sphere on the mask of both stations."""
    link = network.settings.reflector
    assert link is not None
    skies = zip(network.masks_deg, cycle(link.antenna_noise_k))
    table = pd.DataFrame(
        [
            (altitude, frequency, mask, receiver, sky_k + receiver_k)
            for altitude, frequency, (mask, sky_k), (receiver, receiver_k) in product(
                network.altitudes_km, link.frequency_ghz, skies, link.receiver_noise_k.items()
            )
        ],
        columns=["altitude_km", "frequency_ghz", "min_elevation_deg", "receiver", "system_noise_k"],
    )
    range_km = network.range_km(elevation_deg=table["min_elevation_deg"], altitude_km=table["altitude_km"])
    dishes_m = link.antenna_diameter_m
    loss_db = link.other_losses_db + reflector_loss_db(
        range_km=range_km,
        frequency_ghz=table["frequency_ghz"],
        sphere_diameter_m=link.diameter_m,
        reflectivity=link.reflectivity,
        dish_area_m2=link.antenna_efficiency * math.pi / 4 * dishes_m[0] * dishes_m[-1],
    )
    power_dbw = link.required_cn0_dbhz + BOLTZMANN_DBW_HZ_K + to_db(table["system_noise_k"]) + loss_db
    return table.assign(
        range_km=range_km.round(1),
        path_loss_db=loss_db.round(2),
        power_dbw=power_dbw.round(2),
        power_kw=[float(f"{kw:.4g}") for kw in from_db(power_dbw) / 1000],
    )


def warn_of_reflector(network: Network) -> None:
    link = network.settings.reflector
    assert link is not None
    for frequency in link.frequency_ghz:
        around = circumference_wavelengths(sphere_diameter_m=link.diameter_m, frequency_ghz=frequency)
        if around < OPTICAL_WAVELENGTHS:
            warn(
                f"at {frequency:g} GHz the sphere is under {OPTICAL_WAVELENGTHS} wavelengths round, "
                "outside the reflector formula's range; the powers are extrapolated.",
                key=f"Coverage {network.name}",
            )
