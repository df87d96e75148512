"""One job of the workflow: `python -m scintatlas.pipeline.job RULE ...` runs `stages/RULE.py`."""

from __future__ import annotations

import argparse
import gc
import os
import re
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from scintatlas.config.model import Config
from scintatlas.errors import explain
from scintatlas.job import Job
from scintatlas.pipeline.folder import mark_working
from scintatlas.pipeline.layout import VOICE, WORK
from scintatlas.studies.registry import studies


def find_stage(config: Config, rule: str) -> Callable[[Job], None]:
    if find_spec(module := f"scintatlas.pipeline.stages.{rule}"):
        return import_module(module).run
    return next(study.stages[rule] for study in studies(config) if rule in study.stages)


def say(text: str) -> None:
    """Tell the user now."""
    with suppress(OSError):
        os.write(2, "".join(f"{VOICE}{line}\n" for line in text.splitlines()).encode(errors="replace"))


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("rule")
    for option in ("--config", "--receipt", "--log"):
        parser.add_argument(option, type=Path, required=True)
    for option in ("--input", "--output"):
        parser.add_argument(option, type=Path, nargs="*", default=[])
    parser.add_argument("--wildcards", type=lambda text: re.findall("=([^,]*)", text))  # climate=a,scenario=b
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--scheduler", nargs="?")
    given = parser.parse_args()

    started, log, status = time.monotonic(), [" ".join([given.rule, *given.wildcards])], 0
    try:
        mark_working()
        os.environ["GDAL_PAM_ENABLED"] = "NO"  # or reading a result leaves an .aux.xml file beside it
        gc.disable()  # importing the stack makes many objects and frees none
        config = Config.model_validate_json(given.config.read_bytes())
        stage = find_stage(config, given.rule)
        gc.freeze()
        gc.enable()
        job = Job(config, given.wildcards, given.input, given.output, given.threads, given.scheduler)
        stage(job)
        receipt = job.receipt
        receipt.files = [str(path) for path in job.outputs if WORK not in path.parents]
        receipt.write(given.receipt)
        log += [*(f"wrote {file}" for file in receipt.files), *receipt.estimates, *receipt.warnings]
    except KeyboardInterrupt:
        log, status = [*log, "interrupted"], 130
    except Exception as error:
        message = explain(error)
        log, status = [*log, message or traceback.format_exc()], 1
        say(f"error: {message or f'{log[0]} failed ({error!r}); this is a bug, detailed in {given.log}'}")
    with suppress(OSError):
        given.log.write_text("\n".join([*log, f"{time.monotonic() - started:.1f} s\n"]), encoding="utf-8")
    return status


if __name__ == "__main__":
    code = main()
    sys.stdout.flush()
    # All is closed. Tearing Python down only takes time, and after a failed write HDF5 can crash in it.
    os._exit(code)
