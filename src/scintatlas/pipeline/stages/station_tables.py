"""The results at the stations."""

import pyarrow.parquet as pq

from scintatlas.atlas.record import case_record
from scintatlas.atlas.stations import station_provenance
from scintatlas.atlas.warnings import status_warnings
from scintatlas.export.tables import write_json, write_table
from scintatlas.job import Job
from scintatlas.sources.provenance import Provenance
from scintatlas.studies.path_effects.effects import path_provenance
from scintatlas.studies.stations import annual_rows, monthly_rows


def run(job: Job) -> None:
    case, stations = job.case(), job.stations()
    provenance = station_provenance(case, stations) | path_provenance(case)
    attributes = case_record(case, provenance)
    for name, rows in (("stations", annual_rows), ("stations_monthly", monthly_rows)):
        write_table(
            rows(case, stations),
            csv_path=job.output(f"{name}.csv"),
            parquet_path=job.output(f"{name}.parquet"),
            attributes=attributes,
            threads=job.threads,
        )
    write_json(attributes, job.output("stations.json"))
    statuses = pq.ParquetFile(job.output("stations.parquet")).read(["status"])["status"].to_numpy()
    warnings = status_warnings(case, [statuses[:: len(case.percents)]], of="stations")
    job.note(provenance | Provenance(warnings=warnings))
