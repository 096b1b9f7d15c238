"""A problem that is moved to another interval has the same answers, moved likewise."""

import numpy as np
import pytest

import lofnb as lof


def answers(seed, a, b):
    """Those of one random problem on (a, b), each brought back to [-1, 1]."""
    rng = np.random.default_rng(seed)
    k = int(rng.integers(2, 6))
    tilt, step, jump = rng.uniform([-2, 0, -0.8], [2, 2, 0.8])
    half = (b - a) / 2

    def back(x):
        return (np.asarray(x) - a) / half - 1

    def v(x):
        return np.exp(tilt * back(x)) + step * (back(x) > jump)

    model = lof.polynomial(k=k, interval=(a, b))
    limit = lof.alpha0(k, v, interval=(a, b))
    r = limit * rng.uniform(0.2, 0.9)
    explicit = lof.chebyshev_design(k, r, v, (a, b))
    beyond = lof.optimal_design(model, (1 + limit) / 2, weight=v)
    for_all = lof.optimal_design(model, r, "D", weight=v)
    levels = np.linspace(a, b, 7)
    runs = np.repeat(levels, rng.integers(1, 5, 7))
    plan = lof.plan(model, 20, levels, r=0.2, weight=v)
    return {
        "alpha0": limit,
        "points": back([*explicit.points, *beyond.points, *for_all.points]),
        "masses": [*explicit.masses, *beyond.masses, *for_all.masses],
        "runs": back(explicit.runs(11)),
        "density": explicit.density(levels),
        "variance": lof.variance(explicit, model) * half ** (2 * k - 2),
        "efficiency": [lof.efficiency(for_all, model, c) for c in ("ek", "D", "I")],
        "certificate": lof.certify(for_all, model, r, weight=v).efficiency_bound,
        "floor": [lof.lof_efficiency(explicit, v), lof.lof_efficiency(explicit)],
        "lack of fit": lof.lack_of_fit(lambda x: np.exp(3 * back(x)), explicit, model),
        "worst case": lof.worst_case(runs, model, levels=levels, weight=v),
        "by degree": lof.worst_case(explicit, model, degree=k + 1, weight=v),
        "plan": plan.efficiency,
    }


@pytest.mark.parametrize("seed", range(8))
def test_answers_move_with_the_interval(seed):
    rng = np.random.default_rng([seed, 1])
    length = 10 ** rng.uniform(-3, 3)
    a = length * rng.uniform(-20, 20)
    moved = answers(seed, a, a + length)
    for name, expected in answers(seed, -1, 1).items():
        assert moved[name] == pytest.approx(expected, rel=1e-5, abs=1e-5), name
