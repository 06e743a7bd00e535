"""Ways of inspecting units, up to an age of about 2."""

from collections.abc import Callable

import numpy as np

from agingkit.core.numerics import Floats
from agingkit.data.inspections import Inspections
from claims.truths import Truth

Inspect = Callable[[Truth, np.random.Generator, int], Inspections]
SCHEDULE = np.array([0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.4, 2])


def _bounds(lives: Floats, visits: Floats) -> tuple[Floats, Floats]:
    """The last visit at which each unit was sound, and the first at which it had failed."""
    sound = visits < lives[:, None]
    return np.where(sound, visits, 0).max(axis=1), np.where(sound, np.inf, visits).min(axis=1)


def _own_visits(rng: np.random.Generator, n: int) -> Floats:
    return np.cumsum(rng.uniform(0.15, 0.65, (n, 5)), axis=1)


def common(
    life: Truth, rng: np.random.Generator, n: int, schedule: Floats = SCHEDULE
) -> Inspections:
    """All units are inspected at the ages of the `schedule`."""
    ages = np.concatenate([[0], schedule, [np.inf]])
    chances = -np.diff(np.append(np.exp(-life.hazard(ages[:-1])), 0))
    return Inspections(ages[:-1], ages[1:], count=rng.multinomial(n, chances))


def own(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Each unit has five visits, from 0.15 to 0.65 apart."""
    return Inspections(*_bounds(life.draw(rng, n), _own_visits(rng, n)))


def at_random(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Each unit has five visits, at wholly random times that average 0.4 apart."""
    return Inspections(*_bounds(life.draw(rng, n), rng.exponential(0.4, (n, 5)).cumsum(axis=1)))


def prompted(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Own visits, but 70% of the failures prompt an early one."""
    lives = life.draw(rng, n)
    lower, upper = _bounds(lives, _own_visits(rng, n))
    early = np.minimum(upper, lives + rng.exponential(0.04, n))
    return Inspections(lower, np.where(np.isfinite(upper) & (rng.random(n) < 0.7), early, upper))


def once(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Each unit is inspected once, at an age from 0.02 to 2."""
    return Inspections(*_bounds(life.draw(rng, n), rng.uniform(0.02, 2, (n, 1))))


def mixed(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Own visits, but half the failures have exact ages, and a third of the units enter late."""
    lives = life.draw(rng, n)
    entry = np.where(rng.random(n) < 1 / 3, rng.uniform(0, 1, n), 0)
    lower, upper = _bounds(lives, entry[:, None] + _own_visits(rng, n))
    exact = np.isfinite(upper) & (rng.random(n) < 0.5)
    lower, upper, seen = np.where(exact, lives, lower), np.where(exact, lives, upper), lives > entry
    return Inspections(lower[seen], upper[seen], entry=entry[seen])


def warranty(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Twelve months of shipments, spread over each month, with returns by calendar month."""
    shipped_at = rng.uniform(0, 12, n)
    returned_at = np.minimum(shipped_at + 6 * life.draw(rng, n), 12)
    cell = shipped_at.astype(int) * 13 + returned_at.astype(int)
    chart = np.bincount(cell, minlength=12 * 13).reshape(12, 13)
    return Inspections.from_warranty(chart.sum(axis=1), chart[:, :12], return_months=range(12))


def life_table(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Ten equal intervals, with about a third of the units withdrawn at random ages."""
    lives, leaves = life.draw(rng, n), rng.exponential(5, n)
    edges = np.linspace(0, 2, 11)
    failures = np.histogram(lives[lives < leaves], edges)[0]
    withdrawn = np.histogram(leaves[leaves < lives], edges)[0]
    at_risk = n - np.append(0, np.cumsum(failures + withdrawn)[:-1])
    return Inspections.from_life_table(
        edges[:-1], edges[1:], failures, at_risk=at_risk, withdrawn=withdrawn
    )


def staggered_table(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Ten equal intervals, of units that went into service at an even pace."""
    fine = np.linspace(0, 2, 10_001)
    survival, followed = np.exp(-life.hazard(fine)), 1 - fine / 2
    fails = -np.diff(survival) * (followed[1:] + followed[:-1]) / 2
    leaves = -np.diff(followed) * (survival[1:] + survival[:-1]) / 2
    chances = np.append(fails, leaves).reshape(20, -1).sum(axis=1)
    failures, withdrawn = np.split(rng.multinomial(n, chances / chances.sum()), 2)
    edges = np.linspace(0, 2, 11)
    return Inspections.from_life_table(edges[:-1], edges[1:], failures, withdrawn=withdrawn)


def exposures(life: Truth, rng: np.random.Generator, n: int) -> Inspections:
    """Failures and time at risk in twenty equal intervals, with withdrawals at random ages."""
    lives, leaves = life.draw(rng, n), rng.exponential(5, n)
    edges = np.linspace(0, 2, 21)
    exposure = np.clip(np.minimum(lives, leaves)[:, None] - edges[:-1], 0, 0.1).sum(axis=0)
    failures = np.histogram(lives[lives < leaves], edges)[0]
    return Inspections.from_life_table(edges[:-1], edges[1:], failures, exposure=exposure)


INSPECTIONS: dict[str, Inspect] = {
    "common schedule": common,
    "own visits": own,
    "one look": once,
    "warranty chart": warranty,
    "life table": life_table,
    "exposure table": exposures,
    "half exact": mixed,
}
