import numpy as np
import pytest
from scipy.linalg import fractional_matrix_power

import lofnb as lof

QUADRATIC = lof.polynomial(k=3)


def variance(design, model):
    return np.linalg.inv(lof.information(design, model))[-1, -1]


@pytest.mark.parametrize("interval", [(-1, 1), (1990, 2025), (0.001, 0.0012)])
@pytest.mark.parametrize("k", [2, 3, 8, 50])
def test_theorem_3_2_is_certified(k, interval):
    found = lof.certify(
        lof.chebyshev_design(k, 0.6, interval=interval),
        lof.polynomial(k=k, interval=interval),
        0.6,
    )
    assert found.optimal and found.in_class and found.efficiency_bound > 1 - 1e-10


@pytest.mark.parametrize(
    "points, masses",
    [
        ([-1, 0, 1], [0.125, 0.25, 0.125]),
        ([-1, 0.01, 1], [1 / 6] * 3),
        ([-1, 0, 1], [1 / 6 + 1e-6, 1 / 6 - 1e-6, 1 / 6]),
    ],
)
def test_near_misses_fail(points, masses):
    found = lof.certify(lof.Design(points, masses, "uniform"), QUADRATIC, 0.5)
    assert found.in_class and not found.optimal


def test_designs_outside_the_class_fail():
    for design, r in [
        (lof.chebyshev_design(3, 0), 1e-9),
        (lof.chebyshev_design(3, 0.5), 0.5 + 1e-8),
    ]:
        found = lof.certify(design, QUADRATIC, r)
        assert not found.in_class and not found.optimal
    assert not lof.certify(
        lof.chebyshev_design(3, 0.5), QUADRATIC, 0.5, weight="arcsine"
    ).in_class


def test_reading_note_a_design_without_atoms():
    uniform = lof.Design([], [], "uniform")
    found = lof.certify(uniform, QUADRATIC, 0.5)
    assert found.in_class and not found.optimal
    assert variance(uniform, QUADRATIC) == pytest.approx(45 / 4)
    assert variance(lof.chebyshev_design(3, 0.5), QUADRATIC) == pytest.approx(60 / 11)
    assert lof.certify(uniform, QUADRATIC, 1).optimal


def test_reading_note_atoms_on_level_peaks_are_not_enough():
    too_high = lof.chebyshev_design(3, 0.7)
    found = lof.certify(too_high, lof.polynomial(k=3), 0.5)
    assert found.sensitivity(too_high.points) == pytest.approx(
        found.sensitivity(np.linspace(-1, 1, 201)).max()
    )
    assert found.in_class and not found.optimal


def test_reading_note_the_maximum_needs_an_absolute_value():
    design = lof.Design([-1], [0.1], lambda x: 1 + x)
    line = lof.polynomial(k=2)
    assert lof.certify(design, line, 0.9, weight=lambda x: 1 + x).optimal
    assert np.linalg.inv(lof.information(design, line))[-1] == pytest.approx(
        [-5 / 9, 25 / 9]
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_matches_theorem_a_1_coded_literally_and_is_a_bound(seed):
    rng = np.random.default_rng(seed)
    k = int(rng.integers(2, 5))
    r = rng.uniform(0.1, 0.9)
    p = rng.choice([-3, -1, 0, 0.5])
    K = rng.normal(size=(k, rng.integers(1, k + 1)))
    model = lof.polynomial(k=k, interval=(-1, 2))
    design = lof.Design(
        rng.uniform(-1, 2, 3), (1 - r) * rng.dirichlet(np.ones(3)), "uniform", (-1, 2)
    )
    M = lof.information(design, model)
    floor = lof.information(lof.Design([], [], "uniform", (-1, 2)), model)
    left = np.linalg.solve(M, K)
    N = left @ fractional_matrix_power(K.T @ left, -p - 1) @ left.T
    f = model(np.linspace(-1, 2, 30_001))
    literal = np.sum(N * M) / (
        r * np.sum(N * floor) + (1 - r) * ((f @ N) * f).sum(axis=1).max()
    )
    bound = lof.certify(design, model, r, lof.Phi(p, K)).efficiency_bound
    assert bound == pytest.approx(literal, rel=1e-6)
    best = lof.optimal_design(model, r, lof.Phi(p, K))
    assert bound <= lof.efficiency(design, model, lof.Phi(p, K)) / lof.efficiency(
        best, model, lof.Phi(p, K)
    )


@pytest.mark.parametrize("k", range(2, 7))
def test_the_sensitivity_is_p_squared_over_v(k):
    rng = np.random.default_rng(k)
    model = lof.polynomial(k=k)
    design = lof.Design(rng.uniform(-1, 1, 3), rng.random(3) / 3, np.exp)
    last_row = np.linalg.inv(lof.information(design, model))[-1]
    x = np.linspace(-1, 1, 21)
    P = model(x) @ last_row
    V = last_row[-1]
    assert lof.certify(design, model, 0).sensitivity(x) == pytest.approx(P**2 / V)


def test_a_polynomial_and_the_same_model_as_functions_agree():
    functions = lof.Model([lambda x: 1, lambda x: x, np.square])
    design = lof.Design([-0.9, 0.3], [0.2, 0.3], "uniform")
    for criterion in ("ek", "D", "A"):
        bounds = [
            lof.certify(design, model, 0.5, criterion).efficiency_bound
            for model in (QUADRATIC, functions)
        ]
        assert bounds[0] == pytest.approx(bounds[1], rel=1e-11)


@pytest.mark.parametrize(
    "design, arguments, message",
    [
        (lof.Design([-1, 1], [0.5, 0.5]), (0,), "singular"),
        (lof.chebyshev_design(3, 0, interval=(0, 1)), (0,), "differs"),
        (lof.chebyshev_design(3, 0), (1.5,), "r = 1.5"),
        (lof.chebyshev_design(3, 0), (0, "E"), "criterion = 'E'"),
        (lof.chebyshev_design(3, 0), (0, lof.Phi(0, [1, 0])), "2 rows"),
        (lof.chebyshev_design(3, 0), (0, lof.Phi(0, np.ones((3, 2)))), "rank 1"),
    ],
)
def test_bad_input(design, arguments, message):
    with pytest.raises(ValueError, match=message):
        lof.certify(design, QUADRATIC, *arguments)


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_the_scale_of_a_column_of_k_does_not_lower_its_rank(scale):
    # The D-optimum for slope and curvature, in any units, has a third at each point.
    thirds = lof.Design([-1, 0, 1], [1 / 3] * 3)
    K = [[0, 0], [1, scale], [1, -scale]]
    assert lof.certify(thirds, QUADRATIC, 0, lof.Phi(0, K)).optimal


def test_nor_does_the_scale_of_a_row():
    # To predict a line at both ends, half of the runs go to each.
    end = 10**20
    line = lof.polynomial(k=2, interval=(-end, end))
    design = lof.optimal_design(line, 0, lof.Phi(-1, [[1, 1], [-end, end]]))
    assert design.masses == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("p", [1, np.nan, -np.inf])
def test_phi_needs_a_finite_p_below_one(p):
    with pytest.raises(ValueError, match="below 1"):
        lof.Phi(p)


def test_a_design_outside_the_class_shows_the_floor_that_it_has():
    design = lof.Design([-1, 0, 1], [0.1667] * 3, "uniform")
    shown = repr(lof.certify(design, QUADRATIC, 0.5))
    assert "floor is 0.4999, below the r = 0.5" in shown
