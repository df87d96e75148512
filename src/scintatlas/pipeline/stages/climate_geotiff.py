"""A climate's GeoTIFFs, made as a scenario's are."""

from scintatlas.pipeline.stages.geotiff import run

__all__ = ["run"]
