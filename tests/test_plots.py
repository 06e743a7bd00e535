"""The values that the plots draw, against their plain definitions."""

import numpy as np
import plain
import pytest
from matplotlib.figure import Figure
from scipy import stats

import agingkit as ak
from agingkit.plots.two_samples import plot_two_samples
from agingkit.verdict.lifetimes.plots import (
    plot_cumulative_hazard,
    plot_grouped_rate,
    plot_residual_life,
)
from agingkit.verdict.verdict import Verdict

LIVES = np.sort(np.random.default_rng(1).weibull(2.5, 36)) * 100
N = len(LIVES)
SHARES = np.arange(N + 1) / N
FANS = ak.datasets.load("fans", resolution=0)
COSTS = {"planned_cost": 1, "failure_cost": 10}


def blank():
    return Figure().subplots()


def drawn(ax, label):
    """The one thing on `ax` whose label starts with `label`."""
    artists = [*ax.lines, *ax.patches, *ax.collections]
    [artist] = [each for each in artists if each.get_label().startswith(label)]
    return artist


def assert_line(ax, label, x, y):
    line = drawn(ax, label)
    np.testing.assert_allclose(line.get_xdata(), x, atol=1e-9)
    np.testing.assert_allclose(line.get_ydata(), y, atol=1e-9)


def span(patch):
    """The ends of a shaded range of the horizontal axis."""
    corners = patch.get_patch_transform().transform(patch.get_path().vertices)
    return corners[:, 0].min(), corners[:, 0].max()


def panels(data):
    diagnosis = ak.diagnose(data, tests=[], n_resamples=999)
    return diagnosis, diagnosis.plot(Figure().subplots(2, 2)).ravel()


def plot_of(test, *data, **options):
    result = ak.run_test(test, *data, n_resamples=199, **options)
    return result, result.plot(blank())


def test_ttt_plot():
    ax = ak.plot_ttt(LIVES, ax=blank())
    assert_line(ax, "data", SHARES, plain.ttt(LIVES))
    assert_line(ax, "constant rate", [0, 1], [0, 1])
    corners = drawn(ax, "95% band").get_paths()[0].vertices
    reach, at_middle = stats.kstwo(N - 1).isf(0.05), corners[corners[:, 0] == 0.5, 1]
    assert sorted(at_middle) == pytest.approx([18 / 35 - reach, 17 / 35 + reach])


def test_a_diagnosis_leads_with_the_rate_and_its_band():
    diagnosis, (ax, *_) = panels(LIVES)
    rate, top = diagnosis.rate, ax.get_ylim()[1]
    estimate, band = drawn(ax, "estimate").get_data(), drawn(ax, "95% band").get_data()
    assert estimate.edges.tolist() == band.edges.tolist() == [0, *rate.ages]
    assert estimate.values.tolist() == rate.estimate.tolist()
    assert np.all(np.diff(estimate.values) >= 0) and estimate.values[-1] > 5 * estimate.values[0]
    np.testing.assert_allclose(band.values, np.minimum(rate.upper, top))
    np.testing.assert_allclose(band.baseline, np.maximum(rate.lower, ax.get_ylim()[0]))
    assert tuple(drawn(ax, "a rise in here").get_xdata()) == diagnosis.rises[0]


def test_survival_and_the_weibull_come_second():
    diagnosis, (_, ax, *_) = panels(FANS)
    times, survival, _ = plain.kaplan_meier(FANS.time, FANS.failed)
    assert_line(ax, "data", [*times, 11_500], [*survival, survival[-1]])
    ages, fit = drawn(ax, "Weibull").get_xdata(), diagnosis.weibull
    assert_line(ax, "Weibull", ages, stats.weibull_min.sf(ages, fit.shape, scale=fit.scale))


def test_survival_of_late_entrants_starts_at_the_first_entry():
    diagnosis, (_, ax, *_) = panels(ak.Lifetimes(LIVES[5:], entry=np.full(N - 5, LIVES[4])))
    fitted = stats.weibull_min(diagnosis.weibull.shape, scale=diagnosis.weibull.scale)
    ages = drawn(ax, "Weibull").get_xdata()
    assert drawn(ax, "data").get_xydata()[0].tolist() == [ages[0], 1] == [LIVES[4], 1]
    assert_line(ax, "Weibull", ages, fitted.sf(ages) / fitted.sf(LIVES[4]))


