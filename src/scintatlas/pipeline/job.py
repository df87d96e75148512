"""One job of the workflow: `python -m scintatlas.pipeline.job STAGE ...`. Its standard error is its log."""

import argparse
import json
import os
import sys
import time
import traceback
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from scintatlas.config.model import Config
from scintatlas.errors import explain
from scintatlas.job import Job
from scintatlas.pipeline.folder import mark_working
from scintatlas.pipeline.layout import LAUNCHED, WORK
from scintatlas.pipeline.plan import INGESTED
from scintatlas.pipeline.settings import config_of_job
from scintatlas.studies.registry import studies


def find_stage(config: Config, name: str) -> Callable[[Job], None]:
    if find_spec(module := f"scintatlas.pipeline.stages.{name}"):
        return import_module(module).run
    return next(study.stages[name] for study in studies(config) if name in study.stages)


def _run(given: argparse.Namespace) -> list[str]:
    """Returns the lines for the log, which the run's summary reads."""
    mark_working(ends_with_run=LAUNCHED in os.environ)
    os.environ["GDAL_PAM_ENABLED"] = "NO"  # or reading a result leaves an .aux.xml file beside it
    whole = Config.model_validate_json(given.config.read_bytes())
    wildcards = dict(pair.split("=", 1) for pair in given.wildcards)
    config = config_of_job(whole, given.reads, wildcards)
    for key, (stage, file) in INGESTED.items():
        if getattr(config, key, None) and given.stage not in (stage, "download", "stac"):
            assert file in [path.name for path in given.input], (
                f"a rule that reads {key} needs {file} as input"
            )
    job = Job(
        config, wildcards, given.input, given.output, given.threads, given.scheduler or None, given.options
    )
    find_stage(whole, given.stage)(job)
    job.save_section()
    return [
        *(f"wrote {path}" for path in job.outputs if WORK.name not in path.parts),
        *(f"Estimate: {text}" for text in job.notes.estimates),
        *(f"Warning: {text}" for text in job.notes.warnings),
    ]


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("stage")
    for option, kind in (("--reads", str), ("--wildcards", str), ("--input", Path), ("--output", Path)):
        parser.add_argument(option, type=kind, nargs="*", default=[])
    parser.add_argument("--config", type=Path, required=True)
    parser.add_argument("--options", type=json.loads, default={})
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--scheduler")
    given, started = parser.parse_args(), time.monotonic()
    name = " ".join([given.stage, *given.wildcards])
    print(name, file=sys.stderr)
    try:
        print(*_run(given), f"{time.monotonic() - started:.1f} s", sep="\n", file=sys.stderr)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except Exception as error:
        if (message := explain(error)) is None:
            traceback.print_exc()
            message = f"{name} failed ({error!r}); this is a bug, detailed in the job's log"
        for stream in (sys.stderr,) if LAUNCHED in os.environ else (sys.stdout, sys.stderr):
            print(f"error: {message}", file=stream, flush=True)
        return 1
    return 0


if __name__ == "__main__":
    # All is closed. After a failed write, HDF5 can crash while Python is torn down.
    os._exit(main())
