"""The Weibull fit, its interval, and the test of whether it fits."""

import json

import numpy as np
import pytest
from cases import in_strata, outcomes, recorded
from claims.claims import weibull_interval, weibull_test
from claims.truths import TRUTHS, weibull
from scenarios import exponential_stops, late_entry, rounded, type_1, uniform_stops
from scipy import optimize, stats

import agingkit as ak
from agingkit.data.inspections.rows import InspectionRows
from agingkit.verdict.inspections.weibull import fit_rows


def checked(data):
    return ak.diagnose(data, tests=[], n_resamples=999).weibull


def test_the_fit_to_the_fans_is_the_published_one():
    # Nelson (1982) gives a shape of 1.058 and a scale of 26,297 hours.
    found = checked(ak.datasets.load("fans", resolution=0))
    assert (round(found.shape, 3), round(found.scale)) == (1.058, 26_297)
    assert found.fits and "With 12 failures" in found.summary


def test_the_fit_and_its_interval_follow_the_plain_likelihood():
    lower = np.array([0, 1, 2.5, 3, 4, 6, 2])
    upper = np.array([2, 3, 2.5, 5, np.inf, 6, np.inf])
    count, entry = np.array([2, 3, 1, 4, 5, 2, 1.5]), np.array([0, 0.5, 1, 0, 2, 3, 0])

    def log_likelihood(shape, scale):
        lives = stats.weibull_min(shape, scale=scale)
        chance = np.where(lower == upper, lives.pdf(lower), lives.sf(lower) - lives.sf(upper))
        return count @ np.log(chance / lives.sf(entry))

    def profile(shape):
        return -optimize.minimize_scalar(lambda s: -log_likelihood(shape, s), bounds=(1, 20)).fun

    fit = fit_rows(InspectionRows.of(lower, upper, count, entry))
    assert fit.log_likelihood == pytest.approx(log_likelihood(fit.shape, fit.scale))
    assert profile(fit.shape * 0.99) < fit.log_likelihood > profile(fit.shape * 1.01)
    drops = [2 * (fit.log_likelihood - profile(shape)) for shape in fit.interval(0.1)]
    assert drops == pytest.approx(stats.chi2(1).isf(0.1) * np.array([12 / (12 - 2), 1]))


def test_merging_the_ages_of_a_large_sample_leaves_the_fit():
    lives = np.random.default_rng(1).weibull(0.7, 100_000)
    logs = np.log(lives)
    shape = optimize.brentq(lambda b: 1 / b + logs.mean() - np.average(logs, 0, lives**b), 0.1, 5)
    assert fit_rows(InspectionRows.of(lives, lives)).shape == pytest.approx(shape, rel=1e-5)


@pytest.mark.parametrize(
    ("lower", "upper"), [([1, 1], [2, 2]), ([3, 3], [3, 3]), ([1, 2], [np.inf] * 2), ([0], [1])]
)
def test_data_that_fix_no_shape_give_no_fit(lower, upper):
    assert fit_rows(InspectionRows.of(lower, upper)) is None


@pytest.mark.parametrize(
    ("shape", "n", "record"),
    [
        (1.5, 60, exponential_stops(1)),
        (0.7, 100, late_entry),
        (3, 3000, rounded(0.1, "nearest", type_1(0.54))),
        (0.5, 5000, rounded(0.3, "up", uniform_stops(1.6))),
        (2, 180, in_strata(60)),
    ],
)
def test_weibull_samples_pass_and_their_shape_is_covered(shape, n, record):
    found = outcomes(recorded(n, record), weibull(shape), 120, weibull_test, weibull_interval)
    assert all(each.count(True) > 0.89 * 120 for each in found)


@pytest.mark.parametrize("n", [3, 5, 8])
def test_the_interval_holds_its_level_from_three_failures(n):
    samples = np.random.default_rng(n).exponential(size=(300, n))
    low, high = np.array([fit_rows(InspectionRows.of(x, x)).interval(0.05) for x in samples]).T
    assert 0.01 < np.mean((low > 1) | (high < 1)) <= 0.07


def test_bathtubs_are_rejected():
    [pvalues] = outcomes(recorded(50), TRUTHS["bathtub"], 60, lambda t: t.analysis.weibull.pvalue)
    assert np.mean(np.array(pvalues) <= 0.05) >= 0.95


def test_a_weibull_that_cannot_be_tested_is_not_said_to_fit():
    found = checked(ak.Inspections([0, 0.2, 1.2], [0.2, 1.2, np.inf], count=[60, 850, 90]))
    assert np.isnan(found.pvalue) and not found.fits
    assert "too few to test" in found.summary and "fit" not in found.summary


def test_a_misfit_says_what_a_weibull_would_get_wrong():
    found = checked(ak.datasets.load("devices"))
    assert found.pvalue < 0.01 and not found.fits
    assert "no trend, and would miss the fall and the rise" in found.summary
    assert "and the data have 11" in found.summary


def test_strata_share_a_shape_and_have_no_scale():
    rng = np.random.default_rng(2)
    lives = rng.weibull(2, (40, 4)) * rng.lognormal(0, 2, (40, 1))
    found = checked(ak.Lifetimes(lives.ravel(), strata=np.repeat(np.arange(40), 4)))

    def of_ratios(shape):
        each = 3 * np.log(shape) + shape * np.log(lives).sum(axis=1)
        return np.sum(each - 4 * np.log(np.sum(lives**shape, axis=1)))

    best = optimize.minimize_scalar(lambda shape: -of_ratios(shape), bounds=(0.5, 5))
    assert found.shape == pytest.approx(best.x, rel=1e-4) and found.scale is None
    drops = [-2 * (best.fun + of_ratios(shape)) for shape in found.interval]
    assert drops == pytest.approx([3.841 * 160 / 158, 3.841], abs=0.01)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["scale"] is None


def test_units_dead_on_arrival_are_a_misfit():
    found = checked(np.append(np.zeros(10), np.random.default_rng(3).weibull(3, 100)))
    assert not found.fits and "Between 0 and" in found.summary


def test_the_shape_of_many_pairs_is_free_of_the_bias_of_their_likelihood():
    pairs = np.random.default_rng(0).weibull(1.5, (2000, 2))

    def log_likelihood(shape):
        scales = np.mean(pairs**shape, axis=1, keepdims=True) ** (1 / shape)
        return stats.weibull_min.logpdf(pairs, shape, scale=scales).sum()

    most_likely = optimize.minimize_scalar(lambda b: -log_likelihood(b), bounds=(0.5, 9)).x
    found = checked(ak.Lifetimes(pairs.ravel(), strata=np.repeat(np.arange(2000), 2)))
    assert most_likely > 2.3 and found.shape == pytest.approx(1.5, abs=0.1)


def test_units_that_could_all_have_failed_at_one_age_get_no_fit():
    ages = np.arange(1.0, 41)
    assert checked(ak.Inspections.from_current_status(ages, failed=ages > 20)) is None
    overlapping = (ages > 20) ^ np.isin(ages, [19, 22])
    assert checked(ak.Inspections.from_current_status(ages, failed=overlapping)).shape > 1
