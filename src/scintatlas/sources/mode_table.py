"""A modem's own modes, from a CSV file of name, Es/N0 and efficiency."""

import csv
import math
import re
import unicodedata
from pathlib import Path

from scintatlas.config.modcods import Mode
from scintatlas.errors import InputError
from scintatlas.sources.decoding import decode

_HEADINGS = {
    "name": r"name|mode|modcod",
    "es_n0_db": r"(ideal|required)?esn[0o](db)?",
    "efficiency": r"(spectral)?efficiency(bits?(per|a)?sym(bol)?)?",
}
_RANGES = {"es_n0_db": (-40, 60, "in dB"), "efficiency": (1e-4, 16, "in information bits a symbol")}
_MOST_BYTES, _MOST_MODES = 1_000_000, 500


def read_modes(path: Path) -> list[Mode]:
    lines = _lines(path)
    start, separator, columns = _header(path, lines)
    modes = []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        cells = _cells(line, separator)
        if not any(cells) or cells[0].startswith("#") or _meanings(cells) == columns:
            continue
        if any(cells[len(columns) :]):
            raise InputError(f"{path}, line {number}: has more cells than the header; is a decimal a comma?")
        row = dict(zip(columns, cells, strict=False))
        if row.get("name", "").lower() in ("total", "sum", "mean", "average"):
            continue
        threshold, efficiency = (_number(f"{path}, line {number}", key, row.get(key, "")) for key in _RANGES)
        modes.append(Mode(row.get("name") or f"line {number}", threshold, efficiency))
    if not 0 < len(modes) <= _MOST_MODES:
        raise InputError(f"{path}: holds {len(modes):,} modes; give from 1 to {_MOST_MODES}, one a line")
    return modes


def _lines(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            raw = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; check link.acm") from None
    if len(raw) > _MOST_BYTES:
        raise InputError(
            f"{path}: has {path.stat().st_size:,} bytes, but a table may have at most {_MOST_MODES} modes "
            f"in {_MOST_BYTES:,} bytes; list only the modes that the modem uses"
        )
    try:
        return unicodedata.normalize("NFKC", decode(str(path), raw, None)[0]).splitlines()
    except InputError:
        raise InputError(f"{path}: is not a table of modes; save it as CSV in UTF-8") from None


def _cells(line: str, separator: str) -> list[str]:
    return [
        cell.strip()
        for cell in next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True), [])
    ]


def _meanings(cells: list[str]) -> list[str]:
    words = [re.sub(r"[^a-z0-9]", "", cell.lower()) for cell in cells]
    return [next((key for key, form in _HEADINGS.items() if re.fullmatch(form, word)), "") for word in words]


def _header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    for index, line in enumerate(lines):
        for separator in ",;\t|":
            columns = _meanings(_cells(line, separator))
            if all(columns.count(key) == 1 for key in _RANGES):
                return index, separator, columns
    raise InputError(f"{path}: needs a header with one each of {', '.join(_HEADINGS)}")


def _number(place: str, key: str, text: str) -> float:
    least, most, unit = _RANGES[key]
    try:
        value = float(re.sub("[−–]", "-", text).replace(",", "."))
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        raise InputError(f"{place}: {key} is {text[:40]!r}; give a number from {least:g} to {most:g}, {unit}")
    return value
