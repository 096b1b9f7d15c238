"""The descriptions of the environment stay in step, and each target gets its own."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from oracle import load_cvxpy
from packaging.requirements import Requirement
from series import MAKEFILE, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
LINES = (ROOT / "requirements.txt").read_text().splitlines()
PINS = [Requirement(line) for line in LINES if not line.startswith("#")]
# SymPy computes with mpmath, and faraway holds a data set of notebook 11.
DECIDE_THE_OUTPUTS = {"faraway", "matplotlib", "mpmath", "numpy", "scipy", "sympy"}


def test_conda_pins_what_decides_the_outputs_and_asks_for_the_rest():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert environment["channels"] == ["conda-forge", "nodefaults"]
    python, *conda, pip = environment["dependencies"]
    version = re.fullmatch(r"python=(3\.\d+)", python)[1]
    markers = {"python_version": version, "python_full_version": f"{version}.99"}

    expected = {"pip", "-e ."}
    for pin in PINS:
        applies = pin.marker is None or pin.marker.evaluate(markers)
        if applies and pin.name in DECIDE_THE_OUTPUTS:
            expected.add(f"{pin.name}{pin.specifier}")
    extras = [*EXTRAS["notebooks"], *EXTRAS["test"], *EXTRAS["oracle"]]
    for wanted in [*PROJECT["dependencies"], *extras]:
        if Requirement(wanted).name not in DECIDE_THE_OUTPUTS:
            expected.add(wanted)
    # conda's own matplotlib would bring Qt, which no notebook uses.
    listed = {line.replace("matplotlib-base", "matplotlib") for line in conda}
    assert listed | set(pip["pip"]) == expected, "Bring environment.yml up to date."


def test_pins_satisfy_pyproject():
    for wanted in map(Requirement, sum(EXTRAS.values(), PROJECT["dependencies"])):
        versions = [
            str(pin.specifier).removeprefix("==")
            for pin in PINS
            if pin.name == wanted.name
        ]
        assert versions and all(version in wanted.specifier for version in versions), (
            wanted
        )


def extras_installed_by(target, folder, **variables):
    """What make would install for this target, into an environment that has nothing."""
    if not shutil.which("make"):
        pytest.skip("make is not installed")
    command = ["make", "--dry-run", target, f"VENV={folder}"]
    environment = {"PATH": os.environ["PATH"], **variables}
    plan = subprocess.check_output(command, cwd=ROOT, env=environment, text=True)
    return re.findall(r'-c requirements.txt -e "\.\[(\w+)\]"', plan)


@pytest.mark.parametrize("target", ["reproduce", "lab"])
def test_a_reader_gets_only_the_notebooks_packages(target, tmp_path):
    assert extras_installed_by(target, tmp_path) == ["notebooks"]


def test_only_in_ci_does_make_test_depend_on_cvxpy(tmp_path):
    assert extras_installed_by("test", tmp_path) == ["notebooks", "test"]
    assert "oracle" in extras_installed_by("test", tmp_path, CI="true")


def test_make_setup_records_every_extra_and_no_target_asks_for_another():
    recorded = re.search(r"touch \$\(call extras,(.*)\)", MAKEFILE)[1].split()
    asked = re.findall(r"call extras,([a-z ]+)", MAKEFILE)
    assert set(recorded) == set(" ".join(asked).split()) == set(EXTRAS)


def test_without_cvxpy_its_tests_are_skipped_but_not_in_ci(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)  # So it cannot be imported.
    monkeypatch.delenv("CI", raising=False)
    with pytest.raises(pytest.skip.Exception, match="cvxpy"):
        load_cvxpy()

    monkeypatch.setenv("CI", "true")
    with pytest.raises((ImportError, pytest.skip.Exception)) as caught:
        load_cvxpy()
    assert issubclass(caught.type, ImportError)
