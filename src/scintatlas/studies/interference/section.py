"""An interference study in the report's words."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from scintatlas.sources.provenance import warn
from scintatlas.studies.interference.case import InterferenceCase
from scintatlas.variables.display import MONTH_NAMES
from scintatlas.variables.interference import CAVEAT

_BOUNDS = {"within_horizon", "refractivity_below_245"}


def answer(limiting: pd.DataFrame) -> str:
    known = limiting.dropna(subset="separation_km")
    if known.empty:
        return f"No station has a separation within the method's range. This is {CAVEAT}."
    worst = known.loc[known.separation_km.idxmax()]
    month = "" if pd.isna(worst.worst_month) else f" in {MONTH_NAMES[worst.worst_month - 1]}"
    least = known.separation_km.min()
    return (
        f"The greatest separation {'found' if len(known) < len(limiting) else 'needed'} is "
        f"{'at most ' * (worst.regime in _BOUNDS)}{worst.separation_km:.0f} km, "
        f"for {worst['name']} at {worst.frequency_ghz:g} GHz{month}"
        f"{f'; the least is {least:.0f} km' * (len(known) > 1)}. This is {CAVEAT}."
    )


def warn_of_gaps(study: str, limiting: pd.DataFrame) -> None:
    missing = limiting[limiting.separation_km.isna()].drop_duplicates("station")
    causes = ", ".join(f"{count:,} {regime}" for regime, count in Counter(missing.regime).items())
    if causes:
        warn(f"some stations have no separation and no contour ({causes}).", key=f"Study {study}")


def criterion(case: InterferenceCase) -> str:
    settings = case.settings
    refractivity = settings.surface_refractivity
    return (
        f"The {settings.victim.replace('_', ' ')}'s receiver has a noise of {case.noise_dbw:.1f} dBW. "
        f"Keeping I/N below {settings.i_over_n_db:g} dB in all but {settings.percent:g} % of hours takes a "
        f"loss of {case.required_loss_db():.1f} dB between the antennas' feeds. The method is that of "
        f"NBS Technical Note 126, with the {settings.radio_climate} radio climate and a surface "
        f"refractivity {'from the worst month' if refractivity is None else f'of {refractivity:g}'}."
    )


def of_pairs(path: Path) -> str:
    columns = ["station", "name", "terminal", "terminal_name", "interference_margin_db", "regime"]
    rows = pd.read_parquet(path, columns=columns).drop_duplicates(["station", "terminal"])
    pairs = rows[rows.regime != "below_minimum_elevation"]
    margins = pairs.interference_margin_db.to_numpy()
    text = f"Of {len(pairs):,} pairs of a station and a terminal, {np.sum(margins < 0):,} fail the criterion"
    if unknown := np.isnan(margins).sum():
        text += f" and {unknown:,} cannot be judged"
    if unknown == len(pairs):
        return f"{text}."
    worst = pairs.iloc[np.nanargmin(margins)]
    names = f"{worst['name']} and {worst.terminal_name}"
    return f"{text}. The least margin is {worst.interference_margin_db:.1f} dB, for {names}."
