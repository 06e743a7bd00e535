"""The claims of an answer.

A claim is a function of a `Trial`, with a line in `CLAIMS`. It returns whether the answer was
right, or None if the answer made no such claim.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

import agingkit as ak
from agingkit.data.cautions import CAUSES, Severity
from agingkit.decisions.advice import Replacement
from agingkit.decisions.costs import Costs
from agingkit.decisions.replacement import advise
from agingkit.verdict.analysis import Analysis
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Interval, Settings
from claims.drawn import Design, Drawn
from claims.truths import FAILURE_COST, Truth, weibull

_SLACK = 1 + 1e-3  # for the grids on which the truth is worked out
_FAILURE_COSTS = 3, FAILURE_COST, FAILURE_COST, 100
_RESAMPLES = 999
_SEEDS = 32  # few, so that null distributions are reused, and enough for their errors to cancel


@dataclass(frozen=True)
class Trial:
    """One simulated data set, and its answer."""

    design: Design
    drawn: Drawn
    analysis: Analysis
    rng: np.random.Generator

    @classmethod
    def of(cls, design: Design, truth: Truth, rng: np.random.Generator) -> "Trial":
        """A new data set of this design and truth."""
        drawn, settings = design(truth, rng), Settings(0.05, _RESAMPLES, int(rng.integers(_SEEDS)))
        return cls(design, drawn, analyse(drawn.data, settings), rng)

    @property
    def truth(self) -> Truth:
        """The truth of the units whose rate the answer gives."""
        stratum = self.analysis.reference.get("stratum")
        alike = stratum is None or len(self.drawn.scales) == 1
        return self.drawn.truth if alike else self.truths[int(stratum or 0)]

    @property
    def truths(self) -> list[Truth]:
        """The truth of each stratum, at its real ages."""
        truth = self.drawn.truth
        return [replace(truth, scale=truth.scale * scale) for scale in self.drawn.scales]

    @cached_property
    def ages(self) -> tuple[float, float]:
        """The least and the greatest age of which the answer speaks."""
        if self.analysis.lives is not None:
            data = self.analysis.lives.data
            return float(data.entry.min()), data.observed.oldest
        assert self.analysis.rate is not None
        return self.analysis.rate.start, float(self.analysis.rate.ages[-1])

    def _advice(self, failure_cost: float) -> Replacement | None:
        lives = self.analysis.lives
        if lives is None or lives.data.observed.n_strata > 1 or lives.effects:
            return None
        if not lives.verdict.rises:
            return None
        return advise(lives, Costs(1, failure_cost)).replacement

    @cached_property
    def advice(self) -> Replacement | None:
        """The advice at the usual costs, if a rise was found in one population."""
        return self._advice(FAILURE_COST)

    @cached_property
    def advice_at_any_cost(self) -> Replacement | None:
        """The advice at one of several costs, unless a caution says that young units were few."""
        cost = _FAILURE_COSTS[self.analysis.settings.seed % len(_FAILURE_COSTS)]
        advice = self.advice if cost == FAILURE_COST else self._advice(cost)
        doubted = advice and any(caution.cause == "extrapolation" for caution in advice.cautions)
        return None if doubted else advice

    def excuses(self, claim: str) -> bool:
        """Whether a caution names what misleads here. A false direction needs a rival cause."""
        if claim.startswith("ages") and self.drawn.fitting_causes == ("strata",):
            return False  # that caution says that the ranges are wide, and not that they are wrong
        least = Severity.RIVAL if claim == "direction" else Severity.LIMIT
        fitting = [cause for cause in self.drawn.fitting_causes if CAUSES[cause] >= least]
        return bool(fitting) and any(each.cause in fitting for each in self.analysis.cautions)


def direction(trial: Trial) -> bool | None:
    """The rate has the rise, the fall or both that the verdict names."""
    verdict = trial.analysis.verdict
    if verdict.shape == "undetected":
        return None
    truths = filter(None, [trial.truth, trial.drawn.other])
    factors = [truth.factors(*trial.ages) for truth in truths]
    return any(
        (rise > 1 or not verdict.rises) and (fall > 1 or not verdict.falls)
        for rise, fall in factors
    )


def _each_holds(truths: list[Truth], ranges: tuple[Interval, ...], side: int) -> bool | None:
    held = (any(truth.factors(*ages)[side] > 1 for truth in truths) for ages in ranges)
    return all(held) if ranges else None


def ages_of_rise(trial: Trial) -> bool | None:
    """Every range that is given for a rise holds one."""
    return _each_holds(trial.truths, trial.analysis.verdict.rises, 0)


def ages_of_fall(trial: Trial) -> bool | None:
    """Every range that is given for a fall holds one."""
    return _each_holds(trial.truths, trial.analysis.verdict.falls, 1)


def least_factor(trial: Trial) -> bool | None:
    """The rate changes by at least the factors that are given."""
    rate = trial.analysis.rate
    if rate is None or not (rate.rise_factor or rate.fall_factor):
        return None
    rise, fall = trial.truth.factors(rate.start, rate.ages[-1])
    return (rate.rise_factor or 1) <= rise * _SLACK and (rate.fall_factor or 1) <= fall * _SLACK


def band(trial: Trial) -> bool | None:
    """The band holds the whole rate, unless the rate has a turn that the verdict lacks."""
    rate, verdict = trial.analysis.rate, trial.analysis.verdict
    if rate is None:
        return None
    changes = np.diff(np.log(trial.truth.rates_within(rate.start, rate.ages[-1]) + 1e-100))
    signs = np.sign(changes[np.abs(changes) > 1e-7])
    allowed = {"bathtub": 1, "hump": 1, "mixed": 2}.get(verdict.shape, 0)
    if np.count_nonzero(np.diff(signs)) > allowed:
        return None
    starts = np.append(rate.start, rate.ages[:-1])
    true = trial.truth.rate(starts + np.array([[0.001], [0.5], [0.999]]) * (rate.ages - starts))
    return bool(np.all((rate.lower <= true * _SLACK) & (true <= rate.upper * _SLACK)))


def slight(trial: Trial) -> bool | None:
    """Between the ages that are named, the rate varies no more than is said."""
    words = trial.analysis.rate.summary.replace(",", "") if trial.analysis.rate else ""
    found = re.search(r"between (\S+) and (\S+) .*varies by at most (\d+)%", words)
    if found is None:
        return None
    start, end, percent = map(float, found.groups())
    return max(trial.truth.factors(start, end)) <= 1 + percent / 100


def _found(trial: Trial, shape: float | None, expected: str) -> bool | None:
    if shape is None:
        return None
    design = trial.drawn.plain or trial.design
    try:
        return Trial.of(design, weibull(shape), trial.rng).analysis.verdict.shape == expected
    except ak.DataError:
        return False


def would_find_rise(trial: Trial) -> bool | None:
    """The rising shape that "would usually" be found is found in a new data set."""
    shapes = trial.analysis.detectable
    return shapes and _found(trial, shapes.above, "increasing")


def would_find_fall(trial: Trial) -> bool | None:
    """The same for the falling shape."""
    shapes = trial.analysis.detectable
    return shapes and _found(trial, shapes.below, "decreasing")


def weibull_interval(trial: Trial) -> bool | None:
    """The interval holds the shape of Weibull lives."""
    if (shape := trial.truth.weibull_shape) is None or (check := trial.analysis.weibull) is None:
        return None
    return check.interval[0] <= shape <= check.interval[1]


def weibull_test(trial: Trial) -> bool | None:
    """Weibull lives pass the test of the fit."""
    if trial.truth.weibull_shape is None or (check := trial.analysis.weibull) is None:
        return None
    return None if math.isnan(check.pvalue) else check.pvalue > trial.analysis.settings.alpha


def effect_interval(trial: Trial) -> bool | None:
    """The interval of one effect, drawn at random, holds the true ratio."""
    if trial.drawn.log_ratios is None:
        return None
    effects = trial.analysis.effects
    effect = effects[trial.rng.integers(len(effects))]
    return effect.interval[0] <= math.exp(trial.drawn.log_ratios[effect.name]) <= effect.interval[1]


def advice_pays(trial: Trial) -> bool | None:
    """The advised age loses no more than 2% against running to failure."""
    if trial.advice is None or trial.advice.recommended_age is None:
        return None
    return trial.truth.cost(trial.advice.recommended_age) <= 1.02 * trial.truth.cost(math.inf)


def age_interval(trial: Trial) -> bool | None:
    """The interval holds the best of the ages up to the baseline's."""
    advice = trial.advice_at_any_cost
    if advice is None or advice.interval is None:
        return None
    best = trial.truth.best_age(advice.baseline_age, advice.failure_cost)
    return advice.interval.start <= best * _SLACK and best <= advice.interval.end * _SLACK


