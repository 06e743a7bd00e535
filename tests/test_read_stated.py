"""What users can say of a table: last contacts, panels, units of exposure, and not to guess."""

import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from reading import advice, call_in, causes, counts, intervals, load, message, same_data, table
from test_read_exports import under

import agingkit as ak
from agingkit.readers.cells.profiles import ColumnProfile
from agingkit.readers.forms import registry
from agingkit.readers.forms.reading import FOR_EVERY_FORM, Form, Records
from agingkit.readers.options import OPTIONS


def lives(data):
    """Return lifetimes as sorted (entry, time, failed)."""
    return sorted(zip(data.entry.tolist(), data.time.tolist(), data.failed.tolist(), strict=True))


LIVES = [(0, 10, True), (0, 20, False), (0, 30, True)]
AGES = {"time": "a", "last_seen": "b"}
SPANS = {"start": "s", "end": "a", "last_seen": "b"}
DATES = "s,a,b~2020-01-01,2020-01-11,~2020-01-01,,2020-01-21~2020-01-01,2020-01-31,2020-01-05"


@pytest.mark.parametrize("guess", [True, False])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,b~10,~,20~30,", AGES),
        ("a,b~10,4~NA,20~30,99", AGES),
        ("a,b~10,-1~[Not Applicable],20~30,[Not Available]", AGES),
        ("a,b,c~10,,Dead~,20,Alive~30,5,Dead", AGES | {"status": "c"}),
        ("a,b,c~10,,x~20,25,y~30,5,x", AGES | {"status": "c", "failure_code": "x"}),
        ("a,b~10,4~9999,20~30,5", AGES),
        ("a,b,c~10,4,F~0,20,S~30,5,F", AGES | {"status": "c"}),
        (DATES, SPANS),
        (DATES.replace(",,", ",9999-12-31,"), SPANS),
        (DATES, SPANS | {"as_of": "2021-01-01"}),
        ("s,a,b~100,110,~200,,220~0,30,5", SPANS),
    ],
)
def test_a_failure_beside_a_last_contact(text, options, guess):
    assert lives(load(text, guess=guess, **options)) == LIVES


def test_faults_beside_a_last_contact():
    assert "no time for a unit that failed" in message("a,b,dead~10,,1~,20,1~,5,0", **AGES)
    assert "Leave the cell empty" in message("a,b~10,4~0,20", **AGES)
    assert "Row 3, column 'b'" in message("a,b,id~10,,A~,,B~30,,C~,4,D", **AGES)
    assert "no time for a unit that failed" in message("a,b,c~10,,F~,20,F~,5,S", **AGES)
    assert "differ in unit" in message("a (days),b (years)~10,~,2", time=1, last_seen=2)
    assert "Row 3, column 'b'" in message(DATES.replace("2020-01-21", "2019-01-21"), **SPANS)
    cut = load(DATES, **SPANS, as_of="2020-01-16", censor_at_as_of=True)
    assert lives(cut) == [(0, 10, True), (0, 15, False), (0, 15, False)]


def test_an_unused_last_contact_beside_an_as_of_date_gets_a_caution():
    assert "--last-seen" in message(under("two_end_dates"), start=2, end=3, as_of="2030-01-01")
    text = "start,died,last contact~2020-01-01,2020-03-01,2020-02-01~2020-01-01,,2020-02-01"
    data = load(text, end="died", as_of="2030-01-01")
    assert "unused column" in causes(data)


PANEL = [(5, 9, False), (100, 148, True), (200, 200, True)]
READINGS = {"panel": "u", "time": "h", "status": "failed"}


