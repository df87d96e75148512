"""A GeoPackage layer of points, lines or polygons, as a map."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from pyogrio import read_info
from pyogrio.raw import read

from scintatlas.config.grid import Bounds
from scintatlas.report.figures import MapFigure
from scintatlas.report.section import Exhibit
from scintatlas.report.window import padded, shortest_arc
from scintatlas.report.wording import clipped

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#6b5b95", "#444444")


def attributes(exhibit: Exhibit) -> dict[str, str]:
    """What the layer's file says about itself."""
    return read_info(exhibit.path, layer=exhibit.name or None)["dataset_metadata"] or {}


def save_layer(exhibit: Exhibit, path: Path, *, study: str, stations: pd.DataFrame | None) -> bool:
    """False, and no file, if the layer is empty."""
    _, _, stored, fields = read(
        exhibit.path, layer=exhibit.name or None, columns=[exhibit.label] if exhibit.label else []
    )
    shapes = shapely.from_wkb(stored)
    is_drawn = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    if not is_drawn.any():
        return False
    values = fields[0][is_drawn].tolist() if exhibit.label else [""] * is_drawn.sum()
    labels = np.array([f"{value:g}" if isinstance(value, float) else str(value) for value in values])
    shapes, distinct = shapes[is_drawn], list(dict.fromkeys(labels.tolist()))
    figure = MapFigure(extent(shapes), title=exhibit.caption, subtitle=study)
    if (shapely.get_type_id(shapes) == shapely.GeometryType.POINT).all() and len(distinct) == len(labels):
        figure.sites(distinct, shapely.get_y(shapes), shapely.get_x(shapes), _COLOURS[1])
    else:
        figure.stations(stations)
        colours = dict(zip(distinct, cycle(_COLOURS)))
        for label, colour in colours.items():
            _draw(figure, shapely.get_parts(shapes[labels == label]), colour, opacity=0.35 / len(colours))
        if exhibit.label:
            _legend(figure, colours, wide=set(labels[shapely.get_dimensions(shapes) > 0]))
    figure.save(path, has_few_colours=True)
    return True


def extent(shapes: np.ndarray) -> Bounds:
    """A view of them all, across 180° if that is the shorter way."""
    lon, lat = shapely.get_coordinates(shapely.segmentize(shapes, 1)).T
    west, east = shortest_arc(lon)
    if east - west > 355:
        west, east = -180, 180
    return padded((west, lat.min(), east, lat.max()), least_deg=0.2)


def _draw(figure: MapFigure, parts: np.ndarray, colour: str, *, opacity: float) -> None:
    kinds = shapely.get_dimensions(parts)
    points, lines, polygons = (parts[kinds == kind] for kind in range(3))
    if points.size:
        figure.sites([], shapely.get_y(points), shapely.get_x(points), colour)
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.orient_polygons(polygons))]
    strokes = [*map(shapely.get_coordinates, lines), *(piece for ring in rings for piece in _uncut(ring))]
    for turn in figure.turns(*shapely.total_bounds(parts)[::2]):
        shift = np.array([turn, 0])
        if rings:
            outline = Outline.make_compound_path(*(Outline(ring + shift, closed=True) for ring in rings))
            figure.axes.add_artist(PathPatch(outline, facecolor=colour, alpha=opacity, linewidth=0, zorder=2))
        drawn = LineCollection(
            [stroke + shift for stroke in strokes], colors=colour, linewidths=1.1, zorder=4
        )
        figure.axes.add_collection(drawn, autolim=False)


def _uncut(ring: np.ndarray) -> list[np.ndarray]:
    """A polygon's outline, less its edges along 180°."""
    on_seam = np.abs(ring[:, 0]) == 180
    return [
        piece for piece in np.split(ring, np.flatnonzero(on_seam & np.roll(on_seam, 1))) if len(piece) > 1
    ]


def _legend(figure: MapFigure, colours: dict[str, str], *, wide: set[str]) -> None:
    """A stroke for each label among `wide`, and a dot for those that have only points."""
    listed = list(colours)[: len(_COLOURS)]
    more = f"The first {len(listed)} of {len(colours):,}; the colours repeat"
    legend = figure.figure.legend(
        [
            Line2D(
                [],
                [],
                color=colours[label],
                linewidth=4 * (label in wide),
                marker="" if label in wide else "o",
            )
            for label in listed
        ],
        [clipped(label, 44) for label in listed],
        title=more if len(listed) < len(colours) else None,
        loc="lower center",
        borderaxespad=2,
        ncols=4 if max(map(len, listed)) < 20 else 3 if max(map(len, listed)) < 32 else 2,
        frameon=False,
        fontsize=8,
        title_fontsize=8,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
