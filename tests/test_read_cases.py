"""Each file that was once misread, as it is and under other names and orders."""

import shlex

import pytest
from reading import (
    CASES,
    advice,
    call_in,
    causes,
    counts,
    follow,
    load,
    message,
    never_misread,
    renamed,
    same_data,
)

import agingkit as ak
from agingkit.cli.commands import main
from agingkit.core.errors import DataError
from agingkit.readers.read import read_lifetimes

AT_ONCE = [
    ("log_machineID.csv", {}, ("histories", 40, 21)),
    ("log_downtime.csv", {}, ("histories", 40, 21)),
    ("recurrent_constant.csv", {}, ("histories", 43, 4)),
    ("recurrent_constant.csv", {"time": "hours"}, ("histories", 43, 4)),
    ("gaps_worsening.csv", {}, ("lifetimes", 100, 0)),
    ("gaps_worsening.csv", {"gaps": 2}, ("histories", 100, 1)),
    ("interval_weibullpp.csv", {}, ("inspections", 45, 15)),
    ("interval_weibullpp.csv", {"time": "State End Time"}, ("inspections", 45, 15)),
    ("interval_start_stop.csv", {}, ("inspections", 45, 15)),
    ("interval_LR.csv", {}, ("inspections", 60, 0)),
    ("interval_LR.csv", {"time": "R"}, ("inspections", 60, 0)),
    ("interval_LR.csv", {"time": "L"}, ("inspections", 60, 0)),
    ("interval_LR.csv", {"kind": "lifetimes", "time": "R", "ignore": "L"}, ("lifetimes", 60, 0)),
    ("interval_minitab.csv", {}, ("inspections", 351, 49)),
    ("interval_from_to.csv", {}, ("inspections", 351, 0)),
    ("interval_from_to.csv", {"entry": "From"}, ("inspections", 351, 0)),
    ("lifetable_constant.csv", {}, ("inspections", 240, 1760)),
    ("lifetable_constant.csv", {"time": "month", "count": "failures"}, ("inspections", 240, 1760)),
    ("exposure.csv", {}, ("inspections", 932, 0)),
    ("exposure.csv", {"time": "age", "count": "deaths"}, ("inspections", 932, 0)),
    ("nevada.csv", {}, ("inspections", 347, 8057 - 347)),
    ("claims_only.csv", {}, ("lifetimes", 60, 0)),
    ("hint_empty_example.csv", {}, ("lifetimes", 8, 3)),
    ("adtte.csv", {}, ("lifetimes", 40, 10)),
]


@pytest.mark.parametrize(("case", "options", "expected"), AT_ONCE)
def test_read_at_the_first_try(case, options, expected):
    data = load(CASES / case, **options)
    assert counts(data) == expected
    assert f"read as {expected[0]}" in data.source.splitlines()[0]
    for guess in (True, False):
        assert same_data(data, load(CASES / case, guess=guess, **data.reading))


ASKED = [
    ("entry_ageentry.csv", {"time": "age"}, {"time": "age", "entry": "ageentry"}),
    ("wrong_hint.csv", {}, {"time": "time", "status": "DEATH_EVENT"}),
    (
        "events_after_asof.csv",
        {"as_of": "2021-06-01"},
        {"as_of": "2021-06-01", "censor_at_as_of": True},
    ),
]


@pytest.mark.parametrize(("case", "options", "offered"), ASKED)
def test_one_message_with_a_command_that_works(case, options, offered, capsys):
    text = message(CASES / case, **options)
    assert advice(text) == offered
    (command,) = [line for line in text.splitlines() if line.startswith("  agingkit ")]
    assert main([*shlex.split(command)[1:], "--n-resamples", "999"]) == 0
    assert f"{load(CASES / case, **offered).n_failures} failures" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("case", "options"),
    [
        ("recurrent_constant.csv", {}),
        ("interval_weibullpp.csv", {}),
        ("interval_LR.csv", {"time": "R"}),
        ("interval_minitab.csv", {}),
        ("lifetable_constant.csv", {"time": "month", "count": "failures"}),
        ("exposure.csv", {"time": "age", "count": "deaths"}),
        ("nevada.csv", {}),
        ("entry_ageentry.csv", {"time": "age"}),
    ],
)
def test_a_constant_rate_is_not_called_aging(case, options):
    assert ak.diagnose(follow(CASES / case, **options), n_resamples=999).shape == "undetected"


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ("claims_only.csv", "no survivors"),
        ("interval_from_to.csv", "no survivors"),
        ("gaps_worsening.csv", "order"),
    ],
)
def test_cautions_reach_the_diagnosis(case, cause):
    cautions = ak.diagnose(load(CASES / case), n_resamples=999).cautions
    assert cause in [caution.cause for caution in cautions]


def test_fractional_deaths_get_a_question_and_no_command():
    assert advice(message(CASES / "deaths_fractional.csv")) is None
    text = message(CASES / "deaths_fractional.csv", time="Age")
    assert "'Total'" in text and "whole numbers" in text and advice(text) is None
    assert "'y'" in message(renamed("deaths_fractional.csv", "x", "y", shuffled=True), time="x")


def test_day_numbers_are_dates():
    assert call_in(message(CASES / "date_serial.csv")) == {"start": "COLUMN", "end": "COLUMN"}
    data = load(CASES / "date_serial.csv", start="installed", end="removed")
    assert data.time.tolist() == [190, 257, 440, 510, 650] and data.unit == "days"
    running = load("installed,removed~44197,44227~44197,", as_of="2021-03-02")
    assert running.time.tolist() == [30, 60] and running.n_censored == 1


