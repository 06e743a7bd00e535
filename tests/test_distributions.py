import pickle

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

from agingkit.distributions import bathtub, linear_failure_rate, makeham

CASES = [
    (linear_failure_rate(0), lambda t: t),
    (linear_failure_rate(3), lambda t: t + 1.5 * t * t),
    (makeham(0), lambda t: t),
    (makeham(2), lambda t: t + 2 * (t + mpmath.expm1(-t))),
    (makeham(1000), lambda t: t + 1000 * (t + mpmath.expm1(-t))),
    (bathtub(0.5, 5, 2), lambda t: mpmath.sqrt(t / 2) + t**5),
    (bathtub(0.9, 1.1, 0.01), lambda t: (100 * t) ** 0.9 + t**1.1),
]
each_law = pytest.mark.parametrize(("law", "hazard"), CASES)


@each_law
def test_both_tails_are_accurate(law, hazard):
    for chance in (1e-100, 1e-12, 0.3):
        early, late = law.ppf(chance), law.isf(chance)
        close = pytest.approx(chance, rel=1e-10, abs=0)
        with mpmath.workdps(40):
            assert float(-mpmath.expm1(-hazard(mpmath.mpf(early)))) == close
            assert float(mpmath.exp(-hazard(mpmath.mpf(late)))) == close
        assert law.cdf(early) == close
        assert law.sf(late) == close


@each_law
def test_the_density_and_the_samples_match(law, hazard):
    assert integrate.quad(law.pdf, *law.ppf([0.1, 0.8]))[0] == pytest.approx(0.7)
    values = law.rvs(20_000, random_state=1)
    assert stats.kstest(values, law.cdf).pvalue > 0.001
    assert values.mean() == pytest.approx(law.mean(), rel=0.03)
    assert law.pdf([-1, 1e300, np.inf]).tolist() == [0, 0, 0]
    assert law.ppf([0, 1]).tolist() == [0, np.inf]


def test_they_behave_as_scipy_laws():
    law = pickle.loads(pickle.dumps(makeham(theta=[1, 2], scale=100)))
    assert law.rvs((3, 2), random_state=np.random.default_rng(0)).shape == (3, 2)
    assert law.median()[1] == pytest.approx(100 * makeham.median(2))
    assert np.ndim(bathtub(0.5, 3, 2).rvs(random_state=0)) == 0
    values = linear_failure_rate(2).rvs(5000, random_state=0)
    assert linear_failure_rate.fit(values, floc=0, fscale=1)[0] == pytest.approx(2, abs=0.25)


@pytest.mark.parametrize("law", [linear_failure_rate(-1), makeham(-1), bathtub(2, 0.5, 1)])
def test_shapes_out_of_range(law):
    assert np.isnan(law.cdf(1))
    with pytest.raises(ValueError, match="Domain error"):
        law.rvs()
