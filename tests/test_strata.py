"""Pooling strata: the positions, their level and power, the ages, and the refusals."""

import pickle

import numpy as np
import pytest
from cases import outcomes, share_wrong
from claims.claims import ages_of_rise, band
from claims.designs import DESIGNS
from claims.truths import TRUTHS
from studies.lifetimes import fleet, weibull

import agingkit as ak
from agingkit.data.lifetimes import without_strata
from agingkit.data.timeline import Tally, Timeline
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.verdict import Settings


def shape(data):
    return scan_lifetimes(data.observed, Settings(0.05, 999, 0)).shape


def mean_score(positions):
    """The normal score of the mean of values that should be uniform."""
    return (positions.mean() - 0.5) * np.sqrt(12 * len(positions))


def pooled_positions(data):
    running = np.cumsum(data.observed.timeline().spacings)
    return running[:-1] / running[-1]


def test_positions_are_shares_of_each_stratums_time_at_risk():
    rng = np.random.default_rng(0)
    labels, entry = rng.integers(0, 12, 90), rng.random(90) * (rng.random(90) < 0.5)
    time, failed = entry + rng.exponential(1.0 + labels), rng.random(90) < 0.6
    count = np.where(failed, 1, rng.integers(1, 4, 90))
    expected = []
    for label in range(12):
        own = labels == label
        at_risk = [
            np.sum(count[own] * np.clip(np.minimum(time[own], age) - entry[own], 0, None))
            for age in [*time[own & failed], np.inf]
        ]
        expected += [part / at_risk[-1] for part in at_risk[:-1] if part < at_risk[-1]]
    data = ak.Lifetimes(time, failed=failed, count=count, entry=entry, strata=labels)
    events = data.observed.events
    assert np.sort(events.positions[events.informative]) == pytest.approx(np.sort(expected))


def test_complete_and_type_2_strata_need_no_correction():
    lives = np.sort(np.random.default_rng(1).exponential(size=(40, 5)))
    labels = np.repeat(np.arange(40), 5)
    for ends in (np.inf, lives[:, 2:3]):
        time, failed = np.minimum(lives, ends).ravel(), (lives <= ends).ravel()
        data = ak.Lifetimes(time, failed=failed, strata=labels)
        events = data.observed.events
        plain = np.sort(events.positions[events.informative])
        assert pooled_positions(data) == pytest.approx(plain)


def test_plain_positions_show_false_wear_out_under_a_common_end_date():
    """Why the positions are corrected for censoring."""
    data = fleet(np.random.default_rng(2), 6000, 3, weibull(1), "one end date")
    events = data.observed.events
    assert mean_score(events.positions[events.informative]) > 6
    assert abs(mean_score(pooled_positions(data))) < 3


@pytest.mark.parametrize(
    "design", ["complete", "random censoring", "late entry", "rounded", "rounded, one end date"]
)
def test_constant_rates_give_uniform_positions(design):
    rng = np.random.default_rng(3)
    scores = [
        mean_score(pooled_positions(fleet(rng, 100, 3, weibull(1), design))) for _ in range(80)
    ]
    assert abs(np.mean(scores)) < 0.4 and 0.7 < np.std(scores) < 1.25


@pytest.mark.parametrize(("strata", "size"), [(10, 15), (300, 3)])
def test_the_verdict_holds_its_level_and_finds_wear_out(strata, size):
    rng = np.random.default_rng(4)
    constant = [fleet(rng, strata, size, weibull(1), "complete") for _ in range(100)]
    assert sum(shape(data) != "undetected" for data in constant) <= 11
    assert sum(shape(without_strata(data)) == "decreasing" for data in constant[:20]) >= 16
    worn = [shape(fleet(rng, strata, size, weibull(1.5), "complete")) for _ in range(30)]
    assert worn.count("increasing") >= 26


@pytest.mark.parametrize(("form", "truth"), [(0.4, "decreasing"), (4, "increasing")])
def test_coarse_rounding_adds_no_turn_to_large_strata(form, truth):
    labels = np.repeat([0, 1], 3000)
    lives = np.random.default_rng(5).weibull(form, 6000) * (1 + labels)
    assert shape(ak.Lifetimes(np.ceil(lives / 0.3), strata=labels, rounding="up")) == truth


def test_results_are_free_of_order_unit_and_each_stratums_scale():
    rng = np.random.default_rng(6)
    labels, lives, failed = np.arange(120) % 8, rng.weibull(1.3, 120), rng.random(120) < 0.7
    order = rng.permutation(120)

    def pvalue(time, rows=slice(None)):
        return ak.hnbue_test(
            ak.Lifetimes(time[rows], failed=failed[rows], strata=labels[rows])
        ).pvalue

    assert pvalue(lives * 10.0**labels, order) == pytest.approx(pvalue(lives))
    assert pvalue(lives.round(1) * 24, order) == pytest.approx(pvalue(lives.round(1)))


def test_ages_are_real_and_the_rate_is_that_of_a_typical_stratum():
    labels = np.repeat([0, 1, 2], 400)
    lives = (1 + np.random.default_rng(7).exponential(size=1200)) * 10.0**labels
    diagnosis = ak.diagnose(ak.Lifetimes(lives, strata=labels, unit="hours"), tests=[])
    start, end = diagnosis.rises[0]  # the strata start to fail at 1, 10 and 100 hours
    assert start == 0 and 100 < end < 130 and "typical stratum" in diagnosis.summary
    assert 9 < diagnosis.rate.ages[np.argmax(diagnosis.rate.estimate > 0.05)] < 13


