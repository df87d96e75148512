"""Bytes into text. A file's mark or valid UTF-8 is sure; a legacy code page is a guess, and says so."""

import codecs
import re

from scintatlas.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER = ("cp1251", "cp932", "gb18030", "big5", "cp949", "euc_jp", "koi8_r", "cp1253", "cp1255", "cp1256")
# What a wrong Latin code page leaves: a capital or a symbol within a word, or a stray sign after a number.
_GARBLED = re.compile(
    r"[a-z][À-ÖØ-ÞŠŽŒŸ]|[^\W\d][^\w\s\x00-\x7f’´–—°·]+[^\W\d]|[A-Za-z][¹²³¼½¾][a-z]|[¹²³¼½¾ˇ˘˛][a-z]|"
    r"\d[^\x00-\x7f°º′’”´–—×±²³\xa0] ?\d|[\x80-\x9f\ufffd]"
)


def decode(label: str, raw: bytes, encoding: str | None, key: str = "stations") -> tuple[str, str, bool]:
    """The text, its encoding, and whether that was guessed. `key` leads to the setting for it."""
    known = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), encoding) or _unmarked(raw)
    try:
        return _checked(label, raw.decode(known or "utf-8")), known or "utf-8", False
    except UnicodeError as error:
        if known or _mostly_utf8(raw):
            before = raw[: getattr(error, "start", 0)].decode(known or "utf-8", errors="replace")
            raise InputError(
                f"{label}, line {before.count(chr(10)) + 1}: the text is not valid {known or 'utf-8'}; "
                f"save the file as UTF-8, or set {key}.encoding"
            ) from None
    guess = _guess(raw)
    return _checked(label, raw.decode(guess, errors="replace")), guess, True


def _checked(label: str, text: str) -> str:
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{label}: is not a CSV, TSV, XLSX, GeoJSON, KML, GeoPackage or Parquet file")
    return text.rstrip("\0\x1a").replace("\ufeff", "")


def _unmarked(raw: bytes) -> str | None:
    """UTF-16 without its mark shows as a zero in every other byte."""
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) > len(raw[:400]) / 6 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _mostly_utf8(raw: bytes) -> bool:
    """Two files in different encodings, joined: no one code page reads both."""
    text = raw[:1_000_000].decode(errors="replace")
    return len(re.findall(r"[A-Za-z\d][À-ž°][A-Za-z\d]", text)) > text.count("\ufffd")


def _guess(raw: bytes) -> str:
    sample = b"\n".join([line for line in raw[:1_000_000].splitlines() if not line.isascii()][:500])
    high = len(re.findall(rb"[\x80-\xff]", sample))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs > high / 3:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=list(_OTHER)).best():
            return best.encoding
    return min(_LATIN, key=lambda name: len(_GARBLED.findall(sample.decode(name, errors="replace"))))
