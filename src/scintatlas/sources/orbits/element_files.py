"""Files of SGP4 mean elements: TLE, and CCSDS OMM as XML, KVN, JSON or CSV. Known by content, not by name."""

import codecs
import csv
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from sgp4.alpha5 import from_alpha5
from sgp4.io import compute_checksum

from scintatlas.errors import InputError

MAX_BYTES = 100_000_000
_TLE_COLUMNS = 69
_TLE_LINE = re.compile(r"[12] +[A-Z\d]?\d{1,5}[A-Z]? .*\d\.\d")
_NUMBERS = {
    "MEAN_MOTION": (0.05, 17.5),
    "ECCENTRICITY": (0, 0.99),
    "INCLINATION": (0, 180),
    "RA_OF_ASC_NODE": (-360, 360),
    "ARG_OF_PERICENTER": (-360, 360),
    "MEAN_ANOMALY": (-360, 360),
    "BSTAR": (-100, 100),
}
_SGP4 = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "REF_FRAME": ("TEME", "TEME OF DATE"),
    "EPHEMERIS_TYPE": ("0", "2", "SGP4"),
}


class Elements(NamedTuple):
    """The fields from `revolutions_per_day` on are in the order of _NUMBERS."""

    place: str  # in its file, for messages
    name: str
    number: str
    epoch: datetime
    revolutions_per_day: float
    eccentricity: float
    inclination_deg: float
    raan_deg: float
    argument_of_perigee_deg: float
    mean_anomaly_deg: float
    bstar: float

    @property
    def label(self) -> str:
        return self.name or f"satellite {self.number}".strip()


Records = Iterator[tuple[str, Mapping[str, Any]]]


def read_elements(path: Path) -> list[Elements]:
    text = _text(path).replace("\r\n", "\n").replace("\r", "\n")
    start = text.lstrip()[:1]
    if start == "<":
        records = _xml(path, text)
    elif re.match(r"\s*(\{|\[\s*[{\[\]\"\d]|\[\s*$)", text):  # and not a TLE whose name has a tag
        records = _json(path, text)
    elif re.search(r"^\s*MEAN_MOTION\s*=", text, re.MULTILINE):
        records = _kvn(path, text)
    elif re.search(r"MEAN[_ ]MOTION", text, re.IGNORECASE):
        records = _csv(path, text)
    else:
        records = _tle(path, text)
    found = [_elements(place, fields) for place, fields in records]
    if not found:
        raise InputError(f"{path}: holds no orbital elements; give a TLE, or an OMM as XML, KVN, JSON or CSV")
    return found


