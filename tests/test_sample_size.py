import json

import pytest
from scipy import stats

import agingkit as ak

WEIBULL = stats.weibull_min(1.5)


@pytest.mark.parametrize(
    ("test", "options"),
    [
        ("ifr", {}),
        ("hnbue", {"alternative": "two-sided", "alpha": 0.01, "knot": 0.2}),
        ("epstein", {"censoring": {"age": 1.5}, "n_simulations": 300}),
        ("ifr", {"calculation": "asymptotic"}),
    ],
)
def test_power_confirms_the_answer(test, options):
    found = ak.sample_size(test, WEIBULL, power=0.8, **options)
    assert found.power == ak.power(test, WEIBULL, n=found.n, **options).power >= 0.8
    assert ak.power(test, WEIBULL, n=found.n - 1, **options).power < 0.8
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["n"] == found.n
    assert f"It takes {found.n} units" in str(found)


def test_the_first_tooth_is_found():
    law = stats.weibull_min(3)
    curve = {row.n: row.power for row in ak.power_study("ifr", law, n=range(3, 16))}
    assert curve[5] > curve[6] or curve[4] > curve[5]
    for target in (0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6):
        first = min(n for n, power in curve.items() if power >= target)
        assert ak.sample_size("ifr", law, power=target).n == first


def test_bathtub_starts_at_107():
    found = ak.sample_size("bathtub", ak.distributions.bathtub(0.3, 8, 4), power=0.5)
    assert found.n == 107
    assert "cannot reject" in found.notes[0]


@pytest.mark.parametrize(
    ("test", "law", "options", "words"),
    [
        ("epstein", stats.expon(), {}, "little or nothing"),
        ("epstein", stats.weibull_min(1.1), {"max_n": 150}, "larger max_n"),
        ("bathtub", WEIBULL, {"max_n": 106}, "cannot reject"),
        ("ifr", WEIBULL, {"censoring": {"failures": 6}, "max_n": 50}, "number of failures"),
    ],
)
def test_none_does(test, law, options, words):
    found = ak.sample_size(test, law, n_simulations=500, **options)
    assert found.n is None
    assert found.power < 0.8
    assert found.summary.startswith("No sample size")
    assert words in found.notes[0]


def test_the_stated_uncertainty_covers_other_seeds():
    law = stats.weibull_min(1.3)
    found = [ak.sample_size("epstein", law, rng=seed, n_simulations=1000) for seed in range(8)]
    margin = int(found[0].notes[0].split("±")[1].split(".")[0])
    sizes = [result.n for result in found]
    assert 0 < max(sizes) - min(sizes) <= 3 * margin


def test_two_samples_in_a_ratio():
    laws = stats.norm(), stats.norm(0, 3)
    found = ak.sample_size("dilation", *laws, ratio=2, n_simulations=100, n_resamples=39)
    assert found.estimate.n == (found.n, 2 * found.n)
    assert found.power >= 0.8


def test_an_option_may_need_a_larger_sample():
    assert ak.sample_size("gnedenko", stats.weibull_min(9), r=20, power=0.3).n == 21


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"power": 1}, "power must be"),
        ({"power": 0.04}, "above alpha"),
        ({"ratio": 2}, "two-sample"),
        ({"max_n": 2}, "max_n must be"),
        ({"knot": 3}, "knot must be"),
        ({"n": 30}, "Unknown option 'n'"),
    ],
)
def test_bad_requests(options, words):
    with pytest.raises(ak.OptionError, match=words):
        ak.sample_size("hnbue", WEIBULL, **options)
