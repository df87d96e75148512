"""Where things are: in the working folder, and in the installed package."""

from pathlib import Path

RESULTS = Path("results")
LOGS = RESULTS / "logs"
WORK = RESULTS / ".work"  # what one job hands to another
# Beside Snakemake's own records, so that whoever deletes those deletes these.
STATE = Path(".snakemake/scintatlas-state")
# Snakemake takes a result of which it has no record for current, unless it has a newer input: this one.
RECORDS_BEGAN = STATE / "records-began"
DEFAULT_CONFIG = Path("config/config.yaml")

# An environment variable, set when `scintatlas run` is a job's parent and reports its errors.
LAUNCHED = "SCINTATLAS_LAUNCHED"


def bundled() -> Path:
    """The folder that holds workflow/, config/ and docs/: inside a wheel, or the checkout itself."""
    package = Path(__file__).parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]
