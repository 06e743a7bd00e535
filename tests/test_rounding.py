"""Inferring the rounding, imputing, and saying what was assumed."""

import numpy as np
import pytest
from error_rates import draw
from scenarios import Scenario, rounded, weibull

import agingkit as ak
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Settings

LIVES = np.random.default_rng(8).exponential(size=300)


def notes(data, name="epstein"):
    return " ".join(ak.run_test(name, data).notes)


@pytest.mark.parametrize(
    ("times", "step"),
    [
        (ak.datasets.load("devices").time, 1),
        (ak.datasets.load("air_conditioning").time, 1),
        ([450, 1150, 1150, 1600, 2070, 2070, 2080, 3100, 3450, 4600], 10),
        (np.round(LIVES, 1), 0.1),
        (np.round(LIVES, 3), 0.001),
        (np.round(LIVES, 2).astype(np.float32), 0.01),
        ((np.round(LIVES, 1) + 45_000.3) - 45_000.3, 0.1),
        (np.floor(LIVES * 4) * 100 + 50, 100),
        (np.ceil(LIVES * 30) * 7, 7),
        (np.round(np.ceil(LIVES * 60) / 365.25, 4), 1 / 365.25),
        (LIVES, 0),
        (np.random.default_rng(0).exponential(size=500_000), 0),
    ],
)
def test_the_step_is_inferred(times, step):
    assert ak.Lifetimes(times).resolution == pytest.approx(step, rel=2e-4)


def test_uneven_rounding_is_recognised_and_reported():
    digits = ak.Lifetimes([float(f"{life:.2g}") for life in LIVES])
    assert digits.resolution is None and "grows with age" in notes(digits)
    visits = ak.Lifetimes(np.repeat([24, 48, 168, 500, 1000], 9))
    assert visits.resolution is None and "inspections" in notes(visits)


@pytest.mark.parametrize("local", [False, True])
@pytest.mark.parametrize(
    ("way", "back"), [("nearest", np.rint), ("up", np.ceil), ("down", np.floor)]
)
def test_imputed_times_round_back_to_their_records(way, back, local):
    records = np.sort(back(LIVES * 5))
    imputed = ak.Lifetimes(records, rounding=way).observed.timeline(local=local).failures
    assert np.array_equal(back(imputed), records) and np.all(np.diff(imputed, prepend=0) > 0)


def test_untied_and_stray_times_are_left_alone():
    assert np.array_equal(ak.Lifetimes(LIVES).observed.timeline().failures, np.sort(LIVES))
    assert {0.1, 0.2} <= set(ak.datasets.load("devices").observed.timeline().failures)
    assert notes(LIVES) == ""


def test_the_result_says_what_was_assumed():
    times = np.ceil(LIVES * 10)
    assert "rounded up to a multiple of 1 (inferred" in notes(ak.Lifetimes(times, rounding="up"))
    assert "taken as exact" in notes(ak.Lifetimes(times, resolution=0))
    assert "coarse" in notes(np.rint(LIVES / 2))


def test_a_conclusion_that_hangs_on_the_direction_is_flagged():
    times = np.ceil(np.random.default_rng(1).exponential(size=3000) * 5)
    assert ak.run_test("epstein", times).pvalue < 0.05
    assert 'would change if the direction of rounding were "up"' in notes(times)
    assert "would change" not in notes(ak.datasets.load("coupons"))


def test_a_conclusion_that_hangs_on_the_imputation_is_flagged():
    data_sets = draw("borderline", Scenario(60, rounded(0.4), weibull(1.25)), 40)
    flagged = [ak.ifr_test(d).pvalue for d in data_sets if "other imputations" in notes(d, "ifr")]
    assert 0 < len(flagged) < 30 and max(flagged) < 0.3


def test_a_common_rate_would_add_a_turn_to_a_steep_trend():
    """Why the scan imputes at local rates."""
    [data] = draw("steep", Scenario(20_000, rounded(0.3), weibull(4)), 1)
    assert analyse(data, Settings(0.05, 999, 0)).verdict.shape == "increasing"
    assert ak.membership_test(data.observed.timeline(local=False).failures, "ifr").pvalue < 0.05


def test_no_change_is_claimed_inside_a_rounding_interval():
    [data] = draw("cells", Scenario(20_000, rounded(0.3), weibull(0.5)), 1)
    falls = ak.diagnose(data, tests=[]).falls
    assert falls and all(end - start > 0.3 * 1.01 for start, end in falls)


@pytest.mark.parametrize("n", [50, 200])
def test_whole_months_counted_in_days_are_months(n):
    rng, shapes = np.random.default_rng(n), []
    for _ in range(20):
        start = np.datetime64("2020-01") + rng.integers(0, 24, n)
        end = start + np.rint(rng.exponential(12, n)).astype(int)
        data = ak.Lifetimes(end.astype("M8[D]") - start.astype("M8[D]"), unit="days")
        assert data.resolution == pytest.approx(30.44, abs=0.05)
        shapes.append(analyse(data, Settings(0.05, 999, 0)).verdict.shape)
    assert shapes.count("undetected") >= 17


def test_batches_get_a_caution_and_no_promise():
    rng = np.random.default_rng(3)
    data = ak.Lifetimes(rng.exponential(1000, 60), count=rng.integers(1, 6, 60))
    diagnosis = ak.diagnose(data, tests=[])
    assert diagnosis.cautions[0].cause == "heaping" and "at most 5%" not in str(diagnosis)
    assert "were one event, the verdict would" in diagnosis.cautions[0].text
    assert "may be false" in notes(data)


@pytest.mark.parametrize("shape", [0.4, 1, 6])
@pytest.mark.parametrize("step", [0.001, 0.02, 0.3])
def test_plain_rounding_gets_no_caution(step, shape):
    data_sets = draw("plain", Scenario(400, rounded(step), weibull(shape)), 40)
    assert not any(data.observed.heaped for data in data_sets)
    assert [data.resolution for data in data_sets] == pytest.approx([step] * 40)


def test_chance_heaps_in_a_large_sample_do_not_hide_the_step():
    data = ak.Lifetimes((1000 * np.random.default_rng(0).weibull(1.3, 10**6)).round(2))
    assert data.resolution == pytest.approx(0.01) and not data.observed.heaped


def test_suspensions_can_be_exact():
    rng = np.random.default_rng(0)
    months, lives = rng.integers(1, 7, 20_000), rng.exponential(30, 20_000)
    given = {"time": np.floor(np.minimum(lives, months)), "failed": lives <= months}
    guessed = ak.diagnose(ak.Lifetimes(**given, rounding="down"), tests=[])
    told = ak.diagnose(ak.Lifetimes(**given, rounding="down", exact_suspensions=True), tests=[])
    assert "exact_suspensions" in guessed.summary and told.shape == "undetected"


def test_a_stated_step_can_be_too_coarse():
    with pytest.raises(ak.DataError, match="too coarse"):
        ak.ifr_test(ak.Lifetimes(LIVES, resolution=1e9))
