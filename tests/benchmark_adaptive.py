"""The adaptive test beside the other two, for docs/benchmark.md.

The first table has five departures that guided the choice of the test's members and
weights. The others have random cases that played no part in it, though earlier draws of
most of the kinds did. Whoever tunes the test on these cases must draw new ones before
quoting them again.
"""

import time
import tracemalloc
import warnings
from collections import defaultdict
from functools import partial

import numpy as np
from scipy.optimize import brentq

import lofnb as lof

SEED = 6
CASES = 800
SIMULATIONS = 10_000
LARGEST_SIZE = 30  # Root noncentrality. Past it, a departure counts as out of reach.
TESTS = ("f", "partial-sum", "adaptive")


def bump(centre, width, height=1):
    return lambda x: height * np.exp(-(((x - centre) / width) ** 2))


def random_runs(rng, k, n):
    """The name of a kind of plan, and about n runs of that kind."""
    design = lof.optimal_design(lof.polynomial(k=k), rng.uniform(0.15, 0.8))
    levels = rng.integers(k + 2, min(k + 15, n // 2) + 1)
    plans = {
        "a floor, by (2.1)": design.runs(n),
        "a floor, rounded": design.runs(n, step=rng.choice([0.05, 0.1, 0.2])),
        "even, replicated": np.repeat(np.linspace(-1, 1, levels), n // levels),
        "uneven, replicated": np.repeat(rng.uniform(-1, 1, levels), n // levels),
        "single runs": rng.uniform(-1, 1, n),
    }
    name = rng.choice(list(plans))
    return name, plans[name]


def random_departure(rng):
    """The name of a kind of departure, and a function of that kind."""
    place = rng.uniform(-0.9, 0.9)
    width = np.exp(rng.uniform(np.log(0.04), np.log(0.5)))
    rate = rng.uniform(1, 5)
    knots = np.linspace(-1, 1, rng.integers(4, 25))
    heights = rng.normal(size=knots.size)
    other_place = rng.uniform(-1, 1)
    departures = {
        "power law": lambda x: (x + 1.01) ** (rate / 2 - 0.4),
        "hyperbola": lambda x: 1 / (1 + 2 * width - x),
        "growth curve": lambda x: np.exp(-np.exp((place - x) / width)),
        "skewed peak": lambda x: np.exp(
            -(((x - place) / width / (1 + (x > place))) ** 2)
        ),
        "two peaks": lambda x: bump(place, width)(x) + bump(other_place, width)(x),
        "dead zone": lambda x: np.clip(x, place - width, place + width),
        "three regimes": lambda x: heights[0] * (x > place) + (x > other_place),
        "square wave": lambda x: np.sign(np.sin(2 * rate * (x - place))),
        "random zigzag": lambda x: np.interp(x, knots, heights),
        "no pattern": lambda x: np.sin(1e4 * (x - place) ** 2),
        # No draw of the kinds below had a part in choosing the weights.
        "cusp": lambda x: np.sqrt(np.abs(x - place)),
        "chirp": lambda x: np.sin(2 * rate * (x + 1) ** 2),
        "sawtooth": lambda x: rate * (x - place) % 1,
        "resonance": lambda x: (x - place) / (width**2 + (x - place) ** 2),
        "ringing": lambda x: np.exp(-rate * (x + 1)) * np.cos((x + 1) / width),
        "high degree": np.polynomial.Chebyshev.basis(4 + knots.size),
    }
    name = rng.choice(list(departures))
    return name, departures[name]


def power(x, model, g, sigma, test, simulations=SIMULATIONS):
    if test == "f" and np.unique(x).size == x.size:
        return 0.0  # Without replicates there is no F test.
    return lof.power(x, model, g, sigma, test=test, rng=0, simulations=simulations)


def powers_at(x, model, g, rival_power):
    """The three powers, where the better of the first two is about `rival_power`.

    So no comparison is lost among powers near 0 or 1. None if that is out of reach.
    """
    signal = np.linalg.norm(lof.fit(x, g(x), model).residuals)

    def excess(size):
        rivals = [power(x, model, g, signal / size, test, 500) for test in TESTS[:2]]
        return max(rivals) - rival_power

    if signal < 1e-9 or excess(LARGEST_SIZE) < 0:
        return None
    sigma = signal / brentq(excess, 0.1, LARGEST_SIZE, xtol=0.05)
    return [power(x, model, g, sigma, test) for test in TESTS]


def random_cases(seed, count):
    """Each case is its labels and the three powers."""
    rng = np.random.default_rng(seed)
    cases = []
    while len(cases) < count:
        k = rng.integers(2, 9)
        n = round(np.exp(rng.uniform(np.log(24), np.log(240))))
        with warnings.catch_warnings(action="ignore"):  # Small atoms may get no run.
            plan, x = random_runs(rng, k, n)
        departure, g = random_departure(rng)
        if np.unique(x).size <= k:
            continue
        powers = powers_at(x, lof.polynomial(k=k), g, rng.uniform(0.3, 0.95))
        if powers is not None:
            cases.append(((plan, departure, k, x.size), powers))
    return cases


def show(header, rows):
    print(lof.Table(header, rows, digits=2)._repr_markdown_(), end="\n\n")


def least_power(x, model, test, spacing):
    """Against a bump whose centre is any multiple of the spacing."""
    centres = np.linspace(-1, 1, round(2 / spacing) + 1)
    bumps = [bump(centre, 0.1, height=2) for centre in centres]
    # A rough search for the worst places, then a close look at four of them.
    rough = [power(x, model, g, 0.5, test, 1_000) for g in bumps]
    worst = [bumps[i] for i in np.argsort(rough)[:4]]
    return min(power(x, model, g, 0.5, test, 100_000) for g in worst)


def five_departures():
    x = lof.chebyshev_design(3, 0.5).runs(60)
    model = lof.polynomial(k=3)
    departures = {
        "cubic": lambda x: 2 * x**3,
        "bump at 0.4": bump(0.4, 0.1, height=2),
        "step": lambda x: 1.5 * (x >= 0.3),
        "wave": lambda x: 0.8 * np.sin(4 * np.pi * x),
    }
    rows = []
    for test in TESTS:
        powers = [power(x, model, g, 0.5, test, 100_000) for g in departures.values()]
        least = [least_power(x, model, test, spacing) for spacing in (0.05, 0.01)]
        rows.append([test, *powers, *least])
    show(["test", *departures, "worst bump, grid 0.05", "grid 0.01"], rows)


def summary(name, powers):
    f, sums, adaptive = np.transpose(powers)
    leads = adaptive - np.maximum(f, sums)
    return [name, leads.size, leads.mean(), leads.min(), int(np.sum(leads < -0.1))]


def held_out():
    cases = random_cases(SEED, CASES)
    every = [powers for _, powers in cases]
    for label, heading in enumerate(["plan", "departure"]):
        groups = defaultdict(list)
        for labels, powers in cases:
            groups[labels[label]].append(powers)
        rows = [summary(name, groups[name]) for name in sorted(groups)]
        rows.append(summary("all", every))
        show([heading, "cases", "mean lead", "least lead", "below -0.1"], rows)

    with_f = np.array([powers for powers in every if powers[0] > 0])
    shortfalls = with_f.max(axis=1, keepdims=True) - with_f
    rows = zip(TESTS, with_f.mean(axis=0), shortfalls.max(axis=0))
    print(f"The {len(with_f)} cases that allow all three tests:\n")
    show(["test", "mean power", "furthest behind the best"], rows)


def passes(test, x, mean, sigma, rng):
    """The shares of experiments in which a line passes with a caution, and without."""
    line = lof.polynomial(k=2)
    data = rng.normal(mean, sigma, (1_000, x.size))
    results = [test(x, y, line, rng, simulations=199) for y in data]
    warned = [bool(result.cautions) for result in results if result.pvalue > 0.05]
    return warned.count(True) / len(data), warned.count(False) / len(data)


def cautions():
    """How often a true line draws the caution, and a noisy parabola escapes it."""
    rng = np.random.default_rng(0)
    layouts = {f"{n} even": np.linspace(0, 1, n) for n in (13, 20, 30, 60)}
    layouts["6 even × 3"] = np.repeat(np.linspace(0, 1, 6), 3)
    layouts["13 twofold"] = 0.5 ** np.arange(13)
    layouts["13 tenfold"] = 0.1 ** np.arange(13)
    rows = []
    for name, x in layouts.items():
        misfit = lof.fit(x, x**2, lof.polynomial(k=2)).residuals.std()
        row = [name]
        for test in (lof.partial_sum_test, lof.adaptive_test):
            row.append(passes(test, x, x, 1, rng)[0])
            for noise in (0.1, 0.5):
                row.append(passes(test, x, x**2, noise * misfit, rng)[1])
        rows.append(row)
    columns = ["true line cautioned", "quiet pass, σ = misfit/10", "σ = misfit/2"]
    header = [f"{test}: {column}" for test in TESTS[1:] for column in columns]
    show(["runs", *header], rows)


def measured(call):
    """Its CPU seconds, and the peak of its arrays in MB."""
    tracemalloc.start()
    start = time.process_time()
    call()
    seconds = time.process_time() - start
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def cost():
    rows = []
    for n in (100, 1_000, 10_000):
        x = np.linspace(-1, 1, n)
        y = np.random.default_rng(0).normal(size=n)
        call = partial(lof.adaptive_test, x, y, lof.polynomial(k=3), rng=0)
        rows.append([n, *measured(call)])
    show(["adaptive test: levels", "CPU seconds", "peak arrays, MB"], rows)


def main():
    five_departures()
    held_out()
    cautions()
    cost()


if __name__ == "__main__":
    main()
