"""The forms in which data come, and the refusal of bad ones."""

import copy
import dataclasses
import datetime
import pickle
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import agingkit as ak

TIMES, FAILED = [3, 8, 15, 21, 40, 40, 55, 90], [1, 1, 0, 1, 0, 0, 1, 1]
FLAGS = np.array(FAILED, dtype=bool)
HOURS = [datetime.timedelta(hours=time) for time in TIMES]
FORMS = {
    "censored": lambda: ak.Lifetimes(TIMES, censored=~FLAGS),
    "counts": lambda: ak.Lifetimes(
        [3, 8, 15, 21, 40, 55, 90, 7], failed=[1, 1, 0, 1, 0, 1, 1, 1], count=[1] * 4 + [2, 1, 1, 0]
    ),
    "lists": lambda: ak.Lifetimes([3, 8, 21, 55, 90], suspensions=[40, 15, 40]),
    "scipy": lambda: ak.Lifetimes(stats.CensoredData.right_censored(TIMES, ~FLAGS)),
    "pandas": lambda: ak.Lifetimes(pd.Series(TIMES, dtype="Int64"), failed=pd.Series(FLAGS)),
    "polars": lambda: ak.Lifetimes(pl.Series(TIMES), failed=pl.Series(FLAGS)),
    "uint8": lambda: ak.Lifetimes(np.array(TIMES, np.uint8), failed=np.array(FAILED, np.int8)),
    "decimal": lambda: ak.Lifetimes(map(Decimal, TIMES), failed=FAILED),
    "timedelta": lambda: ak.Lifetimes(HOURS, failed=FAILED, unit="hours"),
    "pandas durations": lambda: ak.Lifetimes(pd.Series(HOURS), failed=FAILED, unit="h"),
    "polars durations": lambda: ak.Lifetimes(pl.Series(HOURS), failed=FAILED, unit="hour"),
    "masked": lambda: ak.Lifetimes(np.ma.masked_equal([*TIMES, -9], -9), failed=[*FAILED, 1]),
    "omitted": lambda: ak.Lifetimes([*TIMES, None], failed=[*FAILED, 1], nan_policy="omit"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_data(form):
    data, expected = FORMS[form](), ak.hnbue_test(ak.Lifetimes(TIMES, failed=FAILED))
    result = ak.hnbue_test(data)
    assert (data.n, data.n_failures, data.n_censored, data.time[-1]) == (8, 5, 3, 90)
    assert result.pvalue == pytest.approx(expected.pvalue)
    assert ("Omitted" in " ".join(result.notes)) == (form in ("masked", "omitted"))


@pytest.mark.parametrize(
    ("time", "keywords", "cause"),
    [
        ([], {}, "empty"),
        ([1, 2], {}, "Too few failures"),
        ([1, 2, 3, 4], {"failed": [0, 0, 0, 0]}, "0 failures and 4 suspensions"),
        ([1, np.nan, 3], {}, r"time\[1\] is NaN.*nan_policy"),
        (pd.Series([1, None, 3], dtype="Int64"), {}, r"time\[1\] is NaN"),
        ([1, 2, np.inf], {}, r"time\[2\] is inf.*infinite"),
        ([1, 2, 10**400], {}, "infinite"),
        ([1, -2, 3], {}, r"time\[1\] is -2.*negative"),
        ([1, 2, "n/a"], {}, r"time\[2\] is 'n/a', which is text"),
        ("pumps.csv", {}, "read_lifetimes"),
        (np.ones((3, 3)), {}, r"one-dimensional.*\(3, 3\)"),
        ([[1, 2], [3]], {}, "wrong shape"),
        (5.0, {}, "one-dimensional"),
        (None, {}, "one-dimensional"),
        ([1j, 2, 3], {}, "real numbers"),
        (np.array([True, False, True]), {}, "not times"),
        ([True, False, True], {}, r"time\[0\] is True.*not times"),
        ([3.5, 2, True], {}, r"time\[2\] is True"),
        (pd.Series([4, False, 2], dtype=object), {}, r"time\[1\] is False"),
        (pl.Series([True, None, False]), {}, "not times"),
        ([1, 2, 3], {"entry": [False, True, False]}, r"entry\[0\] is False"),
        (np.array([1, 2, 3], "m8[M]"), {}, "needs a unit"),
        (np.array([1, 2, 3], "m8"), {"unit": "days"}, "no unit of their own"),
        (pd.Series([1, 2, 3]), {"failed": pd.Series([1, 0, 1], [1, 2, 3])}, "different indexes"),
        ([1, 2], {"count": pd.Series([1, 1]), "strata": pd.Series([1, 2], [1, 2])}, "indexes"),
        (pd.to_datetime(["2020-01-01"]), {}, "Subtract the start"),
        (HOURS, {}, "needs a unit"),
        ([0, 0, 0], {}, "all zero"),
        ([4, 4, 4, 4], {}, "too coarse.*all equal"),
        ([1, 2, 3], {"failed": [1, 2, 2]}, r"R's codes.*status == 2"),
        ([1, 2, 3], {"censored": [0, -1, 1]}, "Left censoring"),
        ([1, 2, 3], {"failed": ["F", "S", "F"]}, 'status == "F"'),
        ([1, 2, 3], {"failed": [1, 1, None]}, r"failed\[2\] is NaN"),
        ([1, 2, 3], {"failed": [1, 1]}, "3 values but failed has 2"),
        ([1, 2, 3], {"failed": [1, 1, 1], "censored": [0, 0, 0]}, "not both"),
        ([1, 2, 3], {"failed": [1, 1, 1], "suspensions": [4]}, "cannot go with"),
        ([1, 2, 3], {"count": [1, 1.5, 1]}, "whole number"),
        ([1, 2, 3], {"count": [1, 10**12, 1]}, "limit is 20,000,000"),
        ([1, 2, 3], {"entry": [0, 5, 0]}, r"entry\[1\] is 5"),
        ([1.3, 2.1, 3.7, 3.7], {"resolution": 1}, "not multiples"),
        (stats.CensoredData([1, 2, 3], left=[1]), {}, "left-censored"),
        (stats.CensoredData([1, 2, 3], interval=[[1, 2]]), {}, "interval-censored"),
        (pd.Series([1, 2, 3]), {"failed": pd.Series([1, 0, 1])[::-1]}, "different orders"),
    ],
)
def test_bad_data_are_refused_with_the_cause(time, keywords, cause):
    with pytest.raises(ak.DataError, match=cause):
        ak.ifr_test(ak.Lifetimes(time, **keywords))


@pytest.mark.parametrize(
    ("keywords", "design", "level"),
    [
        ({}, "none", "exact"),
        ({"suspensions": [9, 9]}, "type II", "exact"),
        ({"suspensions": [2.2, 9]}, "progressive", "exact"),
        ({"suspensions": [10, 10]}, "type I", "approximate"),
        ({"suspensions": [3, 10]}, "random", "approximate"),
        ({"entry": [0, 1, 1, 1]}, "none", "approximate"),
    ],
)
def test_the_result_says_whether_its_level_is_exact(keywords, design, level):
    data = ak.Lifetimes([1, 2.2, 4.7, 9], **keywords)
    assert (data.censoring, ak.ifr_test(data).level) == (design, level)


def test_spacings_are_time_at_risk():
    rng = np.random.default_rng(3)
    entry = rng.uniform(0, 1, 50) * (rng.random(50) < 0.5)
    time, failed, count = entry + rng.exponential(size=50), rng.random(50) < 0.6, np.ones(50, int)
    failed[time.argmax()], count[~failed] = False, 4
    ages = np.concatenate([[0], np.sort(time[failed]), [time.max()]])
    total = [np.sum(count * (np.minimum(time, age) - np.minimum(entry, age))) for age in ages]
    sample = ak.ifr_test(ak.Lifetimes(time, failed=failed, count=count, entry=entry)).sample
    assert sample.spacings == pytest.approx(np.diff(total) / np.diff(total).mean())


def test_what_cannot_take_a_design_says_why():
    with pytest.raises(ak.DataError, match="cannot take censored data.*whole distributions"):
        ak.dilation_test(TIMES, ak.datasets.load("fans"))
    with pytest.raises(ak.DataError, match="cannot take delayed entry.*age zero"):
        ak.membership_test(ak.Lifetimes(TIMES, entry=[1] * 8), "nbu")


def test_ten_million_running_units_are_not_expanded():
    failures = np.random.default_rng(4).uniform(0, 1000, 20).round()
    columns = {"failed": [1] * 20 + [0], "count": [1] * 20 + [10**7], "resolution": 1}
    ak.diagnose(ak.Lifetimes([*failures, 1000], **columns), n_resamples=99)  # compiles
    tracemalloc.start()
    diagnosis = ak.diagnose(ak.Lifetimes([*failures, 1000], **columns), n_resamples=199)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert diagnosis.results["ifr"].n == 10**7 + 20 and not diagnosis.skipped
    assert peak < 5e6


def test_data_sets():
    sizes = [ak.datasets.load(name).n for name in ak.datasets.names()[:8]]
    assert sizes == [24, 101, 50, 70, 43, 22, 29, 213]
    assert "Nelson (1982)" in ak.datasets.load("fans").source
    with pytest.raises(ak.OptionError, match="Did you mean 'leukemia'"):
        ak.datasets.load("leukaemia")


def test_months_and_years_have_their_mean_length():
    months = np.array([6, 12, 30], "m8[M]")
    assert ak.Lifetimes(months, unit="months").time.tolist() == [6, 12, 30]
    assert ak.Lifetimes(list(months), unit="years").time == pytest.approx([0.5, 1, 2.5])
    assert ak.Lifetimes(np.array([1], "m8[4Y]"), unit="days").time == pytest.approx([1461])


def test_a_subclass_of_censored_data_is_taken():
    class Fleet(stats.CensoredData):
        pass

    data = Fleet([3, 8, 21, 55, 90], right=[15, 40, 40])
    assert ak.Lifetimes(data).n_censored == 3 and ak.ifr_test(data).n == 8


@pytest.mark.parametrize(
    "again",
    [lambda data: data, lambda data: pickle.loads(pickle.dumps(data)), copy.deepcopy, copy.copy],
    ids=["as made", "pickled", "deep copy", "copy"],
)
def test_lifetimes_are_frozen(again):
    original = ak.Lifetimes(TIMES, failed=FAILED, strata=[*"abababab"], unit="hours")
    data = again(original)
    for name in ("time", "failed", "count", "entry", "strata", "observed", "n", "anything"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(data, name, None)
    with pytest.raises(dataclasses.FrozenInstanceError):
        del data.time
    for name in ("time", "failed", "count", "entry", "strata"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(data, name)[0] = 0
    assert ak.hnbue_test(data).pvalue == ak.hnbue_test(original).pvalue


def test_the_callers_arrays_and_the_frame_are_copies():
    time = np.array(TIMES[::-1], dtype=float)
    data = ak.Lifetimes(time, failed=FAILED[::-1])
    frame = data.to_frame()
    assert time.tolist() == TIMES[::-1] and list(frame["failed"]) == FLAGS.tolist()
    time[:], frame.loc[0, "time"] = 0, 0
    assert data.time.tolist() == TIMES
