"""Files of vector features: GeoJSON, KML, KMZ, shapefiles, GeoPackage and GXT.

`files.read_shapes` gives every point, line and area of a file, in degrees. Under it, each format is a kind
of `features.Features`, which also gives a long list of points as arrays.
"""

LAYERED = (b"SQLite format 3", b"\0\0\x27\x0a")  # how a GeoPackage and a shapefile begin