@pytest.mark.parametrize("design", ["strata, unequal follow-up", "strata of unequal rates"])
def test_a_rise_at_one_real_age_is_placed_there(design):
    found = outcomes(DESIGNS[design], TRUTHS["late wear"], 30, ages_of_rise)
    assert found[0].count(True) >= 27


def test_many_small_strata_with_unequal_follow_up_misplace_no_rise():
    rng, labels = np.random.default_rng(12), np.arange(3000) // 5
    reached = rng.uniform(0.1, 1.2, 600)[labels]
    for lives in TRUTHS["safe youth"].draw(rng, 15_000).reshape(5, -1) - 0.3:
        data = ak.Lifetimes(np.minimum(lives, reached), failed=lives < reached, strata=labels)
        rises = ak.diagnose(data, tests=[], n_resamples=499).rises
        assert rises and all(start <= 0.7 <= end for start, end in rises)


def test_the_aircraft_fall_goes_away_within_aircraft():
    within = ak.diagnose(ak.datasets.load("aircraft"), tests=["ifr"])
    pooled = ak.diagnose(ak.datasets.load("aircraft", strata=None), tests=["ifr"])
    assert (pooled.shape, within.shape) == ("decreasing", "undetected")
    assert pooled.results["ifr"].pvalue < 0.01 and within.results["ifr"].pvalue > 0.05
    assert "strata differ in failure rate" in " ".join(within.notes)


def test_equal_strata_are_not_said_to_differ_whatever_their_shape():
    rng, labels = np.random.default_rng(8), np.arange(208) % 13
    pvalues = [
        ak.Lifetimes(rng.weibull(0.6, 208), strata=labels).observed.strata_pvalue
        for _ in range(200)
    ]
    assert np.mean(np.array(pvalues) <= 0.05) < 0.09


def test_strata_without_information_are_counted():
    time = [1.1, 2.3, 3.2, 4.7, 5.5, 6.1, 7.9, 8.3, 9.4, 10.2]
    failed = [1, 1, 1, 1, 1, 0, 0, 1, 1, 0]
    data = ak.Lifetimes(time, failed=failed, strata=[*"aaaabcddee"])
    assert "5 strata, of which 3 carried no information" in ak.ifr_test(data).notes[0]
    with pytest.raises(ak.DataError, match="Too few failures within strata"):
        ak.diagnose(ak.Lifetimes(time, strata=range(10)))


def test_one_stratum_is_no_strata():
    lives = np.random.default_rng(9).weibull(2, 30)
    data = ak.Lifetimes(lives, strata=["all"] * 30)
    assert ak.diagnose(data, tests=[]).rises == ak.diagnose(lives, tests=[]).rises
    assert set(data.strata) == {"all"}


def test_every_test_takes_strata_or_says_why_not():
    diagnosis = ak.diagnose(ak.datasets.load("aircraft"), tests=None, n_resamples=99)
    assert {"ifr", "hnbue", "dvrl", "bathtub"} <= set(diagnosis.results)
    assert "cannot take strata" in diagnosis.skipped["nbu_membership"]
    assert 0 < ak.membership_test(ak.datasets.load("aircraft"), "ifr", n_resamples=99).pvalue <= 1
    with pytest.raises(ak.DataError, match="cannot take strata"):
        ak.dilation_test(ak.datasets.load("aircraft"), [1.0, 2, 4, 9])


def test_labels_stay_with_their_rows():
    data = ak.Lifetimes([5, 1, 3, 2], strata=["x", 7, None, "x"], nan_policy="omit")
    assert data.strata.tolist() == [7, "x", "x"] and data.observed.omitted == 1
    assert list(pickle.loads(pickle.dumps(data)).to_frame()["strata"]) == [7, "x", "x"]
    assert data.time.tolist() == [1, 2, 5]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"strata": "site"}, "one label for each row"),
        ({"strata": [1, 2]}, "3 values but strata has 2"),
        ({"strata": [1, np.nan, 2]}, r"strata\[1\].*missing"),
        ({"strata": [{1}, {2}, {3}]}, "one label for each row"),
        ({"strata": [1, 1, 2], "suspensions": [4]}, "cannot go with"),
        ({"labels": {"site": [1]}}, r"labels\['site'\] has 1"),
    ],
)
def test_bad_labels_are_refused(keywords, cause):
    with pytest.raises(ak.DataError, match=cause):
        ak.Lifetimes([1, 2, 3], **keywords)


def test_exposure_matches_its_definition():
    rng = np.random.default_rng(10)
    failures, running = np.sort(rng.random(30).round(1)), np.sort(rng.random(9).round(1))
    count, ages = rng.integers(1, 5, 9), np.array([0, 0.25, 0.5, 0.5, 0.7, 2])
    plain = [np.minimum(failures, a).sum() + count @ np.minimum(running, a) for a in ages]
    line = Timeline(failures, Tally(running, count))
    assert line.exposure(ages) == pytest.approx(np.diff(plain, prepend=0))
    assert line.spacings == pytest.approx(line.exposure(line.ages))


def test_the_typical_rate_counts_strata_without_a_failure():
    lives = np.random.default_rng(11).exponential(10, 3000)
    data = ak.Lifetimes(np.minimum(lives, 1), failed=lives < 1, strata=np.arange(3000) // 3)
    mean_wait = data.observed.timeline(local=True).spacings.mean()
    assert mean_wait == pytest.approx(data.time.sum() / data.n_failures, rel=0.02)


@pytest.mark.parametrize("design", ["10 strata of 20", "100 strata of 3"])
def test_a_sudden_rise_lies_within_the_ages_given_for_it(design):
    found = outcomes(DESIGNS[design], TRUTHS["safe youth"], 20, ages_of_rise, band)
    assert found[0].count(True) >= 19 and share_wrong(found[1]) <= 0.05
