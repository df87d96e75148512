"""Which trials a sweep has, and what is checked of each."""

import warnings
from contextlib import chdir
from functools import cache
from random import Random

from validation.sweep import answers, checks, keys
from validation.sweep.features import covering, draw
from validation.sweep.trial import trial_of

PROPERTIES = [*checks.BY_ANY_METHOD, keys.some_keys]


@cache
def first_features():
    return covering(Random(0))


def trial_numbered(number):
    """In the first of them every pair of features meets. Any number after those is drawn at random."""
    first = first_features()
    return trial_of(first[number] if number < len(first) else draw(Random(number)), number)


def findings(number, folder, *, properties=2):
    """Against the reference, and then that many of the properties, which take turns."""
    with chdir(folder), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        trial = trial_numbered(number)
        found = answers.at_station(trial)
        turns = [PROPERTIES[(number * properties + i) % len(PROPERTIES)] for i in range(properties)]
        return [finding for check in (*checks.AGAINST_REFERENCE, *turns) for finding in check(trial, found)]
