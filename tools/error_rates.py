"""How often tests reject, and verdicts are given, over many simulated data sets."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scenarios import Law, Scenario

import agingkit as ak
from agingkit.data.sample import Sample, TwoSamples
from agingkit.engine.procedure import Procedure, prepare
from agingkit.engine.registry import find
from agingkit.verdict.lifetimes.scan import scan_lifetimes
from agingkit.verdict.verdict import Settings

ALPHA = 0.05
OWN_RESAMPLES = 199
"""A null that belongs to one data set is simulated this often, with a seed of its own."""


def one_sample_tests() -> list[str]:
    """The tests of one sample of lifetimes."""
    return [test.name for test in ak.list_tests() if test.kind not in ("two-sample", "trend")]


def draw(name: str, scenario: Scenario, count: int) -> list[ak.Lifetimes]:
    """Data sets of a scenario, whose name is the seed."""
    rng = np.random.default_rng(list(name.encode()))
    return [scenario.draw(rng) for _ in range(count)]


def _rejected(procedure: Procedure, samples: Sequence[Sample]) -> list[int]:
    """The number of rejections on each side, among samples of one design."""
    if procedure.spec.thin and samples[0].cells is not None:  # each has its rounding intervals
        batches = samples
    else:
        batches = [Sample(np.array([sample.spacings for sample in samples]), samples[0].design)]
    counts = np.zeros(len(procedure.sides), dtype=int)
    for batch in batches:
        outcome = procedure.evaluate(batch)
        pvalues = [outcome.pvalue]
        for side in procedure.sides[1:]:
            mirrored = procedure.spec.tail == "mirrored"
            pvalues.append(
                side.evaluate(batch).pvalue
                if mirrored
                else side.pvalues(outcome.null, outcome.statistic)
            )
        counts += np.sum(np.array(pvalues) <= ALPHA, axis=1)
    return list(counts)


def rejection_rates(name: str, data_sets: Iterable[ak.Lifetimes]) -> list[float]:
    """The default test's rate of rejection on each side, among the data sets that it accepts."""
    ages: dict[str, Any] = dict.fromkeys(find(name).spec.ages, 1.0)
    procedure = prepare(name, **ages)
    shared: dict[Hashable, list[Sample]] = defaultdict(list)
    counts, accepted = [], 0
    for seed, data in enumerate(data_sets):
        try:
            sample = procedure.observe(data.observed)
        except ak.DataError:
            continue
        accepted += 1
        repeats = data.censoring in ("none", "type II") and data.resolution == 0
        if procedure.spec.ages or (sample.design.risk_sets is not None and not repeats):
            own = replace(procedure, n_resamples=OWN_RESAMPLES, seed=seed)
            counts.append(_rejected(own.scaled_to(data.observed, sample), [sample]))
        else:
            batch = shared[sample.design.key]
            batch.append(sample)
            if len(batch) * sample.n > 2e6:
                counts.append(_rejected(procedure, shared.pop(sample.design.key)))
    counts += [_rejected(procedure, samples) for samples in shared.values()]
    return list(np.sum(counts, axis=0) / accepted) if accepted else []


def dilation_rates(law: Law, n: int, m: int, count: int) -> list[float]:
    """The rates of `dilation` on each side, for two samples that differ only by a shift."""
    rng, rejected = np.random.default_rng([1, n, m]), np.zeros(2)
    sides = prepare("dilation", n_resamples=OWN_RESAMPLES).sides
    for seed in range(count):
        pair = TwoSamples(np.sort(law(rng, n)), np.sort(law(rng, m)) + 3)
        rejected += [replace(side, seed=seed).evaluate(pair).pvalue[0] <= ALPHA for side in sides]
    return list(rejected / count)


def verdict_shares(data_sets: Sequence[ak.Lifetimes]) -> dict[str, float]:
    """The share of each shape."""
    shapes = Counter(
        scan_lifetimes(data.observed, Settings(ALPHA, 9999, 0)).shape for data in data_sets
    )
    return {shape: count / len(data_sets) for shape, count in shapes.items()}
