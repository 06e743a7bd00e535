"""Lifetimes that are really something else: the right verdict, or a caution that says why not."""

import numpy as np
import pytest
from studies.lifetimes import (
    VISITS,
    calendar_months,
    claims,
    dead_on_arrival,
    inspected,
    labelled,
    quoted,
    weibull,
)

import agingkit as ak
from agingkit.data.cautions import Caution, with_cautions
from agingkit.data.lifetimes.heaps import is_schedule
from agingkit.verdict.kinds import analyse
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.lifetimes.signs import order_trend
from agingkit.verdict.verdict import Settings


def shape(data):
    return scan_lifetimes(data.observed, Settings(0.05, 999, 0)).shape


def cautions(data):
    """The texts of the cautions, joined by cause."""
    found = {}
    for caution in analyse(data, Settings(0.05, 999, 0)).cautions:
        found[caution.cause] = found.get(caution.cause, "") + caution.text
    return found


def test_an_uneven_schedule_is_not_read_as_steps():
    hours = [24, 48, 96, 168, 336, 500, 1000, 1500, 2000, 2000]
    given = {"count": [2, 2, 4, 6, 13, 11, 24, 14, 9, 15], "failed": [1] * 9 + [0]}
    diagnosis = ak.diagnose(ak.Lifetimes(hours, **given, rounding="up"), n_resamples=999)
    assert diagnosis.shape == "undetected"
    assert min(result.pvalue for result in diagnosis.results.values()) > 0.05
    assert '"up" (to "undetected")' in cautions(ak.Lifetimes(hours, **given))["rounding"]


@pytest.mark.parametrize("visits", [*VISITS.values(), np.array([1, 2, 3, 4, 5, 6, 12]) / 10])
def test_schedules_hold_the_level(visits):
    rng = np.random.default_rng(0)
    data_sets = [inspected(rng, 100, visits, weibull(1)) for _ in range(60)]
    assert sum(is_schedule(data.observed.grid) for data in data_sets) >= 58
    assert sum(shape(data) != "undetected" for data in data_sets) <= 8
    assert sum(ak.ifr_test(d, alternative="two-sided").pvalue <= 0.05 for d in data_sets) <= 8


def test_units_removed_at_an_inspection_were_working_then():
    rng, visits = np.random.default_rng(1), VISITS["24 to 2,000 hours"]
    lives, removed = rng.exponential(size=20_000), rng.choice(visits[4:], 20_000)
    found = visits[np.minimum(np.searchsorted(visits, lives), len(visits) - 1)]
    data = ak.Lifetimes(np.minimum(found, removed), failed=lives <= removed, rounding="up")
    assert shape(data) == "undetected" and "left at unknown times" in cautions(data)["rounding"]


def test_calendar_months_get_a_caution_whose_remedy_works():
    data = calendar_months(np.random.default_rng(2), 300_000)
    assert shape(data) != "undetected"
    assert (
        'longer than recorded, and the verdict would be "undetected"' in cautions(data)["rounding"]
    )
    ages = data.time + 0.5 * ~data.failed
    assert shape(ak.Lifetimes(ages, failed=data.failed, exact_suspensions=True)) == "undetected"
    from_one = ak.Lifetimes(data.time + 1, failed=data.failed, rounding="up")
    assert "plus 1" in cautions(from_one)["rounding"]


@pytest.mark.parametrize(("step", "fine"), [(5, 1), (10, 1), (10, 0.01), (10, 0)])
def test_heaped_ages_are_judged_at_the_coarser_step(step, fine):
    rng = np.random.default_rng(3)
    data_sets = [quoted(rng, 500, 60, [step], fine) for _ in range(40)]
    assert sum(data.resolution == pytest.approx(step) for data in data_sets) >= 39
    assert sum(shape(data) != "undetected" for data in data_sets) <= 6
    text = cautions(data_sets[0])["heaping"]
    assert f"multiples of {step}," in text and "the verdict would" in text


def test_heaping_changes_neither_the_rows_nor_a_stated_step():
    data = quoted(np.random.default_rng(4), 3000, 60, [10])
    assert (data.time % 10 != 0).any() and data.n == 3000
    assert ak.dilation_test(data, data.time).statistic == pytest.approx(0)
    stated = ak.Lifetimes(data.time, resolution=1)
    assert stated.resolution == 1 and "give 10 as the resolution" in cautions(stated)["heaping"]


@pytest.mark.parametrize(("n", "step"), [(30, 0.1), (300, 0.01), (20_000, 0.3), (20_000, 0.05)])
@pytest.mark.parametrize("form", [0.5, 1, 5])
def test_plain_rounding_is_neither_heaping_nor_a_schedule(n, step, form):
    rng = np.random.default_rng(5)
    for _ in range(10):
        data = ak.Lifetimes(np.ceil(rng.weibull(form, n) / step), rounding="up")
        assert data.resolution == pytest.approx(1)


