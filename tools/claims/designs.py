"""The ways in which lives come to be recorded.

A design is a function of a truth and a generator, with a line in `DESIGNS`. It fixes the ages of
observation, and stretches the truth until a set share of the units fail. So every truth gives about
as many failures, and a Weibull shape that "would have been found" can be tried on the same design.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

import agingkit as ak
from agingkit.core.numerics import Floats
from claims import covariates, inspections
from claims.drawn import Design, Drawn, stopped
from claims.fleets import Fleet
from claims.truths import Truth, weibull


def _watched(
    truth: Truth, rng: Generator, exits: Floats, failing: float, entry: Floats | None = None
) -> Drawn:
    starts = 0.0 if entry is None else entry
    truth = truth.failing(failing, exits, starts)
    lives = truth.draw(rng, len(exits), starts)
    return Drawn(ak.Lifetimes(**stopped(lives, exits), entry=entry), truth)


def complete(truth: Truth, rng: Generator, n: int) -> Drawn:
    """Every unit is followed until it fails."""
    return Drawn(ak.Lifetimes(truth.draw(rng, n)), truth)


def fixed_end(truth: Truth, rng: Generator, n: int, running: float) -> Drawn:
    """A test that stops at one age."""
    return _watched(truth, rng, np.ones(n), 1 - running)


def staggered(truth: Truth, rng: Generator, n: int, running: float) -> Drawn:
    """Units went into service at an even pace, and are all looked at on one day."""
    return _watched(truth, rng, rng.uniform(0, 1, n), 1 - running)


def register(truth: Truth, rng: Generator, youngest: float) -> Drawn:
    """Assets of many ages are watched for a short time, in which about 60 fail."""
    entry = rng.uniform(youngest, 1, 1500)
    return _watched(truth, rng, entry + 0.025, 0.04, entry)


def growing_fleet(truth: Truth, rng: Generator) -> Drawn:
    """Most of 20,000 units are young."""
    return _watched(truth, rng, rng.exponential(1, 20_000), 0.03)


def minor_mode(truth: Truth, rng: Generator) -> Drawn:
    """Most of 100,000 units fail at a constant rate, to which the truth adds a little."""
    minor = truth.failing(0.1, 2.0)
    both = Truth(lambda ages: ages + minor.hazard(ages), 1 if truth.weibull_shape == 1 else None)
    plain = partial(fixed_end, n=100_000, running=float(np.exp(-both.hazard(2.0))))
    return Drawn(ak.Lifetimes(**stopped(both.draw(rng, 100_000), 2.0)), both, plain=plain)


def replaced_by_age(truth: Truth, rng: Generator) -> Drawn:
    """No unit is left to run beyond one age, and some have not reached it."""
    return _watched(truth, rng, np.minimum(rng.uniform(0, 4, 300), 1), 0.25)


def coarsely_rounded(truth: Truth, rng: Generator) -> Drawn:
    """Ages are declared to be rounded, to a quarter of the median life."""
    truth = truth.failing(0.5, 4.0)
    return Drawn(ak.Lifetimes(np.rint(truth.draw(rng, 300)), rounding="nearest"), truth)


def monthly_returns(truth: Truth, rng: Generator) -> Drawn:
    """Cohorts of known age, whose failures are declared to be rounded up to whole months."""
    exits = rng.integers(1, 25, 5000).astype(np.float64)
    truth = truth.failing(0.08, exits)
    given = stopped(np.ceil(truth.draw(rng, 5000)), exits)
    return Drawn(ak.Lifetimes(**given, resolution=1, rounding="up", exact_suspensions=True), truth)


def weekday_census(truth: Truth, rng: Generator, weeks: int) -> Drawn:
    """Two cohorts, begun on a Monday and a Thursday, are counted on three days of each week."""
    truth, born = truth.failing(0.9, 70.0), np.arange(2000) % 2 * 3
    counts = np.add.outer(7 * np.arange(weeks), [0, 2, 4]).ravel()
    deaths = born + truth.draw(rng, 2000)
    found = counts[np.minimum(np.searchsorted(counts, deaths), len(counts) - 1)]
    data = ak.Lifetimes(found - born, failed=deaths <= found, rounding="up")
    return Drawn(data, truth, ("heaping",))


def strata(truth: Truth, rng: Generator, count: int, size: int) -> Drawn:
    """Strata of very different scales, each observed for a like part of its life."""
    labels, logs = np.repeat(np.arange(count), size), rng.normal(0, 1, count)
    scales, exits = np.exp(logs - logs.mean())[labels], rng.uniform(0, 1, len(labels))
    truth = truth.failing(0.7, exits)
    lives = scales * truth.draw(rng, len(labels))
    return Drawn(
        ak.Lifetimes(**stopped(lives, scales * exits), strata=labels),
        truth,
        scales=tuple(scales[::size]),
    )


def rounded_strata(truth: Truth, rng: Generator) -> Drawn:
    """Three large strata, with ages rounded up to a quarter of the middle one's median life."""
    labels, truth = np.arange(1500) % 3, truth.failing(0.5, 4.0)
    lives = np.ceil(2.0 ** (labels - 1) * truth.draw(rng, len(labels)))
    return Drawn(
        ak.Lifetimes(lives, strata=labels, resolution=1, rounding="up"), truth, scales=(0.5, 1, 2)
    )


