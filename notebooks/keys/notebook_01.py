"""The key to notebook 01."""

import sympy as sp

from lofnb import Design
from lofnb.questions import Formula, Number, Questions, YesNo

r, x = sp.symbols("r x")


def _mean(function: sp.Expr) -> sp.Expr:
    """Under a uniform floor of share r, with the rest split between the ends."""
    ends = (function.subs(x, -1) + function.subs(x, 1)) / 2
    floor = sp.integrate(function, (x, -1, 1)) / 2
    return (1 - r) * ends + r * floor


def exercise_2() -> Questions:
    lack_of_fit = _mean(x**4) - _mean(x**2) ** 2
    (best,) = sp.solve(lack_of_fit.diff(r), r)
    return {
        "B_of_r": Formula(
            lack_of_fit,
            over={"r": (0, 1)},
            wrong=[
                (_mean(x**4), "Subtract the best line before you square."),
                (
                    r * lack_of_fit.subs(r, 1),
                    "The atoms count too: they move the line, and leave residuals.",
                ),
            ],
            otherwise="Check the means of x² and x⁴: atoms and floor both add to them.",
        ),
        "best_r": Number(
            best,
            wrong=[
                (
                    1,
                    "All floor is best in the worst case, but this departure is known.",
                ),
                (lack_of_fit.subs(r, best), "That is the largest B, and not its r."),
            ],
            otherwise="Set the derivative of B with respect to r to zero.",
        ),
    }


def exercise_3() -> Questions:
    runs = Design([-1, 0, 1], [1 / 6] * 3, density="uniform").runs(13)
    counts = [int(sum(runs == atom)) for atom in (-1, 0, 1)]
    return {
        "counts": Number(
            counts,
            wrong=[
                ([2, 2, 3], "At the top of a jump, where does F₀ next start to rise?"),
                ([2, 2, 2], "Count the heights at both ends of each jump."),
                ([3, 2, 3], "The ends are right. Look again at the centre's jump."),
            ],
            otherwise="The heights are i/(n - 1), and both 0 and 1 are among them.",
        ),
        "bound_kept": YesNo(True, wrong="Compare largest_gap with 1/13."),
    }
