"""Settings for a climate read from the user's files."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from scintatlas.config.base import Section, one_or_many


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise ValueError(f"the first year comes first: write [{years[1]}, {years[0]}]")
    return years


Years = Annotated[tuple[int, int], AfterValidator(_in_order)]


class FilesClimate(Section):
    """Temperature and humidity from your own files."""

    source: Literal["files"]
    paths: Annotated[tuple[str, ...], BeforeValidator(one_or_many), Field(min_length=1)]
    """Files, or patterns with `*` and `**`."""
    years: Years | None = None
    """First and last year to use, inclusive. Default: all."""
