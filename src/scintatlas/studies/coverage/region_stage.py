"""A coverage study's contours, regions of mutual visibility and geostationary arcs."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
import shapely

from scintatlas.export.study import Shown, Study
from scintatlas.export.tables import write_json, write_table
from scintatlas.export.vector import write_geojson, write_geopackage
from scintatlas.job import Job
from scintatlas.studies.coverage import regions
from scintatlas.studies.coverage.network import Network

_MOST_PARAGRAPHS = 6
_MOST_ALTITUDES = 6  # on one map


def run(job: Job) -> None:
    network = Network.open(job.config, job.wildcards[0], job.stations())
    contours, arcs = regions.contours(network), regions.geostationary_arcs(network)
    mutual = regions.mutual_visibility(network, contours)
    attributes = network.record("Coverage", network.provenance)

    tables = {
        "mutual_visibility": (mutual, "The area over which a satellite is in view of a whole group"),
        "geostationary_arc": (arcs, "The visible part of the geostationary arc, running east"),
        "central_angles": (regions.central_angles(network), "The edge of coverage, from sea level"),
    }
    shown = []
    for name, (table, caption) in tables.items():
        path = job.output(f"{name}.csv")
        write_table([table.drop(columns="geometry", errors="ignore")], csv_path=path)
        if len(table):
            shown.append(Shown(caption, str(path)))

    layers = {
        "stations": regions.station_points(network),
        "coverage": contours,
        "mutual_visibility": _drawn(mutual),
        "geostationary_arc": _drawn(arcs),
    }
    write_geopackage(job.output("coverage.gpkg"), layers, attributes)
    if "geojson" in job.config.formats:
        for name, layer in layers.items():
            write_geojson(job.output(f"{name}.geojson"), layer, attributes)
    write_json(attributes, job.output("coverage.json"))

    figures = [
        *islice(_figures(layers, "mutual_visibility", who="stations"), 6),
        *islice(_figures(layers, "coverage", who="name"), 3),
    ]
    maps = job.output("maps.gpkg")
    write_geopackage(maps, {name: layer for name, _, layer in figures}, attributes)
    drawn = [Shown(caption, str(maps), name, layer.columns[0]) for name, caption, layer in figures]
    job.note(network.provenance)
    job.show(Study(f"Coverage: {network.name}", _paragraphs(mutual, contours), shown, drawn))


def _drawn(frame: pd.DataFrame) -> pd.DataFrame:
    return frame[~shapely.is_empty(frame["geometry"].to_numpy(object))]


def _figures(
    layers: dict[str, pd.DataFrame], name: str, *, who: str
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """A layer as maps that can be read, each with a name and a caption: only one thing varies in each."""
    layer = layers[name].sort_values(["min_elevation_deg", "altitude_km"], kind="stable")
    text = pd.DataFrame(
        {
            "Altitude": [f"{km:,g} km" for km in layer["altitude_km"]],
            "Stations": layer[who].to_list(),
            "Mask": [f"{deg:g}° mask" for deg in layer["min_elevation_deg"]],
        }
    )
    varied = next((key for key in text if text[key].nunique() > 1), "Stations")
    fixed = [key for key in ("Stations", "Altitude", "Mask") if key != varied]
    listed = {stations: order for order, stations in enumerate(layers[name][who].unique())}
    text = text.sort_values("Stations", key=lambda column: column.map(listed), kind="stable")
    for number, (values, rows) in enumerate(text.groupby(fixed, sort=False), 1):
        caption = f"{name.replace('_', ' ').capitalize()}: {', '.join(values)}"
        if varied == "Altitude" and len(rows) > _MOST_ALTITUDES:
            caption += f"; {_MOST_ALTITUDES} of {len(rows)} altitudes"
            rows = rows.iloc[np.linspace(0, len(rows) - 1, _MOST_ALTITUDES).round().astype(int)]
        shapes = [
            *layer["geometry"].iloc[rows.index],
            shapely.MultiPoint(list(layers["stations"]["geometry"])),
        ]
        figure = pd.DataFrame({varied: [*rows[varied], "sites"], "geometry": shapes})
        yield f"{name}_{number}", caption, figure


def _paragraphs(mutual: pd.DataFrame, contours: pd.DataFrame) -> list[str]:
    paragraphs = []
    masks = mutual.drop_duplicates(["stations", "min_elevation_deg"])
    for stations, rows in islice(masks.groupby("stations", sort=False), _MOST_PARAGRAPHS):
        needs = [
            f"{'none' if math.isnan(km) else f'{km:,.0f} km'} with a {deg:g}° mask"
            for km, deg in zip(rows["lowest_altitude_km"], rows["min_elevation_deg"], strict=True)
        ]
        paragraphs.append(f"The lowest altitude at which {stations} share a satellite: {'; '.join(needs)}.")
    least, most = (f"{angle:.1f}°" for angle in contours["central_angle_deg"].agg(["min", "max"]))
    reach = least if least == most else f"{least} to {most}"
    return [
        *paragraphs,
        f"A station sees a satellite over a circle whose radius is {reach} at the Earth's centre. The maps "
        "show the ground under the satellite; an orbit reaches only latitudes up to its inclination.",
    ]
