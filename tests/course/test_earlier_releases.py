"""Folders and handouts of the earlier releases, each made by the release itself."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from manuals import checking_cell
from sample import (
    BY_THE_AUTHOR,
    BY_THE_SERIES,
    FIRST,
    NO_VERDICT,
    change_its_key,
    change_the_split,
    write_the_sample,
)
from series import RELEASES, ROOT, exercises_of, read, tags, unpack

from lofnb._course.answers.verdicts import RIGHT
from lofnb._course.calls import name_of
from lofnb._course.keys import questions_in

WITH_CHECKS = RELEASES[RELEASES.index("36b4d70") :]
WITH_OWN_FOLDERS = RELEASES[RELEASES.index("8df8257") :]
WITH_HANDOUTS = RELEASES[RELEASES.index("81cf468") :]  # In the format v1.


class Release:
    def __init__(self, commit, folder):
        unpack(commit, folder)
        self.commit, self.folder = commit, folder
        self.notebooks = folder / "notebooks"

    def python(self, *arguments):
        """What Python prints with this release as its lofnb."""
        return subprocess.run(
            [sys.executable, *arguments],
            env=os.environ | {"PYTHONPATH": str(self.folder)},
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    def copy(self, arguments):
        self.python("-m", "lofnb", "notebooks", *arguments.split())


@pytest.fixture
def release(request, tmp_path):
    return Release(request.param, tmp_path / "release")


def each_of(commits):
    return pytest.mark.parametrize("release", commits, indirect=True)


@each_of(WITH_CHECKS)
@pytest.mark.parametrize("keeps_keys", [True, False])
def test_an_untouched_folder_keeps_its_verdicts(copy, release, keeps_keys):
    release.copy("mine")
    if not keeps_keys:
        shutil.rmtree("mine/keys", ignore_errors=True)
    assert copy("handout --student --from mine --withhold-keys") == (0, "")
    cells = [
        cell for path in Path("handout").glob("*.ipynb") for cell in read(path).cells
    ]
    starters = [cell.source for cell in cells if "starter" in tags(cell)]
    assert starters and all(", as in the series" in each for each in starters)


@each_of(WITH_OWN_FOLDERS)
def test_its_right_answers_are_still_right(release):
    """An exercise may be reworded, but a new answer needs a new exercise."""
    names = [name_of(exercise) for exercise in exercises_of(release.notebooks)]
    assert names
    for name in names:
        ours = questions_in(ROOT / "notebooks" / name.key, name)
        theirs = questions_in(release.notebooks / name.key, name)
        assert ours.keys() == theirs.keys(), name.plain
        for answer, question in theirs.items():
            assert ours[answer].mark(question._value) == RIGHT, (name.plain, answer)


@each_of(WITH_CHECKS)
def test_an_untouched_folder_becomes_a_source_for_nbgrader(copy, release):
    release.copy("mine")
    status, said = copy("source --nbgrader --from mine")
    assert status == 0
    if release.commit == "36b4d70":  # Its Exercise 10.4 had one answer fewer.
        assert said.count("\n") == 1 and "uniform_efficiency" in said
    else:
        assert said == ""


@each_of(WITH_CHECKS)
def test_its_student_copy_of_the_series_is_checked(
    copy, verdicts, start_in, tmp_path, release
):
    release.copy("series --student")
    start_in(tmp_path / "series")
    assert verdicts("series") == BY_THE_SERIES


@each_of(WITH_OWN_FOLDERS)
@pytest.mark.parametrize("kind", ["--student", "--nbgrader"])
def test_its_copy_of_a_teachers_folder_is_checked_by_the_teachers_key(
    adapted, copy, verdicts, start_in, tmp_path, release, kind
):
    release.copy(f"handout {kind} --from mine")
    start_in(tmp_path / "handout")
    assert verdicts("handout") == BY_THE_AUTHOR
    os.chdir(tmp_path)
    assert verdicts("handout") == BY_THE_AUTHOR


@each_of(WITH_HANDOUTS)
def test_its_handout_without_keys_is_checked_as_it_was(
    copy, verdicts, start_in, tmp_path, release
):
    release.copy("untouched")
    release.copy("same --student --from untouched --withhold-keys")
    write_the_sample(tmp_path / "mine")
    change_the_split(tmp_path / "mine")
    change_its_key(tmp_path / "mine")
    release.copy("changed --student --from mine --withhold-keys")
    start_in(tmp_path / "changed")
    assert verdicts("same") == BY_THE_SERIES
    assert verdicts("changed") == NO_VERDICT


@each_of(WITH_HANDOUTS)
def test_its_handout_takes_a_key_that_we_copy_later(
    copy, verdicts, start_in, tmp_path, release
):
    write_the_sample(tmp_path / "mine")
    change_the_split(tmp_path / "mine")
    release.copy("handout --student --from mine")
    change_its_key(tmp_path / "mine")
    copy("corrected --student --from mine")
    start_in(tmp_path / "corrected")
    assert verdicts("handout") == BY_THE_AUTHOR


@each_of(WITH_CHECKS)
def test_it_gives_no_verdict_on_our_handout_without_keys(adapted, copy, release):
    copy("handout --student --from mine --withhold-keys")
    check = checking_cell(Path("handout", FIRST), "00.1")
    said = release.python(
        "-c", f"import lofnb as lof; M = V = efficiency = 0.84\n{check}"
    )
    reads_it = release.commit in WITH_HANDOUTS
    assert ("efficiency: can be marked" if reads_it else "Name the exercise") in said
    assert "right" not in said


@each_of(WITH_HANDOUTS)
def test_it_checks_our_handout_by_the_teachers_key(adapted, copy, release):
    copy("handout --student --from mine")
    check = checking_cell(Path("handout", FIRST), "00.1")
    os.chdir("handout")
    said = release.python(
        "-c", f"import lofnb as lof; M = V = efficiency = 0.64\n{check}"
    )
    assert "efficiency: right." in said
