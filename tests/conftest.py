import matplotlib
import pytest

import agingkit as ak

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")


@pytest.fixture
def registered():
    """Registers plugins for one test."""
    before = {test.name for test in ak.list_tests()}
    yield ak.register
    for name in {test.name for test in ak.list_tests()} - before:
        ak.unregister(name)
