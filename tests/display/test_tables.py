import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from markdown_it import MarkdownIt

import lofnb as lof

MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def as_read(table):
    """The kinds of block in a table's Markdown, and the text of each, once parsed."""
    tokens = MARKDOWN.parse(table._repr_markdown_())
    blocks = [token.type for token in tokens if token.level == 0 and token.nesting >= 0]
    texts = []
    for token in tokens:
        if token.type == "inline":
            markup = [part for part in token.children if part.type != "text"]
            assert {part.content for part in markup} <= {"<span>", "</span>"}
            words = [part.content for part in token.children if part.type == "text"]
            texts.append("".join(words))
    return blocks, texts


def printed_on(encoding, value):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
    print(value, file=stream)
    return stream.buffer.getvalue().decode(encoding)


def test_import_loads_neither_sympy_nor_matplotlib():
    script = "import sys, lofnb; print({'sympy', 'matplotlib'} & set(sys.modules))"
    found = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert found.strip() == "set()"


@pytest.mark.parametrize(
    "text",
    ["# of runs", "- 5 to 5", "1. x", "12) x", "+ 3", "---", "> 5", "[a](b)", "a|b"]
    + ["<b>*x*</b>", "$y$", r"\(y\)", "1.5 mg", "-5 to 5", "&amp;", "~~a~~", "7."]
    + ["US$ / AU$", "cost ($) against price ($)", "_blank"],
)
def test_text_stays_text_in_caption_header_and_cell(text):
    blocks, texts = as_read(lof.Table([text], [[text]], caption=text))
    assert blocks == ["paragraph_open", "table_open"]
    assert texts == [text] * 3


def test_random_punctuation_stays_text():
    rng = np.random.default_rng(0)
    alphabet = list("#-+=*_.)(>|`~$\\[]!<&:% 12a")
    for _ in range(300):
        text = " ".join("".join(rng.choice(alphabet, 5)).split())
        blocks, texts = as_read(lof.Table(["a"], [[text]], caption=text))
        assert blocks == ["paragraph_open", "table_open"]
        assert texts == [text, "a", text]


def test_no_dollar_of_a_text_is_left_for_mathjax():
    shown = lof.Table(["US$"], [["$5, $6"]], caption="in $")._repr_markdown_()
    assert "$" not in shown
    assert shown.count("<span>&#36;</span>") == 4


def test_only_an_empty_line_starts_a_paragraph_in_a_caption():
    table = lof.Table(["a"], [[1]], caption="One\nline.\n\n\n\n# Two.\n\n")
    blocks, texts = as_read(table)
    assert blocks == ["paragraph_open", "paragraph_open", "table_open"]
    assert texts == ["One line.", "# Two.", "a", "1"]


def test_no_caption_shows_nothing():
    table = lof.Table(["a"], [[1]], caption=None)
    assert repr(table) == "a\n1"
    assert as_read(table) == (["table_open"], ["a", "1"])


def test_formulas_are_typeset_and_zero_has_no_sign():
    shown = lof.Table(["a"], [[sp.Rational(1, 2)], [-1e-17]])._repr_markdown_()
    assert r"| $\frac{1}{2}$ |" in shown
    assert "| 0.0000 |" in shown


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (sp.sin, "sin"),
        (pd.Series([1, 2]), "[1 2]"),
        (pd.DataFrame({"a": [1, 2]}), "[[1] [2]]"),
        ("two\nlines", "two lines"),
        (None, "None"),
    ],
)
def test_any_value_fits_in_a_cell(value, text):
    table = lof.Table(["a"], [[value]])
    assert repr(table) == f"a\n{text}"
    assert as_read(table)[1] == ["a", text]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((["a"], [[1, 2]]), r"rows\[0\] has 2 cells"),
        ((["a"], [1, 2]), r"rows\[0\] = 1"),
        ((None, []), "header = None"),
        ((["a"], [[1.0]], -1), "digits = -1"),
    ],
)
def test_a_malformed_table_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        lof.Table(*arguments)


def test_a_design_shows_its_own_units():
    assert "0.0011" in repr(lof.chebyshev_design(3, 0.5, interval=(0.001, 0.0012)))


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_result_prints_to_any_file(encoding):
    fit = lof.fit([0, 1, 2, 3], [0, 1, 2, 4], lof.polynomial(degree=1))
    assert "theta2" in printed_on(encoding, fit)
    assert "θ2" in repr(fit)


def test_a_table_spells_out_only_what_the_terminal_lacks(monkeypatch):
    table = lof.Table(["α₀", "µg"], [["≥ 1", "水"]], caption="σ ± é")
    assert str(table).startswith("σ ± é\nα₀")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    lines = printed_on("cp1252", table).splitlines()
    assert lines == ["sigma ± é", "alpha0  µg", r">= 1    \u6c34"]
