"""The shortcuts of a simulation change no result."""

import pickle

import numpy as np
import pytest
from error_rates import draw
from scenarios import Scenario, complete, exponential_stops, rounded, type_1, weibull

import agingkit as ak
from agingkit.data.sample import Design
from agingkit.engine.run import CANNOT_REJECT, can_reject
from agingkit.nulls.cache import CACHE
from agingkit.nulls.sharing import shared_draws
from agingkit.nulls.simulation import SimulatedLaw, exponential_samples, stream
from agingkit.verdict.kinds import analyse
from agingkit.verdict.verdict import Settings

SIMULATED = ["dvrl", *(f"{c}_membership" for c in ("ifr", "dfr", "ifra", "dfra", "nbu", "nwu"))]


@pytest.mark.parametrize("name", ["nbu_membership", "nwu_membership"])
@pytest.mark.parametrize("record", [complete, exponential_stops(2), type_1(1), rounded(0.05)])
@pytest.mark.parametrize(("n", "shape"), [(45, 1), (64, 0.7), (300, 1.1), (4000, 1)])
def test_counting_gives_the_pvalue_of_the_whole_distribution(name, record, n, shape):
    CACHE.clear()
    [data] = draw(name, Scenario(n, record, weibull(shape)), 1)
    result = ak.run_test(name, data, n_resamples=299)
    assert "values" not in vars(result.null)
    assert result.pvalue == SimulatedLaw(result.null.values).at_least(result.statistic)


@pytest.mark.parametrize("name", ["nbu_membership", "nwu_membership"])
def test_counting_includes_the_ties_of_a_discrete_statistic(name):
    whole = SimulatedLaw(ak.null_distribution(name, 22, n_resamples=499).values)
    for value in [0, *np.unique(whole.values)[::4], 1]:
        CACHE.clear()
        counted = ak.null_distribution(name, 22, n_resamples=499)
        assert counted.at_least(value) == whole.at_least(value) and "values" not in vars(counted)


def test_a_result_that_only_counted_can_be_pickled_and_plotted():
    CACHE.clear()
    result = ak.membership_test(ak.datasets.load("leukemia"), "nbu", n_resamples=299)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.null.critical_values()[1] == result.null.critical_values()[1]
    assert copy.plot_null().get_xlabel()


@pytest.mark.parametrize("n", [40, 700, 3500])
def test_sharing_draws_and_threads_change_nothing(n, monkeypatch):
    [data] = draw("shared", Scenario(n, exponential_stops(2)), 1)

    def pvalues():
        CACHE.clear()
        tests = [ak.run_test(name, data, n_resamples=1499).pvalue for name in SIMULATED]
        return analyse(data, Settings(0.05, 1499, 0)).verdict.pvalue, tests

    with shared_draws():
        shared = pvalues()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert shared == pvalues()


def test_a_shared_draw_moves_its_generator_on_and_is_dropped_afterwards():
    def two_batches():
        rng = stream(0)
        return [exponential_samples(Design(9), rng, 4) for _ in range(2)]

    with shared_draws():
        first, again = two_batches(), two_batches()
    assert first[0] is again[0] and first[1] is again[1] and first[0] is not first[1]
    later = two_batches()
    assert later[1] is not first[1] and np.array_equal(later[1].spacings, first[1].spacings)


@pytest.mark.parametrize(
    ("name", "alternative", "too_few", "enough"),
    [
        ("nbu_membership", None, 10, 14),
        ("ifr", "positive", 3, 4),
        ("ifr", "two-sided", 4, 5),
        ("bathtub", "positive", 106, 107),
        ("bathtub", "negative", 59, 60),
    ],
)
def test_a_test_that_cannot_reject_says_so(name, alternative, too_few, enough):
    for n in (too_few, enough):
        lives = np.random.default_rng(0).exponential(size=n)
        result = ak.run_test(name, lives, alternative=alternative)
        assert can_reject(result, 0.05) == (n == enough)
        assert sum("cannot reach the 5% level" in note for note in result.notes) == (n == too_few)
        assert can_reject(result, 0.2)


def test_nbu_does_not_reject_even_the_most_extreme_ten_lifetimes():
    result = ak.membership_test(10.0 ** np.arange(10), "nbu")
    assert result.pvalue > 0.05 and CANNOT_REJECT in result.notes
