"""Which attribute holds the contours' levels, and what they are levels of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scintatlas.config.beam import Beam, BeamQuantity
from scintatlas.errors import InputError, listed, shown, suggest
from scintatlas.sources.text import words
from scintatlas.sources.vector.features import Shape

# What a unit or a name says of a level. "dB" and "gain" leave it open whether it is relative to the peak.
_UNITS = {"dbw": "eirp_dbw", "dbi": "gain_dbi", "dbk": "g_over_t_dbk", "db": "dB"}
_NAMES = {
    "relative_db": r"rel|relative|below peak|roll ?off|down|discrimination",
    "eirp_dbw": r"e ?i ?r ?p|pire|d ?b ?w",
    "g_over_t_dbk": r"g ?(over|o)? ?t|d ?b ?k",
    "gain_dbi": r"d ?bi",
    "gain": r"gain|directivity",
    "dB": r"d ?b",
}
_VAGUE = ("gain", "dB", None)
_GENERIC = re.compile(r"(contour ?)?(level|lvl|value|val|contour|isoline|elev|z)( ?min)?|name|label|title")
_NOT_A_LEVEL = {"max", "maximum", "peak", "sfd", "pfd", "step", "interval", "dbm"}
_COUNTED = re.compile(r"(?i)(beam|spot|contour|zone|no\.?|#)\s*$")  # as the 3 is in "Beam 3 - 8 dB"
_WIDEST_BAND_DB = 10
_NUMBER = r"\d+(?:[.,]\d+)?"
_BARE = re.compile(rf"[>≥=\s]*([-+]?)\s*({_NUMBER})")
_WITH_UNIT = re.compile(
    rf"(?i)(?:(?<![\w.,])(-?{_NUMBER})\s*(?:-|to|\.\.)\s*)?(^-\s*|-)?(?<![\d.,])({_NUMBER})[\s_]*"
    r"(db\s*\(?w\)?|dbi|db\s*[/_(]?\s*°?k|db)(?![a-z]|\s*/\s*(?:m|hz|4))"
)


class Level(NamedTuple):
    db: float
    kind: str | None  # a BeamQuantity, or one of _VAGUE


@dataclass(frozen=True)
class Levels:
    field: str
    of: dict[Shape, Level]  # those shapes that have one


def named_kind(text: str) -> str | None:
    said = " ".join(words(text))
    return next((kind for kind, names in _NAMES.items() if re.search(rf"\b({names})\b", said)), None)


def parse_level(text: str, field: str) -> Level | None:
    """Of "-3", "Europe, 48 dBW" or "EIRP 48". A band such as "48-50 dBW" is outlined by its lower level."""
    text = re.sub(r"<[^<>]*>", " ", re.sub("[−–—]", "-", text)).strip()
    named = named_kind(field)
    if bare := _BARE.fullmatch(text):
        return Level(float(bare[1] + bare[2].replace(",", ".")), named)
    said = named_kind(re.sub(r"(?i)db\w*", "", text))
    if match := _WITH_UNIT.search(text):
        kind: str | None = _UNITS[re.sub("[^a-z]", "", match[4].lower())]
        is_hyphen = kind in ("eirp_dbw", "gain_dbi") and text[: match.start(2)][-1:].isalnum()  # "Ku-48 dBW"
        db = float(match[3].replace(",", ".")) * (-1 if match[2] and not is_hyphen else 1)
        if match[1] and not _COUNTED.search(text[: match.start()]):
            other = float(match[1].replace(",", "."))
            db = min(db, other) if abs(db - other) <= _WIDEST_BAND_DB else db
        return Level(db, next((sure for sure in (kind, said, named) if sure not in _VAGUE), kind))
    numbers = re.findall(rf"(?<![\w.,-])-?{_NUMBER}(?![\w°])", text)
    if said and len(numbers) == 1 and re.search(rf"(?i)(eirp|g/t|gain)\W*{re.escape(numbers[0])}$", text):
        return Level(float(numbers[0].replace(",", ".")), said)
    return None


def find_levels(label: str, shapes: Sequence[Shape], beam: Beam, *, transmits: bool, key: str) -> Levels:
    fields = list(dict.fromkeys(field for shape in shapes for field in shape.attributes))
    if beam.field is not None:
        if not (named := [field for field in fields if field.casefold() == beam.field.casefold()]):
            raise InputError(
                f"{label}: {key}.field {shown(beam.field)} is not there; {suggest(beam.field, fields)}"
            )
        fields = named
    found = []
    for field in fields:
        levels = {
            shape: level for shape in shapes if (level := parse_level(shape.attributes.get(field, ""), field))
        }
        drawn = [level for shape, level in levels.items() if shape.kind != "point"]
        if drawn and (rank := _rank(field, drawn, transmits=transmits) or (beam.field and (0,))):
            found.append((rank, Levels(field, levels)))
    if not found:
        raise InputError(
            f"{label}: no level was found in {listed(map(shown, fields), 12) or 'any attribute'}; name each "
            f"contour as in '48 dBW' or '-3 dB', or set {key}.field"
        )
    best, *rivals = [levels for rank, levels in found if rank == min(rank for rank, _ in found)]
    for rival in rivals:
        shared = best.of.keys() & rival.of.keys()
        if not shared or any(best.of[shape].db != rival.of[shape].db for shape in shared):
            raise InputError(
                f"{label}: {shown(best.field)} and {shown(rival.field)} could each hold the levels; "
                f"set {key}.field"
            )
    return best


def _rank(field: str, levels: list[Level], *, transmits: bool) -> tuple[int, ...] | None:
    """The lowest is the likeliest: it suits this end, varies, and has a unit. None holds no levels."""
    said, kinds = words(field), {level.kind for level in levels}
    if _NOT_A_LEVEL.intersection(said) and "below" not in said:
        return None
    if kinds == {None} and not _GENERIC.fullmatch(" ".join(said)):
        return None
    return (
        kinds == {"g_over_t_dbk" if transmits else "eirp_dbw"},
        len({level.db for level in levels}) == 1,
        kinds == {None},
        said[:1] in (("description",), ("folder",), ("layer",)),
        said[:1] in (("name",), ("label",), ("title",)) and kinds == {None},
        kinds.issubset(_VAGUE),
    )


def settle_quantity(
    label: str, field: str, levels: Sequence[Level], beam: Beam, *, transmits: bool, key: str
) -> BeamQuantity:
    """Bare numbers above 0 could be EIRP, gain or a loss; on a receiver those below 0 could be G/T."""
    kinds, highest = {level.kind for level in levels}, max(level.db for level in levels)
    if beam.quantity:
        return beam.quantity
    stated = kinds.difference(_VAGUE)
    if len(stated) > 1 or (stated and "dB" in kinds and stated != {"relative_db"}):
        raise InputError(
            f"{label}: {shown(field)} mixes {' and '.join(sorted(map(str, kinds - {None})))}; "
            f"set {key}.select, as to '*dBW', to keep one kind"
        )
    if stated:
        return stated.pop()  # type: ignore[return-value]
    if highest <= 0 and (transmits or kinds != {None}):
        return "relative_db"
    if kinds == {"gain"} and highest >= 15:
        return "gain_dbi"
    raise InputError(
        f"{label}: {shown(field)} runs from {min(level.db for level in levels):g} to {highest:g}, but not of "
        f"what; set {key}.quantity to {'eirp_dbw' if transmits else 'g_over_t_dbk'}, gain_dbi or relative_db"
    )
