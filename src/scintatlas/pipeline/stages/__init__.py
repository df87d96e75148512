"""What the rules run: a module for each file of rules, with a function of a `Job` for each stage.

Each function imports what it alone needs, so that its job starts quickly. The studies hold their own stages.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scintatlas.config.model import Config
    from scintatlas.job import Job

_STUDIES = "studies.registry"


def module_of(stage: str) -> str:
    """Within the package, and found without importing any."""
    for path in Path(__file__).parent.glob("*.py"):
        if f"\ndef {stage}(job: Job)" in path.read_text(encoding="utf-8"):
            return f"pipeline.stages.{path.stem}"
    return _STUDIES


def find_stage(read_config: Callable[[], Config], name: str) -> Callable[[Job], None]:
    module = import_module(f"scintatlas.{module_of(name)}")
    if module_of(name) != _STUDIES:
        return getattr(module, name)
    return next(study.stages[name] for study in module.studies(read_config()) if name in study.stages)
