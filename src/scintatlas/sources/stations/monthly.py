"""Rows of monthly climate, gathered into stations."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from scintatlas.errors import listed, shown
from scintatlas.physics.humidity import saturation_vapour_pressure_hpa
from scintatlas.sources.provenance import warn
from scintatlas.sources.stations.table import RawTable
from scintatlas.sources.stations.units import MISSING

CLIMATE = ("temperature_c", "relative_humidity_percent", "vapour_pressure_hpa")

_MONTHS = (
    "january february march april may june july august september october november december".split()  # noqa: SIM905
)


@cache
def parse_month(text: str) -> int:
    """1 to 12, or 0 for a blank."""
    word = text.lower().rstrip(".")
    if word in MISSING:
        return 0
    if match := re.fullmatch(r"0?([1-9]|1[0-2])([.,]0*)?", word):
        return int(match[1])
    for number, name in enumerate(_MONTHS, 1):
        if len(word) >= 3 and name.startswith(word):
            return number
    raise ValueError("is not a month; write 1 to 12, or Jan to Dec")


def continue_from_above(rows: pd.DataFrame, month: np.ndarray) -> None:
    """Name and place may stand on a station's first row only, as merged cells leave them."""
    placeless = (month > 0) & rows["lat"].isna().to_numpy() & rows["lon"].isna().to_numpy()
    above = np.maximum.accumulate(np.where(placeless, 0, np.arange(len(rows))))
    names = rows["name"].to_numpy()
    follows = placeless & (month[above] > 0) & ((names == "") | (names == names[above]))
    for key in ("name", "lat", "lon"):
        rows.loc[follows, key] = rows[key].to_numpy()[above[follows]]


def station_of_rows(table: RawTable, rows: pd.DataFrame, month: np.ndarray) -> np.ndarray:
    """Each row's station, numbered in order. A month that comes again at one site starts another station."""
    spelling = {
        name: unicodedata.normalize("NFKC", name).casefold() for name in rows["name"].unique().tolist()
    }
    keys = rows[["lat", "lon"]].assign(name=pd.factorize(rows["name"].map(spelling))[0], month=month)
    turn = keys.groupby(list(keys), sort=False).cumcount().to_numpy()
    if (again := np.flatnonzero((turn > 0) & (month > 0))).size:
        warn(f"a station's months come again at {table.at(again)}, and are read as another station.")
    keys = keys.assign(month=month > 0, turn=turn)
    return keys.groupby(list(keys), sort=False).ngroup().to_numpy()


def one_value_each(table: RawTable, key: str, values: pd.Series, station: np.ndarray) -> np.ndarray:
    first = values.groupby(station).first().to_numpy()
    own = values.to_numpy()
    table.refuse(
        ~np.isnan(own) & (own != first[station]),
        lambda row: (
            f"{key} is {own[row]:g}, but {first[station[row]]:g} in the station's other months; keep one"
        ),
    )
    return first


def gather_climate(
    table: RawTable, rows: pd.DataFrame, month: np.ndarray, station: np.ndarray
) -> dict[str, np.ndarray]:
    """Each of CLIMATE as (12, stations). A station has twelve temperatures and one humidity, or nothing."""
    given = rows[list(CLIMATE)].notna().any(axis=1).to_numpy()
    table.refuse(given & (month == 0), lambda _: "temperature or humidity without a month; give the month")
    climate = {key: np.full((12, station.max() + 1), np.nan) for key in CLIMATE}
    for key, values in climate.items():
        values[month[given] - 1, station[given]] = rows[key].to_numpy()[given]
    temperature, relative, vapour = (~np.isnan(values) for values in climate.values())
    whole = temperature.all(axis=0) & (relative.all(axis=0) | vapour.all(axis=0))
    broken = np.asarray((temperature | relative | vapour).any(axis=0) & ~whole)

    def cause(row: int) -> str:
        own = station[row]
        humidity = max(relative[:, own], vapour[:, own], key=np.sum)
        lacks = " and ".join(
            f"{what} for month {listed(np.flatnonzero(~has) + 1, 12)}"
            for what, has in (("temperature", temperature[:, own]), ("humidity", humidity))
            if not has.all()
        )
        return (
            f"station {shown(rows['name'].iloc[row])} lacks {lacks}; give twelve months of temperature and "
            "of one humidity, under the same name and coordinates, or none"
        )

    _refuse_stations(table, broken, station, cause)
    climate["relative_humidity_percent"][:, vapour.all(axis=0)] = np.nan
    climate["vapour_pressure_hpa"][:, ~vapour.all(axis=0)] = np.nan
    _warn_of_supersaturation(table, rows)
    return climate


def gather_rain(table: RawTable, rows: pd.DataFrame, month: np.ndarray, station: np.ndarray) -> np.ndarray:
    """(12, stations). A station has twelve months of rainfall or none, with or without its own climate."""
    given = rows["rain_mm"].notna().to_numpy()
    table.refuse(given & (month == 0), lambda _: "rainfall without a month; give the month")
    rain = np.full((12, station.max() + 1), np.nan)
    rain[month[given] - 1, station[given]] = rows["rain_mm"].to_numpy()[given]
    lacking = np.isnan(rain)
    _refuse_stations(
        table,
        np.asarray(lacking.any(axis=0) & ~lacking.all(axis=0)),
        station,
        lambda row: (
            f"station {shown(rows['name'].iloc[row])} lacks rainfall for month "
            f"{listed(np.flatnonzero(lacking[:, station[row]]) + 1, 12)}; give twelve months, with 0 for a "
            "dry one, or none"
        ),
    )
    return rain


def _refuse_stations(
    table: RawTable, broken: np.ndarray, station: np.ndarray, cause: Callable[[int], str]
) -> None:
    """Name each broken station by its first row, though the fault is that of all its rows."""
    if (first := np.flatnonzero(broken[station] & ~pd.Series(station).duplicated().to_numpy())).size:
        fault = table.fault(first, cause(first[0]))
        fault.rows = np.flatnonzero(broken[station])
        raise fault


def _warn_of_supersaturation(table: RawTable, rows: pd.DataFrame) -> None:
    saturation = saturation_vapour_pressure_hpa(
        temperature_c=rows["temperature_c"].to_numpy(), pressure_hpa=1013.25
    )
    # A mean can pass saturation at the mean temperature, which is convex, but not by this much.
    if (over := np.flatnonzero(rows["vapour_pressure_hpa"].to_numpy() > 1.2 * saturation + 0.5)).size:
        warn(f"the vapour pressure is well above saturation at {table.at(over)}; check it and its unit.")
