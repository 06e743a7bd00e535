"""Inspections: the estimates against other implementations, the verdict, and its cautions."""

import numpy as np
import pytest
from cases import LIVES
from claims.inspections import INSPECTIONS
from claims.truths import stepped
from scipy import optimize, stats

import agingkit as ak
from agingkit.data.inspections.piecewise import Binned, free_fit
from agingkit.data.inspections.rows import InspectionRows
from agingkit.data.inspections.turnbull import turnbull
from agingkit.data.inspections.windows import AgeWindows
from agingkit.verdict.inspections.rate import _limits, inspection_rate
from agingkit.verdict.inspections.scan import WindowScan
from agingkit.verdict.inspections.survival import plot_turnbull
from agingkit.verdict.inspections.weibull import fit_rows
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Settings

INF = np.inf
life_table = ak.Inspections.from_life_table


def simulated(design, life, n, seed=0):
    return INSPECTIONS[design](LIVES[life], np.random.default_rng(seed), n)


def analysed(data):
    return analyse(data, Settings(0.05, 999, 0))


def judge(data):
    return analysed(data).verdict


def weibull_of(data):
    return fit_rows(data.observed.rows)


def shape_and_causes(data):
    analysis = analysed(data)
    return analysis.verdict.shape, [caution.cause for caution in analysis.cautions]


def test_turnbull_is_kaplan_meier_on_exact_ages():
    rng = np.random.default_rng(0)
    ages, failed = rng.integers(1, 30, 80), rng.random(80) < 0.7
    reference = stats.ecdf(stats.CensoredData.right_censored(ages, ~failed)).sf
    curve = turnbull(InspectionRows.of(ages, np.where(failed, ages, INF)))
    assert curve.at(reference.quantiles) == pytest.approx(reference.probabilities)


def test_turnbull_is_isotonic_regression_on_one_look():
    data = simulated("one look", "Weibull 1.5", 2000)
    seen = data.observed.rows
    order = np.argsort(seen.last_seen)
    reference = 1 - optimize.isotonic_regression(seen.failed[order]).x
    assert turnbull(seen).at(seen.last_seen[order]) == pytest.approx(reference, abs=1e-6)


def test_turnbull_is_the_limit_of_the_plain_self_consistency_algorithm():
    seen = simulated("own visits", "bathtub", 60).observed.rows
    ages = np.unique(seen.upper)
    holds = (seen.lower[:, None] < ages) & (ages <= seen.upper[:, None])
    mass = np.full(len(ages), 1 / len(ages))
    for _ in range(20_000):
        mass *= (seen.count / (holds @ mass)) @ holds / seen.count.sum()
    assert turnbull(seen).at(ages[:-1]) == pytest.approx(1 - np.cumsum(mass)[:-1], abs=1e-4)


def test_turnbull_with_delayed_entry_is_the_maximum_over_all_recorded_ages():
    rng = np.random.default_rng(5)
    entry = rng.integers(0, 4, 300)
    lower = entry + rng.integers(0, 4, 300)
    seen = InspectionRows.of(
        lower, np.where(rng.random(300) < 0.6, lower + rng.integers(1, 4, 300), INF), 1, entry
    )

    def loss(hazards):
        def survival(ages):
            return np.exp(-np.interp(ages, range(11), np.append(0, np.cumsum(hazards))))

        chances = (survival(seen.lower) - seen.failed * survival(seen.upper)) / survival(seen.entry)
        return -seen.count @ np.log(chances)

    best = optimize.minimize(loss, np.full(10, 0.2), bounds=[(1e-9, 30)] * 10, tol=1e-13)
    assert turnbull(seen).at(range(1, 7)) == pytest.approx(np.exp(-np.cumsum(best.x))[:6], abs=1e-4)


@pytest.mark.parametrize("name", ["cracks", "turbine"])
def test_the_weibull_fit_agrees_with_scipy(name):
    data = ak.datasets.load(name)
    bounds = np.repeat(np.column_stack([data.lower, data.upper]), data.count, axis=0)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(interval=bounds), floc=0, scale=2000)
    fit = ak.diagnose(data, tests=[]).weibull
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-4)


