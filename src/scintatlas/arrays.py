"""The array type that formulas take and return."""

from typing import Any, TypeAlias

# A number or a NumPy array of any shape. Formulas broadcast, and keep float32 as float32.
Array: TypeAlias = Any
