"""The rows of the benchmark. A row first does its job at a small size, to compile the kernels."""

import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
import polars as pl
from lifelines import WeibullFitter
from scipy import stats

import agingkit as ak
from agingkit.engine.registry import find
from benchmarks import data
from benchmarks.timing import COMMAND, Figure, process, seconds

RESAMPLES = 9999


@dataclass
class Bench:
    """The limit on sizes, and the peer's times, which two rows share."""

    largest: int

    def __post_init__(self) -> None:
        self.fits: dict[int, float] = {}

    def sizes(self, *sizes: int) -> list[int]:
        return [size for size in sizes if size <= self.largest]

    def weibull_fit(self, n: int) -> dict[str, Any]:
        if n not in self.fits:
            self.fits[n] = seconds(partial(WeibullFitter().fit, *data.lives(n)))
        return {"peer": "lifelines", "peer_seconds": self.fits[n]}


def _shape(observed: Any) -> object:
    return ak.diagnose(observed, tests=[]).shape


def _everything(observed: Any) -> object:
    return ak.diagnose(observed).to_dict()


def _on_lives(work: Callable[[ak.Lifetimes], object], n: int) -> float:
    time, failed = data.lives(n)
    return seconds(lambda: work(ak.Lifetimes(time, failed=failed)))


def verdict(bench: Bench) -> Iterator[Figure]:
    """diagnose(data, tests=[]).shape, beside WeibullFitter().fit"""
    _on_lives(_shape, 60)
    for n in bench.sizes(100, 1000, 3000, 10**4, 10**5, 10**6):
        target = 4 if n <= 10**5 else 0
        yield Figure("Lifetimes", n, _on_lives(_shape, n), most_u=target, **bench.weibull_fit(n))


def everything(bench: Bench) -> Iterator[Figure]:
    """diagnose(data).to_dict(), beside WeibullFitter().fit"""
    for n in bench.sizes(60, 10**4):  # large samples have kernels of their own
        _everything(ak.Lifetimes(data.lives(n)[0]))
    for n in bench.sizes(100, 1000, 3000, 10**4, 10**5, 10**6):
        spent, target = _on_lives(_everything, n), 25 if n <= 10**5 else 40
        yield Figure("Lifetimes", n, spent, most_u=target, **bench.weibull_fit(n))


def _on_unlike(
    work: Callable[[ak.Lifetimes], object], n: int, rounded: bool
) -> tuple[float, float]:
    """Return the seconds, and the peak gigabytes of the arrays that the work makes."""
    given = data.unlike_units(n, rounded=rounded)
    spent = seconds(lambda: work(ak.Lifetimes(**given)))
    tracemalloc.start()
    work(ak.Lifetimes(**given))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return spent, peak / 1e9


