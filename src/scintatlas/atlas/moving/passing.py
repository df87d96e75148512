"""Every result at sites that a moving satellite serves: a fixed path at each of some elevations, combined."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.atlas.atmosphere import FLOOR_DEG, Atmosphere, Zenith
from scintatlas.atlas.budget import link_budget
from scintatlas.atlas.fading import Fading
from scintatlas.atlas.path import LinkedPath, SlantPath, Weather
from scintatlas.atlas.served import Served, availability
from scintatlas.geometry.look import slant_range_km
from scintatlas.geometry.spread import SHARES, Nodes, Spread, nodes_of
from scintatlas.link.margin import LEAST_PERCENT, MOST_PERCENT
from scintatlas.link.mixture import LEVELS, ONE_PERCENT, mixed_levels, mixed_percent
from scintatlas.physics.distribution import ENHANCEMENT, FADE
from scintatlas.physics.rain import cross_polar_discrimination_db
from scintatlas.physics.refraction import LOW_ELEVATION_DEG
from scintatlas.variables import Status

_LEVELS = LEVELS[:, None]


@dataclass(frozen=True)
class Passing(Served):
    """What has a percent is combined over the time in view. The rest is inherited, at the median elevation.

    The lists have an item for each node of the view's spread, and their arrays a row for each of LEVELS.
    """

    @property
    def _spread(self) -> Spread:
        assert self.view.spread is not None
        return self.view.spread

    @lazy
    def _nodes(self) -> Nodes:
        assert self.case.sky is not None
        return nodes_of(self._spread, uneven=self.case.sky.follows_longitude)

    @lazy
    def _fadings(self) -> list[Fading]:
        return [
            Fading.along(
                self.case.scenario, self.places, elevation_deg=angle, diameter_m=self.view.diameter_m
            )
            for angle in self._nodes.elevation_deg
        ]

    @lazy
    def _factors(self) -> list[np.ndarray]:
        """σ/σ_ref, where there is a σ."""
        return [replace(fading, reference_db=np.ones(1, np.float32)).sigma_db() for fading in self._fadings]

    @lazy
    def _zenith(self) -> Zenith:
        return Zenith.above(self.case.scenario, self.places, up_to_percent=MOST_PERCENT)

    def _path_at(self, elevation_deg: np.ndarray, fading: Fading) -> SlantPath:
        scenario = self.case.scenario
        air = Atmosphere.along(scenario, self.places, self._zenith, elevation_deg=elevation_deg)
        return SlantPath(air, fading if "scintillation" in scenario.impairments else None)

    @lazy
    def _paths(self) -> list[SlantPath]:
        return list(map(self._path_at, self._nodes.elevation_deg, self._fadings))

    @lazy
    def _path(self) -> SlantPath:
        return self._path_at(self.view.elevation_deg, self._fading)

    @lazy
    def _links(self) -> list[LinkedPath]:
        """Each has a row for every class of range, ahead of the levels."""
        nodes, temperature = self._nodes, self.places.annual_temperature_k
        ranges = slant_range_km(elevation_deg=nodes.elevation_deg, altitude_km=nodes.altitude_km)
        return [
            LinkedPath.join(
                path,
                link_budget(self.case, replace(self.view, range_km=ranges[:, node, None])).sensitivity(),
                surface_temperature_k=temperature,
            )
            for node, path in enumerate(self._paths)
        ]

    @lazy
    def _annual_reference_db(self) -> np.ndarray:
        """The months' mixture is the same at every elevation."""
        return FADE.annual(sigma=self._fading.reference_db, percent=_LEVELS)

    @lazy
    def _weathers(self) -> list[Weather]:
        return [
            path.with_fade(
                _LEVELS, path.fading.fade_db(self._annual_reference_db, _LEVELS) if path.fading else 0
            )
            for path in self._paths
        ]

    @lazy
    def _deficits_db(self) -> np.ndarray:
        return self._deficits(self._weathers)

    @lazy
    def _availability(self) -> dict[str, np.ndarray]:
        outage = mixed_percent(table=self._deficits_db, shares=self._nodes.shares, level=0)
        return availability(np.select([outage < LEAST_PERCENT, outage > MOST_PERCENT], [0, 100], outage))

    @lazy
    def _defined(self) -> np.ndarray:
        """The methods fail from the lowest elevation up."""
        return np.stack([self._fadings[0].is_defined(percent) for percent in self._percents])

    def _table(self, values: Iterable[np.ndarray]) -> np.ndarray:
        """As (levels, ranges, elevations, sites)."""
        shape = (1, LEVELS.size, self.places.sites.size)
        full = [np.broadcast_to(value, np.broadcast_shapes(value.shape, shape)) for value in values]
        return np.stack(full, axis=2, dtype=np.float32).swapaxes(0, 1)

    def _deficits(self, weathers: Iterable[Weather]) -> np.ndarray:
        return self._table(
            -link.margin_db(weather) for link, weather in zip(self._links, weathers, strict=True)
        )

    def _solved(self, table: np.ndarray, *, halvings: int = 5) -> np.ndarray:
        shares, percents = self._nodes.shares, self.case.percents
        return mixed_levels(table=table, shares=shares, percents=percents, halvings=halvings)

    def _exceeded(self, values: Iterable[np.ndarray], *, halvings: int = 3) -> np.ndarray:
        return self._solved(self._table(values), halvings=halvings)

    def _held_from_one_percent(self, values: Iterable[np.ndarray]) -> np.ndarray:
        return self._solved(self._table(values)[: ONE_PERCENT + 1], halvings=4)

    def _where_known(self, values: np.ndarray) -> np.ndarray:
        return self._where_defined(values) if self._path.fading else values

    def _fade(self, reference_fade_db: np.ndarray) -> np.ndarray:
        return self._where_defined(
            self._exceeded(f.fade_db(reference_fade_db, _LEVELS) for f in self._fadings)
        )

    def _monthly(self, sigmas_db: np.ndarray) -> np.ndarray:
        """Without P.618's method for low elevations, a month's fade is in proportion to its σ_ref."""
        scenario, unit = (
            self.case.scenario,
            FADE.factor(_LEVELS) * np.ones(self.places.sites.size, np.float32),
        )
        if scenario.model == "p618" and scenario.mask_deg < LOW_ELEVATION_DEG:
            return np.stack([self._fade(unit * sigma) for sigma in sigmas_db])
        return sigmas_db[:, None] * self._unit_fade_db

    @lazy
    def _unit_fade_db(self) -> np.ndarray:
        return self._fade(FADE.factor(_LEVELS))

    def status(self) -> np.ndarray:
        in_range = self._defined.all(axis=0) & (self._spread.elevation_deg[0] >= FLOOR_DEG)
        return np.where(in_range, Status.FINE, Status.OUTSIDE_MODEL_RANGE)

    def sigma_db(self) -> np.ndarray:
        """The root mean square over the time in view."""
        squares = np.square(self._factors)
        return self._fading.reference_db * np.sqrt(
            np.trapezoid(squares, self._nodes.shares, axis=0), dtype=np.float32
        )

    def fade_db(self) -> np.ndarray:
        return self._monthly(self._fading.reference_db)

    def fade_annual_db(self) -> np.ndarray:
        return self._fade(self._annual_reference_db)

    def fade_worst_month_db(self) -> np.ndarray:
        return self._monthly(self._fading.reference_db.max(axis=0, keepdims=True))[0]

    def enhancement_annual_db(self) -> np.ndarray:
        reference = ENHANCEMENT.annual(sigma=self._fading.reference_db, percent=_LEVELS)
        return self._exceeded(reference * factor for factor in self._factors)

    def gas_db(self) -> np.ndarray:
        return self._held_from_one_percent(weather.gas_db for weather in self._weathers)

    def cloud_db(self) -> np.ndarray:
        return self._held_from_one_percent(weather.cloud_db for weather in self._weathers)

    def rain_db(self) -> np.ndarray:
        return self._exceeded(weather.rain_db for weather in self._weathers)

    def attenuation_db(self) -> np.ndarray:
        return self._where_known(self._solved(self._table(w.attenuation_db for w in self._weathers)))

    def xpd_db(self) -> np.ndarray:
        scenario = self.case.scenario
        return -self._exceeded(
            -cross_polar_discrimination_db(
                rain_db=weather.rain_db,
                frequency_ghz=scenario.frequency_ghz,
                elevation_deg=angle,
                tilt_deg=scenario.polarization_tilt_deg,
                percent=_LEVELS,
            )
            for angle, weather in zip(self._nodes.elevation_deg, self._weathers, strict=True)
        )

    def noise_rise_db(self) -> np.ndarray:
        pairs = zip(self._links, self._weathers, strict=True)
        return self._exceeded((link.noise_rise_db(weather) for link, weather in pairs), halvings=4)

    def margin_db(self) -> np.ndarray:
        return self._where_known(-self._solved(self._deficits_db))

    def margin_worst_month_db(self) -> np.ndarray:
        return self._where_known(
            -self._solved(self._deficits(path.worst_month(_LEVELS) for path in self._paths))
        )

    def availability_all_time_percent(self) -> np.ndarray:
        return self._spread.in_view * self.availability_percent()

    def elevation_not_reached_deg(self) -> np.ndarray:
        place = np.interp(self.case.percents, 100 * SHARES, np.arange(SHARES.size))
        below, elevation = place.astype(np.intp), self._spread.elevation_deg
        return elevation[below] + (elevation[below + 1] - elevation[below]) * (place - below)[:, None]
