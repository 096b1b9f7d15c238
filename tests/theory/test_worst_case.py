import numpy as np
import pytest
import sympy as sp
from numpy.polynomial import Legendre
from scipy import linalg

import lofnb as lof

PARABOLA = lof.polynomial(k=3)
HALF_FLOOR = lof.chebyshev_design(3, 0.5)
WAVES = [lambda x: 1, lambda x: np.sin(3 * x), lambda x: np.abs(x - 0.2)]


@pytest.mark.parametrize(
    "design, degrees, expected",
    [
        (HALF_FLOOR, [3, 4, 5, 8, 200], [1.2778, 1.2778, 0.5, 0.5, 0.5]),
        (lof.chebyshev_design(4, 0), [3, 4], [2.7344, 0]),
        (HALF_FLOOR.runs(60), [5, 8, 12, 20], [0.4908, 0.4811, 0.4272, 0.2103]),
        (np.linspace(-1, 1, 6), [5, 6, 8], [0.4183, 0, 0]),
        ([0.5], [3], [0]),
    ],
)
def test_known_values_by_degree(design, degrees, expected):
    found = [lof.worst_case(design, PARABOLA, degree=degree) for degree in degrees]
    assert found == pytest.approx(expected, abs=6e-5)


@pytest.mark.parametrize(
    "k, counts, expected",
    [(2, [6, 1, 2, 2, 1, 6], 0.41786), (3, [13, 3, 4, 20, 4, 3, 13], 0.40383)],
)
def test_known_values_on_levels(k, counts, expected):
    levels = np.linspace(1990, 2025, len(counts))
    model = lof.polynomial(k=k, interval=(1990, 2025))
    runs = np.repeat(levels, counts) * (1 - 1e-16)
    found = lof.worst_case(runs, model, levels=levels[::-1])
    assert found == pytest.approx(expected, abs=6e-6)


def quadratic_form(functions, design, model):
    """The matrix of B over combinations of the functions, from `lack_of_fit` alone."""

    def polarised(g, h):
        plus = lof.lack_of_fit(lambda x: g(x) + h(x), design, model)
        minus = lof.lack_of_fit(lambda x: g(x) - h(x), design, model)
        return (plus - minus) / 4

    return np.array([[polarised(g, h) for g in functions] for h in functions])


@pytest.mark.parametrize("scatter", [None, np.exp])
@pytest.mark.parametrize("weight", ["arcsine", lambda x: (x > -0.5) * (1 + x)])
def test_any_model_and_weight_by_degree(weight, scatter):
    model = lof.Model(WAVES, scatter=scatter)
    polynomials = [Legendre.basis(j) for j in (1, 2)]  # The model has the constant.
    seen = quadratic_form(polynomials, HALF_FLOOR, model)
    size = quadratic_form(polynomials, lof.Design([], [], weight), model)
    found = lof.worst_case(HALF_FLOOR, model, degree=2, weight=weight)
    assert found == pytest.approx(linalg.eigvalsh(seen, size)[0], rel=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_random_levels_against_the_definition_and_the_finite_theorem(seed):
    rng = np.random.default_rng(seed)
    model = [PARABOLA, lof.Model(WAVES, scatter=np.exp)][seed % 2]
    levels = np.linspace(-0.9, 0.9, 7) + rng.uniform(-0.1, 0.1, 7)
    counts = rng.integers(1, 6, 7)
    runs = np.repeat(levels, counts)
    found = lof.worst_case(runs, model, levels=levels, weight=np.exp)

    weights = np.exp(levels) / np.exp(levels).sum()
    indicators = [lambda x, level=level: 1.0 * (x == level) for level in levels[:4]]
    seen = quadratic_form(indicators, lof.Design.from_runs(runs), model)
    size = quadratic_form(indicators, lof.Design(levels, weights), model)
    assert found == pytest.approx(linalg.eigvalsh(seen, size)[0], rel=1e-5)

    ratios = np.sort(counts / counts.sum() / weights)
    assert ratios[0] - 1e-12 <= found <= ratios[model.k] + 1e-12


def test_runs_at_a_level_without_weight_do_not_help():
    levels = np.arange(-3, 4) / 3
    found = lof.worst_case(levels, PARABOLA, levels=levels, weight=lambda x: x > -0.5)
    assert found == pytest.approx(5 / 7)


@pytest.mark.parametrize(
    "weight",
    [lambda x: np.sin(np.pi * x) ** 2]
    + [lambda x, a=a: np.exp(-a * (x - 0.3) ** 2) for a in (50, 200, 500)],
)
def test_tiny_weights_against_exact_arithmetic(weight):
    levels = np.linspace(0, 1, 9)
    counts = np.array([6, 1, 2, 4, 5, 3, 2, 1, 6])
    model = lof.polynomial(k=3, interval=(0, 1))
    W = sp.diag(*map(sp.Rational, weight(levels) / weight(levels).sum()))
    X = sp.Matrix(model(levels)).applyfunc(sp.Rational)
    size = np.array(W - W * X * (X.T * W * X).inv() * X.T * W, dtype=float)
    expected = 1 / linalg.eigvalsh(size, np.diag(counts / counts.sum()))[-1]
    runs = np.repeat(levels, counts)
    found = lof.worst_case(runs, model, levels=levels, weight=weight)
    assert found == pytest.approx(expected, rel=1e-8)


def test_a_floor_bounds_every_degree_even_under_a_narrow_weight():
    def window(x):
        return (x > 0.2) & (x < 0.3)

    design = lof.Design([-1, 1], [0.3, 0.3], window)
    assert lof.worst_case(design, PARABOLA, 40, weight=window) == pytest.approx(0.4)


@pytest.mark.parametrize(
    "design, options, message",
    [
        (HALF_FLOOR, {}, "exactly one"),
        (HALF_FLOOR, {"degree": 4, "levels": [0, 1]}, "exactly one"),
        (HALF_FLOOR, {"degree": 2}, "no alternative"),
        (HALF_FLOOR, {"degree": 201}, "limit of 200"),
        (HALF_FLOOR, {"levels": [-1, 0, 0.5, 1]}, "has a density"),
        ([0, 2], {"degree": 4}, "runs has 2.0, outside"),
        ([], {"degree": 4}, "empty"),
        ([0, 0.3], {"levels": [-1, 0, 0.5, 1]}, "0.3 is not on a level"),
        ([0], {"levels": [-1, 0, 1]}, "more such levels than its k = 3"),
        ([0], {"levels": [-1, 0, 0, 1]}, "0.0 twice"),
        ([0], {"levels": [-1, 0, 1, 2]}, "outside the interval"),
        ([0], {"levels": np.linspace(-1, 1, 2001)}, "limit of 2,000"),
        ([0], {"levels": [-1, 0, 0.5, 1], "weight": "arcsine"}, "infinite"),
        ([0], {"levels": [-1, 0, 0.5, 1], "weight": lambda x: 0}, "zero at every"),
    ],
)
def test_bad_input(design, options, message):
    with pytest.raises(ValueError, match=message):
        lof.worst_case(design, PARABOLA, **options)
