"""Exact tails against rational and high-precision arithmetic, and the saddlepoints against them."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

import agingkit as ak
from agingkit.methods.hnbue import hnbue_coefficients

DEPTHS = [0.3, 1e-3, 1e-10, 1e-30, 1e-60, 1e-100]


def nine_digits(value):
    return pytest.approx(float(value), rel=1e-9, abs=0)


@pytest.mark.parametrize("n", [3, 4, 5, 12, 90, 260])
def test_inversions(n):
    ways = [1]
    for k in range(2, n + 1):
        sums = [0] * k + list(itertools.accumulate(ways + [0] * (k - 1)))
        ways = [high - low for low, high in zip(sums, sums[k:], strict=False)]
    below, law, top = (
        list(itertools.accumulate(ways)),
        ak.null_distribution("ifr", n),
        len(ways) - 1,
    )
    for v in range(0, top, top // 300 + 1):
        if (tail := Fraction(below[v], math.factorial(n))) > 1e-200:
            assert law.cdf(v) == nine_digits(tail)
            assert law.sf(top - v - 1) == nine_digits(tail)


def test_half_counts_round_toward_the_tail():
    law = ak.null_distribution("ifr", 10)
    assert (law.at_least(30.5), law.at_most(12.5)) == (law.sf(30), law.cdf(12))


@pytest.mark.parametrize("depth", DEPTHS)
def test_epstein_is_a_sum_of_uniforms(depth):
    law, m = ak.null_distribution("epstein", 201), 200
    x = Fraction(float(law.ppf(depth)))
    terms = ((-1) ** k * math.comb(m, k) * (x - k) ** m for k in range(math.floor(x) + 1))
    tail = sum(terms) / math.factorial(m)
    assert law.cdf(float(x)) == nine_digits(tail) == pytest.approx(depth, rel=1e-6, abs=0)
    assert law.sf(m - float(x)) == nine_digits(tail)


@pytest.mark.parametrize("depth", DEPTHS)
def test_hnbue_is_theorem_3_1(depth):
    law = ak.null_distribution("hnbue", 120, knot=0.3)
    with mpmath.workdps(400):
        e = [mpmath.mpf(value) for value in hnbue_coefficients(120, 0.3)]

        def above(x):
            return sum(mpmath.fprod((a - x) / (a - b) for b in e if b != a) for a in e if a > x)

        high, low = float(law.isf(depth)), float(law.ppf(depth))
        assert law.sf(high) == nine_digits(above(high))
        assert law.cdf(low) == nine_digits(1 - above(low))


@pytest.mark.parametrize("n", [3, 4, 17, 230])
def test_bathtub_is_aarsets_sum(n):
    law, f = ak.null_distribution("bathtub", n), math.factorial
    total = 0
    for i in range(2, n):
        k = n - i
        ways = sum(math.comb(i, v) * v ** (v - 1) * (i - v) ** (i - v - 1) for v in range(1, i))
        total += Fraction(f(n) * k ** (k + 1) * ways, n**n * f(k + 1) * f(i))
        assert (law.cdf(i), law.sf(i)) == (nine_digits(total), nine_digits(1 - total))


def upside_down_masses(n):
    """The law of the upside-down statistic, over every way to put n - 1 points in n cells."""
    masses = Counter()
    for cells in itertools.combinations_with_replacement(range(1, n + 1), n - 1):
        above = [cell > i for i, cell in enumerate(cells, 1)]
        first = [*above, False].index(False) + 1
        last = max((i for i, is_above in enumerate(above, 1) if is_above), default=0)
        orders = math.prod(map(math.factorial, Counter(cells).values()))
        masses[first + n - last] += Fraction(math.factorial(n - 1), orders * n ** (n - 1))
    return masses


@pytest.mark.parametrize("n", [3, 4, 7, 10])
def test_the_upside_down_statistic_has_its_own_law(n):
    law, masses = ak.null_distribution("bathtub", n, alternative="negative"), upside_down_masses(n)
    for g in range(2, n + 2):
        assert law.at_least(g) == nine_digits(sum(masses[i] for i in range(g, n + 2)))
    assert masses[n + 1] < 0.9 * ak.null_distribution("bathtub", n).at_least(n + 1)


@pytest.mark.parametrize("n", [60, 5000])
def test_the_upside_down_law_at_larger_sizes(n):
    exact, limit, simulated = (
        ak.null_distribution("bathtub", n, alternative="negative", method=method)
        for method in ("exact", "asymptotic", "monte-carlo")
    )
    assert exact.cdf(n // 2) + exact.sf(n // 2) == pytest.approx(1, abs=1e-11)
    assert limit.sf(n - 4) == pytest.approx(exact.sf(n - 4), rel=3 / n)
    assert simulated.sf([5, n // 2, n]) == pytest.approx(exact.sf([5, n // 2, n]), abs=0.015)


def test_bathtub_at_a_million():
    n = 10**6
    law = ak.null_distribution("bathtub", n)
    assert law.cdf(n // 2) + law.sf(n // 2) == pytest.approx(1, abs=1e-12)
    assert law.at_least(n + 1) == nine_digits(2 * (1 + mpmath.mpf(1) / n) ** (n - 2) / n)


@pytest.mark.parametrize(
    ("name", "n"), [("ifr", 1000), ("hnbue", 5000), ("kochar", 5000), ("klefsjo_ifra", 5000)]
)
def test_the_saddlepoint_meets_the_exact_law(name, n):
    exact, near = (ak.null_distribution(name, n, method=m) for m in ("exact", "saddlepoint"))
    for depth in [0.5, 0.499, *DEPTHS, 1e-250]:
        high, low = near.isf(depth), near.ppf(depth)
        assert near.sf(high) == pytest.approx(exact.sf(high), rel=2e-4, abs=0)
        assert near.cdf(low) == pytest.approx(exact.cdf(low), rel=2e-4, abs=0)


@pytest.mark.parametrize("method", ["exact", "asymptotic", "monte-carlo"])
@pytest.mark.parametrize("name", ["ifr", "hnbue", "bathtub", "gnedenko"])
def test_laws_behave_as_in_scipy(name, method):
    law, levels = (
        ak.null_distribution(name, 150, method=method),
        np.array([[0.2, 0.5], [0.9, 0.99]]),
    )
    quantiles = law.ppf(levels)
    assert quantiles.shape == (2, 2) and np.all(law.cdf(quantiles) >= levels - 1e-9)
    assert np.all(law.cdf(quantiles - 1e-3) < levels)
    assert law.cdf(quantiles) + law.sf(quantiles) == pytest.approx(1)
    assert (law.cdf(-np.inf), law.cdf(np.inf)) == (0, 1)
    assert np.isnan(law.cdf(np.nan)) and np.isnan(law.ppf(2))
    for row in law.critical_values():
        assert max(row.lower_size, row.upper_size) <= row.alpha + 1e-9


def test_critical_values_of_a_count_are_the_least_extreme():
    law = ak.null_distribution("ifr", 10)
    [row] = law.critical_values(0.05)
    assert law.at_least(row.upper) <= 0.05 < law.at_least(row.upper - 1)
    assert law.at_most(row.lower) <= 0.05 < law.at_most(row.lower + 1)
    assert ak.null_distribution("bathtub", 50).critical_values(0.05)[0].upper == np.inf


def test_the_dvrl_limit_law_fits_where_it_takes_over():
    simulated, limit = (ak.null_distribution("dvrl", n) for n in (5000, 5001))
    assert stats.kstest(simulated.values, limit.cdf).statistic < 0.02
    assert simulated.cdf(limit.ppf([0.05, 0.95])) == pytest.approx([0.05, 0.95], abs=0.007)
