"""Faults that the user can mend, and the wording of their messages."""

import errno
import os
from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType

_REMEDIES = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT, errno.EFBIG), "free some disk space or use a coarser grid"),
    **dict.fromkeys(
        (errno.EACCES, errno.EPERM, errno.EROFS), "change its permissions or work in another folder"
    ),
    **dict.fromkeys((errno.EEXIST, errno.ENOTDIR, errno.EISDIR), "move what is in its way"),
}


class InputError(ValueError):
    """Bad input. The message names the file, the place, the cause and the fix."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The nearest valid choice as a question, or else all of them."""
    valid = list(choices)
    starts = [choice for choice in valid if choice.lower().startswith(f"{word.lower()}_")]
    nearest = get_close_matches(word.lower(), starts or valid, n=1, cutoff=0 if starts else 0.6)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from: {', '.join(valid) or '(none)'}"


def shown(text: str) -> str:
    """Users' text in a message: quoted, short and on one line."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listed(items: Iterable[object], most: int = 8) -> str:
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the '{extra}' extra: "
            f'install scintatlas again with it, as in pip install ".[{extra}]"'
        ) from error


def explain(error: BaseException) -> str | None:
    """The message for a fault of the input or the machine; None for a fault of ours."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; use fewer --cores"
    if isinstance(error, OSError) and error.errno in _REMEDIES:
        place = error.filename or "results"
        return f"{place}: {os.strerror(error.errno)}; {_REMEDIES[error.errno]}, then run again"
    return None
