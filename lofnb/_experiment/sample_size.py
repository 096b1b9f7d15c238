"""The number of runs with which a test of fit reaches a given power.

For the F test, upper bounds on the power let the search skip most n. The power rises
with the noncentrality. At a given n it falls with the number of levels, which adds
degrees of freedom to lack of fit and takes them from pure error. So it is enough to
bound the noncentrality from above and the levels from below.
"""

import warnings
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import count

import numpy as np

from .._numerics import checks as check
from .._numerics.checks import Array, Function, Seed
from .._theory.designs import Design, LostPointWarning
from .._theory.lack_of_fit import IN_MODEL, residual
from .._theory.models import Model
from .layouts import Layout
from .power import SIMULATIONS, check_alpha, check_test, f_power, in_sigmas
from .power import power as power_at
from .progress import progress

MOST_RUNS_EXACT = 100_000  # The most runs that the search tries for the F test,
MOST_RUNS_SIMULATED = 2_000  # and for the others, where a try takes up to a second.
BATCH = 500  # Sizes whose power is bounded at a time. The answer is often in the first.
PATIENCE = 25  # Sizes in a row that must fall short before a simulated search stops.
# A rounded design is read from this many times the most runs that the search tries.
OVERSAMPLING = 4


@dataclass(frozen=True)
class Outlook:
    """What the runs of a design can see of g, as their number grows.

    Attributes:
        squares: The squared residual of g in units of σ, at ascending points.
        shares: The share of the runs that each of those points stands for.
        least_levels: For an array of n, lower bounds on the number of levels.
    """

    squares: Array
    shares: Array
    least_levels: Callable[[Array], Array]

    def most_f_power(self, n: Array, k: int, alpha: float) -> Array:
        """For an array of n, at least the power of the F test."""
        # The runs' distribution function is within 2/n of that of the shares. So their
        # sum of squares exceeds n·B by at most twice the variation of the squares.
        variation = np.abs(np.diff(self.squares)).sum() + self.squares.max()
        noncentrality = n * (self.shares @ self.squares) + 2 * variation
        # Outside these limits there is no F test at all.
        levels = np.clip(self.least_levels(n), k + 1, n - 1)
        return f_power(levels - k, n - levels, noncentrality, alpha)


def plain_outlook(design: Design, model: Model, g: Function, sigma: float) -> Outlook:
    """For the runs of (2.1) as they are."""
    nodes, shares, left = residual(g, design, model)
    order = np.argsort(nodes)

    def least_levels(n: Array) -> Array:
        # Each run in the floor is a level. One may be lost at each atom and each end.
        in_floor = np.floor(design.continuous_mass * (n - 1))
        return in_floor - design.points.size - 2

    return Outlook(in_sigmas(left[order], sigma) ** 2, shares[order], least_levels)


def rounded_outlook(
    design: Design, model: Model, g: Function, sigma: float, step: float, most: int
) -> Outlook:
    """For up to `most` runs that are rounded to multiples of the step.

    Rounding changes B, upwards as well as downwards, and merges levels. Both are read
    from one long list of rounded runs.
    """
    nodes, _, _ = residual(g, design, model)
    runs = design.runs(OVERSAMPLING * most, step)
    levels, counts = np.unique(runs, return_counts=True)
    # A shorter list may hit a level of so little mass that the long one misses it.
    rare = np.clip(np.rint(nodes / step) * step, levels[0], levels[-1])
    points = np.union1d(levels, rare)
    shares = np.zeros(points.size)
    shares[np.searchsorted(points, levels)] = counts / runs.size

    left = _residual_at(points, shares, model, g)
    least_levels = partial(_least_rounded_levels, counts)
    return Outlook(in_sigmas(left, sigma) ** 2, shares, least_levels)


def _residual_at(points: Array, shares: Array, model: Model, g: Function) -> Array:
    """g less its weighted fit, over the scatter, also at points without a share."""
    try:
        layout = Layout(points, model)
    except check.TooFewRuns:
        return np.zeros(points.size)
    target = check.evaluate("g", g, points) / layout.scatter
    root = np.sqrt(shares)
    coefficients = np.linalg.lstsq(layout.span * root[:, None], target * root)[0]
    left = target - layout.span @ coefficients
    if np.linalg.norm(left * root) <= IN_MODEL * np.linalg.norm(target * root):
        return np.zeros(points.size)
    return left


def _least_rounded_levels(counts: Array, n: Array) -> Array:
    """Lower bounds on the levels of n runs, from the counts of a longer list.

    Runs are quantiles at even steps. A level that holds c runs of the long list takes
    up between c − 1 and c + 1 of its steps, and that limits how many of n it holds.
    """
    sizes, how_many = np.unique(counts, return_counts=True)
    long_steps = counts.sum() - 1
    steps = n[:, None] - 1
    surely_hit = (sizes - 1) * steps > long_steps
    most_repeats = (sizes + 1) * steps // long_steps
    return np.maximum(surely_hit @ how_many, n - most_repeats @ how_many)


