"""Repair histories: the four layouts, what is assumed of them, their estimates and plots."""

import datetime
import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest

import agingkit as ak
from agingkit.data.histories.mean_cumulative import mean_cumulative
from agingkit.plots.histories import plot_events, plot_mean_cumulative

SYSTEM = ["A", "A", "A", "B", "B", "C"]
AGE = [10, 25, 40, 5, 30, 40]
FAILED = [True, True, False, True, True, False]
NEW_YEAR = np.datetime64("2024-01-01")


def rows(data):
    return pd.DataFrame(data.to_frame()).to_numpy().tolist()


def gaps(data):
    lives = data.gaps()
    return sorted(
        zip(lives.strata.tolist(), lives.time.tolist(), lives.failed.tolist(), strict=True)
    )


def notes(data):
    return " ".join(data.observed.assumptions())


def test_the_four_layouts_give_the_same_records():
    ages = ak.Histories(SYSTEM, AGE, failed=FAILED)
    assert (ages.n_systems, ages.n_failures) == (3, 4)
    assert rows(ages) == [[*row, 0] for row in zip(SYSTEM, AGE, FAILED, strict=True)]
    dates = NEW_YEAR + np.array(AGE)
    others = [
        ak.Histories(SYSTEM[::-1], AGE[::-1], failed=FAILED[::-1]),
        ak.Histories.from_gaps(list("ABCABA"), [10, 5, 40, 15, 25, 15], failed=[1, 1, 0, 1, 1, 0]),
        ak.Histories.from_intervals(SYSTEM, [0, 10, 25, 0, 5, 0], AGE, failed=FAILED),
        ak.Histories.from_dates(SYSTEM, dates, failed=FAILED, installed="2024-01-01"),
        ak.Histories.from_dates(SYSTEM, dates.tolist(), failed=FAILED, installed=NEW_YEAR),
        ak.Histories.from_dates(SYSTEM, pd.Series(dates), failed=FAILED, installed=NEW_YEAR),
        ak.Histories(**dict(pd.DataFrame(ages.to_frame()))),
        pickle.loads(pickle.dumps(ages)),
    ]
    for other in others:
        assert rows(other) == rows(ages) and gaps(other) == gaps(ages)


def test_open_gaps_are_suspensions_and_a_first_gap_in_mid_life_is_left_out():
    data = ak.Histories(SYSTEM, AGE, failed=FAILED, start={"B": 2, "C": 3}, unit="days")
    assert gaps(data) == [("A", 10, True), ("A", 15, False), ("A", 15, True), ("B", 25, True)]
    assert data.gaps().observed.histories is data and data.gaps().unit == "days"
    assert "unknown for 1 system" in notes(data)


def test_equal_gaps_stay_equal():
    data = ak.Histories.from_gaps("pump", [0.1, 0.2, 0.3] * 500)
    assert np.unique(data.gaps().time).tolist() == [0.1, 0.2, 0.3]


def test_a_log_without_start_or_end_runs_from_its_first_event_to_its_last():
    dates = ["2024-03-01", "2024-03-11", "2024-03-11", "2024-04-10"]
    data = ak.Histories.from_dates("pump", dates)
    assert [row[1] for row in rows(data)] == [0, 10, 10, 40] and data.n_failures == 4
    assert data.gaps().time.tolist() == [0, 10, 30] and not data.gaps().n_censored
    for words in ("begin at its first event", "end at its last failure", "same recorded age"):
        assert words in notes(data)


def test_a_start_date_does_not_make_a_system_new():
    dates = ["2024-01-11", "2024-01-31", None]
    data = ak.Histories.from_dates(
        list("AAB"), dates, failed=[1, 1, 0], start="2024-01-01", as_of=datetime.date(2024, 2, 5)
    )
    assert [row[:3] for row in rows(data)][-2:] == [["A", 35, False], ["B", 35, False]]
    assert gaps(data) == [("A", 5, False), ("A", 20, True)]


def test_years_before_the_log_began_are_not_taken_for_years_without_failures():
    rng = np.random.default_rng(0)
    system, dates = np.repeat(np.arange(10), 12), NEW_YEAR + rng.integers(0, 700, 120)
    data = ak.Histories.from_dates(system, dates, installed="2010-01-01", as_of="2026-01-01")
    assert data.observed.start.min() > 5000 and "taken to begin then" in notes(data)
    assert ak.diagnose(data, tests=[], n_resamples=199).shape == "undetected"


def test_time_zones_name_one_moment():
    data = ak.Histories.from_dates(1, ["2024-01-01T12:00+02:00", "2024-01-01T12:00Z"], unit="hours")
    assert data.gaps().time.tolist() == [2]


def test_other_modes_are_not_counted_but_extend_the_record():
    modes = ["seal", "motor", "seal", "motor", "motor"]
    data = ak.Histories(list("AAAAB"), [1, 2, 4, 9, 3], modes=modes, mode="seal")
    assert gaps(data) == [("A", 1, True), ("A", 3, True), ("A", 5, False), ("B", 3, False)]
    assert "3 failures in other modes" in notes(data)
    assert ak.Histories("A", range(1, 6), modes=modes, mode=["seal", "motor"]).n_failures == 5
    with pytest.raises(ak.OptionError, match="Did you mean 'seal'"):
        ak.Histories("A", range(1, 6), modes=modes, mode="seals")


