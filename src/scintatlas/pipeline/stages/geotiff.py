"""A GeoTIFF and a style for each variable of the rule's NetCDF files."""

from scintatlas.export.geotiff import write_geotiffs
from scintatlas.job import Job


def run(job: Job) -> None:
    netcdfs = [path for path in job.inputs if path.suffix == ".nc"]
    write_geotiffs(netcdfs, job.output("geotiff"), threads=job.threads)
