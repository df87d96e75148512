"""Sets an observation beside the release's. New names may appear; none may vanish."""

import json
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from tests.release.corrections import CORRECTIONS
from tests.release.record import RECORDED

# Results are computed in float32 and stored to 16 bits, and processors round differently.
_RELATIVE, _ABSOLUTE = 5e-5, 2e-4


def recorded(kind, config):
    return json.loads((RECORDED / f"{kind}-{config}.json").read_text())


def differences(config, released, found, corrections=CORRECTIONS):
    """A line for each result or variable that is gone, or has moved further than the corrections allow."""
    lines = []
    for result, columns in released.items():
        if result not in found:
            lines.append(f"{result} is gone")
        elif columns:
            lines += [
                f"{result}: {line}" for line in _of_table(config, result, columns, found[result], corrections)
            ]
    return lines


def _of_table(config, result, columns, new, corrections):
    if any(isinstance(values, list) and len(values) != len(new) for values in columns.values()):
        yield f"has {len(new)} rows, unlike the release's"
        return
    old = pd.DataFrame(columns, new.index)
    context = pd.DataFrame({"percent": np.nan, "elevation_deg": np.nan} | columns, new.index)
    context = context.fillna(np.nan).infer_objects().assign(config=config, result=result)
    for name in old:
        if name not in new:
            yield f"{name} is gone"
        elif any(isinstance(value, str) for value in old[name]):
            if (was := list(old[name].fillna(""))) != (now := [str(v) for v in new[name].fillna("")]):
                yield f"{name} was {sorted(set(was))}, and is {sorted(set(now))}"
        else:
            was, now = (table[name].to_numpy(float, na_value=np.nan) for table in (old, new))
            least, most = _allowed(name, context, corrections)
            slack = _ABSOLUTE + _RELATIVE * np.abs(was)
            with np.errstate(invalid="ignore"):
                change = now - was
            fine = (change >= least - slack) & (change <= most + slack) | (now == was)
            fine |= np.isnan(was) & np.isnan(now) | np.isinf(least) & np.isinf(most)
            if not fine.all():
                yield f"{name} moved by {_span(change[~fine])}" + "".join(
                    f", at {key} {_span(context[key].to_numpy(float)[~fine])}"
                    for key in ("percent", "elevation_deg")
                )


def _allowed(name, context, corrections):
    bounds = np.zeros((2, len(context)))
    for correction in corrections:
        for pattern, span in correction.moves.items():
            if fnmatchcase(name, pattern):
                bounds += np.where(
                    context.eval(correction.where, engine="python"), np.array(span)[:, None], 0
                )
                break
    return bounds


def _span(values):
    return f"{values.min():.4g} to {values.max():.4g}"
