"""What a design returns."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from agingkit.core.numerics import Floats
from agingkit.data.dataset import DataSet
from claims.truths import Truth


class Drawn(NamedTuple):
    """A data set, and the truth at its ages.

    A design that misleads names the causes of the cautions that would fit. Some strata may follow
    an `other` truth. If the data have no one rate, `only` names the claims that can be judged. A
    design that adds to the truth gives a `plain` one, on which to try a shape that "would be
    found". `log_ratios` has the true effects of any covariates, by name. Strata may have `scales`,
    by which each stretches the truth.
    """

    data: DataSet
    truth: Truth
    fitting_causes: tuple[str, ...] = ()
    other: Truth | None = None
    plain: "Design | None" = None
    only: tuple[str, ...] = ()
    log_ratios: Mapping[str, float] | None = None
    scales: tuple[float, ...] = (1.0,)


Design = Callable[[Truth, Generator], Drawn]


def stopped(lives: Floats, exits: ArrayLike) -> dict[str, Any]:
    """The times and flags of `lives` that are watched up to the ages `exits`."""
    return {"time": np.minimum(lives, exits), "failed": lives <= np.asarray(exits)}
