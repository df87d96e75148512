"""Atlases of tropospheric scintillation, fade and link margin.

The names below are the whole Python interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scintatlas.errors import InputError
from scintatlas.version import __version__

if TYPE_CHECKING:
    from scintatlas.atlas.attenuation import attenuation
    from scintatlas.atlas.grid import build_atlas
    from scintatlas.config.load import load_config
    from scintatlas.studies.stations import evaluate_stations

__all__ = ["InputError", "__version__", "attenuation", "build_atlas", "evaluate_stations", "load_config"]

# Imported on first use, so that the command line starts without the scientific stack.
_HOMES = {
    "attenuation": "atlas.attenuation",
    "build_atlas": "atlas.grid",
    "evaluate_stations": "studies.stations",
    "load_config": "config.load",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'scintatlas' has no attribute {name!r}")
    return getattr(import_module(f"scintatlas.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
