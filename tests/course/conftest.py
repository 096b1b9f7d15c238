import pytest

from lofnb._course import exercises
from lofnb._course.cli import main


@pytest.fixture
def copy(tmp_path, monkeypatch, capsys):
    """Run `lofnb notebooks` in an empty folder, for its status and its complaints."""
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        capsys.readouterr()
        return main(["notebooks", *arguments.split()]), capsys.readouterr().err

    return run


@pytest.fixture
def start_in(monkeypatch):
    """Act as a notebook that was started in this folder."""

    def start(folder):
        folder.mkdir(exist_ok=True)
        monkeypatch.setattr(exercises, "_HOME", folder)
        monkeypatch.chdir(folder)

    return start
