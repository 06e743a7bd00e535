"""Each layout gives the data that it stands for, and a doubtful column is never passed over."""

import inspect
import io

import numpy as np
import pytest
from reading import (
    CASES,
    advice,
    call_in,
    causes,
    counts,
    events,
    follow,
    intervals,
    load,
    message,
    table,
)

import agingkit as ak
from agingkit.core.errors import AgingkitWarning, OptionError
from agingkit.readers.options import OPTIONS
from agingkit.readers.read import read, read_lifetimes

INF = np.inf
MIXED = [(0, 10, 1), (10, 20, 1), (15, 15, 1), (30, INF, 1)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("lower,upper~0,10~10,20~15,15~30,", {}),
        ("left,right~,10~10,20~15,15~30,inf", {}),
        ("lower,upper~-inf,10~10,20~15,15~30,Inf", {}),
        ("lo,hi~*,10~10,20~15,15~30,*", {}),
        ("L,R~0,10~10,20~15,15~30,9999", {}),
        ("Lower,Upper,Event~10,10,Left~10,20,Interval~15,15,Exact~30,30,Right", {}),
        ("Lower,Upper,Event~10,10,2~10,20,3~15,15,1~30,30,0", {}),
        ("Lower,Upper,Event~10,,2~10,20,3~15,,1~30,,0", {}),
        ("Lower,Upper,Event~10,10,L-censored~10,20,Interval~15,15,Failed~30,30,Censored", {}),
        ("lower,upper,status~0,10,1~10,20,1~15,15,1~30,,0", {}),
        ("lower,upper,cens~0,10,0~10,20,0~15,15,0~30,30,1", {}),
        ("hours~<10~10-20~15~30+", {}),
        ('hours~"(0, 10]"~"(10, 20]"~15~>30', {}),
        ("a,b~0,10~10,20~15,15~30,", {"lower": "a", "upper": "b"}),
        ("a,b~0,10~10,20~15,15~30,", {"kind": "inspections", "lower": 1, "upper": 2}),
        (
            "installed,last ok,found~2020-01-01,,2020-01-11~2020-01-01,2020-01-11,2020-01-21~"
            "2020-01-01,2020-01-16,2020-01-16~2020-02-01,2020-03-02,",
            {},
        ),
    ],
)
def test_every_way_to_write_an_interval(text, options):
    assert intervals(load(text, **options)) == MIXED


LIFE_TABLE = [(0, 1, 7), (1, 2, 9), (2, 3, 5), (3, 4, 6), (4, INF, 173)]


@pytest.mark.parametrize(
    "text",
    [
        "month,at risk,failures~1,200,7~2,193,9~3,184,5~4,179,6",
        "age,lx,dx~0,200,7~1,193,9~2,184,5~3,179,6",
        "age,at risk,failures~0.5,200,7~1.5,193,9~2.5,184,5~3.5,179,6",
        "month,failed,surviving~1,7,193~2,9,184~3,5,179~4,6,173",
        "month,failed,left in field~0,0,200~1,7,193~2,9,184~3,5,179~4,6,173",
        "month,survivors~0,200~1,193~2,184~3,179~4,173",
        "from,to,n.risk,deaths~0,1,200,7~1,2,193,9~2,3,184,5~3,4,179,6",
        "from,to,deaths,withdrawn~0,1,7,0~1,2,9,0~2,3,5,0~3,4,6,173",
        "from,to,deaths~0,1,7~1,2,9~2,3,5~3,4,6~4,,173",
        "interval,entering,deaths~0-1,200,7~1-2,193,9~2-3,184,5~3-4,179,6",
        "years,count~0-1,7~1-2,9~2-3,5~3-4,6~4+,173",
    ],
)
def test_every_way_to_write_a_life_table(text):
    assert intervals(follow(text)) == LIFE_TABLE


def test_life_table_with_withdrawals_and_ranges_of_completed_years():
    data = load("age,at risk,deaths,lost~0-4,100,10,6~5-9,84,8,4~10-14,72,9,0")
    expected = ak.Inspections.from_life_table(
        [0, 5, 10], [5, 10, 15], [10, 8, 9], at_risk=[100, 84, 72], withdrawn=[6, 4, 0]
    )
    assert intervals(data) == intervals(expected)


