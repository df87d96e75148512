"""The scintillation atlas."""

from scintatlas.atlas.grid import case_dataset
from scintatlas.cli.job import Job
from scintatlas.export.netcdf import write_netcdf


def run(job: Job) -> None:
    case = job.case()
    dataset = case_dataset(job.config, case, [case.variables("scintillation")])
    write_netcdf(dataset, job.output("scintillation.nc"), job.workers)
