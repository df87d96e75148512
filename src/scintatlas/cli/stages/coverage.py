"""A coverage study's contours, regions of mutual visibility and geostationary arcs."""

import math
from collections.abc import Iterator
from itertools import islice

import pandas as pd
import shapely

from scintatlas.atlas import coverage
from scintatlas.atlas.network import Network
from scintatlas.cli.job import Job
from scintatlas.export.study import Shown, Study
from scintatlas.export.tables import write_json, write_table
from scintatlas.export.vector import write_geojson, write_geopackage

_MOST_PARAGRAPHS = 6


def run(job: Job) -> None:
    network = Network.open(job.config, job.wildcards[0], job.stations())
    contours, arcs = coverage.contours(network), coverage.geostationary_arcs(network)
    mutual = coverage.mutual_visibility(network, contours)
    attributes = network.record("Coverage", network.provenance)

    tables = {
        "mutual_visibility": (mutual, "The area over which a satellite is in view of a whole group"),
        "geostationary_arc": (arcs, "The visible part of the geostationary arc, running east"),
        "central_angles": (coverage.central_angles(network), "The edge of coverage, from sea level"),
    }
    shown = []
    for name, (table, caption) in tables.items():
        path = job.output(f"{name}.csv")
        write_table([table.drop(columns="geometry", errors="ignore")], csv_path=path)
        if len(table):
            shown.append(Shown(caption, str(path)))

    layers = {
        "stations": coverage.station_points(network),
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
        *islice(_figures(layers["mutual_visibility"], "stations", "Mutual visibility"), 6),
        *islice(_figures(contours, "name", "Coverage"), 3),
    ]
    maps = job.output("maps.gpkg")
    write_geopackage(maps, {f"map_{n}": layer for n, (_, layer) in enumerate(figures)}, attributes)
    drawn = [Shown(caption, str(maps), f"map_{n}", "label") for n, (caption, _) in enumerate(figures)]
    job.note(network.provenance)
    job.show(Study(f"Coverage: {network.name}", _paragraphs(mutual, contours), shown, drawn))


def _drawn(frame: pd.DataFrame) -> pd.DataFrame:
    return frame[~shapely.is_empty(frame["geometry"].to_numpy(object))]


def _figures(layer: pd.DataFrame, who: str, title: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """A layer as maps that can be read: in each, only the altitude, the stations or the mask varies."""
    text = pd.DataFrame(
        {
            "altitude": [f"{km:,g} km" for km in layer["altitude_km"]],
            "who": layer[who].to_list(),
            "mask": [f"{deg:g}° mask" for deg in layer["min_elevation_deg"]],
        }
    )
    varied = next((key for key in text if text[key].nunique() > 1), "who")
    for values, rows in text.groupby(
        [key for key in ("who", "altitude", "mask") if key != varied], sort=False
    ):
        figure = layer.iloc[rows.index].assign(label=rows[varied].to_list())
        widest_first = figure.sort_values("area_km2", ascending=False, kind="stable")
        yield f"{title}: {', '.join(values)}", widest_first[["label", "geometry"]]


def _paragraphs(mutual: pd.DataFrame, contours: pd.DataFrame) -> list[str]:
    paragraphs = []
    masks = mutual.drop_duplicates(["stations", "min_elevation_deg"])
    for stations, rows in islice(masks.groupby("stations", sort=False), _MOST_PARAGRAPHS):
        needs = [
            f"{'at no altitude' if math.isnan(km) else f'from an altitude of {km:,.0f} km'} at {deg:g}°"
            for km, deg in zip(rows["lowest_altitude_km"], rows["min_elevation_deg"], strict=True)
        ]
        paragraphs.append(f"{stations} can share a satellite {', '.join(needs)}.")
    least, most = (f"{angle:.1f}°" for angle in contours["central_angle_deg"].agg(["min", "max"]))
    reach = least if least == most else f"{least} to {most}"
    return [
        *paragraphs,
        f"A station sees a satellite over a circle whose radius is {reach} at the Earth's centre. The maps "
        "show the ground under the satellite; an orbit reaches only latitudes up to its inclination.",
    ]
