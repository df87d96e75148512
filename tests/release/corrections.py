"""The only ways in which a released config's numbers may differ from the release's.

Each has a row in docs/upgrading.md, and its right value is tested elsewhere, against an outside source.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    """`where` is a pandas expression on a recorded table's columns, such as `percent` and `elevation_deg`,
    and on `config` and `result`, as in "config == 'leo-ka' and percent > 5".

    `moves` gives the least and the most that a variable may change by there, new less released, in its own
    unit. Names may hold `*`. Where corrections overlap, their ranges add. Only an unbounded range lets a
    value become empty, or cease to be.
    """

    name: str
    where: str
    moves: dict[str, tuple[float, float]]


CORRECTIONS: list[Correction] = []
