"""How good the rate's band, the Weibull check and the replacement advice are."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scenarios import (
    Record,
    complete,
    exponential_stops,
    late_entry,
    rounded,
    type_1,
    type_2,
    uniform_stops,
)
from scipy import integrate, stats

import agingkit as ak
from agingkit.core.numerics import Floats
from agingkit.data.dataset import DataSet
from agingkit.decisions.costs import Costs
from agingkit.decisions.replacement import advise
from agingkit.decisions.weibull_choice import weibull_age
from agingkit.verdict.analysis import LifeDataAnalysis
from agingkit.verdict.kinds import analyse
from agingkit.verdict.lifetimes.rate import lifetime_rate
from agingkit.verdict.verdict import Interval, Settings, Verdict
from studies.common import Job, Row, generator, run_study

ALPHA, RESAMPLES, COST_RATIO = 0.05, 9999, 10
AGES = np.geomspace(1e-20, 2000, 40_000)


@dataclass(frozen=True)
class Truth:
    """A distribution of lifetimes, given by its cumulative hazard, and the shape of its rate."""

    name: str
    hazard: Callable[[Floats], Floats]
    shape: str

    @cached_property
    def _hazards(self) -> Floats:
        return np.minimum(self.hazard(AGES), 700)

    def draw(self, rng: Generator, n: int) -> Floats:
        return np.interp(rng.standard_exponential(n), self._hazards, AGES)

    def rate(self, ages: Floats) -> Floats:
        return (self.hazard(ages) - self.hazard(ages * (1 - 1e-7))) / (ages * 1e-7)

    @cached_property
    def _costs(self) -> Floats:
        survival = np.exp(-self._hazards)
        area = AGES[0] + integrate.cumulative_trapezoid(survival, AGES, initial=0)
        return np.asarray((COST_RATIO - (COST_RATIO - 1) * survival) / area)

    def cost(self, age: float) -> float:
        """The long-run cost of replacing at `age`, which may be infinite."""
        return float(np.interp(age, AGES, self._costs))

    @cached_property
    def best_age(self) -> float:
        pays = self._costs.min() < self._costs[-1] * (1 - 1e-6)
        return float(AGES[self._costs.argmin()]) if pays else math.inf


def weibull(shape: float) -> Truth:
    trend = "increasing" if shape > 1 else "decreasing" if shape < 1 else "undetected"
    return Truth("exponential" if shape == 1 else f"Weibull {shape}", lambda t: t**shape, trend)


def lognormal(sigma: float) -> Truth:
    return Truth(f"lognormal {sigma}", lambda t: -stats.norm.logsf(np.log(t) / sigma), "hump")


BATHTUB = Truth("bathtub", lambda t: (t / 2) ** 0.5 + t**5, "bathtub")
GAMMA = Truth("gamma 3", lambda t: -stats.gamma.logsf(3 * t, 3), "increasing")
GOMPERTZ = Truth("Gompertz", lambda t: 0.05 * np.expm1(np.minimum(3 * t, 50)), "increasing")
LATE_WEAR = Truth("late wear", lambda t: t + np.maximum(t - 2, 0) / 0.3, "increasing")
STEP = Truth("tenfold step", lambda t: 0.3 * t + 2.7 * np.maximum(t - 0.7, 0), "increasing")
EARLY = Truth("early failures", lambda t: t - np.log1p(0.1 * np.expm1(-49 * t)), "decreasing")


def inspected(rng: Generator, lives: Floats) -> dict[str, Floats]:
    """Every unit is looked at each 0.15, up to the age of 1.5."""
    lower = np.minimum(np.floor(lives / 0.15), 10)
    return {"lower": 0.15 * lower, "upper": np.where(lower < 10, 0.15 * (lower + 1), np.inf)}


def old_register(rng: Generator, lives: Floats) -> dict[str, Floats]:
    """Units are seen from an age between 0.3 and 1, if they have lasted, for 0.5 more."""
    entry = rng.uniform(0.3, 1, len(lives))
    lives, entry = lives[lives > entry], entry[lives > entry]
    return {"time": np.minimum(lives, entry + 0.5), "failed": lives <= entry + 0.5, "entry": entry}


def in_strata(count: int, spread: float = 1) -> Record:
    """Strata whose scales are lognormal, with a geometric mean of 1."""

    def record(rng: Generator, lives: Floats) -> dict[str, Floats]:
        strata, logs = np.arange(len(lives)) % count, rng.normal(0, spread, count)
        return {"time": lives * np.exp(logs - logs.mean())[strata], "strata": strata}

    return record


@dataclass(frozen=True)
class Case:
    """A distribution, a number of units, and how they are recorded."""

    truth: Truth
    n: int
    record: Record = complete
    how: str = ""

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.truth.name, f"n = {self.n:,}", self.how]))

    def data_sets(self, count: int) -> Iterator[Any]:
        rng = generator(self.name)
        for _ in range(count):
            given = self.record(rng, self.truth.draw(rng, self.n))
            yield (ak.Inspections if "lower" in given else ak.Lifetimes)(**given)


def verdict_with(shape: str) -> Verdict:
    """A verdict that is told the shape."""
    early, late = (Interval(0, 1),), (Interval(1, 2),)
    rises = {"increasing": early, "hump": early, "bathtub": late}.get(shape, ())
    falls = {"decreasing": early, "bathtub": early, "hump": late}.get(shape, ())
    return Verdict(0.0, rises, falls)


def _lives(data: DataSet, seed: int) -> LifeDataAnalysis:
    lives = analyse(data, Settings(ALPHA, RESAMPLES, seed)).lives
    assert lives is not None
    return lives


def _rows(section: str, case: Case, figures: dict[str, list[float]]) -> list[Row]:
    return [
        Row(section, case.name, what, float(np.mean(values)), len(values))
        for what, values in figures.items()
        if values
    ]


def band(case: Case, count: int) -> list[Row]:
    """The band under the true shape, checked at both ends and the middle of every step."""
    figures: dict[str, list[float]] = {"covers": [], "factor holds": [], "factor given": []}
    for seed, data in enumerate(case.data_sets(count)):
        rate = lifetime_rate(
            data, verdict_with(case.truth.shape), Settings(ALPHA, RESAMPLES, seed % 10)
        )
        assert rate is not None
        starts = np.append(rate.start, rate.ages[:-1])
        true = case.truth.rate(starts + np.array([[1e-6], [0.5], [1]]) * (rate.ages - starts))
        figures["covers"].append(bool(np.all((rate.lower <= true) & (true <= rate.upper))))
        curve = true.T.ravel()
        rise = np.max(curve / np.minimum.accumulate(np.maximum(curve, 1e-100)))
        fall = np.max(np.maximum.accumulate(curve) / np.maximum(curve, 1e-100))
        holds = (rate.rise_factor or 0) <= rise and (rate.fall_factor or 0) <= fall
        figures["factor holds"].append(bool(holds))
        figures["factor given"].append(bool(rate.rise_factor or rate.fall_factor))
    return _rows("band", case, figures)


def check(case: Case, count: int, shape: float | None = None) -> list[Row]:
    """How often the Weibull is rejected, and how often the interval holds the true `shape`."""
    figures: dict[str, list[float]] = {"rejected": [], "shape covered": []}
    for seed, data in enumerate(case.data_sets(count)):
        if found := _lives(data, seed).weibull_estimate:
            figures["rejected"].append(found.pvalue <= ALPHA)
            if shape:
                figures["shape covered"].append(found.interval[0] <= shape <= found.interval[1])
    return _rows("weibull", case, figures)


def costs(case: Case, count: int) -> list[Row]:
    """What following the advice costs. Without an advised age, units run to failure."""
    truth = case.truth
    figures: dict[str, list[float]] = {}
    least, to_failure = truth.cost(truth.best_age), truth.cost(math.inf)
    for data in case.data_sets(count):
        lives = _lives(data, 0)
        try:
            verdict = lives.verdict
        except ak.DataError:
            continue
        advice = advise(lives, Costs(1, COST_RATIO)).replacement
        cost = truth.cost(advice.recommended_age or math.inf)
        found = lives.pooled.weibull_estimate
        fit = found.fit if found else None
        weibull_cost = truth.cost(weibull_age(fit, 1 / COST_RATIO) if fit else math.inf)
        measured = {
            "rise found": bool(verdict.rises),
            "replaces": advice.recommended_age is not None,
            "excess cost": cost / least - 1,
            "loses money": cost > to_failure * (1 + 1e-4),
            "Weibull: excess cost": weibull_cost / least - 1,
            "Weibull: loses money": weibull_cost > to_failure * (1 + 1e-4),
        }
        if advice.interval and advice.saving_interval and math.isfinite(truth.best_age):
            (start, end), (low, high) = advice.interval, advice.saving_interval
            saving = 1 - truth.cost(advice.age) / truth.cost(advice.baseline_age)
            measured["age covered"] = start <= min(truth.best_age, advice.baseline_age) <= end
            measured["saving covered"] = low - 1e-9 <= saving <= high + 1e-9
            measured["saving bias"] = advice.saving - saving
        for what, value in measured.items():
            figures.setdefault(what, []).append(value)
    return _rows("costs", case, figures)


RANDOM, LATE = (exponential_stops(1), "randomly censored"), (late_entry, "delayed entry")
BANDS = [
    *(Case(weibull(2), n) for n in (20, 50, 200, 5000)),
    *(Case(truth, 200) for truth in (weibull(1), weibull(0.5), BATHTUB, lognormal(1), STEP, EARLY)),
    Case(Truth("exponential, taken to rise", lambda t: t, "increasing"), 200),
    Case(BATHTUB, 50),
    Case(BATHTUB, 5000),
    Case(STEP, 5000),
    Case(weibull(2), 200, *RANDOM),
    Case(weibull(0.7), 200, *LATE),
    Case(STEP, 500, rounded(0.1), "rounded"),
    Case(weibull(2), 20_000, rounded(0.2, "up", uniform_stops(1.6)), "rounded and censored"),
    Case(weibull(2), 150, in_strata(10), "10 strata"),
    Case(weibull(0.6), 1600, in_strata(80), "80 strata"),
]
WEIBULLS: list[tuple[float, int, Record, str]] = [
    *((2, n, complete, "") for n in (10, 50, 1000)),
    (0.5, 50, type_2(20), "stopped at 20 failures"),
    (2, 1000, type_1(0.15), "98% censored at one age"),
    (1.5, 100, *RANDOM),
    (3, 50, uniform_stops(1.02), "80% censored"),
    (0.7, 100, *LATE),
    (3, 200, old_register, "none seen new"),
    (2, 100, rounded(0.1), "rounded"),
    (0.5, 20_000, rounded(0.3, "up", uniform_stops(1.6)), "rounded and censored"),
    (1.5, 150, in_strata(10), "10 strata"),
    (2, 300, in_strata(100), "100 strata"),
]
OTHERS = [
    Case(BATHTUB, 20),
    Case(BATHTUB, 50),
    *(Case(truth, 100) for truth in (lognormal(1), EARLY, LATE_WEAR, GOMPERTZ, GAMMA)),
]
MAIN_ADVISED = [
    Case(weibull(3), 20),
    Case(weibull(1.5), 50),
    Case(weibull(3), 50, exponential_stops(0.485), "80% censored at random"),
    Case(weibull(3), 50, uniform_stops(1.02), "80% censored, staggered"),
    Case(BATHTUB, 50),
    Case(weibull(1), 50),
]
MORE_ADVISED = [
    *(Case(truth, 20) for truth in (weibull(1.5), BATHTUB, lognormal(0.4), GAMMA)),
    *(Case(truth, 50) for truth in (GOMPERTZ, STEP)),
    Case(weibull(3), 50, type_1(0.6065), "80% censored at one age"),
    Case(weibull(3), 200, old_register, "none seen new"),
    Case(BATHTUB, 200, *LATE),
    Case(weibull(3), 50, inspected, "inspected"),
    Case(STEP, 200, inspected, "inspected"),
    Case(weibull(1), 100, *RANDOM),
    Case(lognormal(1), 100),
    Case(LATE_WEAR, 100),
]

SECTIONS: dict[str, list[Job]] = {
    "band": [partial(band, case, 500) for case in BANDS],
    "weibull": [
        *(
            partial(check, Case(weibull(b), n, record, how), 1000, b)
            for b, n, record, how in WEIBULLS
        ),
        *(partial(check, case, 200) for case in OTHERS),
    ],
    "costs": [
        *(partial(costs, case, 600) for case in MAIN_ADVISED),
        *(partial(costs, case, 50 if "inspected" in case.how else 200) for case in MORE_ADVISED),
    ],
}


def main() -> None:
    run_study("advice", SECTIONS)


if __name__ == "__main__":
    main()