def vintages(truth: Truth, rng: Generator) -> Drawn:
    """Six strata of like units, which have reached different ages."""
    labels = np.repeat(np.arange(6), 200)
    truth = truth.failing(0.15, (labels + 1) / 6)
    given = stopped(truth.draw(rng, len(labels)), (labels + 1) / 6)
    return Drawn(ak.Lifetimes(**given, strata=labels), truth)


def unequal_scales(truth: Truth, rng: Generator) -> Drawn:
    """Three strata of different scales are stopped at one age."""
    labels, scales, truth = np.arange(600) % 3, np.array([0.6, 1, 1.7]), truth.failing(0.5, 1.0)
    given = stopped(scales[labels] * truth.draw(rng, len(labels)), 1.0)
    only = "ages of a rise", "ages of a fall", "band"
    return Drawn(
        ak.Lifetimes(**given, strata=labels), truth, ("strata",), only=only, scales=tuple(scales)
    )


def unequal_rates(truth: Truth, rng: Generator) -> Drawn:
    """Complete strata whose rates are multiples of each other, so that they turn at one age."""
    labels, levels = np.arange(120) % 3, np.array([0.4, 1, 2.5])
    lives = truth.age(rng.standard_exponential(len(labels)) / levels[labels])
    return Drawn(
        ak.Lifetimes(lives, strata=labels),
        truth,
        only=("direction", "ages of a rise", "ages of a fall"),
    )


def two_shapes(truth: Truth, rng: Generator) -> Drawn:
    """One stratum follows the truth, and the other only improves."""
    exits = rng.uniform(0, 1, 200)
    truth, other = truth.failing(0.7, exits), weibull(0.6).failing(0.7, exits)
    lives = np.append(truth.draw(rng, 200), other.draw(rng, 200))
    data = ak.Lifetimes(**stopped(lives, np.tile(exits, 2)), strata=np.repeat([0, 1], 200))
    return Drawn(data, truth, ("mixture",), other, only=("direction",))


def inspected(truth: Truth, rng: Generator, way: inspections.Inspect, n: int) -> Drawn:
    """Inspections in some `way`, up to the age of 2, by which 70% fail."""
    truth = truth.failing(0.7, 2.0)
    return Drawn(way(truth, rng, n), truth)


def prompted_visits(truth: Truth, rng: Generator) -> Drawn:
    """Most failures bring their visit forward."""
    drawn = inspected(truth, rng, inspections.prompted, 300)
    return drawn._replace(fitting_causes=("prompted visits", "uneven visits"))


def last_seen_at_any_age(truth: Truth, rng: Generator, way: inspections.Inspect, n: int) -> Drawn:
    """Inspections that end at ages spread evenly up to 2, by which 40% have failed."""
    truth = truth.failing(0.4, np.linspace(0, 2, 100))
    return Drawn(way(truth, rng, n), truth)


def warranty_chart(truth: Truth, rng: Generator) -> Drawn:
    """A year of returns by calendar month. An age of 2 of the truth is twelve months."""
    truth = truth.failing(0.06, np.linspace(0, 2, 100))
    data = inspections.warranty(truth, rng, 5000)
    return Drawn(data, replace(truth, scale=6 * truth.scale), ("calendar months",))


def repair_log(truth: Truth, rng: Generator, fleet: Fleet) -> Drawn:
    """Systems that fail at the truth's rate, up to the age by which 80% of its lives have ended."""
    truth = truth.failing(0.8, 1.0)
    whole, spread = float(truth.hazard(1.0)), np.linspace(0, 1, 50)
    starts, ends = fleet.latest_start * spread, fleet.shortest + (1 - fleet.shortest) * spread
    in_records = float(np.mean(truth.hazard(ends) - truth.hazard(starts))) / whole
    rates = fleet.rates(rng) / in_records  # so that every truth gives as many failures
    data = replace(fleet, trend=lambda shares: truth.age(shares * whole)).draw(rng, rates)
    truth = replace(truth, scale=truth.scale * (fleet.steps or 1))
    due = truth.hazard(data.observed.end) - truth.hazard(data.observed.start)
    return Drawn(data, replace(truth, level=float(np.average(rates, weights=due)) / whole))


