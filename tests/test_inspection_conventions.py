"""What inspections leave unsaid: when withdrawals left, and why a visit was made."""

import numpy as np
import pytest

import agingkit as ak
from agingkit.data.inspections.turnbull import turnbull
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Settings

STAYING = {  # the share of the units that is not yet withdrawn, at ages from 0 to 1
    "staggered": lambda age: 1 - age,
    "exponential": lambda age: np.exp(-1.5 * age),
    "front-loaded": lambda age: np.exp(-np.sqrt(age)),
    "growing": lambda age: 1 - age**2,
}


def analysed(data):
    return analyse(data, Settings(0.05, 999, 0))


def causes(analysis):
    return [caution.cause for caution in analysis.cautions]


def huge_table(hazard, withdrawals, column="withdrawn", withdrawn_at=None, size=8):
    """The expected counts of 100 million units. The last withdrawals include the survivors."""
    ages = np.linspace(0, 1, 500 * size + 1)
    sound, staying = np.exp(-hazard(ages)), STAYING[withdrawals](ages)
    failing = -np.diff(sound) * (staying[1:] + staying[:-1]) / 2
    failures = np.round(1e8 * failing.reshape(size, -1).sum(axis=1))
    at_risk = np.round(1e8 * (sound * staying)[:-1:500])
    columns = {"at_risk": at_risk, "withdrawn": -np.diff(at_risk, append=0) - failures}
    edges, given = ages[::500], {column: columns[column], "withdrawn_at": withdrawn_at}
    return ak.Inspections.from_life_table(edges[:-1], edges[1:], failures, **given)


@pytest.mark.parametrize("withdrawals", STAYING)
@pytest.mark.parametrize(
    ("column", "withdrawn_at"), [("withdrawn", None), ("withdrawn", "middle"), ("at_risk", None)]
)
def test_every_claim_on_a_huge_table_holds_for_a_constant_rate(withdrawals, column, withdrawn_at):
    analysis = analysed(huge_table(lambda age: 2 * age, withdrawals, column, withdrawn_at))
    assert analysis.verdict.shape == "undetected" and not analysis.cautions
    assert np.all(analysis.rate.lower <= 2) and np.all(analysis.rate.upper >= 2)
    low, high = analysis.weibull.interval
    assert analysis.weibull.fits and 0.97 < low < 1 < high < 1.03


@pytest.mark.parametrize(("shape", "verdict"), [(0.5, "decreasing"), (3, "increasing")])
def test_a_huge_table_of_weibull_lives_is_fitted(shape, verdict):
    analysis = analysed(huge_table(lambda age: age**shape, "staggered"))
    low, high = analysis.weibull.interval
    assert analysis.verdict.shape == verdict and analysis.weibull.fits and low < shape < high


@pytest.mark.parametrize("withdrawals", STAYING)
def test_a_late_rise_of_a_tenth_is_found_at_its_ages_and_not_overstated(withdrawals):
    def hazard(age):
        return age + 0.1 * np.maximum(age - 0.5, 0)

    analysis = analysed(huge_table(hazard, withdrawals, withdrawn_at="middle"))
    [rise] = analysis.verdict.rises
    assert rise.start < 0.5 < rise.end and not analysis.verdict.falls
    assert (analysis.rate.rise_factor or 1) <= 1.1


def test_the_survival_curve_is_rid_of_the_actuarial_bias():
    data = huge_table(lambda age: 2 * age, "staggered", "at_risk")
    ages = np.arange(1, 9) / 8
    assert turnbull(data.observed.rows).at(ages) == pytest.approx(np.exp(-2 * ages), rel=0.015)


def inspected(visits, shape=1.0, prompted=0.0, n=400, seed=0):
    """Weibull lives, of which a share `prompted` bring their visit forward when they fail."""
    rng = np.random.default_rng(seed)
    gaps = {
        "own": rng.uniform(0.2, 0.6, (n, 20)),
        "shared": np.full((n, 20), 0.25),
        "irregular": rng.gamma(3, 0.13, (n, 20)),
    }
    life, ages = rng.weibull(shape, n), np.cumsum(gaps[visits], axis=1)
    ages[ages > rng.uniform(0.6, 2, (n, 1))] = np.inf
    lower = np.where(ages < life[:, None], ages, 0).max(axis=1)
    upper = np.where(ages >= life[:, None], ages, np.inf).min(axis=1)
    early = np.isfinite(upper) & (rng.random(n) < prompted)
    sooner = np.minimum(upper, life + rng.exponential(0.02, n))
    return ak.Inspections(lower, np.where(early, sooner, upper))


@pytest.mark.parametrize("visits", ["own", "shared", "irregular"])
def test_prompted_visits_make_no_fall_and_get_a_caution(visits):
    analysis = analysed(inspected(visits, prompted=0.8))
    assert not analysis.verdict.falls and causes(analysis) == ["prompted visits"]
    assert "as an exact age" in analysis.cautions[0].text


@pytest.mark.parametrize(("shape", "verdict"), [(0.5, "decreasing"), (2, "increasing")])
@pytest.mark.parametrize("visits", ["own", "shared"])
def test_a_true_change_is_found_in_spite_of_prompted_visits(visits, shape, verdict):
    assert analysed(inspected(visits, shape, prompted=0.8)).verdict.shape == verdict


@pytest.mark.parametrize("visits", ["own", "shared", "irregular"])
def test_a_true_fall_among_independent_visits_seldom_shows_a_sign(visits):
    samples = [inspected(visits, 0.5, seed=seed) for seed in range(20)]
    assert sum(data.observed.prompting.heeded(fall_found=True) for data in samples) <= 2
    assert analysed(samples[0]).verdict.shape == "decreasing"


@pytest.mark.parametrize("visits", ["own", "shared"])  # irregular ones can then pass for random
def test_prompted_visits_get_a_caution_where_no_unit_fails_young(visits):
    found = [causes(analysed(inspected(visits, 4, 0.8, seed=seed))) for seed in range(4)]
    assert all(each in (["prompted visits"], ["uneven visits"]) for each in found)
    assert not inspected(visits, 4).observed.prompting.uneven


def test_one_young_unit_does_not_hide_uneven_visits():
    data = inspected("own", 4, 0.8)
    lower, upper = np.append(data.lower, 0.01), np.append(data.upper, 0.3)
    assert ak.Inspections(lower, upper).observed.prompting.uneven


@pytest.mark.parametrize("latest_entry", [0, 10])
def test_a_schedule_that_tightens_is_not_uneven(latest_entry):
    rng = np.random.default_rng(0)
    entry = rng.uniform(0, latest_entry, 300)
    visits = entry[:, None] + np.r_[4, 8, 12, 16:25] + rng.uniform(-0.3, 0.3, (300, 12))
    sound = visits < (entry + rng.exponential(20, 300))[:, None]
    lower = np.where(sound, visits, entry[:, None]).max(axis=1)
    upper = np.where(sound, np.inf, visits).min(axis=1)
    assert not ak.Inspections(lower, upper, entry=entry).observed.prompting.uneven