def test_censoring_at_the_as_of_date():
    text = "installed,failed~2020-01-01,2020-01-11~2020-01-01,2020-03-01~2020-02-10,2020-02-20"
    asked = message(text, as_of="2020-01-31")
    assert "suspensions of 1 later failure, and drops 1 failure and 0 suspensions" in asked
    data = load(text, as_of="2020-01-31", censor_at_as_of=True)
    assert (data.time.tolist(), data.failed.tolist()) == ([10, 30], [True, False])
    assert "1 that start after the as-of date (row 4)" in data.source


OTHER_NAMES = [
    ("log_machineID.csv", ["Datum", "Aggregat"], ("histories", 40, 21)),
    ("log_machineID.csv", ["when", "zzz"], ("histories", 40, 21)),
    ("log_downtime.csv", ["Kiln", "Stopped on", "Lost"], ("histories", 40, 21)),
    ("log_downtime.csv", ["Pump", "Reported", "Duration (h)"], ("histories", 40, 21)),
    ("log_downtime.csv", ["Kiln", "Reported", "Hours"], ("histories", 40, 21)),
    ("log_repair_start_end.csv", ["Kiln", "start", "end"], ("histories", 40, 21)),
    ("log_repair_start_end.csv", ["a", "b", "c"], ("histories", 40, 21)),
    ("recurrent_constant.csv", ["lorry", "km", "what"], ("histories", 43, 4)),
    ("recurrent_constant.csv", ["a", "b", "c"], ("histories", 43, 4)),
    ("interval_weibullpp.csv", ["n", "seen", "fate", "hours", "x"], ("inspections", 45, 15)),
    ("interval_start_stop.csv", ["a", "b", "censored"], ("inspections", 45, 15)),
    ("interval_start_stop.csv", ["last_ok", "found", "running"], ("inspections", 45, 15)),
    ("interval_LR.csv", ["t1", "t2"], ("inspections", 60, 0)),
    ("interval_LR.csv", ["before", "hours"], ("inspections", 60, 0)),
    ("interval_minitab.csv", ["von", "bis", "Anzahl"], ("inspections", 351, 49)),
    ("interval_minitab.csv", ["a", "b", "c"], ("inspections", 351, 49)),
    ("interval_from_to.csv", ["t0", "t1", "n"], ("inspections", 351, 0)),
    ("lifetable_constant.csv", ["a", "b", "c"], ("inspections", 240, 1760)),
    ("lifetable_constant.csv", ["Monat", "im Feld", "Ausfälle"], ("inspections", 240, 1760)),
    ("lifetable_constant.csv", ["year", "in service", "returns"], ("inspections", 240, 1760)),
    ("exposure.csv", ["x", "person-years", "d"], ("inspections", 932, 0)),
    ("entry_ageentry.csv", ["a0", "a1", "died"], ("lifetimes", 55, 25)),
    ("entry_ageentry.csv", ["joined", "years", "event"], ("lifetimes", 55, 25)),
    ("claims_only.csv", ["ref", "purchased", "returned"], ("lifetimes", 60, 0)),
    ("date_serial.csv", ["tag", "Date in", "Date out", "state"], ("lifetimes", 4, 1)),
    ("wrong_hint.csv", ["age", "diabetes", "days", "died_flag"], ("lifetimes", 4, 3)),
    ("hint_empty_example.csv", ["zzz", "hours", "state"], ("lifetimes", 8, 3)),
]


# What a user who knows the table would say of it, by the numbers of its columns.
ROLES = {
    "log_machineID.csv": {"date": 0, "system": 1},
    "log_downtime.csv": {"system": 0, "date": 1},
    "log_repair_start_end.csv": {"system": 0, "date": 1},
    "recurrent_constant.csv": {"system": 0},
    "interval_start_stop.csv": {"lower": 0, "upper": 1},
    "interval_LR.csv": {"lower": 0, "upper": 1},
    "interval_minitab.csv": {"lower": 0, "upper": 1, "count": 2},
    "interval_from_to.csv": {"lower": 0, "upper": 1},
    "entry_ageentry.csv": {"entry": 0, "time": 1},
    "date_serial.csv": {"start": 1, "end": 2},
}


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize(("case", "names", "expected"), OTHER_NAMES)
def test_under_other_names_and_orders(case, names, expected, shuffled):
    answers = {role: names[number] for role, number in ROLES.get(case, {}).items()}
    data = never_misread(renamed(case, *names, shuffled=shuffled), expected, **answers)
    if case.startswith("entry"):
        assert data.entry.all()
    if case.startswith("claims"):
        assert causes(data) == ["no survivors"]


def test_read_lifetimes_names_another_kind_and_points_to_read():
    for case, kind in [("nevada.csv", "inspections"), ("log_downtime.csv", "histories")]:
        with pytest.raises(DataError, match=rf"holds {kind} .* use ak\.read\("):
            read_lifetimes(CASES / case)


def test_a_frame_gives_the_same_reading_and_a_python_call_alone():
    import pandas as pd

    assert counts(load(pd.read_csv(CASES / "nevada.csv"))) == ("inspections", 347, 7710)
    assert counts(load(pd.read_csv(CASES / "interval_start_stop.csv"))) == ("inspections", 45, 15)
    text = message(pd.read_csv(CASES / "wrong_hint.csv"))
    assert "  ak.read(frame, time='time'" in text and "agingkit diagnose" not in text
