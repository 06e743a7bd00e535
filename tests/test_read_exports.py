"""Tables that invite a wrong guess get the right command, or a shortlist and none."""

import html
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from reading import (
    advice,
    call_in,
    calls_in,
    causes,
    counts,
    follow,
    load,
    message,
    never_misread,
    table,
)

import agingkit as ak

EXPORTS = Path(__file__).parent / "data" / "exports"


def under(case, *names):
    """Return a file's text with other names, if any are given."""
    header, rows = (EXPORTS / f"{case}.csv").read_text().split("\n", 1)
    return f"{','.join(names) or header}\n{rows}"


OFFERED = [
    ("churn", [], ("lifetimes", 83, 37)),
    (
        "churn",
        ["id", "Student", "Tenure (months)", "Online", "Bill", "Exited"],
        ("lifetimes", 83, 37),
    ),
    ("status_pairing", [], ("lifetimes", 59, 61)),
    ("status_pairing", ["id", "DIABETES_FLAG", "PFS_STATUS", "PFS_DAYS"], ("lifetimes", 59, 61)),
    ("signup", [], ("lifetimes", 59, 41)),
    ("signup", ["id", "opened", "resolved"], ("lifetimes", 59, 41)),
    ("gap_and_total", [], ("histories", 80, 1)),
    ("gap_and_total", ["no", "wait", "clock"], ("histories", 80, 1)),
    ("two_time_columns", [], ("lifetimes", 62, 58)),
    ("two_time_columns", ["id", "state", "hours_at_failure", "zzz"], ("lifetimes", 62, 58)),
    ("two_time_columns_both", [], ("lifetimes", 63, 57)),
    ("two_time_columns_both", ["id", "vital", "death_day", "last_visit"], ("lifetimes", 63, 57)),
    ("two_end_dates", [], ("lifetimes", 71, 49)),
    ("two_end_dates", ["id", "installed", "failed", "last seen"], ("lifetimes", 71, 49)),
    ("panel_daily", [], ("lifetimes", 12, 18)),
    ("panel_daily", ["day", "engine", "type", "failed", "km"], ("lifetimes", 12, 18)),
    ("install_fail_log", [], ("lifetimes", 49, 21)),
    ("install_fail_log", ["pump", "when", "what"], ("lifetimes", 49, 21)),
    ("open_end_2099", [], ("lifetimes", 60, 60)),
    ("recurrent_visits", [], ("histories", 56, 10)),
    ("recurrent_visits", ["patient", "days", "failed"], ("histories", 56, 10)),
]


@pytest.mark.parametrize(("case", "names", "expected"), OFFERED)
def test_the_offer_is_right(case, names, expected):
    offered = advice(message(under(case, *names)))
    data = load(under(case, *names), **offered)
    assert counts(data) == expected
    assert counts(load(under(case, *names), guess=False, **data.reading)) == expected


FAULTS = {"date": 3, "system": 1, "status": 6, "failure_code": "fault"}
ASKED = [
    (
        "churn",
        ["a", "b", "c", "d", "e", "f"],
        (83, 37),
        {"time": 3, "status": 6, "failure_code": "Yes"},
    ),
    (
        "churn",
        ["id", "Senior", "monthly_hours", "x", "Fee", "Churn"],
        (83, 37),
        {"time": 3, "status": 6},
    ),
    ("break_year", [], (140, 1), {"date": 1}),
    ("break_year", ["Reported", "Fiscal year", "Easting"], (140, 1), {"date": 1}),
    ("alarm_durations", [], (49, 2), FAULTS),
    ("alarm_durations", ["pump", "alarm", "start", "end", "duration", "class"], (49, 2), FAULTS),
    ("panel_cycles", [], (14, 0), {"panel": 1, "time": 2}),
    ("panel_cycles", ["zzz", "step", "volts"], (14, 0), {"panel": 1, "time": 2}),
    ("exposure_days", [], (653, 0), {"time": 1, "exposure": 2}),
    ("exposure_days", ["age (years)", "pump days", "deaths"], (653, 0), {"exposure": 2}),
]


