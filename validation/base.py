"""A comparison, and how the comparisons are found."""

import os
import pkgutil
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np

import scintatlas

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("SCINTATLAS_TEST_DATA", ROOT.parent / "shared"))


@dataclass(frozen=True)
class Comparison:
    """Our values against a source's. `tolerance` is in `unit`; with the unit "%" the error is relative."""

    source: str
    quantity: str
    ours: object
    theirs: object
    tolerance: float
    unit: str
    rms: bool = False  # judge by the root mean square, not the worst case

    @property
    def errors(self):
        ours, theirs = np.broadcast_arrays(np.asarray(self.ours, float), np.asarray(self.theirs, float))
        return np.abs(100 * (ours / theirs - 1) if self.unit == "%" else ours - theirs).ravel()

    @property
    def error(self):
        """NaN if any value is, so that it fails."""
        return float(np.sqrt(np.mean(self.errors**2)) if self.rms else self.errors.max())


def example(name):
    return scintatlas.load_config(ROOT / "config" / "examples" / f"{name}.yaml")


def modules():
    names = sorted(found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]))
    return [import_module(f"validation.{name}") for name in names if name not in ("base", "__main__")]


def checks():
    return [
        check for module in modules() for name, check in vars(module).items() if name.startswith("check_")
    ]
