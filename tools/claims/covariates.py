"""Designs whose units differ in covariates. The truth is that of a reference unit."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.random import Generator
from numpy.typing import ArrayLike

import agingkit as ak
from agingkit.core.numerics import Floats
from agingkit.data.lifetimes.observed_covariates import ObservedCovariates
from claims.drawn import Drawn, stopped
from claims.truths import Truth

_TEN_YEARS = 3652  # days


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


def many_labels(truth: Truth, rng: Generator) -> Drawn:
    """Twenty sites of ten units, which all fail."""
    site, logs = np.arange(200) % 20, np.append(0, rng.normal(size=19))
    names = np.array([f"{number:02}" for number in range(20)])
    data = ak.Lifetimes(_lives(truth, rng, logs[site]), covariates={"site": names[site]})
    return _adjusted(data, truth, {f"site={name}": x for name, x in zip(names, logs, strict=True)})


def rounded_counts(truth: Truth, rng: Generator) -> Drawn:
    """Two makers at three loads, counted at the end of each of ten months, and tallied."""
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
        unit="months",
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


def whole_years(truth: Truth, rng: Generator) -> Drawn:
    """A register of ages rounded down to years, in which a unit can fail at its age of entry."""
    years = rng.integers(0, 40, 2000).astype(np.float64)
    entry, exits, vintage = np.maximum(years - 10, 0), years + rng.random(2000), 20 - years
    truth = truth.failing(0.07, exits, entry)
    given = stopped(_lives(truth, rng, math.log(0.95) * vintage, entry), exits)
    data = ak.Lifetimes(
        np.floor(given["time"]),
        failed=given["failed"],
        entry=entry,
        covariates={"vintage": vintage},
        resolution=1,
        rounding="down",
    )
    return _adjusted(data, truth, {"vintage": math.log(0.95)})


def dated(truth: Truth, rng: Generator, ratio: float, seen: float) -> Drawn:
    """A table of 2,000 units from ten years, of which the last share was `seen`.

    Each year's units fail `ratio` times as often as those before, and nobody names a covariate.
    """
    exits = rng.integers(1, _TEN_YEARS, 2000).astype(np.float64)
    entry, years = np.maximum(exits - seen * _TEN_YEARS, 0).round(), 5 - 10 * exits / _TEN_YEARS
    truth = truth.failing(0.1, exits, entry)
    lives = np.rint(_lives(truth, rng, math.log(ratio) * years, entry))
    installed = np.datetime64("2025-01-01") - exits.astype("timedelta64[D]")
    given = stopped(np.maximum(lives, entry), exits)
    table = pl.DataFrame({**given, "entry": entry, "installed": installed})
    data = ak.read(table, time="time", status="failed", entry="entry", guess=False)
    if ratio == 1:
        return Drawn(data, truth, only=("direction", "no false vintage"))
    return Drawn(data, truth, ("vintage", "short window"), only=("direction",))


def unused_stress(truth: Truth, rng: Generator) -> Drawn:
    """A table with two numbers that matter and twenty that do not, none of which is named."""
    numbers, truth = rng.normal(size=(22, 300)), truth.failing(0.6, 1.0)
    given = stopped(_lives(truth, rng, numbers[0] - numbers[1]), 1.0)
    table = pl.DataFrame({**given, **{f"x{place}": row for place, row in enumerate(numbers)}})
    data = ak.read(table, time="time", status="failed", guess=False)
    return Drawn(data, truth, ("covariate",), only=("direction",))
