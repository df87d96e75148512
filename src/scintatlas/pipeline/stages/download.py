"""Fetch a climate into climate_data/."""

from functools import partial

from scintatlas.job import Job
from scintatlas.sources.downloads import download, targets, to_download
from scintatlas.sources.paths import fingerprint


def run(job: Job) -> None:
    settings, bounds = to_download(job.config)[job.climate], job.config.grid.bounds
    download(settings, bounds=bounds, key=f"climates.{job.climate}", progress=partial(print, flush=True))
    job.output("download.txt").write_text(fingerprint(targets(settings, bounds=bounds)))
