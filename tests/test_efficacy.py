import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import agingkit as ak

FAMILIES = ["linear-failure-rate", "makeham", "weibull", "gamma"]
LOG2, ZETA = math.log(2), math.pi**2 / 6


def plugin(statistic, limit=None, **spec):
    class Mine:
        @ak.hookimpl
        def agingkit_describe(self):
            return ak.TestSpec("mine", **spec)

        @ak.hookimpl
        def agingkit_statistic(self, sample):
            return statistic(sample)

        @ak.hookimpl
        def agingkit_null_distribution(self, design):
            return limit and {"asymptotic": limit(design.n)}

    return Mine()


@pytest.mark.parametrize(
    ("test", "family", "exact"),
    [
        ("ifr", "weibull", 9 * LOG2**2 / 4),
        ("ifr", "gamma", 9 * (LOG2 - 0.5) ** 2),
        ("ifr", "linear-failure-rate", 9 / 16),
        ("ifr", "makeham", 1 / 16),
        ("epstein", "linear-failure-rate", 3 / 4),
        ("epstein", "makeham", 1 / 12),
        ("epstein", "weibull", 3 * LOG2**2),
        ("epstein", "gamma", 12 * (LOG2 - 0.5) ** 2),
        ("cox_oakes", "weibull", ZETA),  # a score test attains the Fisher information
        ("moran", "gamma", ZETA - 1),
        ("gnedenko", "linear-failure-rate", LOG2**2),
        ("hollander_proschan_nbu", "linear-failure-rate", 27 / 80),
        ("hollander_proschan_dmrl", "makeham", 7 / 120),
        ("harris", "makeham", 0),
    ],
)
def test_closed_forms(test, family, exact):
    found = ak.efficacy(test, family)
    assert type(found) is float
    assert found == pytest.approx(exact, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize("knot", [0.07, 0.5, 0.9])
def test_hnbue_against_quadrature(knot):
    def weight(p):  # (3.2) of Belzunce et al., without its constant
        return (1 / knot - 1) * (knot - p * p) / 2 if p <= knot else (1 - p) ** 2 / 2

    def integral(function, low=0.0):
        cut = max(low, knot)
        return integrate.quad(function, low, cut)[0] + integrate.quad(function, cut, 1)[0]

    def coefficient(u):
        return integral(weight, u) / (1 - u) - centre

    centre = integral(lambda p: -weight(p) * math.log1p(-p))
    scores = [
        lambda t: t,
        lambda t: 1 - math.exp(-t),
        math.log,
        lambda t: math.exp(t) * special.exp1(t),
    ]
    for family, score in zip(FAMILIES, scores, strict=True):
        slope = integral(lambda u, score=score: coefficient(u) * score(-math.log1p(-u)))
        exact = slope**2 / integral(lambda u: coefficient(u) ** 2)
        assert ak.efficacy("hnbue", family, knot=knot) == pytest.approx(exact, rel=1e-4)


def test_hnbue_at_the_default_knot():
    found = [ak.efficacy("hnbue", family) for family in FAMILIES]
    assert found == pytest.approx([0.61125, 0.08087, 1.44742, 0.47649], abs=2e-5)


def test_efficacy_predicts_the_power_of_two_samples():
    shift = math.sqrt(2000 * ak.efficacy("dilation", "scale")) * math.log(1.1)
    laws = stats.expon(scale=1 / 1.1), stats.expon()
    found = ak.power("dilation", *laws, n=1000, method="asymptotic", n_simulations=1500)
    assert found.power == pytest.approx(stats.norm.cdf(shift - 1.645), abs=4 * found.se)


def test_a_third_party_test(registered):
    def epps_pulley(sample):
        return math.sqrt(48 * sample.n) * (np.exp(-sample.times).mean() - 0.5)

    registered(plugin(epps_pulley, lambda n: stats.norm(), tail="lower"))
    assert ak.efficacy("mine", "linear-failure-rate") == pytest.approx(0.75, rel=1e-4)
    assert ak.efficacy("mine", "makeham") == pytest.approx(1 / 12, rel=1e-4)


def trend(values):
    n = len(values)
    return math.sqrt(12 / n) * np.linspace(0.5, -0.5, n) @ values


@pytest.mark.parametrize(
    "score",
    [lambda d: d**2 / math.sqrt(20), lambda d: np.exp(-d) * math.sqrt(12), stats.rankdata],
    ids=["squares", "bounded", "ranks"],
)
def test_a_statistic_of_single_spacings_is_refused(registered, score):
    registered(plugin(lambda sample: trend(score(sample.spacings)), lambda n: stats.norm()))
    with pytest.raises(ak.OptionError, match="single spacings"):
        ak.efficacy("mine", "weibull")


def test_a_limit_that_is_not_normal_is_refused(registered):
    registered(plugin(lambda sample: sample.ttt.mean(), lambda n: stats.chi2(1)))
    with pytest.raises(ak.OptionError, match="not asymptotically normal"):
        ak.efficacy("mine", "weibull")


@pytest.mark.parametrize(
    ("test", "family", "options", "words"),
    [
        ("bathtub", "weibull", {}, "no valid normal limit"),
        ("ifra_membership", "weibull", {}, "no valid normal limit"),
        ("dvrl", "weibull", {"variant": "published"}, "no valid normal limit"),
        ("ifr", "weibull", {"kernel": np.subtract}, "no valid normal limit"),
        ("ifr", "weibul", {}, "Did you mean 'weibull'"),
        ("ifr", "scale", {}, "Unknown family"),
        ("hnbue", "weibull", {"knot": 1}, "knot must be"),
    ],
)
def test_refusals(test, family, options, words):
    with pytest.raises(ak.OptionError, match=words):
        ak.efficacy(test, family, **options)


def test_relative_efficiency():
    assert ak.relative_efficiency("ifr", "epstein", "gamma") == pytest.approx(0.75, rel=1e-4)
    ratio = ak.relative_efficiency(
        "hnbue", "hnbue", "linear-failure-rate", knot=0.999, rival_options={"knot": 0.001}
    )
    assert ratio == pytest.approx(1.096 / 0.741, abs=0.002)
    assert ak.relative_efficiency("ifr", "harris", "makeham") == math.inf
    with pytest.raises(ak.OptionError, match="two-sample"):
        ak.relative_efficiency("ifr", "dilation", "weibull")


@pytest.mark.parametrize("family", FAMILIES)
def test_no_knot_beats_the_best(family):
    best = ak.efficacy("hnbue", family, knot=ak.best_knot(family))
    others = [ak.efficacy("hnbue", family, knot=knot) for knot in np.linspace(0.01, 0.99, 15)]
    assert best >= max(others) * (1 - 2e-5)


def test_best_knot_needs_a_knot():
    assert 0.6 < ak.best_knot("makeham", test="dilation") < 0.85
    with pytest.raises(ak.OptionError, match="Unknown option 'knot'"):
        ak.best_knot("weibull", test="ifr")


@pytest.mark.parametrize(
    ("shape", "mean", "variance"),
    [(0.7, 0.1825, 0.0309), (1, 0.25, 1 / 36), (1.5, 0.3043, 0.0195), (2, 0.3267, 0.0166)],
)
def test_the_limit_of_ifr(shape, mean, variance):
    limit = ak.ifr_limit(stats.weibull_min(shape, scale=300))
    assert limit == pytest.approx((mean, variance), abs=5e-5)


def test_a_statistic_that_weighs_old_age(registered):
    registered(plugin(lambda sample: sample.times.std(), lambda n: stats.norm(1, n**-0.5)))
    found = [ak.efficacy("mine", family) for family in FAMILIES]
    assert found == pytest.approx([1, 1 / 16, 1, 1 / 4], rel=1e-4)
