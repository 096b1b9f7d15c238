"""A teacher's small folder, so that tests of the tools need none of the live prose.

It has the questions, the starters and the key of notebook 00 as release d6fc7ba worded
them. They count as the series' for good, and so must not be edited here.
"""

from pathlib import Path

from manuals import code, prose, replace, write_notebook

FIRST = "00_start_here.ipynb"
KEY = Path(__file__).with_name("sample_key.txt")

# What the fixture `verdicts` returns, by the key that marks.
BY_THE_AUTHOR = ["right.", "not right."]
BY_THE_SERIES = ["not right.", "right."]
NO_VERDICT = ["can be marked"] * 2

QUESTION_1 = """\
**1. (Pencil)** For a line, put mass $w$ at $1$ and $1 - w$ at $-1$. Find $M$ and the
variance $V$ of the slope. What efficiency does a 70 : 30 split have?"""
STARTER_1 = """\
import sympy as sp

w = sp.Symbol("w")
M = [[..., ...], [..., ...]]  # In terms of w.
V = ...  # In terms of w.
efficiency = ...  # Of the 70 : 30 split.
lof.check("00.1", M=M, V=V, efficiency=efficiency)"""
SOLUTION_1 = """\
# Solution, continued
M = [[1, 2 * w - 1], [2 * w - 1, 1]]
V = 1 / (4 * w * (1 - w))
efficiency = lof.efficiency(lof.Design([-1, 1], [0.3, 0.7]), lof.polynomial(k=2))
lof.check("00.1", M=M, V=V, efficiency=efficiency)"""
WORKING_1 = """\
<details><summary>Solution</summary>

The efficiency is $4w(1 - w)$.

</details>"""

QUESTION_2 = r"""**2. (Pencil, then code)** Find a cubic that the design on $-1, 0, 1$
cannot tell from the parabola $1 + x^2$, however many runs it gets. Confirm it by
fitting a parabola to noise-free data from your cubic, with four runs at each point.
(`lof.fit` also estimates $\sigma$, so it needs more runs than coefficients.)"""
STARTER_2 = """\
def cubic(x):
    return ...


twelve_runs = np.repeat([-1.0, 0.0, 1.0], 4)  # For your fit.
lof.check("00.2", cubic=cubic)"""
SOLUTION_2 = 'lof.check("00.2", cubic=lambda x: 1 + x**2 + 50 * (x**3 - x))'

QUESTION_3 = r"""**3. (Code)** Repeat the search over the centre's mass for the
D-criterion. Is the best design for curvature also the best for all of $\theta$?"""
STARTER_3 = """\
best_mass = ...  # In the centre, to two decimals or more.
same_design = ...  # "yes" or "no".
lof.check("00.3", best_mass=best_mass, same_design=same_design)"""
SOLUTION_3 = 'lof.check("00.3", best_mass=1 / 3, same_design="no")'


def write_the_sample(folder):
    cells = [
        code("import numpy as np\n\nimport lofnb as lof"),
        prose(QUESTION_1),
        code(STARTER_1, "starter"),
        prose(WORKING_1, "solution"),
        code(SOLUTION_1, "solution"),
        prose(QUESTION_2),
        code(STARTER_2, "starter"),
        code(SOLUTION_2, "solution"),
        prose(QUESTION_3),
        code(STARTER_3, "starter"),
        code(SOLUTION_3, "solution"),
    ]
    write_notebook(folder / FIRST, cells, KEY.read_text(encoding="utf-8"))


def change_the_split(folder):
    """Make Exercise 00.1 ask about 80 : 20. The answer goes from 0.84 to 0.64."""
    replace(folder / FIRST, ("70 : 30", "80 : 20"), ("[0.3, 0.7]", "[0.2, 0.8]"))


def change_its_key(folder):
    replace(folder / "keys" / "notebook_00.py", ("subs(w, 0.7)", "subs(w, 0.8)"))
