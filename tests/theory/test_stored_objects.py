"""A pickle names the files of its classes, so moving one must leave it findable."""

import os
import pickle
import subprocess
import sys

import pytest
from series import RELEASES, unpack

# The first two releases laid their files out otherwise, and their pickles do not load.
LOADABLE = RELEASES[2:]
MAKE = """
import numpy as np
import lofnb as lof

parabola = lof.polynomial(k=3)
waves = lof.Model([np.exp, np.sin, np.cos])
design = lof.optimal_design(parabola, 0.5, weight=lof.Weight(np.exp))
objects = [
    parabola,
    design,
    lof.Phi(-1, [0, 1, 0]),
    lof.certify(design, parabola, 0.1),
    lof.certify(design, waves, 0.1, "I"),
    lof.plan(parabola, 20, np.linspace(-1, 1, 5), r=0.3),
]
"""
STORE = """
import pathlib, pickle

assert pathlib.Path(lof.__file__).is_relative_to(pathlib.Path.cwd())
pathlib.Path("objects").write_bytes(pickle.dumps(objects))
"""


@pytest.mark.parametrize("release", LOADABLE)
def test_what_a_release_pickled_still_loads(release, tmp_path):
    unpack(release, tmp_path)
    subprocess.run(
        [sys.executable, "-c", MAKE + STORE],
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        cwd=tmp_path,
        check=True,
    )
    stored = pickle.loads((tmp_path / "objects").read_bytes())

    names = {}
    exec(MAKE, names)
    fresh = names["objects"]
    assert list(map(repr, stored)) == list(map(repr, fresh))
    for then, now in zip(stored[3:5], fresh[3:5]):
        assert then.sensitivity(0.2) == pytest.approx(now.sensitivity(0.2))
