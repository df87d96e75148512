"""What the settings of every climate share."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator

from scintatlas.config.base import Name, Section, one_or_many
from scintatlas.errors import suggest

Term = Literal["gas", "cloud", "rain", "scintillation"]
TERMS: tuple[Term, ...] = get_args(Term)


def _terms_or_all(value: Any) -> Any:
    terms = one_or_many(value)
    if not isinstance(terms, list | tuple) or not terms:
        raise ValueError(f"expected all, or a list of some of {', '.join(TERMS)}")
    if list(terms) == ["all"]:
        return "all"
    for term in terms:
        if term not in TERMS:
            raise ValueError(f"'{term}' is not a term of the attenuation; {suggest(str(term), TERMS)}")
    return tuple(term for term in TERMS if term in terms)


class ClimateUse(Section):
    drives: Annotated[tuple[Term, ...] | Literal["all"], BeforeValidator(_terms_or_all)] = ("scintillation",)
    """The terms that follow this climate, from `scintillation`, `gas`, `cloud` and `rain`, or `all` that
    its data allow. The others follow the ITU's maps. Needs `edition: p618-14`."""
    change_from: Name | None = None
    """Another of `climates`, such as the same model's past. The change from that one to this is applied to
    the ITU's climate, which removes the model's bias. Needs `edition: p618-14`."""


class ItuClimate(ClimateUse):
    """A climate from the ITU's maps; nothing to download."""

    source: Literal["itu", "itu-annual"]
    """`itu`: monthly, an estimate. `itu-annual`: the P.453 annual median in every month."""
