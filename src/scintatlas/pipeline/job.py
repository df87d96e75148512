"""One job of the workflow: `python -m scintatlas.pipeline.job RULE ...` runs `stages/RULE.py`."""

from __future__ import annotations

import argparse
import gc
import os
import re
import sys
import time
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from scintatlas.config.model import Config
from scintatlas.errors import explain
from scintatlas.job import Job
from scintatlas.pipeline.folder import mark_working
from scintatlas.pipeline.layout import VOICE, WORK

_STUDY_STAGES = {
    "change": "change.grid_stage",
    "station_change": "change.station_stage",
    "contact": "coverage.contact_stage",
    "coverage": "coverage.region_stage",
    "reflector": "coverage.reflector_stage",
    "diversity": "diversity.stage",
    "separation": "interference.station_stage",
    "separation_atlas": "interference.grid_stage",
    "separation_pairs": "interference.pair_stage",
    "sun_outages": "path_effects.stage",
}


def stage_module(rule: str) -> str:
    if rule in _STUDY_STAGES:
        return f"scintatlas.studies.{_STUDY_STAGES[rule]}"
    return f"scintatlas.pipeline.stages.{rule}"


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
        stage = import_module(stage_module(given.rule))
        gc.freeze()
        gc.enable()
        config = Config.model_validate_json(given.config.read_bytes())
        job = Job(config, given.wildcards, given.input, given.output, given.threads, given.scheduler)
        stage.run(job)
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
