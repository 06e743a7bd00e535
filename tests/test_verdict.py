"""The verdict on lifetimes: its scores, its error rates, its power and its words."""

import math
import pickle

import numpy as np
import pytest
import scenarios
from cases import outcomes, recorded, share_wrong
from claims import truths
from claims.claims import ages_of_fall, ages_of_rise, direction
from error_rates import draw
from scenarios import Scenario, weibull
from studies.verdict import TRENDS, complete_batch

import agingkit as ak
from agingkit.data.sample import Sample
from agingkit.nulls.cache import CACHE
from agingkit.nulls.simulation import exponential_samples
from agingkit.verdict.kinds import analyse
from agingkit.verdict.lifetimes import evidence
from agingkit.verdict.lifetimes.evidence import Calibration, constant_rate_calibration
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.lifetimes.scores import family_scores, scan_design, weighted_windows
from agingkit.verdict.verdict import (
    Detectable,
    Interval,
    Settings,
    Verdict,
    change_words,
    checked_settings,
    shortest_ranges,
)


def analysed(data, alpha=0.05, n_resamples=9999):
    data = data if isinstance(data, ak.Lifetimes) else ak.Lifetimes(data)
    return analyse(data, checked_settings(alpha, n_resamples, 0))


def judged(data, **settings):
    return analysed(data, **settings).verdict


def batch_of(law, n, count):
    return complete_batch(law, np.random.default_rng(n), n, count)


def noise(rate, count):
    """Three standard errors of a simulated rate, with those of a simulated critical value."""
    return 3 * math.sqrt(rate * (1 - rate) * (1 / count + 1 / 9999))


def test_the_scores_are_their_definition():
    n, spacings = 20, np.random.default_rng(0).exponential(size=20)
    hazard = -np.log(1 - (np.arange(1, n + 1) - 0.5) / n)
    parts = [(-np.log(hazard), slice(None)), (-np.arange(n), slice(None))]
    parts += [(hazard**-0.5, slice(m)) for m in (13, 9, 6, 4)]
    parts += [(-hazard, slice(-m, None)) for m in (13, 9, 6, 4)]
    expected = [
        (np.average(w[part], weights=spacings[part]) - w[part].mean())
        * math.sqrt((len(w[part]) + 1) / w[part].var())
        for w, part in parts
    ]
    rise, fall = family_scores(Sample(spacings[None], scan_design(n)))[0, :, 1:]
    assert rise == pytest.approx(expected) and fall == pytest.approx(-rise)


@pytest.mark.parametrize("n", [12, 5000])
def test_the_scores_are_standardized_with_and_without_blocks(n):
    scores = family_scores(batch_of(weibull(1), n, 1500))[:, 0, 1:]
    assert np.abs(scores.mean(axis=0)).max() < 0.1
    assert np.abs(scores.std(axis=0) - 1).max() < 0.1


@pytest.mark.parametrize("n", [15, 900])
def test_a_rate_that_never_rises_gives_no_higher_score_of_a_rise(n):
    rng, design = np.random.default_rng(n), scan_design(n)
    flat = exponential_samples(design, rng, 50)
    jumps = rng.exponential(size=flat.spacings.shape) * (rng.random(flat.spacings.shape) < 0.1)
    falling = Sample(flat.spacings * (1 + np.cumsum(jumps, axis=1)), design)
    before, after = family_scores(flat), family_scores(falling)
    assert (after[:, 0] <= before[:, 0] + 1e-6).all() and (after[:, 1] >= before[:, 1] - 1e-6).all()


@pytest.mark.parametrize("n", [3, 5, 6, 399, 400, 10**6])
def test_every_window_has_several_blocks(n):
    windows = weighted_windows(scan_design(n))
    assert (windows.stop - windows.start >= 3).all() and (windows.spread > 0).all()
    assert scan_design(n).ranks[-1] == n and len(scan_design(n).ranks) < 400


@pytest.mark.parametrize("n", [3, 5, 10, 50, 1000])
def test_the_level_on_complete_data(n):
    calibration = constant_rate_calibration(scan_design(n), 9999, 0)
    found = calibration.directions(batch_of(weibull(1), n, 4000), 0.05)
    assert found.any(axis=1).mean() == pytest.approx(0.05, abs=noise(0.05, 4000))


