"""Covariates: the effects against a peer and their definition, the level, and the refusals."""

import datetime
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from claims.cells import Tally, add_data_sets, trials
from claims.designs import DESIGNS
from claims.truths import TRUTHS

import agingkit as ak
from agingkit.data.lifetimes import weighted
from agingkit.verdict.lifetimes.weibull_covariates import _Regression

MOTORS = Path(__file__).parents[1] / "nbs" / "guides" / "examples" / "motors.csv"


def numbers(text):
    return np.array(text.split(), dtype=float)


def diagnosed(data, **options):
    return ak.diagnose(data, **{"tests": [], "n_resamples": 499, **options})


def stressed(n=120, shape=1.0, seed=0, effect=1.0):
    rng = np.random.default_rng(seed)
    load = rng.normal(size=n)
    return (rng.exponential(size=n) / np.exp(effect * load)) ** (1 / shape), load


def leukemia():
    """Feigl and Zelen (1965), as in R's MASS::leuk."""
    weeks = numbers(
        "65 156 100 134 16 108 121 4 39 143 56 26 22 1 1 5 65 "
        "56 65 17 7 16 22 3 4 2 3 8 4 3 30 4 43"
    )
    cells = numbers(
        "23 7.5 43 26 60 105 100 170 54 70 94 320 350 1000 1000 520 1000 "
        "44 30 40 15 90 53 100 190 270 280 310 260 210 790 1000 1000"
    )
    test = ["present"] * 17 + ["absent"] * 16
    return ak.Lifetimes(weeks, covariates={"cells": np.log(cells), "ag": test})


def inpatients():
    """Woolson (1981), as in R's KMsurv::psych. Each enters at the age of admission."""
    entry = numbers("51 58 55 28 21 19 25 48 47 25 31 24 25 30 33 36 30 41 43 45 35 29 35 32 36 32")
    years = numbers("1 1 2 22 30 28 32 11 14 36 31 33 33 37 35 25 31 22 26 24 35 34 30 35 40 39")
    died = numbers("1 1 1 1 0 1 1 1 1 0 0 0 0 0 0 1 0 1 1 1 0 0 0 1 1 0")
    sex = numbers("2 2 2 2 1 1 2 2 2 2 2 1 1 2 2 1 1 1 2 2 2 1 1 1 2 1")
    return ak.Lifetimes(entry + years, failed=died, entry=entry, covariates={"sex": sex})


@pytest.mark.parametrize(
    ("data", "effects", "shape"),
    [
        (lambda: ak.read(MOTORS, covariates="celsius"), [[1.0962, 1.038973, 1.15658]], 2.99111),
        (leukemia, [[1.444407, 1.106373, 1.885721], [0.343334, 0.148022, 0.796358]], 0.96090),
        (inpatients, [[1.477013, 0.446647, 4.88432]], 8.15360),
    ],
)
def test_effects_and_shapes_are_those_of_lifelines(data, effects, shape):
    """From CoxPHFitter and WeibullAFTFitter of lifelines 0.30.3, which take ages as exact."""
    found = diagnosed(data())
    assert [[x.ratio, *x.interval] for x in found.effects] == pytest.approx(np.array(effects), 1e-5)
    assert found.weibull.shape == pytest.approx(shape, rel=0.005)


def test_weighted_spacings_match_their_definition(monkeypatch):
    monkeypatch.setattr(weighted, "overfit_matters", lambda cases: False)
    rng = np.random.default_rng(1)
    load, entry = rng.normal(size=60), rng.random(60) * (rng.random(60) < 0.5)
    time, failed = entry + rng.exponential(np.exp(-load)), rng.random(60) < 0.7
    count = np.where(failed, 1, rng.integers(1, 4, 60))
    data = ak.Lifetimes(time, failed=failed, count=count, entry=entry, covariates={"load": load})
    found, line = diagnosed(data), data.observed.timeline()
    weights = count * found.effects[0].ratio ** (load - found.reference["load"])
    accrued = [weights @ np.clip(np.minimum(time, age) - entry, 0, None) for age in line.ages]
    assert line.spacings == pytest.approx(np.diff(accrued, prepend=0))


