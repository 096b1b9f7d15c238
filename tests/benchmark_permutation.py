"""False alarms and power with permute=True, for docs/benchmark.md.

No constant of the method was chosen by these cases. Some of them did prompt the choice
of Huber's fit over least squares.
"""

import warnings
from functools import partial
from itertools import product

import numpy as np
from benchmark_adaptive import bump, measured, show

import lofnb as lof
from lofnb._experiment.adaptive import pooled_pvalue
from lofnb._experiment.collection import Collection
from lofnb._experiment.layouts import Layout
from lofnb._experiment.simulation import found_and_null, rank_pvalues

ALPHA = 0.05
AIM = 0.02  # How far from the level a rate of false alarms may lie.
EXPERIMENTS = 1_500  # A rate near the level then has a standard error of 0.006.
SHUFFLES = 99
TESTS = {
    "f": lof.f_test,
    "partial-sum": lof.partial_sum_test,
    "adaptive": lof.adaptive_test,
}
LAWS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "Student, 3 df": lambda rng, n: rng.standard_t(3, n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "lognormal": lambda rng, n: rng.lognormal(size=n) - np.exp(0.5),
    "Weibull, shape 1/2": lambda rng, n: rng.weibull(0.5, n) - 2,
    "5% slips of +8σ": lambda rng, n: rng.normal(8 * (rng.random(n) < 0.05)) - 0.4,
    "3% with 50 times the σ": lambda rng, n: rng.normal(
        0, 50 ** (rng.random(n) < 0.03)
    ),
    "Poisson, mean 1": lambda rng, n: rng.poisson(1, n) - 1.0,
}


def by_2_1(k, r, n, scatter=None):
    model = lof.polynomial(k=k, scatter=scatter)
    return lof.optimal_design(model, r).runs(n), model


def planned(k, levels, n, scatter=None):
    model = lof.polynomial(k=k, scatter=scatter)
    return lof.plan(model, n, np.linspace(-1, 1, levels), r=0.4).runs, model


def layouts():
    return {
        "(2.1), line, r = 0.3, 30 runs": by_2_1(2, 0.3, 30),
        "(2.1), parabola, r = 0.5, 30 runs": by_2_1(3, 0.5, 30),
        "(2.1), quartic, r = 0.6, 30 runs": by_2_1(5, 0.6, 30),
        "(2.1), degree 7, r = 0.4, 40 runs": by_2_1(8, 0.4, 40),
        "(2.1), cubic, r = 0.7, 50 runs": by_2_1(4, 0.7, 50),
        "(2.1), quintic, r = 0.4, 120 runs": by_2_1(6, 0.4, 120),
        "(2.1), parabola, scatter, 40 runs": by_2_1(3, 0.5, 40, np.exp),
        "plan, line, 30 runs on 12 levels": planned(2, 12, 30),
        "plan, cubic, 30 runs on 9 levels": planned(4, 9, 30),
        "plan, parabola, 80 runs on 21 levels": planned(3, 21, 80),
        "plan, line, scatter, 36 runs on 8 levels": planned(
            2, 8, 36, lambda x: 1.1 + x
        ),
    }


def quick_pvalues(collection, y, shuffles, seed):
    """Of the plain F test, and of the three permuted tests from one set of shuffles."""
    found, null = found_and_null(
        collection.layout, collection.statistics, y, True, shuffles, seed
    )
    plain = collection.pvalue_bound(found[-1], collection.spare, tries=1)
    f = rank_pvalues(found[-1], null[:, -1])
    sums = rank_pvalues(found[-2], null[:, -2])
    return [plain, f, sums, pooled_pvalue(collection, found, null)]


def rejections(x, model, law, rng, shift=0, experiments=EXPERIMENTS, shuffles=SHUFFLES):
    """The rates of the unpermuted F test and of the three permuted tests.

    The errors and the shift are in units of the scatter.
    """
    layout = Layout(x, model)
    collection = Collection(layout)
    pvalues = []
    for _ in range(experiments):
        y = shift + law(rng, layout.n)
        y = y[np.lexsort((y, layout.x))]
        seed = rng.integers(2**63)
        pvalues.append(quick_pvalues(collection, y, shuffles, seed))

    # The short cut gives what a user gets.
    options = {"permute": True, "rng": seed, "simulations": shuffles}
    for test, pvalue in zip(TESTS.values(), pvalues[-1][1:]):
        assert test(layout.x, y * layout.scatter, model, **options).pvalue == pvalue
    return np.mean(np.array(pvalues) <= ALPHA, axis=0)


