"""The cautions on lifetimes that are really something else, and named tests in small strata."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import agingkit as ak
from agingkit.core.numerics import Floats
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.verdict import Settings
from studies.common import Job, Row, generator, run_study

RESAMPLES = 999
Draw = Callable[[Generator], ak.Lifetimes]
Distribution = Callable[[Generator, int], Floats]


def weibull(shape: float) -> Distribution:
    return lambda rng, n: rng.weibull(shape, n)


DISTRIBUTIONS: dict[str, tuple[Distribution, str]] = {
    "exponential": (weibull(1), "undetected"),
    "Weibull 0.4": (weibull(0.4), "decreasing"),
    "Weibull 1.5": (weibull(1.5), "increasing"),
    "Weibull 3": (weibull(3), "increasing"),
    "shifted exponential": (lambda rng, n: 0.3 + rng.exponential(size=n), "increasing"),
}
"""Each with its true shape."""


def shape(data: ak.Lifetimes) -> str:
    """The verdict. Data that are refused get none."""
    # Complete samples of one size share a null distribution, and so would share its error.
    resamples = RESAMPLES if data.n_censored else 9999
    try:
        return scan_lifetimes(data.observed, Settings(0.05, resamples, 0)).shape
    except ak.DataError:
        return "undetected"


def stopped(lives: Floats, ends: Floats | float) -> dict[str, Any]:
    return {"time": np.minimum(lives, ends), "failed": lives <= ends}


def fleet(
    rng: Generator, strata: int, size: int, distribution: Distribution, design: str
) -> ak.Lifetimes:
    """Strata whose scales are lognormal with sigma 1, so that they differ some fifty-fold."""
    labels = np.repeat(np.arange(strata), size)
    scale = rng.lognormal(0, 1, strata)[labels]
    lives = scale * distribution(rng, len(labels))
    given: dict[str, Any] = {"time": lives}
    if "random" in design:
        given = stopped(lives, scale * rng.uniform(0, 3, len(labels)))
    elif "one end" in design:
        given = stopped(lives, 1.5)
    elif "late entry" in design:
        entry = scale * rng.uniform(0, 0.5, len(labels))
        seen = lives > entry
        given = {**stopped(lives[seen], entry[seen] + 2), "entry": entry[seen]}
        labels = labels[seen]
    if "rounded" in design:
        given["time"] = np.round(given["time"], 1)
    return ak.Lifetimes(**given, strata=labels)


MAIN_DESIGNS = ["complete", "random censoring", "one end date"]


VISITS = {
    "24 to 2,000 hours": np.array([24, 48, 96, 168, 336, 500, 1000, 1500, 2000]) / 1000,
    "1 to 36 months": np.array([1, 2, 3, 6, 9, 12, 18, 24, 36]) / 18,
}


def inspected(rng: Generator, n: int, visits: Floats, distribution: Distribution) -> ak.Lifetimes:
    lives = distribution(rng, n)
    found = visits[np.minimum(np.searchsorted(visits, lives), len(visits) - 1)]
    return ak.Lifetimes(found, failed=lives <= visits[-1], rounding="up")


def calendar_months(rng: Generator, n: int) -> ak.Lifetimes:
    """Twelve monthly cohorts, of which about 5% have failed by the end of the last month."""
    shipped = rng.uniform(0, 12, n)
    failure = shipped + rng.exponential(115, n)
    ages = np.minimum(np.floor(failure), 11) - np.floor(shipped)
    return ak.Lifetimes(ages, failed=failure < 12)


def quoted(rng: Generator, n: int, mean: float, steps: list[int], fine: float = 1) -> ak.Lifetimes:
    """Exponential ages, 30% of them quoted to one of the `steps` and the others to `fine`."""
    lives = rng.exponential(mean, n)
    step = np.where(rng.random(n) < 0.3, rng.choice(steps, n), fine or 1)
    return ak.Lifetimes(np.where((step == 1) & (fine == 0), lives, np.rint(lives / step) * step))


def dead_on_arrival(rng: Generator, distribution: Distribution, step: float = 0) -> ak.Lifetimes:
    lives = np.append(np.zeros(10), distribution(rng, 100))
    return ak.Lifetimes(np.rint(lives / step) * step if step else lives)


def claims(rng: Generator, n: int, warranty: float) -> ak.Lifetimes:
    """The `n` failures within the warranty, with none of the survivors."""
    return ak.Lifetimes(-np.log1p(rng.random(n) * np.expm1(-warranty)))


def cautioned(data: ak.Lifetimes) -> tuple[str, set[str]]:
    """The verdict, and the causes of its cautions."""
    diagnosis = ak.diagnose(data, tests=[], n_resamples=RESAMPLES)
    return diagnosis.shape, {caution.cause for caution in diagnosis.cautions}


def misread(scenario: str, draw: Draw, truth: str, cause: str, sets: int) -> Iterator[Row]:
    rng = generator(scenario)
    data_sets = (draw(rng) for _ in range(sets))
    false = [data for data in data_sets if shape(data) not in ("undetected", truth)]
    silent = sum(cause not in cautioned(data)[1] for data in false)
    yield Row("misread", scenario, "false", len(false) / sets, sets)
    yield Row("misread", scenario, "false with no caution", silent / sets, sets)


def misread_jobs(sets: int = 400) -> list[Job]:
    cases: list[tuple[str, Draw, str, str]] = []
    for schedule, visits in VISITS.items():
        for n, name in [
            *((n, "exponential") for n in (40, 100, 2000)),
            *((500, name) for name in ("Weibull 0.4", "Weibull 3", "shifted exponential")),
        ]:
            distribution, truth = DISTRIBUTIONS[name]
            draw = partial(inspected, n=n, visits=visits, distribution=distribution)
            cases.append((f"inspected at {schedule}, {name}, n = {n:,}", draw, truth, "rounding"))
    for n in (20_000, 100_000):
        draw = partial(calendar_months, n=n)
        cases.append((f"calendar months, n = {n:,}", draw, "undetected", "rounding"))
    for n, mean, steps, fine in [
        *((500, mean, steps, 1) for mean in (20, 100) for steps in ([5], [10], [5, 10])),
        (100, 50, [10], 1),
        (5000, 50, [5, 10], 1),
        (500, 50, [10], 0),
    ]:
        among = "" if fine else " among exact ages"
        scenario = f"30% quoted to {' or '.join(map(str, steps))}{among}, mean {mean}, n = {n:,}"
        draw = partial(quoted, n=n, mean=mean, steps=steps, fine=fine)
        cases.append((scenario, draw, "undetected", "heaping"))
    for name, step in [("Weibull 3", 0), ("Weibull 3", 0.01), ("exponential", 0)]:
        distribution, truth = DISTRIBUTIONS[name]
        draw = partial(dead_on_arrival, distribution=distribution, step=step)
        cases.append((f"10 zeros and 100 {name}{', rounded' * bool(step)}", draw, truth, "zeros"))
    for n, warranty in [(60, 0.1), (300, 1)]:
        scenario = f"only the {n} claims within {warranty:g} mean lives"
        cases.append(
            (scenario, partial(claims, n=n, warranty=warranty), "undetected", "no survivors")
        )

    def count(scenario: str) -> int:
        slow = any(word in scenario for word in ("zeros", "100,000", "Weibull", "shifted"))
        return sets // 4 if slow else sets

    return [partial(misread, *case, count(case[0])) for case in cases]


def power_law_gaps(rng: Generator) -> ak.Lifetimes:
    return ak.Lifetimes(np.diff(np.sqrt(rng.exponential(size=100).cumsum()), prepend=0))


def independent(rng: Generator, n: int, distribution: Distribution) -> ak.Lifetimes:
    return ak.Lifetimes(distribution(rng, n))


def labelled(rng: Generator, ratio: float, distribution: Distribution) -> ak.Lifetimes:
    """Two suppliers of 100 units each, whose lives are in the `ratio`."""
    supplier = rng.permutation(200) % 2
    return ak.Lifetimes(distribution(rng, 200) * ratio**supplier, labels={"supplier": supplier})


def caution_rates(scenario: str, draw: Draw, causes: list[str], sets: int) -> Iterator[Row]:
    rng = generator(scenario)
    given = [cautioned(draw(rng))[1] for _ in range(sets)]
    for cause in causes:
        yield Row("cautions", scenario, cause, sum(cause in some for some in given) / sets, sets)


def caution_jobs(sets: int = 1000) -> list[Job]:
    cases: list[tuple[str, Draw, list[str]]] = [
        ("100 gaps of a power law of exponent 2", power_law_gaps, ["order"])
    ]
    for name in ("exponential", "Weibull 0.4", "Weibull 1.5", "Weibull 3"):
        for n in (20, 100):
            draw = partial(independent, n=n, distribution=DISTRIBUTIONS[name][0])
            cases.append((f"{n} independent, {name}", draw, ["order", "no survivors"]))
    for ratio, name in [
        (5, "exponential"),
        (5, "Weibull 1.5"),
        (1, "exponential"),
        (1, "Weibull 0.4"),
    ]:
        draw = partial(labelled, ratio=ratio, distribution=DISTRIBUTIONS[name][0])
        suppliers = "equal suppliers" if ratio == 1 else f"suppliers {ratio} to 1"
        cases.append((f"{suppliers}, {name}", draw, ["mixture"]))
    return [
        partial(caution_rates, *case, sets // 4 if "mixture" in case[2] else sets) for case in cases
    ]


def named_test_levels(strata: int, size: int, design: str, sets: int = 500) -> Iterator[Row]:
    """The levels of two of the named tests, against wear-out."""
    scenario = f"{strata} x {size}, {design}"
    rng, names = generator(scenario), ("ifr", "epstein")
    fleets = (fleet(rng, strata, size, weibull(1), design) for _ in range(sets))
    pvalues = [[ak.run_test(name, data).pvalue for name in names] for data in fleets]
    for name, rejected in zip(names, np.mean(np.array(pvalues) <= 0.05, axis=0), strict=True):
        yield Row("tests", scenario, name, float(rejected), sets)


def main() -> None:
    tests: list[Job] = [partial(named_test_levels, 300, 3, design) for design in MAIN_DESIGNS]
    sections = {"misread": misread_jobs(), "cautions": caution_jobs()}
    run_study("lifetimes", {**sections, "tests": tests})


if __name__ == "__main__":
    main()