def test_the_overfit_matches_its_plain_formula():
    rng = np.random.default_rng(7)
    columns, entry = rng.normal(size=(3, 50)), rng.random(50) * (rng.random(50) < 0.5)
    time, failed = entry + rng.exponential(np.exp(-columns[0])), rng.random(50) < 0.7
    given = {"failed": failed, "count": np.where(failed, 1, 3), "entry": entry}
    fitted = ak.Lifetimes(time, **given, covariates=dict(enumerate(columns))).observed.as_recorded
    cases, weights = fitted.cases, fitted.cases.weights(fitted.fit.coefficients)
    z = np.linalg.cholesky(fitted.fit.covariance).T @ cases.terms
    bias, a, centres, rest = 0, np.zeros_like(z), [], []
    for age in cases.ties[0]:
        at_risk = (cases.entry < age) & (age <= cases.exits)
        shares = at_risk * weights / (at_risk @ weights)
        d = z - (z @ shares)[:, None]
        d_a, d_d = (d * a).sum(axis=0), (d * d).sum(axis=0)
        bias += (d * (d_a - d_d / 2)) @ shares - (d * shares) @ d.T @ (a @ shares)
        centres.append(z @ shares)
        rest.append((d_d / 2 - d_a) @ shares)
        a += d * shares / cases.count
    assert weighted.overfit(cases, weights, z) == pytest.approx(np.array(centres) @ bias + rest)


