"""Real satellites, followed from their published elements by SGP4."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime, timedelta
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec, SatrecArray

from scintatlas.config.satellites import MOST_SATELLITES, Satellite
from scintatlas.errors import InputError, suggest
from scintatlas.geometry.kepler import DAY_S, Drift
from scintatlas.geometry.look import EARTH_RADIUS_KM, Position
from scintatlas.sources.orbits.base import (
    AGEING_DAYS,
    HELD_PERIGEE_DEG_DAY,
    STALE_DAYS,
    Cycle,
    Orbit,
    daily_cycle,
    greenwich_deg,
)
from scintatlas.sources.orbits.designed import Keplerian
from scintatlas.sources.orbits.element_files import Elements, read_elements
from scintatlas.sources.provenance import Provenance, checksum, estimate, recording, warn

_SGP4_ZERO, _SGP4_ZERO_JULIAN = datetime(1949, 12, 31, tzinfo=UTC), 2433281.5
_DAY = timedelta(days=1)
_MINUTES_A_DAY = 1440
_MIXED_DAYS = 10  # stands for the cycle of a file in which only some tracks repeat
_TAG = r"\[(?!!?[\d-]+\])"  # a bracket that opens anything but digits
_ROUND_ENOUGH = 0.01  # an eccentricity under which the perigee's place matters little


@dataclass(frozen=True, kw_only=True, eq=False)
class Tracked(Orbit):
    """Holds numbers and not sgp4's records, which do not pickle."""

    epoch: datetime
    members: tuple[Elements, ...]

    def positions(self, seconds: np.ndarray) -> Position:
        seconds = np.ravel(seconds).astype(float)
        days = (self.epoch - _SGP4_ZERO) / _DAY + seconds / DAY_S
        records = SatrecArray([_record(member) for member in self.members])
        errors, teme_km, _ = records.sgp4(np.full(days.size, _SGP4_ZERO_JULIAN), days)
        for which, when in np.argwhere(errors)[:1]:
            member, date = self.members[which], self.epoch + timedelta(seconds=seconds[when])
            raise InputError(
                f"{member.place}: SGP4 cannot follow {member.label} from {member.epoch:%Y-%m-%d} to "
                f"{date:%Y-%m-%d}: {SGP4_ERRORS[errors[which, when]]}. Get fresh elements, or leave it out "
                "with select"
            )
        x, y, z = np.moveaxis(teme_km, -1, 0)
        lon, across = np.degrees(np.arctan2(y, x)) - greenwich_deg(self.epoch, seconds), np.hypot(x, y)
        return Position(
            np.degrees(np.arctan2(z, across)), (lon + 180) % 360 - 180, np.hypot(across, z) - EARTH_RADIUS_KM
        )

    def snapshots(self, count: int, *, period_s: float) -> Position:
        """A lone satellite is taken to hold its height. Several keep their spacing only near the epoch."""
        if self.count > 1 or self.cycle:
            return self.positions(self.spread_times(count, period_s=period_s, over_s=DAY_S))
        only, start = self.members[0], np.zeros(1)
        held: Orbit = replace(self, members=(only._replace(bstar=0.0),))
        if self.eccentricity > _ROUND_ENOUGH:
            # Over the years of a perigee's turn, SGP4's Sun and Moon would reshape a long ellipse.
            held = Keplerian(
                **{field.name: getattr(self, field.name) for field in fields(Orbit)},
                node_longitude_deg=start,
                mean_anomaly_deg=start,
                argument_of_perigee_deg=only.argument_of_perigee_deg,
            )
        return Orbit.snapshots(held, count, period_s=period_s)


def _record(elements: Elements) -> Satrec:
    """SGP4 does not use the derivatives of the mean motion."""
    record = Satrec()
    record.sgp4init(
        WGS72,
        "i",
        0,
        (elements.epoch - _SGP4_ZERO) / _DAY,
        elements.bstar,
        0.0,
        0.0,
        elements.eccentricity,
        math.radians(elements.argument_of_perigee_deg),
        math.radians(elements.inclination_deg),
        math.radians(elements.mean_anomaly_deg),
        elements.revolutions_per_day * math.tau / _MINUTES_A_DAY,
        math.radians(elements.raan_deg),
    )
    return record


def _drift(record: Satrec) -> Drift:
    rates = (record.nodedot, record.argpdot, record.mdot)
    return Drift(*(math.degrees(rate) * _MINUTES_A_DAY for rate in rates))


