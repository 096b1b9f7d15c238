"""Notebook 09's results, set against the solver.

The formulas are written out afresh here. The decimals are expected values only.
"""

import numpy as np
import pytest
from numpy.polynomial import Chebyshev, Legendre, chebyshev, legendre
from oracle import load_cvxpy
from scipy import integrate, optimize, special

import lofnb as lof

WEIGHTS = {
    "uniform": np.ones_like,
    "rising": lambda x: 1 + x,
    "hollow": lambda x: 3 * x**2,
    "right half": lambda x: 2.0 * (x >= 0),
}


def optimum(k, r, weight=None):
    return lof.optimal_design(lof.polynomial(k=k), r, weight=weight)


def floor_rule(v):
    """Nodes and masses that stand in for v·λ̃: Gauss's rule on each half."""
    nodes, masses = legendre.leggauss(30)
    nodes = np.concatenate([nodes - 1, nodes + 1]) / 2
    return nodes, np.tile(masses, 2) * v(nodes) / 4


def as_atoms(design, r, v):
    nodes, masses = floor_rule(v)
    return np.append(design.points, nodes), np.append(design.masses, r * masses)


def own_polynomial(design, k, r, v):
    """The design's P, scaled like T_(k−1), and its mean square: the efficiency."""
    points, masses = as_atoms(design, r, v)
    top = Chebyshev.basis(k - 1)
    Q = top - Chebyshev.fit(points, top(points), k - 2, [-1, 1], w=np.sqrt(masses))
    return Q, masses @ Q(points) ** 2


def peaks_of(Q):
    turning_points = np.clip(Q.deriv().roots().real, -1, 1)
    return np.concatenate([[-1], turning_points, [1]])


def dual_cost(Q, r, v):
    nodes, masses = floor_rule(v)
    return r * masses @ Q(nodes) ** 2 + (1 - r) * np.max(Q(peaks_of(Q)) ** 2)


def least_value(function, points):
    i = np.argmin(function(points))
    bounds = sorted(points[[max(i - 1, 0), min(i + 1, len(points) - 1)]])
    options = {"xatol": 1e-13}
    return optimize.minimize_scalar(function, bounds=bounds, options=options).fun


# The dual problem


@pytest.mark.parametrize("name", WEIGHTS)
@pytest.mark.parametrize(("k", "r"), [(2, 0.9), (4, 0), (5, 0.8), (7, 0.9), (6, 1)])
def test_the_dual_has_the_solvers_value_and_polynomial(k, r, name):
    v = WEIGHTS[name]
    nodes, masses = floor_rule(v)
    grid = np.cos(np.linspace(0, np.pi, 601))
    cp = load_cvxpy()
    coefficients = cp.hstack([cp.Variable(k - 1), 1])
    on_floor = cp.multiply(
        masses**0.5, chebyshev.chebvander(nodes, k - 1) @ coefficients
    )
    height = cp.norm_inf(chebyshev.chebvander(grid, k - 1) @ coefficients)
    cost = r * cp.sum_squares(on_floor) + (1 - r) * cp.square(height)
    least = cp.Problem(cp.Minimize(cost)).solve(solver=cp.CLARABEL)

    design = optimum(k, r, v)
    Q, _ = own_polynomial(design, k, r, v)
    assert least == pytest.approx(lof.efficiency(design, lof.polynomial(k=k)), abs=2e-4)
    assert Q.coef == pytest.approx(coefficients.value, abs=2e-3)


@pytest.mark.parametrize("seed", range(20))
def test_no_design_passes_any_polynomial(seed):
    rng = np.random.default_rng(seed)
    k = int(rng.integers(2, 8))
    r = rng.uniform(0.05, 0.95)
    v = WEIGHTS[rng.choice(list(WEIGHTS))]
    best = optimum(k, r, v)
    Q, value = own_polynomial(best, k, r, v)
    assert dual_cost(Q, r, v) == pytest.approx(value, rel=1e-8)

    other = Q + Chebyshev(rng.normal(0, 0.01, k - 1))
    assert dual_cost(other, r, v) > value
    points = np.clip(best.points + rng.normal(0, 0.02, best.points.size), -1, 1)
    nudged = lof.Design(points, best.masses, v)
    assert own_polynomial(nudged, k, r, v)[1] <= value * (1 + 1e-12)


