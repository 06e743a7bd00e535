"""The replacement age, and the bounds on survival."""

import json
import math
import re
from functools import partial

import numpy as np
import plain
import pytest
from cases import inspected, old_register, outcomes, recorded, share_wrong
from claims.claims import advice_pays, age_interval, saving_interval
from claims.designs import DESIGNS, staggered
from claims.truths import TRUTHS, weibull
from scenarios import exponential_stops, late_entry, type_1
from scipy import optimize, stats

import agingkit as ak

COSTS = {"planned_cost": 1, "failure_cost": 10}
BATHTUB, STEP = TRUTHS["bathtub"], TRUTHS["late wear"]


def advice_on(truth, *design):
    data = recorded(*design)(truth, np.random.default_rng(0)).data
    return data, ak.replacement_age(data, **COSTS)


def advised_age(trial):
    return (trial.advice and trial.advice.recommended_age) or math.inf


def excess_cost(trial):
    return trial.truth.cost(advised_age(trial)) / trial.truth.cost(trial.truth.best_age()) - 1


def saving_error(trial):
    advice, cost = trial.advice, trial.truth.cost
    return advice.saving - 1 + cost(advice.age) / cost(advice.baseline_age) if advice else math.nan


def test_without_a_weibull_the_age_minimises_the_kaplan_meier_cost():
    data, advice = advice_on(BATHTUB, 150, exponential_stops(2))
    times, survival, _ = map(np.array, plain.kaplan_meier(data.time, data.failed))
    curve = (10 - 9 * survival[:-1]) / np.cumsum(survival[:-1] * np.diff(times))
    assert advice.method == "nonparametric" and "without a Weibull fit" in advice.summary
    assert advice.recommended_age == advice.age == times[1 + curve.argmin()]
    assert curve.min() < advice.cost_rate < advice.baseline_cost_rate


def test_with_a_weibull_the_age_minimises_its_cost():
    data, advice = advice_on(weibull(3), 60)
    shape, _, scale = stats.weibull_min.fit(data.time, floc=0)
    fitted = stats.weibull_min(shape, scale=scale)

    def cost(age):
        return (10 - 9 * fitted.sf(age)) / np.mean(fitted.sf(np.linspace(0, age, 9999))) / age

    best = optimize.minimize_scalar(cost, bounds=(0.1, 1)).x
    assert advice.recommended_age == advice.age == pytest.approx(best, rel=1e-3)
    assert advice.method == "weibull" and "comes from the Weibull fit" in advice.summary


@pytest.mark.parametrize(
    ("truth", "n", "most"), [(weibull(3), 20, 0.05), (BATHTUB, 100, 0.05), (weibull(1.5), 50, 0.06)]
)
def test_the_advice_is_near_the_optimum_and_its_intervals_hold(truth, n, most):
    judges = excess_cost, saving_error, age_interval, saving_interval
    excess, errors, *intervals = outcomes(recorded(n), truth, 120, *judges)
    assert np.mean(excess) < most and abs(np.nanmean(errors)) < 0.025
    assert all(share_wrong(each) <= 0.07 for each in intervals)


@pytest.mark.parametrize(
    ("truth", "running", "most"), [("lognormal", 0.9, 0.15), ("weak tenth", 0.97, 0.05)]
)
def test_a_rise_that_may_level_off_gets_no_advice(truth, running, most):
    design = partial(staggered, n=1000, running=running)
    [pays] = outcomes(design, TRUTHS[truth], 50, advice_pays)
    assert share_wrong(pays) <= most


def test_clear_wear_gets_advice_although_most_units_still_run():
    [pays] = outcomes(DESIGNS["staggered, 80% running"], weibull(3), 40, advice_pays)
    assert pays.count(True) >= 38


def test_too_early_says_what_would_settle_it_and_gives_the_weibulls_age():
    data = staggered(TRUTHS["weak tenth"], np.random.default_rng(0), 3000, running=0.99).data
    advice = ak.replacement_age(data, **COSTS)
    assert advice.recommended_age is None and advice.summary.startswith("It is too early to tell")
    assert "To settle it" in advice.summary and "would replace at" in advice.second_opinion


def test_a_weibull_that_cannot_be_tested_gives_no_age():
    data = ak.Inspections([0, 0.2, 1.2], [0.2, 1.2, np.inf], count=[60, 852, 88])
    advice, best = ak.replacement_age(data, **COSTS), TRUTHS["random and wear"].best_age()
    assert advice.method == "nonparametric" and advice.interval.start < best < advice.interval.end


def test_ages_at_which_no_failure_was_found_are_not_taken_as_perfectly_safe():
    rng, truth = np.random.default_rng(1), weibull(3)
    for ages in rng.uniform(0, 1.2, (4, 200)):
        data = ak.Inspections.from_current_status(ages, failed=truth.draw(rng, 200) < ages)
        advice = ak.replacement_age(data, planned_cost=1, failure_cost=100)
        saving = 1 - truth.cost(advice.age, 100) / truth.cost(advice.baseline_age, 100)
        assert advice.saving_interval[0] < saving < advice.saving_interval[1]


