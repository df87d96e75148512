"""What a reader wants to know first of each case."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow.parquet as pq

from scintatlas.export.gridded import open_gridded
from scintatlas.report import areas, stations, wording
from scintatlas.report.design import DesignAnswer
from scintatlas.report.footprint import footprint
from scintatlas.report.run import CaseFiles, Material
from scintatlas.report.window import Window
from scintatlas.variables import VARIABLES, Status, display
from scintatlas.variables.change import BY_TERM, TERMS, availability_by, margin_by

_RANKED_BY = {"margin_db": "margin", "attenuation_db": "attenuation", "fade_annual_db": "scintillation"}
_CHANGES = (
    *("delta_margin_db", *map(margin_by, TERMS), "delta_availability_percent", *map(availability_by, TERMS)),
    *("delta_fade_annual_db", "delta_sigma_db", "delta_rain_db", "delta_attenuation_db"),
)


@dataclass(frozen=True)
class Fact:
    heading: str
    value: str
    detail: str
    station: int | None = None  # its row in the list


def _commonest(shares: np.ndarray) -> int:
    """The index of the month that is the worst over more of the service area than any other."""
    return int(shares.sum(axis=0).argmax())


class Answer:
    """The page's template reads these properties."""

    def __init__(self, run: Material, case: CaseFiles) -> None:
        self.run, self.case, self.title = run, case, run.title(case)
        self.terminal = wording.terminal(case.name, run.config)
        with open_gridded(case.netcdf("scintillation")) as grid:
            self.service = areas.service(grid)
            self.window = self.service.window or Window.whole(grid)
            self.fade = areas.summaries(grid, "fade_annual_db")
            self.in_view = next(iter(areas.summaries(grid, "time_in_view_percent")), None)
            self.scintillation_months = areas.month_shares(grid, "worst_month", self.service)
        with open_gridded(case.netcdf("margin")) as grid:
            self.attributes: dict[str, Any] = grid.provenance
            self.attenuation = areas.summaries(grid, "attenuation_db")
            self.margin = areas.summaries(grid, "margin_db")
            bad_year = areas.summaries(grid, "margin_bad_year_db")
            self.design = DesignAnswer.of(case.scenario, grid, self.service)
            rates = areas.summaries(grid, "mean_throughput_bps")
        self.rate = rates[0] if rates and rates[0].cells else None
        feeder = case.scenario.link.feeder if case.scenario.link else None
        self.is_upper_bound = feeder is not None and not feeder.has_weather
        self.footprint = footprint(run.beam(case))
        self.link_months = None
        if case.has_months:
            with open_gridded(case.netcdf("monthly")) as grid:
                self.link_months = areas.month_shares(grid, "worst_link_month", self.service)
        self.basis = wording.basis(self.attributes)
        self.closing = [areas.closing_share(margin, self.service) for margin in self.margin]
        self.closing_in_bad_year = [areas.closing_share(margin, self.service) for margin in bad_year]
        climate = run.config.climates[case.climate]
        self.has_estimated_months = climate.source == "itu" or climate.change_from is not None
        self.drivers = [] if climate.source.startswith("itu") else wording.drivers(self.attributes)
        self.records = [self.attributes]
        self.ranking = stations.rank(run, case) if run.config.stations else None
        if self.ranking:
            metadata = pq.read_schema(case.folder / "stations.parquet").metadata
            self.records.append({key.decode(): value.decode() for key, value in metadata.items()})

    def notes(self, kind: str) -> list[str]:
        """The `estimates` or `warnings`."""
        lines = (line for record in self.records for line in record[kind].splitlines())
        return [line for line in dict.fromkeys(lines) if line != "none"]

    @cached_property
    def has_seasons(self) -> bool:
        with open_gridded(self.case.netcdf("climate")) as grid:
            window = Window.whole(grid).thinned(10_000)
            first, *others = grid.layers("n_wet")
            january = window.read(grid, first)
            return any(
                not np.array_equal(window.read(grid, layer), january, equal_nan=True) for layer in others
            )

    @property
    def scenario_warnings(self) -> list[str]:
        """Those that bear on every station."""
        return [line for line in self.attributes["warnings"].splitlines() if line != "none"]

    @property
    def scintillation_month(self) -> int:
        return _commonest(self.scintillation_months)

    @property
    def worst_month(self) -> int:
        """The link's, if it is known; else scintillation's."""
        return self.scintillation_month if self.link_months is None else _commonest(self.link_months)

    @property
    def facts(self) -> list[Fact]:
        found = []
        if (ranking := self.ranking) and ranking.order.size > 1:
            found += [self._station("Best station", -1), self._station("Worst station", 0)]
        elif ranking and ranking.order.size:
            found.append(self._station("Only station with a result", 0))
        if self.service.cells:
            found.append(self._month())
        if self.in_view and self.service.cells:
            least, most = (wording.share(value / 100) for value in (self.in_view.least, self.in_view.most))
            where = "everywhere" if least == most else f"on average over the grid; from {least} to {most}"
            detail = f"of all time, {where}"
            found.append(Fact("In view for", wording.share(round(self.in_view.mean / 100, 7)), detail))
        if self.rate:
            size, unit = wording.scaled(VARIABLES["mean_throughput_bps"], self.rate.most)
            mean, least, most = (
                wording.number(v / size, 1) for v in (self.rate.mean, self.rate.least, self.rate.most)
            )
            found.append(
                Fact(
                    "Mean rate",
                    f"{mean}\u00a0{unit}",
                    f"over {self.basis}; from {least} to {most} on the grid",
                )
            )
        if ranking:
            served, listed = ranking.served, len(ranking.table)
            if self.margin and served:
                closing = int((ranking.table.margin_db >= 0).sum())
                others = {"with no margin": served - ranking.order.size, "more not served": listed - served}
                rest = "".join(f"; {count:,} {kind}" for kind, count in others.items() if count)
                found.append(Fact("Link closes at", f"{closing:,} of {served:,}", f"stations served{rest}"))
            else:
                found.append(Fact("Stations served", f"{served:,} of {listed:,}", "in the list"))
        return found

    def _month(self) -> Fact:
        """The hemispheres' summers differ, so each that holds a tenth of the area is heard."""
        shares, what = self.link_months, "the link" if self.margin else "attenuation"
        if shares is None:
            shares, what = self.scintillation_months, "scintillation"
        if self.link_months is None and not self.has_seasons:
            return Fact("Worst month", "None", "for scintillation, this climate is the same in every month")
        where = wording.share(round(shares[:, self.worst_month].sum(), 12))
        detail = f"for {what}, over {where} of the area"
        for side, by_month in zip(("north", "south"), shares, strict=True):
            if by_month.sum() > 0.1 and by_month.argmax() != self.worst_month:
                detail += f"; {display.MONTH_NAMES[by_month.argmax()]} in the {side}"
        detail += " (an estimate)" * (self.has_estimated_months or self.case.has_months)
        return Fact("Worst month", display.MONTH_NAMES[self.worst_month], detail)

    def _station(self, heading: str, rank: int) -> Fact:
        assert self.ranking is not None
        row, by = int(self.ranking.order[rank]), self.ranking.by
        station = self.ranking.table.iloc[row]
        detail = f"{_RANKED_BY[by]} {wording.number(station[by], signed=by == 'margin_db')}\u00a0dB"
        if self.margin and not math.isnan(station.availability_percent):
            bound = "at most " * self.is_upper_bound
            detail += f"\navailable {bound}{wording.availability(station.availability_percent)}\u00a0%"
        return Fact(heading, str(station["name"]), detail, row)

    @property
    def caveats(self) -> list[str]:
        """What the shares of area leave out."""
        served, found = self.service, []
        if unknown := served.km2_by_status[Status.NO_CLIMATE_DATA]:
            part = wording.share(unknown / (unknown + served.km2))
            found.append(
                f"{part} of the area in view has no climate data, and is left out of the service area."
            )
        if beyond := served.km2_by_status[Status.OUTSIDE_MODEL_RANGE]:
            counted = "count as not closing" if self.margin else "are left out of the means"
            found.append(
                f"{wording.share(beyond / served.km2)} of the service area is outside the model's range at "
                f"some percent. Cells with no value there {counted}."
            )
        return found

    @property
    def changes(self) -> list[tuple[str, str, bool, areas.Summary]]:
        """Each change from the baseline: its variable, its heading, whether it is one term's, its values."""
        found = []
        with open_gridded(self.case.netcdf("change")) as grid:
            for variable in (VARIABLES[name] for name in _CHANGES if name in grid):
                index, when = 0, ""
                if "percent" in variable.dims:
                    index = self.run.headline
                    when = f", {wording.percent(self.run.config.percents[index])}"
                elif "month" in variable.dims:
                    index = self.scintillation_month
                    when = f", {display.MONTH_NAMES[index]}"
                summary = areas.summary(grid, grid.layers(variable.name)[index])
                heading = f"{variable.label}{when}, {display.unit(variable)}"
                found.append((variable.name, heading, variable in BY_TERM, summary))
        return found

    @property
    def changed_stations(self) -> list[Fact]:
        """Those with the lowest and the highest change."""
        if not self.ranking or (change := self.ranking.table.change.dropna()).empty:
            return []
        names, what = self.ranking.table.name, _RANKED_BY[self.ranking.by]
        ends = {
            "Largest fall": (change.idxmin(), change.min() <= -0.005),
            "Largest rise": (change.idxmax(), change.max() >= 0.005),
        }
        return [
            Fact(
                f"{heading} in {what}", str(names[row]), f"{wording.number(change[row], signed=True)}\u00a0dB"
            )
            for heading, (row, happens) in ends.items()
            if happens
        ]
