"""All of a scenario's atlases in one Zarr store."""

from dataclasses import replace

from scintatlas.atlas.grid import case_dataset
from scintatlas.export.zarr_store import write_zarr
from scintatlas.job import Job


def run(job: Job) -> None:
    case = replace(job.case(), maps_months=True)
    dataset = case_dataset(
        job.config, case, [case.variables("climate", "scintillation", "margin", "monthly")]
    )
    write_zarr(dataset, job.output("atlas.zarr"), job.workers)
