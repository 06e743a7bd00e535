"""The verdict on repair histories, the tests for a trend, and planning for them."""

import itertools
import math
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from claims.fleets import Fleet, power_law, step
from scipy import stats

import agingkit as ak
from agingkit.nulls.gap_permutations import Occasions
from agingkit.testing import check_plugin
from agingkit.verdict.histories.rate import history_rate
from agingkit.verdict.histories.scan import scan_histories
from agingkit.verdict.kinds import analyse
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.verdict import Settings

WORSENING = Fleet(8, 10, trend=partial(power_law, 2))


def draw(fleet, seed=0):
    return fleet.draw(np.random.default_rng(seed))


def verdicts(fleet, count):
    return [
        scan_histories(draw(fleet, seed).observed, Settings(0.05, 99, seed))
        for seed in range(count)
    ]


def most(count):
    return 0.05 + 3 * math.sqrt(0.05 * 0.95 / count)


def causes(data):
    return [caution.cause for caution in analyse(data, Settings(0.05, 499, 0)).cautions]


def test_every_order_is_equally_likely_and_the_first_and_open_gaps_stay():
    ages, failed = [5, 6, 8, 8, 12, 20, 1.375, 4], [1, 1, 1, 1, 1, 0, 1, 1]
    data = ak.Histories(list("AAAAAABB"), ages, failed=failed, start={"A": 2})
    drawn = Counter(
        map(tuple, Occasions.of(data.observed).failure_ages(np.random.default_rng(0), 6000))
    )
    expected = {
        (5, *(5 + np.cumsum(sum(order, ()))), first, 4)
        for order in itertools.permutations([(1,), (2, 0), (4,)])
        for first in (1.375, 2.625)
    }
    assert set(drawn) == expected and stats.chisquare(list(drawn.values())).pvalue > 0.001


def test_the_statistics_are_their_plain_definitions():
    data = ak.Histories(
        list("AAAABBBCCCD"),
        [1, 5, 6, 9, 2, 3, 7, 14, 19, 20, 8],
        failed=[1, 1, 1, 0, 1, 1, 1, 1, 1, 0, 0],
        start={"C": 10},
    )
    age, start, end = (
        np.array([1, 5, 6, 2, 3, 14, 19]),
        *np.repeat([[0, 0, 10], [9, 7, 20]], [3, 2, 2], axis=1),
    )
    laplace = np.sum(age - (start + end) / 2) / math.sqrt(np.sum((end - start) ** 2) / 12)
    handbook = 2 * np.sum(np.log((end - start) / (age - start)))
    corrected = laplace / stats.variation([1, 4, 1, 2, 1, 4, 5], ddof=1)
    for name, value, pvalue in [
        ("laplace", laplace, stats.norm.sf(laplace)),
        ("mil_hdbk_189", handbook, stats.chi2.cdf(handbook, 14)),
        ("lewis_robinson", corrected, stats.norm.sf(corrected)),
    ]:
        result = ak.run_test(name, data, method="asymptotic")
        assert (result.statistic, result.pvalue) == pytest.approx((value, pvalue))
        assert "textbook" in result.notes[-1]


def test_the_valve_seats_give_the_published_statistic_and_no_trend():
    engines = ak.datasets.load("valve_seats")
    assert ak.run_test("laplace", engines).statistic == pytest.approx(2.379, abs=5e-4)
    diagnosis = ak.diagnose(engines, n_resamples=999)
    assert diagnosis.shape == "undetected" and diagnosis.between_repairs.data.n_failures == 48


def test_the_default_p_value_is_that_of_all_orders_and_never_the_textbook_one():
    gaps = [9, 4, 7, 2, 1, 3]
    sums = [np.cumsum(order).sum() for order in itertools.permutations(gaps)]
    exact = np.mean(np.array(sums) >= np.cumsum(gaps).sum())
    result = ak.run_test("laplace", ak.Histories.from_gaps("pump", gaps))
    assert abs(result.pvalue - exact) < 4 * result.pvalue_se
    assert ak.run_test("laplace", draw(Fleet(1, 8000)), n_resamples=19).method == "monte-carlo"


@pytest.mark.parametrize(
    "fleet",
    [
        Fleet(1, 50, 0.6),
        Fleet(40, 2, 2.5),
        Fleet(60, 4, 2.5, steps=12),
        Fleet(8, 15, 0.6, latest_start=0.5, steps=50, orders=2, ends_known=False),
    ],
)
def test_no_trend_is_found_in_renewal_processes(fleet):
    assert np.mean([v.shape != "undetected" for v in verdicts(fleet, 300)]) < most(300)


