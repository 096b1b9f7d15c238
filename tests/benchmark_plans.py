"""The figures for plans in docs/benchmark.md, which also gives the method."""

import time
import tracemalloc
from contextlib import suppress
from statistics import geometric_mean, median

import numpy as np
from plan_oracle import polynomial_task, random_case

import lofnb as lof

# k, r and the criterion.
PROBLEMS = [
    (2, 0.4, "ek"),
    (3, 0.4, "ek"),
    (3, 0.5, "D"),
    (4, 0.4, "ek"),
    (4, 0.7, "I"),
]
HARD_PROBLEMS = [(6, 0.6, "A"), (12, 0.6, "ek"), (15, 0.75, "ek")]
PATIENCE = 10  # Seconds for the baseline.


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - start


def show(title, header, rows):
    print(f"{title}\n\n| {' | '.join(header)} |\n|{' --: |' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |")
    print()


def even_plan(n, m, k, r, criterion):
    levels = np.linspace(-1, 1, m)
    return lof.plan(lof.polynomial(k=k), n, levels, r, criterion=criterion)


def standing(plan):
    return "optimal" if plan.optimal else f"{plan.efficiency_bound:.4f}"


def beside_milp(n=100, m=15):
    rows, ratios = [], []
    for k, r, criterion in PROBLEMS:
        calls = [timed(even_plan, n, m, k, r, criterion) for _ in range(5)]
        plan = calls[0][0]
        ours = median(seconds for _, seconds in calls)
        task = polynomial_task(k, plan.levels, criterion)
        _, loose = timed(task.by_cuts, n, r, gap=5e-3)
        (counts, _), tight = timed(task.by_cuts, n, r, gap=1e-4)
        scores = task.scores(np.array([plan.counts, counts]))
        ratios.append(loose / ours)
        times = [f"{1e3 * seconds:,.0f}" for seconds in (ours, loose, tight)]
        efficiency = f"{scores[0] / scores[1]:.4f}"
        rows.append([k, r, criterion, *times, standing(plan), efficiency])
    header = ["k", "r", "criterion", "`plan`, ms", "milp to 0.5%, ms"]
    header += ["milp to 0.01%, ms", "`plan`'s bound", "against milp's plan"]
    show(f"{n} runs on {m} levels", header, rows)
    print(f"Geometric mean of the ratios, to 0.5%: {geometric_mean(ratios):.0f}\n")


def larger():
    rows = []
    for n, m in [(200, 21), (1000, 41), (10_000, 201)]:
        for k, r, criterion in [PROBLEMS[1], *HARD_PROBLEMS][: 2 if m > 41 else None]:
            plan, seconds = timed(even_plan, n, m, k, r, criterion)
            tracemalloc.start()
            even_plan(n, m, k, r, criterion)
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            figures = [f"{seconds:.2f}", f"{peak:.0f}", standing(plan)]
            rows.append([f"{n:,}", m, k, r, criterion, *figures])
    header = ["runs", "levels", "k", "r", "criterion", "s", "peak arrays, MB", "bound"]
    show("Larger problems", header, rows)

    k, r, criterion = PROBLEMS[1]
    task = polynomial_task(k, np.linspace(-1, 1, 41), criterion)
    result, seconds = timed(task.by_cuts, 1000, r, gap=5e-3, seconds=PATIENCE)
    counts, ceiling = result
    found = "no plan that meets r"
    if counts is not None:
        found = f"a bound of {task.scores(counts[None])[0] / ceiling:.4f}"
    print(f"milp, 1,000 runs on 41 levels, k = {k}: {found} in {seconds:.1f} s\n")


def at_random():
    rows = []
    sizes = [(100, (7, 9), (20, 30)), (100, (10, 21), (31, 200))]
    for count, levels, runs in [*sizes, (30, (22, 41), (201, 1000))]:
        plans, times = [], []
        for seed in range(count):
            call = random_case(seed, levels, runs).call
            start = time.process_time()
            with suppress(ValueError):  # Out of reach. Saying so is timed too.
                plans.append(lof.plan(**call))
            times.append(time.process_time() - start)
        bounds = [plan.efficiency_bound for plan in plans]
        row = ["{}–{:,}".format(*runs), "{}–{}".format(*levels), count]
        row += [count - len(plans), sum(plan.optimal for plan in plans)]
        row += [f"{median(bounds):.4f}", f"{min(bounds):.4f}"]
        rows.append([*row, f"{median(times):.2f}", f"{max(times):.2f}"])
    header = ["runs", "levels", "problems", "out of reach", "proved optimal"]
    header += ["median bound", "least bound", "median s", "most s"]
    show("Random problems", header, rows)


def unproved(wanted=10):
    """How good are the plans that `plan` cannot prove, where milp can?"""
    efficiencies, bounds = [], []
    for seed in range(1000):
        case = random_case(seed, (7, 12), (31, 100))
        with suppress(ValueError):
            plan = lof.plan(**case.call) if "r" in case.call else None
            if plan is None or plan.optimal:
                continue
            _, ceiling = case.by_cuts(plan.r, gap=1e-4, seconds=PATIENCE)
            efficiencies.append(case.task.scores(case.whole(plan)[None])[0] / ceiling)
            bounds.append(plan.efficiency_bound)
        if len(bounds) == wanted:
            break
    print(
        f"{len(bounds)} random plans without a proof: least bound {min(bounds):.4f}, "
        f"least efficiency by milp's proof {min(efficiencies):.4f}\n"
    )


def main():
    lof.plan(lof.polynomial(k=2), 20, [-1, 0, 1], detect=2)  # Imports are not timed.
    beside_milp()
    larger()
    at_random()
    unproved()


if __name__ == "__main__":
    main()
