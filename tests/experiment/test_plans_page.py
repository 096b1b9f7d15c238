"""The examples of docs/plans.md do what the page says."""

import re

import numpy as np
import pytest
from series import blocks

import lofnb as lof

FIRST, WORST_CASES = blocks("plans.md", "python")
SHOWN, REFUSAL = blocks("plans.md", "text")


def test_the_comments_and_the_printed_plan_are_true(capsys):
    names = {}
    exec(FIRST + WORST_CASES, names)
    assert capsys.readouterr().out.startswith(SHOWN)

    claims = re.findall(r"^(.+)  # ([\d., ]+)", FIRST + WORST_CASES, re.MULTILINE)
    assert claims
    for expression, figures in claims:
        found = np.atleast_1d(eval(expression, names))
        assert found.round(3).tolist() == list(map(float, figures.split(",")))


def test_one_more_run_can_put_an_r_out_of_reach():
    parabola, levels = lof.polynomial(degree=2), np.linspace(-1, 1, 7)
    for n in (14, 21):
        assert lof.plan(parabola, n, levels, r=1).counts.tolist() == [n // 7] * 7
    with pytest.raises(ValueError, match=r"attainable is 0\.93.* n = 21 would do"):
        lof.plan(parabola, 15, levels, r=1)
    for n in range(16, 21):
        with pytest.raises(ValueError, match="is out of reach"):
            lof.plan(parabola, n, levels, r=1)


def test_the_refusal_is_as_shown():
    with pytest.raises(ValueError) as caught:
        exec(FIRST.replace("60", "20"), {})
    assert str(caught.value).split() == REFUSAL.split()
