"""Contact times"""

import numpy as np

from validation.base import Comparison
from validation.papers.coverage import contact, network


def share_of_all_phases(study, inclination_deg):
    """Seconds a day by quadrature over the argument of latitude and the longitude, without propagation."""
    phase, lon = np.ogrid[0 : 2 * np.pi : 1500j, 0 : 2 * np.pi : 1500j]
    lat = np.arcsin(np.sin(np.radians(inclination_deg)) * np.sin(phase[1:]))
    lowest, ratio = np.inf, 6378.2 / (6378.2 + 1670)
    for north, east in np.radians(study.stations[["lat", "lon"]].to_numpy()):
        cosine = np.sin(north) * np.sin(lat) + np.cos(north) * np.cos(lat) * np.cos(lon[:, 1:] - east)
        lowest = np.minimum(lowest, np.degrees(np.arctan2(cosine - ratio, np.sqrt(1 - cosine**2))))
    return [86400 * np.mean(lowest > mask) for mask in study.masks_deg]


def check_contact_by_quadrature():
    theirs, ours = share_of_all_phases(network("echo"), 48), contact(48).seconds_per_day
    yield Comparison("Quadrature over the orbit's phases", "Echo 1: contact a day", ours, theirs, 2, "%")
