"""Counts on fixed days, declared rounding, and cautions that name what they speak of."""

import io
import pickle
from pathlib import Path

import numpy as np
import pytest

import agingkit as ak
from agingkit.cli.commands import main
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Settings

TWO_COHORTS = Path(__file__).parent / "data" / "census_two_cohorts.csv"
THRICE_WEEKLY = [0, 2, 4]


def judged(data):
    return analyse(data, Settings(0.05, 999, 0))


def texts(data):
    return " ".join(caution.text for caution in judged(data).cautions)


def counted(rng, lives, days=THRICE_WEEKLY, starts=(0, 1), period=7):
    """The age at the count that finds each failure."""
    begun = rng.choice(starts, len(lives))
    counts = np.flatnonzero(np.isin(np.arange(int(lives.max()) + 3 * period) % period, days))
    return counts[np.searchsorted(counts, begun + lives)] - begun


@pytest.mark.parametrize("options", [{}, {"rounding": "up"}, {"resolution": 1}])
def test_two_cohorts_wear_out_however_they_are_read(options):
    data = ak.read(TWO_COHORTS, **options)
    assert judged(data).verdict.shape == "increasing" and "period of 7 days" in texts(data)
    assert data.resolution == options.get("resolution", 7)
    assert data.n_failures == 5000 and data.time[0] == 4


@pytest.mark.parametrize(
    ("days", "starts", "period"),
    [([0, 3], [1], 7), ([0, 2, 4], [1, 5], 7), ([0, 1, 2, 3, 4], [0, 2], 7), ([0, 3], [0, 1], 10)],
)
@pytest.mark.parametrize("end", [45, np.inf])
def test_a_constant_rate_gets_no_early_or_late_turn(days, starts, period, end):
    quantiles = -30 * np.log1p(-(np.arange(10_000) + 0.5) / 10_000)  # so any turn is one of bias
    found = counted(np.random.default_rng(0), quantiles, days, starts, period)
    data = ak.Lifetimes(np.minimum(found, end), failed=found <= end)
    assert data.resolution == pytest.approx(period) and judged(data).verdict.shape == "undetected"


@pytest.mark.parametrize(("day", "digits"), [(24, 0), (1 / 7, 2), (1 / 7, 3), (1 / 7, 12)])
def test_the_week_is_found_in_any_unit(day, digits):
    rng = np.random.default_rng(1)
    ages = np.round(day * counted(rng, 40 * rng.weibull(3, 1000), [0, 3], [1]), digits)
    data = ak.Lifetimes(ages)
    assert data.resolution == pytest.approx(7 * day) and judged(data).verdict.shape == "increasing"


def test_counts_that_cannot_be_read_in_periods_keep_a_caution():
    rng = np.random.default_rng(2)
    ages = counted(rng, 40 * rng.weibull(3, 3000))
    assert 'set the rounding to "up"' in texts(ak.Lifetimes(ages, rounding="down"))
    early = counted(rng, rng.exponential(20, 20_000))
    short = ak.Lifetimes(np.minimum(early, 14), failed=early <= 14, rounding="up")
    assert "heaping" in {caution.cause for caution in judged(short).cautions}
    any_weekday = counted(rng, rng.exponential(20, 3000), starts=range(7))
    assert "found late" in texts(ak.Lifetimes(any_weekday, rounding="up"))


@pytest.mark.parametrize("form", [0.6, 1, 4])
def test_plain_days_are_no_census(form):
    rng = np.random.default_rng(3)
    for size in (200, 2000, 50_000):
        lives, weekly_cohorts = 20 * rng.weibull(form, size), 7 * rng.integers(1, 8, size)
        ages = np.floor(np.minimum(lives, weekly_cohorts))
        assert ak.Lifetimes(ages, failed=lives < weekly_cohorts).observed.census is None
        assert ak.Lifetimes(np.ceil(lives)).observed.census is None


def test_ages_quoted_in_weeks_are_heaps():
    rng = np.random.default_rng(4)
    lives = rng.exponential(60, 2000)
    data = ak.Lifetimes(np.where(rng.random(2000) < 0.3, 7 * np.ceil(lives / 7), np.ceil(lives)))
    assert data.observed.census is None and data.resolution == pytest.approx(7)


