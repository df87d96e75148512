"""The scintillation atlas."""

from scintatlas.atlas.grid import case_dataset
from scintatlas.atlas.warnings import status_warnings
from scintatlas.export.gridded import open_gridded
from scintatlas.export.netcdf import write_netcdf
from scintatlas.job import Job


def run(job: Job) -> None:
    case = job.case()
    dataset = case_dataset(job.config, case, [case.variables("scintillation")])
    write_netcdf(dataset, job.output("scintillation.nc"), job.workers)
    with open_gridded(job.output("scintillation.nc")) as grid:
        statuses = (grid.read(grid.layers("status")[0], rows) for rows in grid.strips())
        job.receipt.warnings += status_warnings(case, statuses, of="cells")