@pytest.mark.parametrize(("case", "names", "expected", "answers"), ASKED)
def test_without_evidence_there_is_no_offer(case, names, expected, answers):
    assert advice(message(under(case, *names))) is None
    assert counts(follow(under(case, *names), **answers))[1:] == expected


def test_a_shortlist_shows_each_open_role_and_leaves_blanks():
    text = message(under("churn", "id", "Senior", "x", "Paperless", "Fee", "y"))
    assert call_in(text) == {"time": "COLUMN", "status": "COLUMN", "failure_code": "CODE"}
    assert "    'x' (from " in text and "    'y' ('No' in 37 rows, 'Yes' in 83 rows)" in text


@pytest.mark.parametrize(
    ("case", "names", "cause"),
    [
        ("cumulative_dead", [], "running total.*Recipes"),
        ("cumulative_dead", ["week", "seeds", "failures"], "running total.*Recipes"),
        ("failures_per_asset", [], "the failures have no ages"),
        ("failures_per_asset", ["Tag", "Hours", "No. of failures"], "the failures have no ages"),
        ("alive_wide", [], "a row for each age.*Recipes"),
        ("alive_wide", ["dose", "jar", *(f"d{day}" for day in range(8))], "a row for each age"),
        ("prism", [], "for each group.*Recipes"),
        ("prism", ["x", "wild type", "mutant"], "for each group.*Recipes"),
    ],
)
def test_a_layout_that_no_form_reads_is_named(case, names, cause):
    with pytest.raises(ak.DataError, match=cause) as refusal:
        load(under(case, *names))
    assert call_in(str(refusal.value)) is None


@pytest.mark.parametrize(
    ("case", "options", "shape"),
    [
        ("two_time_columns", {}, "undetected"),
        ("two_time_columns_both", {}, "undetected"),
        ("two_end_dates", {}, "undetected"),
        ("recurrent_visits", {}, "undetected"),
        ("open_end_2099", {"as_of": "2023-12-31"}, "undetected"),
        ("install_fail_log", {"as_of": "2023-08-24"}, "increasing"),
        ("gap_and_total", {}, "decreasing"),
    ],
)
def test_the_verdict_is_the_true_one(case, options, shape):
    data = follow(under(case), **options)
    assert ak.diagnose(data, tests=[], n_resamples=999).shape == shape


def test_a_code_of_unknown_sense_in_a_log_is_not_counted():
    assert "--failure-code CODE" in message(under("alarm_durations"), date=3, system=1)


@pytest.mark.parametrize("name", ["ipw", "weight", "survey_wt"])
def test_fractional_weights_get_a_caution(name):
    data = load(under("weights_ipw", "time", "event", name))
    assert counts(data) == ("lifetimes", 24, 16) and causes(data) == ["weights"]


def test_body_weights_get_none():
    kilograms = np.random.default_rng(0).normal(70, 10, 40).round(1)
    assert causes(load(table({"days": np.arange(1, 41) ** 2 + 100, "weight": kilograms}))) == []


def test_running_totals_under_named_roles_get_a_caution():
    data = load(under("cumulative_dead"), time="day", failures="dead", inspected="total")
    assert causes(data) == ["running totals"]


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("start,end~2024-03-05,2024-01-01~2024-01-02,2024-02-01", {"start": 1, "end": 2}),
        ("id,hours~A,5~B,-7", {"time": 2}),
        ("hours,state,qty~5,F,1.5~7,S,2", {"count": 3}),
        (
            "years,inspected,failed~1,9,2~2,9,1~3,9,4~4,9,3~5,9,2~6,9,12",
            {"failures": 3, "inspected": 2},
        ),
    ],
)
def test_impossible_data_put_the_guess_in_doubt_and_only_then_the_row(text, roles):
    guessed = message(text)
    assert "other columns may be meant" in guessed and "Correct" not in guessed
    assert set(roles) <= call_in(guessed).keys() and advice(guessed) is None
    stated = message(text, **roles)
    assert "Row " in stated and "other columns" not in stated


def test_onsets_and_lives_under_one_limit_are_right_truncated():
    onset, life = np.random.default_rng(1).uniform(0, 8, (2, 400)).round(2)
    seen = onset + life <= 8
    truncated = table({"INF": onset[seen], "DIAG": life[seen]})
    assert "right truncation" in message(truncated)
    assert "right truncation" in message(truncated, time="DIAG")
    assert load(table({"INF": onset, "DIAG": life}), time="DIAG").n == 400


