"""Notebooks 00, 01, 02 and 04, in the hands of a reader who changes one thing."""

import ast

import numpy as np
import pytest
import sympy as sp
from series import NOTEBOOKS, code, tags

# Names that a reader may well have used for something else.
SPOILT = dict.fromkeys(["r", "k", "x", "w", "n", "line", "parabola", "half_floor"], 0.4)
WINDOW = "sp.Piecewise((1, (2 * x > -1) & (x < 0)), (0, True))"


def source(number, words, tag=None):
    """The notebook's one code cell that has these words, among those with this tag."""
    cells = [cell for cell in code(NOTEBOOKS[number]) if words in cell.source]
    if tag:
        cells = [cell for cell in cells if tag in tags(cell)]
    [cell] = cells
    return cell.source


def run(text, names):
    """Run the code, and return the value of its last line, as a kernel does."""
    tree = ast.parse(text)
    last = tree.body.pop().value if isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "cell", "exec"), names)
    return last and eval(compile(ast.Expression(last), "cell", "eval"), names)


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


def set_up(number):
    """The notebook's imports, and the functions that its chapter defines."""
    first, *cells = code(NOTEBOOKS[number])
    names = {}
    run(first.source, names)
    for cell in cells:
        if not tags(cell):
            for node in ast.parse(cell.source).body:
                if isinstance(node, ast.FunctionDef):
                    run(ast.unparse(node), names)
    return names


@pytest.mark.parametrize(
    ("exercise", "name", "answer"),
    [
        ("00.1", "V", "1 / (4 * w * (1 - w))"),
        (
            "00.3",
            "best_mass",
            "lof.optimal_design(parabola, r=0, criterion='D').masses[1]",
        ),
        ("01.2", "B_of_r", "4 * r * (6 - 5 * r) / 45"),
        ("01.3", "bound_kept", "largest_gap(half_floor, 13) <= 1 / 13"),
        ("04.2", "arcsine_efficiency", "1 - r / 2"),
        ("04.2", "arcsine_efficiency", "1 - r * sp.sign(k - 1) / 2"),
        ("04.3", "q_line", f"paper_q(2, {WINDOW})"),
    ],
)
def test_an_answer_survives_the_readers_variables(plt, capsys, exercise, name, answer):
    number = int(exercise[:2])
    starter = source(number, f'"{exercise}"', "starter")
    filled_in = changed(starter, f"{name} = ...", f"{name} = {answer}")
    names = set_up(number)
    names.update(SPOILT)
    run(filled_in, names)
    assert f"{name}: right." in capsys.readouterr().out


@pytest.mark.parametrize("number", [0, 1, 2, 4])
def test_the_solutions_survive_the_readers_variables(plt, capsys, number):
    names = set_up(number)
    asked = 0
    for cell in code(NOTEBOOKS[number]):
        if "starter" in tags(cell):
            asked += sum(output.text.count("not tried") for output in cell.outputs)
            names.update(SPOILT)
        elif "solution" in tags(cell):
            run(cell.source, names)
    assert capsys.readouterr().out.count(": right.") == asked > 0


def test_a_power_written_with_a_caret_is_told_the_cause(plt, capsys):
    starter = source(0, '"00.2"', "starter")
    run(changed(starter, "return ...", "return 1 + x^2 + x^3 - x"), set_up(0))
    assert "**" in capsys.readouterr().out


def test_a_parabola_for_the_oven_gets_the_keys_reply(plt, capsys):
    starter = source(4, '"04.4"', "starter")
    answer = "lof.chebyshev_design(3, 0.4, interval=(150, 250)).points"
    run(changed(starter, "oven_points = ...", f"oven_points = {answer}"), set_up(4))
    said = " ".join(capsys.readouterr().out.split())
    assert "A cubic has k = 4 coefficients." in said


def test_a_departure_that_leaves_the_interval_is_refused(plt):
    with pytest.raises(AssertionError, match="inside the interval"):
        set_up(1)["wiggle"](0.945, radius=0.2)
    with pytest.raises(AssertionError, match="inside the interval"):
        set_up(2)["hiding_place"](-0.4, 1.2)


def test_a_weight_of_any_scale_is_drawn_touching_the_density(plt, monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: None)
    names = set_up(2)
    run(changed(source(2, "def valley"), "return 1 + x", "return 3 + x"), names)
    run(source(2, "tallest multiple"), names)
    density, floor = (line.get_ydata() for line in plt.gcf().axes[1].lines)
    assert np.max(floor / density) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("weight", "interval", "alpha0"),
    [
        ("x**2", (0, 10), sp.Rational(35, 59)),
        ("sp.Piecewise((1, x < 200), (3, True))", (150, 250), sp.Rational(60, 97)),
    ],
)
def test_a_problem_of_ones_own_in_notebook_04(plt, capsys, weight, interval, alpha0):
    text = source(4, "own_design = ")
    text = changed(text, "k, share = 3,", "k, share = 4,")
    text = changed(text, "(0, 10)", str(interval))
    text = changed(text, "1 / (1 + x)", weight)
    names = set_up(4)
    design = run(text, names)
    assert capsys.readouterr().out == f"α₀ = {float(alpha0):.4f}\n"
    assert run(source(4, "certify(own_design"), names).optimal

    # The second route is the notebook's linear system, for the weight moved to [-1, 1].
    x, (a, b) = names["x"], interval
    q = names["imitation"](4, names["v"].subs(x, a + (b - a) * (x + 1) / 2))
    classical = names["classical_masses"](4)
    assert min(p / q_i for p, q_i in zip(classical, q) if q_i > 0) == alpha0
    masses = [float(p - q_i / 2) for p, q_i in zip(classical, q)]
    assert design.masses == pytest.approx(masses)
