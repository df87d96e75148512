"""Where things are: in the working folder, and in the installed package."""

import hashlib
from pathlib import Path

RESULTS = Path("results")
LOGS = RESULTS / "logs"
SNAKEMAKE_LOG = LOGS / "snakemake.log"
WORK = RESULTS / ".work"  # what one job hands to another
# Beside Snakemake's own records, so that whoever deletes those deletes these.
STATE = Path(".snakemake/scintatlas-state")
# An empty input of every job, which each run touches. Snakemake passes over a newer input whose contents it
# has on record, so this remakes just the results of which it has no record, and would take for current.
RUN_BEGAN = STATE / "run-began"
TIMESTAMP = ".snakemake_timestamp"  # which Snakemake leaves in a result that is a folder
DEFAULT_CONFIG = Path("config/config.yaml")

# An environment variable, set when `scintatlas run` is a job's parent and reports its errors.
LAUNCHED = "SCINTATLAS_LAUNCHED"


def notes_file(log: Path) -> Path:
    """Where the job with this log leaves its notes for the run's summary."""
    return STATE / "notes" / f"{hashlib.sha256(bytes(log)).hexdigest()[:16]}.json"


def bundled() -> Path:
    """The folder that holds workflow/, config/ and docs/: inside a wheel, or the checkout itself."""
    package = Path(__file__).parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]
