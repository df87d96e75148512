"""Reduce a climate to twelve months, which later jobs find in the cache, and put it on the grid."""

from scintatlas.atlas.climate import DrivingClimate
from scintatlas.atlas.grid import climate_maps
from scintatlas.export.netcdf import write_netcdf
from scintatlas.job import Job


def run(job: Job) -> None:
    write_netcdf(climate_maps(job.config, job.climate), job.output("climate.nc"), job.workers)
    job.note(DrivingClimate.open(job.config, job.climate).provenance)