@pytest.mark.parametrize("guess", [True, False])
@pytest.mark.parametrize(
    "rows",
    [
        "A,100,0~A,124,0~A,148,1~B,5,0~B,9,0~C,200,1",
        "B,9,0~A,148,1~C,200,1~a,100,0~B,5,0~A,124,0",
        "A,100,0~A,148,0~A,148,1~B,5,0~B,9,0~C,200,1",
        "A,100,0~A,148,1~A,172,1~B,5,0~B,9,0~C,200,1",  # it stays failed
        "A,100,1~A,124,1~A,148,1~B,5,0~B,9,0~C,200,1",  # the status is the unit's
    ],
)
def test_a_panel_of_ages(rows, guess):
    assert lives(load(f"u,h,failed~{rows}", guess=guess, **READINGS)) == PANEL


def test_a_panel_is_its_plain_definition():
    rng = np.random.default_rng(0)
    first, days, failed = (
        rng.integers(0, 9000, 200),
        rng.integers(1, 30, 200),
        rng.random(200) < 0.4,
    )
    rows = [
        (f"D{unit}", first[unit] + 24 * day, int(failed[unit] and day == days[unit] - 1))
        for unit in range(200)
        for day in range(days[unit])
    ]
    columns = dict(zip(["u", "h", "failed"], zip(*rows, strict=True), strict=True))
    expected = ak.Lifetimes(first + 24 * (days - 1), failed=failed, entry=first)
    assert lives(load(table(columns, shuffled=True), **READINGS)) == lives(expected)


def test_daily_readings_give_the_rate_of_the_hours_that_were_seen():
    data = load(under("panel_daily"), panel="serial_number")
    assert 150 < (data.time - data.entry).sum() / data.n_failures < 350


def test_without_a_status_each_unit_failed_at_its_last_row_and_the_answer_says_so():
    data = load("u,h~A,1~A,2~B,1~B,2~B,3", panel="u")
    assert lives(data) == [(1, 2, True), (1, 3, True)]
    assert "each unit failed at its last row" in str(
        ak.diagnose(load(under("panel_cycles"), panel=1), tests=[])
    )


EVENTS = (
    "u,d,e~A,2020-01-01,installed~B,2020-01-11,installed~C,2020-01-01,installed~"
    "A,2020-01-21,failed~C,2020-01-06,retired"
)


def test_a_panel_of_dates():
    dated = {"panel": "u", "date": "d", "status": "e"}
    data = load(EVENTS, **dated, as_of="2020-02-10")
    assert lives(data) == [(0, 5, False), (0, 20, True), (0, 30, False)] and data.unit == "days"
    assert advice(message(EVENTS, **dated))["as_of"] == "2020-01-21"
    cut = load(EVENTS, **dated, as_of="2020-01-09", censor_at_as_of=True)
    assert lives(cut) == [(0, 5, False), (0, 8, False)]
    born = (
        "u,s,d,failed~A,2020-01-01,2020-01-11,0~A,2020-01-01,2020-01-13,1~B,2020-01-09,2020-01-11,0"
    )
    options = {"panel": "u", "start": "s", "date": "d"}
    assert lives(load(born, **options)) == [(2, 2, False), (10, 12, True)]
    assert lives(load(born, **options, as_of="2020-01-19")) == [(2, 10, False), (10, 12, True)]


def test_a_panel_in_groups_and_with_gaps():
    text = "u,h,failed,g~A,1,0,x~A,5,1,x~B,2,0,y~B,,0,y~B,7,1,y"
    assert "Row 5, column 'h'" in message(text, **READINGS)
    groups = load(text, **READINGS, by="g", nan_policy="omit")
    assert {name: lives(data) for name, data in groups.items()} == {
        "x": [(1, 5, True)],
        "y": [(2, 7, True)],
    }


@pytest.mark.parametrize("last", ["retired", "scrapped", "scrapped~B,2020-02-01,scrapped"])
def test_a_unit_that_left_does_not_run_on(last):
    rows = "A,2020-01-01,installed~A,2020-02-01,failed~A,2020-02-05,retired~B,2020-01-01,installed"
    text = f"u,d,e~{rows}~B,2020-02-01,{last}"
    data = load(text, panel="u", date="d", status="e", failure_code="failed", as_of="2024-01-01")
    assert data.time.tolist() == [31, 31]


