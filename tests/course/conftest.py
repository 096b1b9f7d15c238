import pytest
from manuals import checking_cell
from sample import FIRST, change_its_key, change_the_split, write_the_sample

import lofnb as lof
from lofnb._course import exercises
from lofnb._course.cli import main

VERDICTS = ("not right.", "right.", "can be marked")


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


@pytest.fixture
def adapted(tmp_path):
    write_the_sample(tmp_path / "mine")
    change_the_split(tmp_path / "mine")
    change_its_key(tmp_path / "mine")


@pytest.fixture
def verdicts(tmp_path, capsys):
    """What a copy's check says of 0.64, for 80 : 20, and of the series' 0.84."""

    def check(folder):
        source = checking_cell(tmp_path / folder / FIRST, "00.1")
        replies = []
        for answer in (0.64, 0.84):
            capsys.readouterr()
            exec(source, {"lof": lof, "M": ..., "V": ..., "efficiency": answer})
            reply = capsys.readouterr().out.partition("efficiency: ")[2]
            replies.append(next(filter(reply.startswith, VERDICTS), reply))
        return replies

    return check
