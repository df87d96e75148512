"""Settings of site diversity."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from scintatlas.config.base import Section


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"a pair is two station names, as in [North, South]; got {value!r:.60}")
    if odd := [name for name in value if type(name) not in (str, int)]:
        raise ValueError(f"{odd[0]!r:.60} is not a station's name; put the name in quotes")
    first, second = (str(name).strip() for name in value)
    if first == second:
        raise ValueError(f"{first!r:.60} is paired with itself; name two stations")
    return first, second


def _one_or_many_pairs(value: Any) -> Any:
    is_one = isinstance(value, list | tuple) and value and all(isinstance(v, str | int) for v in value)
    return [value] if is_one else value


class Diversity(Section):
    """Site diversity against rain, for a satellite that stays put. See docs/path.md."""

    pairs: Annotated[
        tuple[Annotated[tuple[str, str], BeforeValidator(_pair)], ...],
        BeforeValidator(_one_or_many_pairs),
        Field(min_length=1, max_length=5000),
    ]
    """Names from the station list, two by two, as in `[[North, South], [North, East]]`."""
    method: Literal["gain", "joint"] = "gain"
    """P.618's empirical gain, for up to 20 km, or the joint probability of rain, which it prefers."""