def ranges(name, rates):
    columns = rates.reshape(-1, rates.shape[-1]).T
    return [name, *(f"{column.min():.3f}–{column.max():.3f}" for column in columns)]


def false_alarms():
    rng = np.random.default_rng(2)
    cases = layouts()
    rates = np.array(
        [
            [rejections(*case, law, rng) for law in LAWS.values()]
            for case in cases.values()
        ]
    )
    header = ["unpermuted f", *TESTS]
    show(["false alarms", *header], map(ranges, cases, rates))
    show(["false alarms", *header], map(ranges, LAWS, rates.swapaxes(0, 1)))

    permuted = rates[:, :, 1:]
    misses = np.argwhere(np.abs(permuted - ALPHA).round(6) > AIM)
    print(f"{len(misses)} of {permuted.size} rates miss the level by over {AIM}:\n")
    rows = [
        [list(cases)[i], list(LAWS)[j], list(TESTS)[t], f"{permuted[i, j, t]:.3f}"]
        for i, j, t in misses
    ]
    show(["layout", "errors", "test", "rate"], rows)


def without_intercept():
    """The partial sums' false alarms for y = θx, with four runs at x = 1, …, 10."""
    rng = np.random.default_rng(3)
    x = np.repeat(np.arange(1, 11), 4)
    test = partial(lof.partial_sum_test, model=lof.Model([lambda x: x]), rng=rng)
    rows = []
    for name in ("normal", "lognormal", "Weibull, shape 1/2"):
        data = [LAWS[name](rng, x.size) for _ in range(5_000)]
        row = [name]
        for permute in (False, True):
            results = [test(x, y, simulations=SHUFFLES, permute=permute) for y in data]
            row.append(f"{np.mean([each.pvalue <= ALPHA for each in results]):.3f}")
        rows.append(row)
    show(["no intercept: errors", "partial sums", "permuted"], rows)


def lost_power():
    """Under normal errors, where the unpermuted tests are exact."""
    rng = np.random.default_rng(1)
    model = lof.polynomial(k=3)
    cases = {
        "(2.1)": lof.chebyshev_design(3, 0.5).runs(60),
        "plan": lof.plan(model, 60, np.linspace(-1, 1, 11), r=0.5).runs,
    }
    departures = {
        "cubic": lambda x: 2 * x**3,
        "step": lambda x: 1.5 * (x >= 0.3),
        "wave": lambda x: 0.8 * np.sin(4 * np.pi * x),
        "bump": bump(0.4, 0.1, height=2),
    }
    rows = []
    for (name, x), (kind, g) in product(cases.items(), departures.items()):
        plain = [lof.power(x, model, g, 0.5, ALPHA, test, 0) for test in TESTS]
        # With few shuffles any test loses power, which is not the loss in question.
        permuted = rejections(x, model, LAWS["normal"], rng, g(x) / 0.5, 500, 999)[1:]
        rows.append([name, kind, *map("{:.2f} → {:.2f}".format, plain, permuted)])
    show(["runs", "departure", *TESTS], rows)


def cost():
    model = lof.polynomial(k=3)
    rows = []
    for n, (name, test) in product((100, 1_000), TESTS.items()):
        x = lof.chebyshev_design(3, 0.5).runs(n)
        y = np.random.default_rng(0).normal(size=n)
        rows.append([n, name, *measured(partial(test, x, y, model, permute=True))])
    show(["runs", "permuted test", "CPU seconds", "peak arrays, MB"], rows)


def main():
    with warnings.catch_warnings(action="ignore"):  # Counts often agree exactly.
        false_alarms()
    without_intercept()
    lost_power()
    cost()


if __name__ == "__main__":
    main()
