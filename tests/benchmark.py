"""`make bench`: the figures of docs/benchmark.md."""

import os
import platform
import time
import tracemalloc
from importlib.metadata import version
from statistics import geometric_mean, median

import benchmark_adaptive
import benchmark_advice
import benchmark_permutation
import benchmark_plans
import numpy as np
from oracle import ek_on_grid

import lofnb as lof


def timed(function, *arguments, repeats=7):
    """The result and the median time in ms, after one call to warm up."""
    result = function(*arguments)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function(*arguments)
        times.append(1e3 * (time.perf_counter() - start))
    return result, median(times)


def solve(k, r):
    return lof.optimal_design(lof.polynomial(k=k), r)


def gap(design, k, r):
    value = 1 - lof.certify(design, lof.polynomial(k=k), r).efficiency_bound
    return f"{value:.0e}" if value > 1e-15 else "< 1e-15"


def show(header, rows):
    print(
        lof.Table(header, rows, digits=1)._repr_markdown_().replace("&#60;", "<"),
        end="\n\n",
    )


def beside_cvxpy():
    rows, ratios, inner = [], [], []
    for k in (5, 8, 12, 20):
        for r in (0.5, 0.9):
            design, ours = timed(solve, k, r)
            (grid, masses, _, seconds), theirs = timed(ek_on_grid, k, r)
            ratios.append(theirs / ours)
            inner.append(1e3 * seconds / ours)
            on_grid = lof.Design(grid, masses, "uniform")
            rows.append(
                [k, r, ours, gap(design, k, r), theirs, gap(on_grid, k, r), ratios[-1]]
            )
    show(["k", "r", "lofnb, ms", "its gap", "cvxpy, ms", "its gap", "ratio"], rows)
    print(f"Geometric mean of the ratios: {geometric_mean(ratios):.1f}")
    print(f"Counting only the time inside Clarabel: {geometric_mean(inner):.1f}\n")


def growth():
    rows = []
    for k in (10, 20, 50, 100, 200):
        row = [k]
        for r in (0.5, 0.9):
            design, ms = timed(solve, k, r, repeats=3)
            row += [ms, gap(design, k, r)]
        tracemalloc.start()
        solve(k, 0.9)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        rows.append([*row, peak])
    show(["k", "r = 0.5, ms", "gap", "r = 0.9, ms", "gap", "peak arrays, MB"], rows)


def other_tasks():
    from lofnb import exact

    model = lof.polynomial(k=3)
    design = lof.chebyshev_design(3, 0.5)
    tilted = lof.chebyshev_design(3, 0.5, weight=np.exp)
    tasks = {
        "alpha0 at k = 10,000": lambda: lof.alpha0(10_000),
        "exact.alpha0 for k = 2 to 8": lambda: [exact.alpha0(k) for k in range(2, 9)],
        "a million runs, uniform floor": lambda: design.runs(10**6),
        "a million runs, floor exp(x)": lambda: tilted.runs(10**6),
        "partial-sum power, 10,000 simulations of 100 runs": lambda: lof.power(
            np.linspace(-1, 1, 100), model, lambda x: x**3, 1, test="partial-sum", rng=0
        ),
    }
    rows = []
    for name, task in tasks.items():
        start = time.perf_counter()
        task()
        rows.append([name, 1e3 * (time.perf_counter() - start)])
    show(["task (first call)", "ms"], rows)


if __name__ == "__main__":
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "cvxpy", "clarabel")
    )
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, {packages}\n"
    )
    beside_cvxpy()
    growth()
    other_tasks()
    benchmark_plans.main()
    benchmark_adaptive.main()
    benchmark_advice.main()
    benchmark_permutation.main()
