"""A dish's pattern in the parts of NBS Technical Note 126: main beam, one side lobe, and the rest."""

import math
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from scintatlas.arrays import Array
from scintatlas.link.terms import dish_gain_dbi
from scintatlas.physics.antenna import half_power_beamwidth_deg, side_lobe_envelope_dbi
from scintatlas.physics.waves import from_db, wavelength_m

SIDE_LOBE_BEAMWIDTHS = 1.635  # from the axis, as in the Note's table 2


class Part(NamedTuple):
    """As it faces one point of the horizon. A gain is −∞ where the part has no such path."""

    horizon_gain_dbi: np.ndarray
    peak_gain_dbi: Array = -np.inf
    rise_deg: Array = 0.0  # from that point to the lobe's nearer half-power edge


def equivalent_diameter_m(*, gain_dbi: Array, frequency_ghz: Array, efficiency: Array) -> np.ndarray:
    """Of the dish that has this gain."""
    return wavelength_m(frequency_ghz) / math.pi * np.sqrt(from_db(gain_dbi) / efficiency)


def horizon_off_axis_deg(*, elevation_deg: Array, azimuth_offset_deg: Array) -> np.ndarray:
    """The angle from a dish's axis to a point of the horizon."""
    return np.degrees(np.arccos(np.cos(np.radians(elevation_deg)) * np.cos(np.radians(azimuth_offset_deg))))


@dataclass(frozen=True)
class Dish:
    """Beyond the side lobe the gain is `floor_dbi` or, without one, 32 − 25 log φ."""

    frequency_ghz: float
    diameter_m: Array
    efficiency: float
    side_lobe_db: float
    floor_dbi: float | None

    @property
    def gain_dbi(self) -> np.ndarray:
        return dish_gain_dbi(
            diameter_m=self.diameter_m, frequency_ghz=self.frequency_ghz, efficiency=self.efficiency
        )

    @property
    def beamwidth_deg(self) -> Array:
        return half_power_beamwidth_deg(diameter_m=self.diameter_m, frequency_ghz=self.frequency_ghz)

    def parts(self, off_axis_deg: Array) -> dict[str, Part]:
        """Both lobes have the dish's beamwidth, and are parabolic in decibels down to the rest."""
        gain, width = self.gain_dbi, self.beamwidth_deg
        floor = side_lobe_envelope_dbi(off_axis_deg) if self.floor_dbi is None else self.floor_dbi
        rest = np.minimum(floor, gain)

        def lobe(peak_dbi: Array, centre_deg: Array) -> Part:
            skirt = peak_dbi - 12 * ((off_axis_deg - centre_deg) / width) ** 2
            rise = np.maximum(off_axis_deg - centre_deg - width / 2, 0)
            return Part(np.where(skirt > rest, skirt, -np.inf), peak_dbi, rise)

        return {
            "main_beam": lobe(gain, 0),
            "side_lobe": lobe(gain - self.side_lobe_db, SIDE_LOBE_BEAMWIDTHS * width),
            "envelope" if self.floor_dbi is None else "isotropic": Part(rest),
        }

    def gain_towards_dbi(self, off_axis_deg: Array) -> np.ndarray:
        return reduce(np.maximum, (part.horizon_gain_dbi for part in self.parts(off_axis_deg).values()))