def covariates(bench: Bench) -> Iterator[Figure]:
    """Lifetimes with three covariates: two numbers and a label"""
    for n in bench.sizes(300, 10**4):
        _everything(ak.Lifetimes(**data.unlike_units(n)))
    for name, work, rounded in [
        ("The verdict", _shape, False),
        ("The whole answer", _everything, False),
        ("The whole answer, in whole hours", _everything, True),
    ]:
        for n in bench.sizes(1000, 10**5, 10**6):
            yield Figure(name, n, *_on_unlike(work, n, rounded), most_u=40 * (n // 10**5))


def reading(bench: Bench) -> Iterator[Figure]:
    """ak.read of a CSV file, beside polars.read_csv"""
    for form, columns in data.FILES.items():
        for n in bench.sizes(10**4, 10**6, *([10**7] if form == "identifiers" else [])):
            path = data.write_file(form, n)
            peer = seconds(partial(pl.read_csv, path, try_parse_dates=form == "dates"))
            spent, target = seconds(partial(ak.read, path), budget=2), 10 * (n // 10**6)
            yield Figure(columns, n, spent, peer="polars", peer_seconds=peer, most_u=target)


def command(bench: Bench) -> Iterator[Figure]:
    """agingkit diagnose on rounded, censored rows, with a report and costs, as a whole process"""
    flags = ["--report", "report.html", "--planned-cost", "1", "--failure-cost", "10"]
    for n in bench.sizes(100, 10**4, 10**6, 10**7):
        path = str(data.write_file("words", n))
        spent, peak = process(COMMAND, "diagnose", path, *flags, runs=2 if n <= 10**4 else 1)
        targets = {"most_u": 500, "most_gigabytes": 2.5} if n == 10**7 else {}
        yield Figure("With a report and costs", n, spent, peak)._replace(**targets)  # type: ignore[arg-type]


def groups(bench: Bench) -> Iterator[Figure]:
    """agingkit diagnose --by, on groups of 50, as a whole process"""
    for n_groups in (n // 50 for n in bench.sizes(200 * 50, 2000 * 50)):
        path = str(data.write_file("floats", n_groups * 50, group_size=50))
        runs = 2 if n_groups == 200 else 1
        spent, peak = process(COMMAND, "diagnose", path, "--by", "site", runs=runs)
        yield Figure("Groups of 50", n_groups, spent, peak, most_u=80 * n_groups / 200)


def planning(bench: Bench) -> Iterator[Figure]:
    """sample_size for a Weibull life of shape 1.5, with half of the units censored"""
    life = stats.weibull_min(1.5)
    for test in ("hnbue", "verdict"):
        ak.power(test, life, n=20, censoring=0.5, n_simulations=100)
        yield Figure(
            test, 0, seconds(partial(ak.sample_size, test, life, censoring=0.5)), most_u=60
        )


def inspections(bench: Bench) -> Iterator[Figure]:
    """The verdict on units that each have their own schedule of inspections"""
    _shape(data.inspections(60))
    for n in bench.sizes(200, 10**5):
        spent = seconds(lambda n=n: _shape(data.inspections(n)))  # type: ignore[misc]
        yield Figure("Inspections", n, spent, most_u=15 if n == 200 else 80)


def histories(bench: Bench) -> Iterator[Figure]:
    """The verdict on repair histories, by their number of events"""
    _shape(data.histories(100))
    for n in bench.sizes(5000, 10**6):
        spent = seconds(lambda n=n: _shape(data.histories(n)))  # type: ignore[misc]
        yield Figure("Histories", n, spent, most_u=60 if n == 5000 else 400)


def start(bench: Bench) -> Iterator[Figure]:
    """Starting a new process, beside one that imports lifelines"""
    peer, demo = process("import lifelines", runs=2)[0], ["diagnose", "--example", "devices"]
    for work, arguments in {
        "import agingkit": ["import agingkit"],
        "agingkit --help": [COMMAND, "--help"],
        "The demo, run again": [COMMAND, *demo],
    }.items():
        yield Figure(work, 0, *process(*arguments, runs=3), "import lifelines", peer)
    with tempfile.TemporaryDirectory() as empty:
        first = process(COMMAND, *demo, NUMBA_CACHE_DIR=empty)
    yield Figure("The first demo, which compiles", 0, *first, "import lifelines", peer)


def _one_test(name: str, n: int, **options: Any) -> Callable[[], object]:
    spec, (times, others) = find(name).spec, np.random.default_rng(n).exponential(size=(2, n))
    options |= dict.fromkeys(spec.ages, 1.0)
    return partial(
        ak.run_test, name, times, others if spec.kind == "two-sample" else None, **options
    )


def tests(bench: Bench) -> Iterator[Figure]:
    """run_test with each test of lifetimes, on complete exponential samples"""
    for test in ak.list_tests():
        if find(test.name).spec.kind == "trend":
            continue
        _one_test(test.name, 30)()
        for n in bench.sizes(100, 1000, 10**4, 10**6):
            yield Figure(test.name, n, seconds(_one_test(test.name, n), budget=0.1))


def _scipy_simulation(name: str, n: int) -> float:
    """Time scipy's Monte Carlo test, given a vectorised form of a linear statistic."""
    times = np.random.default_rng(n).exponential(size=n)
    linear: Any = find(name).source
    weights = linear.coefficients(n, find(name).spec.options)
    on_times = -np.diff(weights * np.arange(n, 0, -1), append=0)

    def statistic(values: Any, axis: int) -> Any:
        return np.sort(values, axis) @ on_times / values.sum(axis)

    assert np.isclose(statistic(times, -1), ak.run_test(name, times).statistic)
    draw: Any = np.random.default_rng(0).exponential
    return seconds(lambda: stats.monte_carlo_test(times, draw, statistic, vectorized=True))


def pvalues(bench: Bench) -> Iterator[Figure]:
    """One p-value, beside scipy's monte_carlo_test and pysatl-criterion's statistics"""
    for name in ("hnbue", "epstein"):
        _one_test(name, 30, method="exact")()
        spent, peer = seconds(_one_test(name, 1000, method="exact")), _scipy_simulation(name, 1000)
        yield Figure(f"{name}, exact", 1000, spent, peer="scipy", peer_seconds=peer)
    if not find_spec("pysatl_criterion"):  # it does not install on every version of Python
        return
    from pysatl_criterion.statistics import exponent  # its p-values come from a remote database

    for name, n, theirs in [
        ("hollander_proschan_nbu", 100, exponent.HollanderProshanExponentialityGofStatistic),
        ("deshpande", 1000, exponent.DeshpandeExponentialityGofStatistic),
    ]:
        times = np.random.default_rng(n).exponential(size=n)
        _one_test(name, 30, method="monte-carlo")()
        peer = RESAMPLES * seconds(partial(theirs().execute_statistic, times))
        spent = seconds(_one_test(name, n, method="monte-carlo"))
        yield Figure(f"{name}, simulated", n, spent, peer="pysatl-criterion", peer_seconds=peer)


ROWS = {
    row.__name__: row
    for row in (
        *(verdict, everything, covariates, reading, command, groups, planning),
        *(inspections, histories, start, tests, pvalues),
    )
}