def test_strata_are_drawn_one_by_one():
    data = ak.Lifetimes(np.append(LIVES, np.pi * LIVES), strata=np.repeat(["a", "b"], N))
    _, (_, survival, _, hazard) = panels(data)
    ages = np.pi * np.array([0, *LIVES, LIVES[-1]])
    assert_line(survival, "b", ages, [*(1 - SHARES), 0])
    steps = np.cumsum(1 / np.arange(N, 0, -1))
    assert_line(hazard, "b", ages, [0, *steps, steps[-1]])


def test_many_small_strata_get_a_grouped_rate():
    diagnosis, (ax, *_) = panels(ak.datasets.load("valve_seats").gaps())
    assert diagnosis.rate is None and ax.get_title() == "Failure rate within strata"


def test_grouped_rate():
    ax = plot_grouped_rate(ak.Lifetimes(LIVES), Verdict(1.0), blank())
    rate, band = drawn(ax, "data").get_data(), drawn(ax, "95% interval").get_data()
    exposure = np.reshape(plain.spacings(LIVES), (6, 6)).sum(axis=1)
    np.testing.assert_allclose(rate.edges, [0, *LIVES[5::6]])
    np.testing.assert_allclose(rate.values, 6 / exposure)
    np.testing.assert_allclose(band.values, stats.gamma.ppf(0.975, 6) / exposure)
    np.testing.assert_allclose(band.baseline, stats.gamma.ppf(0.025, 6) / exposure)
    assert_line(ax, "constant rate", [0, 1], [1 / LIVES.mean()] * 2)


def test_cumulative_hazard():
    ax = plot_cumulative_hazard(ak.Lifetimes([1, 2, 4, 5], failed=[1, 0, 1, 0]), blank())
    assert_line(ax, "data", [0, 1, 4, 5], [0, 1 / 4, 3 / 4, 3 / 4])
    assert_line(ax, "constant rate", [0, 5], [0, 5 * 2 / 12])


def test_mean_residual_life():
    ax, ages = plot_residual_life(ak.Lifetimes(LIVES), blank()), [0, *LIVES[:-1]]
    assert_line(ax, "data", ages, [np.mean(LIVES[age < LIVES] - age) for age in ages])


def test_censoring_does_not_look_like_wear():
    lives = np.random.default_rng(2).exponential(10, 50_000)
    stopped = ak.Lifetimes(np.minimum(lives, 2), failed=lives <= 2)
    ages, life = drawn(plot_residual_life(stopped, blank()), "data").get_data()
    np.testing.assert_allclose(life[ages < 1.8], 10, rtol=0.1)
    fans = drawn(plot_residual_life(FANS, blank()), "data").get_ydata()
    assert fans.min() > 0.9 * fans[0]


def test_the_cost_curve_marks_an_age_that_is_advised():
    advice = ak.replacement_age(LIVES, **COSTS)
    ax, fit = advice.plot(blank()), ak.diagnose(LIVES, tests=[]).weibull
    fitted = stats.weibull_min(fit.shape, scale=fit.scale)
    ages, costs = (values[::40] for values in drawn(ax, "cost from the Weibull").get_data())
    areas = [fitted.expect(lambda t: t, ub=age) + age * fitted.sf(age) for age in ages]
    np.testing.assert_allclose(costs, (10 - 9 * fitted.sf(ages)) / areas, rtol=1e-5)
    assert_line(ax, "run to failure", [0, 1], [10 / fitted.mean()] * 2)
    assert_line(ax, "advised age", [advice.recommended_age] * 2, [0, 1])
    assert span(drawn(ax, "95% interval")) == pytest.approx(advice.interval)


def test_the_cost_curve_marks_nothing_under_advice_not_to_replace():
    ax = ak.replacement_age(FANS, **COSTS).plot(blank())
    assert "not advised" in ax.get_title() and len(ax.lines) == 2 and not ax.patches
    assert not any("replace" in text.get_text() for text in ax.get_legend().get_texts())
    times, survival, _ = map(np.array, plain.kaplan_meier(FANS.time, FANS.failed))
    costs = (10 - 9 * survival[:-1]) / np.cumsum(survival[:-1] * np.diff(times))
    np.testing.assert_allclose(drawn(ax, "cost from the data").get_ydata()[-13:-1], costs)


