"""One job of the workflow: `python -m scintatlas.cli.job RULE ...` runs `stages/RULE.py`."""

from __future__ import annotations

import argparse
import gc
import os
import re
import sys
import time
import traceback
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from scintatlas.cli.folder import mark_working
from scintatlas.cli.layout import VOICE, WORK
from scintatlas.cli.receipt import Receipt
from scintatlas.config.model import Config
from scintatlas.errors import explain

if TYPE_CHECKING:
    from scintatlas.atlas.case import Case
    from scintatlas.export.stream import Workers
    from scintatlas.export.study import Study
    from scintatlas.sources.provenance import Provenance
    from scintatlas.sources.stations import Stations


@dataclass
class Job:
    config: Config
    wildcards: list[str]
    inputs: list[Path]
    outputs: list[Path]
    threads: int
    scheduler: str | None
    receipt: Receipt = field(default_factory=Receipt)

    @property
    def climate(self) -> str:
        return self.wildcards[0]

    @property
    def scenario(self) -> str:
        return self.wildcards[1]

    @property
    def workers(self) -> Workers:
        from scintatlas.export.stream import Workers

        return Workers(self.threads, self.scheduler)

    def input(self, name: str) -> Path:
        """The rule's input with that file name."""
        return next(path for path in self.inputs if path.name == name)

    def output(self, name: str) -> Path:
        return next(path for path in self.outputs if path.name == name)

    def case(self, climate: str | None = None) -> Case:
        from scintatlas.atlas.case import Case

        return Case.open(self.config, climate=climate or self.climate, scenario=self.scenario)

    def stations(self) -> Stations:
        """The ingested list, for a rule that has it among its inputs."""
        from scintatlas.sources.station_store import load_stations

        return load_stations(self.input("station-list.parquet"))

    def note(self, provenance: Provenance) -> None:
        """Have the run's summary repeat these estimates and warnings."""
        self.receipt.estimates += provenance.estimates
        self.receipt.warnings += provenance.warnings

    def show(self, study: Study) -> None:
        self.receipt.study = asdict(study)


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
        stage = import_module(f"scintatlas.cli.stages.{given.rule}")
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