def test_what_codes_of_any_name_do_to_survivors():
    rows = [f"{unit},2020-01-01,I" for unit in "ABCDEGH"] + ["A,2020-01-11,F"]
    rows += [f"{unit},2020-01-21,X" for unit in "BCDEG"] + ["B,2020-01-26,I2"]
    text, roles = (
        "~".join(["u,d,e", *rows]),
        {"panel": 1, "date": 2, "status": 3, "failure_code": "F"},
    )
    assert advice(message(text, **roles))["as_of"] == "2020-01-26"
    assert load(text, **roles, as_of="2020-01-31").time.tolist() == [10, 20, 20, 20, 20, 25, 30]


def test_time_that_nobody_saw_gets_a_caution():
    rows = [
        f"{unit},2020-01-{day:02},0"
        for unit, days in (("A", 3), ("B", 30))
        for day in range(1, days)
    ]
    text = "~".join(["u,d,failed", *rows, "B,2020-01-30,1"])
    assert causes(load(text, panel="u", date="d", as_of="2020-01-30")) == ["unseen time"]
    assert causes(load(text, panel="u", date="d")) == []
    assert causes(load("u,h,failed~A,10,1~B,5,0~B,20,0~C,30,1", **READINGS)) == ["unseen time"]


def test_a_panel_asks_for_the_columns_that_say_when_lives_began():
    periods = "id,start,stop,event~A,0,10,0~A,10,20,1~B,0,30,1~C,0,15,0~C,15,40,0"
    assert advice(message(periods, panel="id", time="stop"))["entry"] == "start"
    dated = "u,zzz,d,failed~A,2019-01-01,2020-01-01,0~A,2019-01-01,2020-01-02,1"
    assert "--start zzz" in message(dated, panel="u", date="d")
    assert "no start" in message(
        EVENTS + "~D,2020-01-05,failed", panel="u", date="d", status="e", as_of="2020-02-10"
    )


def test_a_panel_of_years_or_of_copies():
    data = load("u,year,failed~A,2001,0~A,2003,1~B,2002,0~B,2005,0", panel="u")
    assert lives(data) == [(0, 2, True), (0, 3, False)] and data.unit == "years"
    assert lives(load("u,h,failed~A,5,1~A,5,1~B,9,0", **READINGS)) == [(0, 5, True), (0, 9, False)]


def test_faults_in_a_panel():
    assert load("u,h,failed~A,1,0~A,,1~B,1,0~B,2,1", **READINGS, nan_policy="omit").n == 1
    assert "Row 7" in message("u,h,failed~A,10,1~A,30,1~C,5,1~C,90,1~D,5,0~D,50,1", **READINGS)
    assert "'mislaid' is not" in message(
        EVENTS.replace("retired", "mislaid"), panel=1, date=2, status=3
    )
    assert "drop 1 failure" in message("u,h,failed~A,1,0~A,,1~B,2,1~C,3,1", **READINGS)
    assert "give 'u' as system" in message("u,h,failed~A,1,0~A,2,1~A,3,0", **READINGS)
    assert "only group" in message("u,h,failed,g~A,1,0,x~A,2,1,y", **READINGS, by="g")
    assert "leaves a gap" in message("u,e,h,failed~A,0,2,0~A,5,9,1", **READINGS, entry="e")


EXPOSURE = "age_years,drive_days,failures~0,3652.5,1~1,7305,4~2,3652.5,3"


