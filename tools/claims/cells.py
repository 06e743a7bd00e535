"""How often each claim is made, and is wrong, in a cell: one design under one truth."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

import agingkit as ak
from claims.claims import CLAIMS, Trial
from claims.designs import DESIGNS
from claims.drawn import Design
from claims.truths import TRUTHS, Truth

_USUAL_SETS, _SLOW_SETS = (50, 1600), (25, 800)  # the first data sets of a cell, and the most
_BEYOND_CHANCE = 2  # standard errors
_OTHER_LIMITS = {("lognormal", "advice pays"): 0.15}  # seen early, it cannot be told from wear


@dataclass
class Tally:
    """Of some data sets: those in which a claim was made, and was wrong with no fitting caution."""

    design: str
    truth: str
    claim: str
    data_sets: int = 0
    made: int = 0
    wrong: int = 0

    @property
    def limit(self) -> float:
        """The greatest `share` that is allowed."""
        return _OTHER_LIMITS.get((self.truth, self.claim), CLAIMS[self.claim].limit)

    @property
    def _out_of(self) -> int:
        return max(self.made if CLAIMS[self.claim].of_those_made else self.data_sets, 1)

    @property
    def share(self) -> float:
        """How often the claim was wrong."""
        return self.wrong / self._out_of

    @property
    def excess(self) -> float:
        """By how many standard errors the `share` lies above the `limit`."""
        return (self.share - self.limit) / math.sqrt(self.limit * (1 - self.limit) / self._out_of)

    @property
    def clearly_over(self) -> bool:
        """Whether the share is further above its limit than chance explains."""
        return self.excess > _BEYOND_CHANCE

    @property
    def in_doubt(self) -> bool:
        """Whether more data sets might put the share on the other side of its limit."""
        return self.wrong > 0 and -1 < self.excess < 4


def _judge(trial: Trial, tallies: Iterable[Tally]) -> None:
    for tally in tallies:
        if tally.claim in (trial.drawn.only or CLAIMS):
            right = CLAIMS[tally.claim].judge(trial)
            tally.made += right is not None
            tally.wrong += right is not None and not right and not trial.excuses(tally.claim)


def trials(design: Design, truth: Truth, name: str, numbers: range) -> Iterator[Trial]:
    """The data sets with these `numbers` that get a verdict. The `name` is their seed."""
    for number in numbers:
        trial = Trial.of(design, truth, np.random.default_rng([*name.encode(), number]))
        try:
            _ = trial.analysis.verdict
        except ak.DataError:
            continue
        yield trial


def add_data_sets(tallies: list[Tally], count: int) -> None:
    """Judge the claims of one cell on `count` more data sets. A refusal claims nothing."""
    design, truth, done = tallies[0].design, tallies[0].truth, tallies[0].data_sets
    numbers = range(done, done + count)
    for trial in trials(DESIGNS[design], TRUTHS[truth], f"{design}; {truth}", numbers):
        _judge(trial, tallies)
    for tally in tallies:
        tally.data_sets += count


def measure(design: str, truth: str, claims: Iterable[str] = CLAIMS) -> list[Tally]:
    """The tallies of a cell. The data sets are doubled for the claims that are in doubt."""
    tallies = doubtful = [Tally(design, truth, claim) for claim in claims]
    kind = DESIGNS[design](TRUTHS[truth], np.random.default_rng(0)).data.kind
    first, most = _SLOW_SETS if kind == "inspections" else _USUAL_SETS
    add_data_sets(tallies, first)
    while doubtful := [t for t in doubtful if t.in_doubt and t.data_sets < most]:
        add_data_sets(doubtful, doubtful[0].data_sets)
    return tallies
