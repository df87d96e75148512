"""A user's cell or attribute as text, and its header as words."""

import json
import re
import unicodedata
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd


class Exact(str):
    """A number that its file stored as a number, so that its point is surely a decimal point."""


def as_text(value: Any) -> str:
    """Any cell as trimmed text; empty if it is missing."""
    if isinstance(value, str):
        return value if isinstance(value, Exact) else value.strip()
    if isinstance(value, float | np.floating):
        return "" if value != value else Exact(str(value).removesuffix(".0"))
    if isinstance(value, list | tuple | dict | np.ndarray):
        return json.dumps(value, ensure_ascii=False, default=_plain)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """Lower-case words and signs, without accents: "StationHöhe[m]" is station, hohe, m."""
    text = re.sub(r"''|[\"”″]", " ″ ", re.sub("[º˚]", "°", header))
    text = re.sub(r"(?i)\b([hk])pa\b|(?<=_)([hk])pa", lambda match: match[0].lower(), text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    text = re.sub(r"\b(alt|altitude|elev|elevation|height|hgt)(m|ft|km)\b", r"\1 \2", text)
    text = re.sub(r"\b(site|station|stn)(lat|lon|alt|elev)", r"\1 \2", text)
    text = re.sub(r"(?:m\.? ?)a\.?s\.?l\b\.?", " m ", text)
    text = re.sub("['’]", " ′ ", text.replace("″", "\0"))
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W\d_]+|\d+|[%°′″]", unicodedata.normalize("NFC", text).replace("\0", "″")))