def test_time_out_of_service_is_taken_off_the_age():
    data = ak.Histories.from_intervals("A", [14, 0, 6], [20, 5, 12], failed=[0, 1, 1])
    assert [row[1] for row in rows(data)] == [5, 11, 17] and "2 holes" in notes(data)


H = ak.Histories


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: H([], []), "empty"),
        (lambda: H("A", 3.0), "not a column"),
        (lambda: H(["A"], [1, 2]), "2 values but system has 1"),
        (lambda: H(["A", None], [1, 2]), r"system\[1\] is missing"),
        (lambda: H("A", [1, np.nan]), r"age\[1\] is NaN"),
        (lambda: H("A", [1, -2]), r"age\[1\] is -2"),
        (lambda: H("A", [1, 2], failed=[1, 2]), r"failed\[1\] is 2"),
        (lambda: H("A", [1, 2, 3], failed=[1, 0, 1]), r"age\[2\] is 3.*'A' at 2"),
        (lambda: H("A", [1, 2], start=1.5), r"age\[0\] is 1.*starts at 1.5"),
        (lambda: H("A", [1, 2], start=[0, 1]), "from_intervals"),
        (lambda: H("A", [1, 2], start={"B": 0}), "'B', which has no row"),
        (lambda: H.from_gaps("A", [1, 2, 3], failed=[1, 0, 1]), r"gap\[2\] follows"),
        (lambda: H.from_intervals("A", [0, 0], [3, 5]), "cannot overlap"),
        (lambda: H.from_intervals("A", [4], [3]), "cannot start after"),
        (lambda: H.from_dates("A", ["03/04/2025"]), "not a date"),
        (lambda: H.from_dates("A", [45000]), "not a date"),
        (lambda: H.from_dates("A", ["2025-01-01", None]), r"date\[1\] is missing"),
        (lambda: H.from_dates("A", ["2025-02-01"], as_of="2025-01-01"), "only until 2025-01-01"),
        (lambda: H.from_dates("A", ["2025-02-01"], installed="2025-03-01"), "was installed on"),
        (lambda: H.from_dates(["A", "B"], ["2025-02-01", None], failed=[1, 0]), "as_of="),
        (lambda: H.from_dates("A", ["2025-02-01"]).gaps(), "no gap"),
    ],
)
def test_bad_rows_are_refused_with_their_place(make, words):
    with pytest.raises(ak.DataError, match=words):
        make()


def test_histories_are_frozen_and_leave_the_callers_arrays_alone():
    ages = np.array([3.0, 1.0, 2.0])
    data = ak.Histories("A", ages)
    assert ages.tolist() == [3, 1, 2] and ages.flags.writeable
    with pytest.raises(FrozenInstanceError):
        data.observed = None
    assert not pickle.loads(pickle.dumps(data)).observed.age.flags.writeable


def test_the_mean_cumulative_function_is_its_plain_definition():
    rng = np.random.default_rng(1)
    start = rng.integers(0, 10, 12) * (np.arange(12) % 2)
    end = start + rng.integers(10, 30, 12)
    system = rng.integers(0, 11, 60)
    age = rng.integers(start[system] + 1, end[system])
    every = np.append(system, np.arange(12))
    data = H(every, np.append(age, end), failed=np.arange(72) < 60, start=start[every])

    ages = np.unique(age)
    observed = (start[:, None] < ages) & (ages <= end[:, None])
    failures = np.array([[np.sum((system == j) & (age == t)) for t in ages] for j in range(12)])
    steps = failures.sum(axis=0) / observed.sum(axis=0)
    residuals = np.cumsum(observed / observed.sum(axis=0) * (failures - steps), axis=1)
    estimate = mean_cumulative(data.observed)
    assert np.allclose(estimate.mean, steps.cumsum())
    assert np.allclose(estimate.error, np.sqrt(np.sum(residuals**2, axis=0)))


def test_the_plots_draw_the_records_and_the_estimate():
    engines = ak.datasets.load("valve_seats")
    estimate, ax = mean_cumulative(engines.observed), plot_mean_cumulative(engines)
    assert np.array_equal(ax.lines[0].get_ydata()[1:-1], estimate.mean)
    assert np.isclose(
        ax.collections[0].get_paths()[0].vertices[:, 1].max(), estimate.limits(0.05)[1][-1]
    )

    ax = plot_events(H(SYSTEM, AGE, failed=FAILED))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["B", "A", "C"]
    assert sorted(ax.lines[0].get_xydata().tolist()) == [[5, 0], [10, 1], [25, 1], [30, 0]]
    assert [line[:, 0].tolist() for line in ax.collections[0].get_segments()] == [
        [0, 30],
        [0, 40],
        [0, 40],
    ]


def test_records_cut_at_their_last_failure_do_not_bend_the_curve():
    rng = np.random.default_rng(2)
    data = H(rng.integers(0, 2000, 10_000), rng.random(10_000))
    estimate = mean_cumulative(data.observed)
    early = estimate.ages < 0.9
    assert np.abs(estimate.mean - 5 * estimate.ages)[early].max() < 0.25
