"""Paths and antennas in the Korean report of 1979"""

import numpy as np
import pandas as pd
from scipy import constants

import scintatlas
from scintatlas.link import terms
from scintatlas.physics import antenna
from validation.base import Comparison, example

KOREA = "Radio Research Laboratory of Korea 1979"


def check_anyang(table):
    rows, config = table("anyang_look_angles"), example("anyang")
    names = rows.satellite.str.lower().str.replace(" ", "-")
    ours = pd.concat(scintatlas.evaluate_stations(config, "itu", name).head(1) for name in names)
    # The report's 45.859° for CS is at odds with its own range, which gives 45.83°.
    orbit, cs = 6378.2 + 35786, (rows.satellite == "CS").to_numpy()
    implied = np.degrees(np.arcsin((orbit**2 - 6378.2**2 - rows.range_km**2) / (2 * 6378.2 * rows.range_km)))
    elevation = ours.elevation_deg.to_numpy()
    yield Comparison(
        KOREA, "Elevations from Anyang, but for CS", elevation[~cs], rows.elevation_deg[~cs], 0.03, "°"
    )
    yield Comparison(
        KOREA, "Elevation of CS (misprinted), by its printed range", elevation[cs], implied[cs], 0.03, "°"
    )
    yield Comparison(KOREA, "Ranges from Anyang", ours.range_km, rows.range_km, 0.6, "km")


def check_trial_link():
    """Section 7. The report rounds 32.448 dB down to 32.44, and a wavelength of 0.3/f costs 0.006 dB."""
    loss = terms.free_space_loss_db(range_km=1.93, frequency_ghz=7.8)
    yield Comparison(KOREA, "Free-space loss over 1.93 km at 7.8 GHz", loss, 115.99, 0.02, "dB")
    gain = terms.dish_gain_dbi(diameter_m=4 * constants.foot, frequency_ghz=7.8, efficiency=0.5)
    yield Comparison(KOREA, "Gain of a 4 ft dish at 50 %", gain, 36.95, 0.02, "dB")


def check_figure_of_merit():
    """Eq. 3-17 is what one dish and one noise temperature give across the band."""
    frequency = np.array([3.7, 4.2])
    dish = {"diameter_m": 30, "efficiency": 0.55}
    rise = terms.dish_gain_dbi(frequency_ghz=frequency, **dish) - terms.dish_gain_dbi(frequency_ghz=4, **dish)
    yield Comparison(
        KOREA, "Rise of G/T across the band, 20 log(f/4)", rise, 20 * np.log10(frequency / 4), 1e-9, "dB"
    )


def check_side_lobes():
    envelope = antenna.side_lobe_envelope_dbi(np.array([1, 10, 48, 180]))
    yield Comparison(
        KOREA, "Side lobes 32 − 25 log φ, with S.465's floor", envelope, [32, 7, -10, -10], 1e-9, "dB"
    )


def notes():
    return """
The report is "UHF radio propagation research (2)". Where it is in error, we use the standard form. We read a
machine transcription, which may have added slips of its own to the equations.

| Place | The report | Should be |
|---|---|---|
| Azimuths | 136.23°, 230.03°, 200.88°, 169.62°, 163.54° | 119.48°, 254.70°, 206.65°, 166.89°, 159.11° |
| Elevation of CS | 45.859° | 45.83°, as its own range gives |
| Eq. 2-18, path in the ionosphere | The secant of the elevation | That of the zenith angle in the layer |
| Eqs 2-20 and 2-21, Doppler shift | λ dR/dt, in their last form | (1/λ) dR/dt |
| Eq. 2-27, polarisation loss | −20 log (cos Ω)/2 | −20 log cos Ω |
| Eq. 3-6, gain of a dish | η πD²/λ | η (πD/λ)², which gives its own 36.95 dBi |
"""
