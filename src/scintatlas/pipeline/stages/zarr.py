"""All three atlases in one Zarr store."""

from scintatlas.atlas.grid import case_dataset
from scintatlas.export.zarr_store import write_zarr
from scintatlas.job import Job


def run(job: Job) -> None:
    case = job.case()
    dataset = case_dataset(job.config, case, [case.variables("climate", "scintillation", "margin")])
    write_zarr(dataset, job.output("atlas.zarr"), job.workers)