def test_the_correction_removes_most_of_the_drift_that_overfitting_makes():
    def late_over_early(seed):
        rng = np.random.default_rng(seed)
        columns = dict(enumerate(rng.normal(size=(6, 60))))
        spacings = ak.Lifetimes(rng.exponential(size=60), covariates=columns).observed.timeline()
        return np.log(spacings.spacings[30:].sum() / spacings.spacings[:30].sum())

    corrected = np.mean([late_over_early(seed) for seed in range(300)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weighted, "overfit_matters", lambda cases: False)
        plain = np.mean([late_over_early(seed) for seed in range(300)])
    assert plain < -0.09 and abs(corrected) < abs(plain) / 2


@pytest.mark.parametrize(
    "design", ["one stress", "six", "20 labels", "old ones worse", "rounded counts"]
)
def test_a_constant_rate_is_seldom_said_to_change(design):
    tally = Tally(f"covariates: {design}", "constant", "direction")
    add_data_sets([tally], 60)
    assert tally.excess < 2


def test_wear_under_a_stress_is_found_and_its_rate_is_the_reference_units():
    tried = list(trials(DESIGNS["covariates: three"], TRUTHS["Weibull 1.5"], "wear", range(15)))
    assert sum(trial.analysis.verdict.shape == "increasing" for trial in tried) >= 14
    lives, load = stressed(4000, shape=2)
    found = diagnosed(ak.Lifetimes(lives, covariates={"load": load + 50}))
    level = np.exp(found.reference["load"] - 50)
    assert found.weibull.scale == pytest.approx(level**-0.5, rel=0.04)
    assert np.interp(0.7, found.rate.ages, found.rate.estimate) == pytest.approx(1.4 * level, 0.2)
    assert f"a unit with load {found.reference['load']:g}" in found.summary


def test_a_plugin_keeps_its_level_where_age_and_vintage_nearly_coincide():
    ak.register(ak.LinearTest(ak.TestSpec("rank_trend"), lambda n: range(n, 0, -1)))
    try:
        tried = trials(DESIGNS["covariates: short window"], TRUTHS["constant"], "x", range(40))
        options = {"alternative": "two-sided", "n_resamples": 199}
        results = [ak.run_test("rank_trend", trial.drawn.data, **options) for trial in tried]
    finally:
        ak.unregister("rank_trend")
    assert sum(result.pvalue <= 0.05 for result in results) <= 5
    assert {(result.method, result.level) for result in results} == {("monte-carlo", "approximate")}


def test_results_are_free_of_order_counts_and_the_units_of_a_covariate():
    lives, load = stressed()
    lives, order = lives.round(1), np.random.default_rng(2).permutation(240)
    counted = diagnosed(ak.Lifetimes(lives, count=[2] * 120, covariates={"load": load}))
    each = {"load": np.tile(1000 * load + 7, 2)[order]}
    listed = diagnosed(ak.Lifetimes(24 * np.tile(lives, 2)[order], covariates=each))
    assert listed.pvalue == pytest.approx(counted.pvalue, abs=0.005)
    assert listed.effects[0].ratio ** 1000 == pytest.approx(counted.effects[0].ratio)


@pytest.mark.parametrize(
    "as_dates",
    [
        lambda days: np.datetime64("2015-01-01") + days.astype("timedelta64[D]"),
        lambda days: [datetime.date(2015, 1, 1) + datetime.timedelta(int(x)) for x in days],
        lambda days: pd.Series(pd.Timestamp("2015-01-01", tz="UTC") + pd.to_timedelta(days, "D")),
        lambda days: pl.Series(np.datetime64("2015-01-01") + days.astype("timedelta64[D]")),
    ],
)
def test_the_effect_of_a_date_is_that_of_a_year(as_dates):
    lives, load = stressed()
    days = np.rint(500 * load).astype(int)
    dated = diagnosed(ak.Lifetimes(lives, covariates={"built": as_dates(days)}))
    plain = diagnosed(ak.Lifetimes(lives, covariates={"built": days / 365.25}))
    assert dated.effects[0].ratio == pytest.approx(plain.effects[0].ratio)
    assert datetime.date.fromisoformat(dated.reference["built"]).year in (2014, 2015)
    assert "with the calendar" in dated.to_text() and "calendar" not in plain.to_text()


def test_labels_are_set_against_the_first_and_strata_count_as_labels():
    rng, maker = np.random.default_rng(3), np.tile(["c", "a", "b"], 400)
    lives = rng.exponential(np.tile([0.25, 1, 2], 400))
    load = rng.normal(size=1200)
    both = diagnosed(ak.Lifetimes(lives, covariates=pd.DataFrame({"load": load, "maker": maker})))
    assert [effect.name for effect in both.effects] == ["load", "maker=b", "maker=c"]
    assert [effect.ratio for effect in both.effects] == pytest.approx([1, 0.5, 4], rel=0.2)
    within = diagnosed(ak.Lifetimes(lives, covariates={"load": load}, strata=maker))
    assert [x.ratio for x in within.effects] == pytest.approx([x.ratio for x in both.effects])


def test_missing_values_follow_the_policy():
    columns = {"load": [1, None, 3, 4], "maker": ["a", "b", "", "a"]}
    with pytest.raises(ak.DataError, match=r"covariates\['load'\]\[1\].*missing"):
        ak.Lifetimes([4, 3, 2, 1], covariates=columns)
    data = pickle.loads(
        pickle.dumps(ak.Lifetimes([4, 3, 2, 1], covariates=columns, nan_policy="omit"))
    )
    assert data.observed.omitted == 2 and data.covariates["load"].tolist() == [4, 1]
    assert list(data.to_frame()["maker"]) == ["a", "a"]


LIVES, LOAD = stressed(40)


@pytest.mark.parametrize(
    ("covariates", "words"),
    [
        ({"load": LOAD, "volts": [230] * 40}, "'volts' is constant"),
        ({"maker": ["a"] * 40}, "'maker' is constant"),
        ({"c": LOAD, "f": 1.8 * LOAD + 32, "x": LOAD**2}, "'c' and 'f' repeat each other"),
        ({"maker": np.where(LIVES > 5, "b", "a")}, "label 'b' of 'maker' failed"),
        ({"serial": [f"s{x}" for x in range(40)]}, "40 labels of 'serial'"),
        ({x: np.sin(x * LOAD) for x in range(1, 10)}, "9 effects takes at least 65 failures"),
        ({"order": np.argsort(np.argsort(LIVES))}, "'order' has no finite estimate"),
        ({"spared": LIVES > 5}, "label 1 of 'spared' failed"),
        ({"load": [*LOAD[:39], "12O"]}, r"\[39\] is '12O', in a column that has numbers"),
        ({"load": [*LOAD[:39], np.inf]}, "cannot be infinite"),
        ({"load": LOAD[:30]}, "40 values but covariates"),
    ],
)
def test_what_cannot_be_estimated_is_refused_by_name(covariates, words):
    with pytest.raises(ak.DataError, match=words):
        diagnosed(ak.Lifetimes(np.minimum(LIVES, 5), failed=LIVES <= 5, covariates=covariates))


def test_a_window_without_overlap_cannot_tell_age_from_vintage():
    entry, waits = np.arange(600) // 60 * 1.0, np.random.default_rng(4).exponential(5, 600)
    given = {"time": entry + np.minimum(waits, 1), "failed": waits < 1, "entry": entry}
    with pytest.raises(ak.DataError, match="Age cannot be told from 'built'"):
        diagnosed(ak.Lifetimes(**given, covariates={"built": 2020 - entry}))


def test_whatever_cannot_take_covariates_says_so():
    data = ak.Lifetimes(LIVES, covariates={"load": LOAD})
    found = ak.diagnose(data, tests="all", n_resamples=99)
    assert {"ifr", "hnbue", "dvrl", "bathtub", "ifr_membership", "moran"} <= set(found.results)
    assert "cannot take covariates" in found.skipped["nbu_membership"]
    for refused in (
        lambda: ak.replacement_age(data, planned_cost=1, failure_cost=10),
        lambda: ak.dilation_test(data, LIVES),
        lambda: ak.hazard_envelope(data, "ifra", [1]),
    ):
        with pytest.raises(ak.DataError, match="cannot take covariates"):
            refused()
    with pytest.raises(ak.OptionError, match="effects of covariates"):
        ak.hnbue_test(data, method="exact")
    with pytest.raises(ak.OptionError, match="must map names to columns"):
        ak.Lifetimes(LIVES, covariates=["load"])


def test_the_answer_has_its_effects_as_json_in_a_report_and_in_a_screening():
    data = ak.Lifetimes(LIVES, covariates={"load": LOAD / 1e5})
    found = diagnosed(data)
    [effect] = json.loads(json.dumps(found.to_dict(), allow_nan=False))["effects"]
    assert effect["ratio"] is None and 5e4 < effect["log_ratio"] < 2e5  # one unit is a vast change
    assert "higher by 1e-05, the rate is" in found.to_html(planned_cost=1, failure_cost=10)
    constant = ak.Lifetimes(LIVES, covariates={"load": [1] * 40})
    rows = ak.screen({"a": data, "b": constant}, n_resamples=499)
    assert rows[0].pvalue == found.pvalue and "is constant" in rows[1].refusal
    assert diagnosed(LIVES).effects == []


def causes(data):
    return [(caution.cause, caution.text) for caution in diagnosed(data).cautions]


def test_a_bend_gets_a_caution_only_if_it_changes_the_verdict():
    rng = np.random.default_rng(5)
    load, lives = rng.uniform(-2, 2, 600), rng.exponential(size=600)
    [(cause, text)] = causes(ak.Lifetimes(lives / np.exp(load**2), covariates={"load": load}))
    assert cause == "covariate" and "'load' is far from linear" in text
    worn = (lives / np.exp(load + 0.2 * load**2)) ** (1 / 3)
    assert causes(ak.Lifetimes(worn, covariates={"load": load})) == []


def test_an_effect_that_changes_with_age_gets_a_caution_only_if_the_groups_differ_in_verdict():
    rng, maker = np.random.default_rng(6), np.repeat(["a", "b"], 300)

    def of_shapes(*shapes):
        return ak.Lifetimes(rng.weibull(np.repeat(shapes, 300)), covariates={"maker": maker})

    assert any("'maker' changes with age" in text for _, text in causes(of_shapes(0.6, 2.5)))
    assert not any("changes with age" in text for _, text in causes(of_shapes(2, 3)))


@pytest.mark.parametrize(("design", "said"), [("short window", True), ("old ones worse", False)])
def test_a_short_window_is_said_to_be_one(design, said):
    tried = trials(DESIGNS[f"covariates: {design}"], TRUTHS["constant"], "window", range(5))
    for trial in (x for x in tried if x.analysis.verdict.shape == "undetected"):
        assert ("short window" in [caution.cause for caution in trial.analysis.cautions]) == said


@pytest.mark.parametrize(("wild", "rank"), [(999, 150), (-999, 150), (999, 290)])
def test_one_wild_value_that_cancels_the_adjustment_is_named(wild, rank):
    lives, load = stressed(300)
    load[np.argsort(lives)[rank]] = wild
    found = diagnosed(ak.Lifetimes(lives, covariates={"load": load}))
    assert found.shape == "decreasing" and f"such as {wild}" in found.cautions[-1].text


def test_a_rounded_end_of_observation_makes_no_trend_and_coarse_ties_shrink_no_effect():
    rejected, logs = 0, []
    for seed in range(12):
        lives, load = stressed(3000, seed=seed)
        given = {"time": np.ceil(np.minimum(lives, 2) / 0.4), "failed": lives <= 2}
        data = ak.Lifetimes(**given, covariates={"load": load}, resolution=1, rounding="up")
        sample = data.observed.timeline().spacings
        rejected += abs(sample[-150:].mean() / sample.mean() - 1) > 0.2
        logs.append(diagnosed(data, n_resamples=19).effects[0].log_ratio)
    assert rejected <= 1 and np.mean(logs) == pytest.approx(1, abs=0.025)


def test_labels_of_single_units_give_an_answer_or_name_the_label():
    maker, refused = ["b", "c", "d"] + ["a"] * 37, 0
    for seed in range(150):
        lives = np.random.default_rng(seed).exponential(size=40)
        try:
            effects = diagnosed(
                ak.Lifetimes(lives, covariates={"maker": maker}), n_resamples=19
            ).effects
        except ak.DataError as refusal:
            refused += 1
            assert "maker" in str(refusal) and "Merge any rare labels" in str(refusal)
        else:
            assert all(1e-4 < effect.ratio < 1e4 for effect in effects)
    assert 0 < refused < 75


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_units_that_all_fail_in_the_first_interval_give_no_wild_weibull(seed):
    lives, load = stressed(200, seed=seed, effect=2)
    data = ak.Lifetimes(np.floor(2 * lives), covariates={"load": np.maximum(load - 0.8, 0)})
    weibull = diagnosed(data).weibull
    assert weibull is None or 0.2 < weibull.interval[0] < weibull.interval[1] < 1


def test_an_effect_that_the_data_hardly_bound_gets_no_figure_in_words():
    load = [10, 9, 8, 7, 6, 4.99, 5, 3, 2, 1]
    [effect] = diagnosed(ak.Lifetimes(np.arange(1, 11) ** 1.3, covariates={"load": load})).effects
    assert "too few to tell" in effect.summary and effect.interval[1] > 1000 * effect.ratio


def test_the_weibull_test_of_rounded_ages_draws_no_failure_after_the_survivors_left():
    lives, load = stressed(600, shape=3)
    ages = np.ceil(10 * lives)
    rounding = {"resolution": 1, "rounding": "up", "exact_suspensions": True}
    data = ak.Lifetimes(np.minimum(ages, 9), failed=ages <= 9, covariates={"x": load}, **rounding)
    model = _Regression(data.observed.adjusted(local=True))
    for seed in range(10):
        exits = model.clocked_exits(3, model.best_at(3)[1], seed)
        assert exits[: data.n_failures].max() <= exits[data.n_failures :].min()