@pytest.mark.parametrize(("size", "least"), [((1, 50), 0.55), ((8, 10), 0.7), ((40, 2), 0.55)])
def test_a_power_law_is_found(size, least):
    found = verdicts(Fleet(*size, trend=partial(power_law, 1.5)), 150)
    assert np.mean([verdict.shape == "increasing" for verdict in found]) > least


@pytest.mark.parametrize("share", [0.2, 0.8])
def test_a_jump_is_placed_and_gives_no_second_direction(share):
    found = verdicts(Fleet(300, 5, shortest=0.3, trend=partial(step, 0.5, share)), 40)
    right, wrong = zip(
        *((v.rises, v.falls) if share < 0.5 else (v.falls, v.rises) for v in found), strict=True
    )
    assert sum(map(bool, wrong)) <= 2
    assert np.mean([any(start < 0.5 < end for start, end in ranges) for ranges in right]) > 0.9


def test_a_bathtub_is_found():
    tub = Fleet(30, 20, trend=partial(np.interp, xp=[0, 0.3, 0.7, 1, 99], fp=[0, 0.1, 0.9, 1, 99]))
    assert ak.diagnose(draw(tub), tests=[], n_resamples=499).shape == "bathtub"


def test_scrapping_the_bad_systems_early_is_no_improvement():
    rng = np.random.default_rng(0)
    end = np.repeat([1.0, 10.0], 30)
    system = np.repeat(np.arange(60), 20)
    ages = np.append(rng.random(1200) * end[system], end)
    data = ak.Histories(np.append(system, np.arange(60)), ages, failed=np.arange(1260) < 1200)
    verdict = analyse(data, Settings(0.05, 199, 0)).verdict
    rate = history_rate(data, verdict, Settings(0.05, 199, 0))
    assert verdict.shape == "undetected"
    assert np.all((rate.lower < 1200 / 330) & (rate.upper > 1200 / 330))


@pytest.mark.parametrize("steps", [0, 40])
def test_the_verdict_is_free_of_row_order_and_unit(steps):
    frame = draw(replace(WORSENING, steps=steps)).to_frame()
    system, age, failed = (np.asarray(frame[name]) for name in ("system", "age", "failed"))
    one = analyse(ak.Histories(system, age, failed=failed), Settings(0.05, 499, 0)).verdict
    for factor in (1 / 7, 3600):
        data = ak.Histories(system[::-1], factor * age[::-1], failed=failed[::-1])
        other = analyse(data, Settings(0.05, 499, 0)).verdict
        assert other.pvalue == one.pvalue
        assert np.allclose(other.rises, factor * np.array(one.rises))


def test_the_band_holds_the_rate_and_the_factor_is_not_overstated():
    data = draw(Fleet(1, 600, 0.6, trend=partial(step, 0.5, 0.2)))
    rate = ak.diagnose(data, tests=[], n_resamples=199).rate
    truth = np.where(rate.ages <= 0.5, 240, 960)
    assert np.all((rate.lower <= truth) & (truth <= rate.upper)) and 1.2 < rate.rise_factor < 4


def test_gaps_are_diagnosed_only_without_a_trend():
    worsening = ak.diagnose(draw(WORSENING), tests=[], n_resamples=499)
    assert worsening.shape == "increasing" and worsening.between_repairs is None
    worn = ak.diagnose(draw(Fleet(8, 10, 2.5)), tests=[], n_resamples=499)
    assert (worn.shape, worn.between_repairs.shape) == ("undetected", "increasing")


def test_open_gaps_do_not_bias_the_verdict_between_repairs():
    gaps = (draw(Fleet(40, 2), seed).gaps() for seed in range(300))
    found = [
        scan_lifetimes(each.observed, Settings(0.05, 499, 0)).shape != "undetected" for each in gaps
    ]
    assert np.mean(found) < most(300)


