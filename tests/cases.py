"""Designs that only the tests use, in the form that the harness of claims takes."""

import numpy as np
from claims.cells import trials
from claims.drawn import Drawn
from claims.truths import stepped, weibull
from scenarios import complete

import agingkit as ak

LIVES = {
    "exponential": weibull(1),
    **{f"Weibull {shape}": weibull(shape) for shape in (0.4, 0.7, 1.5, 3)},
    "bathtub": stepped([0.15, 1.2], [2, 0.2, 2.5]),
}


def recorded(n, record=complete):
    """The design in which `n` lives are given to a `record` of `scenarios`."""

    def design(truth, rng):
        given = record(rng, truth.draw(rng, n))
        return Drawn((ak.Inspections if "lower" in given else ak.Lifetimes)(**given), truth)

    return design


def inspected(rng, lives):
    """Every unit is looked at each 0.15, up to the age of 1.5."""
    lower = np.minimum(np.floor(lives / 0.15), 10)
    return {"lower": 0.15 * lower, "upper": np.where(lower < 10, 0.15 * (lower + 1), np.inf)}


def old_register(rng, lives):
    """Units are seen from an age between 0.3 and 1, if they have lasted, for 0.5 more."""
    entry = rng.uniform(0.3, 1, len(lives))
    lives, entry = lives[lives > entry], entry[lives > entry]
    return {"time": np.minimum(lives, entry + 0.5), "failed": lives <= entry + 0.5, "entry": entry}


def in_strata(count):
    """Strata whose scales are lognormal, with a geometric mean of 1."""

    def record(rng, lives):
        strata, logs = np.arange(len(lives)) % count, rng.normal(0, 1, count)
        return {"time": lives * np.exp(logs - logs.mean())[strata], "strata": strata}

    return record


def outcomes(design, truth, count, *judges):
    """For each judge, what it makes of `count` data sets: True, False or None for each."""
    tried = list(trials(design, truth, "tests", range(count)))
    return [[judge(trial) for trial in tried] for judge in judges]


def share_wrong(found):
    return np.mean([right is not None and not right for right in found])
