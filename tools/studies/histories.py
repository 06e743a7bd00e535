"""Error rates and power for repair histories, shown in nbs/guides/histories.ipynb."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from agingkit.data.histories import Histories
from agingkit.data.histories.sample import history_sample
from agingkit.engine.procedure import prepare
from agingkit.verdict.histories.analysis import gaps_between_repairs
from agingkit.verdict.histories.rate import history_rate
from agingkit.verdict.histories.scan import scan_histories
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.verdict import Interval, Settings, Verdict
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


def closer_look(name: str, fleet: Fleet, count: int) -> Iterator[Row]:
    """The level of the permuted Laplace test alone, on many other data sets."""
    rng = generator(f"{name}, a closer look")
    test = prepare("laplace", alternative="two-sided", n_resamples=PERMUTATIONS)
    samples = (history_sample(fleet.draw(rng).observed) for _ in range(count))
    pvalues = [replace(test, seed=seed).evaluate(s).pvalue[0] for seed, s in enumerate(samples)]
    yield Row("closer", name, "laplace", float(np.mean(np.array(pvalues) <= ALPHA)), count)


def false_directions(name: str, fleet: Fleet, rises: bool, count: int) -> Iterator[Row]:
    """How often the verdict has a fall where the rate only rises, or the reverse."""
    verdicts = [verdict for _, verdict in _verdicts(name, fleet, count)]
    wrong = np.mean([bool(verdict.falls if rises else verdict.rises) for verdict in verdicts])
    yield Row("direction", name, "false direction", float(wrong), count)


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


def band(name: str, fleet: Fleet, exponent: float, count: int) -> Iterator[Row]:
    """How often the band holds the whole power-law rate of the fleet's average system."""
    rng, held = generator(name), 0
    verdict = Verdict(1.0, rises=(Interval(0, 1),) if exponent > 1 else ())
    for _ in range(count):
        rates = fleet.rates(rng)
        data = replace(fleet, trend=partial(power_law, exponent)).draw(rng, rates)
        rate, records = history_rate(data, verdict, Settings(ALPHA, PERMUTATIONS, 0)), data.observed
        level = np.average(rates, weights=records.end - records.start)
        truth = level * exponent * np.append(rate.start, rate.ages) ** (exponent - 1)
        held += bool(np.all(rate.lower <= truth[:-1]) and np.all(truth[1:] <= rate.upper))
    yield Row("band", name, "coverage", held / count, count)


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
    many = Fleet(300, 5, shortest=0.3)
    one_way = {
        "8 × 10, power law 1.5": (replace(random, trend=partial(power_law, 1.5)), True),
        "40 × 2, power law 0.5": (Fleet(40, 2, trend=partial(power_law, 0.5)), False),
        "1 × 300, rate × 19 at the end": (Fleet(1, 300, trend=partial(step, 0.95, 0.5)), True),
        "300 × 5, rate × 4 half way": (replace(many, trend=partial(step, 0.5, 0.2)), True),
        "300 × 5, rate ÷ 4 half way": (replace(many, trend=partial(step, 0.5, 0.8)), False),
        "20 × 100 in 12 months, rate × 4": (
            Fleet(20, 100, steps=12, trend=partial(step, 0.5, 0.2)),
            True,
        ),
    }
    poisson = {
        "8 × 10, random, from mid-life": replace(random, latest_start=0.5),
        "8 × 10, random, ends unknown": replace(random, ends_known=False),
        "8 × 10, random, in 100 whole days": replace(random, steps=100),
    }
    banded = {
        "1 × 50, bursts": (Fleet(1, 50, 0.6), 1.0),
        "8 × 10, power law 1.5": (random, 1.5),
        "8 × 100, bursts, power law 1.5": (replace(bursts, failures=100), 1.5),
        "300 × 5, unequal ends, power law 2": (many, 2.0),
        "100 × 20 from mid-life": (Fleet(100, 20, latest_start=0.6, shortest=0.7), 1.0),
    }
    return {
        "level": [partial(trends, "level", *case, 2000) for case in steady.items()],
        "closer": [partial(closer_look, "8 × 10, bursts", bursts, 5000)],
        "strained": [partial(trends, "strained", *case, 600) for case in strained.items()],
        "power": [partial(trends, "power", *case, 1000) for case in worsening.items()],
        "direction": [partial(false_directions, k, *case, 500) for k, case in one_way.items()],
        "between": [
            partial(between_repairs, name, fleet, 2000 if fleet.shape == 1 else 500)
            for name, fleet in (steady | poisson).items()
        ],
        "band": [partial(band, name, *case, 400) for name, case in banded.items()],
    }


def main() -> None:
    """Run the study."""
    run_study("histories", _sections())


if __name__ == "__main__":
    main()