@pytest.mark.parametrize("n_resamples", [19, 99, 399])
def test_few_null_samples_keep_the_level(n_resamples):
    rng, design, rates = np.random.default_rng(1), scan_design(30), []
    for _ in range(300):
        calibration = Calibration(family_scores(exponential_samples(design, rng, n_resamples)))
        found = calibration.directions(exponential_samples(design, rng, 100), 0.05)
        rates.append(found.any(axis=1).mean())
    assert 0.03 < np.mean(rates) < 0.05 + 3 * np.std(rates) / math.sqrt(300)


def test_a_very_long_simulation_gives_the_same_pvalue(monkeypatch):
    data = ak.datasets.load("leukemia")
    usual = judged(data).pvalue
    monkeypatch.setattr(evidence, "_MOST_KEPT", 5000)
    assert judged(data, n_resamples=20_000).pvalue == pytest.approx(usual, rel=0.2)
    CACHE.clear()


@pytest.mark.parametrize(
    ("trend", "n", "least"),
    [
        ("Weibull 1.5", 20, 0.35),
        ("Weibull 1.5", 50, 0.86),
        ("Weibull 0.7", 50, 0.81),
        ("bathtub", 50, 0.72),
        ("bathtub", 100, 0.94),
        ("early failures", 100, 0.70),
        ("lognormal", 100, 0.30),
        ("late wear", 100, 0.46),
        ("mixture", 200, 0.44),  # the scan alone finds 38%
    ],
)
def test_the_share_of_right_verdicts(trend, n, least):
    law, right = TRENDS[trend]
    calibration = constant_rate_calibration(scan_design(n), 9999, 0)
    assert calibration.shapes(batch_of(law, n, 1500), 0.05).count(right) >= least * 1500


def test_a_batch_gets_the_shapes_of_its_single_samples():
    batch = batch_of(scenarios.lognormal, 60, 60)
    shapes = constant_rate_calibration(batch.design, 9999, 0).shapes(batch, 0.05)
    assert len(set(shapes)) >= 3
    assert shapes == [judged(times).shape for times in batch.times]


@pytest.mark.parametrize(
    ("truth", "design"),
    [
        (truths.stepped([0.33], [1e-12, 1]), recorded(300)),
        (truths.stepped([1.52], [1, 6]), recorded(30)),
        (truths.stepped([0.023], [8, 1]), recorded(200, scenarios.rounded(0.1))),
        (truths.weibull(0.3), recorded(50, scenarios.rounded(0.1, "down"))),
        (truths.weibull(10), recorded(100, scenarios.exponential_stops(2))),
    ],
)
def test_false_directions_and_ranges_are_rare(truth, design):
    directions, rises, falls = outcomes(design, truth, 400, direction, ages_of_rise, ages_of_fall)
    assert share_wrong(directions) <= 0.05 and share_wrong(rises) + share_wrong(falls) <= 0.065


def test_one_zero_or_one_tie_decides_nothing():
    lives = np.sort(np.random.default_rng(2).exponential(size=(200, 30)))
    lives[:, 0], lives[:, -1] = 0, lives[:, -2]
    shapes = [judged(ak.Lifetimes(times, resolution=0)).shape for times in lives]
    assert shapes.count("undetected") >= 0.88 * len(shapes)


def test_the_ranges_of_the_standard_data_sets():
    coupons, devices = (judged(ak.datasets.load(name)) for name in ("coupons", "devices"))
    assert coupons.shape == "increasing" and len(coupons.rises) == 2
    assert all(start > 60 and end - start < 45 for start, end in coupons.rises)
    assert devices.shape == "bathtub" and not devices.overlap_cautions()
    assert devices.falls[-1].end < 25 and devices.rises[0].start > 55
    assert judged(ak.datasets.load("aircraft", strata=None)).shape == "decreasing"


