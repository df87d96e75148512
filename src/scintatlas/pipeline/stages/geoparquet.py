"""The served cells of a scenario's atlases, as one table."""

from scintatlas.export.geoparquet import write_geoparquet
from scintatlas.job import Job


def run(job: Job) -> None:
    netcdfs = [job.input(name) for name in ("scintillation.nc", "margin.nc", "climate.nc")]
    netcdfs += [path for path in job.inputs if path.name == "monthly.nc"]
    write_geoparquet(netcdfs, job.output("atlas.parquet"))
