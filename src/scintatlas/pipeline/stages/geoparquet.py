"""The served cells of the three atlases, as one table."""

from scintatlas.export.geoparquet import write_geoparquet
from scintatlas.job import Job


def run(job: Job) -> None:
    netcdfs = [job.input(name) for name in ("scintillation.nc", "margin.nc", "climate.nc")]
    write_geoparquet(netcdfs, job.output("atlas.parquet"))
