import json
import math
import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import integrate, stats

import agingkit as ak

WEIBULL, EXPONENTIAL = stats.weibull_min(1.5), stats.expon()


def near(result, expected, other_se=0.0):
    return abs(result.power - expected) <= 4 * math.hypot(result.se, other_se)


class Recorder:
    """A sampler that keeps its samples of one size."""

    def __init__(self, n, shape=1.4):
        self.n, self.shape, self.samples = n, shape, []

    def __call__(self, rng, size):
        values = 100 * rng.weibull(self.shape, size)
        if size == self.n:
            self.samples.append(values)
        return values


@pytest.mark.parametrize(
    ("test", "n", "options"),
    [
        ("ifr", 12, {}),
        ("ifr", 12, {"alternative": "two-sided"}),
        ("hnbue", 12, {"knot": 0.2, "method": "asymptotic"}),
        ("dvrl", 12, {}),
        ("harris", 12, {"alternative": "negative"}),
        ("bathtub", 60, {"alternative": "two-sided"}),
        ("dfra_membership", 12, {}),
        ("guess_hollander_proschan", 12, {"turning_point": 9.0, "method": "asymptotic"}),
    ],
)
@pytest.mark.parametrize("censoring", [None, {"age": 60}, {"failures": 8}])
def test_each_sample_is_judged_as_run_test_would(test, n, options, censoring):
    law = Recorder(n)
    found = ak.power(test, law, n=n, alpha=0.3, censoring=censoring, n_simulations=40, **options)
    rejected = refused = 0
    for lives in law.samples:
        stop = censoring.get("age") or np.sort(lives)[7] if censoring else np.inf
        data = ak.Lifetimes(np.minimum(lives, stop), failed=lives <= stop)
        try:
            rejected += ak.run_test(test, data, **options).pvalue <= 0.3
        except ak.DataError:
            refused += 1
    assert (found.power, found.n_refused) == (rejected / 40, refused)


def test_against_an_exact_power():
    # After a delay, the first of n spacings is longer by n * delay, and the rest are unchanged.
    n, delay = 10, 0.4
    cut = stats.f.isf(0.05, 2, 2 * (n - 1))
    rest = stats.gamma(n - 1, scale=1 / (n - 1))
    exact = integrate.quad(lambda m: rest.pdf(m) * stats.expon.sf(cut * m - n * delay), 0, 9)[0]
    assert near(ak.power("gnedenko", stats.expon(loc=delay), n=n, r=1), exact)


def test_every_form_of_law_gives_the_same_power():
    own = np.random.default_rng(3)
    laws = [
        lambda rng, size: rng.weibull(1.5, size),
        lambda n, rng: list(rng.weibull(1.5, n)),
        lambda size: own.weibull(1.5, size),
        WEIBULL,
    ]
    if hasattr(stats, "make_distribution"):
        laws.append(stats.make_distribution(stats.weibull_min)(c=1.5) * 7)
    reference = ak.power("epstein", WEIBULL, n=20, rng=5)
    for law in laws:
        assert near(
            ak.power("epstein", law, n=20, n_simulations=3000), reference.power, reference.se
        )


@pytest.mark.parametrize(
    ("test", "laws", "options"),
    [
        ("dilation", [EXPONENTIAL] * 2, {"n": (10, 15), "n_resamples": 19}),
        ("dvrl", [EXPONENTIAL], {"n": 15, "n_resamples": 19}),
        ("guess_hollander_proschan", [EXPONENTIAL], {"n": 20, "turning_point": 1.0}),
        ("ifra_membership", [EXPONENTIAL], {"n": 30, "censoring": 0.2, "n_resamples": 19}),
    ],
)
def test_small_simulations_keep_the_level(test, laws, options):
    found = ak.power(test, *laws, alpha=0.2, n_simulations=700, **options)
    assert near(found, 0.2)
    assert found.n_resamples < 100