def test_rounded_failures_are_not_spread_over_a_youth_without_any():
    lives = np.rint(4 + np.random.default_rng(0).exponential(1.5, 1000))
    advice = ak.replacement_age(lives, **COSTS)
    assert advice.saving == pytest.approx(1 - (1 / advice.age) / (10 / 5.5), abs=0.02)


def test_it_is_not_too_early_when_nearly_all_have_failed():
    data = recorded(2000, type_1(4))(weibull(1.2), np.random.default_rng(0)).data
    advice = ak.replacement_age(data, planned_cost=1, failure_cost=1.5)
    assert advice.baseline_age == 4 and "no saving" in advice.summary


def test_one_old_failure_among_many_survivors_does_not_show_the_mean_life():
    data = staggered(weibull(3), np.random.default_rng(0), 300, running=0.8).data
    ended = ak.Lifetimes(np.append(data.time, 1.01), failed=np.append(data.failed, True))
    assert ak.replacement_age(ended, **COSTS).baseline_age == 1.01


def test_an_age_that_saves_nothing_is_not_recommended():
    lives = np.random.default_rng(1).weibull(1.5, 300)
    advice = ak.replacement_age(lives, planned_cost=9, failure_cost=10)
    assert math.isfinite(advice.age) and advice.recommended_age is None
    assert "no saving" in advice.summary and advice.to_dict()["recommended_age"] is None


def test_without_a_rise_a_weibull_gives_a_second_opinion():
    lives = stats.weibull_min.ppf((np.arange(20) + 0.5) / 20, 1.25, scale=1000)
    advice = ak.replacement_age(lives, **COSTS)
    assert (advice.recommended_age, advice.age) == (None, math.inf)
    assert advice.second_opinion.startswith("Second opinion: a Weibull fit with shape 1.2")
    assert "would replace at" in advice.summary and "would lose money" in advice.summary


@pytest.mark.parametrize(
    ("case", "assumed"),
    [
        ((weibull(3), 2000, old_register), "No unit was observed before the age of 0.3"),
        (
            (BATHTUB, 2000, late_entry),
            "the first few failures seen is assumed to hold from age zero",
        ),
        ((weibull(3), 500, inspected), "between two inspections are assumed to be spread"),
        ((STEP, 2000, inspected), "between two inspections are assumed to be spread"),
    ],
)
def test_delayed_entry_and_inspections(case, assumed):
    truth, (_, advice) = case[0], advice_on(*case)
    assert truth.cost(advice.recommended_age) < 1.06 * truth.cost(truth.best_age())
    assert any(assumed in note for note in advice.notes)


def test_an_age_younger_than_any_observed_gets_a_caution():
    lives = np.random.default_rng(2).weibull(3, 1000)
    old = ak.Lifetimes(lives[lives > 0.6], entry=np.full(np.sum(lives > 0.6), 0.6))
    advice = ak.replacement_age(old, **COSTS)
    assert [caution.cause for caution in advice.cautions] == ["extrapolation"]
    assert advice.age < 0.6 and "No unit was observed before 0.6" in advice.summary


def test_unlike_strata_get_a_caution_and_a_share_of_their_mean_life():
    strata = np.arange(2000) % 2
    lives = np.random.default_rng(3).weibull(3, 2000) * (1 + strata)
    advice = ak.replacement_age(ak.Lifetimes(lives, strata=strata), **COSTS)
    [caution] = advice.cautions
    [share] = re.findall(r"at (\d+)% of each stratum's mean life", caution.text)
    assert caution.cause == "strata" and int(share) == pytest.approx(42.8, abs=2)
    assert 0.35 < advice.recommended_age < 0.8


def test_gaps_are_advised_on_unless_there_is_a_trend():
    ages = np.cumsum(np.random.default_rng(4).weibull(3, (6, 25)), axis=1).ravel()
    steady, worsening = (ak.Histories(np.repeat(range(6), 25), ages**power) for power in (1, 0.7))
    assert ak.replacement_age(steady.gaps(), **COSTS).recommended_age == pytest.approx(0.38, 0.2)
    advice = ak.replacement_age(worsening.gaps(), **COSTS)
    assert advice.recommended_age is None and advice.cautions[0].cause == "trend"
    assert "Replace at" not in advice.summary and "come more often" in advice.summary
    with pytest.raises(ak.DataError, match=r"histories\.gaps\(\)"):
        ak.replacement_age(steady, **COSTS)


def test_the_gaps_of_one_system_are_plain_lifetimes():
    lives = np.random.default_rng(6).weibull(3, 40)
    advice = ak.replacement_age(ak.Histories("pump", np.cumsum(lives)).gaps(), **COSTS)
    assert advice.recommended_age == pytest.approx(ak.replacement_age(lives, **COSTS).age)


