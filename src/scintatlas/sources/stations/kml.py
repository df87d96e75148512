"""KML placemarks, from every folder."""

import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from scintatlas.errors import InputError, shown
from scintatlas.sources.stations.features import POINT, SEVERAL, SHAPE, feature_table
from scintatlas.sources.stations.table import RawTable, check_count

_SHAPES = ("LineString", "LinearRing", "Polygon", "Track", "Model")


def parse_kml(label: str, text: str) -> ElementTree.Element:
    """Without the namespaces of its tags."""
    if "<!ENTITY" in text:
        raise InputError(f"{label}: declares XML entities, which KML has no use for; remove them")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{label}: not valid KML ({error}); mend it") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def read_kml(label: str, text: str) -> RawTable:
    check_count(label, text.count("</Placemark>"))
    root = parse_kml(label, text)
    placemarks = list(root.iter("Placemark"))
    if not placemarks:
        raise InputError(f"{label}: is XML or HTML without placemarks; save the stations as KML or CSV")
    points, kinds = np.full((len(placemarks), 3), np.nan), np.full(len(placemarks), POINT)
    faults = {}
    for index, placemark in enumerate(placemarks):
        own = list(placemark.iter("Point"))
        if len(own) == 1:
            try:
                points[index] = _position(own[0])
            except ValueError as error:
                faults[index] = str(error)
        elif own:
            kinds[index] = SEVERAL
        elif any(element.tag in _SHAPES for element in placemark.iter()):
            kinds[index] = SHAPE
    frame = pd.DataFrame(
        map(placemark_fields, placemarks), index=range(len(placemarks)), dtype=object
    ).fillna("")
    table = feature_table(label, frame, points.T, kinds, crs=None, word="placemark", faults=faults)
    table.typed = False
    if next(root.iter("NetworkLink"), None) is not None:
        table.warn("its network links are not followed")
    return table


def _position(point: ElementTree.Element) -> tuple[float, float, float]:
    """KML's third number is above sea level only when the altitude mode is absolute."""
    text = (point.findtext("coordinates") or "").strip()
    try:
        lon, lat, *rest = map(float, re.split(r"\s*,\s*", text.rstrip(",")))
        (height,) = rest or [np.nan]
    except ValueError:
        raise ValueError(f"coordinates {shown(text)} are not lon,lat or lon,lat,height") from None
    return lon, lat, height if (point.findtext("altitudeMode") or "").strip() == "absolute" else np.nan


def placemark_fields(placemark: ElementTree.Element) -> dict[str, str]:
    fields = {tag: placemark.findtext(tag) for tag in ("name", "description")}
    fields |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    fields |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    return {key: value.strip() for key, value in fields.items() if value is not None}
