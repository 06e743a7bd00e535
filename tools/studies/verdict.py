"""How often the verdict on lifetimes is right, and how often it claims what is not there."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import scenarios
from scenarios import Law, Scenario, exponential_stops, late_entry, rounded, type_1, weibull

import agingkit as ak
from agingkit.data.sample import Sample
from agingkit.verdict.lifetimes.evidence import constant_rate_calibration
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.lifetimes.scores import scan_design
from agingkit.verdict.verdict import Interval, Settings, Verdict
from studies.common import Job, Row, generator, run_study

Ages = tuple[tuple[float, float], ...]
ALWAYS: Ages = ((0, math.inf),)


@dataclass(frozen=True)
class Truth:
    """A distribution, with the ranges of age in which its failure rate rises and falls."""

    law: Law
    rises: Ages = ()
    falls: Ages = ()

    def false_direction(self, found: Verdict) -> bool:
        return bool((found.rises and not self.rises) or (found.falls and not self.falls))

    def false_range(self, found: Verdict) -> bool:
        return _holds_none(found.rises, self.rises) or _holds_none(found.falls, self.falls)


def _holds_none(reported: tuple[Interval, ...], changes: Ages) -> bool:
    return any(all(end < low or high < start for low, high in changes) for start, end in reported)


def step(before: float, age: float, after: float) -> Truth:
    """A rate that jumps once."""
    jump = ((age, age),)
    law = scenarios.stepped(before, age, after)
    return Truth(law, rises=jump) if after > before else Truth(law, falls=jump)


MONOTONE = {
    **{f"Weibull {shape}": Truth(weibull(shape), falls=ALWAYS) for shape in (0.3, 0.8)},
    **{f"Weibull {shape}": Truth(weibull(shape), rises=ALWAYS) for shape in (1.2, 4, 10)},
    "shifted exponential": step(0, 0.33, 1),
    "early step up": step(0.2, 0.33, 1),
    "early step down": step(8, 0.023, 1),
    "late step up": step(1, 1.52, 6),
    "late step down": step(1, 1.52, 0.2),
}
RECORDS = {
    "complete, 30": Scenario(30),
    "complete, 300": Scenario(300),
    "censored at random, 100": Scenario(100, exponential_stops(2)),
    "delayed entry, 150": Scenario(150, late_entry),
    "step 0.1, 200": Scenario(200, rounded(0.1)),
    "step 0.1 down, 50": Scenario(50, rounded(0.1, "down")),
    "step 0.1, type I, 300": Scenario(300, rounded(0.1, "nearest", type_1(1.83))),
    "step 0.3, 5,000": Scenario(5000, rounded(0.3)),
}
TRENDS = {
    "Weibull 1.5": (weibull(1.5), "increasing"),
    "Weibull 0.7": (weibull(0.7), "decreasing"),
    "bathtub": (scenarios.bathtub, "bathtub"),
    "early failures": (scenarios.early_failures, "decreasing"),
    "mixture": (scenarios.mixture, "decreasing"),
    "lognormal": (scenarios.lognormal, "hump"),
    "late wear": (scenarios.late_wear, "increasing"),
}


def findings(name: str, scenario: Scenario, count: int) -> list[Verdict]:
    """What is found in the data sets of a scenario, other than those that are refused."""
    rng, found = generator(name), []
    for _ in range(count):
        try:
            found.append(scan_lifetimes(scenario.draw(rng).observed, Settings(0.05, 9999, 0)))
        except ak.DataError:
            continue
    return found


def complete_batch(law: Law, rng: np.random.Generator, n: int, count: int) -> Sample:
    """Complete samples, as the verdict sees them."""
    lives, design = np.sort(law(rng, n * count).reshape(count, n)), scan_design(n)
    return Sample(design.add_up(np.diff(lives, prepend=0) * np.arange(n, 0, -1)), design)


def constant(section: str, name: str, scenario: Scenario) -> Iterator[Row]:
    count = 4000 if scenario.n <= 100 else 2000 if scenario.n <= 1000 else 1000
    found = findings(name, scenario, count)
    wrong = np.mean([each.shape != "undetected" for each in found])
    yield Row(section, name, "verdict", float(wrong), len(found))


def complete(name: str, scenario: Scenario) -> Iterator[Row]:
    count = 4000 if scenario.n <= 1000 else 1000
    batch = complete_batch(scenario.law, generator(name), scenario.n, count)
    found = constant_rate_calibration(batch.design, 9999, seed=0).directions(batch, 0.05)
    yield Row("complete", name, "verdict", float(found.any(axis=1).mean()), count)


def monotone(rate: str, record: str) -> Iterator[Row]:
    truth, name = MONOTONE[rate], f"{rate}; {record}"
    found = findings(name, replace(RECORDS[record], law=truth.law), 1000)
    for what, wrong in (("direction", truth.false_direction), ("range", truth.false_range)):
        if len(found) >= 200:
            yield Row("monotone", name, what, float(np.mean(list(map(wrong, found)))), len(found))


def power(trend: str, n: int) -> Iterator[Row]:
    (law, right), name = TRENDS[trend], f"{trend}; {n}"
    batch = complete_batch(law, generator(name), n, 4000)
    shapes = Counter(constant_rate_calibration(batch.design, 9999, seed=0).shapes(batch, 0.05))
    yield Row("power", name, "right", shapes[right] / 4000, 4000)
    yield Row("power", name, "undetected", shapes["undetected"] / 4000, 4000)


def censoring_costs(name: str, scenario: Scenario) -> Iterator[Row]:
    right = TRENDS[name.removesuffix(", censored")][1]
    share = np.mean([each.shape == right for each in findings(name, scenario, 2000)])
    yield Row("censoring costs", name, "verdict", float(share), 2000)


def main() -> None:
    sections: dict[str, list[Job]] = {
        section: [partial(constant, section, *named) for named in group.items()]
        for section, group in scenarios.GROUPS.items()
    }
    sections["complete"] = [partial(complete, *named) for named in scenarios.COMPLETE.items()]
    sections["monotone"] = [partial(monotone, a, b) for a in MONOTONE for b in RECORDS]
    sections["power"] = [partial(power, trend, n) for trend in TRENDS for n in (20, 50, 100, 200)]
    sections["censoring costs"] = [
        partial(censoring_costs, *named) for named in scenarios.HALF_CENSORED.items()
    ]
    run_study("verdict", sections)


if __name__ == "__main__":
    main()
