import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from scipy.special import eval_chebyt

import lofnb as lof
from lofnb import exact

x = exact.x
r = sp.Symbol("r")
R = sp.Rational


def test_table_1_exactly_and_in_floating_point():
    expected = [
        1,
        R(3, 4),
        R(5, 6),
        R(105, 136),
        R(441, 482) - 63 * sp.sqrt(5) / 1205,
        R(3465, 4468),
    ]
    assert [exact.alpha0(k) for k in range(2, 8)] == expected
    assert [lof.alpha0(k) for k in range(2, 8)] == pytest.approx(
        [float(value) for value in expected], abs=1e-14
    )
    assert float(exact.alpha0(8)) == pytest.approx(0.7882398, abs=1e-7)


@pytest.mark.parametrize(
    "v, expected",
    [(1 + x, [R(3, 4), R(3, 4), R(35, 54)]), (3 * x**2, [1, R(5, 6), R(35, 38)])],
    ids=str,
)
def test_alpha0_for_other_weights(v, expected):
    assert [exact.alpha0(k, v) for k in (2, 3, 4)] == expected
    assert [lof.alpha0(k, sp.lambdify(x, v)) for k in (2, 3, 4)] == pytest.approx(
        [float(e) for e in expected]
    )


def test_alpha0_for_large_k():
    assert [lof.alpha0(100), lof.alpha0(1000)] == pytest.approx(
        [0.7780211, 0.7779696], abs=1e-7
    )
    assert lof.alpha0(10_000) == pytest.approx(4 / (2 + np.pi), abs=1e-8)
    assert lof.alpha0(1000, lambda x: 1) == pytest.approx(lof.alpha0(1000), abs=1e-10)


@pytest.mark.parametrize(
    "v",
    [sp.S.One, 1 + x, sp.Abs(x), sp.Piecewise((3, x > R(1, 3)), (1, True)), sp.exp(x)],
    ids=str,
)
def test_exact_and_numeric_masses_agree_and_are_certified(v):
    weight = sp.lambdify(x, v)
    design = lof.chebyshev_design(4, 0.3, weight)
    assert design.masses == pytest.approx(
        [float(p) for p in exact.masses(4, 0.3, v)], abs=1e-12
    )
    assert lof.certify(design, lof.polynomial(k=4), 0.3, weight=weight).optimal


@pytest.mark.parametrize("k", [2, 3, 6, 11])
def test_the_fourier_transform_is_the_theorems_sum(k):
    def v(t):
        return np.exp(t) / np.sinh(1)

    js = np.arange(2 * k - 2)
    m = [quad(lambda t, j=j: eval_chebyt(j, t) * v(t), -1, 1)[0] for j in js]
    phi = np.linspace(np.pi, 0, k)
    p_star = np.array([1 / 2, *[1] * (k - 2), 1 / 2]) / (k - 1)
    q = p_star / 2 * (np.cos(np.outer(phi, js)) @ m)
    assert lof.chebyshev_design(k, 0.3, v).masses == pytest.approx(p_star - 0.3 * q)
    assert lof.alpha0(k, v) == pytest.approx(min((p_star / q)[q > 0]))


def test_reading_note_the_masses_sum_to_one_minus_r():
    assert sp.expand(sum(exact.masses(6, r, 5 + x))) == 1 - r


def test_reading_note_the_unbounded_weight_works():
    design = lof.chebyshev_design(5, 0.9, "arcsine")
    assert lof.alpha0(5, "arcsine") == 1
    assert design.masses == pytest.approx(np.array([1, 2, 2, 2, 1]) / 80)
    assert lof.certify(design, lof.polynomial(k=5), 0.9, weight="arcsine").optimal


def test_reading_note_elfving_identity_has_a_factor():
    for k in range(2, 8):
        design = lof.chebyshev_design(k, 0)
        signed = (-1.0) ** np.arange(k)[::-1] * design.masses
        assert signed @ lof.polynomial(k=k)(design.points) == pytest.approx(
            np.eye(k)[-1] / 2 ** (k - 2), abs=1e-14
        )


def test_reading_note_no_design_maximises_the_whole_matrix():
    model = lof.polynomial(k=3)
    best = lof.chebyshev_design(3, 0.5)
    other = lof.Design([-1, 1], [0.25, 0.25], "uniform")
    eigenvalues = np.linalg.eigvalsh(
        lof.information(best, model) - lof.information(other, model)
    )
    assert eigenvalues[0] < -0.01 and eigenvalues[-1] > 0.01


@pytest.mark.parametrize("k", [2, 3, 6, 40])
def test_the_price_of_the_guarantee(k):
    n = k - 1
    found = lof.efficiency(lof.chebyshev_design(k, 0.5), lof.polynomial(k=k))
    assert found == pytest.approx(1 - n**2 / (4 * n**2 - 1), abs=1e-11)


def test_an_atom_vanishes_at_alpha0():
    assert lof.chebyshev_design(3, 0.75).points.tolist() == [-1, 1]
    assert lof.chebyshev_design(6, lof.alpha0(6)).points.size == 4
    assert lof.chebyshev_design(2, 1).points.size == 0
    assert exact.masses(3, R(3, 4)) == [R(1, 8), 0, R(1, 8)]


def test_alpha1():
    expected = [
        0,
        3 / 4,
        5 / 6,
        57 / 55 - 6 * np.sqrt(91) / 385,
        0.9205261,
        0.9412222,
        0.9549338,
    ]
    assert [lof.alpha1(k) for k in range(2, 9)] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("k", [3, 4, 5, 8])
def test_alpha0_itself_is_taken_and_the_least_step_past_it_is_refused(k):
    bound = float(exact.alpha0(k))
    assert lof.chebyshev_design(k, bound).points.size < k
    with pytest.raises(ValueError, match="past α₀"):
        lof.chebyshev_design(k, bound + 1e-9)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: lof.chebyshev_design(3, 0.76), "α₀ = 0.75"),
        (lambda: lof.chebyshev_design(3, np.nan), "r = nan"),
        (lambda: lof.chebyshev_design(3, -0.1), "r = -0.1"),
        (lambda: lof.alpha0(1), "k = 1"),
        (lambda: lof.alpha0(10**7), "limit"),
        (lambda: lof.alpha1(1), "k = 1"),
        (lambda: exact.masses(3, 0.9), "past α₀ = 3/4"),
        (lambda: exact.masses(3, -1), r"\[0, 1\]"),
        (lambda: exact.alpha0(3, x), "negative"),
        (lambda: exact.alpha0(3, 1 + sp.Symbol("t")), "exact.x"),
        (lambda: exact.alpha0(3, "1 + x"), "SymPy expression"),
        (lambda: exact.alpha0(21), "limit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
