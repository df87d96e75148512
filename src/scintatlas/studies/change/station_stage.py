"""A climate less the baseline, at the stations."""

from scintatlas.atlas.stations import station_provenance
from scintatlas.export.tables import write_table
from scintatlas.job import Job
from scintatlas.studies.change.difference import change_record, change_rows


def run(job: Job) -> None:
    case, baseline, stations = job.case(), job.case(job.config.baseline), job.stations()
    for name, by_month in (("stations_change", False), ("stations_monthly_change", True)):
        write_table(
            change_rows(case, baseline, stations, by_month=by_month),
            csv_path=job.output(f"{name}.csv"),
            parquet_path=job.output(f"{name}.parquet"),
            attributes=change_record(case, baseline, station_provenance(case, stations)),
        )
