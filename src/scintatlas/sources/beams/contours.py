"""From a file of contours to a grid of levels, with an account of how it was read."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import shapely

from scintatlas.config.beam import Beam, BeamQuantity
from scintatlas.errors import InputError, listed, shown
from scintatlas.sources.beams.choice import beams_in, belongs, selected, suited
from scintatlas.sources.beams.interpolate import interpolated
from scintatlas.sources.beams.levels import Levels, find_levels, parse_level, settle_quantity
from scintatlas.sources.beams.pattern import WORDING
from scintatlas.sources.beams.peaks import Peak, marked_peaks, sound_peaks
from scintatlas.sources.beams.plane import LIMB_DEG, SatellitePlane, central_deg, radius_deg
from scintatlas.sources.beams.regions import Regions, cut_at_deg, projected, regions_of
from scintatlas.sources.cache import Entry
from scintatlas.sources.provenance import estimate, warn
from scintatlas.sources.sampling import wrap_longitude
from scintatlas.sources.vector.features import Shape
from scintatlas.sources.vector.files import VectorFile, read_shapes

MAX_BYTES = 200_000_000

_OTHER_ZIP = "is not KMZ or a ZIP of contours; a workbook's grid must be saved as CSV"
_PLAUSIBLE_DB: dict[BeamQuantity, tuple[float, float]] = {
    "gain_dbi": (-30, 70),
    "eirp_dbw": (-10, 90),
    "g_over_t_dbk": (-45, 40),
    "relative_db": (-80, 0),
}


def read_contours(path: Path, beam: Beam, plane: SatellitePlane, *, transmits: bool, key: str) -> Entry:
    label, select = str(path), beam.select or ()
    kind, shapes = read_shapes(VectorFile(label, path, _check_size), other_zip=_OTHER_ZIP)
    shapes = selected(label, shapes, select, key=key)
    if all(shape.kind == "point" for shape in shapes):
        raise InputError(f"{label}: holds no contours; give lines or polygons, each with its level")
    shapes, left_out = suited(label, shapes, transmits=transmits, is_chosen=bool(select), key=key)
    levels = _for_this_end(
        find_levels(label, shapes, beam, transmits=transmits, key=key), transmits=transmits
    )
    beams = beams_in(label, levels, together=any("*" in word or "?" in word for word in select), key=key)
    drawn = {shape: levels.of[shape] for own in beams.values() for shape in own}
    quantity = settle_quantity(label, levels.field, list(drawn.values()), beam, transmits=transmits, key=key)
    sign = -1 if quantity == "relative_db" and min(level.db for level in drawn.values()) >= 0 else 1
    contours = {shape: sign * level.db + 0.0 for shape, level in drawn.items()}
    _check_levels(contours, quantity, key=key)
    _doubt(label, shapes, levels, plane)
    estimate("the beam's level between its contours is an estimate, by interpolation.", key=label)

    is_relative, read = quantity == "relative_db", []
    given = _given_peak(beam, plane, is_relative=is_relative)
    for own in beams.values():
        points = [shape for shape in shapes if shape.kind == "point" and belongs(shape, own)]
        marked = given + marked_peaks(points, levels, plane, is_relative=is_relative, sign=sign)
        own_levels = {shape: contours[shape] for shape in own}
        regions = regions_of(own_levels, [peak.point for peak in marked], plane, key=key)
        if given and not shapely.contains_xy(regions[max(regions)], *given[0].point):
            raise InputError(
                f"{key}: lat and lon give the peak, but lie outside the highest contour of {label}"
            )
        read.append((regions, sound_peaks(regions, marked, is_relative=is_relative)))
    peaks = sorted((peak for _, own_peaks in read for peak in own_peaks), key=lambda peak: -peak.db)
    values = sorted({level for regions, _ in read for level in regions}, reverse=True)
    noun, unit = WORDING[quantity]
    names = {shape.attributes["beam_id"] for shape in contours if shape.attributes.get("beam_id")}
    whose = f"the best of {len(beams)} beams" if len(beams) > 1 else listed(names)
    source = f"as {key}.quantity says" if beam.quantity else "by their unit or name"
    arrays = {
        f"{name}{number}": array
        for number, (regions, own_peaks) in enumerate(read)
        for name, array in interpolated(regions, own_peaks, among=len(read)).items()
    }
    return arrays, {
        "quantity": quantity,
        "peak_db": 0.0 if is_relative else max([values[0], *(peak.db for peak in peaks)]),
        "lowest_db": [min(regions) for regions, _ in read],
        "description": [
            f"{label}: {kind}, {len(contours)} contour{'s' * (len(contours) > 1)}"
            + f" of {whose}" * bool(whose),
            f"levels: {noun} in {unit}, from {shown(levels.field)}, {source}: "
            + listed((f"{level:g}" for level in values), 30),
            _summit(peaks, values[0], unit, plane),
            *left_out,
        ],
        "contours": [line for regions, _ in read for line in _lines(regions, plane)],
    }


def _check_size(label: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{label}: {size:,} bytes, over the limit of {MAX_BYTES:,}; keep only the beam wanted"
        )


def _for_this_end(levels: Levels, *, transmits: bool) -> Levels:
    """Of a file with both EIRP and G/T."""
    other = "g_over_t_dbk" if transmits else "eirp_dbw"
    kept = {shape: level for shape, level in levels.of.items() if level.kind != other}
    return Levels(levels.field, kept) if any(shape.kind != "point" for shape in kept) else levels


def _check_levels(contours: Mapping[Shape, float], quantity: BeamQuantity, *, key: str) -> None:
    (low, high), (noun, unit) = _PLAUSIBLE_DB[quantity], WORDING[quantity]
    for shape, level in contours.items():
        if not low <= level <= high:
            raise InputError(
                f"{shape.place}: {level:g} {unit} is no satellite's {noun}; mend it, or set {key}.field and "
                f"{key}.quantity"
            )


def _doubt(label: str, shapes: Sequence[Shape], levels: Levels, plane: SatellitePlane) -> None:
    here = f"the satellite at {plane.longitude_deg:g}°E"
    drawn = [shape for shape in shapes if shape.kind != "point"]
    blank = [
        shape for shape in drawn if not parse_level(shape.attributes.get(levels.field, ""), levels.field)
    ]
    if blank:
        places = dict.fromkeys(shape.place.removeprefix(f"{label}, ") for shape in blank)
        warn(f"skipped for want of a level in {shown(levels.field)}: {listed(places)}.", key=label)
    contours = [shape for shape in drawn if shape in levels.of]
    stated = parse_level(contours[0].attributes.get("long_nom", ""), "")
    if stated and abs((stated.db - plane.longitude_deg + 180) % 360 - 180) > 0.5:
        warn(f"was drawn for a satellite at {stated.db:g}°E, and is used for {here}.", key=label)
    hidden = np.mean(
        central_deg(np.vstack([projected(shape, plane)[0] for shape in contours])) > LIMB_DEG + 2
    )
    if hidden == 1:
        raise InputError(
            f"{label}: its contours are below the horizon of {here}; check the satellite, and that the "
            "points are lon, lat"
        )
    if hidden > 0.1:
        warn(f"{hidden:.0%} of its contours are below the horizon of {here}.", key=label)


def _given_peak(beam: Beam, plane: SatellitePlane, *, is_relative: bool) -> list[Peak]:
    if beam.lat is None or beam.lon is None:
        return []
    return [Peak(np.array(plane.project(lat=beam.lat, lon=beam.lon)), 0.0 if is_relative else np.nan)]


def _summit(peaks: Sequence[Peak], top: float, unit: str, plane: SatellitePlane) -> str:
    if not peaks or peaks[0].db < top:
        return f"peak: none is marked, so every site within the highest contour has {top:g} {unit}"
    lon, lat = plane.ground(peaks[0].point[None])
    return (
        f"peak: {peaks[0].db:g} {unit} at {lat[0]:.1f}°N {wrap_longitude(lon[0]):.1f}°E"
        + ", an estimate, as the file marks none" * peaks[0].is_estimate
        + f"; {len(peaks)} peaks in all" * (len(peaks) > 1)
    )


def _lines(regions: Regions, plane: SatellitePlane) -> Iterator[tuple[float, list[float], list[float]]]:
    """The contours as they were understood, up to the limb."""
    seen = shapely.Point(0, 0).buffer(radius_deg(cut_at_deg(regions)), quad_segs=720)
    for level, region in regions.items():
        outline = region.boundary & seen if region.boundary.intersects(seen) else region.boundary
        for line in shapely.get_parts(shapely.line_merge(outline)):
            lon, lat = plane.ground(shapely.get_coordinates(line))
            yield level, lon.round(3).tolist(), lat.round(3).tolist()
