"""Measure the error rates, and write the table that "Can I trust the p-values?" shows."""

import csv
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import joblib
import scenarios
from error_rates import (
    dilation_rates,
    draw,
    one_sample_tests,
    rejection_rates,
    replacement_quality,
    verdict_shares,
)
from scenarios import Scenario, exponential_stops, rounded, type_1, weibull

TABLE = Path(__file__).parents[1] / "nbs" / "guides" / "calibration.csv"

Row = tuple[str, str, str, str, float, int]
"""Section, scenario, what was measured, side, value, and the number of data sets."""


def _count(scenario: Scenario) -> int:
    return 4000 if scenario.n <= 200 else 2000 if scenario.n <= 1000 else 1000


def rates(section: str, name: str, scenario: Scenario) -> Iterator[Row]:
    data_sets = draw(name, scenario, count := _count(scenario))
    for test in one_sample_tests():
        found = rejection_rates(test, data_sets)
        for side, rate in zip(["positive", "negative"], found, strict=False):
            yield section, name, test, side if len(found) == 2 else "", rate, count
    yield section, name, "verdict", "", 1 - verdict_shares(data_sets).get("undetected", 0), count


def verdicts(section: str, name: str, scenario: Scenario) -> Iterator[Row]:
    count = _count(scenario)
    for shape, share in verdict_shares(draw(name, scenario, count)).items():
        yield section, name, shape, "", share, count


def dilation(section: str, name: str, scenario: Scenario) -> Iterator[Row]:
    found = dilation_rates(scenario.law, 15, 60, 6000)
    for side, rate in zip(["less", "greater"], found, strict=True):
        yield section, name, "dilation", side, rate, 6000


def replacement(section: str, name: str, scenario: Scenario) -> Iterator[Row]:
    for what, value in replacement_quality(draw(name, scenario, 1000), shape=3).items():
        yield section, name, what, "", value, 1000


LAWS = {
    "exponential": weibull(1),
    "Weibull 1.5": weibull(1.5),
    "Weibull 0.7": weibull(0.7),
    "bathtub": scenarios.bathtub,
    "lognormal": scenarios.lognormal,
}
STRAINS = {
    "n = 100": Scenario(100),
    "n = 200, censored at random": Scenario(200, exponential_stops(1)),
    "n = 500, step 0.1, type I": Scenario(500, rounded(0.1, "nearest", type_1(0.83))),
    "n = 20,000, step 0.3": Scenario(20_000, rounded(0.3)),
}
STUDIES: dict[str, tuple[Callable[[str, str, Scenario], Iterator[Row]], dict[str, Scenario]]] = {
    "complete": (rates, scenarios.COMPLETE),
    "censored": (rates, scenarios.CENSORED),
    "rounded": (rates, scenarios.ROUNDED),
    "both": (rates, scenarios.BOTH),
    "power": (
        rates,
        {  # the mean censoring times give 50% censored
            "Weibull 1.5": Scenario(100, law=weibull(1.5)),
            "Weibull 1.5, censored": Scenario(100, exponential_stops(1.104), weibull(1.5)),
            "Weibull 0.7": Scenario(100, law=weibull(0.7)),
            "Weibull 0.7, censored": Scenario(100, exponential_stops(0.879), weibull(0.7)),
        },
    ),
    "dilation": (dilation, {name: Scenario(15, law=law) for name, law in LAWS.items()}),
    "verdicts": (
        verdicts,
        {f"{name}; n = {n}": Scenario(n, law=LAWS[name]) for name in LAWS for n in (50, 100, 200)},
    ),
    "turns": (
        verdicts,
        {
            f"Weibull {shape}; {name}": replace(scenario, law=weibull(shape))
            for shape in (0.5, 0.8, 1.2, 2, 4)
            for name, scenario in STRAINS.items()
        },
    ),
    "replacement": (
        replacement,
        {
            "n = 100": Scenario(100, law=weibull(3)),
            "n = 200, censored at random": Scenario(200, exponential_stops(1.2), weibull(3)),
        },
    ),
}


def measure(section: str, name: str) -> list[Row]:
    study, named = STUDIES[section]
    return list(study(section, name, named[name]))


def main() -> None:
    os.environ["NUMBA_NUM_THREADS"] = "1"  # the cores go to the scenarios
    jobs = [(section, name) for section, (_, named) in STUDIES.items() for name in named]
    parts = joblib.Parallel(n_jobs=-1, verbose=10)(joblib.delayed(measure)(*job) for job in jobs)
    with TABLE.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["section", "scenario", "what", "side", "value", "data_sets"])
        writer.writerows((*row[:4], f"{row[4]:.4f}", row[5]) for part in parts for row in part)


if __name__ == "__main__":
    main()