def test_the_polynomial_goes_from_chebyshevs_to_legendres():
    v = WEIGHTS["uniform"]
    for k in range(2, 10):
        for r in (0, 0.3, lof.alpha0(k) * 0.999):
            Q, _ = own_polynomial(optimum(k, r), k, r, v)
            assert Q.coef == pytest.approx(Chebyshev.basis(k - 1).coef, abs=1e-8)
        Q, _ = own_polynomial(optimum(k, 1), k, 1, v)
        lower_terms = Q.convert(kind=Legendre).coef[:-1]
        assert lower_terms == pytest.approx(0, abs=1e-12)


# Uniqueness


@pytest.mark.parametrize("name", WEIGHTS)
@pytest.mark.parametrize("k", [2, 3, 4, 5, 8])
def test_the_peaks_leave_the_masses_no_freedom(k, name):
    """At α₀ one of the k peaks has no atom, and past it there are fewer than k."""
    v = WEIGHTS[name]
    nodes, floor = floor_rule(v)
    for r in (0, 0.2, min(lof.alpha0(k, v), 0.999), 0.9, 0.99):
        design = optimum(k, r, v)
        Q, _ = own_polynomial(design, k, r, v)
        peaks = peaks_of(Q)
        heights = np.abs(Q(peaks))
        highest = peaks[heights > (1 - 1e-7) * heights.max()]

        orthogonality = chebyshev.chebvander(highest, k - 2).T * Q(highest)
        left = np.vstack([orthogonality, np.ones_like(highest)])
        of_floor = chebyshev.chebvander(nodes, k - 2).T @ (floor * Q(nodes))
        right = np.append(-r * of_floor, 1 - r)
        masses, _, rank, _ = np.linalg.lstsq(left, right, rcond=1e-6)

        assert rank == highest.size
        assert highest[masses > 1e-7] == pytest.approx(design.points, abs=1e-6)
        assert masses[masses > 1e-7] == pytest.approx(design.masses, abs=1e-7)
        if highest.size == k:  # Without the total mass, one freedom would be left.
            assert np.linalg.matrix_rank(orthogonality, 1e-6) == k - 1
            assert np.all(Q(highest[1:]) * Q(highest[:-1]) < 0)


@pytest.mark.parametrize(("k", "r"), [(3, 0), (4, 0.5), (5, 0.8), (6, 0.9), (5, 0.95)])
def test_no_other_design_has_the_optimal_information(k, r):
    """A linear programme spreads the free mass as far from the atoms as it can."""
    design = optimum(k, r)
    points = np.union1d(np.linspace(-1, 1, 201), design.points)
    moments = chebyshev.chebvander(design.points, 2 * k - 2).T @ design.masses
    distance = np.abs(points[:, None] - design.points).min(axis=1)
    furthest = optimize.linprog(
        -distance, A_eq=chebyshev.chebvander(points, 2 * k - 2).T, b_eq=moments
    )
    assert furthest.success
    assert -furthest.fun < 1e-6


def test_a_mirrored_weight_has_the_mirrored_optimum():
    for k, r in [(3, 0.7), (4, 0.8), (6, 0.9)]:
        rising = optimum(k, r, lambda x: 1 + x)
        falling = optimum(k, r, lambda x: 1 - x)
        assert rising.points == pytest.approx(-falling.points[::-1], abs=1e-8)
        assert rising.masses == pytest.approx(falling.masses[::-1], abs=1e-8)


# The quartic between α₀ and α₁

LAST_U = (4 * np.sqrt(91) - 21) / 35


def quartic(u):
    """r, the mass at each end and the mass at each of ±√u."""
    denominator = 4 * (105 * u**2 - 70 * u + 13)
    r = 105 * (1 - u) ** 3 / denominator
    end = 1 / 4 - r * (15 * u**2 - 10 * u + 3) / (30 * (1 - u) ** 2)
    return r, end, (35 * u**2 + 42 * u - 29) / denominator


@pytest.mark.parametrize("u", np.linspace(LAST_U, 0.5, 9)[1:-1])
def test_the_quartics_closed_form_is_the_solvers_design(u):
    r, end, inner = quartic(u)
    design = optimum(5, r)
    assert design.points == pytest.approx([-1, -(u**0.5), u**0.5, 1], abs=1e-9)
    assert design.masses == pytest.approx([end, inner, inner, end], abs=1e-9)


def test_the_quartics_closed_form_spans_the_gap():
    assert quartic(0.5)[0] == pytest.approx(lof.alpha0(5), abs=1e-13)
    assert quartic(LAST_U)[0] == pytest.approx(lof.alpha1(5), abs=1e-12)
    assert lof.alpha1(5) == pytest.approx(57 / 55 - 6 * np.sqrt(91) / 385, abs=1e-12)
    floors, _, _ = quartic(np.linspace(LAST_U, 0.5, 100))
    assert np.all(np.diff(floors) < 0)


