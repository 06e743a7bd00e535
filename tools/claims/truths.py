"""Distributions of lives, and what is true of each: its rate, its turns and its costs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, optimize, special

from agingkit.core.numerics import Floats

FAILURE_COST = 10  # in planned replacements, unless another is named
_AGES = np.geomspace(1e-24, 1e6, 60_000)
_NOISE = 1 + 1e-6  # a smaller change of the rate is the error of a finite difference

Hazard = Callable[[Floats], Floats]
"""A cumulative hazard, as a function of age."""


@lru_cache(maxsize=32)
def _on_grid(hazard: Hazard) -> Floats:
    return np.minimum(hazard(_AGES), 1e100)


@lru_cache(maxsize=32)
def _costs(hazard: Hazard, level: float, failure_cost: float) -> Floats:
    survival = np.exp(-level * _on_grid(hazard))
    area = _AGES[0] + integrate.cumulative_trapezoid(survival, _AGES, initial=0)
    return np.asarray((failure_cost - (failure_cost - 1) * survival) / area)


@dataclass(frozen=True)
class Truth:
    """A cumulative hazard, stretched in age by `scale` and multiplied by `level`."""

    standard: Hazard
    weibull_shape: float | None = None
    scale: float = 1.0
    level: float = 1.0

    def hazard(self, ages: ArrayLike) -> Floats:
        """The cumulative hazard at `ages`."""
        return self.level * self.standard(np.maximum(np.divide(ages, self.scale), 1e-300))

    def age(self, hazards: ArrayLike) -> Floats:
        """The ages at which the cumulative hazard reaches these values."""
        standard = np.divide(hazards, self.level)
        return np.asarray(self.scale * np.interp(standard, _on_grid(self.standard), _AGES))

    def draw(self, rng: np.random.Generator, n: int, entry: ArrayLike = 0.0) -> Floats:
        """The lives of `n` units that are known to have reached the ages `entry`."""
        return np.maximum(self.age(self.hazard(entry) + rng.standard_exponential(n)), entry)

    def failing(self, share: float, exits: ArrayLike, entry: ArrayLike = 0.0) -> "Truth":
        """The truth at the scale at which this `share` fails between `entry` and `exits`."""

        def excess(log_scale: float) -> float:
            scaled = replace(self, scale=math.exp(log_scale))
            return float(np.mean(-np.expm1(scaled.hazard(entry) - scaled.hazard(exits))) - share)

        longest = math.log(np.max(exits) / self.age(share / 2) * self.scale)
        while excess(longest - 0.5) < 0:
            longest -= 0.5
        return replace(self, scale=math.exp(optimize.brentq(excess, longest - 0.5, longest)))

    def rarer(self, running: float | None) -> "Truth":
        """The rate, lowered so that this share is still running at age 2. None changes nothing."""
        if running is None:
            return self
        return replace(self, level=self.level * -math.log(running) / float(self.hazard(2.0)))

    def rate(self, ages: Floats) -> Floats:
        """The failure rate just before `ages`."""
        return (self.hazard(ages) - self.hazard(ages * (1 - 1e-5))) / (ages * 1e-5)

    def rates_within(self, start: float, end: float) -> Floats:
        """The rate at many ages from `start` to `end`."""
        start = max(start, end * 1e-9)
        return self.rate(np.union1d(np.geomspace(start, end, 200), np.linspace(start, end, 200)))

    def factors(self, start: float, end: float) -> tuple[float, float]:
        """The factors by which the rate rises and falls between two ages; 1 if it does not."""
        rates = np.maximum(self.rates_within(start, end), 1e-100)
        rise = float(np.max(rates / np.minimum.accumulate(rates)))
        fall = float(np.max(np.maximum.accumulate(rates) / rates))
        return rise if rise > _NOISE else 1.0, fall if fall > _NOISE else 1.0

    def cost(self, age: float, failure_cost: float = FAILURE_COST) -> float:
        """The long-run cost of replacing at `age`, which may be infinite."""
        costs = _costs(self.standard, self.level, failure_cost)
        return float(np.interp(age / self.scale, _AGES, costs)) / self.scale

    def best_age(self, latest: float = math.inf, failure_cost: float = FAILURE_COST) -> float:
        """The cheapest age up to `latest`, which it is if no earlier one saves anything."""
        costs = _costs(self.standard, self.level, failure_cost)[self.scale * _AGES <= latest]
        pays = costs.min() * _NOISE < costs[-1]
        return float(self.scale * _AGES[costs.argmin()]) if pays else latest


def weibull(shape: float) -> Truth:
    """The Weibull distribution of scale 1."""
    return Truth(lambda ages: np.exp(np.minimum(shape * np.log(ages), 600)), shape)


def stepped(ages: list[float], rates: list[float]) -> Truth:
    """A rate that jumps at each of `ages`."""
    knots = np.array([0, *ages, 1e9])
    hazards = np.append(0, np.cumsum(np.diff(knots) * rates))
    return Truth(lambda at: np.interp(at, knots, hazards))


def lognormal(sigma: float) -> Truth:
    """A rate that rises, and then slowly falls."""
    return Truth(lambda ages: -special.log_ndtr(-np.log(ages) / sigma))


def _weak_tenth(ages: Floats) -> Floats:
    """A tenth of the units wear out fifteen times as soon as the others."""
    weak, strong = (ages / 0.2) ** 3, (ages / 3) ** 3
    return np.asarray(strong - np.log1p(0.1 * np.expm1(strong - weak)))


TRUTHS = {
    "constant": weibull(1),
    "Weibull 0.6": weibull(0.6),
    "Weibull 1.5": weibull(1.5),
    "Weibull 3": weibull(3),
    "lognormal": lognormal(1),
    "Gompertz": Truth(lambda ages: 0.05 * np.expm1(np.minimum(3 * ages, 200))),
    "late wear": stepped([0.7], [0.3, 3]),
    "safe youth": stepped([_AGES[_AGES > 1][0]], [1e-12, 2]),  # a knot, so none fails before
    "bathtub": Truth(lambda ages: (ages / 2) ** 0.5 + ages**5),
    "random and wear": Truth(lambda ages: 0.3 * ages + ages**4),
    "weak tenth": Truth(_weak_tenth),
}
