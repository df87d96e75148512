"""KML placemarks, from every folder."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from scintatlas.errors import InputError, shown
from scintatlas.sources.vector.features import POINT, SEVERAL, SHAPE, Features, Points

_SHAPES = ("LineString", "LinearRing", "Polygon", "Track", "Model")


class Kml(Features):
    word = "placemark"

    def __init__(self, label: str, text: str) -> None:
        if "<!ENTITY" in text:
            raise InputError(f"{label}: declares XML entities, which KML has no use for; remove them")
        try:
            root = ElementTree.fromstring(text.lstrip())
        except ElementTree.ParseError as error:
            raise InputError(f"{label}: not valid KML ({error}); mend it") from None
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]  # without its namespace
        self.label, self._root = label, root
        self.placemarks = list(root.iter("Placemark"))

    @property
    def has_network_links(self) -> bool:
        return next(self._root.iter("NetworkLink"), None) is not None

    def frame(self) -> pd.DataFrame:
        rows = map(_attributes, self.placemarks)
        return pd.DataFrame(rows, index=range(len(self.placemarks)), dtype=object).fillna("")

    def points(self) -> Points:
        count, faults = len(self.placemarks), {}
        xyz, kinds = np.full((count, 3), np.nan), np.full(count, POINT)
        for index, placemark in enumerate(self.placemarks):
            own = list(placemark.iter("Point"))
            if len(own) == 1:
                try:
                    xyz[index] = _position(own[0])
                except ValueError as error:
                    faults[index] = str(error)
            elif own:
                kinds[index] = SEVERAL
            elif any(element.tag in _SHAPES for element in placemark.iter()):
                kinds[index] = SHAPE
        return Points(xyz.T, kinds, faults)

    def geometries(self) -> Iterator[tuple[Any, dict[str, str]]]:
        """The names of a placemark's folders are its attributes "folder", "folder 2" and so on, outwards."""
        parents = {child: parent for parent in self._root.iter() for child in parent}
        for placemark in self.placemarks:
            names, above = list[str](), placemark
            while above in parents:
                above = parents[above]
                names += filter(None, [(above.findtext("name") or "").strip()])
            folders = {"folder" + f" {depth}" * (depth > 1): name for depth, name in enumerate(names, 1)}
            geometry = {"type": "GeometryCollection", "geometries": list(_drawn(placemark, parents))}
            yield geometry, folders | _attributes(placemark)


def _attributes(placemark: Element) -> dict[str, str]:
    fields = {tag: placemark.findtext(tag) for tag in ("name", "description")}
    fields |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    fields |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    return {key: value.strip() for key, value in fields.items() if value is not None}


def _position(point: Element) -> tuple[float, float, float]:
    """KML's third number is above sea level only when the altitude mode is absolute."""
    text = (point.findtext("coordinates") or "").strip()
    try:
        lon, lat, *rest = map(float, re.split(r"\s*,\s*", text.rstrip(",")))
        (height,) = rest or [np.nan]
    except ValueError:
        raise ValueError(f"coordinates {shown(text)} are not lon,lat or lon,lat,height") from None
    return lon, lat, height if (point.findtext("altitudeMode") or "").strip() == "absolute" else np.nan


def _drawn(placemark: Element, parents: dict[Element, Element]) -> Iterator[dict[str, Any]]:
    """Its points, lines and polygons, as GeoJSON."""
    for element in placemark.iter():
        if element.tag not in ("Point", "LineString", "LinearRing", "Polygon"):
            continue
        rings = [_positions(text.text or "") for text in element.iter("coordinates")]
        if element.tag == "Polygon":
            yield {"type": "Polygon", "coordinates": rings}
        elif rings and rings[0] and not parents[element].tag.endswith("BoundaryIs"):
            yield {"type": element.tag, "coordinates": rings[0][0] if element.tag == "Point" else rings[0]}


def _positions(text: str) -> list[list[str]]:
    return [position.split(",") for position in re.sub(r"\s*,\s*", ",", text).split()]
