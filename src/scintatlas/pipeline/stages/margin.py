"""The attenuation and margin atlas."""

from scintatlas.atlas.grid import case_dataset
from scintatlas.atlas.record import case_provenance
from scintatlas.export.netcdf import write_netcdf
from scintatlas.job import Job


def run(job: Job) -> None:
    case = job.case()
    write_netcdf(
        case_dataset(job.config, case, [case.variables("margin")]), job.output("margin.nc"), job.workers
    )
    job.note(case_provenance(case))
