"""A seeded slice of the harness of claims, and the harness itself."""

import math
from dataclasses import replace

import calibrate
import numpy as np
import pytest
from claims import claims
from claims.cells import Tally, add_data_sets, trials
from claims.claims import CLAIMS
from claims.designs import DESIGNS
from claims.truths import TRUTHS, weibull

import agingkit as ak

WOULD_FIND = ["would find a rise", "would find a fall"]
INTERVALS = ["interval of the age", "interval of the saving"]


def measured(design, truth, names, count):
    tallies = [Tally(design, truth, name) for name in names]
    add_data_sets(tallies, count)
    return tallies


def test_every_claim_on_one_data_set_of_every_design():
    truths = list(TRUTHS)
    cells = [(design, truths[place % len(truths)]) for place, design in enumerate(DESIGNS)]
    tallies = [tally for cell in cells for tally in measured(*cell, CLAIMS, 1)]
    assert sum(t.made for t in tallies) > 4 * len(cells)
    assert sum(t.wrong for t in tallies) <= 0.07 * sum(t.made for t in tallies)


@pytest.mark.parametrize(
    ("design", "truth", "names"),
    [
        ("register with young units", "constant", WOULD_FIND),
        ("register without them", "constant", WOULD_FIND[:1]),
        ("8 inspections", "constant", WOULD_FIND),
        ("repair logs in bursts", "constant", WOULD_FIND),
        ("register with young units", "random and wear", INTERVALS),
        ("complete, 50", "late wear", INTERVALS),
        ("strata of two shapes", "Weibull 3", ["direction"]),
        ("life table of 10⁷", "Weibull 1.5", ["band", "Weibull interval"]),
        ("rounded ages in strata", "Weibull 0.6", ["band"]),
        ("census of 5 weeks", "Weibull 3", ["band", "interval of the saving"]),
        ("long repair logs", "safe youth", ["band"]),
        ("prompted visits", "Weibull 1.5", ["Weibull interval"]),
    ],
)
def test_a_cell_that_is_hard_to_get_right(design, truth, names):
    for tally in measured(design, truth, names, 20):
        assert tally.made >= 15 and tally.excess < 2, tally


@pytest.mark.parametrize(
    "judge",
    [
        claims.direction,
        claims.ages_of_rise,
        claims.least_factor,
        claims.band,
        claims.weibull_interval,
        claims.advice_pays,
        claims.age_interval,
        claims.saving_interval,
    ],
)
def test_a_claim_is_found_wrong_under_another_truth(judge):
    [trial] = trials(DESIGNS["complete, 1,000"], weibull(3), "another truth", range(1))
    misjudged = replace(trial, drawn=trial.drawn._replace(truth=weibull(1)))
    assert (judge(trial), judge(misjudged)) == (True, False)


def test_slight_is_judged_over_the_ages_that_it_names():
    [trial] = trials(DESIGNS["a minor mode in 100,000"], weibull(1.5), "slight", range(1))
    misjudged = replace(trial, drawn=trial.drawn._replace(truth=weibull(1.3)))
    assert (claims.slight(trial), claims.slight(misjudged)) == (True, False)


def test_the_saving_may_be_that_of_an_age_before_which_none_can_fail():
    lives = 1 + np.random.default_rng(0).exponential(0.5, 12)
    advice = ak.replacement_age(lives, planned_cost=1, failure_cost=100, n_resamples=999)
    assert advice.age <= lives.min()
    assert advice.saving_interval[1] > 1 - (1 / advice.age) / (100 / 1.5)


def test_the_weibull_interval_of_a_census_allows_for_its_lag():
    [trial] = trials(DESIGNS["census of 13 weeks"], weibull(0.6), "lag", range(1))
    data, (low, high) = trial.drawn.data, trial.analysis.weibull.interval
    found = np.ceil(data.time / 7) * 7
    weekly = ak.Inspections(
        np.where(data.failed, found - 7, data.time), np.where(data.failed, found, np.inf)
    )
    lag_known = ak.diagnose(weekly, tests=[], n_resamples=999).weibull.interval
    assert low < 0.6 < high and 1.05 < (high - low) / np.ptp(lag_known) < 1.5


@pytest.mark.parametrize(("step", "named"), [("month", False), ("week", True)])
def test_a_log_of_few_steps_gets_no_shape_that_would_be_found(step, named):
    tried = trials(DESIGNS[f"repair logs by {step}"], weibull(1), "steps", range(3))
    assert any("would usually" in trial.analysis.headline for trial in tried) == named


