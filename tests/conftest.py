import matplotlib.pyplot
import pytest


@pytest.fixture
def plt():
    matplotlib.use("agg")
    yield matplotlib.pyplot
    matplotlib.pyplot.close("all")