def _first_exact(
    reaches: Callable[[int], bool],
    outlook: Outlook,
    k: int,
    target: float,
    alpha: float,
) -> int | None:
    """The first n that reaches the target. It skips only those that provably fail."""
    end = MOST_RUNS_EXACT + 1
    for start in range(k + 2, end, BATCH):
        sizes = np.arange(start, min(start + BATCH, end))
        hopeful = outlook.most_f_power(sizes, k, alpha) >= target
        for n in sizes[hopeful].tolist():
            if reaches(n):
                return n
    return None


def _first_simulated(
    reaches: Callable[[int], bool], least: int, most: int
) -> int | None:
    """Bracket and bisect, then walk down until many sizes in a row fall short."""
    high = least
    while not reaches(high):
        if high == most:
            return None
        high = min(2 * high, most)
    low = max(high // 2, least)
    best = bisect_left(range(high), True, lo=low, key=reaches)

    n = best - 1
    while n >= max(least, best - PATIENCE):
        if reaches(n):
            best = n
        n -= 1
    return best


def _search(
    design: Design,
    model: Model,
    g: Function,
    sigma: float,
    target: float,
    alpha: float,
    test: str,
    seed: int,
    step: float | None,
) -> int:
    """`sample_size`, once its arguments are checked."""
    most = MOST_RUNS_EXACT if test == "f" else MOST_RUNS_SIMULATED
    failure = f"the design cannot reach power = {target}"
    if step is None:
        outlook = plain_outlook(design, model, g, sigma)
    else:
        outlook = rounded_outlook(design, model, g, sigma, step, most)
        failure += f" at step = {step}"
    if not outlook.squares.any():
        finer = "" if step is None else "a finer step, "
        raise ValueError(
            f"{failure} with any number of runs: B(g, ξ) = 0, because the model fits g "
            "exactly wherever the design has runs. "
            f"Take {finer}a design with a floor (r > 0), or another g"
        )
    if test == "f" and step is None and not design.points.size:
        raise ValueError(
            f"{failure} with the F test: without atoms it has no replicates. "
            'Take r < 1, a step to round the runs to, test="adaptive" or '
            'test="partial-sum"'
        )

    tries = progress(count(), "Sample sizes tried")

    @cache
    def reaches(n: int) -> bool:
        next(tries)
        runs = design.runs(n, step)
        try:
            return power_at(runs, model, g, sigma, alpha, test, seed) >= target
        except check.TooFewRuns:
            return False

    if test == "f":
        n = _first_exact(reaches, outlook, model.k, target, alpha)
    else:
        n = _first_simulated(reaches, model.k + 2, most)
    tries.close()
    if n is None:
        raise ValueError(
            f"{failure} within the limit of {most:,} runs: try another r or another "
            "test, or aim at a larger departure"
        )
    return n


def sample_size(
    design: Design,
    model: Model,
    g: Function,
    sigma: float,
    power: float = 0.8,
    alpha: float = 0.05,
    test: str = "f",
    rng: Seed = 0,
    step: float | None = None,
) -> int:
    """The least n for which a test on `design.runs(n, step)` has this power against g.

    The errors are normal and the test is unpermuted, as in `power`.

    Power is not monotone in n, so a slightly larger n may fall short again. For the F
    test the answer is exact, up to a limit of 100,000 runs. For the other two it is
    subject to simulation error, and the limit is 2,000 runs. A design that cannot reach
    the target raises ValueError. A long search shows its progress, if tqdm is
    installed. See notebook 11.

    Args:
        design: The design to take the runs from.
        model: The model under test.
        g: The true regression function, in the units of y.
        sigma: The standard deviation of one observation. If the model has a scatter,
            the standard deviation at x is sigma times the scatter there.
        power: The target, between alpha and 1.
        alpha: The level of the test.
        test: "f", "partial-sum" or "adaptive".
        rng: The seed that every n is simulated with, for the simulated tests.
        step: Round the runs to multiples of this, as `Design.runs` does.

    Example:
        >>> import lofnb as lof
        >>> design = lof.chebyshev_design(3, 0.5)
        >>> parabola = lof.polynomial(degree=2)
        >>> lof.sample_size(design, parabola, lambda x: 2 * x**3, sigma=0.5)
        109
        >>> lof.sample_size(design, parabola, lambda x: 2 * x**3, 0.5, step=0.25)
        35
    """
    check_test(test)
    alpha = check_alpha(alpha)
    sigma = check.positive("sigma", sigma)
    wanted = f"a target between alpha = {alpha} and 1"
    target = check.number("power", power, lambda p: alpha < p < 1, wanted)
    if test != "f" and alpha < 1 / SIMULATIONS:
        raise ValueError(
            f"alpha = {alpha} is too small for {SIMULATIONS:,} simulations: "
            f"take at least {1 / SIMULATIONS}, or the F test"
        )
    if step is not None:
        step = check.positive("step", step)
    generator = check.generator(rng)
    seed = rng if isinstance(rng, int) else int(generator.integers(2**63))

    # The search passes through many sizes that nobody is going to run.
    with warnings.catch_warnings(action="ignore", category=LostPointWarning):
        return _search(design, model, g, sigma, target, alpha, test, seed, step)
