"""The stages that compute a scenario, on the grid and at the stations."""

from dataclasses import replace

from scintatlas.atlas.warnings import warn_of_statuses
from scintatlas.job import Job
from scintatlas.pipeline.startup import importing
from scintatlas.sources.provenance import include
from scintatlas.variables import FILES

_MONTHLY = "monthly_percent"


def margin(job: Job) -> None:
    """A scenario's NetCDF files, from one pass over the tiles, since they share most of their work."""
    with importing():
        from scintatlas.atlas.grid import file_maps
        from scintatlas.atlas.record import case_provenance
        from scintatlas.export.gridded import open_gridded
        from scintatlas.export.netcdf import write_netcdfs

    case = job.case()
    include(provenance := case_provenance(case, job.config.grid))
    parts = file_maps(job.config, case, [path.stem for path in job.outputs], provenance)
    write_netcdfs({path: parts[path.stem] for path in job.outputs}, job.workers)
    with open_gridded(job.output("scintillation.nc")) as grid:
        statuses = (grid.read(grid.layers("status")[0], rows) for rows in grid.strips())
        warn_of_statuses(case, statuses, of="cells")


def zarr(job: Job) -> None:
    """All of them in one store, where the percents of monthly.nc have an axis of their own."""
    with importing():
        from scintatlas.atlas.grid import case_maps
        from scintatlas.export.tiled import percent_axis
        from scintatlas.export.zarr_store import write_zarr

    case = job.case().for_files()
    maps = case_maps(job.config, case, case.variables(*FILES))
    stacks = dict(maps.stacks)
    for name in case.variables("monthly"):
        dims = tuple(_MONTHLY if dim == "percent" else dim for dim in stacks[name].dims)
        stacks[name] = stacks[name]._replace(dims=dims)
    axis = percent_axis(case.monthly_percents, of="the month", dim=_MONTHLY)
    maps = replace(maps, stacks=stacks, coordinates={**maps.coordinates, _MONTHLY: axis})
    write_zarr(maps, job.output("atlas.zarr"), job.workers)


def station_tables(job: Job) -> None:
    with importing():
        import pyarrow.parquet as pq

        from scintatlas.atlas.record import case_record
        from scintatlas.atlas.stations import station_provenance
        from scintatlas.export.tables import write_json, write_table
        from scintatlas.studies.path_effects.effects import path_provenance
        from scintatlas.studies.stations import annual_rows, monthly_rows

    case, stations = job.case(), job.stations()
    include(provenance := station_provenance(case, stations) | path_provenance(case))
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
    warn_of_statuses(case, [statuses[:: len(case.percents)]], of="stations")
