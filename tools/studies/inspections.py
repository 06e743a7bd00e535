"""For inspections: the power of the verdict, and the error rates of the named tests.

Data sets that are refused, as those with under three failures are, count as no claim.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import product

import numpy as np
from claims.inspections import INSPECTIONS
from claims.truths import Truth, weibull

import agingkit as ak
from agingkit.data.inspections import Inspections
from agingkit.data.inspections.piecewise import free_fit
from agingkit.data.inspections.windows import AgeWindows
from agingkit.engine.procedure import prepare
from agingkit.verdict.inspections.weibull import fit_rows
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Settings, Verdict
from studies.common import Job, Row, generator, run_study

ALPHA = 0.05
SCHEDULES = ("common schedule", "own visits", "one look")
LIVES = {"exponential": weibull(1), "Weibull 0.7": weibull(0.7), "Weibull 1.5": weibull(1.5)}
TESTS = ("ifr", "epstein", "cox_oakes", "kochar", "hnbue", "dvrl", "gnedenko")

Measure = Callable[[Inspections, Truth, int], Mapping[str, float]]


def _rates(
    measure: Measure, design: str, life: str, n: int, running: float | None, sets: int
) -> Iterator[Row]:
    """The mean of each figure that `measure` gives, over simulated data sets."""
    scenario = f"{design}; {life}; {n:,} units" + (f", {running:.0%} running" if running else "")
    rng, truth = generator(scenario), LIVES[life].rarer(running)
    totals: defaultdict[str, float] = defaultdict(float)
    for seed in range(sets):
        try:
            figures = measure(INSPECTIONS[design](truth, rng, n), truth, seed)
        except ak.DataError:
            figures = {"refused": 1}
        for what, value in figures.items():
            totals[what] += float(value)
    return (Row("", scenario, what, total / sets, sets) for what, total in totals.items())


def _verdict(data: Inspections, seed: int) -> Verdict:
    return analyse(data, Settings(ALPHA, 999, seed)).verdict


def _power(data: Inspections, life: Truth, seed: int) -> dict[str, float]:
    """How often the verdict, and a two-sided Weibull likelihood ratio test, find the direction."""
    rises = life.factors(0, 1)[0] > 1
    fit, right = fit_rows(data.observed.rows), "increasing" if rises else "decreasing"
    found = fit is not None and 2 * (fit.log_likelihood - fit.log_likelihood_at(1)) > 3.841
    agrees = fit is not None and (fit.shape > 1) == rises
    return {"verdict": _verdict(data, seed).shape == right, "Weibull test": found and agrees}


def _imputed_tests(data: Inspections, life: Truth, seed: int) -> dict[str, float]:
    rejected = {}
    for name in TESTS:
        procedure = prepare(name, alternative="two-sided", n_resamples=1999)
        outcome = procedure.evaluate(procedure.observe(data.observed))
        rejected[name] = float(outcome.pvalue[0] <= ALPHA)
    return rejected


def _imputed_membership(data: Inspections, life: Truth, seed: int) -> dict[str, float]:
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


POWER_CASES = (*zip(SCHEDULES, (40, 40, 200), strict=True), ("own visits", 200))
SECTIONS: dict[str, list[Job]] = {
    "power": [
        partial(_rates, _power, design, life, n, None, 500)
        for life, (design, n) in product(("Weibull 1.5", "Weibull 0.7"), POWER_CASES)
    ],
    "tests": [
        partial(_rates, _imputed_tests, design, "exponential", n, running, sets)
        for design, n, running, sets in [
            *((design, 40, None, 600) for design in INSPECTIONS),
            *((design, 3000, 0.98, 600) for design in SCHEDULES),
            ("one look", 20_000, None, 40),
            ("common schedule", 10**9, None, 40),
        ]
    ],
    "membership": [
        partial(_rates, _imputed_membership, design, "exponential", 200, None, 100)
        for design in SCHEDULES
    ],
}


def main() -> None:
    """Run the study."""
    run_study("inspections", SECTIONS)


if __name__ == "__main__":
    main()
