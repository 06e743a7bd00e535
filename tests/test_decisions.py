"""The replacement age, and the bounds on survival."""

import json
import math

import numpy as np
import plain
import pytest
from error_rates import draw, replacement_quality
from scenarios import Scenario, exponential_stops, type_1, weibull
from scipy import stats

import agingkit as ak

COSTS = {"planned_cost": 1, "failure_cost": 10}


def test_the_age_minimises_the_kaplan_meier_cost():
    [data] = draw("minimum", Scenario(150, exponential_stops(2), weibull(3)), 1)
    times, survival, _ = map(np.array, plain.kaplan_meier(data.time, data.failed))
    costs = (10 - 9 * survival[:-1]) / np.cumsum(survival[:-1] * np.diff(times))
    advice = ak.replacement_age(data, **COSTS)
    assert advice.age == times[1 + costs.argmin()]
    assert costs.min() < advice.cost_rate < advice.baseline_cost_rate
    assert advice.plot().has_data()


def test_the_advice_is_near_the_optimum_and_its_saving_is_honest():
    quality = replacement_quality(draw("advice", Scenario(100, law=weibull(3)), 300), shape=3)
    assert quality["excess cost"] < 0.05
    assert abs(quality["bias of the saving"]) < 0.015


@pytest.mark.parametrize("name", ["fans", "air_conditioning"])
def test_no_rise_means_no_replacement(name):
    advice = ak.replacement_age(ak.datasets.load(name), **COSTS)
    assert (advice.age, advice.saving) == (math.inf, 0)
    assert "do not support preventive replacement" in advice.summary
    assert json.loads(json.dumps(advice.to_dict(), allow_nan=False))["age"] is None
    assert advice.plot().has_data()


def test_nothing_is_claimed_past_the_data():
    [data] = draw("short", Scenario(20_000, type_1(0.2), weibull(3)), 1)
    advice = ak.replacement_age(data, **COSTS)
    assert 0.19 < advice.age <= advice.interval.end <= advice.baseline_age == 0.2
    assert abs(advice.saving) < 0.002 and "cannot tell" in advice.summary


def test_a_large_sample_finds_the_optimum():
    advice = ak.replacement_age(np.random.default_rng(1).weibull(3, 200_000), **COSTS)
    assert advice.interval.start < 0.3825 < advice.interval.end < advice.interval.start + 0.06
    assert advice.cost_rate == pytest.approx(3.949, rel=0.01)


@pytest.mark.parametrize("costs", [(0, 1), (1, math.nan), ("1", 5), (5, 5), (10, 1)])
def test_bad_costs(costs):
    with pytest.raises(ak.OptionError, match="cost"):
        ak.replacement_age([1, 2, 4], planned_cost=costs[0], failure_cost=costs[1])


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