def test_the_cautions_of_the_verdict_reach_the_advice():
    gaps = np.diff(np.sqrt(np.cumsum(np.random.default_rng(5).exponential(size=100))))
    cautions = ak.diagnose(gaps, tests=[]).cautions
    advice = ak.replacement_age(gaps, **COSTS)
    assert cautions and list(advice.cautions) == cautions and cautions[0].text in advice.summary


@pytest.mark.parametrize("name", ["fans", "air_conditioning"])
def test_no_rise_means_no_replacement(name):
    advice = ak.replacement_age(ak.datasets.load(name), **COSTS)
    assert (advice.recommended_age, advice.age, advice.saving) == (None, math.inf, 0)
    assert "do not support preventive replacement" in advice.summary
    assert json.loads(json.dumps(advice.to_dict(), allow_nan=False))["age"] is None
    assert advice.plot().has_data()


def test_nothing_is_claimed_past_the_data():
    _, advice = advice_on(weibull(3), 20_000, type_1(0.2))
    assert advice.recommended_age is None
    assert 0.19 < advice.age <= advice.interval.end <= advice.baseline_age == 0.2
    assert abs(advice.saving) < 0.002 and "cannot tell" in advice.summary


def test_a_large_sample_finds_the_optimum():
    advice = ak.replacement_age(np.random.default_rng(1).weibull(3, 200_000), **COSTS)
    assert advice.interval.start < 0.3825 < advice.interval.end < advice.interval.start + 0.1
    assert advice.cost_rate == pytest.approx(3.949, rel=0.01)


@pytest.mark.parametrize("given", [(0, 1), (1, math.nan), ("1", 5), (5, 5), (10, 1)])
def test_bad_costs(given):
    with pytest.raises(ak.OptionError, match="cost"):
        ak.replacement_age([1, 2, 4], planned_cost=given[0], failure_cost=given[1])


AGES = np.linspace(0, 40, 400_001)


def stepped(hazard):
    """The survival curve of a cumulative hazard, on AGES."""
    return np.exp(-hazard)


IFR = [law.sf(AGES) for law in (stats.expon, stats.weibull_min(3), stats.gamma(2), stats.uniform)]
IFRA = [*IFR, 1 - (1 - np.exp(-AGES)) * (1 - np.exp(-3 * AGES)), stepped(AGES * (AGES >= 0.7))]
NBUE = [*IFRA, stepped(np.floor(AGES)), stepped(0.3 * np.floor(AGES / 0.2))]
HNBUE = [*NBUE, np.select([AGES < 1, AGES < 2, AGES < 4], [1, 1 / 4, 1 / 16], 0)]
DFR = [stats.expon.sf(AGES), stats.gamma(0.5).sf(AGES), (np.exp(-AGES) + np.exp(-9 * AGES)) / 2]
MEMBERS = {"ifr": IFR, "ifra": IFRA, "nbue": NBUE, "hnbue": HNBUE, "dfr": DFR}


@pytest.mark.parametrize("aging_class", MEMBERS)
def test_bounds_hold_for_members(aging_class):
    for survival in MEMBERS[aging_class]:
        mean = np.sum(survival[1:] + survival[:-1]) / 2 * AGES[1]
        if aging_class == "hnbue":
            beyond = np.cumsum(survival[::-1])[::-1] * AGES[1]
            assert np.all(beyond <= mean * np.exp(-AGES / mean) + 1e-3)
        lower, upper = ak.survival_bounds(aging_class, AGES[::97], mean=mean)
        assert np.all((lower - 1e-4 <= survival[::97]) & (survival[::97] <= upper + 1e-4))


def test_bounds_are_attained():
    def bound(aging_class, t, mean):
        return ak.survival_bounds(aging_class, t, mean=mean)

    survival = math.exp(-2)
    assert bound("ifr", 2, mean=1 - survival)[1] == pytest.approx(survival)  # cut off at 2
    assert bound("ifra", 2, mean=2 + survival)[0] == pytest.approx(survival)  # no failure before 2
    assert bound("dfr", 3, mean=1)[1] == pytest.approx(math.exp(-1) / 3)
    later = np.linspace(0.41, 9, 10**5)
    best = np.max((0.6 - np.exp(-later)) / (later - 0.4))
    assert bound("hnbue", 0.4, mean=1)[0] == pytest.approx(best)


def test_bounds_widen_with_the_class():
    t = np.linspace(0, 5, 51)
    lower, upper = zip(*(ak.survival_bounds(c, t, mean=1) for c in list(MEMBERS)[:4]), strict=True)
    assert np.all(np.diff(lower, axis=0) <= 1e-12) and np.all(np.diff(upper, axis=0) >= -1e-12)
    with pytest.raises(ak.DataError, match="negative"):
        ak.survival_bounds("ifr", -1, mean=1)
