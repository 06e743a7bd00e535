"""Inspections: the rows, the tables that lead to them, and imputation."""

import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest
from cases import LIVES
from claims.inspections import INSPECTIONS
from scipy import stats

import agingkit as ak
from agingkit.data.inspections.observed import MOST_IMPUTED
from agingkit.data.inspections.turnbull import turnbull

INF, NAN = np.inf, np.nan
life_table, chart = ak.Inspections.from_life_table, ak.Inspections.from_warranty


def rows(data):
    return np.column_stack([data.lower, data.upper, data.count, data.entry]).tolist()


def test_rows_are_merged_sorted_and_frozen():
    lower = np.array([2, 0, 0.1 + 0.2, 0, 0.3, 5])
    data = ak.Inspections(lower, [INF, 1, 2, 1, 2, 5], count=[7, 1, 1, 2, 3, 0])
    assert rows(data) == [[0, 1, 3, 0], [0.3, 2, 4, 0], [2, INF, 7, 0]]
    assert (data.n, data.n_failures, data.n_censored) == (14, 7, 7)
    assert lower.flags.writeable and lower[0] == 2
    assert list(data.to_frame().columns) == ["lower", "upper", "count", "entry"]
    for copy in (data, pickle.loads(pickle.dumps(data))):
        assert not copy.lower.flags.writeable
        with pytest.raises(FrozenInstanceError):
            copy.lower = lower


def test_scipy_data_keep_every_kind_of_value():
    given = stats.CensoredData([3], left=[1], right=[9, 9], interval=[[2, 4]])
    assert rows(ak.Inspections(given)) == [[0, 1, 1, 0], [2, 4, 1, 0], [3, 3, 1, 0], [9, INF, 2, 0]]
    assert ak.diagnose(given, tests=[]).to_dict()["data"]["kind"] == "inspections"


def test_a_unit_found_failed_at_its_first_look_failed_after_it_entered():
    assert rows(ak.Inspections([0], [5], entry=[2])) == [[2, 5, 1, 2]]


def test_durations_are_converted():
    ages = pd.to_timedelta([24, 48], unit="h")
    assert rows(ak.Inspections(ages, 2 * ages, unit="days")) == [[1, 2, 1, 0], [2, 4, 1, 0]]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ak.Inspections([1, 5], [2, 4]), r"upper\[1\] is 4: it is below lower"),
        (lambda: ak.Inspections([1, 5], [2, NAN]), r"upper\[1\] is NaN.*write inf"),
        (lambda: ak.Inspections([None], [2]), r"lower\[0\] is NaN.*write 0"),
        (lambda: ak.Inspections([-1], [2]), "negative"),
        (lambda: ak.Inspections([INF], [INF]), "infinite"),
        (lambda: ak.Inspections([1], [2, 3]), "lower has 1 values but upper has 2"),
        (lambda: ak.Inspections([1, 2], [True, False]), "True and False"),
        (lambda: ak.Inspections([[1], [2, 3]], [2, 3]), "wrong shape"),
        (lambda: ak.Inspections([1], [2], count=[1.5]), "whole number"),
        (lambda: ak.Inspections([1], [2], count=[0]), "empty"),
        (lambda: ak.Inspections([], []), "empty"),
        (lambda: ak.Inspections([1]), "needs upper"),
        (lambda: ak.Inspections([1], [2], entry=[100]), "right truncation"),
        (lambda: life_table([0, 1], [2, 3], [1, 1], n=9), "overlap"),
        (lambda: life_table([0, 2], [1, 3], [1, 1], n=9), "no row for the ages from 1 to 2"),
        (lambda: life_table([0, 1], [1, 2], [5, 5], n=9), "only 4 are at risk"),
        (lambda: life_table([0], [1], [5], at_risk=[9], exposure=[9]), "not both"),
        (lambda: life_table([0], [1], [5], exposure=[0]), "no exposure"),
        (lambda: ak.Inspections.from_current_status([1], failed=[5]), "more units failed"),
        (lambda: chart([9, 9], [[1, 1], [2, 1]], ship_months=[0, 2]), "before their shipment"),
        (lambda: chart([9, 9], [[None, 1], [None, 1]]), "Write 0"),
        (lambda: chart([1, 9], [[1, 1], [None, 1]]), "more units than that were returned"),
        (lambda: chart([9], [[1, 1], [None, 1]]), "1 rows"),
        (lambda: chart([9], [[1, 1]], return_months=[1, 3]), "consecutive"),
    ],
)
def test_bad_data_are_refused_with_the_reason(make, message):
    with pytest.raises(ak.DataError, match=message):
        make()


def test_the_forms_of_a_life_table_agree():
    ages = [0, 1, 2], [1, 2, 3], [5, 4, 3]
    by_risk = life_table(*ages, at_risk=[50, 35, 29], withdrawn_at="end")
    assert rows(by_risk) == rows(life_table(*ages, withdrawn=[10, 2, 26], withdrawn_at="end"))
    assert rows(by_risk) == rows(life_table(*ages, withdrawn=[10, 2, 0], n=50, withdrawn_at="end"))
    assert (by_risk.n, by_risk.n_failures) == (50, 12)


