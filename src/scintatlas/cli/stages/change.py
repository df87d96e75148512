"""A climate less the baseline, on the grid."""

from scintatlas.atlas.change import change_dataset
from scintatlas.cli.job import Job
from scintatlas.export.netcdf import write_netcdf


def run(job: Job) -> None:
    dataset = change_dataset(job.config, job.case(), job.case(job.config.baseline))
    write_netcdf(dataset, job.output("change.nc"), job.workers)