def test_the_binned_likelihood_is_the_plain_one_and_its_maximum_is_found():
    seen = simulated("half exact", "Weibull 1.5", 80).observed.rows
    edges = np.array([0, 0.3, 0.7, 1.2, seen.last_seen.max()])
    binned = Binned.of(seen, edges)

    def plain(hazards):
        lower, upper, entry = np.exp(
            -np.interp(
                [seen.lower, seen.upper, seen.entry], edges, np.append(0, np.cumsum(hazards))
            )
        )
        rate = (hazards / np.diff(edges))[np.searchsorted(edges, seen.lower) - 1]
        chances = np.where(seen.exact, rate * lower, lower - seen.failed * upper)
        return seen.count @ np.log(chances / entry)

    hazards, value = free_fit(binned, 1.0)
    ones = np.ones(4)
    assert value - binned.log_likelihood(ones) == pytest.approx(plain(hazards) - plain(ones))
    best = optimize.minimize(lambda h: -plain(h), ones, bounds=[(1e-3, 30)] * 4)
    assert plain(hazards) == pytest.approx(-best.fun, abs=1e-3)


def test_the_score_of_two_equal_intervals_is_that_of_a_two_by_two_table():
    scan = WindowScan(
        AgeWindows.of(InspectionRows.of([0, 1, 2], [1, 2, INF], [20, 45, 135]), shortest=2),
        Settings(0.05, 99, 0),
    )
    table = [[20, 180], [45, 135]]
    ratio = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
    assert scan.scores == pytest.approx(np.sqrt(ratio * 65 / 68), rel=1e-3)


def test_the_limits_of_one_interval_are_binomial_likelihood_limits():
    windows = AgeWindows.of(InspectionRows.of([0, 1, 2], [1, 2, INF], [20, 45, 135]), shortest=1)
    drop = stats.norm.isf(0.05 / 2 / 4) ** 2 / 2
    limits = np.array([side[0] for side in _limits(windows, 0.05)])
    fallen = stats.binom.logpmf(20, 200, 0.1) - stats.binom.logpmf(20, 200, -np.expm1(-limits))
    assert limits[0] < 0.1 < limits[1]
    assert np.all(fallen >= drop - 0.01) and np.all(fallen < 1.05 * drop)


@pytest.mark.parametrize("design", INSPECTIONS)
def test_shapes_are_found_and_the_band_holds_a_constant_rate(design):
    assert judge(simulated(design, "Weibull 3", 400)).shape == "increasing"
    assert judge(simulated(design, "Weibull 0.4", 600)).shape == "decreasing"
    data = simulated(design, "exponential", 100)
    rate, truth = inspection_rate(data, judge(data), 0.05), 1 / 6 if "chart" in design else 1
    assert np.all(rate.lower <= truth) and np.all(truth <= rate.upper)


def test_a_bathtub_is_found_at_its_ages_and_is_no_weibull():
    diagnosis = ak.diagnose(simulated("common schedule", "bathtub", 1000), tests=[])
    assert diagnosis.shape == "bathtub" and diagnosis.weibull.pvalue < 1e-6
    assert diagnosis.falls[0].start < 0.15 < diagnosis.falls[0].end
    assert diagnosis.rises[0].start < 1.2 < diagnosis.rises[0].end
    assert 2 < diagnosis.rate.fall_factor < 10 and 2 < diagnosis.rate.rise_factor < 12.5


def test_levels_and_power_on_a_common_schedule():
    def share(life, holds):
        return np.mean([holds(simulated("common schedule", life, 40, seed)) for seed in range(200)])

    assert share("exponential", lambda data: judge(data).shape != "undetected") < 0.08
    assert share("Weibull 1.5", lambda data: judge(data).shape == "increasing") > 0.55
    assert share("Weibull 3", lambda d: analysed(d).weibull.pvalue <= 0.05) < 0.08


def test_a_jump_inside_a_bin_gives_no_false_fall_among_a_million_units():
    visits = np.cumsum(np.random.default_rng(0).uniform(0.15, 0.65, (150, 5)), axis=1)
    lower, upper = np.insert(visits, 0, 0, axis=1), np.insert(visits, 5, INF, axis=1)
    survival = np.exp(-stepped([0.4], [0.04, 2]).hazard(lower))
    count = np.round(-np.diff(survival, append=0) * 1e6 / 150)
    data = ak.Inspections(lower.ravel(), upper.ravel(), count=count.ravel())
    assert judge(data).shape == "increasing"


