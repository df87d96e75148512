"""The stages that set a climate against the baseline."""

from scintatlas.atlas.stations import station_provenance
from scintatlas.export.netcdf import write_netcdf
from scintatlas.export.tables import write_table
from scintatlas.job import Job
from scintatlas.studies.base import Study
from scintatlas.studies.change.difference import change_maps, change_record, change_rows


def change(job: Job) -> None:
    maps = change_maps(job.config, job.case(), job.case(job.config.baseline))
    write_netcdf(maps, job.output("change.nc"), job.workers)


def station_change(job: Job) -> None:
    case, baseline, stations = job.case(), job.case(job.config.baseline), job.stations()
    for name, by_month in (("stations_change", False), ("stations_monthly_change", True)):
        write_table(
            change_rows(case, baseline, stations, by_month=by_month),
            csv_path=job.output(f"{name}.csv"),
            parquet_path=job.output(f"{name}.parquet"),
            attributes=change_record(case, baseline, station_provenance(case, stations)),
        )


CHANGE = Study({"change": change, "station_change": station_change})
