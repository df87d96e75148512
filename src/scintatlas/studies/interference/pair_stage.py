"""Each earth station's margin with each terrestrial terminal."""

from scintatlas.export.tables import write_table
from scintatlas.job import Job
from scintatlas.studies.interference.pairs import pair_margins
from scintatlas.studies.interference.screening import Screening
from scintatlas.studies.interference.tables import sited_provenance


def run(job: Job) -> None:
    screening = Screening.open(job.config, climate=job.climate, study=job.wildcards[1])
    stations = job.stations()
    pairs, added = pair_margins(screening, stations)
    provenance = sited_provenance(screening, stations) | added
    write_table(
        [pairs],
        csv_path=job.output("pairs.csv"),
        parquet_path=job.output("pairs.parquet"),
        attributes=screening.record(provenance),
    )
    job.note(provenance)
