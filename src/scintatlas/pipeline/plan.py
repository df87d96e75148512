"""What the workflow's rules need to know of the config. Imports nothing heavy."""

import hashlib
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from scintatlas.config.climate_files import FilesClimate
from scintatlas.config.load import load_config
from scintatlas.config.model import Config
from scintatlas.errors import InputError
from scintatlas.job import Receipt
from scintatlas.pipeline.layout import RECEIPTS, WORK, find_config
from scintatlas.sources.downloads import targets, to_download
from scintatlas.sources.paths import expand, fingerprint
from scintatlas.version import code_digest

_MOST_THREADS = 8  # beyond this a job waits on Python's lock


class Plan:
    """Rules read settings only through `digest`, so that a change reruns just the jobs it bears on."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.targets: list[str] = []
        self.studies: list[str] = []
        self.snapshot = WORK / f"config-{self.digest(config)}.json"
        self.downloaded = to_download(config)
        self._files = {
            name: expand(settings.paths, key=f"{config._origin}: climates.{name}.paths")
            for name, settings in config.climates.items()
            if isinstance(settings, FilesClimate)
        }

    @classmethod
    def for_snakemake(cls, configfiles: Sequence[Path], overrides: Mapping[str, Any]) -> "Plan":
        """From Snakemake's `--configfile` and `--config`, which replace keys and never merge them."""
        if len(configfiles) > 1:
            raise InputError("--configfile: give one file; configs are not merged")
        config = find_config(str(configfiles[0]) if configfiles else overrides.get("config_file"))
        changes = {
            key: value
            for key, value in overrides.items()
            if key not in ("config_file", "scheduler", "launched")
        }
        plan = cls(load_config(config.model_dump(exclude_unset=True) | changes) if changes else config)
        plan._forget_altered_downloads()
        return plan

    def digest(self, *settings: Any, files: Iterable[str | Path] = ()) -> str:
        """Changes with these settings, these files, or the package."""
        paths = [Path(file).expanduser() for file in files]
        for path in paths:
            if not path.exists():
                raise InputError(
                    f"{self.config._origin}: no such file '{path}'; "
                    f"paths are relative to the working folder, {Path.cwd()}"
                )
        text = json.dumps([code_digest("**/*.py"), to_jsonable_python(settings), fingerprint(paths)])
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def climate_digest(self, wildcards: Any) -> str:
        name = wildcards.climate
        return self.digest(self.config.grid, self.config.climates[name], files=self._files.get(name, ()))

    def scenario_digest(self, wildcards: Any) -> str:
        """The climate and the grid reach a scenario's jobs through their input, the climate's receipt."""
        return self._scenario_digest(wildcards.scenario)

    def _scenario_digest(self, name: str) -> str:
        scenario = self.config.scenarios[name]
        satellite = self.config.satellites.get(scenario.satellite or "")
        files = [
            *(scenario.link.beam_files if scenario.link else ()),
            *(satellite.files if satellite else ()),
        ]
        return self.digest(self.config.percents, scenario, satellite, files=files)

    def stations_digest(self, _wildcards: Any = None) -> str:
        stations = self.config.stations
        return self.digest(
            stations, self.config._uses_station_rain, files=[stations.path] if stations else ()
        )

    def whole_digest(self) -> str:
        """Of the config and every file that it names."""
        files = [path for paths in self._files.values() for path in paths]
        for section in (self.config.satellites, self.config.coverage, self.config.interference):
            files += [Path(file) for settings in section.values() for file in settings.files]
        scenarios = [self._scenario_digest(name) for name in self.config.scenarios]
        return self.digest(self.config, scenarios, self.stations_digest(), files=files)

    def download_receipt(self, wildcards: Any) -> list[str]:
        """A climate's own files are watched through `climate_digest`, which also sees an older date."""
        name = wildcards.climate
        return [str(RECEIPTS / name / "download.json")] if name in self.downloaded else []

    def _forget_altered_downloads(self) -> None:
        """Downloads are not a rule's outputs, since Snakemake would delete them before each retry."""
        for name, settings in self.downloaded.items():
            receipt = RECEIPTS / name / "download.json"
            if receipt.exists():
                paths = targets(settings, bounds=self.config.grid.bounds)
                if not all(map(Path.exists, paths)) or Receipt.read(receipt).watched != fingerprint(paths):
                    receipt.unlink()

    def expand(self, patterns: Iterable[Any], **wildcards: Iterable[str]) -> list[str]:
        """The patterns for every climate and scenario, or for those given."""
        names = {"climate": list(self.config.climates), "scenario": list(self.config.scenarios), **wildcards}
        paths = []
        for pattern in patterns:
            plain = re.sub(r"\{(\w+),.*?\}", r"{\1}", str(pattern))  # less the wildcards' constraints
            used = re.findall(r"\{(\w+)\}", plain)
            for values in product(*(names[name] for name in used)):
                paths.append(plain.format(**dict(zip(used, values, strict=True))))
        return paths

    def want(self, rule: Any, **wildcards: Iterable[str]) -> None:
        """Have the default target make a rule's outputs."""
        self.targets += self.expand(rule.output, **wildcards)

    def want_study(self, rule: Any, **wildcards: Sequence[str]) -> None:
        """The same, for a rule whose receipt holds a section of the report."""
        self.want(rule, **wildcards)
        self.studies += self.expand([rule.output.receipt], **wildcards)

    @property
    def compared(self) -> list[str]:
        """The climates that are set against the baseline."""
        baseline = self.config.baseline
        return [name for name in self.config.climates if name != baseline] if baseline else []

    def threads(self, workflow: Any, *, jobs_per_climate: int) -> Callable[[Any], int]:
        """Separate jobs use cores better than threads do, so threads only fill what jobs leave idle."""
        jobs = max(jobs_per_climate, 1) * len(self.config.climates)
        return lambda _: min(math.ceil((workflow.resource_settings.cores or 1) / jobs), _MOST_THREADS)