def test_rates_and_readings_of_a_sensor_are_no_lives():
    assert "rate or a share" in message(",qx~0,0.006~1,0.0004~2,0.0003~3,0.0002")
    rng, hours = np.random.default_rng(2), np.datetime64("2024-01-01T00") + np.arange(100)
    stamps = [f"{hour}:00" for hour in hours]
    columns = {"stamp": stamps, "hours": rng.integers(400, 800, 100), "failed": [0, 1] * 50}
    assert "readings of a sensor" in message(table(columns))
    assert load(table(columns), time="hours").n == 100


def test_start_stop_rows_are_offered_as_a_panel():
    rows = [
        (unit, k, k + 1, int(k == unit and unit % 2), 3.5 * k)
        for unit in range(2, 9)
        for k in range(unit + 1)
    ]
    columns = dict(
        zip(["id", "start", "time", "event", "days off"], zip(*rows, strict=True), strict=True)
    )
    data = never_misread(table(columns), ("lifetimes", 3, 4))
    assert data.time.tolist() == [3, 4, 5, 6, 7, 8, 9] and not data.entry.any()


FORMATS = EXPORTS.parent / "formats"


def test_files_that_need_both_their_format_and_their_form():
    assert counts(load(FORMATS / "nbsp_in_asset.csv")) == ("histories", 36, 3)
    assert counts(follow(FORMATS / "three_header_rows.tsv")) == ("lifetimes", 83, 57)


