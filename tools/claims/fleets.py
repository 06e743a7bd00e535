"""Fleets of systems that are repaired, and the ways in which their logs are kept."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from agingkit.core.numerics import Floats
from agingkit.data.histories import Histories


@dataclass(frozen=True)
class Fleet:
    """Systems with Weibull gaps, whose rates are lognormal with a mean of `failures` by age 1.

    `trend` turns the ages of such a renewal process into those of one with a trend.
    """

    systems: int
    failures: float
    shape: float = 1.0
    trend: Callable[[Floats], Floats] = np.asarray
    shortest: float = 1.0  # the records end at ages uniform from this to 1
    latest_start: float = 0.0
    steps: int = 0  # ages are rounded up to so many steps
    orders: float = 1.0  # the mean number of work orders for one failure
    ends_known: bool = True

    def rates(self, rng: np.random.Generator) -> Floats:
        """The expected failures of each system by age 1."""
        spread = 0.5 if self.systems > 1 else 0.0
        return self.failures * rng.lognormal(-(spread**2) / 2, spread, self.systems)

    def draw(self, rng: np.random.Generator, rates: Floats | None = None) -> Histories:
        """One data set."""
        rates = self.rates(rng) if rates is None else rates
        gaps = rng.weibull(self.shape, (self.systems, int(2.5 * rates.max()) + 40))
        ages = self.trend(gaps.cumsum(axis=1) / math.gamma(1 + 1 / self.shape) / rates[:, None])
        end = rng.uniform(self.shortest, 1, self.systems)
        start = rng.uniform(0, self.latest_start, self.systems)
        if self.steps:
            ages, start, end = (np.ceil(each * self.steps) for each in (ages, start, end))
        seen = (ages > start[:, None]) & (ages <= end[:, None])
        copies = rng.geometric(1 / self.orders, seen.sum())
        system, age = np.repeat(np.nonzero(seen)[0], copies), np.repeat(ages[seen], copies)
        if not self.ends_known:
            return Histories(system, age, start=start[system])
        failed = np.arange(len(age) + self.systems) < len(age)
        system = np.append(system, np.arange(self.systems))
        return Histories(system, np.append(age, end), failed=failed, start=start[system])


def power_law(exponent: float, ages: Floats) -> Floats:
    """Ages under a rate in proportion to age ** (exponent - 1)."""
    return np.asarray(ages ** (1 / exponent))


def step(at: float, share: float, ages: Floats) -> Floats:
    """Ages under a rate that jumps at the age `at`, with `share` of the failures before it."""
    return np.interp(ages, [0, share, 1, 1e3], [0, at, 1, 1e3])
