"""Which of a file's shapes belong to the beam that is wanted."""

import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase

from scintatlas.errors import InputError, listed, shown
from scintatlas.sources.beams.levels import Levels, parse_level
from scintatlas.sources.provenance import warn
from scintatlas.sources.text import words
from scintatlas.sources.vector.features import Shape

# Words of the attributes that tell one beam from another.
_TELLING = re.compile(
    r"beam|spot|diagram|layer|folder|sat|satellite|pol|polari[sz]ation|freq|frequency|transponder"
)
_CROSS_POLAR = re.compile(r"(?i)\b(cross|x)[-_ ]?pol")
_DIRECTIONS = {
    True: re.compile(r"(?i)\b(transmit(ting)?|tx|down-?link)\b"),
    False: re.compile(r"(?i)\b(receive|receiving|rx|up-?link)\b"),
}


def selected(label: str, shapes: Sequence[Shape], select: Sequence[str], *, key: str) -> list[Shape]:
    """A word is an attribute's value or, failing that, whole words of one: Europe, in "Europe 48 dBW"."""
    kept = list(shapes)
    for word in select:
        field, _, value = (part.strip().casefold() for part in word.rpartition("="))
        pattern = value.replace("[", "[[]")
        texts = {
            shape: [
                text.casefold() for name, text in shape.attributes.items() if field in ("", name.casefold())
            ]
            for shape in kept
        }
        within = re.compile(rf"(?<![\w.]){re.escape(value)}(?![\w.])")
        found = [shape for shape in kept if any(fnmatchcase(text, pattern) for text in texts[shape])]
        found = found or [shape for shape in kept if any(map(within.search, texts[shape]))]
        if not found:
            raise InputError(f"{label}: {key}.select {shown(word)} matches nothing; {_choices(kept)}")
        kept = found
    return kept


def _choices(shapes: Sequence[Shape]) -> str:
    fields = _telling_fields(shapes) or ["name"]
    pairs = (
        f"{field}={shape.attributes[field]}"
        for field in fields
        for shape in shapes
        if shape.attributes.get(field)
    )
    return f"the file has {listed(map(shown, dict.fromkeys(pairs)), 12) or 'no names'}"


def _telling_fields(shapes: Sequence[Shape]) -> list[str]:
    fields = dict.fromkeys(field for shape in shapes for field in shape.attributes)
    return [field for field in fields if any(map(_TELLING.fullmatch, words(field)))]


def _says(shape: Shape, pattern: re.Pattern[str]) -> bool:
    texts = (text for field, text in shape.attributes.items() if field != "description")
    return any(pattern.search(text.replace("_", " ")) for text in texts)


def suited(
    label: str, shapes: Sequence[Shape], *, transmits: bool, is_chosen: bool, key: str
) -> tuple[list[Shape], list[str]]:
    """Less what is cross-polar or of the other direction. Also lines for `check`."""
    other = "receive" if transmits else "transmit"
    tests: dict[str, Callable[[Shape], bool]] = {
        "cross-polar": lambda shape: _says(shape, _CROSS_POLAR),
        other: lambda shape: (
            _says(shape, _DIRECTIONS[not transmits]) and not _says(shape, _DIRECTIONS[transmits])
        ),
    }
    kept, lines = list(shapes), []
    for kind, is_unsuited in tests.items():
        rest = [shape for shape in kept if not is_unsuited(shape)]
        if any(shape.kind != "point" for shape in rest):
            lines += [f"left out: the {kind} contours"] * (len(rest) < len(kept))
            kept = rest
        elif kind == other:
            warn(f"these are a {other} beam's contours, but {key} is not one.", key=label)
        elif is_chosen:
            warn("these are cross-polar contours.", key=label)
        else:
            raise InputError(
                f"{label}: holds only cross-polar contours; give the co-polar ones, or name these in "
                f"{key}.select"
            )
    return kept, lines


def beams_in(label: str, levels: Levels, *, together: bool, key: str) -> dict[str, list[Shape]]:
    """Each beam's contours, under what tells it from the rest. Several are refused unless `together`."""
    drawn = [shape for shape in levels.of if shape.kind != "point"]

    def tells(field: str) -> bool:
        """Not so a folder for each level, or a name that holds the level."""
        values = {shape.attributes.get(field, "") for shape in drawn}
        is_level = all((level := parse_level(value, field)) and level.kind for value in values)
        pairs = {(shape.attributes.get(field, ""), levels.of[shape].db) for shape in drawn}
        is_level |= field in ("folder", "layer") and len(pairs) == len(values) == len({db for _, db in pairs})
        return len(values) > 1 and field != levels.field and not is_level

    fields = list(filter(tells, _telling_fields(drawn)))
    beams: dict[str, list[Shape]] = {}
    for shape in drawn:
        name = ", ".join(f"{field}={shape.attributes.get(field, '')}" for field in fields)
        beams.setdefault(name, []).append(shape)
    if len(beams) > 1 and not together:
        raise InputError(
            f"{label}: holds {len(beams)} beams: {listed((f'[{name}]' for name in beams), 6)}; "
            f'set {key}.select to one of these, or to "*" for the best of them all at each site'
        )
    return beams


def belongs(point: Shape, contours: Sequence[Shape]) -> bool:
    """Unless it names another beam. A peak may well have a layer or a folder of its own."""
    fields = [field for field in _telling_fields([point]) if words(field)[0] not in ("layer", "folder")]
    values = {field: {shape.attributes.get(field) for shape in contours} for field in fields}
    return all(len(own) > 1 or own <= {point.attributes[field], None} for field, own in values.items())