@pytest.mark.parametrize("code", [None, 2, "2", "dead"])
def test_a_labelled_code_is_named_by_its_number_or_its_word(code, tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    frame = pd.DataFrame({"days": [5, 7, 9], "vital": [2, 1, 2]})
    labels = {"vital": {1: "alive", 2: "dead"}}
    pyreadstat.write_sav(frame, tmp_path / "a.sav", variable_value_labels=labels)
    assert load(tmp_path / "a.sav", failure_code=code).failed.tolist() == [True, False, True]


def test_long_decimal_labels_keep_their_systems_apart(tmp_path):
    labels = pl.Series([Decimal(10**17 + k) for k in range(150)], dtype=pl.Decimal(18, 0))
    pl.DataFrame({"id": labels, "hours": range(1, 151)}).write_parquet(tmp_path / "a.parquet")
    assert load(tmp_path / "a.parquet", system="id", time="hours").n_systems == 150


def test_an_offered_as_of_time_keeps_its_zone():
    text = "start,end~2024-01-01 08:00+02:00,2024-01-03 20:00+02:00~2024-01-02 08:00+02:00,"
    assert follow(text).time.tolist() == [1.5, 2.5]
    assert "has no time zone" in message(text.replace("20:00+02:00", "20:00"))


def test_the_header_stands_below_remarks_that_describe_its_columns():
    remarks = (
        "#Patient,Survival status,Survival (months)~#Its label,Status at the end,Time in months"
    )
    text = f"{remarks}~#STRING,STRING,NUMBER~#1,1,1~ID,OS_STATUS,OS_MONTHS~A,DECEASED,5~B,LIVING,7"
    assert counts(follow(text, time="OS_MONTHS")) == ("lifetimes", 1, 1)
    assert counts(follow(text)) == ("lifetimes", 1, 1)


def test_a_flag_that_censors_nearly_all_gets_a_caution():
    text = table({"days": np.arange(60) ** 2 + 1, "censored": [0] + [1] * 59})
    assert causes(load(text)) == ["codes"] and causes(load(text, failure_code=0)) == []


def _stopped_study():
    lives = np.random.default_rng(3).exponential(60, 80).round(1) + 1
    return np.minimum(lives, 90), lives < 90


@pytest.mark.parametrize("names", [("Time", "Censored"), ("days", "is_censored")])
def test_a_flag_whose_failures_pile_up_at_the_end_is_asked_about(names):
    ages, died = _stopped_study()
    reversed_ = table(dict(zip(names, (ages, 1 * died), strict=True)))
    for options in ({}, {"time": names[0], "status": names[1]}):
        text = message(reversed_, **options)
        assert "share the longest time" in text and call_in(text)["failure_code"] == "CODE"
    assert load(reversed_, failure_code=1).n_failures == died.sum()
    assert load(reversed_, failure_code=0).n_censored == died.sum()
    assert load(table(dict(zip(names, (ages, 1 - died), strict=True)))).n_failures == died.sum()


@pytest.mark.parametrize("step", [0.1, 1, 5])
@pytest.mark.parametrize("shape", [0.7, 3, 10])
def test_heavily_censored_lives_are_still_read_by_the_name_of_their_flag(shape, step):
    rng = np.random.default_rng(4)
    lives, seen = 30 * rng.weibull(shape, 2000), rng.uniform(0, 25, 2000)
    ages = np.ceil(np.minimum(lives, seen) / step) * step
    data = load(table({"months": ages, "censored": 1 * (seen < lives)}))
    assert data.n_failures == np.sum(lives <= seen)


@pytest.mark.parametrize(
    ("text", "roles", "fact", "remedy"),
    [
        (
            "truck,km,event~A,5,failure~A,9,end~A,12,failure~B,4,failure~B,7,end",
            {"system": 1, "time": 2, "status": 3, "failure_code": "failure"},
            "comes after the end",
            "Correct the row",
        ),
        (
            "asset,date,event~A,2020-01-05,failure~A,2020-02-01,start~A,2020-03-01,failure",
            {"system": 1, "date": 2, "status": 3, "failure_code": "failure"},
            "before its system was installed",
            "Correct the row",
        ),
        (
            "from,to,at risk,deaths~0,2,90,5~1,3,85,7~3,4,78,4",
            {"lower": 1, "upper": 2, "at_risk": 3, "failures": 4},
            "cannot overlap",
            "Give one table",
        ),
        ("id,hours~A,5~B,7~C,x1", {"time": 2}, "is not a number", "Correct the cell"),
        ("km,failed~5,1~7,#REF!~9,0", {"time": 1, "status": 2}, "spreadsheet error", "Correct"),
        (
            "m,shipped,Feb-25,Mar-25,Apr-25~Jan-25,99,3,2,1~Feb-25,99,,1,5~Mar-25,99,1,,2",
            {"shipped": 2},
            "before it was shipped",
            "Correct the row",
        ),
    ],
)
def test_a_remedy_for_a_row_waits_until_the_columns_are_named(text, roles, fact, remedy):
    guessed, stated = message(text), message(text, **roles)
    assert fact in guessed and "other columns may be meant" in guessed and remedy not in guessed
    assert fact in stated and remedy in stated and "other columns" not in stated


@pytest.mark.parametrize("names", ["asset,date,retired", "pump,reported,removed"])
def test_a_constructor_does_not_blame_the_rows_of_a_guess(names):
    text = f"{names}~A,,2019-06-01~B,2020-02-01,~B,2020-03-01,~B,2020-03-09,"
    said = {"date": 2, "end": 3, "since": "2020-01-01", "as_of": "2020-06-01"}
    assert "after its end on 2019-06-01.\nSo other columns may be" in message(text, **said)
    assert "Correct the dates" in message(text, **said, system=1)


def test_a_group_that_a_guess_leaves_out_gets_no_remedy():
    text = "make,from,to,at risk,deaths~A,0,1,90,5~A,1,2,85,7~B,0,2,50,9~B,1,3,41,3"
    with pytest.warns(ak.AgingkitWarning, match=r"Group 'B' was left out.*cannot overlap\.$"):
        load(text, by="make")
    with pytest.warns(ak.AgingkitWarning, match="Give one table"):
        load(text, by="make", lower=2, upper=3, at_risk=4, failures=5)


def _two_way_tables():
    rng = np.random.default_rng(5)
    later = rng.exponential(900, 60).round() + 10
    earlier = (later * rng.uniform(size=60)).round()
    for time, other in [("hours", "zzz"), ("days", "first")]:
        text = table({time: later, other: earlier, "state": ["F", "S"] * 30})
        bounds, span = {"lower": other, "upper": time}, {"start": other, "end": time}
        yield text, {"time": time}, [{"entry": other}, bounds, span, {"ignore": other}]
    for label, time in [("unit", "hours"), ("engine", "cycles")]:
        text = table({label: np.repeat(list("UVWX"), 4), time: [100, 200, 300, 400] * 4})
        yield text, {}, [{"panel": label}, {"system": label}, {"ignore": label}]


@pytest.mark.parametrize(("text", "options", "answers"), list(_two_way_tables()))
def test_a_choice_has_a_command_for_each_reading_and_each_works(text, options, answers):
    asked = message(text, **options)
    calls = calls_in(asked)
    assert "Run the one that fits" in asked and advice(asked) is None
    assert asked.count("\n  agingkit diagnose FILE --") == len(calls) == len(answers)
    for call, answer in zip(calls, answers, strict=True):
        assert (
            answer.items() <= call.items() and answer.items() <= load(text, **call).reading.items()
        )


@pytest.mark.parametrize("time", ["hours", "Life (km)"])
def test_a_result_and_a_screening_begin_with_the_columns(time):
    lives = np.random.default_rng(6).exponential(100, 40).round(2)
    text = table({time: lives, "failed": [1, 1, 1, 0] * 10, "site": list("ab") * 20})
    columns = f"time = '{time}', status = 'failed'"
    result = ak.run_test("ifr", load(text), n_resamples=99)
    screening = ak.screen(load(text, by="site"), n_resamples=99)
    for shown in (result, screening):
        assert columns in repr(shown).splitlines()[0] and repr(shown).count(columns) == 1
        assert columns in html.unescape(shown._repr_html_()).split("</tr>")[0]
    assert repr(ak.run_test("ifr", ak.datasets.load("leukemia"))).startswith("Test")
    assert repr(ak.screen({"a": lives}, n_resamples=99)).startswith("group")


@pytest.mark.parametrize("test", ["laplace", "ifr"])
def test_a_result_for_other_kinds_begins_with_the_columns(test):
    data = follow(under("recurrent_visits" if test == "laplace" else "panel_daily"))
    first = " ".join(repr(ak.run_test(test, data, n_resamples=99)).split())
    assert first.startswith(f"Read {data.source.splitlines()[0]}")


def test_a_screening_of_many_tables_names_the_first_few():
    groups = {k: load(f"hours {k}~5~7~9") for k in "abcde"}
    assert "'hours c'" in repr(ak.screen(groups)) and "And 2 more tables." in repr(
        ak.screen(groups)
    )


@pytest.mark.parametrize("label", ["PATNUM", "unitcode"])
def test_the_visits_of_units_under_an_unknown_name_get_a_caution_or_a_question(label):
    rng = np.random.default_rng(7)
    units = np.repeat(np.sort(rng.choice(10**6, 60, replace=False)), 3)
    visits = (np.tile([0, 2000, 4000], 60) + rng.integers(0, 300, 180)).tolist()
    dead, followed = (np.repeat(rng.integers(*x, 60), 3) for x in [(0, 2), (5000, 9000)])
    columns = {label: units, "TIME": visits, "DEATH": dead}
    found = ak.diagnose(load(table(columns)), tests=[], n_resamples=99)
    assert "repeated systems" in [caution.cause for caution in found.cautions]
    wider = table({**columns, "AGE": followed // 100, "TIMEDTH": followed})
    assert call_in(message(wider))["time"] == "COLUMN"
    asked = message(table({**columns, "AGE": followed // 100}))
    assert advice(asked) is None and f"--panel {label}" in asked


def test_a_dated_failure_after_the_end_of_its_record_is_refused():
    def log(*events):
        dates = [f"2020-0{month}-01" for month in range(1, len(events) + 1)]
        return table({"pump": ["A"] * len(events), "day": dates, "event": events})

    roles = {"system": "pump", "date": "day", "status": "event", "failure_code": "failure"}
    with pytest.raises(ak.DataError, match=r"2020-04-01.* comes after the end"):
        load(log("installed", "failure", "end", "failure"), **roles)
    ends_of_repairs = log("installed", "failure", "end", "failure", "end", "failure")
    assert load(ends_of_repairs, **roles).n_failures == 3