def test_the_verdict_is_free_of_the_unit():
    data = simulated("own visits", "Weibull 1.5", 80)
    first, second = judge(data), judge(ak.Inspections(1e7 * data.lower, 1e7 * data.upper))
    assert first.pvalue == second.pvalue and first.rises
    assert np.array(second.rises) == pytest.approx(1e7 * np.array(first.rises))


def test_nothing_is_claimed_inside_one_interval():
    data = ak.Inspections([0, 50, 100], [100, INF, INF], count=[300, 5000, 700])
    assert shape_and_causes(data) == ("undetected", ["one interval"])
    with pytest.raises(ak.DataError, match="inspected at one age"):
        judge(ak.Inspections([0, 100], [100, INF], count=[30, 70]))
    with pytest.raises(ak.DataError, match="failed by its first inspection"):
        judge(ak.Inspections([0, 0, 0], [1, 2, 3]))


def test_missing_survivors_get_a_caution_that_says_what_they_would_change():
    ages = range(6), range(1, 7), [100, 90, 81, 73, 66, 59]
    assert analysed(life_table(*ages, n=1000)).cautions == []
    data = life_table(*ages)
    assert shape_and_causes(data) == ("increasing", ["no survivors"])
    [caution] = analysed(data).cautions
    assert '469 units still running at 6, the verdict would be "undetected"' in caution.text


def test_few_failures_and_zeros_get_cautions():
    data = life_table(range(9), range(1, 10), [0] * 8 + [4], n=10**6)
    assert shape_and_causes(data) == ("undetected", ["few failures"])
    data = ak.Inspections([0, 0, 1, 2], [0, 1, 2, INF], count=[40, 10, 9, 81])
    assert data.n_failures == 59 and shape_and_causes(data) == ("undetected", ["zeros"])


def test_an_open_convention_makes_no_trend():
    at_risk = np.array([100_000, 45_000, 40_500, 36_450])  # half leave at the first inspection
    ages = range(4), range(1, 5), at_risk // 10
    assert shape_and_causes(life_table(*ages, at_risk=at_risk)) == ("undetected", ["withdrawals"])
    assert judge(life_table(*ages, at_risk=at_risk, withdrawn_at="middle")).shape == "decreasing"
    returns = [[1000, 990, 980, 970]]  # all shipped on the first day of the month
    data = ak.Inspections.from_warranty([100_000], returns, return_months=range(4))
    assert shape_and_causes(data) == ("undetected", ["calendar months"])


def test_a_high_constant_rate_makes_no_trend_in_a_calendar_chart():
    surviving = 1e7 * np.append(1, -np.expm1(-0.3) / 0.3 * np.exp(-0.3 * np.arange(6)))
    returns = [np.round(-np.diff(surviving))]
    data = ak.Inspections.from_warranty([10**7], returns, ages=range(6), shipping="throughout")
    assert judge(data).shape == "undetected"


def test_rounded_exact_ages_make_no_trend():
    rng = np.random.default_rng(0)
    data = simulated("common schedule", "exponential", 2000)
    rounded = np.ceil(rng.exponential(size=2000) * 4) / 4
    lower, upper = np.append(data.lower, rounded), np.append(data.upper, rounded)
    both = ak.Inspections(lower, upper, count=np.append(data.count, np.ones(2000)))
    assert judge(both).shape == "undetected"
    assert "taken as rounded up" in " ".join(both.observed.assumptions())


def test_the_plot_draws_the_estimate_its_boxes_and_the_weibull():
    data = life_table([0, 1], [1, 3], [20, 40], n=100)
    ax = plot_turnbull(data, analysed(data).weibull)
    estimate, weibull = ax.lines
    assert np.interp([0, 1, 3], *estimate.get_data()) == pytest.approx([1, 0.8, 0.4])
    assert np.interp([1, 3], *weibull.get_data()) == pytest.approx([0.8, 0.4], abs=1e-4)
    boxes = np.array([box.get_bbox().extents for box in ax.patches])
    assert boxes == pytest.approx(np.array([[0, 0.8, 1, 1], [1, 0.4, 3, 0.8]]))
