"""What each term's change does to the link: the baseline, with that one term from the other climate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scintatlas.arrays import lazy
from scintatlas.atlas.case import Case
from scintatlas.atlas.pointing import pointing_from
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.results import RESULTS
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.atlas.slant_path import SlantPath
from scintatlas.atlas.weather.periods import Year
from scintatlas.variables.change import availability_by, margin_by

_BATCH = 2048  # sites; a moving satellite takes hundreds of values for each


@dataclass(frozen=True, kw_only=True)
class _OneTermChanged(Prediction):
    term: str
    old: Prediction
    new: Prediction

    def _source(self, term: str) -> Prediction:
        return self.new if term == self.term else self.old

    @lazy
    def sigma_ref_db(self) -> np.ndarray:
        return self._source("scintillation").sigma_ref_db

    @lazy
    def paths(self) -> list[SlantPath]:
        pairs = zip(self._source("scintillation").paths, self._source("rain").paths, strict=True)
        return [replace(path, rain=rainy.rain) for path, rainy in pairs]

    @lazy
    def year_weather(self) -> Year:
        gas, cloud = (self._source(term).year_weather.zenith for term in ("gas", "cloud"))
        return replace(
            self._source("scintillation").year_weather, zenith=replace(gas, cloud_db=cloud.cloud_db)
        )


def availability_change(new: np.ndarray, old: np.ndarray) -> np.ndarray:
    """Below 50 % the availability is not known, and is stored as 0; so neither is its change."""
    return np.where((new == 0) | (old == 0), np.nan, new - old)


def changes_by_term(
    case: Case, baseline: Case, local: SiteClimate, terms: Sequence[str], *, served: np.ndarray
) -> dict[str, np.ndarray]:
    """At the sites that are `served` in both climates."""
    size, rows = local.sites.size, np.flatnonzero(served)
    found: dict[str, np.ndarray] = {
        margin_by(term): np.full((len(case.percents), size), np.nan, np.float32) for term in terms
    }
    found |= {availability_by(term): np.full(size, np.nan, np.float32) for term in terms}
    margin, availability = RESULTS["margin_db"], RESULTS["availability_percent"]
    for index in (rows[start : start + _BATCH] for start in range(0, rows.size, _BATCH)):
        some = local.take(index)
        pointing = pointing_from(case, some)
        new, old = (Prediction(one, replace(some, climate=one.climate), pointing) for one in (case, baseline))
        old_margin, old_availability = margin(old), availability(old)
        for term in terms:
            changed = _OneTermChanged(baseline, old.local, pointing, term=term, old=old, new=new)
            found[margin_by(term)][:, index] = margin(changed) - old_margin
            found[availability_by(term)][index] = availability_change(availability(changed), old_availability)
    return found
