"""Error rates and power on inspection data: the verdict, the tests, the band and the Weibull check.

Data sets that are refused, as those with under three failures are, count as no claim.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import product

import numpy as np

import agingkit as ak
from agingkit.core.numerics import Floats
from agingkit.data.inspections import Inspections
from agingkit.data.inspections.piecewise import free_fit
from agingkit.data.inspections.windows import AgeWindows
from agingkit.engine.procedure import prepare
from agingkit.verdict.analysis import Analysis
from agingkit.verdict.inspections.rate import inspection_rate
from agingkit.verdict.inspections.weibull import fit_rows, inspection_weibull
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Interval, Settings, Verdict
from studies.common import Job, Row, generator, run_study
from studies.inspection_designs import DESIGNS, LIVES, Life, weibull

ALPHA = 0.05
SCHEDULES = ("common schedule", "own visits", "one look")
OVERLAPPING = ("own visits", "one look", "half exact")
SIZES = ((40, None), (200, None), (20_000, None), (1000, 0.98), (20_000, 0.98))
TESTS = ("ifr", "epstein", "cox_oakes", "kochar", "hnbue", "dvrl", "gnedenko")

Measure = Callable[[Inspections, Life, int], Mapping[str, float]]


def _rates(
    measure: Measure, design: str, life: str, n: int, running: float | None, sets: int
) -> Iterator[Row]:
    """The mean of each figure that `measure` gives, over simulated data sets."""
    scenario = f"{design}; {life}; {n:,} units" + (f", {running:.0%} running" if running else "")
    rng, truth = generator(scenario), LIVES[life].rarer(running)
    totals: defaultdict[str, float] = defaultdict(float)
    for seed in range(sets):
        try:
            figures = measure(DESIGNS[design](truth, rng, n), truth, seed)
        except ak.DataError:
            figures = {"refused": 1}
        for what, value in figures.items():
            totals[what] += float(value)
    return (Row("", scenario, what, total / sets, sets) for what, total in totals.items())


def _analysis(data: Inspections, seed: int) -> Analysis:
    return analyse(data, Settings(ALPHA, 999, seed))


def _verdict(data: Inspections, seed: int) -> Verdict:
    return _analysis(data, seed).verdict


def _false_direction(data: Inspections, life: Life, seed: int) -> dict[str, float]:
    verdict = _verdict(data, seed)
    wrong = (verdict.rises and not life.rises) or (verdict.falls and not life.falls)
    return {"false direction": float(bool(wrong))}


def _power(data: Inspections, life: Life, seed: int) -> dict[str, float]:
    """How often the verdict, and a two-sided Weibull likelihood ratio test, find the direction."""
    fit, right = fit_rows(data.observed.rows), "increasing" if life.rises else "decreasing"
    found = fit is not None and 2 * (fit.log_likelihood - fit.log_likelihood_at(1)) > 3.841
    agrees = fit is not None and (fit.shape > 1) == life.rises
    return {"verdict": _verdict(data, seed).shape == right, "Weibull test": found and agrees}


def _detectable(design: str, n: int, sets: int) -> Iterator[Row]:
    """How often the shapes that the verdict calls detectable are found."""
    scenario = f"{design}; {n:,} units"
    rng = generator(scenario)
    analyses = (_analysis(DESIGNS[design](weibull(1), rng, n), seed) for seed in range(40))
    named = [a.detectable for a in analyses if a.detectable and None not in a.detectable]
    shapes = np.median(np.array(named), axis=0)
    for shape, right in zip(shapes, ("decreasing", "increasing"), strict=True):
        samples = (DESIGNS[design](weibull(shape), rng, n) for _ in range(sets))
        found = sum(_verdict(data, seed).shape == right for seed, data in enumerate(samples))
        yield Row("", scenario, right, found / sets, sets)


def _imputed_tests(data: Inspections, life: Life, seed: int) -> dict[str, float]:
    rejected = {}
    for name in TESTS:
        procedure = prepare(name, alternative="two-sided", n_resamples=1999)
        outcome = procedure.evaluate(procedure.observe(data.observed))
        rejected[name] = float(outcome.pvalue[0] <= ALPHA)
    return rejected


def _imputed_membership(data: Inspections, life: Life, seed: int) -> dict[str, float]:
    """What a membership test would do with ages imputed at the freely fitted rate."""
    rows = data.observed.rows
    binned = AgeWindows.of(rows, shortest=1).data
    hazard = np.append(0, np.cumsum(np.clip(free_fit(binned, rows.constant_rate)[0], 1e-6, 5)))
    lower, upper = np.repeat(data.lower, data.count), np.repeat(data.upper, data.count)
    start, end = np.interp([lower, upper], binned.edges, hazard)
    shares = np.random.default_rng(seed).random(len(lower))
    drawn = np.interp(start - np.log1p(np.expm1(start - end) * shares), hazard, binned.edges)
    failed = np.isfinite(upper)
    imputed = ak.Lifetimes(np.where(failed, drawn, lower), failed=failed, resolution=0)
    result = ak.run_test("ifr_membership", imputed, n_resamples=199)
    return {"ifr_membership": result.pvalue <= ALPHA}


def _true_rate(life: Life, ages: Floats) -> Floats:
    return (life.hazard(ages * (1 + 1e-6)) - life.hazard(ages)) / (ages * 1e-6)


def _band(data: Inspections, life: Life, seed: int) -> dict[str, float]:
    """Whether the band under the true shape holds the whole curve, and its factors are true."""
    data.observed.check_informative("a band", 3)
    rises, falls = (Interval(2, 3),) * life.rises, (Interval(0, 1),) * life.falls
    rate = inspection_rate(data, Verdict(0, rises, falls), ALPHA)
    edges = np.append(rate.start, rate.ages)
    truth = _true_rate(life, edges[:-1] + np.diff(edges) * np.array([[0.001], [0.5], [0.999]]))
    missed = (truth < rate.lower * (1 - 1e-4) - 1e-9) | (truth > rate.upper * (1 + 1e-4))
    factor = max(rate.rise_factor or 1, rate.fall_factor or 1)
    return {"covered": not missed.any(), "factor true": factor * truth.min() <= truth.max() * 1.001}


def _weibull_check(data: Inspections, life: Life, seed: int) -> dict[str, float]:
    found = inspection_weibull(data, ALPHA)
    return {"rejected": found is not None and found.pvalue <= ALPHA}


def _false_direction_jobs() -> Iterator[Job]:
    lives = ("exponential", "shifted exponential", "Weibull 0.4", "Weibull 3")
    for design, life, (n, running) in product(DESIGNS, lives, SIZES):
        sets = 600 if life == "exponential" else 300 if life == lives[1] else 100
        if design in OVERLAPPING:  # these take up to a hundred times as long
            sets //= 2 if n < 20_000 else 5 if running else 10
        elif life == "exponential":  # the hardest case, so it is measured to half a point
            sets = 2400
        yield partial(_rates, _false_direction, design, life, n, running, sets)


def _band_jobs() -> Iterator[Job]:
    lives = ("exponential", "Weibull 0.4", "Weibull 3", "tenfold jump", "bathtub")
    for design, life, (n, running) in product(DESIGNS, lives, (*SIZES[:2], (3000, 0.98))):
        if design != "warranty chart":  # its ages are months, and not those of the life
            sets = (60 if life == lives[0] else 15) // (3 if design in OVERLAPPING else 1)
            yield partial(_rates, _band, design, life, n, running, sets)


POWER_CASES = (*zip(SCHEDULES, (40, 40, 200), strict=True), ("own visits", 200))
SECTIONS: dict[str, list[Job]] = {
    "false directions": list(_false_direction_jobs()),
    "power": [
        partial(_rates, _power, design, life, n, None, 500)
        for life, (design, n) in product(("Weibull 1.5", "Weibull 0.7"), POWER_CASES)
    ],
    "detectable": [partial(_detectable, design, n, 100) for design, n in POWER_CASES[:3]],
    "tests": [
        partial(_rates, _imputed_tests, design, "exponential", n, running, sets)
        for design, n, running, sets in [
            *((design, 40, None, 600) for design in DESIGNS),
            *((design, 3000, 0.98, 600) for design in SCHEDULES),
            ("one look", 20_000, None, 40),
            ("common schedule", 10**9, None, 40),
        ]
    ],
    "membership": [
        partial(_rates, _imputed_membership, design, "exponential", 200, None, 100)
        for design in SCHEDULES
    ],
    "band": list(_band_jobs()),
    "Weibull check": [
        partial(_rates, _weibull_check, design, life, n, running, 20 if life == "bathtub" else 60)
        for design, life, (n, running) in product(
            DESIGNS, ("Weibull 0.7", "Weibull 3", "bathtub"), (*SIZES[:2], *SIZES[3:])
        )
    ],
}


def main() -> None:
    """Run the study."""
    run_study("inspections", SECTIONS)


if __name__ == "__main__":
    main()