def test_a_truth_knows_its_costs_and_its_turns():
    assert weibull(3).best_age() == pytest.approx(0.3825, abs=1e-3)
    assert weibull(1).best_age() == math.inf and weibull(1).cost(math.inf) == pytest.approx(10)
    assert weibull(2).factors(1, 3) == pytest.approx((3, 1))
    stretched = TRUTHS["bathtub"].failing(0.3, 100.0)
    assert np.mean(stretched.draw(np.random.default_rng(0), 10**5) < 100) == pytest.approx(
        0.3, 0.02
    )


def test_a_stopped_calibration_goes_on_unless_the_code_changed(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(calibrate, "measure", lambda *cell: calls.append(cell) or [len(calls)])
    found = [calibrate.measure_once("a", "b", version, tmp_path) for version in ("1", "1", "2")]
    assert found == [[1], [1], [2]]


def test_the_stored_table_has_every_cell_and_no_broken_claim():
    tallies = calibrate.read_table(calibrate.TABLE)
    assert {tally.design for tally in tallies} == set(DESIGNS)
    assert {tally.truth for tally in tallies} == set(TRUTHS)
    assert {tally.claim for tally in tallies} == set(CLAIMS)
    assert calibrate.broken_claims(tallies) == []


def test_a_claim_that_is_wrong_too_often_fails_the_calibration(tmp_path):
    tallies = [Tally("one look", "constant", "band", 200, 200, wrong) for wrong in (15, 30)]
    calibrate.write_table(tmp_path / "claims.csv", tallies)
    assert calibrate.read_table(tmp_path / "claims.csv") == tallies
    assert calibrate.broken_claims(tallies) == ["one look; constant: band (15.0%)"]


def causes_in_strata(lives, exits):
    strata = np.repeat(np.arange(len(lives)), lives.shape[1])
    lives, exits = lives.ravel(), np.broadcast_to(exits, lives.shape).ravel()
    data = ak.Lifetimes(np.minimum(lives, exits), failed=lives <= exits, strata=strata)
    return [caution.cause for caution in ak.diagnose(data, tests=[], n_resamples=999).cautions]


def test_strata_get_a_caution_only_if_they_are_unlike():
    rng = np.random.default_rng(0)
    tubs = TRUTHS["bathtub"].draw(rng, 900).reshape(3, 300)
    assert causes_in_strata(tubs * [[1], [5], [30]], np.inf) == []
    assert causes_in_strata(tubs, [[0.3], [0.8], [2]]) == []  # their rates are multiples
    assert causes_in_strata(tubs * [[1], [3], [9]], [[2], [3], [4]]) == ["strata"]
    shapes = np.repeat([[3], [0.6]], 20, axis=0)
    assert causes_in_strata(rng.weibull(shapes, (40, 10)), np.inf) == ["mixture"]


def test_strata_that_entered_at_different_ages_get_no_shape_that_would_be_found():
    rng, strata = np.random.default_rng(0), np.arange(600) % 6
    waits = rng.exponential(4.5, 600)
    data = ak.Lifetimes(
        strata + np.minimum(waits, 1), failed=waits < 1, entry=strata, strata=strata
    )
    found = ak.diagnose(data, tests=[], n_resamples=999)
    assert found.shape == "undetected" and "would usually" not in found.summary


def test_false_turns_in_a_short_census_get_a_caution():
    rng, counts = np.random.default_rng(0), np.add.outer(7 * np.arange(20), [0, 2, 4]).ravel()
    for born in rng.choice([0, 2], (5, 500)):
        ages = counts[np.searchsorted(counts, born + rng.exponential(4, 500))] - born
        found = ak.diagnose(ak.Lifetimes(ages, rounding="up"), tests=[], n_resamples=999)
        assert found.shape == "undetected" or "heaping" in {c.cause for c in found.cautions}


def test_a_complete_bathtub_is_seldom_taken_for_a_list_of_claims():
    tried = trials(
        lambda *given: DESIGNS["complete, 3"](*given, n=150), TRUTHS["bathtub"], "", range(20)
    )
    assert sum(not claims.no_false_caution(trial) for trial in tried) <= 5


def test_strata_that_ran_their_course_hide_no_cut_off_and_make_none():
    rng, strata = np.random.default_rng(0), np.arange(3000) % 3

    def suspected(lives, kept):
        data = ak.Lifetimes(lives[kept], strata=strata[kept])
        cautions = ak.diagnose(data, tests=[], n_resamples=999).cautions
        return "no survivors" in {caution.cause for caution in cautions}

    tubs = (2.0**strata * TRUTHS["bathtub"].draw(rng, 3000) for _ in range(6))
    assert sum(suspected(lives, lives > 0) for lives in tubs) <= 2
    lives = np.array([0.05, 1, 2])[strata] * rng.exponential(size=3000)
    assert suspected(lives, lives < 1)
