"""The GeoPackage's layers, each as a GeoJSON file."""

from scintatlas.atomic import replacing
from scintatlas.export.vector import write_geojson
from scintatlas.job import Job
from scintatlas.pipeline.stages.geopackage import layers_of


def run(job: Job) -> None:
    found = layers_of(job)
    with replacing(job.output("geojson")) as folder:
        for name, layer in found.layers.items():
            write_geojson(folder / f"{name}.geojson", layer, found.provenance)
