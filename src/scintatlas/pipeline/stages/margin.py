"""A scenario's NetCDF files, from one pass over the tiles, since they share most of their work."""

from scintatlas.atlas.grid import file_maps
from scintatlas.atlas.record import case_provenance
from scintatlas.atlas.warnings import status_warnings
from scintatlas.export.gridded import open_gridded
from scintatlas.export.netcdf import write_netcdfs
from scintatlas.job import Job
from scintatlas.sources.provenance import Provenance


def run(job: Job) -> None:
    case = job.case()
    parts = file_maps(job.config, case, [path.stem for path in job.outputs])
    write_netcdfs({path: parts[path.stem] for path in job.outputs}, job.workers)
    with open_gridded(job.output("scintillation.nc")) as grid:
        statuses = (grid.read(grid.layers("status")[0], rows) for rows in grid.strips())
        job.note(
            case_provenance(case, job.config.grid)
            | Provenance(warnings=status_warnings(case, statuses, of="cells"))
        )