def test_the_cautions():
    assert causes(ak.Histories("pump", [5, 8, 9])) == ["few failures"]
    rng = np.random.default_rng(0)
    system, ages = np.repeat(np.arange(10), 8), 5000 + 1000 * rng.random(80)
    assert causes(ak.Histories(system, ages)) == ["late start"]
    assert causes(ak.Histories(system, ages, start=0)) == []

    start = np.arange(60.0)
    system = np.repeat(np.arange(60), rng.poisson(1 + start / 10))
    every = np.append(system, np.arange(60))
    ages = start[every] + np.append(rng.random(len(system)), np.ones(60))
    register = ak.Histories(
        every, ages, failed=np.arange(len(every)) < len(system), start=start[every]
    )
    assert causes(register) == ["mixture"]


def test_equal_gaps_have_no_trend():
    clockwork = ak.Histories.from_gaps("pump", [0.1] * 40)
    assert analyse(clockwork, Settings(0.05, 199, 0)).verdict.pvalue == 1
    assert ak.run_test("laplace", clockwork, n_resamples=99).pvalue == 1
    with pytest.raises(ak.DataError, match="are equal"):
        ak.run_test("lewis_robinson", clockwork)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ak.run_test("laplace", [3, 1, 2, 5]), "from_gaps"),
        (lambda: ak.run_test("ifr", draw(WORSENING)), "repair histories"),
        (lambda: ak.diagnose(ak.Histories("pump", [1, 2])), "too few failures"),
        (lambda: ak.run_test("laplace", ak.Histories(range(9), range(1, 10))), "two complete gaps"),
    ],
)
def test_what_cannot_be_tested_is_refused(call, words):
    with pytest.raises(ak.DataError, match=words):
        call()


class Late:
    """A plugin as a third party would write it."""

    def __init__(self, statistic=lambda sample: np.mean(sample.positions**2), null=None, **spec):
        self.statistic, self.null, self.spec = statistic, null, spec

    @ak.hookimpl
    def agingkit_describe(self):
        return ak.TestSpec("late", kind="trend", **self.spec)

    @ak.hookimpl
    def agingkit_statistic(self, sample):
        return self.statistic(sample)

    @ak.hookimpl
    def agingkit_null_distribution(self):
        return self.null


def _poisson_score(sample):
    return np.sum(sample.positions - 0.5) * math.sqrt(12 / sample.n)


@pytest.mark.parametrize(
    ("plugin", "failures"),
    [
        (Late(), []),
        (
            Late(lambda sample: sample.ages.mean(-1), tail="lower", batch=True),
            ["scale", "direction"],
        ),
        (Late(_poisson_score, null={"exact": stats.norm()}), ["level"]),
    ],
)
def test_a_third_party_test_is_checked(registered, plugin, failures):
    registered(plugin)
    assert check_plugin("late").failures == failures


def test_power_for_histories_agrees_with_theory():
    # For a power law, exponent × M is chi-squared, which gives the textbook test's power.
    options = {"method": "asymptotic", "n_simulations": 500}
    result = ak.power("mil_hdbk_189", stats.weibull_min(1.5, scale=9), n=21, **options)
    assert abs(result.power - stats.chi2.cdf(1.5 * stats.chi2.ppf(0.05, 40), 40)) < 4 * result.se
    assert result.size_of == "failures"
    options = {"censoring": {"age": 2}, "n_simulations": 200}
    fleet = ak.power("laplace", stats.weibull_min(2), n=10, **options)
    assert fleet.mean_failures == pytest.approx(40, rel=0.05) and fleet.power > 0.7
    assert ak.power(
        "laplace", stats.weibull_min(2), n=10, repair="perfect", **options
    ).power < most(200)
    assert ak.power("verdict", stats.weibull_min(2), n=10, repair="minimal", **options).power > 0.5


def test_sample_size_counts_failures_or_systems():
    options = {"method": "asymptotic", "n_simulations": 100}
    assert "failures to reach" in ak.sample_size("laplace", stats.weibull_min(3), **options).summary
    found = ak.sample_size("laplace", stats.weibull_min(3), censoring={"age": 1.5}, **options)
    assert found.summary.startswith(f"It takes {found.n} systems")


@pytest.mark.parametrize(
    ("law", "options", "words"),
    [
        (stats.expon(), {"censoring": 0.3}, "no meaning"),
        (stats.expon(), {"repair": "good"}, "minimal, perfect"),
        (lambda rng, size: rng.random(size), {}, "sampler has none"),
        (stats.uniform(), {"censoring": {"age": 2}}, "too many failures"),
    ],
)
def test_impossible_plans_are_refused(law, options, words):
    with pytest.raises(ak.OptionError, match=words):
        ak.power("laplace", law, n=20, **options)