def test_a_size_under_another_name_is_asked_about():
    ages, failed = [1, 2, 3, 4, 5, 6], [12, 9, 14, 8, 11, 7]
    for size, role in [
        ([500, 470, 450, 420, 400, 370], "at_risk"),
        ([40, 55, 31, 62, 48, 30], "inspected"),
        ([410.5, 455.2, 431.1, 362.9, 448.4, 330.6], "exposure"),
    ]:
        text = table({"years": ages, "zzz": size, "failures": failed})
        for options in ({}, {"time": "years"}, {"time": "years", "count": "failures"}):
            question = message(text, **options)
            assert f"{role}='zzz'" in question
            assert (advice(question) is not None) == (role == "at_risk")  # only it has evidence


def test_stacked_life_tables_are_taken_by_group():
    text = "make,year,at risk,failed~A,1,90,5~A,2,85,7~A,3,78,4~B,1,50,9~B,2,41,3~B,3,38,6"
    assert {name: counts(data)[1:] for name, data in follow(text).items()} == {
        "A": (16, 74),
        "B": (18, 32),
    }


def test_a_complete_table_of_counts_stays_lifetimes():
    text = "time,n.risk,n.event,n.censor~5,9,2,1~8,6,1,0~12,5,3,2"
    sides = {"time": "time", "failures": "n.event", "suspensions": "n.censor"}
    assert counts(load(text, **sides)) == ("lifetimes", 6, 3)


ONE_LOOK = [(0, 10, 1), (0, 20, 2), (10, INF, 2), (20, INF, 1)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("hours,inspected,failed~10,3,1~20,3,2", {}),
        ("hours,event,count~10,Left,1~10,Right,2~20,Left,2~20,Right,1", {}),
        ("hours,failed~10,1~10,0~10,0~20,1~20,1~20,0", {"upper": "hours"}),
    ],
)
def test_units_inspected_once(text, options):
    assert intervals(follow(text, **options)) == ONE_LOOK


def test_signs_of_single_looks_are_asked_about():
    rows = ",failed~10,1~10,0~10,0~20,1~20,1~20,0"
    assert "--upper 'age at inspection'" in message("age at inspection" + rows)
    assert "--upper hours" in message("hours" + rows, kind="inspections")


def test_a_common_schedule():
    expected = [(0, 24, 2), (24, 96, 4), (96, 500, 9), (500, INF, 30)]
    by_status = "hours,state,qty~24,F,2~96,F,4~500,F,9~500,S,30"
    assert intervals(load(by_status, kind="inspections")) == expected
    sides = "hours,failed,suspended~24,2,0~96,4,0~500,9,30"
    both = {"time": "hours", "failures": "failed", "suspensions": "suspended"}
    assert intervals(load(sides, kind="inspections", **both)) == expected
    cracks = "days,cracked~24,2~96,4~500,9"
    assert "--count cracked" in message(cracks) and "--kind inspections" in message(cracks)
    assert intervals(load(cracks, count="cracked", kind="inspections")) == expected[:3]
    assert causes(load("days,cracked~24,2~96,4~500,9", count="cracked")) == ["no survivors"]


def test_a_row_for_each_visit():
    last = {"A": 3, "B": 2, "C": 4, "D": 3, "E": 4, "F": 1}
    rows = [
        f"{unit},{100 * visit},{'failed' if visit == n and unit != 'E' else 'ok'}"
        for unit, n in last.items()
        for visit in range(1, n + 1)
    ]
    text = "~".join(["serial,hours,result", *rows])
    assert "--kind inspections --system serial" in message(text) and not advice(message(text))
    data = load(text, kind="inspections", system="serial")
    assert intervals(data) == [
        (0, 100, 1),
        (100, 200, 1),
        (200, 300, 2),
        (300, 400, 1),
        (400, INF, 1),
    ]


