"""Fits the estimate of P.840-9's liquid: `python -m validation.cloud_fit` prints physics/cloud.py's table."""

import numpy as np

from scintatlas.physics.cloud import LIQUID_FLOOR_KG_M2, estimated_liquid_kg_m2
from scintatlas.sources.itu_weather import LEVELS_PERCENT
from scintatlas.sources.itu_weather.estimates import cloud_terms
from scintatlas.sources.sampling import Sites
from validation.base import whole_table

_FOLDS = 6


def sample(nodes):
    """The terms at these nodes of P.840-9's maps, and the liquid there."""
    terms = cloud_terms(Sites.points(lat=nodes.lat, lon=nodes.lon))
    return terms, nodes[[f"L_{percent}" for percent in LEVELS_PERCENT]].to_numpy().T


def fit(terms, liquid):
    levels = zip(terms.transpose(1, 2, 0), np.log(liquid + LIQUID_FLOOR_KG_M2), strict=True)
    return np.array([np.linalg.lstsq(*level)[0] for level in levels])


def held_out(nodes):
    """Each node's liquid, from a fit that saw none of its region of 30° by 45°."""
    terms, liquid = sample(nodes)
    fold, estimate = (nodes.lat // 30 * 5 + nodes.lon // 45).to_numpy() % _FOLDS, np.empty_like(liquid)
    for out in (fold == number for number in range(_FOLDS)):
        estimate[:, out] = estimated_liquid_kg_m2(
            terms[..., out], coefficients=fit(terms[..., ~out], liquid[:, ~out])
        )
    return estimate


if __name__ == "__main__":
    print(fit(*sample(whole_table("itu/p840_9_sample"))).round(4).tolist())
