"""Where things are: in the working folder, and in the installed package."""

import sys
from pathlib import Path

from scintatlas.config.load import load_config
from scintatlas.config.model import Config

RESULTS = Path("results")
LOGS = RESULTS / "logs"
WORK = RESULTS / ".work"
RECEIPTS = WORK / "done"
DEFAULT_CONFIG = Path("config/config.yaml")

# Starts each line that a job or the workflow means for the user, among Snakemake's own.
VOICE = "scintatlas: "


def bundled() -> Path:
    """The folder that holds workflow/, config/ and docs/: inside a wheel, or the checkout itself."""
    package = Path(__file__).parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]


def find_config(path: str | None) -> Config:
    """The named config, else the working folder's, else the packaged default."""
    if path is not None or DEFAULT_CONFIG.exists():
        return load_config(path or DEFAULT_CONFIG)
    print(f"No {DEFAULT_CONFIG} in {Path.cwd()}, so using the packaged default config.", file=sys.stderr)
    config = load_config(bundled() / DEFAULT_CONFIG)
    assert config.stations is not None
    stations = config.stations.model_copy(update={"path": str(bundled() / config.stations.path)})
    return config.model_copy(update={"stations": stations})
