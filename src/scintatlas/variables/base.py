"""What is known about a variable of the results, whatever the format."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

MONTHS = tuple(range(1, 13))
BY_MONTH, BY_PERCENT = ("month",), ("percent",)


class Status(IntEnum):
    """Why a site is empty or qualified."""

    FINE = 0
    BELOW_MINIMUM_ELEVATION = 1
    OUTSIDE_BEAM = 2
    NO_CLIMATE_DATA = 3
    OUTSIDE_MODEL_RANGE = 4


SERVED = (Status.FINE, Status.OUTSIDE_MODEL_RANGE)  # the sites that have results, whole or in part


@dataclass(frozen=True)
class Variable:
    name: str
    file: str  # the NetCDF file that holds it, less its suffix
    dims: tuple[str, ...]  # those before lat and lon
    units: str
    long_name: str
    comment: str = ""
    standard_name: str = ""
    flags: type[IntEnum] | None = None
    whole: bool = False  # stored as an integer

    @property
    def is_integer(self) -> bool:
        return self.whole or self.flags is not None

    def attributes(self) -> dict[str, Any]:
        """As CF and ACDD have them."""
        attributes: dict[str, Any] = {
            "long_name": self.long_name,
            "units": self.units,
            "standard_name": self.standard_name,
            "units_metadata": "temperature: on_scale" if self.standard_name.endswith("temperature") else "",
            "comment": self.comment,
            "grid_mapping": "crs",
            "coverage_content_type": "qualityInformation" if self.flags else "modelResult",
        }
        if self.flags:
            attributes["flag_values"] = [flag.value for flag in self.flags]
            attributes["flag_meanings"] = " ".join(flag.name.lower() for flag in self.flags)
        return {key: value for key, value in attributes.items() if value}

    def as_text(self) -> dict[str, str]:
        """The same, for formats whose metadata is only text."""
        return {
            key: " ".join(map(str, value)) if isinstance(value, list) else value
            for key, value in self.attributes().items()
            if key != "grid_mapping"
        }


def layer_name(variable: str, dim: str, value: float) -> str:
    """One month or percent of a variable, as a column or band: `sigma_db_m08`, `margin_db_p0_01`."""
    return (
        f"{variable}_m{int(value):02d}" if dim == "month" else f"{variable}_p{value:.12g}".replace(".", "_")
    )
