"""Vapour pressure from any kind of humidity, kept within what air can hold."""

import numpy as np

from scintatlas.errors import InputError
from scintatlas.physics import humidity
from scintatlas.sources.climate.files.plan import Plan

_DRIEST = 0.105  # of saturation; a unit ten times too small stays below it everywhere
_FAR_ABOVE = 1.3


class VapourPressure:
    """Converts step by step, counting what it clips."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._kind = plan, plan.humidity.kind
        self._values = self._negative = self._above = self._far_above = self._moist = self._mild = 0

    def __call__(
        self, values: np.ndarray, *, temperature_c: np.ndarray, pressure_hpa: np.ndarray
    ) -> np.ndarray:
        vapour = _convert(self._kind, values, temperature_c, pressure_hpa)
        saturation = humidity.saturation_vapour_pressure_hpa(
            temperature_c=temperature_c, pressure_hpa=pressure_hpa
        )
        ratio = vapour / saturation
        # In deep cold, models and fitted climatologies are often far above saturation.
        mild = np.isfinite(ratio) & (temperature_c > -20)
        self._values += int(np.count_nonzero(np.isfinite(ratio)))
        self._mild += int(np.count_nonzero(mild))
        self._far_above += int(np.count_nonzero(mild & (ratio > _FAR_ABOVE)))
        self._moist += int(np.count_nonzero(ratio > _DRIEST))
        self._negative += int(np.count_nonzero(ratio < 0))
        # One step's vapour may well exceed saturation at the month's mean temperature.
        if not self._plan.paired and self._kind not in ("relative_humidity", "dew_point_depression"):
            return np.maximum(vapour, 0)
        self._above += int(np.count_nonzero(ratio > 1.0001))
        return np.clip(vapour, 0, saturation)

    def verdict(self) -> list[str]:
        """Warnings, or a refusal if the humidity and the temperature cannot belong together."""
        plan, label = self._plan, self._plan.humidity.label
        too_wet, too_dry = self._far_above > self._mild / 3, self._moist < self._values / 50
        if too_wet or (too_dry and self._kind != "relative_humidity"):
            fault = "far above saturation" if too_wet else "at 10 % humidity or less"
            raise InputError(
                f"{label}, read as {self._kind.replace('_', ' ')}, puts the air {fault} "
                f"at the temperature of {plan.temperatures[0].label}; "
                f"check {plan.key}.humidity_units, humidity_kind and temperature_units"
            )
        counts = {"above saturation": self._above, "below zero": self._negative}
        return [
            f"{label}: {count:,} of {self._values:,} values were {where} and were clipped."
            for where, count in counts.items()
            if count
        ]


def _convert(
    kind: str, values: np.ndarray, temperature_c: np.ndarray, pressure_hpa: np.ndarray
) -> np.ndarray:
    match kind:
        case "dew_point" | "dew_point_depression":
            dew_point_c = values if kind == "dew_point" else temperature_c - values
            return humidity.saturation_vapour_pressure_hpa(
                temperature_c=dew_point_c, pressure_hpa=pressure_hpa
            )
        case "relative_humidity":
            return humidity.vapour_pressure_from_relative_humidity(
                relative_humidity_percent=values, temperature_c=temperature_c, pressure_hpa=pressure_hpa
            )
        case "specific_humidity" | "mixing_ratio":
            specific = values if kind == "specific_humidity" else values / (1 + values)
            return humidity.vapour_pressure_from_specific_humidity(
                specific_humidity_kg_kg=specific, pressure_hpa=pressure_hpa
            )
        case "vapour_density":
            kelvin = temperature_c + humidity.ZERO_CELSIUS_K
            return humidity.vapour_pressure_from_density(density_g_m3=values, temperature_k=kelvin)
    return values