def saving_interval(trial: Trial) -> bool | None:
    """The interval holds what the age saves over the baseline."""
    advice = trial.advice_at_any_cost
    if advice is None or advice.saving_interval is None:
        return None
    cost = partial(trial.truth.cost, failure_cost=advice.failure_cost)
    saving = 1 - cost(advice.age) / cost(advice.baseline_age)
    return advice.saving_interval[0] - 1e-3 <= saving <= advice.saving_interval[1] + 1e-3


def no_false_caution(trial: Trial) -> bool | None:
    """Data that are what they seem get no caution, but for few failures or a short window."""
    if trial.drawn.fitting_causes:
        return None
    return all(
        caution.cause in ("few failures", "short window") for caution in trial.analysis.cautions
    )


def no_false_vintage(trial: Trial) -> bool | None:
    """A fleet that was seen from new, and whose vintages are alike, gets no caution on them."""
    if "no false vintage" not in trial.drawn.only:
        return None
    return all(each.cause not in ("vintage", "short window") for each in trial.analysis.cautions)


class Claim(NamedTuple):
    """A claim may be wrong in the share `limit` of all data sets, or of those that make it."""

    judge: Callable[[Trial], bool | None]
    limit: float = 0.07
    of_those_made: bool = False


CLAIMS = {
    "direction": Claim(direction),
    "ages of a rise": Claim(ages_of_rise),
    "ages of a fall": Claim(ages_of_fall),
    "at least k-fold": Claim(least_factor),
    "band": Claim(band),
    "slight": Claim(slight),
    "would find a rise": Claim(would_find_rise, 0.3, of_those_made=True),
    "would find a fall": Claim(would_find_fall, 0.3, of_those_made=True),
    "Weibull interval": Claim(weibull_interval),
    "Weibull test": Claim(weibull_test),
    "interval of an effect": Claim(effect_interval),
    "advice pays": Claim(advice_pays, 0.05),
    "interval of the age": Claim(age_interval),
    "interval of the saving": Claim(saving_interval),
    "no false caution": Claim(no_false_caution, 0.3),
    "no false vintage": Claim(no_false_vintage, 0.03),
}
