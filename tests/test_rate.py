"""The rate under the verdict's shape, its band, and its size in words."""

import json
from itertools import product

import numpy as np
import pytest
from cases import in_strata, outcomes, recorded, share_wrong
from claims.claims import band, least_factor
from claims.truths import TRUTHS, stepped, weibull
from scenarios import late_entry, rounded
from scipy import optimize

import agingkit as ak
from agingkit.verdict.lifetimes.cells import lifetime_cells
from agingkit.verdict.rate_band import MeanRates, envelope
from agingkit.verdict.rate_estimate import Piece, shaped_rate


def diagnosed(data):
    return ak.diagnose(data, tests=[], n_resamples=999)


@pytest.mark.parametrize(
    ("truth", "design"),
    [
        (weibull(2), recorded(50)),
        (weibull(0.7), recorded(150, late_entry)),
        (weibull(1), recorded(50)),
        (TRUTHS["bathtub"], recorded(100)),
        (TRUTHS["lognormal"], recorded(400)),
        (TRUTHS["late wear"], recorded(300, rounded(0.1))),
        (weibull(2), recorded(100, in_strata(5))),
    ],
)
def test_the_band_holds_the_whole_curve(truth, design):
    bands, factors = outcomes(design, truth, 100, band, least_factor)
    assert bands.count(True) >= 80 and share_wrong(bands) <= 0.07 and share_wrong(factors) <= 0.05


def test_the_band_is_narrow_enough_to_use():
    rate = diagnosed(np.random.default_rng(1).weibull(2, 1000)).rate
    median = np.searchsorted(rate.ages, np.log(2) ** 0.5)
    assert rate.upper[median] / rate.lower[median] < 2.5
    assert rate.estimate[median] == pytest.approx(2 * np.log(2) ** 0.5, rel=0.2)
    assert 5 < rate.rise_factor < rate.ages[-1] / rate.ages[0] and rate.fall_factor is None
    assert "rises by a factor of at least" in rate.summary and not rate.slight


@pytest.mark.parametrize("rising", [[True], [False], [False, True], [True, False, True]])
def test_the_envelope_holds_every_curve_of_its_shape(rising):
    rng, cells = np.random.default_rng(1), np.arange(12)
    for _ in range(200):
        turns = np.sort(rng.integers(0, 13, len(rising) - 1))
        signs = np.where(rising, 1, -1)[np.searchsorted(turns, cells, "right")]
        rate = np.exp(np.cumsum(signs * rng.exponential(0.5, 12)))
        slack = np.exp(rng.exponential(0.2, (2, 12)))
        means = MeanRates(cells, cells + 1, rate / slack[0], rate * slack[1])
        lower, upper = envelope(means, rising, 12)
        assert np.all((lower <= rate) & (rate <= upper))


def test_the_estimate_is_the_most_likely_of_its_shape():
    rng = np.random.default_rng(2)
    for _, first in product(range(20), (True, False)):
        failures, exposure = rng.integers(1, 9, 10).astype(float), rng.uniform(0.5, 3, 10)

        def monotone(part, rises, failures=failures, exposure=exposure):
            rates, weights = (failures / exposure)[part], exposure[part]
            return optimize.isotonic_regression(rates, weights=weights, increasing=rises).x

        joined = [
            np.append(monotone(slice(turn), first), monotone(slice(turn, 10), not first))
            for turn in range(1, 10)
        ]
        best = max(joined, key=lambda rate, failures=failures: failures @ np.log(rate))
        pieces = [Piece(first, np.nan), Piece(not first, np.nan)]
        np.testing.assert_allclose(shaped_rate(np.arange(11.0), failures, exposure, pieces), best)


def test_cells_count_the_time_at_risk_of_late_entrants():
    data = ak.Lifetimes([2, 4, 5, 9], failed=[1, 0, 1, 0], entry=[1, 1, 3, 6], count=[1, 2, 1, 1])
    cells = lifetime_cells(data)
    assert cells.edges.tolist() == [1, 2, 5, 9]
    assert (cells.failures.tolist(), cells.exposure.tolist()) == ([1, 1, 0], [3, 6, 3])


def test_without_a_trend_the_band_does_not_claim_a_constant_rate():
    rate = diagnosed(ak.datasets.load("fans", resolution=0)).rate
    np.testing.assert_allclose(rate.estimate, 12 / 344_440)
    assert rate.lower[0] == 0 and rate.upper[-1] == np.inf
    assert (rate.rise_factor, rate.fall_factor, rate.slight) == (None, None, False)
    assert "one failure per 29,000 hours" in rate.summary
    assert json.loads(json.dumps(rate.to_dict(), allow_nan=False))["upper"][-1] is None


def test_a_certain_but_slight_change_is_called_slight():
    diagnosis = diagnosed(np.random.default_rng(3).weibull(1.02, 300_000))
    assert diagnosis.shape == "increasing" and diagnosis.rate.slight
    assert diagnosis.rate.summary.startswith("The change is slight: between 0.1")


def test_a_rise_at_ages_that_few_have_reached_is_not_slight():
    rng, n = np.random.default_rng(0), 100_000
    for _ in range(5):
        lives = np.minimum(rng.exponential(10, n), 2 + np.sqrt(rng.exponential(20, n)))
        exits = np.minimum(rng.exponential(0.6, n), 5)
        rate = diagnosed(ak.Lifetimes(np.minimum(lives, exits), failed=lives <= exits)).rate
        assert not rate.slight and "varies by at most" not in rate.summary


def test_a_change_beyond_the_ages_that_would_be_named_is_not_slight():
    rate = diagnosed(stepped([2.6], [1, 1.5]).draw(np.random.default_rng(0), 100_000)).rate
    assert rate.rise_factor > 1.2 and not rate.slight


def test_a_few_early_failures_in_a_large_sample_are_not_slight():
    rng = np.random.default_rng(4)
    rate = diagnosed(np.append(rng.exponential(1, 100_000), rng.exponential(0.001, 1000))).rate
    assert rate.fall_factor > 4 and not rate.slight


def test_two_waves_of_failures():
    rng = np.random.default_rng(5)
    diagnosis = diagnosed(np.append(rng.normal(1, 0.1, 300), rng.normal(2, 0.1, 300)))
    rate = diagnosis.rate
    first, between, second = rate.estimate[np.searchsorted(rate.ages, [1, 1.5, 2])]
    assert diagnosis.shape == "mixed" and first > 10 * between < second
    assert rate.rise_factor > 10 and rate.fall_factor > 3


def test_the_unit_of_time_only_rescales_the_rate():
    lives = np.random.default_rng(6).weibull(3, 80)
    one, other = diagnosed(lives).rate, diagnosed(lives[::-1] * 1e6).rate
    for name in ("estimate", "lower", "upper"):
        np.testing.assert_allclose(getattr(other, name) * 1e6, getattr(one, name))