def test_two_samples():
    laws = stats.norm(0, 1), stats.norm(-50, 3)
    less = ak.power("dilation", *laws, n=(20, 30), n_simulations=100)
    assert less.n == (20, 30)
    assert less.power > 0.9
    assert ak.power("dilation", *laws, n=20, alternative="greater", n_simulations=100).power == 0


def test_the_standard_error_covers_a_simulated_critical_value():
    found = [ak.power("moran", WEIBULL, n=10, n_resamples=5000, rng=seed) for seed in range(60)]
    spread = np.std([result.power for result in found], ddof=1)
    assert spread > 1.5 * math.sqrt(0.25 / 10_000)
    assert spread == pytest.approx(np.mean([result.se for result in found]), rel=0.3)


@pytest.mark.parametrize(
    ("censoring", "failures"),
    [
        (0, 40),
        (0.25, 30),
        ({"share": 0.6}, 16),
        (stats.expon(scale=3), 30),
        ({"age": math.log(2)}, 20),
        ({"failures": 11}, 11),
        ({"age": 1e9, "failures": 11, "share": 0.1}, 11),
    ],
)
def test_forms_of_censoring(censoring, failures):
    found = ak.power("epstein", EXPONENTIAL, n=40, censoring=censoring, n_simulations=500)
    assert found.mean_failures == pytest.approx(failures, abs=0.6)
    assert near(found, 0.05)


def test_refused_samples_do_not_reject_and_are_reported():
    found = ak.power("epstein", EXPONENTIAL, n=10, censoring={"age": 0.3}, n_simulations=1000)
    assert found.n_refused / 1000 == pytest.approx(stats.binom.cdf(2, 10, 0.259), abs=0.06)
    assert "Too few failures" in found.notes[0]
    with pytest.raises(ak.DataError, match="refused 50 of 50"):
        ak.power("ifr", WEIBULL, n=5, censoring={"age": 1e-6}, n_simulations=50)


def test_a_level_out_of_reach_is_stated():
    found = ak.power("bathtub", ak.distributions.bathtub(0.5, 5, 2), n=106, n_simulations=200)
    assert found.power == 0
    assert "no sample can" in found.notes[0]


@pytest.mark.parametrize(
    ("law", "alternative"),
    [
        (stats.weibull_min(1.15), "positive"),
        (stats.gamma(0.8), "two-sided"),
        (ak.distributions.makeham(1), "positive"),
    ],
)
def test_asymptotic_power(law, alternative):
    limit = ak.power("ifr", law, n=300, alternative=alternative, calculation="asymptotic")
    assert near(
        ak.power("ifr", law, n=300, alternative=alternative, n_simulations=4000), limit.power
    )
    assert limit.to_dict()["se"] is None


def test_memory_is_bounded():
    ak.power("epstein", WEIBULL, n=5, n_simulations=1)
    tracemalloc.start()
    ak.power("epstein", EXPONENTIAL, n=20_000, n_simulations=500, method="asymptotic")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6  # the samples alone are 80 MB


def test_seeds():
    def run(rng):
        return ak.power("ifr", WEIBULL, n=20, rng=rng).power

    assert run(None) == run(None) != run(1)
    assert run(np.random.default_rng(1)) == run(np.random.default_rng(1))


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (stats.poisson(20), "must be continuous"),
        (lambda rng, size: rng.exponential(size=size).round(1), "must be continuous"),
        (stats.norm(4, 1), "negative"),
        (lambda rng, size: rng.normal(size=size), "negative"),
        (lambda rng, size: rng.random((size, 2)), "shape"),
        (lambda rng, size: rng.random(), "shape"),
        (lambda rng, size: rng.random(500), "for 20 it gave"),
        (lambda rng, size: np.full(size, np.nan), "not finite"),
        (lambda rng, size: np.arange(size), "same sample"),
        (lambda: 1.0, "must look like"),
        (stats.weibull_min, "its parameters"),
        (stats.weibull_min(-1), "cannot be sampled"),
        (stats.weibull_min([1, 2]), "cannot be sampled"),
        ("weibull", "law must be"),
        ([1, 2, 3], "law must be"),
    ],
)
def test_bad_laws(law, words):
    with pytest.raises((ak.DataError, ak.OptionError), match=words):
        ak.power("ifr", law, n=20)