@pytest.mark.parametrize("n", [1500, 30_000])
@pytest.mark.parametrize(
    ("rates", "shape"),
    [([0.1, 0.6, 0.15], "hump"), ([0.5, 0.1, 0.6], "bathtub"), ([0.1, 0.5, 0.1, 0.9], "mixed")],
)
def test_the_ranges_hold_the_changes(rates, shape, n):
    hazards = np.append(0, np.cumsum([*rates[:-1], 100 * rates[-1]]))
    ages = [*range(len(rates)), len(rates) + 99]
    lives = np.interp(np.random.default_rng(n).exponential(size=n), hazards, ages)
    verdict = judged(lives, alpha=0.01, n_resamples=999)
    assert verdict.shape == shape
    for found, sign in ((verdict.rises, 1), (verdict.falls, -1)):
        changes = 1 + np.flatnonzero(np.sign(np.diff(rates)) == sign)
        assert all(((start <= changes) & (changes <= end)).any() for start, end in found)


@pytest.mark.parametrize("factor", [1e-9, 7, 1e12])
def test_the_unit_of_time_does_not_matter(factor):
    lives = scenarios.bathtub(np.random.default_rng(3), 150)
    one, other = judged(lives), judged(lives[::-1] * factor)
    assert one.pvalue == other.pvalue
    assert np.allclose(np.array(one.rises + one.falls) * factor, other.rises + other.falls, atol=0)


@pytest.mark.parametrize(
    ("ranges", "kept"),
    [
        ([], []),
        ([(0, 9), (2, 5), (2, 5), (2, 7)], [(2, 5)]),
        ([(0, 5), (4, 5.1), (5, 9)], [(4, 5.1)]),
        ([(0, 104), (70, 108), (104, 134), (108, 138)], [(70, 108), (108, 138)]),
        ([(3, 3), (3, 3), (1, 4)], [(3, 3)]),
        ([(1, math.inf)], [(1, math.inf)]),
    ],
)
def test_which_ranges_are_reported(ranges, kept):
    assert list(shortest_ranges(*np.array(ranges, dtype=float).reshape(-1, 2).T)) == kept


@pytest.mark.parametrize("record", [scenarios.complete, scenarios.type_2(40)])
def test_an_undetected_verdict_says_what_it_would_have_found(record):
    flat = (analysed(data) for data in draw("flat", Scenario(80, record), 5))
    analysis = next(found for found in flat if found.verdict.shape == "undetected")
    assert "does not show that the rate is constant" in analysis.headline
    for shape in analysis.detectable:
        assert f"{shape:.2f}" in analysis.headline
        data_sets = draw("steep", Scenario(80, record, weibull(shape)), 200)
        found = [scan_lifetimes(data.observed, Settings(0.05, 9999, 0)).shape for data in data_sets]
        assert 0.7 < 1 - found.count("undetected") / 200 < 0.9


def test_the_detectable_shapes_wait_until_they_are_asked_for(monkeypatch):
    data, calls = ak.datasets.load("air_conditioning"), []
    assert pickle.loads(pickle.dumps(analysed(data))).detectable == analysed(data).detectable
    monkeypatch.setattr(
        "agingkit.verdict.lifetimes.analysis.detectable_shapes",
        lambda *given: calls.append(given) or Detectable(0.5, 2),
    )
    analysis = analysed(data)
    assert analysis.verdict.shape == "undetected" and not calls
    assert "below 0.50 (falling) or above 2.0" in analysis.headline
    assert analysis.detectable == (0.5, 2) and len(calls) == 1


def test_the_words_go_in_order_of_age():
    early, late = (Interval(0, 1),), (Interval(4, 5),)
    assert change_words(Verdict(0.01, late, early), "failure rate", "days") == (
        "The failure rate falls somewhere between 0 and 1 days and rises somewhere between 4 and "
        "5 days: a bathtub."
    )
    mixing = "a bathtub. A mix of weak and strong units can also cause a fall."
    assert analysed(ak.datasets.load("devices")).headline.endswith(mixing)


def test_overlapping_ranges_leave_the_order_in_doubt():
    [caution] = Verdict(0.01, rises=(Interval(2, 9),), falls=(Interval(0, 3),)).overlap_cautions()
    assert caution.cause == "overlap" and "would be a hump" in caution.text


def test_a_level_that_the_simulation_cannot_reach_is_refused():
    with pytest.raises(ak.OptionError, match="n_resamples=100000"):
        judged([1, 2, 4, 7], alpha=1e-5)
    assert judged(ak.datasets.load("coupons"), alpha=1e-4).shape == "increasing"
    assert judged([1, 2.2, 4.5, 7], alpha=0.5, n_resamples=1).pvalue in (0.5, 1)
