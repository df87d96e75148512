"""Latitudes and longitudes as people type them."""

import math
import re

from scintatlas.sources.stations.units import MISSING

LETTERS = {"lat": "NS", "lon": "EW"}

_MARKS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚⁰∘*度", "°")
    | dict.fromkeys("′’‘´`ʹʼ分", "'")
    | dict.fromkeys("″”“ʺ˝秒", '"')
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | {"|": " ", ",": ".", "，": ".", "\u200e": "", "\u200f": "", "\u200b": ""}
)
_WORDS = {
    "N": "north|nord|norte",
    "S": "south|sud|süd|sur|sul",
    "E": "east|este|est|ost|leste",
    "W": "west|ouest|oeste|ovest",
    "°": "degrees?|deg",
    "'": "minutes?|min",
    '"': "seconds?|sec",
}
_WORD = re.compile("|".join(f"({words})" for words in _WORDS.values()), re.IGNORECASE)
_NUMBER = r"(\d+\.?\d*|\.\d+)"
_ANGLE = re.compile(
    rf"""([-+]?)\s*{_NUMBER}
    (?: \s*[°:\s-]\s*{_NUMBER} (?: \s*[':\s-]\s*{_NUMBER}\s*"? | \s*' )? | \s*° )?""",
    re.VERBOSE,
)
_HINT = "is not an angle; write it as -34.2391, 34.2391 S or 34°14'20.7\"S"
_WKT = re.compile(
    r"(?i)(?:srid=4326;)?(?:multi)?point\s*z?m?[\s(]+([-+.\de]+)\s+([-+.\de]+)(?:\s+[-+.\de]+){0,2}[\s)]+"
)


def hemisphere(text: str) -> str | None:
    """N, S, E, W or O, if that is all the text says."""
    letter = _spelt_out(text).upper().rstrip(".")
    return letter if letter in ("N", "S", "E", "W", "O") else None


def _spelt_out(text: str) -> str:
    return _WORD.sub(lambda match: list(_WORDS)[(match.lastindex or 1) - 1], text)


def parse_angle(
    text: str, axis: str, *, backwards: bool = False, letter_o: str | None = None, key: str = "stations"
) -> float:
    """Degrees north or east, or NaN for a blank. The range is left to the caller.

    `backwards` makes an angle without a letter count to the south or west. `letter_o` is what O stands for.
    """
    if text.lower() in MISSING:
        return math.nan
    if len(text) > 60:
        raise ValueError(_HINT)
    body = text.translate(_MARKS).replace("''", '"').lstrip("'").strip()
    # The degree sign, as a wrong code page or a plain keyboard leaves it.
    body = re.sub(r"(?<=\d)(?:Â°|\ufffd|[?o](?= ?[\d.]+'))", "°", body)
    if re.fullmatch(r"[-+]?\d\.?\d*[eE][-+]\d{1,3}", body):
        return -float(body) if backwards else float(body)
    body, letter = _without_letter(body)
    if re.search("[A-Z]", body):
        raise ValueError(_HINT)
    if letter == "O":
        if letter_o is None:
            raise ValueError("has O, which is west in French and Spanish but east in German; write W or E")
        letter = letter_o
    if letter and letter not in LETTERS[axis]:
        raise ValueError(f"has the letter {letter}; if the columns are swapped, set {key}.columns")
    if letter:
        body = _unpacked(body)
    match = _ANGLE.fullmatch(body)
    if not match:
        raise ValueError(_HINT)
    sign, *cells = match.groups()
    parts = [cell for cell in cells if cell]
    if any(float(part) % 1 for part in parts[:-1]):
        raise ValueError("has a fraction before its minutes or seconds; only the last part may have one")
    # Exactly 60 seconds is what rounding 59.96 leaves.
    if any(float(part) >= 60 for part in parts[1:2]) or any(float(part) > 60 for part in parts[2:]):
        raise ValueError("has more than 59 minutes or seconds; mend it")
    size = sum(float(part) / 60**place for place, part in enumerate(parts))
    if letter in ("S", "W"):
        return -size
    return -size if (sign == "-") != (backwards and not letter) else size


def _without_letter(body: str) -> tuple[str, str]:
    if re.search("[A-Za-z]{3}", body):
        body = _spelt_out(body)
    # In 34d14m20s the s is seconds; in 34d14m20S it is south.
    body = re.sub(r"(?<=\d)\s*d\s*([\d.]+)\s*m(?:\s*([\d.]+)\s*s)?", _marked, body)
    body = re.sub(r"(?<=\d)\s*D\s*([\d.]+)\s*M(?:\s*([\d.]+)\s*S)?", _marked, body)
    body = re.sub(r"(?<=\d)(['\"°])(\.\d+)", r"\2\1", body).upper()  # 20".7
    letters = re.findall("[NSEWO]", body)
    if len(letters) != 1:
        return body, ""
    before, _, after = body.partition(letters[0])
    between = " " if before.strip() and after.strip(" .") else ""
    return (before.rstrip(" -") + between + after.rstrip(" .")).strip(), letters[0]


def _marked(match: re.Match[str]) -> str:
    return f"°{match[1]}'" + (f'{match[2]}"' if match[2] else "")


def _unpacked(body: str) -> str:
    """Aviation's 341420.7 and 3414.35, and 34.14.20, which only a hemisphere letter makes sure."""
    for pattern in (
        r"(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)",
        r"(\d{2,3})(\d\d(?:\.\d+)?)",
        r"(\d{1,3})\.(\d\d?)\.(\d\d?(?:\.\d+)?)",
    ):
        if match := re.fullmatch(pattern, body):
            return " ".join(match.groups())
    return body


def split_pair(text: str) -> tuple[str, str, str | None]:
    """Both coordinates of one cell, and the axis of the first if the cell itself tells."""
    if match := _WKT.fullmatch(text):
        return match[1], match[2], "lon"
    body = text.strip("()[] ")
    if body.lower() in MISSING:
        return "", "", None
    for pattern in (
        r"(?i)([^a-z]+[NSEW])[\s,;/]*([^a-z]+[NSEW])",
        r"(?i)([NSEW][^a-z]+?)[\s,;/]*([NSEW][^a-z]+)",
    ):
        if len(body) < 120 and (match := re.fullmatch(pattern, body)):
            return match[1], match[2], "lat" if re.search("[NSns]", match[1]) else "lon"
    for separator in (r"\s*[;/]\s*", r",\s+", r"\s+", ","):
        halves = re.split(separator, body)
        # A lone "34,5" is one number with a decimal comma.
        if len(halves) == 2 and (separator != "," or "." in body):
            return halves[0], halves[1], None
    raise ValueError("is not a latitude and a longitude; write it as 34.2391, -118.5699")
