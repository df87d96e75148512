"""A QGIS style for a GeoTIFF, which QGIS applies when it finds it beside the file."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from scintatlas.variables import MONTHS, Variable, display

_CYCLIC = "twilight"
_STOPS = 17  # odd, so that a diverging ramp has one at zero
_TAIL_PERCENT = 1  # of cells at each end, which take the end colour so as not to wash out the rest
_DIVERGING_PERCENT = 85  # of cells within a diverging ramp, where it is the sign that must show
_AVAILABILITY_BREAKS = (50, 90, 99, 99.5, 99.9, 99.95, 99.99)
# Okabe and Ito's colours, two greys and three of Tol's.
_CLASS_COLOURS = (
    *("#009e73", "#d9d9d9", "#56b4e9", "#555555", "#e69f00", "#cc79a7"),
    *("#0072b2", "#f0e442", "#d55e00", "#332288", "#882255", "#999933"),
)

# A value, its colour and its label.
_Entry = tuple[float, str, str]


def write_style(path: Path, variable: Variable, sample: np.ndarray) -> None:
    """Colour the first band, over the range of `sample`."""
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = SubElement(SubElement(root, "pipe"), "rasterrenderer", band="1", opacity="1", alphaBand="-1")
    if classes := _classes(variable):
        renderer.set("type", "paletted")
        _list(SubElement(renderer, "colorPalette"), "paletteEntry", classes)
    elif variable.name.startswith("availability"):
        _shade(renderer, "DISCRETE", _availability(), 0, 100)
    else:
        ramp, low, high = _scale(variable, sample)
        values, suffix = np.linspace(low, high, _STOPS).tolist(), _suffix(variable)
        entries = [(v, c, f"{v:.6g}{suffix}") for v, c in zip(values, _colours(ramp, _STOPS), strict=True)]
        legend = {"useContinuousLegend": "1", "orientation": "2", "direction": "0", "suffix": suffix}
        SubElement(_shade(renderer, "INTERPOLATED", entries, low, high), "rampLegendSettings", legend)
    indent(root)
    path.write_text(f"<!DOCTYPE qgis>\n{tostring(root, 'unicode')}\n", encoding="utf-8")


def _classes(variable: Variable) -> list[_Entry]:
    if variable.flags:
        return [
            (value, _CLASS_COLOURS[i % len(_CLASS_COLOURS)], label)
            for i, (value, label) in enumerate(display.flag_labels(variable).items())
        ]
    if variable.whole and variable.name.endswith("_month"):
        return list(zip(MONTHS, _colours(_CYCLIC, 13), display.MONTH_NAMES, strict=False))
    return []


def _availability() -> list[_Entry]:
    """By its nines: on an even scale, 99 % and 99.99 % would look alike."""
    breaks = _AVAILABILITY_BREAKS
    between = (f"{low:g} to {high:g} %" for low, high in pairwise(breaks))
    labels = [f"below {breaks[0]:g} %", *between, f"above {breaks[-1]:g} %"]
    return list(zip((*breaks, math.inf), _colours("viridis", len(labels)), labels, strict=True))


def _scale(variable: Variable, sample: np.ndarray) -> tuple[str, float, float]:
    """The ramp's name and ends. Where it diverges, red is the worse side for a link."""
    words = variable.name.split("_")
    if words[0] == "azimuth":
        return _CYCLIC, 0, 360
    sample = sample[np.isfinite(sample)]
    if not sample.size:
        sample = np.zeros(1)
    if "margin" in words or words[0] == "delta":
        sizes = np.abs(sample)
        reach = _rounded_out(0, float(np.percentile(sizes, _DIVERGING_PERCENT) or sizes.max() or 1))[1]
        return "RdBu" if {"margin", "availability"} & set(words) else "RdBu_r", -reach, reach
    low, high = np.percentile(sample, [_TAIL_PERCENT, 100 - _TAIL_PERCENT]).tolist()
    return "magma_r" if words[0] == "required" else "viridis", *_rounded_out(
        low, high if high > low else low + 1
    )


def _rounded_out(low: float, high: float) -> tuple[float, float]:
    step = 10.0 ** math.floor(math.log10((high - low) / 3))
    return round(math.floor(low / step) * step, 12), round(math.ceil(high / step) * step, 12)


def _suffix(variable: Variable) -> str:
    unit = display.unit(variable)
    return unit if unit in ("", "°") else f" {unit}"


def _colours(ramp: str, count: int) -> list[str]:
    return [to_hex(colour) for colour in colormaps[ramp](np.linspace(0, 1, count))]


def _shade(renderer: Element, kind: str, entries: Sequence[_Entry], low: float, high: float) -> Element:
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


def _list(parent: Element, tag: str, entries: Sequence[_Entry]) -> None:
    for value, colour, label in entries:
        SubElement(parent, tag, value=f"{value:.12g}", color=colour, alpha="255", label=label)
