"""`check_plugin` finds each kind of fault under any design, and spares sound plugins."""

import math

import numpy as np
import pytest
from scipy import stats

import agingkit as ak
from agingkit.diagnosis.classes import containing
from agingkit.nulls.families import LimitLaw
from agingkit.testing import check_plugin
from agingkit.testing.designs import life_designs
from agingkit.testing.false_alarms import MOST_SAMPLES, TOLERATED, first_excess
from agingkit.testing.meaning_checks import MEMBERS


def plugin(statistic, null=None, plot=None, **spec):
    """A plugin named "mine". Each function takes `self` and the arguments of its hook."""
    hooks = {
        "describe": lambda self: ak.TestSpec("mine", batch=True, **spec),
        "statistic": statistic,
        "null_distribution": null,
        "plot": plot,
    }
    marked = {f"agingkit_{name}": ak.hookimpl(hook) for name, hook in hooks.items() if hook}
    return type("Mine", (), marked)


@pytest.fixture
def checked(registered):
    def check(*hooks, **spec):
        registered(plugin(*hooks, **spec))
        report = check_plugin("mine")
        return report.failures, {check.name: check.detail for check in report}

    return check


def mean_ttt(self, sample):
    return sample.ttt.mean(axis=-1)


def standardised(spacings, seen):
    """The mean total time on test at the failures that are `seen`: N(0, 1) in the limit."""
    ttt = np.cumsum(spacings, axis=-1) / spacings.sum(axis=-1, keepdims=True)
    return ((ttt - 0.5) * seen).sum(axis=-1) * np.sqrt(12 / seen.sum(axis=-1))


def with_suspensions(self, ages, failed, at_risk):
    return standardised(np.diff(ages, prepend=0) * at_risk, failed)


def without_suspensions(self, ages, failed):
    times = np.sort(np.where(failed, ages, 0))  # the suspensions come first, and count for nothing
    return standardised(np.diff(times, prepend=0) * np.arange(ages.shape[-1], 0, -1), times > 0)


def complete_law(self, design):
    return {"exact": LimitLaw(math.sqrt(3 / design.n), math.sqrt(1 - 1 / design.n))}


@pytest.mark.parametrize("method", ["exact", "saddlepoint", "asymptotic"])
def test_a_null_for_complete_data_fails_under_a_fixed_end_age(checked, method):
    def null(self, design):
        return {method: complete_law(self, design)["exact"]}

    failures, details = checked(without_suspensions, null, simulate_up_to=200)
    assert failures == ["censoring"]
    assert details["censoring"].startswith("with a fixed end age")
    assert f"offer the {method!r} null distribution only where it holds" in details["censoring"]


def test_a_fault_of_type_two_censoring_alone_is_found(checked):
    def statistic(self, ages, failed, at_risk):
        ends_at_failure = (ages * failed).max(axis=-1) == ages[..., -1]
        usual = with_suspensions(self, ages, failed, at_risk)
        return usual + 2 * (ends_at_failure & (failed.mean(axis=-1) == 0.5) & ~failed[..., -1])

    failures, details = checked(statistic, complete_law)
    assert failures == ["censoring"] and details["censoring"].startswith("with type II censoring")


def test_a_statistic_that_reads_the_rounding_has_its_level_simulated(checked):
    def statistic(self, sample):
        return mean_ttt(self, sample) + 0.1 * (sample.cells is not None)

    failures, details = checked(statistic)
    assert failures == ["censoring"] and details["censoring"].startswith("with coarse rounding")


def test_a_sound_test_of_real_ages_passes_and_its_refusals_are_listed(checked):
    def null(self, design):
        return complete_law(self, design) if design.risk_sets is None else None

    failures, details = checked(with_suspensions, null)
    assert not failures and details["censoring"].endswith("refuses them: delayed entry, strata")