def test_the_unit_of_an_exposure():
    roles = {"time": 1, "exposure": 2, "failures": 3}
    in_years = load("age_years,exposure,failures~0,10,1~1,20,4~2,10,3")
    assert advice(message(EXPOSURE, **roles)) == roles | {"exposure_unit": "days"}
    assert same_data(load(EXPOSURE, **roles, exposure_unit="d"), in_years)
    assert "exposure of 14,610" in load(EXPOSURE, **roles, exposure_unit="years").source
    assert advice(message("age_months,pyrs,deaths~0,10,1~1,20,4~2,10,3")) == {
        "exposure_unit": "years"
    }
    bare = EXPOSURE.replace("age_years", "age")
    assert call_in(message(bare, **roles, exposure_unit="days"))["unit"] == "UNIT"
    assert intervals(load(bare, **roles, exposure_unit="days", unit="years")) == intervals(in_years)
    with pytest.raises(ak.OptionError, match="cannot be converted"):
        load(EXPOSURE, **roles, exposure_unit="km")


REGISTER = (
    "installed,removed~2020-01-01,2020-01-11~2020-03-01,2020-03-31~"
    "2020-12-01,{0}~2020-12-11,{0}~2020-12-21,{0}"
)


@pytest.mark.parametrize(
    "end",
    ["2099-12-31", "9999-12-31", "2100-01-01", "4712-12-31", "9999-12-31 23:59:59", "99991231"]
    + [
        "1900-01-01",
        "1970-01-01",
        "0000-00-00",
        "2050-01-01",
        "2079-06-06",
        "31/12/9999",
        "99999999",
    ],
)
def test_a_placeholder_is_no_end(end):
    text = REGISTER.format(end)
    assert advice(message(text)) == {"as_of": "2020-12-21"}
    data = load(text, as_of="2020-12-31")
    assert data.time.tolist() == [10, 10, 20, 30, 30] and data.n_censored == 3
    assert "is a placeholder (3 rows)" in data.source


@pytest.mark.parametrize("end", [73050, 2958465])
def test_a_placeholder_among_day_numbers(end):
    data = load(f"installed,removed~44197,44227~44197,{end}", as_of="2021-03-02")
    assert data.time.tolist() == [30, 60] and data.n_censored == 1


def test_placeholders_that_are_few_or_of_several_kinds():
    text = "start,end~1950-01-01,2020-01-11~2020-12-01,2049-12-31~2020-12-11,2050-01-01"
    assert load(text, as_of="2020-12-31").n_censored == 2
    assert load("built,retired~1990,2001~1995,9999", start=1, end=2, as_of=2020).time.max() == 25
    assert "like a placeholder" in message(REGISTER.format("2024-12-31"))
    assert "like a placeholder" in message(REGISTER.format("2024-12-31"), as_of="2025-06-01")
    assert "like a placeholder" in message("start,end~2020-01-01,2021-03-04~2020-01-01,2222-02-22")
    assert advice(message(REGISTER.format("2024-12-31"))) is None


@pytest.mark.parametrize("names", ["start,end", "born,died"])
def test_an_old_end_before_an_old_start_is_no_placeholder(names):
    text = f"{names}~1826-01-16,{{}}~1814-09-18,1837-03-16"
    assert "is before its start" in message(text.format("1814-08-19"), start=1, end=2)
    assert load(text.format("0001-01-01"), start=1, end=2, as_of="1840-01-01").n_censored == 1


def test_late_dates_that_are_real_are_kept():
    ended = (
        "start,end,s~2010-01-01,2010-03-01,F~2010-01-01,2012-01-01,F"
        + "~2010-01-01,2012-01-01,S" * 2
    )
    assert load(ended, as_of="2011-01-01", censor_at_as_of=True).n_failures == 1
    assert "after the as-of date" in message(REGISTER.format("2024-12-31"), as_of="2021-06-30")
    assert load("on,off~0,100~0,200~0,400~0,400~0,400", start=1, end=2).n_failures == 5
    assert load("shipped,returned~2020-01,2020-02" + "~2020-01,2020-12" * 3).n_failures == 4
    assert (
        load("start,end~2020-01-01,2021-03-04~2020-01-01,2104-05-06", as_of="2104-05-06").n_failures
        == 2
    )
    assert load("start,end~2017-01-01,2017-02-10 00:00:00.9999").n_failures == 1
    assert load("on,off,s~0,100,F~0,400,F~0,999,S", start=1, end=2).time.max() == 999
    assert load(REGISTER.format("2024-12-31"), as_of="2024-12-31").n_failures == 5
    assert load("start,end~2150-01-01,2150-03-01~2180-01-01,2181-01-01").n_failures == 2
    stopped = "start,end,failed~2020-01-01,2020-02-01,1" + "~2020-01-01,2023-01-01,0" * 3
    assert load(stopped).time.max() == 1096


