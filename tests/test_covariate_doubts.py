"""Covariates under strain: very short windows, gaps in the dates, and seeming outcomes."""

import numpy as np
import polars as pl
import pytest
from claims.cells import trials
from claims.designs import DESIGNS
from claims.truths import TRUTHS

import agingkit as ak

SPAN = 3650  # days


def diagnosed(data):
    return ak.diagnose(data, tests=[], n_resamples=299)


def causes(data):
    return {caution.cause for caution in diagnosed(data).cautions}


def register(seed, window=SPAN, size=1500):
    """Nothing wears, and each year's units fail 30% less often than those before."""
    rng = np.random.default_rng(seed)
    reached = rng.integers(1, SPAN, size)
    entry = np.maximum(reached - window, 0)
    lives = entry + np.ceil(rng.exponential(60_000 * 0.7 ** (reached / 365)))
    installed = np.datetime64("2025-01-01") - reached.astype("timedelta64[D]")
    given = {"days": np.minimum(lives, reached), "failed": lives <= reached, "entry": entry}
    return pl.DataFrame({**given, "installed": installed})


def read(table, **options):
    return ak.read(table, time="days", status="failed", entry="entry", **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("window", "size"), [(30, 12_000), (90, 4000), (365, 800)])
def test_a_very_short_window_gives_a_caution_and_no_wild_number(window, size):
    for seed in range(4):
        table = register(seed, window, size)
        assert causes(read(table)) & {"short window", "vintage"}
        found = diagnosed(read(table, covariates="installed"))
        [effect] = found.effects
        assert "short window" in {caution.cause for caution in found.cautions}
        assert effect.interval[0] < 0.7 < effect.interval[1] and 0.2 < effect.ratio < 5
        assert 100 < 1 / np.median(found.rate.estimate) < 1e5
        assert window == 365 or found.weibull is None


def test_failures_at_the_age_of_entry_do_not_bias_the_effect_of_vintage():
    tried = trials(DESIGNS["covariates: whole years"], TRUTHS["constant"], "years", range(20))
    ratios = [trial.analysis.effects[0].ratio for trial in tried]
    assert len(ratios) == 20 and np.mean(ratios) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize(("shape", "young_age", "doubted"), [(3, 0.5, False), (1, 4, True)])
def test_a_young_batch_without_failures_is_doubted_only_if_the_rise_needs_it(
    shape, young_age, doubted
):
    rng, young = np.random.default_rng(6), np.arange(1200) >= 200
    lives = 12 * rng.weibull(shape, 1200)
    reached = np.where(young, young_age, 10)
    failed = (lives <= reached) & ~young
    given = {"days": np.where(failed, lives, reached), "failed": failed, "entry": 0 * lives}
    data = read(pl.DataFrame({**given, "installed": np.where(young, 2020, 2014)}))
    assert diagnosed(data).rises and ("short window" in causes(data)) == doubted


def test_vintages_that_never_share_an_age_cannot_pass_for_wear():
    rng, years = np.random.default_rng(0), np.arange(3000) % 10
    waits = rng.exponential(40 * 0.75**years)
    given = {"days": years + np.minimum(waits, 1), "failed": waits < 1, "entry": years}
    found = diagnosed(read(pl.DataFrame({**given, "installed": 2024 - years})))
    assert found.rises and "too short to tell age from vintage" in found.cautions[-1].text


def test_vintage_is_checked_although_many_dates_are_missing():
    known = pl.int_range(pl.len()) % 3 > 0
    assert "vintage" in causes(read(register(1).with_columns(pl.when(known).then("installed"))))


@pytest.mark.parametrize("spelling", ["{0}Q{1}", "Q{1} {0}", "{1}Q{0}", "FY{0}"])
def test_quarters_and_fiscal_years_are_vintages(spelling):
    table = register(2)
    periods = [spelling.format(day.year, (day.month + 2) // 3) for day in table["installed"]]
    table = table.with_columns(installed=pl.Series(periods))
    assert "vintage" in causes(read(table))
    [effect] = diagnosed(read(table, covariates="installed")).effects
    assert effect.interval[0] < 0.7 < effect.interval[1] < 0.85


@pytest.mark.parametrize("rare", [True, False])
def test_a_stress_that_few_survive_is_not_taken_for_an_outcome(rare):
    rng = np.random.default_rng(3)
    stress = (rng.random(400) < 0.25) * rng.uniform(2, 3, 400) if rare else rng.normal(0, 3.5, 400)
    lives, seen = rng.exponential(np.exp(1 - stress)), rng.uniform(0.1, 1.5, 400)
    table = pl.DataFrame({"hours": np.minimum(lives, seen), "failed": lives < seen, "x": stress})
    assert "covariate" in causes(ak.read(table, time="hours"))


def test_a_mileage_that_is_named_gets_a_caution_and_a_load_none():
    rng = np.random.default_rng(4)
    load = rng.lognormal(0, 0.4, 300)
    hours = 1000 * rng.weibull(2, 300) / load
    km = hours * rng.lognormal(3, 0.3, 300)
    assert "outcome" in causes(ak.Lifetimes(hours, covariates={"km": km}))
    assert "outcome" not in causes(ak.Lifetimes(hours, covariates={"strength": 1 / load}))
    walls = rng.uniform(1, 10, 300)
    assert "outcome" not in causes(ak.Lifetimes(hours * load * walls, covariates={"wall": walls}))


def test_a_trend_in_the_order_given_is_doubted_unless_a_covariate_explains_it():
    rng, places = np.random.default_rng(5), np.arange(80)
    gaps = rng.exponential(np.exp(-places / 25))
    assert "order" in causes(ak.Lifetimes(gaps, covariates={"x": rng.normal(size=80)}))
    assert "order" not in causes(ak.Lifetimes(gaps, covariates={"load": places // 20}))


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ([f"s{x}" for x in range(30)], "occur only once. Leave it out"),
        ([0] * 25 + [1] * 5, "No unit with the label 1 of 'x' failed"),
        ([None] * 30, r"Every value of covariates\['x'\] is missing"),
    ],
)
def test_a_useless_covariate_gets_the_remedy_that_fits(column, words):
    ages, given = np.arange(1, 31) ** 1.5, {"covariates": {"x": column}, "nan_policy": "omit"}
    with pytest.raises(ak.DataError, match=words):
        diagnosed(ak.Lifetimes(ages, failed=ages < 100, **given))


def test_a_screening_says_that_it_looks_for_no_other_cause():
    assert "Diagnose a group" in repr(ak.screen({"a": read(register(1))}, n_resamples=299))
