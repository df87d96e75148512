"""Fetch a climate into climate_data/."""

from functools import partial

from scintatlas.config.downloads import Era5Climate, NcepClimate
from scintatlas.job import Job
from scintatlas.sources.downloads import download, targets
from scintatlas.sources.paths import fingerprint


def run(job: Job) -> None:
    settings, bounds = job.config.climates[job.climate], job.config.grid.bounds
    assert isinstance(settings, Era5Climate | NcepClimate)
    download(settings, bounds=bounds, key=f"climates.{job.climate}", progress=partial(print, flush=True))
    job.output("download.txt").write_text(fingerprint(targets(settings, bounds=bounds)))