def test_a_life_table_of_rare_and_even_events_gives_the_actuarial_estimate():
    data = life_table([0, 1, 2], [1, 2, 3], [4, 4, 4], withdrawn=[11, 11, 11], n=5000)
    actuarial = np.cumprod(1 - 4 / (np.array([5000, 4985, 4970]) - 11 / 2))
    assert 1 - turnbull(data.observed.rows).at([1, 2, 3]) == pytest.approx(1 - actuarial)


def test_a_growing_number_at_risk_is_delayed_entry():
    data = life_table([0, 1, 2], [1, 2, 3], [5, 4, 30], at_risk=[50, 100, 96])
    assert data.n == 105 and data.count[data.entry == 1].sum() == 55
    survival = np.cumprod([45 / 50, 96 / 100, 66 / 96])
    assert turnbull(data.observed.rows).at([1, 2, 3]) == pytest.approx(survival)
    assert "new entries" in data.observed.assumptions()[0]


def test_a_table_of_exposures_has_failures_over_exposure_for_its_rate():
    data = life_table([60, 65, 70], [65, 70, INF], [50, 200, 900], exposure=[1e4, 9e3, 2e3])
    diagnosis = ak.diagnose(data, tests=[])
    assert diagnosis.rate.estimate == pytest.approx([50 / 1e4, 200 / 9e3, 900 / 2e3], rel=1e-3)
    assert (data.n_failures, diagnosis.shape, list(diagnosis.cautions)) == (1150, "increasing", [])
    assert list(data.to_frame()["exposure"]) == [1e4, 9e3, 2e3]


def test_each_reading_of_a_warranty_chart():
    shipped, cells = [100, 50], [[1, 3], [None, 2]]
    usual = [[0, 1, 3, 0], [1, 2, 3, 0], [1, INF, 48, 0], [2, INF, 96, 0]]
    assert rows(chart(shipped, cells)) == usual
    assert rows(chart(shipped, pd.DataFrame(cells))) == usual
    assert rows(chart(shipped, cells, return_months=[0, 1], shipping="start")) == usual
    assert rows(chart(shipped, [[1, 3], [2, None]], ages=[1, 2])) == usual
    calendar = [[0, 0.5, 3, 0], [0.5, 1.5, 3, 0], [0.5, INF, 48, 0], [1.5, INF, 96, 0]]
    assert rows(chart(shipped, cells, return_months=[0, 1])) == calendar


def test_zeros_in_the_month_of_shipment_count_only_if_they_are_no_surprise():
    assert chart([900], [[0, 2, 9]], return_months=range(3)).lower.max() == 2.5
    assert chart([900], [[0, 40, 41]], return_months=range(3)).lower.max() == 2


def test_a_chart_is_observed_only_within_its_columns_and_its_warranty():
    late = chart([100, 50], [[1, 3], [4, 2]], return_months=[2, 3])
    assert late.count[late.entry == 1].sum() == 100
    expired = chart([100, 50], [[1, 3, None], [None, 2, 4]])
    assert (expired.lower.max(), expired.n_censored) == (2, 140)


def test_imputed_ages_stay_in_their_intervals_whatever_the_unit_or_order():
    data = INSPECTIONS["half exact"](LIVES["exponential"], np.random.default_rng(1), 60)
    line, failed = data.observed.timeline(), np.isfinite(data.upper)
    assert np.all(line.failures >= np.sort(data.lower[failed]))
    assert np.all(line.failures <= np.sort(data.upper[failed]))
    other = ak.Inspections(
        *(24 * x[::-1] for x in (data.lower, data.upper)), entry=24 * data.entry[::-1]
    )
    assert other.observed.timeline().failures == pytest.approx(24 * line.failures)


def test_a_trillion_units_are_not_expanded():
    data = INSPECTIONS["common schedule"](LIVES["Weibull 1.5"], np.random.default_rng(2), 10**12)
    assert len(data.observed.timeline().failures) < 1.02 * MOST_IMPUTED
    assert "random sample" in " ".join(ak.run_test("epstein", data).notes)
    assert ak.diagnose(data, tests=[]).shape == "increasing"


def test_every_test_takes_inspections_and_says_how_or_says_why_not():
    data = ak.datasets.load("turbine")
    needed = {"guess_hollander_proschan": {"turning_point": 2000}}
    for spec in ak.list_tests():
        if spec.kind == "exponentiality":
            result = ak.run_test(spec.name, data, n_resamples=19, **needed.get(spec.name, {}))
            assert "imputed within its interval" in " ".join(result.notes)
            assert result.level == "approximate"
        elif spec.kind == "membership":
            with pytest.raises(ak.DataError, match="cannot take inspections: it allows a rate"):
                ak.run_test(spec.name, data)


@pytest.mark.parametrize("design", ["common schedule", "one look", "exposure table"])
def test_imputation_keeps_the_level(design):
    rng, life = np.random.default_rng(3), LIVES["exponential"]
    samples = (INSPECTIONS[design](life, rng, 100) for _ in range(150))
    pvalues = np.array([ak.run_test("epstein", data).pvalue for data in samples])
    assert np.mean(pvalues <= 0.05) < 0.1 and 0.4 < pvalues.mean() < 0.6