@pytest.mark.parametrize(
    ("test", "options", "words"),
    [
        ("ifr", {"n": 2}, "n must be"),
        ("ifr", {"n": (20, 30)}, "n must be"),
        ("ifr", {"alpha": 5}, "alpha must be"),
        ("ifr", {"n_simulations": 0}, "n_simulations must be"),
        ("ifr", {"n_simulations": 10**8, "n": 1000}, "too long"),
        ("ifr", {"n_jobs": 0}, "n_jobs must be"),
        ("ifr", {"censoring": 1000}, '"age"'),
        ("ifr", {"censoring": {"time": 1}}, "kind of censoring"),
        ("ifr", {"censoring": {"age": -1}}, "stopping age"),
        ("ifr", {"censoring": {"failures": 21}}, "n must be"),
        ("ifr", {"censoring": {"failures": 2}}, "at least 3 failures"),
        ("ifr", {"censoring": {"share": 0.1, "law": WEIBULL}}, "not both"),
        ("ifr", {"censoring": 0.1, "calculation": "asymptotic"}, "under censoring"),
        ("ifr", {"other": WEIBULL}, "one distribution"),
        ("hnbue", {"calculation": "asymptotic"}, "no asymptotic power"),
        ("hnbue", {"knot": 2, "censoring": 0.1}, "knot must be"),
        ("dvrl", {"n_resamples": 9}, "at least 19"),
        ("dvrl", {"method": "exact"}, "not available"),
        ("dilation", {}, "two distributions"),
        ("dilation", {"other": WEIBULL, "censoring": 0.1}, "cannot take censoring"),
    ],
)
def test_bad_requests(test, options, words):
    with pytest.raises(ak.OptionError, match=words):
        ak.power(test, WEIBULL, **{"n": 20, **options})


def test_a_study_is_a_table_of_powers():
    tests = ["hnbue", ("hnbue", {"knot": 0.9}), "dfra_membership"]
    laws = {"worn": WEIBULL, "flat": EXPONENTIAL}
    settings = {"n_simulations": 500, "rng": 4, "alternative": "two-sided"}
    study = ak.power_study(tests, laws, n=np.array([10, 20]), knot=0.3, **settings)
    assert len(study) == 12
    assert (study[5].test, study[5].law, study[5].n) == ("hnbue (knot=0.9)", "worn", 20)
    assert study[5].power == ak.power("hnbue", WEIBULL, n=20, knot=0.9, **settings).power
    assert study[0].options == {"knot": 0.3}
    assert len(json.loads(json.dumps(study.to_dict(), allow_nan=False))["results"]) == 12
    assert "worn" in str(study)
    assert "worn" in study._repr_html_()
    curves = [line for line in study.plot().lines if "," in line.get_label()]
    assert len({line.get_marker() for line in curves}) == 6
    assert list(curves[0].get_ydata()) == [study[0].power, study[1].power]


def test_shapes_of_study():
    pair = ak.power_study("dilation", (WEIBULL, EXPONENTIAL), n=(8, 9), n_simulations=10)
    assert [row.n for row in pair] == [(8, 9)]
    samplers = [lambda rng, size: rng.random(size), lambda rng, size: rng.exponential(1, size)]
    study = ak.power_study("ifr", samplers, n=10, n_simulations=10)
    assert [label.get_text() for label in study.plot().get_xticklabels()] == [
        "sampler 1",
        "sampler 2",
    ]
    with pytest.raises(ak.OptionError, match="Unknown option 'knot'"):
        ak.power_study(["ifr", "epstein"], WEIBULL, n=10, knot=0.5)
    with pytest.raises(ak.OptionError, match="at least one size"):
        ak.power_study("ifr", WEIBULL, n=[])


