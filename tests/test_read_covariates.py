"""Covariates in a table: those that are named, and those that are tried without being asked."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from claims.cells import Tally, add_data_sets

import agingkit as ak
from agingkit.cli.commands import main
from agingkit.data.cautions import carried_cautions

DATED = {"start": "installed", "end": "failed", "as_of": "2025-12-31"}


def cohorts(rates, seed=0, shape=1.0, size=1500):
    """Three yearly cohorts, each with a rate of its own."""
    rng, year = np.random.default_rng(seed), np.repeat([0, 1, 2], size)
    start = 365 * year + rng.integers(0, 60, len(year))
    end = start + np.ceil(365 * (rng.exponential(1 / np.array(rates)[year])) ** (1 / shape))

    def day(days):
        return pd.Timestamp("2023-01-01") + pd.to_timedelta(days, "D")

    return pd.DataFrame({"installed": day(start), "failed": day(np.where(end < 1095, end, np.nan))})


def loaded(n=400, seed=0):
    rng = np.random.default_rng(seed)
    load = rng.normal(50, 10, n)
    lives, exits = 1000 * rng.exponential(np.exp((50 - load) / 7)), rng.uniform(0, 4000, n)
    return pd.DataFrame({"hours": np.minimum(lives, exits), "failed": lives < exits, "load": load})


def cautions(table, **options):
    found = ak.diagnose(ak.read(table, **options), tests=[], n_resamples=499)
    return {caution.cause: caution.text for caution in found.cautions}


def answer(capsys, *arguments):
    main(["diagnose", *map(str, arguments), "--n-resamples", "499"])
    return " ".join(capsys.readouterr().out.split())


def test_vintage_withholds_the_advice_and_its_flag_settles_it(tmp_path, capsys):
    cohorts([0.2, 0.1, 0.02]).to_csv(path := tmp_path / "fleet.csv", index=False)
    command = [path, "--as-of", "2025-12-31"]
    first = answer(capsys, *command, "--planned-cost", 1, "--failure-cost", 50)
    assert "increasing" in first and "no advice is given" in first and "Replace at" not in first
    flags = shlex.split(re.search(r"same command with (.*?) \(in Python", first)[1])
    second = answer(capsys, *command, *flags)
    assert "covariates = 'installed'" in second and "With installed a year later" in second
    advice = ak.replacement_age(ak.read(path, **DATED), planned_cost=1, failure_cost=50)
    assert advice.recommended_age is None and "vintage" in [x.cause for x in advice.cautions]
    assert cautions(path, **DATED, ignore="installed") == {}


def test_one_bad_year_is_a_vintage_too():
    assert "vintage" in cautions(cohorts([0.3, 0.03, 0.05]), **DATED)


def test_wear_that_survives_the_adjustment_gets_no_caution():
    assert cautions(cohorts([0.1, 0.05, 0.03], shape=3), **DATED) == {}


@pytest.mark.parametrize(
    "name", ["install_year", "model_year", "q", "date commissioned", "date laid"]
)
def test_a_vintage_beside_the_ages_is_found_under_any_name(name):
    table = cohorts([0.2, 0.1, 0.02])
    ages = (table.failed.fillna(pd.Timestamp("2025-12-31")) - table.installed).dt.days
    built = table.installed if "date" in name else table.installed.dt.year
    table = pd.DataFrame({"days": ages, "dead": table.failed.notna(), name: built})
    table.insert(0, "contract_start", table.index % 7 + 2010)
    assert repr(name) in cautions(table, time="days", status="dead")["vintage"]


@pytest.mark.parametrize(
    ("design", "truth", "claim"),
    [
        ("new ones better", "constant", "direction"),
        ("old ones worse", "constant", "direction"),
        ("two stresses", "constant", "direction"),
        ("vintages alike", "Weibull 1.5", "no false vintage"),
    ],
)
def test_the_unasked_checks_keep_their_limits(design, truth, claim):
    tally = Tally(f"unasked: {design}", truth, claim)
    add_data_sets([tally], 20)
    assert tally.made >= 15 and tally.excess < 2


def test_a_number_that_matters_is_found_in_a_wide_table():
    noise = pd.DataFrame(np.random.default_rng(1).normal(size=(400, 150))).add_prefix("x")
    text = cautions(pd.concat([noise, loaded()], axis=1), time="hours", status="failed")[
        "covariate"
    ]
    assert "--covariates load (" in text
    assert cautions(loaded(), ignore="load") == {}


@pytest.mark.parametrize(("name", "effect"), [("wall_mm", -2), ("duty_cycle", 2), ("price", -1)])
def test_a_strong_covariate_is_not_taken_for_an_outcome(name, effect):
    rng = np.random.default_rng(4)
    values = rng.normal(size=200)
    table = pd.DataFrame({"hours": rng.exponential(np.exp(-effect * values)), name: 8 + values})
    assert repr(name) in cautions(table, time="hours")["covariate"]


def test_a_number_with_gaps_is_offered_with_the_way_to_leave_them_out():
    table = loaded()
    table.loc[::25, "load"] = np.nan
    assert "--covariates load --nan-policy omit" in cautions(table)["covariate"]
    with pytest.raises(ak.DataError, match="gives no value for the covariate"):
        ak.read(table, covariates="load")
    assert ak.read(table, covariates="load", nan_policy="omit").n == 384


@pytest.mark.parametrize(
    "outcome",
    [
        lambda table, rng: table.failed * rng.uniform(100, 900, 400),
        lambda table, rng: np.where(table.failed, rng.uniform(100, 900, 400), np.nan),
        lambda table, rng: rng.lognormal(5 + 2 * table.failed, 0.4),
        lambda table, rng: table.hours * rng.lognormal(3, 0.5, 400),
        lambda table, rng: rng.poisson(table.hours / 100),
        lambda table, rng: 10 - table.hours / 400 + rng.normal(0, 0.7, 400),
        lambda table, rng: 1 * (table.failed & (rng.random(400) < 0.7)),
        lambda table, rng: 5000 - table.hours + rng.normal(size=400),
    ],
)
def test_a_number_that_records_the_outcome_is_left_out_whatever_its_name(outcome):
    table = loaded().drop(columns="load")
    table["z"] = outcome(table, np.random.default_rng(2))
    assert "covariate" not in cautions(table, time="hours", status="failed", guess=False)


def test_named_covariates_are_read_as_numbers_dates_and_labels():
    text = "h;v;built;maker\n10;1,5;2020-03-01;a\n20;-2,5;2021-03-01;B\n30;3;2019-03-01;b\n"
    data = ak.read(io.StringIO(text), time="h", covariates=["v", "built", "maker"])
    assert data.covariates["v"].tolist() == [1.5, -2.5, 3]
    assert str(data.covariates["built"][1]).startswith("2021-03-01")
    assert data.covariates["maker"].tolist() == ["a", "B", "B"]
    again = ak.read(io.StringIO(text), **data.reading)
    assert again.to_frame().equals(data.to_frame()) and "not used" not in data.source


def test_a_covariate_of_a_panel_must_stay_the_same():
    text = "unit,cycle,size,heat\na,1,5,70\na,2,5,90\nb,1,6,70\nb,3,6,80\n"
    options = {"panel": "unit", "time": "cycle", "guess": False}
    assert ak.read(io.StringIO(text), **options, covariates="size").covariates["size"][1] == 6
    with pytest.raises(ak.DataError, match="covariate of a panel cannot change"):
        ak.read(io.StringIO(text), **options, covariates="heat")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time": "a", "covariates": "a"}, "both time and a covariate"),
        ({"lower": "a", "upper": "b", "covariates": "x"}, "Only lifetimes take covariates"),
        ({"kind": "histories", "covariates": "x"}, "do not take the option covariates"),
        ({"time": "a", "covariates": {"x": [1, 2]}}, "names columns of the table"),
        ({"time": "a", "covariates": "y"}, "'y'"),
    ],
)
def test_covariates_that_do_not_fit_are_refused(options, words):
    with pytest.raises((ak.OptionError, ak.DataError), match=words):
        ak.read(io.StringIO("a,b,x\n1,2,5\n3,4,6\n"), **options)


@pytest.mark.parametrize(("gain", "expected"), [(0.9, ["vintage"]), (1, [])])
def test_months_of_shipment_are_tried_as_vintages_too(gain, expected):
    rng = np.random.default_rng(3)
    shipped = rng.uniform(0, 24, 8000)
    failed = shipped + rng.exponential(60 / gain ** np.floor(shipped))

    def month(months):
        return (np.datetime64("2022-01") + months.astype(int)).astype(str)

    table = pd.DataFrame(
        {"shipped": month(shipped), "returned": np.where(failed < 24, month(failed), "")}
    )
    options = {"start": "shipped", "end": "returned", "as_of": "2023-12-31"}
    assert ak.read(table, **options).kind == "inspections"
    assert list(cautions(table, **options)) == expected
    alike = ak.diagnose(ak.read(table, **options, covariates="shipped"), tests=[], n_resamples=499)
    assert alike.data.kind == "lifetimes" and not alike.rises
    assert alike.effects[0].interval[0] < gain**12 < alike.effects[0].interval[1]


@pytest.mark.parametrize("placeholder", [0, 9999])
def test_one_placeholder_among_the_years_hides_no_vintage(placeholder):
    table = cohorts([0.2, 0.1, 0.02])
    ages = (table.failed.fillna(pd.Timestamp("2025-12-31")) - table.installed).dt.days
    built = table.installed.dt.year.mask(table.index == 0, placeholder)
    table = pd.DataFrame({"days": ages, "dead": table.failed.notna(), "build_year": built})
    assert "vintage" in cautions(table, time="days", status="dead")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("factor", "cell"), [(1, 1e300), (1e-300, 0), (1, np.inf), (np.nan, 1)])
def test_an_extreme_unused_number_stops_no_answer(factor, cell):
    table = loaded()
    table["load"] = (factor * table.load).mask(table.index == 3, cell)
    assert ak.diagnose(ak.read(table, time="hours"), tests=[], n_resamples=99).to_dict()["falls"]


def test_a_candidate_that_cannot_be_fitted_stops_no_answer():
    text = (
        "hours,failures,suspensions,made\n5,2,0,2016-10-01\n4,1,1,2017-01-21\n1,2,2,2017-11-30\n"
        "3,1,2,2017-08-10\n1,0,1,2018-02-15\n"
    )
    options = {"time": "hours", "failures": "failures", "suspensions": "suspensions"}
    assert "few failures" in cautions(io.StringIO(text), **options)


def shipments(ratio, shape=1.0, seed=0):
    """Two years of monthly shipments, each of which fails `ratio` times as often as the last."""
    rng, shipped = np.random.default_rng(seed), np.repeat(np.arange(24), 300)
    lives = 60 * (rng.exponential(size=len(shipped)) / ratio**shipped) ** (1 / shape)
    failed = np.floor(shipped + rng.random(len(shipped)) + lives)
    return pd.DataFrame({"shipped": shipped, "failed": np.where(failed < 24, failed, np.nan)})


def month_name(number):
    return None if np.isnan(number) else f"{2022 + int(number) // 12}-{int(number) % 12 + 1:02}"


def as_chart(units):
    cells = pd.crosstab(units.shipped, units.failed).reindex(range(24), columns=range(24))
    chart = cells.fillna(0).where(np.triu(np.ones((24, 24), bool))).rename(columns=month_name)
    chart.insert(0, "units", 300)
    return chart.rename(index=month_name).reset_index(names="month")


@pytest.mark.parametrize(("ratio", "words"), [(0.85, "false rise"), (1.1, "false fall")])
def test_a_warranty_chart_whose_shipments_differ_gets_a_caution(ratio, words):
    chart = as_chart(shipments(ratio))
    assert words in cautions(chart)["mixture"]
    with pytest.raises(ak.OptionError, match="Only lifetimes take covariates"):
        ak.read(chart, shipped="units", covariates="month")


def test_like_shipments_seldom_get_that_caution_although_they_wear():
    charts = (ak.read(as_chart(shipments(1, 2, seed)), shipped="units") for seed in range(30))
    assert sum(bool(carried_cautions(chart)) for chart in charts) <= 2


def test_a_start_that_is_a_plain_number_is_tried_too():
    options = {"start": "shipped", "end": "failed", "as_of": 23, "rounding": "calendar"}
    assert "--covariates shipped (" in cautions(shipments(0.85), **options)["covariate"]


def test_calendar_months_leave_no_doubt_of_the_rounding_or_of_visits():
    columns = {"start": "shipped", "end": "failed"}
    flat, worn = (shipments(1, shape).map(month_name) for shape in (1, 2))
    assert cautions(flat, **columns, as_of="2023-12-31", covariates="shipped") == {}
    assert cautions(worn, **columns, as_of="2023-12-30") == {}


@pytest.mark.parametrize("effect", [0.4, 0.8, -0.8])
def test_a_number_that_stands_for_the_vintage_is_no_reading_of_wear(effect):
    rng = np.random.default_rng(0)
    reached = rng.uniform(0, 6, 6000)
    thinness = (reached - 3) / 1.73 + 0.3 * rng.normal(size=6000)
    lives = rng.exponential(5 * np.exp(-effect * thinness))
    ages, wall = np.minimum(lives, reached), 10 - thinness
    table = pd.DataFrame({"years": ages, "failed": lives < reached, "wall_mm": wall})
    assert "'wall_mm'" in cautions(table, time="years", status="failed")["covariate"]


def test_years_with_many_placeholders_are_still_a_vintage():
    table = cohorts([0.2, 0.1, 0.02])
    days = (table.failed.fillna(pd.Timestamp("2025-12-31")) - table.installed).dt.days
    year = table.installed.dt.year.mask(table.index % 7 == 0, 0)
    table = pd.DataFrame({"days": days, "dead": table.failed.notna(), "build_year": year})
    assert "vintage" in cautions(table, time="days", status="dead")


def test_names_with_commas_and_repeated_flags(tmp_path, capsys):
    table = loaded().rename(columns={"load": "load, kN"}).assign(maker=["a", "b"] * 200)
    table.to_csv(path := tmp_path / "loads.csv", index=False)
    command = [path, "--time", "hours", "--status", "failed", "--covariates", "maker"]
    flags = re.search(r"same command with (.*?) \(in Python", answer(capsys, *command))[1]
    for given in (shlex.split(flags), ["--covariates", "load, kN"]):
        text = answer(capsys, *command, *given)
        assert "With load, kN higher by" in text and text.count("With maker b") == 1


@pytest.mark.parametrize("cell", ["<5", ">60", "60+", "5-10"])
def test_a_limit_is_no_value_of_a_covariate(cell):
    table = loaded().round().astype({"load": str})
    table.loc[3, "load"] = cell
    with pytest.raises(ak.DataError, match=r"is a limit, and a covariate|as the rest of the cov"):
        ak.read(table, time="hours", status="failed", covariates="load")


def test_the_ranking_of_groups_says_that_they_have_cautions(tmp_path, capsys):
    table = cohorts([0.2, 0.1, 0.02]).assign(plant=["a", "b"] * 2250)
    table.to_csv(path := tmp_path / "fleet.csv", index=False)
    text = answer(capsys, path, "--as-of", "2025-12-31", "--by", "plant", "--tests", "ifr")
    assert "For 2 groups, a caution below" in text.partition("== Group")[0]