def test_left_truncation_is_entry_and_right_truncation_is_refused_by_name():
    data = load("lower,upper,TruncTime,count~0,10,0,3~10,20,10,4~20,,10,9")
    assert data.entry.tolist() == [0, 10, 10]
    for text in [
        "hours,TruncTime~5,100~70,100",
        "hours,limit,truncation~5,100,right~70,100,right",
        "hours,right_trunc~5,90~70,100",
        "hours,kind~5,right-truncated~70,right-truncated",
    ]:
        for options in ({}, {"time": "hours"}):
            refusal = message(text, **options)
            assert "right truncation" in refusal and "--" not in refusal


def test_a_truncation_time_under_another_name():
    rng = np.random.default_rng(1)
    window = rng.uniform(100, 1000, 60).round()
    days = (window * rng.uniform(size=60)).round()
    refusal = message(table({"days": days, "cutoff": window}), time="days")
    assert "right truncation" in refusal and advice(refusal) is None
    assert causes(load(table({"days": days, "window": [1000] * 60}))) == ["no survivors"]


CHART = ak.Inspections.from_warranty(
    [100, 120, 90, 110],
    [[3, 2, 0, 4], [None, 1, 5, 2], [None, None, 2, 3], [None, None, None, 1]],
)
CALENDAR = ["100,3,2,0,4", "120,,1,5,2", "90,,,2,3", "110,,,,1"]


@pytest.mark.parametrize(
    ("header", "labels", "rows"),
    [
        ("Ship,Qty,Dec-24,Jan-25,Feb-25,Mar-25", "Nov-24 Dec-24 Jan-25 Feb-25", CALENDAR),
        ("Month,Sold,2024-12,2025-01,2025-02,2025-03", "2024-11 2024-12 2025-01 2025-02", CALENDAR),
        ("Monat,Menge,Dez,Jan,Feb,Mrz", "Nov Dez Jan Feb", CALENDAR),
        ("Lot,Sold,Q2-24,Q3-24,Q4-24,Q1-25", "Q1-24 Q2-24 Q3-24 Q4-24", CALENDAR),
        ("Period,Shipped,2,3,4,5", "1 2 3 4", CALENDAR),
        ("Lot,Shipped,first,second,third,fourth", "a b c d", CALENDAR),
        (
            "Built,Units,2024-12-01,2025-01-01,2025-02-01,2025-03-01",
            "2024-11-01 2024-12-01 2025-01-01 2025-02-01",
            ["100,3,2,0,4", "120,0,1,5,2", "90,0,0,2,3", "110,0,0,0,1"],
        ),
        (
            "Ship,Shipped,Feb-25,Mar-25,Apr-25,May-25,Total",
            "Apr-25 Mar-25 Feb-25 Jan-25",
            ["110,,,,1,1", "90,,,2,3,5", "120,,1,5,2,8", "100,3,2,,4,9"],
        ),
        (
            "Ship,Shipped,Month 1,Month 2,Month 3,Month 4",
            "Nov-24 Dec-24 Jan-25 Feb-25",
            ["100,3,2,0,4", "120,1,5,2,", "90,2,3,,", "110,1,,,"],
        ),
    ],
)
def test_every_way_to_write_a_warranty_chart(header, labels, rows):
    lines = [f"{label},{row}" for label, row in zip(labels.split(), rows, strict=True)]
    assert intervals(load("~".join([header, *lines]))) == intervals(CHART)


def test_faults_in_a_warranty_chart():
    assert "number shipped" in message("m,Feb-25,Mar-25,Apr-25~Jan-25,3,2,1~Feb-25,,1,5~Mar-25,,,2")
    header = "m,shipped,Feb-25,Mar-25,Apr-25"
    assert "Row 4, column 'Feb-25'" in message(
        f"{header}~Jan-25,99,3,2,1~Feb-25,99,,1,5~Mar-25,99,1,,2"
    )
    assert "Row 2, column 'shipped'" in message(
        f"{header}~Jan-25,5,3,2,1~Feb-25,99,,1,5~Mar-25,99,,,2"
    )


MONTHS = "shipped,returned,qty~2024-01,2024-01,2~2024-01,2024-03,3~2024-02,2024-03,4~2024-01,,90"