def _text(path: Path) -> str:
    """Only a name can be other than ASCII, so a legacy code page spoils no number."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; paths are relative to the working folder") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: over the limit of {MAX_BYTES:,} bytes; keep only the satellites wanted")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-8" if b"\0" not in raw[:2] else "utf-16-le" if raw[0] else "utf-16-be"
    return raw.decode(encoding, errors="replace").replace("\ufeff", "").replace("\xa0", " ").rstrip("\0\x1a")


def _tle(path: Path, text: str) -> Records:
    lines = [
        (f"{path}, line {n}", line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()
    ]
    rest, name = iter(lines), ""
    for place, first in rest:
        if not _TLE_LINE.match(first):
            name = name if first.startswith("#") else first.removeprefix("0 ")
            continue
        next_place, second = next(rest, (place, ""))
        if first[0] != "1" or not second.startswith("2 "):
            raise InputError(f"{place}: a TLE needs its line 1 and then its line 2; copy both again")
        _check_tle_line(place, first)
        _check_tle_line(next_place, second)
        if first[2:7] != second[2:7]:
            raise InputError(
                f"{next_place}: is of satellite {second[2:7]}, but line 1 is of {first[2:7]}; copy both again"
            )
        try:
            year, day = int(first[18:20]), float(first[20:32])
            epoch = datetime(year + (2000 if year < 57 else 1900), 1, 1) + timedelta(days=day - 1)
            number = from_alpha5(first[2:7].replace(" ", "0"))
        except (ValueError, OverflowError):
            raise InputError(f"{place}: cannot read the TLE's number and epoch; copy it again") from None
        drag = f"{first[53]}.{first[54:59]}e{first[59:61]}".strip().replace(" ", "0")
        values = (second[52:63], "." + second[26:33].replace(" ", "0"), second[8:16], second[17:25])
        fields = dict(zip(_NUMBERS, (*values, second[34:42], second[43:51], drag), strict=True))
        about = {"OBJECT_NAME": name, "NORAD_CAT_ID": number, "EPHEMERIS_TYPE": first[62]}
        yield place, fields | about | {"EPOCH": epoch.isoformat()}
        name = ""


def _check_tle_line(place: str, line: str) -> None:
    if len(line) != _TLE_COLUMNS or not line.isascii():
        raise InputError(
            f"{place}: a TLE's line has {_TLE_COLUMNS} plain characters, and this has {len(line)}"
            f"{'' if line.isascii() else ', not all plain'}; copy it again, keeping its spaces"
        )
    if line[-1] != str(compute_checksum(line)):
        raise InputError(
            f"{place}: the checksum is {line[-1]} but the line adds up to {compute_checksum(line)}, "
            "so it was altered; copy it again"
        )


def _xml(path: Path, text: str) -> Records:
    try:
        root = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: is not valid XML ({error}); download it again") from None
    for number, segment in enumerate(root.iterfind(".//{*}segment"), 1):
        yield f"{path}, segment {number}", {tag.tag.rpartition("}")[2]: tag.text for tag in segment.iter()}


def _json(path: Path, text: str) -> Records:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON ({error}); download it again") from None
    for number, item in enumerate(data if isinstance(data, list) else [data], 1):
        yield f"{path}, record {number}", item if isinstance(item, dict) else {}


def _kvn(path: Path, text: str) -> Records:
    """A key that comes again starts the next message."""
    place, fields = "", dict[str, str]()
    for number, line in enumerate(text.split("\n"), 1):
        if pair := re.match(r"\s*(\w+)\s*=(.*)", line):
            if pair[1] in fields:
                yield place, fields
                fields = {}
            place = place if fields else f"{path}, line {number}"
            fields[pair[1]] = pair[2] if pair[1] == "OBJECT_NAME" else pair[2].partition("[")[0]  # a unit
    yield place, fields


def _csv(path: Path, text: str) -> Records:
    lines = text.split("\n")
    top = next(n for n, line in enumerate(lines) if re.search(r"MEAN[_ ]MOTION", line, re.IGNORECASE))
    delimiter = max(",;\t|", key=lines[top].count)
    rows = csv.reader(io.StringIO("\n".join(lines[top:])), delimiter=delimiter, skipinitialspace=True)
    try:
        header = next(rows)
        for row in rows:
            place = f"{path}, line {top + rows.line_num}"
            if "".join(row[len(header) :]).strip():
                raise InputError(f"{place}: has more values than the header has names; download it again")
            if "".join(row).strip() and not row[0].startswith("#"):
                yield place, dict(zip(header, row, strict=False))
    except csv.Error as error:
        raise InputError(f"{path}: is not valid CSV ({error}); download it again") from None


def _elements(place: str, record: Mapping[str, Any]) -> Elements:
    stated = {key: str(value).strip() for key, value in record.items() if value is not None}
    fields = {key.strip().upper().replace(" ", "_"): value for key, value in stated.items() if value}
    for key, allowed in _SGP4.items():
        if fields.get(key, allowed[0]).upper().removesuffix(".0") not in allowed:
            raise InputError(
                f"{place}: {key} is {fields[key]:.30}, so these are not SGP4 elements; "
                "give them in the config, as semi_major_axis_km and the rest"
            )
    if missing := [key for key in ("EPOCH", *_NUMBERS) if key not in fields]:
        raise InputError(f"{place}: lacks {', '.join(missing)}; give a whole OMM of SGP4 elements")
    number = fields.get("NORAD_CAT_ID", "").lstrip("0")
    values = [_number(place, key, fields[key]) for key in _NUMBERS]
    return Elements(place, fields.get("OBJECT_NAME", ""), number, _epoch(place, fields["EPOCH"]), *values)


def _number(place: str, key: str, text: str) -> float:
    """No element reaches a thousand, so a comma is a decimal one."""
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    low, high = _NUMBERS[key]
    if not low <= value <= high:
        raise InputError(f"{place}: {key} is '{text:.30}', not a number from {low} to {high}; copy it again")
    return value


def _epoch(place: str, text: str) -> datetime:
    """CCSDS allows the day of the year in place of month and day."""
    try:
        if ordinal := re.fullmatch(r"(\d{4}-\d{3})(T.*)", text):
            text = f"{datetime.strptime(ordinal[1], '%Y-%j'):%Y-%m-%d}{ordinal[2]}"
        epoch = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"{place}: EPOCH is '{text:.40}'; write it as 2025-03-01T12:00:00.000") from None
    return epoch.astimezone(UTC) if epoch.tzinfo else epoch.replace(tzinfo=UTC)
