"""The catalogue of the run's files."""

from scintatlas.config.downloads import NcepClimate
from scintatlas.export.stac import write_catalogue
from scintatlas.job import Job
from scintatlas.pipeline.layout import WORK

_NCEP_YEARS = (1991, 2020)


def run(job: Job) -> None:
    stated = {
        name: _NCEP_YEARS if isinstance(climate, NcepClimate) else getattr(climate, "years", None)
        for name, climate in job.config.climates.items()
    }
    write_catalogue(
        [path for path in job.inputs if WORK.name not in path.parts],
        job.output("stac"),
        years={name: years for name, years in stated.items() if years},
    )