def test_calendar_months():
    data = load(MONTHS, as_of="2024-04-30")
    assert intervals(data) == [(0, 0.5, 2), (0.5, 1.5, 4), (1.5, 2.5, 3), (3.5, INF, 90)]
    assert intervals(load(MONTHS, as_of="2024-04")) == intervals(data)
    assert intervals(load(MONTHS, as_of="2024-04-15"))[-1] == (3, INF, 90)
    assert advice(message(MONTHS)) == {"as_of": "2024-03-31"}
    lives = read_lifetimes(io.StringIO(MONTHS.replace("~", "\n")), as_of="2024-04-30")
    assert lives.time.tolist() == [0, 1, 2, 3.5] and lives.resolution == 1


@pytest.mark.parametrize("spelling", ["months", "first days", "ages"])
def test_a_large_warranty_file_in_months_shows_no_false_aging(spelling):
    rng = np.random.default_rng(4)
    shipped = rng.uniform(0, 12, 200_000)
    returned = np.floor(shipped + rng.exponential(120, len(shipped)))
    pairs, quantity = np.unique(
        [np.floor(shipped), np.minimum(returned, 12)], axis=1, return_counts=True
    )
    months = np.datetime64("2024-01") + pairs.astype(int)
    failed = pairs[1] < 12
    if spelling == "ages":
        ages = np.minimum(pairs[1], 11) - pairs[0]
        columns = {"built": months[0], "months": ages, "failed": failed * 1, "qty": quantity}
        data = load(table(columns))
    else:
        months = months.astype("datetime64[D]") if spelling == "first days" else months
        ends = [month if fails else None for month, fails in zip(months[1], failed, strict=True)]
        data = load(table({"sold": months[0], "failed": ends, "qty": quantity}), as_of="2024-12-31")
    assert data.kind == "inspections" and data.n == 200_000
    assert ak.diagnose(data, n_resamples=999).shape == "undetected"


FLEET = {"A": (0, [10, 30], 50), "B": (0, [20], 40), "C": (0, [], 25)}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("unit,days,event~A,10,Repair~A,30,Repair~A,50,End~B,20,Repair~B,40,End~C,25,End", {}),
        ("id,time,status~B,40,0~A,10,1~C,25,0~A,50,0~B,20,1~A,30,1", {"system": "id"}),
        ("id,start,stop,event~A,0,10,1~A,10,30,1~A,30,50,0~B,0,20,1~B,20,40,0~C,0,25,0", {}),
        ("id,gap,failed~A,10,1~B,20,1~A,20,1~A,20,0~B,20,0~C,25,0", {"gaps": "gap"}),
        ("a,b~A,10~A,30~A,50+~B,20~B,40+~C,25+", {"system": "a"}),
        (
            "truck,days,mode~A,10,seal~A,15,belt~A,30,seal~A,50,end~B,20,seal~B,40,belt~C,25,end",
            {"failure_code": "seal"},
        ),
        (
            "asset,installed,date,retired~A,2020-01-01,2020-01-11,2020-02-20~"
            "A,2020-01-01,2020-01-31,2020-02-20~B,2020-03-01,2020-03-21,~C,2020-03-16,,",
            {"system": "asset", "date": "date", "end": "retired", "as_of": "2020-04-10"},
        ),
        (
            "asset,date,event~A,2020-01-01,start~A,2020-01-11,failure~A,2020-01-31,failure~"
            "A,2020-02-20,end~B,2020-03-01,start~B,2020-03-21,failure~B,2020-04-10,end~"
            "C,2020-03-16,start~C,2020-04-10,end",
            {},
        ),
    ],
)
def test_every_way_to_write_histories(text, options):
    assert events(follow(text, **options)) == FLEET


LOG = (
    "machine,date,part~A,2020-01-11,seal~A,2020-01-21,belt~B,2020-01-16,belt~"
    "A,2020-01-31,seal~A,2020-01-31,seal~B,2020-02-10,belt"
)


