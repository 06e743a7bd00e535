"""For repair histories: the named tests beside the verdict, and the gaps between repairs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from claims.fleets import Fleet, power_law

from agingkit.data.histories import Histories
from agingkit.data.histories.sample import history_sample
from agingkit.engine.procedure import prepare
from agingkit.verdict.histories.analysis import gaps_between_repairs
from agingkit.verdict.histories.scan import scan_histories
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.verdict import Settings, Verdict
from studies.common import Job, Row, generator, run_study

ALPHA, PERMUTATIONS = 0.05, 199
MOST_TESTED = 1000  # the named tests run on so many of the data sets
SIZES = [(1, 50), (8, 10), (40, 2)]
GAPS = {"bursts": 0.6, "random": 1.0, "regular": 2.5}
TESTS = ("laplace", "mil_hdbk_189", "lewis_robinson")


def _verdicts(name: str, fleet: Fleet, count: int) -> Iterator[tuple[Histories, Verdict]]:
    rng = generator(name)
    for seed in range(count):
        data = fleet.draw(rng)
        yield data, scan_histories(data.observed, Settings(ALPHA, PERMUTATIONS, seed))


def trends(section: str, name: str, fleet: Fleet, count: int) -> Iterator[Row]:
    """How often the verdict and the two-sided tests find a trend; in "power", the right one."""
    wanted, tested = section == "power", min(count, MOST_TESTED)
    both_sides = partial(prepare, alternative="two-sided", n_resamples=PERMUTATIONS)
    tests = {f"{test}, textbook": both_sides(test, method="asymptotic") for test in TESTS}
    tests |= {test: both_sides(test) for test in TESTS[:2]}  # the third is permuted as the first
    found, rejected = 0, dict.fromkeys(tests, 0)
    for seed, (data, verdict) in enumerate(_verdicts(name, fleet, count)):
        found += verdict.shape == "increasing" if wanted else verdict.shape != "undetected"
        sample = history_sample(data.observed)
        for what, test in tests.items() if seed < tested else ():
            outcome = replace(test, seed=seed).evaluate(sample)
            if outcome.pvalue[0] <= ALPHA:
                rejected[what] += not wanted or test.direction(outcome) == "positive"
    yield Row(section, name, "verdict", found / count, count)
    for what, times in rejected.items():
        yield Row(section, name, what, times / tested, tested)


def between_repairs(name: str, fleet: Fleet, count: int) -> Iterator[Row]:
    """The verdicts on the gaps, as shares of the data sets in which no trend was found."""
    shapes: Counter[str] = Counter()
    for data, verdict in _verdicts(name, fleet, count):
        gaps = gaps_between_repairs(data, verdict)
        if not isinstance(gaps, str):
            shapes[scan_lifetimes(gaps.observed, Settings(ALPHA, 1999, 0)).shape] += 1
    right = {0.6: "decreasing", 1.0: "undetected", 2.5: "increasing"}[fleet.shape]
    asked = shapes.total()
    wrong = asked - sum(shapes[shape] for shape in {right, "undetected"})
    yield Row("between", name, "false direction", wrong / asked, asked)
    if fleet.shape != 1:
        yield Row("between", name, "found", shapes[right] / asked, asked)
        yield Row("between", name, "found, of all data sets", shapes[right] / count, count)


def _sections() -> dict[str, list[Job]]:
    steady = {
        f"{systems} × {failures}, {manner}": Fleet(systems, failures, shape)
        for systems, failures in SIZES
        for manner, shape in GAPS.items()
    }
    bursts, random = Fleet(8, 10, 0.6), Fleet(8, 10)
    strained = {
        "records begin in mid-life": replace(bursts, failures=20, latest_start=0.6, shortest=0.7),
        "ends of the records unknown": replace(bursts, ends_known=False),
        "ages in 12 whole months": replace(bursts, steps=12),
        "100 × 5, regular, in 12 months": Fleet(100, 5, 2.5, steps=12),
        "three work orders for a failure": replace(random, steps=365, orders=3),
    }
    worsening = {
        f"{systems} × {failures}": Fleet(systems, failures, trend=partial(power_law, 1.5))
        for systems, failures in SIZES
    }
    poisson = {
        "8 × 10, random, from mid-life": replace(random, latest_start=0.5),
        "8 × 10, random, ends unknown": replace(random, ends_known=False),
        "8 × 10, random, in 100 whole days": replace(random, steps=100),
    }
    return {
        "level": [partial(trends, "level", *case, 2000) for case in steady.items()],
        "strained": [partial(trends, "strained", *case, 600) for case in strained.items()],
        "power": [partial(trends, "power", *case, 1000) for case in worsening.items()],
        "between": [
            partial(between_repairs, name, fleet, 2000 if fleet.shape == 1 else 500)
            for name, fleet in (steady | poisson).items()
        ],
    }


def main() -> None:
    """Run the study."""
    run_study("histories", _sections())


if __name__ == "__main__":
    main()
