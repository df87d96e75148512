"""A climate less the baseline, on the grid."""

from scintatlas.export.netcdf import write_netcdf
from scintatlas.job import Job
from scintatlas.studies.change.difference import change_dataset


def run(job: Job) -> None:
    dataset = change_dataset(job.config, job.case(), job.case(job.config.baseline))
    write_netcdf(dataset, job.output("change.nc"), job.workers)