def test_a_log_with_its_limits_and_a_choice_of_mode():
    limits = {"since": "2020-01-01", "as_of": "2020-02-20"}
    assert events(load(LOG, **limits)) == {"A": (0, [10, 20, 30, 30], 50), "B": (0, [15, 40], 50)}
    seals = {"A": (0, [10, 30, 30], 50), "B": (0, [], 50)}
    assert events(load(LOG, failure_code="seal", **limits)) == seals
    assert events(load(LOG, by="part", **limits)["seal"]) == seals
    assert list(load(LOG, by="machine")) == ["A", "B"]
    assert "leaves out 3 later failures" in message(LOG, as_of="2020-01-25")
    cut = load(LOG, since="2020-01-01", as_of="2020-01-13", censor_at_as_of=True)
    assert events(cut) == {"A": (0, [10], 12), "B": (0, [], 12)}


def test_planned_work_in_a_log_is_asked_about():
    text = LOG.replace("belt", "Preventive")
    assert "planned work" in message(text) and follow(text).n_failures == 3
    assert load(LOG.replace("belt", "PM01").replace("seal", "PM02")).n_failures == 6


def test_a_count_repeats_an_event():
    data = load(
        "engine,days,count,event~A,10,2,Replacement~A,50,1,End~B,20,1,Replacement~B,40,1,End"
    )
    assert events(data) == {"A": (0, [10, 10], 50), "B": (0, [20], 40)}


def _steady_fleet(systems, each):
    ages = np.random.default_rng(2).exponential(100, (systems, each)).cumsum(axis=1).round(1)
    return np.repeat([f"K{i}" for i in range(systems)], each), ages.ravel()


def test_ages_that_rise_within_a_label():
    labels, ages = _steady_fleet(4, 8)
    for options in ({}, {"time": "hours"}):
        assert (
            advice(message(table({"truck": labels, "hours": ages}), **options))["system"] == "truck"
        )
    assert causes(load(table({"truck": labels, "hours": ages}, shuffled=True))) == [
        "repeated systems"
    ]
    assert causes(load(table({"kiln": labels, "hours": ages}), ignore="kiln")) == []
    assert causes(load(table({"kiln": labels, "hours": ages, "state": ["F"] * 32}))) == [
        "repeated systems"
    ]
    assert causes(load(table({"batch": labels, "hours": ages}))) == []
    assert load(table({"truck": labels, "hours": ages}), kind="lifetimes").n == 32
    labels, ages = _steady_fleet(12, 4)
    assert "--system kiln" in message(table({"kiln": labels, "hours": ages}))


def test_copies_of_the_same_units_get_a_caution():
    copies = {"id": np.repeat(list("ABCDEG"), 3), "days": np.repeat([9, 40, 3, 170, 55, 21], 3)}
    assert causes(load(table(copies))) == ["repeated systems"]


def test_a_group_beside_bounds_is_no_status():
    assert "--status" not in message("lower,upper,zzz~0,10,1~10,20,2~15,,2~30,,1")


def test_times_that_do_not_rise_are_gaps():
    text = "pump,hours~A,30~A,10~A,25~B,40~B,5"
    assert events(follow(text, kind="histories"))["A"] == (0, [30, 40, 65], 65)
    assert causes(load(text, system="pump", time="hours")) == ["gaps"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("serialNo~480112~480377~480391", "identifier"),
        ("zzz,note~00117,a~00452,b~00938,c~01204,d~03310,e", "identifier"),
        ("date,repair hours~2020-01-05,3~2020-02-11,8~2020-04-01,2", "log"),
        ("date,zzz~2020-01-05,30~2020-02-11,81~2020-04-01,25", "What do the dates mean"),
        (
            "unit,hours,mm~"
            + "~".join(f"U{u},{t}00,{t}.{u}" for u in range(4) for t in range(1, 5)),
            "measurements",
        ),
        ("id,km,event~A,1,start~A,5,fail~A,6,end~A,8,start~A,9,end", "several starts"),
        ("date~1851.2~1851.6~1852.3", "years of the calendar"),
        ("a,b,c~5,31,12~9,17,44~21,8,30", "Which column gives the age"),
        (
            "id,start,stop,event~A,0,5,1~A,5,9,1~A,9,20,1~A,20,30,1~A,25,40,0",
            "Row 6, column 'start'",
        ),
        ("month,cumulative failures~1,5~2,12~3,20~4,23", "running total"),
    ],
)
def test_what_is_no_life_is_not_read_as_one(text, cause):
    assert cause in message(text)


