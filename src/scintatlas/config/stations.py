"""Settings for a station list. Only `path` is needed unless the file can be read in two ways."""

import codecs
from os import PathLike, fspath
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scintatlas.config.base import Section
from scintatlas.errors import suggest

COLUMN_KEYS = (
    "name",
    "lat",
    "lon",
    "altitude_m",
    "altitude_ft",
    "altitude_km",
    "elevation_deg",
    "antenna_diameter_m",
    "month",
    "temperature_c",
    "relative_humidity_percent",
    "vapour_pressure_hpa",
    "rain_mm",
    "rain_rate_mm_h",
)


def _encoding(name: str) -> str:
    try:
        "".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        raise ValueError(
            f"unknown encoding '{name}'; try utf-8, cp1252, cp1251, shift_jis or gb18030"
        ) from None
    return name


def _known_columns(columns: dict[str, str | None]) -> dict[str, str | None]:
    for key in columns:
        if key not in COLUMN_KEYS:
            raise ValueError(f"unknown key '{key}'; {suggest(key, COLUMN_KEYS)}")
    altitudes = [key for key, header in columns.items() if key.startswith("altitude_") and header is not None]
    if len(altitudes) > 1:
        raise ValueError(f"{' and '.join(altitudes)} contradict each other; keep one")
    return columns


_Label = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]


class StationList(Section):
    """Sites to evaluate at their own coordinates. See docs/station-lists.md."""

    path: Annotated[str, Field(min_length=1)]
    """A CSV, TSV, XLSX, GeoJSON, KML, GeoPackage or Parquet file."""
    encoding: Annotated[_Label, AfterValidator(_encoding)] | None = None
    """A text file's encoding, such as `cp1251`. Default: detected."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, which settles whether `1,234` is above a thousand. Default: as the other numbers."""
    layer: _Label | None = None
    """The workbook's sheet or the GeoPackage's layer. Default: the only one that holds stations."""
    columns: Annotated[dict[str, _Label | None], AfterValidator(_known_columns)] = {}
    """The header, or the position from 1, of `name`, `lat`, `lon`, `altitude_m` (or `altitude_ft`,
    `altitude_km`), `elevation_deg`, `antenna_diameter_m`, `rain_rate_mm_h`, `month`, `temperature_c`,
    `relative_humidity_percent`, `vapour_pressure_hpa` or `rain_mm`, as in `{lat: Y, altitude_ft: Height}`;
    `null` for none. Default: the usual headers."""
    skip_bad_rows: bool = False
    """Set aside the rows that cannot be read, and list them in a warning, rather than stop."""

    @property
    def files(self) -> list[str]:
        return [self.path]

    @model_validator(mode="wrap")
    @classmethod
    def _bare_path(cls, data: Any, handler: Any) -> Any:
        if isinstance(data, str | PathLike):
            data = {"path": data}
        if isinstance(data, dict) and isinstance(data.get("path"), PathLike):
            data = data | {"path": fspath(data["path"])}
        return handler(data)
