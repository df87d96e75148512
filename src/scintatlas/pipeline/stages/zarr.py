"""All of a scenario's atlases in one Zarr store."""

from dataclasses import replace

from scintatlas.atlas.grid import case_maps
from scintatlas.atlas.tiles import monthly_percent_axis
from scintatlas.export.zarr_store import write_zarr
from scintatlas.job import Job

_MONTHLY = "monthly_percent"


def run(job: Job) -> None:
    """The variables of monthly.nc keep their own percents, on the axis `monthly_percent`."""
    case = replace(job.case(), maps_months=True)
    maps = case_maps(job.config, case, case.variables("climate", "scintillation", "margin", "monthly"))
    fields = dict(maps.fields)
    for name in case.variables("monthly"):
        dims = tuple(_MONTHLY if dim == "percent" else dim for dim in fields[name].dims)
        fields[name] = fields[name]._replace(dims=dims)
    axis = monthly_percent_axis(case.monthly_percents)._replace(dims=(_MONTHLY,))
    maps = replace(maps, fields=fields, coordinates={**maps.coordinates, _MONTHLY: axis})
    write_zarr(maps, job.output("atlas.zarr"), job.workers)