def test_ifr_plot():
    _, ax = plot_of("ifr", LIVES[:32])
    spacings = np.array(plain.spacings(LIVES[:32])) / LIVES[:32].mean()
    assert_line(ax, "data", np.arange(1, 33), spacings)
    means = drawn(ax, "local mean").get_data().values
    np.testing.assert_allclose(means, spacings.reshape(8, 4).mean(axis=1))


def test_bathtub_plot():
    lives = np.sort(np.minimum(*np.random.default_rng(3).weibull([0.4, 6], (N, 2)).T))
    result, ax = plot_of("bathtub", lives)
    assert_line(ax, "data", SHARES, plain.ttt(lives) - SHARES)
    shaded = sum(end - start for start, end in map(span, ax.patches))
    assert shaded * N == pytest.approx(result.statistic) == plain.bathtub(lives)


def test_hnbue_plot():
    fitted = stats.expon.cdf([0, *LIVES], scale=LIVES.mean())
    assert_line(plot_of("hnbue", LIVES)[1], "data", SHARES, plain.ttt(LIVES) - fitted)


def test_dvrl_plot():
    ages = [0, *LIVES[: N - 5]]
    remaining = [LIVES[age < LIVES] - age for age in ages]
    result, ax = plot_of("dvrl", LIVES)
    variation = [life.var() / life.mean() ** 2 for life in remaining]
    assert_line(ax, "data", ages, variation)
    averaged = np.array(ages) <= span(drawn(ax, "ages that"))[1] * (1 + 1e-9)
    assert np.mean(variation, where=averaged) == pytest.approx(result.statistic)


def test_dilation_plot():
    _, ax = plot_of("dilation", LIVES, LIVES[::2] * 3)
    for name, values in (("x", LIVES), ("y", LIVES[::2] * 3)):
        curve = np.cumsum(values - values.mean()) / len(values)
        assert_line(ax, name, np.linspace(0, 1, len(values) + 1), [0, *curve])


def test_two_samples_plot():
    ax = plot_two_samples((LIVES, LIVES[:4]), None, blank())
    assert_line(ax, "x", LIVES, SHARES[1:])
    assert_line(ax, "y", LIVES[:4], [0.25, 0.5, 0.75, 1])


@pytest.mark.parametrize(("test", "sign"), [("dfr_membership", 1), ("ifr_membership", -1)])
def test_scan_plot(test, sign):
    result, ax = plot_of(test, LIVES)
    bars = drawn(ax, "the strongest").get_segments()
    for (start, height), (end, _) in bars:
        first, last = np.searchsorted([0, *LIVES], [start, end])
        assert height == pytest.approx(plain.scan_score(LIVES, first, last, sign))
    assert max(bar[0, 1] for bar in bars) == pytest.approx(result.statistic)
    critical = drawn(ax, "5% critical").get_ydata()[0]
    assert result.null.sf(critical) == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize("aging_class", ["ifra", "dfra", "nbu", "nwu"])
def test_envelope_plot(aging_class):
    _, ax = plot_of(f"{aging_class}_membership", LIVES)
    hazard = -np.log(1 - SHARES[:-1])
    assert_line(ax, "data", [0, *LIVES], [*hazard, hazard[-1]])
    ages, envelope = ax.lines[1].get_data()
    np.testing.assert_allclose(envelope, ak.hazard_envelope(LIVES, aging_class, ages))


def test_a_test_without_a_plot_of_its_own_draws_the_ttt_plot():
    assert_line(plot_of("epstein", LIVES)[1], "data", SHARES, plain.ttt(LIVES))


def test_null_plot_of_a_discrete_statistic():
    result = ak.run_test("ifr", [3, 5, 6, 11])
    ax = result.plot_null(blank())
    bars = drawn(ax, "null distribution").get_data()
    np.testing.assert_allclose(bars.edges, np.arange(8) - 0.5)
    np.testing.assert_allclose(bars.values * 24, [1, 3, 5, 6, 5, 3, 1])  # orders by inversions
    assert_line(ax, "observed", [plain.ifr([3, 5, 6, 11])] * 2, [0, 1])


def test_null_plot_of_a_simulated_statistic():
    result = ak.run_test("dvrl", LIVES, n_resamples=999)
    ax = result.plot_null(blank())
    bars = drawn(ax, "null distribution").get_data()
    counts, _ = np.histogram(result.null.values, bars.edges)
    np.testing.assert_allclose(bars.values, counts / 999)
    assert counts.sum() > 990
    assert_line(ax, "observed", [result.statistic] * 2, [0, 1])