def _common(count: int) -> inspections.Inspect:
    return partial(inspections.common, schedule=np.linspace(0, 2, count + 1)[1:])


DESIGNS: dict[str, Design] = {
    "complete, 3": partial(complete, n=3),
    "complete, 10": partial(complete, n=10),
    "complete, 50": partial(complete, n=50),
    "complete, 1,000": partial(complete, n=1000),
    "fixed end age": partial(fixed_end, n=100, running=0.6),
    "staggered, 50% running": partial(staggered, n=100, running=0.5),
    "staggered, 80% running": partial(staggered, n=300, running=0.8),
    "staggered, 90% running": partial(staggered, n=1000, running=0.9),
    "staggered, 99% running": partial(staggered, n=3000, running=0.99),
    "register with young units": partial(register, youngest=0),
    "register without them": partial(register, youngest=0.3),
    "growing fleet": growing_fleet,
    "a minor mode in 100,000": minor_mode,
    "replaced at a fixed age": replaced_by_age,
    "coarse rounding": coarsely_rounded,
    "monthly returns": monthly_returns,
    "census of 13 weeks": partial(weekday_census, weeks=13),
    "census of 5 weeks": partial(weekday_census, weeks=5),
    "10 strata of 20": partial(strata, count=10, size=20),
    "100 strata of 3": partial(strata, count=100, size=3),
    "rounded ages in strata": rounded_strata,
    "strata, unequal follow-up": vintages,
    "strata of two shapes": two_shapes,
    "strata of unequal scales": unequal_scales,
    "strata of unequal rates": unequal_rates,
    "covariates: one stress": partial(covariates.stressed, n=100, effects=[1.3], failing=0.63),
    "covariates: three": partial(covariates.stressed, n=200, effects=[0.9] * 3, failing=0.6),
    "covariates: six": partial(covariates.stressed, n=70, effects=[0.5] * 6, failing=0.6),
    "covariates: four, complete": partial(covariates.stressed, n=40, effects=[0.3] * 4, failing=1),
    "covariates: 20 labels": covariates.many_labels,
    "covariates: rounded counts": covariates.rounded_counts,
    "covariates: old ones worse": partial(covariates.register, window=20, ratio=0.97, due=200),
    "covariates: old ones better": partial(covariates.register, window=20, ratio=1.03, due=140),
    "covariates: short window": partial(covariates.register, window=6, ratio=0.97, due=140),
    "covariates: very short window": partial(covariates.register, window=2, ratio=0.97, due=40),
    "covariates: whole years": covariates.whole_years,
    "unasked: vintages alike": partial(covariates.dated, ratio=1, seen=1),
    "unasked: new ones better": partial(covariates.dated, ratio=0.8, seen=1),
    "unasked: old ones worse": partial(covariates.dated, ratio=0.9, seen=0.2),
    "unasked: long window": partial(covariates.dated, ratio=0.9, seen=0.6),
    "unasked: very short window": partial(covariates.dated, ratio=0.85, seen=0.02),
    "unasked: two stresses": covariates.unused_stress,
    "2 inspections": partial(inspected, way=_common(2), n=300),
    "8 inspections": partial(inspected, way=_common(8), n=100),
    "own visits": partial(inspected, way=inspections.own, n=100),
    "random visits": partial(inspected, way=inspections.at_random, n=200),
    "one look": partial(last_seen_at_any_age, way=inspections.once, n=200),
    "prompted visits": prompted_visits,
    "warranty chart": warranty_chart,
    "life table of 10³": partial(last_seen_at_any_age, way=inspections.staggered_table, n=10**3),
    "life table of 10⁵": partial(last_seen_at_any_age, way=inspections.staggered_table, n=10**5),
    "life table of 10⁷": partial(last_seen_at_any_age, way=inspections.staggered_table, n=10**7),
    "table of exposures": partial(inspected, way=inspections.exposures, n=500),
    "short repair logs": partial(repair_log, fleet=Fleet(40, 2)),
    "repair logs in bursts": partial(repair_log, fleet=Fleet(8, 15, shape=0.6)),
    "repair logs from mid-life": partial(
        repair_log, fleet=Fleet(20, 9, latest_start=0.5, shortest=0.7)
    ),
    "repair logs by month": partial(repair_log, fleet=Fleet(30, 4, steps=24)),
    "repair logs by week": partial(repair_log, fleet=Fleet(30, 4, steps=52)),
    "long repair logs": partial(repair_log, fleet=Fleet(100, 8, shortest=0.3)),
}
