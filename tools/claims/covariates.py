"""Designs whose units differ in covariates. The truth of each is that of its reference unit."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

import agingkit as ak
from agingkit.core.numerics import Floats
from agingkit.data.lifetimes.observed_covariates import ObservedCovariates
from claims.drawn import Drawn, stopped
from claims.truths import Truth


def _lives(truth: Truth, rng: Generator, logs: Floats, entry: ArrayLike = 0.0) -> Floats:
    """The lives of units whose rates are the truth's, times the exponentials of `logs`."""
    hazards = truth.hazard(entry) + rng.standard_exponential(len(logs)) / np.exp(logs)
    return np.maximum(truth.age(hazards), entry)


def _adjusted(data: ak.Lifetimes, truth: Truth, log_ratios: Mapping[str, float]) -> Drawn:
    assert isinstance(data.observed, ObservedCovariates)
    try:
        reference = data.observed.terms.reference
    except ak.DataError:  # the verdict is refused too
        reference = {}
    log_level = sum(
        log_ratios[name] * value if name in log_ratios else log_ratios.get(f"{name}={value}", 0)
        for name, value in reference.items()
    )
    truth = replace(truth, level=truth.level * math.exp(log_level))
    return Drawn(data, truth, log_ratios=log_ratios)


def stressed(truth: Truth, rng: Generator, n: int, effects: list[float], failing: float) -> Drawn:
    """Normal covariates with these `effects`, in a test that stops when a share is `failing`."""
    stresses = rng.normal(size=(len(effects), n))
    names = [f"stress {place}" for place in range(len(effects))]
    usual = _lives(truth, np.random.default_rng(0), math.hypot(*effects) * rng.normal(size=5000))
    end = np.quantile(usual, failing) if failing < 1 else np.inf
    given = stopped(_lives(truth, rng, effects @ stresses), end)
    data = ak.Lifetimes(**given, covariates=dict(zip(names, stresses, strict=True)))
    return _adjusted(data, truth, dict(zip(names, effects, strict=True)))


def rounded_counts(truth: Truth, rng: Generator) -> Drawn:
    """Two makers at three loads, counted at ten inspections and tallied."""
    maker, load = np.arange(900) % 2, np.arange(900) % 3 - 1.0
    truth = truth.failing(0.5, 10.0)
    given = stopped(np.ceil(_lives(truth, rng, 0.7 * maker + load)), 10.0)
    rows, count = np.unique(
        [given["time"], given["failed"], maker, load], axis=1, return_counts=True
    )
    data = ak.Lifetimes(
        rows[0],
        failed=rows[1],
        count=count,
        covariates={"maker": np.where(rows[2], "B", "A"), "load": rows[3]},
        resolution=1,
        rounding="up",
        exact_suspensions=True,
    )
    return _adjusted(data, truth, {"maker=B": 0.7, "load": 1})


def register(truth: Truth, rng: Generator, window: float, ratio: float, due: int) -> Drawn:
    """Sixty yearly vintages are watched for the last few years, in which about `due` units fail.

    Each vintage fails `ratio` times as often as the one before.
    """
    exits = rng.integers(1, 61, 1500).astype(np.float64)
    entry, vintage = np.maximum(exits - window, 0), 30 - exits
    truth = truth.failing(due / len(entry), exits, entry)
    given = stopped(_lives(truth, rng, math.log(ratio) * vintage, entry), exits)
    data = ak.Lifetimes(**given, entry=entry, covariates={"vintage": vintage})
    return _adjusted(data, truth, {"vintage": math.log(ratio)})