def _trial(n=200):
    rng = np.random.default_rng(3)
    relapse, after, stop = rng.exponential([[900], [400], [1500]], (3, n)).round() + 1
    death = np.where(rng.random(n) < 0.1, relapse, relapse + after)
    return {
        "inst": rng.integers(1, 20, n),
        "time": np.minimum(death, stop),
        "status": 1 + (death <= stop),
        "age": rng.integers(40, 80, n),
        "stage": rng.integers(1, 5, n),
        "rtime": np.minimum(relapse, stop),
        "recur": 1 * (relapse < np.minimum(death, stop)),
    }


def test_a_clinical_file_takes_one_message_and_its_covariates_none():
    trial = _trial()
    blanks = {"time": "COLUMN", "status": "COLUMN", "failure_code": "CODE"}
    assert call_in(message(table(trial))) == blanks  # rtime may be the time as well
    text = message(table({name.replace("rtime", "relapse"): x for name, x in trial.items()}))
    assert text.count("agingkit diagnose") == 1 and "There are 2 questions" in text
    assert call_in(text) == {"time": "time", "failure_code": "CODE"}
    assert f"'2' in {np.sum(trial['status'] == 2)} rows" in text
    assert causes(load(table(trial), time="time", failure_code=2)) == []


def test_columns_that_keep_an_order_for_other_reasons_are_left_alone():
    hours = np.random.default_rng(5).exponential(1000, 80).round() + 150
    for name, column in {"celsius": hours * 0 + 85, "x": hours / 24, "y": hours % 97}.items():
        data = load(table({"hours": hours, name: column, "state": ["F", "S"] * 40}), time="hours")
        assert counts(data) == ("lifetimes", 40, 40) and causes(data) == []


@pytest.mark.parametrize("name", ["exposure", "risk", "tested", "lo", "x1", "pump", "left"])
def test_a_covariate_with_a_suggestive_name_leaves_lifetimes_alone(name):
    rng = np.random.default_rng(8)
    columns = {"hours": rng.exponential(900, 60).round() + 10, "failed": [1, 1, 0] * 20}
    columns |= {name: rng.integers(4, 10, 60), "score": rng.integers(0, 4, 60)}
    assert counts(load(table(columns))) == ("lifetimes", 40, 20)


def test_an_earlier_time_with_gaps_gets_a_caution():
    rng = np.random.default_rng(6)
    days = rng.exponential(1000, 80).round() + 10
    earlier = np.where(np.arange(80) % 4, (days * rng.uniform(size=80)).round(), np.nan)
    data = load(table({"days": days, "zzz": earlier, "state": ["F", "S"] * 40}))
    assert causes(data) == ["unused column"]


def _register():
    rng = np.random.default_rng(9)
    start = np.datetime64("2010-01-01") + rng.integers(0, 900, 30)
    between = start + rng.integers(1, 900, 30)
    return start, between, between + rng.integers(1, 900, 30)


def test_a_third_date_within_the_lives():
    start, between, end = _register()
    text = table({"installed": start, "zzz": between, "failed": end, "state": ["F", "S"] * 15})
    assert causes(load(text)) == ["unused column"]
    assert sorted(load(text, entry="zzz").entry) == sorted((between - start).astype(float))


def test_spans_that_suggest_a_log_get_a_caution():
    start, _, end = _register()
    kilns = {"kiln": list("UVWXYZ") * 5, "state": ["F"] * 30}
    recurring = table({"installed": np.tile(start[:6], 5), "failed": end + 900, **kilns})
    assert causes(load(recurring)) == ["repeated systems"]
    repairs = table({"a": start, "b": start + 1, **kilns})
    assert causes(load(repairs, start="a", end="b")) == ["repeated systems"]


