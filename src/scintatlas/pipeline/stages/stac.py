"""The catalogue of the run's files."""

from pathlib import Path

from scintatlas.config.downloads import NcepClimate
from scintatlas.export.stac import write_catalogue
from scintatlas.job import Job
from scintatlas.pipeline import ownership

_NCEP_YEARS = (1991, 2020)


def _assets(result: Path) -> list[Path]:
    """A Zarr store counts as one. What the user has added to a folder does not count."""
    return [result] if result.is_file() or result.suffix == ".zarr" else ownership.members(result)


def run(job: Job) -> None:
    stated = {
        name: _NCEP_YEARS if isinstance(climate, NcepClimate) else getattr(climate, "years", None)
        for name, climate in job.config.climates.items()
    }
    write_catalogue(
        {path: _assets(path) for path in job.inputs if ownership.is_result(path)},
        job.output("stac"),
        years={name: years for name, years in stated.items() if years},
    )
