"""The table of causes, and what each severity does to the advice."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest
from reading import load, table

import agingkit as ak
from agingkit.data.cautions import CAUSES, Severity, with_cautions

ROOT = Path(__file__).parents[1]
WAITS = "Settle the caution first"


def printed(data):
    diagnosis = ak.diagnose(data, tests=[], n_resamples=999)
    return diagnosis, " ".join(str(diagnosis).split())


def test_the_table_has_exactly_the_causes_that_are_given():
    given = {
        node.args[0].value
        for path in (ROOT / "agingkit").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) in ("Caution", "DataCaution", "Convention", "draft.warn")
        and isinstance(node.args[0], ast.Constant)
    }
    assert given == set(CAUSES)


def test_the_guide_gives_each_cause_its_severity():
    words = {"stands": Severity.LIMIT, "waits": Severity.RIVAL, "is withheld": Severity.VETO}
    guide = (ROOT / "nbs/guides/answer.ipynb").read_text(encoding="utf-8")
    rows = re.findall(rf'"\| (`[^|]*`) \|[^|]*\| ({"|".join(words)}) \|', guide)
    listed = {cause: words[word] for cell, word in rows for cause in re.findall("`(.*?)`", cell)}
    assert listed == CAUSES


@pytest.mark.parametrize("cause", CAUSES)
def test_the_severity_alone_decides_what_becomes_of_the_advice(cause):
    data = with_cautions(ak.datasets.load("coupons"), [ak.Caution(cause, "Any words at all.")])
    assert (WAITS in printed(data)[1]) == (CAUSES[cause] is not Severity.LIMIT)
    advice = ak.replacement_age(data, planned_cost=1, failure_cost=10, n_resamples=999)
    assert (advice.recommended_age is None) == (CAUSES[cause] is Severity.VETO)
    assert "systems have a trend" not in advice.summary


def gaps_read_as_ages():
    gaps = np.random.default_rng(0).exponential(100, 120).round(1)
    columns = {"pump": np.repeat([*"ABCD"], 30), "hours": gaps}
    return load(table(columns), system="pump", time="hours")


def running_totals_read_as_returns():
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug"]
    lines = ["Ship month,Shipped," + ",".join(f"{month}-25" for month in months[1:])]
    for row, month in enumerate(months[:-1]):
        totals = [""] * row + [str(10 * age) for age in range(1, 8 - row)]
        lines.append(f"{month}-25,1000," + ",".join(totals))
    return load("~".join(lines))


def late_entries_read_as_new():
    rng = np.random.default_rng(6)
    entry = rng.uniform(500, 1500, 200).round()
    days = entry + rng.exponential(300, 200).round() + 1
    entry[::4] = np.nan
    return load(table({"days": days, "zzz": entry, "state": ["F", "F", "F", "S"] * 50}))


@pytest.mark.parametrize(
    ("cause", "misread", "shape"),
    [
        ("gaps", gaps_read_as_ages, "decreasing"),
        ("running totals", running_totals_read_as_returns, "increasing"),
        ("unused column", late_entries_read_as_new, "increasing"),
    ],
)
def test_no_advice_follows_from_a_table_that_may_be_misread(cause, misread, shape):
    diagnosis, text = printed(misread())
    assert diagnosis.shape == shape and cause in [c.cause for c in diagnosis.cautions]
    assert WAITS in text and "the cause need not be aging" in text
    assert "settling down" not in text and "can pay" not in text


def test_a_doubt_on_the_gaps_between_repairs_holds_back_the_advice_from_them():
    rng = np.random.default_rng(0)
    gaps = (100 * rng.weibull(3, 200)).round()
    quoted = np.where(rng.random(200) < 0.6, np.maximum((gaps / 50).round() * 50, 50), gaps)
    system = np.arange(200) // 20
    assert "Renewing the part" in printed(ak.Histories.from_gaps(system, gaps))[1]
    misread = with_cautions(ak.Histories.from_gaps(system, gaps), [ak.Caution("gaps", "Misread?")])
    assert WAITS in printed(misread)[1]
    diagnosis, text = printed(ak.Histories.from_gaps(system, quoted))
    assert [caution.cause for caution in diagnosis.between_repairs.cautions] == ["heaping"]
    assert WAITS in text and "Renewing the part" not in text
