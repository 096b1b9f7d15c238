"""nbval runs a slider at its default only. Here it goes to every corner."""

import symtable
from itertools import product

import pytest
from series import NOTEBOOKS, code

from tools.edition.frames import intercept, slider_code

WITH_SLIDER = [path for path in NOTEBOOKS if slider_code(path)]


class WatchedNames(dict):
    """A notebook's global names, with a record of those that were read."""

    def __init__(self):
        self.read = set()

    def __getitem__(self, name):
        value = super().__getitem__(name)
        self.read.add(name)
        return value


def assigned_names(cells):
    """Those that the cells set, unless an exercise only restates one of two models."""
    source = "\n".join(cell.source for cell in cells)
    source = source.replace("parabola = lof.polynomial(k=3)", "pass")
    source = source.replace("cubic = lof.polynomial(k=4)", "pass")
    symbols = symtable.symtable(source, "cells", "exec").get_symbols()
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned()}


def default(control):
    return control[0] if isinstance(control, list) else control.value


def ends(control):
    return control if isinstance(control, list) else [control.min, control.max]


def test_every_use_of_interact_is_tagged():
    for path in NOTEBOOKS:
        calls = sum("interact(" in cell.source for cell in code(path))
        assert calls == (path in WITH_SLIDER), path.name


@pytest.mark.parametrize("path", WITH_SLIDER, ids=lambda path: path.stem)
def test_every_corner_draws_a_figure(path, figures, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = code(path)
    sources = slider_code(path)
    stand_in = cells[len(sources) - 2]
    assert any("image/png" in output.get("data", {}) for output in stand_in.outputs)

    names = WatchedNames()
    draw, controls = intercept(sources, names)
    names.read.clear()
    draw()
    draw(**{name: default(control) for name, control in controls.items()})
    corners = list(product(*map(ends, controls.values())))
    for corner in corners:
        draw(**dict(zip(controls, corner)))

    static, at_defaults, *at_corners = figures
    assert at_defaults == static
    assert len(at_corners) == len(corners)
    assert len(set(at_corners)) > 1

    # After "Run all" the slider must still find what it found in its own cell.
    assert names.read
    assert not names.read & assigned_names(cells[len(sources) :])
