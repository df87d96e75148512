"""Read the user's station list once, into its clean form."""

from scintatlas.job import Job
from scintatlas.sources.stations import read_stations
from scintatlas.sources.stations.store import save_stations


def run(job: Job) -> None:
    assert job.config.stations is not None
    stations = read_stations(job.config.stations, rain=job.options["rain"])
    save_stations(stations, job.output("station-list.parquet"))
    job.note(stations.provenance)
