"""Many groups: the ranking, and the control of false discoveries."""

import json
from functools import partial

import joblib
import numpy as np
import pytest
from claims.fleets import Fleet, power_law
from scipy import stats

import agingkit as ak
from agingkit.cli.commands import main


def fleet(seed, count, worn=0, size=30):
    rng = np.random.default_rng(seed)
    return {f"g{k}": rng.weibull(3 if k < worn else 1, size) for k in range(count)}


def test_groups_with_no_aging_rarely_yield_any_finding():
    screenings = [ak.screen(fleet(seed, 100)) for seed in range(30)]
    alone = np.mean([row.own_shape != "undetected" for found in screenings for row in found])
    assert 0.035 < alone < 0.065
    assert sum(any(row.shape != "undetected" for row in found) for found in screenings) <= 4


def test_the_worn_groups_come_first_and_the_small_ones_last():
    groups = {"tiny": [1.0, 2.0], "bad": [-1.0], **fleet(1, 40, worn=4)}
    found = ak.screen(groups)
    assert {row.group for row in found[:4]} == {"g0", "g1", "g2", "g3"}
    assert {row.shape for row in found[:4]} == {"increasing"}
    judged = found[:-2]
    adjusted = stats.false_discovery_control([row.pvalue for row in judged])
    assert [row.adjusted_pvalue for row in judged] == pytest.approx(sorted(adjusted))
    assert all(row.pvalue == ak.diagnose(groups[row.group], tests=[]).pvalue for row in judged)
    assert [(row.group, row.shape) for row in found[-2:]] == [("tiny", None), ("bad", None)]
    assert "too few failures" in str(found) and "negative" in found[-1].refusal
    assert list(found.to_frame()["group"]) == [row.group for row in found]
    json.dumps(found.to_dict(), allow_nan=False)


@pytest.mark.parametrize("exponent", [2, 1.08], ids=["steep", "mild"])
def test_the_few_permutations_of_a_long_log_do_not_hide_it(exponent):
    rng = np.random.default_rng(0)
    groups = {name: Fleet(3, 6).draw(rng) for name in range(60)}
    groups["long"] = Fleet(600, 35, trend=partial(power_law, exponent)).draw(rng)
    [first, *_] = ak.screen(groups, n_resamples=1999)
    assert (first.group, first.shape) == ("long", "increasing")


def test_the_floor_of_a_simulated_pvalue_does_not_hide_one_clear_group():
    [first, *_] = ak.screen(fleet(2, 60, worn=1), n_resamples=199)
    assert (first.group, first.shape) == ("g0", "increasing")


def test_any_kind_of_data_on_any_workers():
    groups = {name: ak.datasets.load(name) for name in ("fans", "turbine", "valve_seats")}
    here = ak.screen(groups, n_resamples=999)
    assert [row.shape for row in here] == ["increasing", "undetected", "undetected"]
    with joblib.parallel_config(backend="threading", n_jobs=2):
        assert list(ak.screen(groups, n_resamples=999)) == list(here)


@pytest.mark.parametrize(("groups", "error"), [([[1, 2, 3]], ak.OptionError), ({}, ak.DataError)])
def test_bad_groups_are_refused(groups, error):
    with pytest.raises(error, match="groups"):
        ak.screen(groups)


def test_by_opens_with_the_ranking_and_shows_only_the_findings(tmp_path, capsys):
    rows = [f"{g},{life:.6f}" for g, lives in fleet(3, 20, worn=2).items() for life in lives]
    path, report = tmp_path / "parts.csv", tmp_path / "parts.html"
    path.write_text("\n".join(["part,hours", *rows]))
    line = ["diagnose", str(path), "--by", "part", "--tests", "ifr", "--n-resamples", "1999"]
    assert main([*line, "--report", str(report)]) == 0
    text, page = capsys.readouterr().out, report.read_text(encoding="utf-8")
    columns, ranking = text.split("\n\n")[:2]
    assert columns == "parts.csv: time = 'hours', by = 'part'; read as lifetimes."
    assert ranking.startswith("A change of the rate was found in 2 of 20 groups")
    assert text.count("== Group:") == 2 and "18 groups are not shown" in text
    assert page.index("adjusted p") < page.index("Group:")
    assert main([*line, "--json"]) == 0
    values = json.loads(capsys.readouterr().out)
    assert list(values["shape"]) == list(values["groups"]) == [f"g{k}" for k in range(20)]
    for row in values["screen"]["groups"]:
        causes = [caution["cause"] for caution in values["groups"][row["group"]]["cautions"]]
        assert ("many groups" in causes) == (row["shape"] != row["own_shape"])
