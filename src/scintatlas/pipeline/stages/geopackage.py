"""A scenario's stations, regions and contours, in one GeoPackage."""

from scintatlas.export.atlas_layers import AtlasLayers, atlas_layers
from scintatlas.export.vector import write_geopackage
from scintatlas.job import Job
from scintatlas.sources.provenance import Provenance


def layers_of(job: Job) -> AtlasLayers:
    return atlas_layers(
        job.input("scintillation.nc").parent,
        has_stations=job.config.stations is not None,
        has_months=any(path.name == "monthly.nc" for path in job.inputs),
        mask_deg=job.config.scenarios[job.scenario].mask_deg,
    )


def run(job: Job) -> None:
    found = layers_of(job)
    notes = write_geopackage(job.output("atlas.gpkg"), found.layers, found.provenance)
    job.note(Provenance(warnings=tuple(notes)))
