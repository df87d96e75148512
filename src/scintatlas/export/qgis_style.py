"""A QGIS style for a GeoTIFF, which QGIS applies when it finds it beside the file."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from scintatlas.export.scales import LegendEntry, gis_classes, gis_ramp
from scintatlas.variables import Variable, display


def write_style(path: Path, variable: Variable, sample: np.ndarray) -> None:
    """Colour the first band, over the range of `sample`."""
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = SubElement(SubElement(root, "pipe"), "rasterrenderer", band="1", opacity="1", alphaBand="-1")
    classes = gis_classes(variable)
    if classes and variable.is_integer:
        renderer.set("type", "paletted")
        _list(SubElement(renderer, "colorPalette"), "paletteEntry", classes)
    elif classes:
        _shade(renderer, "DISCRETE", classes, 0, 100)
    else:
        unit = display.unit(variable)
        suffix = unit if unit in ("", "°") else f" {unit}"
        entries = [(value, colour, f"{value:.6g}{suffix}") for value, colour in gis_ramp(variable, sample)]
        low, high = entries[0][0], entries[-1][0]
        legend = {"useContinuousLegend": "1", "orientation": "2", "direction": "0", "suffix": suffix}
        SubElement(_shade(renderer, "INTERPOLATED", entries, low, high), "rampLegendSettings", legend)
    indent(root)
    path.write_text(f"<!DOCTYPE qgis>\n{tostring(root, 'unicode')}\n", encoding="utf-8")


def _shade(renderer: Element, kind: str, entries: Sequence[LegendEntry], low: float, high: float) -> Element:
    renderer.attrib |= {
        "type": "singlebandpseudocolor",
        "classificationMin": f"{low:.12g}",
        "classificationMax": f"{high:.12g}",
    }
    shader = SubElement(
        SubElement(renderer, "rastershader"),
        "colorrampshader",
        colorRampType=kind,
        minimumValue=f"{low:.12g}",
        maximumValue=f"{high:.12g}",
        clip="0",
    )
    _list(shader, "item", entries)
    return shader


def _list(parent: Element, tag: str, entries: Sequence[LegendEntry]) -> None:
    for value, colour, label in entries:
        SubElement(parent, tag, value=f"{value:.12g}", color=colour, alpha="255", label=label)
