"""How a function becomes a result."""

from collections.abc import Callable

from scintatlas.arrays import Array
from scintatlas.atlas.prediction import Prediction

Result = Callable[[Prediction], Array]
RESULTS: dict[str, Result] = {}


def result(compute: Result) -> Result:
    """The variable of the function's name, in a shape that broadcasts to its dimensions and the sites."""
    RESULTS[compute.__name__] = compute
    return compute
