"""Faults that the user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """Bad input. The message names the file, the place, the cause and the fix."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The nearest valid choice as a question, or else all of them."""
    valid = list(choices)
    starts = [choice for choice in valid if choice.lower().startswith(f"{word.lower()}_")]
    nearest = get_close_matches(word.lower(), starts or valid, n=1, cutoff=0 if starts else 0.6)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from: {', '.join(valid) or '(none)'}"


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the '{extra}' extra: run pip install \".[{extra}]\" in the scintatlas folder"
        ) from error
