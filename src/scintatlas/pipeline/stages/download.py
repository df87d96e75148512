"""Fetch a climate into climate_data/."""

from scintatlas.config.downloads import Era5Climate, NcepClimate
from scintatlas.job import Job
from scintatlas.pipeline.job import say
from scintatlas.sources.downloads import download, targets
from scintatlas.sources.paths import fingerprint


def run(job: Job) -> None:
    settings, bounds = job.config.climates[job.climate], job.config.grid.bounds
    assert isinstance(settings, Era5Climate | NcepClimate)
    download(settings, bounds=bounds, key=f"climates.{job.climate}", progress=say)
    job.receipt.watched = fingerprint(targets(settings, bounds=bounds))
