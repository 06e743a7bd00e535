"""How often the verdict on lifetimes finds what is there."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np
import scenarios
from scenarios import Law, Scenario, weibull

import agingkit as ak
from agingkit.data.sample import Sample
from agingkit.verdict.lifetimes.evidence import constant_rate_calibration
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.lifetimes.scores import scan_design
from agingkit.verdict.verdict import Settings, Verdict
from studies.common import Job, Row, generator, run_study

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
    sections: dict[str, list[Job]] = {}
    sections["power"] = [partial(power, trend, n) for trend in TRENDS for n in (20, 50, 100, 200)]
    sections["censoring costs"] = [
        partial(censoring_costs, *named) for named in scenarios.HALF_CENSORED.items()
    ]
    run_study("verdict", sections)


if __name__ == "__main__":
    main()