def tracked_orbit(satellite: Satellite, *, key: str) -> Orbit:
    path = Path(satellite.files[0]).expanduser()
    listed = _selected(read_elements(path), satellite.select, key=key, path=path)
    epoch = satellite.epoch or max(elements.epoch for elements in listed)
    # Of several sets for one satellite, the nearest to the epoch comes last, and stays.
    by_age = sorted(listed, key=lambda elements: -abs(elements.epoch - epoch))
    kept = {elements.number or elements.name or elements.place: elements for elements in by_age}.values()
    members = tuple(sorted(kept, key=lambda elements: (len(elements.number), elements.number)))
    if len(members) > MOST_SATELLITES:
        raise InputError(f"{path}: {len(members):,} satellites, over {MOST_SATELLITES:,}; set {key}.select")
    records = [_record(member) for member in members]
    drifts = [_drift(record) for record in records]
    typical = sorted(records, key=lambda record: record.a)[len(records) // 2]
    with recording() as provenance:
        _check_age(members, epoch, key=key, stated=satellite.epoch is not None)
        if len(members) > 1 and any(
            member.eccentricity > _ROUND_ENOUGH and abs(drift.perigee_deg_day) > HELD_PERIGEE_DEG_DAY
            for member, drift in zip(members, drifts, strict=True)
        ):
            warn(f"some perigees drift; atlases hold for their places on {epoch:%Y-%m-%d}.", key=str(path))
        estimate(
            f"the elements give the orbit as on {epoch:%Y-%m-%d}; a manoeuvre or decay makes them stale.",
            key=str(path),
        )
    orbit = Tracked(
        semi_major_axis_km=typical.a * typical.radiusearthkm,
        eccentricity=typical.ecco,
        inclination_deg=math.degrees(typical.inclo),
        drift=_drift(typical),
        count=len(members),
        cycle=_cycle(drifts),
        epoch=epoch,
        members=members,
        provenance=Provenance({str(path): checksum(path)}) | provenance,
    )
    orbit.positions(np.linspace(0, DAY_S, 25))  # refuses elements that have decayed
    return orbit


def _selected(
    listed: list[Elements], wanted: Sequence[str] | None, *, key: str, path: Path
) -> list[Elements]:
    """Brackets are literal, as in "STARLINK-1 [DTC]"; failing that, those round digits are a range."""

    def matching(word: str, pattern: str) -> set[Elements]:
        return {
            elements
            for elements in listed
            if word.lstrip("0") == elements.number or fnmatchcase(elements.name.upper(), pattern.upper())
        }

    chosen = set[Elements]()
    for word in wanted or ():
        found = matching(word, word.replace("[", "[[]")) or matching(word, re.sub(_TAG, "[[]", word))
        if not found:
            known = dict.fromkeys((elements.name or elements.number).lower() for elements in listed)
            raise InputError(f"{key}.select: '{word}' is not in {path}; {suggest(word, known):.200}")
        chosen |= found
    return [elements for elements in listed if not wanted or elements in chosen]


def _check_age(members: Sequence[Elements], epoch: datetime, *, key: str, stated: bool) -> None:
    """Age counts from the study's start and never from today, so that a result is the same on any day."""
    worst = max(members, key=lambda member: abs(member.epoch - epoch))
    days = abs(worst.epoch - epoch) / _DAY
    text = (
        f"the elements of {worst.label} are of {worst.epoch:%Y-%m-%d}, {days:,.0f} days from "
        f"{f'{key}.epoch' if stated else 'the newest in the file'} ({epoch:%Y-%m-%d})"
    )
    if days > STALE_DAYS:
        other = "change epoch" if stated else "leave it out with select"
        raise InputError(
            f"{worst.place}: {text}, and stale beyond {STALE_DAYS}; get elements of that date, or {other}"
        )
    if days > AGEING_DAYS:
        warn(f"{text}; its place along the orbit may be stale.", key=worst.place)


def _cycle(drifts: Sequence[Drift]) -> Cycle | None:
    cycles = [cycle for drift in drifts if (cycle := daily_cycle(drift))]
    if len(cycles) == len(drifts):
        return max(cycles)
    return Cycle(2 * _MIXED_DAYS, _MIXED_DAYS * max(cycles).seconds) if cycles else None
