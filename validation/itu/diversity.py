"""Site diversity"""

from scintatlas.physics.diversity import diversity_gain_db
from validation.base import Comparison


def check_diversity_gain(table):
    rows = table("itu/p618_14_diversity_gain")
    ours = diversity_gain_db(**rows.drop(columns="gain_db"))
    yield Comparison("P.618-14", "Diversity gain", ours, rows.gain_db, 1e-6, "dB")