@pytest.mark.parametrize("alternative", ["less", "two-sided"])
def test_each_pair_is_judged_as_run_test_would(alternative):
    first, second = Recorder(12, shape=2), Recorder(17)
    options = {"alternative": alternative, "method": "asymptotic"}
    found = ak.power("dilation", first, second, n=(12, 17), n_simulations=100, **options)
    pairs = zip(first.samples, second.samples, strict=True)
    assert found.power == np.mean([ak.dilation_test(*p, **options).pvalue <= 0.05 for p in pairs])


@pytest.mark.parametrize("censoring", [None, {"age": 120}])
def test_the_power_of_the_verdict_is_what_diagnose_finds(censoring):
    sampler, settings = Recorder(30), {"n_resamples": 499}
    result = ak.power("verdict", sampler, n=30, censoring=censoring, n_simulations=100, **settings)
    end = censoring["age"] if censoring else np.inf
    tests = (ak.Lifetimes(np.minimum(lives, end), failed=lives < end) for lives in sampler.samples)
    shapes = [ak.diagnose(data, tests=[], **settings).shape for data in tests]
    assert result.power == shapes.count("increasing") / 100 and 0.1 < result.power < 0.9


def test_the_verdict_counts_the_true_shape_unless_told_otherwise():
    tub, settings = ak.distributions.bathtub(0.5, 5, 2), {"n": 30, "n_simulations": 300}
    right = ak.power("verdict", tub, **settings)
    rise = ak.power("verdict", tub, alternative="positive", **settings)
    assert right.alternative == "bathtub" and right.power + 0.1 < rise.power
    assert ak.power("verdict", tub, censoring={"age": 0.3}, **settings).alternative == "decreasing"
    assert near(ak.power("verdict", EXPONENTIAL, n=30), 0.05)


def test_the_sample_size_of_the_verdict_is_confirmed_by_its_power():
    law, settings = stats.weibull_min(2), {"n_simulations": 1000, "n_resamples": 999}
    n = ak.sample_size("verdict", law, power=0.8, **settings).n
    before, at = ak.power_study("verdict", law, n=[n - 1, n], **settings)
    assert before.power < 0.8 <= at.power


def test_plugins_of_every_kind_of_lifetimes_have_a_power(registered):
    class Plugin:
        @ak.hookimpl
        def agingkit_describe(self):
            return ak.TestSpec("uneven", kind="omnibus")

        @ak.hookimpl
        def agingkit_statistic(self, ages, failed, at_risk):
            hazard = np.cumsum(failed / at_risk)
            return np.abs(hazard - ages * failed.sum() / ages.sum())[at_risk > 5].max()

    registered(Plugin)
    assert near(ak.power("uneven", EXPONENTIAL, n=20, n_simulations=1000, n_resamples=5000), 0.05)
    sampler, settings = Recorder(30, shape=3), {"n_simulations": 100, "n_resamples": 39}
    result = ak.power("uneven", sampler, n=30, censoring={"age": 110}, **settings)
    tests = [ak.Lifetimes(np.minimum(lives, 110), failed=lives < 110) for lives in sampler.samples]
    pvalues = [ak.run_test("uneven", d, n_resamples=39, rng=i).pvalue for i, d in enumerate(tests)]
    assert near(result, np.mean(np.array(pvalues) <= 0.05)) and not result.n_refused


def test_a_study_gives_the_note_on_the_verdict_once_and_without_one_rows_figures():
    study = ak.power_study("verdict", stats.weibull_min(1.5), n=[20, 40], n_simulations=200)
    assert all('It said "undetected" in' in row.notes[0] for row in study)
    for text in (str(study), str(pickle.loads(pickle.dumps(study)))):
        assert text.count("The power is the chance") == 1 and "It said" not in text