def test_without_guessing_only_what_was_said_is_used():
    text = "hours,state,qty,entry~5,F,2,1~7,S,9,2"
    data = load(text, time="hours", guess=False)
    assert lives(data) == [(0, 5, True), (0, 7, True)]
    assert "not used: 'state', 'qty', 'entry'" in data.source
    assert counts(load(text, time="hours", status="state", guess=False)) == ("lifetimes", 1, 1)
    assert call_in(message(text, guess=False)) == {"guess": False, "time": "COLUMN"}
    assert call_in(message(text, time=1, failure_code="F", guess=False))["status"] == "COLUMN"
    assert "left or interval" in message("t,s~5,left~7,F", time=1, status=2, guess=False)
    with pytest.raises(ak.OptionError, match="True or False"):
        load(text, guess="no")


def test_the_reading_repeats_and_only_read_data_have_one():
    data = load("id;Life (h);state~A;5,5;F~B;7;S", resolution=0)
    assert data.reading == {"time": "Life (h)", "status": "state", "resolution": 0}
    assert pickle.loads(pickle.dumps(data)).reading == data.reading
    assert ak.Lifetimes([1, 2]).reading is None and ak.datasets.load("leukemia").reading is None
    with pytest.raises(FrozenInstanceError):
        data.time = []


def test_the_first_line_of_an_answer_names_the_columns():
    data = load(under("churn"), time="tenure", status="Churn", failure_code="Yes")
    first = str(ak.diagnose(data, tests=[], n_resamples=199)).splitlines()[0]
    assert "time = 'tenure', status = 'Churn'" in first


def test_every_option_belongs_to_some_form():
    stated = {
        name for form in registry.FORMS for names in (form.takes, *form.needs) for name in names
    }
    assert stated | FOR_EVERY_FORM == OPTIONS.keys()


def test_a_new_form_needs_only_its_line_in_the_registry(monkeypatch):
    def read(values):
        ages = values.times(values.roles["suspensions"]).values
        return Records(
            0 * ages, 1 + 0 * ages, lambda rows: ak.Lifetimes(ages[rows], failed=False * rows)
        )

    form = Form(
        kind="lifetimes", words="survivors", needs=[{"suspensions"}], takes=set(), read=read
    )
    monkeypatch.setattr(registry, "FORMS", (*registry.FORMS, form))
    data = load("a,g~5,x~7,y~9,x", suspensions="a", by="g", guess=False)["x"]
    assert data.time.tolist() == [5, 9] and "read as lifetimes (survivors)" in data.source


@pytest.mark.parametrize("options", [{}, {"time": "hours", "status": "state"}])
def test_the_work_grows_in_step_with_the_columns(options, monkeypatch):
    looks = []

    def hints(profile):
        looks[-1] += 1
        return vars(profile)["_hints"]

    keep = lambda profile, value: vars(profile).update(_hints=value)  # noqa: E731
    monkeypatch.setattr(ColumnProfile, "hints", property(hints, keep), raising=False)
    rng = np.random.default_rng(0)
    for width in (200, 800):
        columns = {"hours": rng.integers(100, 9000, 30), "state": ["F", "S"] * 15}
        columns |= {f"gene {k}x": rng.integers(0, 2 + 40 * (k % 2), 30) for k in range(width)}
        looks.append(0)
        assert load(table(columns), **options).n == 30
    assert looks[1] < 5 * looks[0]
