"""An interference study on the grid."""

from scintatlas.export.netcdf import write_netcdf
from scintatlas.job import Job
from scintatlas.studies.interference.grid import separation_dataset
from scintatlas.studies.interference.screening import Screening


def run(job: Job) -> None:
    screening = Screening.open(job.config, climate=job.climate, study=job.wildcards[1])
    write_netcdf(separation_dataset(screening, job.config.grid), job.output("separation.nc"), job.workers)
    if "geotiff" in job.config.formats:
        from scintatlas.export.geotiff import write_geotiffs

        write_geotiffs(job.output("separation.nc"), job.output("geotiff"), threads=job.threads)