@pytest.mark.parametrize(
    ("r", "point", "mass"),
    [(0.8, 0.70533964, 0.06649128), (0.83, 0.70350708, 0.06291935)],
)
def test_the_quartics_known_values(r, point, mass):
    u = optimize.brentq(lambda u: quartic(u)[0] - r, LAST_U, 0.5, xtol=1e-15)
    assert np.sqrt(u) == pytest.approx(point, abs=1e-8)
    assert quartic(u)[1] == pytest.approx(mass, abs=1e-8)


# α₁


def first_exit(k):
    """1/α₁ − 1."""
    L = Legendre.basis(k - 1)

    def tau(x):
        bend = L.deriv(2)(x)
        return 2 * (1 + np.sign(bend) * L(x)) / ((1 - x**2) * np.abs(bend))

    return least_value(tau, np.cos(np.pi * (np.arange(10 * k) + 0.5) / (10 * k)))


@pytest.mark.parametrize("k", [2, 3, 4, 7, 12])
def test_the_polynomial_of_a_design_with_end_atoms_only(k):
    L = Legendre.basis(k - 1)
    grid = np.linspace(-1, 1, 41)
    for r in (0.1, 0.6, 0.97):
        design = lof.Design([-1, 1], [(1 - r) / 2] * 2, "uniform")
        Q, _ = own_polynomial(design, k, r, WEIGHTS["uniform"])
        G = L(grid) - (1 - r) / (2 * r) * (1 - grid**2) * L.deriv(2)(grid)
        assert Q(grid) / Q(1) == pytest.approx(G, abs=1e-8)


def test_the_known_values_of_alpha1():
    found = [1 / (1 + first_exit(k)) for k in range(3, 9)]
    expected = [3 / 4, 5 / 6, 0.8876978, 0.9205261, 0.9412222, 0.9549338]
    assert found == pytest.approx(expected, abs=5e-8)


@pytest.mark.parametrize("k", [*range(3, 13), 25, 60])
def test_the_last_inner_atoms_go_at_alpha1(k):
    bound = 1 / (1 + first_exit(k))
    assert bound == pytest.approx(lof.alpha1(k), abs=1e-11)
    assert optimum(k, bound - 1e-7).points.size > 2
    for r in (bound + 1e-7, (bound + 1) / 2):
        assert optimum(k, r).points == pytest.approx([-1, 1])


def test_the_bessel_limit_of_alpha1():
    def tau(z):
        bend = special.jv(2, z)
        return 2 * (1 + np.sign(bend) * special.jv(0, z)) / np.abs(bend)

    limit = least_value(tau, np.linspace(0.1, 100, 2000))
    assert limit == pytest.approx(2.700499, abs=5e-7)
    assert 100 * 99 * (1 / lof.alpha1(100) - 1) == pytest.approx(2.700182, abs=5e-7)
    assert 500 * 499 * first_exit(500) == pytest.approx(limit, abs=2e-5)


# The conjecture for large k: evidence, not proof


def conjecture(r):
    """The angle φ and the limiting efficiency."""
    phi = optimize.brentq(
        lambda a: 2 / (1 + np.cos(a) + a * np.sin(a)) - r, 0, np.pi / 2
    )
    tail, _ = integrate.quad(lambda s: np.log(np.sin(s)), phi, np.pi / 2)
    exponent = 2 / np.pi * (phi * np.log(np.sin(phi)) + tail)
    return phi, np.pi * r / 4 * np.exp(exponent)


def test_the_conjectures_known_values():
    assert conjecture(0.9)[1] == pytest.approx(0.541785, abs=5e-7)
    assert conjecture(1 - 1e-10)[1] == pytest.approx(np.pi / 8, abs=1e-4)
    found = lof.efficiency(optimum(200, 0.9), lof.polynomial(k=200))
    assert found == pytest.approx(0.541782, abs=5e-7)


@pytest.mark.parametrize("r", [0.8, 0.85, 0.95, 0.99])
def test_the_solver_follows_the_conjecture(r):
    k = 120
    phi, efficiency = conjecture(r)
    design = optimum(k, r)
    found = lof.efficiency(design, lof.polynomial(k=k))
    assert found == pytest.approx(efficiency, abs=1e-4)
    assert design.points.size == pytest.approx(2 * phi / np.pi * k, abs=3)
    assert np.abs(design.points).min() == pytest.approx(np.cos(phi), abs=np.pi / k)
