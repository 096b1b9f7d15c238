"""The caution on a swollen pure error, and the advice to fit one degree more.

For docs/benchmark.md. The caution is counted whatever a test's verdict would be, so the
rates hold for all three tests. A reader sees it only under a pass.
"""

from itertools import product

import numpy as np
from benchmark_adaptive import show

import lofnb as lof
from lofnb._experiment.layouts import Layout
from lofnb._experiment.verdicts import _swollen_level

EXPERIMENTS = 2_000
LINE = lof.polynomial(k=2)
LAYOUTS = {
    "3 levels × 2": np.repeat(np.arange(3.0), 2),
    "6 levels × 2": np.repeat(np.arange(6.0), 2),
    "4 levels × 3": np.repeat(np.arange(4.0), 3),
    "8 levels × 3": np.repeat(np.arange(8.0), 3),
    "notebook 12's plan": np.repeat(np.arange(11.0), [10, *[2] * 4, 13, *[2] * 4, 9]),
    "20 runs, k = 2, r = 1/2": lof.chebyshev_design(2, 0.5).runs(20),
    "60 runs, k = 3, r = 1/2": lof.chebyshev_design(3, 0.5).runs(60),
}
STEPS = (0.1, 0.25, 5 / 1024)  # The last is that of a 10-bit converter, in volts.
STEPS_IN_SIGMAS = (0.5, 1, 2.5, 5, 10)
SLIPS_IN_SIGMAS = (10, 20, 100)


def named(layout, data):
    """The level that the caution names in each experiment, or NaN."""
    levels = [_swollen_level(layout, y[np.lexsort((y, layout.x))]) for y in data]
    return np.array(levels, dtype=float)


def drawn(layout, data):
    return np.isfinite(named(layout, data)).mean()


def random_lines(layout, rng):
    """Experiments on a true line, each with a line of its own, and σ = 1."""
    intercepts, slopes = rng.uniform(0, 100, (2, EXPERIMENTS, 1))
    return rng.normal(intercepts + slopes * layout.x)


def read_coarsely(data, step, step_in_sigmas):
    """As an instrument with this step would print the data, to four decimals."""
    return np.round(step * np.rint(data / step_in_sigmas), 4)


def slips_named(layout, size, rng, step_in_sigmas=None):
    """How often the right level is named, when one replicate is off by this many σ."""
    replicates = np.flatnonzero(np.repeat(layout.counts, layout.counts) > 1)
    slipped = rng.choice(replicates, EXPERIMENTS)
    data = random_lines(layout, rng)
    data[np.arange(EXPERIMENTS), slipped] += size
    if step_in_sigmas is not None:
        data = read_coarsely(data, STEPS[0], step_in_sigmas)
    return np.isclose(named(layout, data), layout.x[slipped]).mean()


def swollen_pure_error():
    rng = np.random.default_rng(0)
    clean, slips = [], []
    for name, x in LAYOUTS.items():
        layout = Layout(x, LINE)
        fine = drawn(layout, random_lines(layout, rng))
        coarse = max(
            drawn(layout, read_coarsely(random_lines(layout, rng), step, ratio))
            for step, ratio in product(STEPS, STEPS_IN_SIGMAS)
        )
        heavy = drawn(layout, rng.laplace(size=(EXPERIMENTS, layout.n)))
        clean.append([name, 100 * fine, 100 * coarse, 100 * heavy])

        found = [slips_named(layout, size, rng) for size in SLIPS_IN_SIGMAS]
        slips.append([name, *found, slips_named(layout, 100, rng, step_in_sigmas=2.5)])
    show(["cautioned, %", "normal", "coarse, at worst", "Laplace"], clean)
    sizes = [f"{size}σ" for size in SLIPS_IN_SIGMAS]
    show(["slips named", *sizes, "100σ, read in steps of 2.5σ"], slips)


def one_degree_more():
    """How often the advice rejects a line, on dilutions with a relative error of 3%."""
    rng = np.random.default_rng(0)
    x = np.array([1, 3, 10, 30, 100, 300, 1000])
    truths = {"a line": x, "20% low at the top": x * (1 - 0.2 * x / 1000)}
    models = [lof.polynomial(k=3), lof.polynomial(k=3, scatter=lambda x: x)]
    rows = []
    for name, truth in truths.items():
        data = rng.normal(truth, 0.03 * truth, (EXPERIMENTS, x.size))
        row = [name]
        for model in models:
            intervals = [lof.fit(x, y, model).confidence_intervals()[-1] for y in data]
            row.append(np.mean([low * high > 0 for low, high in intervals]))
        rows.append(row)
    show(["truth", "rejected without a scatter", "with it"], rows)


def main():
    swollen_pure_error()
    one_degree_more()


if __name__ == "__main__":
    main()