@pytest.mark.parametrize("step", [0, 0.01])
def test_units_dead_on_arrival_are_counted_and_named(step):
    data = dead_on_arrival(np.random.default_rng(6), weibull(3), step)
    found = cautions(data)
    assert shape(data) == "bathtub" and "heaping" not in found
    assert found["zeros"].startswith("10 units") and 'would be "increasing"' in found["zeros"]
    assert ak.diagnose(data, n_resamples=199).to_dict()["data"]["n_failures"] == 110


def test_zeros_that_rounding_explains_are_not_dead_on_arrival():
    rng = np.random.default_rng(7)
    for form in (0.5, 1):
        data = ak.Lifetimes(np.rint(10 * rng.weibull(form, 500)))
        assert data.time[0] == 0 and "zeros" not in cautions(data)
    assert "2 units" in cautions(ak.Lifetimes([0, 0, *range(1, 12), 3, 4], rounding="up"))["zeros"]


def test_claims_without_survivors_are_suspected():
    data = claims(np.random.default_rng(8), 200, 0.5)
    assert shape(data) == "increasing" and 'would be "undetected"' in cautions(data)["no survivors"]
    carrying = with_cautions(data, [Caution("no survivors", "All failed.")])
    [caution] = analyse(carrying, Settings(0.05, 999, 0)).cautions
    assert caution.text.startswith("All failed. With, say,")


def test_ordinary_life_tests_get_no_caution():
    for name in ("coupons", "devices", "leukemia", "mice_conventional", "mice_germ_free", "fans"):
        assert not {"no survivors", "order", "heaping"} & set(cautions(ak.datasets.load(name)))
    rng = np.random.default_rng(9)
    given = [cautions(ak.Lifetimes(rng.weibull(2, 50))) for _ in range(100)]
    assert sum(map(bool, given)) <= 6


def test_the_order_score_has_the_variance_of_its_permutations():
    rng = np.random.default_rng(10)
    times, strata = rng.weibull(0.7, 60) * np.repeat([1, 50], 30), np.repeat([0, 1], 30)
    shuffled = (rng.permuted(times.reshape(2, 30), axis=1).ravel() for _ in range(1500))
    scores = np.array([order_trend(some, strata) for some in shuffled])
    assert scores.std() == pytest.approx(1, abs=0.06) and np.mean(np.abs(scores) > 2.576) < 0.02


def test_gaps_of_a_worsening_machine_get_a_caution_and_the_same_verdict():
    gaps = np.diff(np.cumsum(np.random.default_rng(11).exponential(size=100)) ** 0.4, prepend=0)
    assert "more often" in cautions(ak.Lifetimes(gaps))["order"]
    assert "less often" in cautions(ak.Lifetimes(gaps[::-1]))["order"]
    in_blocks = np.append(np.sort(gaps[:50]), np.sort(gaps[50:]))
    for ordered in (np.sort(gaps), np.sort(gaps)[::-1], in_blocks):
        assert "order" not in cautions(ak.Lifetimes(ordered))
    first, second = (
        analyse(ak.Lifetimes(some), Settings(0.05, 999, 0)).verdict
        for some in (gaps, np.sort(gaps))
    )
    assert (first.pvalue, first.falls) == (second.pvalue, second.falls)


def test_a_mixture_names_its_column_and_flag():
    rng = np.random.default_rng(12)
    text = cautions(labelled(rng, 8, weibull(1.5)))["mixture"]
    assert "--strata supplier" in text and 'would be "increasing"' in text
    assert sum("mixture" in cautions(labelled(rng, 1, weibull(0.7))) for _ in range(40)) <= 2


def test_labels_filled_in_after_the_event_are_no_mixture():
    lives = np.random.default_rng(13).weibull(0.6, 300)
    time, failed = np.minimum(lives, 2), lives < 2
    labels = {"mode": np.where(failed, "seal", ""), "band": (time > 0.3).astype(int)}
    assert "mixture" not in cautions(ak.Lifetimes(time, failed=failed, labels=labels))


def test_few_failures_are_mentioned():
    assert "only 7 failures" in cautions(ak.Lifetimes([52, 61, 67, 70, 74, 75, 77]))["few failures"]
    assert "few failures" not in cautions(ak.datasets.load("fans"))


def test_zeros_alone_are_no_rounding():
    lives = np.append(np.zeros(3), np.random.default_rng(14).exponential(size=30))
    data = ak.Lifetimes(lives, resolution=1, rounding="up")
    assert data.resolution == 0 and "3 units" in cautions(data)["zeros"]