def test_histories_are_not_taken_for_strata():
    with pytest.raises(OptionError, match="read as histories"):
        load(CASES / "recurrent_constant.csv", strata="truck")
    assert len(load(CASES / "recurrent_constant.csv", system="truck", by="truck")) == 4


def test_the_code_at_the_end_of_a_study_is_offered_as_the_suspension():
    assert advice(message("days,status~5,0~9,0~14,0~30,1~30,1~30,1")) == {"failure_code": 0}


def test_omitting_rows_says_what_is_lost_and_is_not_offered_if_that_is_one_sided():
    rows = "hours,state~5,F~7,F~9,S~12,F~15,S~20,S"
    harmless = message(rows + "~,F")
    assert "drop 1 failure and 0 suspensions" in harmless
    assert advice(harmless) == {"nan_policy": "omit"}
    running = "hours,state~5,F~7,F~9,F~12,F~15,F~,S~,S"
    assert "0 failures and 2 suspensions" in message(running) and advice(message(running)) is None
    assert causes(load(running, nan_policy="omit")) == ["no survivors"]


def test_questions_about_cells_join_the_others():
    text = "start;end;status~01.02.2020;03.02.2020;1~05.02.2020;01.03.2020;0~06.02.2020;;0"
    offered = advice(message(text, failure_code=1))
    assert offered == {"failure_code": 1, "as_of": "2020-03-01", "date_order": "dmy"}


@pytest.mark.parametrize("mark", [".", ","])
def test_thousands_marks_are_settled_before_the_layout(mark):
    text = "last_ok\tfound~0\t950~950\t1'400~800\t1'200~1'400\t~900\t2'100".replace("'", mark)
    assert intervals(follow(text))[-2:] == [(950, 1400, 1), (1400, INF, 1)]
    assert "Row 2, column 'lower'" in message("lower,upper~inf,10~10,20~20,30", lower=1, upper=2)


def test_several_clinical_endpoints_are_not_pooled():
    text = "USUBJID,PARAMCD,AVAL,AVALU,CNSR~1,OS,30,DAYS,0~1,PFS,20,DAYS,0~2,OS,50,DAYS,2"
    groups = follow(text)
    assert counts(groups["OS"]) == ("lifetimes", 1, 1) and groups["PFS"].unit == "days"


def test_strata_and_unused_labels():
    rng = np.random.default_rng(7)
    site = np.repeat(list("abcdefgh"), 25)
    text = table({"site": site, "hours": rng.exponential(np.repeat(3.0 ** np.arange(8), 25))})
    assert sorted(set(load(text, strata="site").strata)) == list("abcdefgh")
    (mixture,) = [
        x for x in ak.diagnose(load(text), n_resamples=999).cautions if x.cause == "mixture"
    ]
    assert "--strata site" in mixture.text


def test_a_group_that_makes_no_data_stops_nothing():
    text = "make,year,at risk,failed~A,1,90,5~A,2,85,7~A,3,78,4~B,1,50,9~B,2,41,3~B,3,38,60"
    with pytest.warns(AgingkitWarning, match="Group 'B' was left out"):
        groups = load(text, by="make", at_risk="at risk")
    assert list(groups) == ["A"] and "Group 'B' was left out" in groups["A"].source


@pytest.mark.parametrize(
    "options",
    [
        {"kind": "repairs"},
        {"kind": "lifetimes", "upper": "b"},
        {"lower": "a", "date": "b"},
        {"lower": "a", "upper": "b", "strata": "c"},
        {"at_risk": "a", "exposure": "b"},
        {"censor_at_as_of": True},
        {"censor_at_as_of": "2020-01-01"},
    ],
)
def test_options_that_cannot_go_together(options):
    with pytest.raises(OptionError):
        load("a,b,c~1,2,x~2,4,y", **options)


def test_every_option_is_in_the_signature_and_the_documentation():
    assert list(inspect.signature(read).parameters) == ["source", *OPTIONS]
    assert all(f"\n{name} : " in read.__doc__ for name in OPTIONS)
    with pytest.raises(OptionError, match="lower"):
        read_lifetimes(io.StringIO("5"), lower=1)