def test_declared_warranty_months_seldom_get_a_caution():
    rng, cautioned = np.random.default_rng(5), 0
    for form in [1, 1.5] * 10:
        lives, ends = 200 * rng.weibull(form, 20_000), rng.uniform(0, 24, 20_000)
        way, rounded = [("up", np.ceil), ("down", np.floor)][rng.integers(2)]
        data = ak.Lifetimes(rounded(np.minimum(lives, ends)), failed=lives < ends, rounding=way)
        cautioned += bool(texts(data))
    assert cautioned <= 3


def test_only_an_assumed_direction_is_doubted(tmp_path, capsys):
    ages = np.ceil(np.random.default_rng(6).exponential(5, 3000))
    table = "months\n" + "\n".join(map(str, ages))
    for assumed in (ak.Lifetimes(ages), ak.read(io.StringIO(table))):
        assert "direction" in texts(pickle.loads(pickle.dumps(assumed)))
        assert type(assumed.rounding) is str
    assert "direction" not in texts(ak.Lifetimes(ages, rounding="nearest"))
    (path := tmp_path / "ages.csv").write_text(table, encoding="utf-8")
    for flags, doubted in ([], True), (["--rounding", "nearest"], False):
        assert main(["diagnose", str(path), "--n-resamples", "999", *flags]) == 0
        assert ("direction of rounding" in " ".join(capsys.readouterr().out.split())) == doubted


def test_cautions_on_gaps_name_the_gaps():
    rng = np.random.default_rng(7)
    gaps = rng.exponential(60, 400)
    gaps = np.where(rng.random(400) < 0.4, gaps.round(-1), gaps.round())
    cautions = judged(ak.Histories("pump", np.cumsum(gaps)).gaps()).cautions
    assert cautions and all("verdict on the gaps between repairs" in c.text for c in cautions)


@pytest.mark.parametrize("days", [[0], [1, 4], [0, 2, 4]])
def test_a_rise_made_by_late_finding_holds_back_the_advice(days):
    rng, uncautioned = np.random.default_rng(0), 0
    for lives in rng.exponential(15, (10, 1000)):
        ages = counted(rng, lives, days, starts=range(7))
        found = ak.diagnose(ak.Lifetimes(ages, rounding="up"), tests=[], n_resamples=999)
        uncautioned += found.shape != "undetected" and "Settle the caution" not in str(found)
    assert uncautioned <= 1


def stopped_census(rng, size, scale, last_count, shape=2):
    ages = counted(rng, scale * rng.weibull(shape, size), starts=(0,))
    return {"time": np.minimum(ages, last_count), "failed": ages <= last_count, "rounding": "up"}


@pytest.mark.parametrize("strata", [None, np.arange(3000) % 2])
def test_the_estimates_stop_at_the_last_whole_week(strata):
    data = ak.Lifetimes(**stopped_census(np.random.default_rng(0), 3000, 30, 32), strata=strata)
    advice = ak.replacement_age(data, planned_cost=1, failure_cost=5, n_resamples=999)
    assert 27 < advice.baseline_age <= 28
    assert any("the estimates stop at" in note for note in advice.notes)


def test_a_census_of_two_whole_weeks_is_plotted():
    data = ak.Lifetimes(**stopped_census(np.random.default_rng(0), 3000, 15, 18, shape=1))
    found = ak.diagnose(data, tests=[], n_resamples=999)
    assert found.rate.ages[-1] <= 14 and "TTT plot" in found.to_html()


def test_imputation_moves_no_suspension_before_its_entry():
    rng = np.random.default_rng(0)
    for _ in range(10):
        given = stopped_census(rng, 400, 20, 32)
        entry = np.floor(given["time"] * rng.random(400))
        data = ak.Lifetimes(**given, entry=entry, strata=np.arange(400) % 2)
        events = data.observed.without_part_period().imputed_events(local=True)
        assert np.isfinite(events.positions[events.informative]).all()
        assert judged(data).rate.estimate.min() >= 0