@pytest.mark.parametrize(
    ("error", "expected"), [(ak.DataError, []), (KeyError, ["censoring"]), (None, ["censoring"])]
)
def test_only_a_refusal_skips_a_design(checked, error, expected):
    def statistic(self, sample):
        if sample.cells is not None and error:
            raise error("No rounded ages, please.")
        return mean_ttt(self, sample) * (1 if sample.cells is None else np.nan)

    failures, details = checked(statistic)
    assert failures == expected
    words = "with coarse rounding, " if expected else "refuses them: coarse rounding"
    assert words in details["censoring"]


def test_a_wrong_limit_beside_an_exact_null_is_found(checked):
    def null(self, design):
        half = design.n // 2
        return {"exact": stats.beta(half, design.n - half), "asymptotic": LimitLaw(0.5, 1e-3)}

    def statistic(self, sample):
        return sample.ttt[:, sample.n // 2 - 1]

    failures, details = checked(statistic, null, simulate_up_to=500)
    assert failures == ["level"] and "'asymptotic'" in details["level"]


def test_the_limit_of_the_bathtub_test_warns():
    with pytest.warns(ak.AgingkitWarning, match="only the far upper tail"):
        ak.run_test("bathtub", np.arange(1, 200), method="asymptotic")


def mean_ratio(self, sample):
    return sample.y.mean(axis=-1) / sample.x.mean(axis=-1)


def rank_sum(self, sample):
    return np.sign(sample.y[:, None, :] - sample.x[:, :, None]).mean(axis=(1, 2))


def rank_law(n, m):
    return {"exact": LimitLaw(0, math.sqrt((n + m + 1) / (3 * n * m)))}


@pytest.mark.parametrize(
    ("statistic", "null", "design"),
    [
        (rank_sum, lambda self, design: rank_law(design.n, design.m), None),
        (rank_sum, lambda self, design: rank_law(design.m, design.m), "unequal sizes"),
        (
            mean_ratio,
            lambda self, design: {"exact": stats.f(2 * design.m, 2 * design.n)},
            "a skewed distribution",
        ),
    ],
)
def test_a_null_for_two_samples_must_hold_for_any(checked, statistic, null, design):
    failures, details = checked(statistic, null, kind="two-sample")
    assert failures == (["censoring"] if design else [])
    assert not design or details["censoring"].startswith(f"with {design}")


def test_a_mirrored_statistic_must_turn_with_the_alternative(checked):
    failures, details = checked(mean_ttt, tail="mirrored")
    assert failures == ["direction"] and "toward 'negative'" in details["direction"]


def bathtub_score(self, sample):
    middle = np.abs(np.linspace(-1, 1, sample.n)) < 0.6
    return sample.spacings[:, middle].sum(axis=-1) / sample.spacings.sum(axis=-1)


def late_fall(self, sample):
    return -sample.ttt[:, int(0.6 * sample.n)]


@pytest.mark.parametrize(
    ("statistic", "spec", "words"),
    [
        (mean_ttt, {"classes": ("DFR", "IFR")}, "put that of wear-out first"),
        (mean_ttt, {"classes": ("IFR", "NBU")}, "put that of wear-out first"),
        (mean_ttt, {"classes": ("IFR",)}, "give a tuple such as ('IFR', 'DFR')"),
        (mean_ttt, {"classes": ("ifr", "dfr")}, "write 'IFR'"),
        (mean_ttt, {"classes": ("IFR", "DFR"), "kind": "omnibus"}, "leave them out"),
        (mean_ttt, {"classes": ("IFR",), "kind": "membership"}, "would rule out IFR"),
        (late_fall, {"classes": ("IFRA",), "kind": "membership"}, None),
        (bathtub_score, {"classes": ("IFR", "DFR"), "shape": "bathtub"}, "would rule out DFR"),
        (mean_ttt, {"classes": ("NWUC",), "kind": "membership"}, None),
    ],
)
def test_classes_must_be_those_that_a_rejection_rules_out(checked, statistic, spec, words):
    failures, details = checked(statistic, **spec)
    assert "classes" in failures and words in details["classes"] if words else not failures


@pytest.mark.parametrize(("classes", "sound"), [(("IFR", "DFR"), True), (("IFRA", "DFR"), False)])
def test_a_class_may_not_be_wider_than_the_test_can_speak_for(checked, classes, sound):
    def statistic(self, sample):  # compares the middle of life with its end
        _, middle, late = np.array_split(sample.spacings, 3, axis=-1)
        return middle.mean(axis=-1) / late.mean(axis=-1)

    assert checked(statistic, classes=classes)[0] == ([] if sound else ["classes"])


@pytest.mark.parametrize(("name", "law"), [(name, law) for name, _, law in MEMBERS])
def test_each_member_is_in_its_class(name, law):
    hazard = np.linspace(0, 30, 60_001)
    ages = law(hazard)
    area = np.diff(ages) * np.exp(-(hazard[1:] + hazard[:-1]) / 2)
    residual_life = np.cumsum(area[::-1])[::-1] * np.exp(hazard[:-1])
    rate, mean_rate = np.diff(hazard) / np.diff(ages), hazard[1:] / ages[1:]
    curve = {"FR": rate, "FRA": mean_rate, "MRL": 1 / residual_life}[name[1:]][:10_000]
    rising = "HNBUE" in containing(name) or "DVRL" in containing(name)
    assert np.all(np.diff(np.log(curve)) * (1 if rising else -1) > -1e-7)


def draw(ax, values):
    ax.plot(values)
    ax.set(xlabel="Rank", ylabel="Value")


def plot_times(self, result, ax):
    draw(ax, result.data.time)


def plot_unless_stratified(self, result, ax):
    if getattr(result.data, "strata", None) is None:
        draw(ax, result.sample.ttt)


def plot_one_direction(self, result, ax):
    draw(ax, {"positive": result.sample.ttt}[result.direction])


@pytest.mark.parametrize(
    ("plot", "case"),
    [
        (plot_times, "inspections, AttributeError"),
        (plot_unless_stratified, "strata, nothing was drawn"),
        (plot_one_direction, "complete data and alternative='negative', KeyError"),
    ],
)
def test_a_plot_must_draw_all_that_the_test_takes(checked, plot, case):
    failures, details = checked(mean_ttt, None, plot)
    assert failures == ["plot"] and details["plot"].startswith(f"with {case}")


def poisson_score(self, sample):
    return np.sum(sample.positions - 0.5, axis=-1) * math.sqrt(12 / sample.n)


def score_from_new(self, sample):
    return np.sum(sample.ages / sample.end[sample.system] - 0.5, -1) * math.sqrt(12 / sample.n)


@pytest.mark.parametrize(
    ("statistic", "law", "words"),
    [
        (poisson_score, {"asymptotic": LimitLaw(0, 0.7)}, "large Poisson fleets"),
        (poisson_score, {"asymptotic": LimitLaw(0, 3)}, "rejects 0.0% of large Poisson fleets"),
        (score_from_new, {"asymptotic": LimitLaw(0, 1)}, "with records that begin in mid-life"),
        (poisson_score, {"saddlepoint": LimitLaw(0, 1)}, "failures in bursts"),
    ],
)
def test_each_null_of_a_trend_test_is_tried(checked, statistic, law, words):
    failures, details = checked(statistic, lambda self: law, kind="trend")
    assert failures == ["level"] and words in details["level"]


def test_a_trend_test_has_no_classes_and_plots_every_record(checked):
    def plot(self, result, ax):
        draw(ax, [result.sample.ages[result.sample.system == k][0] for k in range(result.n)])

    failures, details = checked(poisson_score, None, plot, kind="trend", classes=("IFR", "DFR"))
    assert failures == ["plot", "classes"] and "failed once or never" in details["plot"]


def test_each_design_gives_about_the_failures_asked_for():
    for design in life_designs(400).values():
        assert 320 < design(np.random.default_rng(0))[0].n_failures < 480


def test_the_sequential_rule_spares_a_tolerated_rate_and_finds_a_faulty_one():
    draws = np.random.default_rng(0).random((40, MOST_SAMPLES, 1))
    assert not any(first_excess(run < TOLERATED) for run in draws)
    assert sum(bool(first_excess(run < 0.15)) for run in draws) >= 34
