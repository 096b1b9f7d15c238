"""A handout's checks give verdicts by their author's key, or none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from manuals import (
    FIRST,
    OWN,
    change_its_key,
    change_the_split,
    checking_cell,
    code,
    files_in,
    own_cells,
    replace,
    write_first_notebook,
    write_own_exercise,
)
from series import RELEASES, ROOT, blocks, read, unpack

import lofnb as lof
from lofnb._course.cli import main

both_kinds = pytest.mark.parametrize("kind", ["--student", "--nbgrader"])

BY_THE_AUTHOR = ["right.", "not right."]
BY_THE_SERIES = ["not right.", "right."]
NO_VERDICT = ["can be marked."] * 2
VERDICTS = ("not right.", "right.", "can be marked.")


@pytest.fixture
def adapted(tmp_path):
    write_first_notebook(tmp_path / "mine")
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


@both_kinds
def test_only_the_authors_key_gives_a_verdict(
    adapted, copy, verdicts, start_in, tmp_path, kind
):
    assert copy(f"handout {kind} --from mine") == (0, "")
    assert copy("series") == (0, "")
    replace(Path("mine", FIRST), ("80 : 20", "90 : 10"))
    assert copy(f"last_week {kind} --from mine") == (0, "")

    for elsewhere in ("moved", "series", "last_week"):
        start_in(tmp_path / elsewhere)
        assert verdicts("handout") == NO_VERDICT
    start_in(tmp_path / "handout")
    assert verdicts("handout") == BY_THE_AUTHOR
    os.chdir(tmp_path / "series")
    assert verdicts("handout") == BY_THE_AUTHOR


@both_kinds
def test_a_key_from_which_the_exercise_is_cut_still_tells_its_form(
    adapted, copy, verdicts, start_in, tmp_path, kind
):
    copy(f"handout {kind} --from mine")
    start_in(tmp_path / "handout")
    replace(Path("keys/notebook_00.py"), ("def exercise_1", "def cut"))
    assert verdicts("handout") == NO_VERDICT


@both_kinds
def test_an_unchanged_exercise_keeps_the_series_key_and_no_other(
    adapted, copy, verdicts, start_in, tmp_path, kind
):
    write_first_notebook(tmp_path / "same")
    shutil.rmtree("same/keys")
    assert copy(f"handout {kind} --from same") == (0, "")
    copy("other --student --from mine")
    for folder in ("handout", "moved", "mine", "other"):
        start_in(tmp_path / folder)
        assert verdicts("handout") == BY_THE_SERIES


@both_kinds
@pytest.mark.parametrize(
    "change",
    [("70 : 30", "80 : 20"), ("For a line", "For a curve"), ("(degree=1", "(degree=3")],
)
def test_a_changed_exercise_without_a_key_is_named_and_gets_no_verdict(
    copy, verdicts, start_in, tmp_path, kind, change
):
    write_first_notebook(tmp_path / "mine")
    shutil.rmtree("mine/keys")
    replace(Path("mine", FIRST), change)
    status, said = copy(f"handout {kind} --from mine")
    assert status == 0 and "Exercise 00.1" in said and "notebook_00.py" in said
    assert ("would mark it" in said) == (kind == "--nbgrader")
    start_in(tmp_path / "handout")
    assert verdicts("handout") == NO_VERDICT


def test_new_numbers_with_the_old_key_are_named_but_new_words_are_not(copy, tmp_path):
    write_first_notebook(tmp_path / "mine")
    replace(Path("mine", FIRST), ("For a line", "For 2 marks, and for a line"))
    assert copy("reworded --student --from mine") == (0, "")
    change_the_split(tmp_path / "mine")
    assert "Change the key too" in copy("handout --student --from mine")[1]


@both_kinds
@pytest.mark.parametrize("slip", [('"starter"', '"start"'), ("**2. (", "**Two (")])
def test_a_slip_of_layout_is_not_taken_for_new_numbers(copy, tmp_path, kind, slip):
    write_first_notebook(tmp_path / "mine")
    replace(Path("mine", FIRST), slip)
    assert "Change the key" not in copy(f"handout {kind} --from mine")[1]


@pytest.mark.parametrize(
    "kind, way", [("--student", "--withhold-keys"), ("--nbgrader", "withhold_keys")]
)
def test_a_copy_with_keys_says_how_to_withhold_them(adapted, copy, capsys, kind, way):
    main(["notebooks", "handout", kind, "--from", "mine"])
    assert way in capsys.readouterr().out
    assert way in "".join(blocks("exercises.md", "sh") + blocks("marking.md", "python"))


def test_keys_are_not_called_withheld_where_an_earlier_copy_left_them(adapted, copy):
    copy("handout --student --from mine")
    Path("handout", FIRST).unlink()
    status, said = copy("handout --student --from mine --withhold-keys")
    assert status == 2 and "would not be withheld" in said
    assert files_in(Path("handout")) == ["keys/notebook_00.py"]


def test_withheld_keys_leave_no_trace_of_their_values(adapted, copy):
    _, command = blocks("exercises.md", "sh")
    arguments = command.removeprefix("lofnb notebooks ")
    assert copy(arguments) == (0, "")
    Path("graded").rename("first")
    replace(Path("mine/keys/notebook_00.py"), ("0.8)", "0.9)"), ("(False", "(True"))
    copy(arguments)
    assert files_in(Path("graded")) == [FIRST]
    assert Path("graded", FIRST).read_bytes() == Path("first", FIRST).read_bytes()


@pytest.mark.parametrize(
    "flags", ["--student", "--nbgrader --from mine", "--from mine"]
)
def test_no_other_copy_pretends_to_withhold_its_keys(adapted, copy, flags):
    assert copy(f"handout --withhold-keys {flags}")[0] == 2
    assert not Path("handout").exists()


def test_a_corrected_key_serves_the_notebooks_that_are_out(
    adapted, copy, verdicts, start_in, tmp_path
):
    copy("handout --student --from mine")
    replace(Path("mine/keys/notebook_00.py"), ("subs(w, 0.8)", "subs(w, 0.7)"))
    copy("corrected --student --from mine")
    replace(Path("mine/keys/notebook_00.py"), ("subs(w, 0.7)", "subs(w, 0.70)"))
    copy("again --student --from mine")
    start_in(tmp_path / "again")
    assert verdicts("handout") == BY_THE_SERIES


def test_a_key_that_was_forgotten_can_be_sent_later(copy, verdicts, start_in, tmp_path):
    write_first_notebook(tmp_path / "mine")
    change_the_split(tmp_path / "mine")
    copy("handout --student --from mine")
    change_its_key(tmp_path / "mine")
    copy("corrected --student --from mine")
    start_in(tmp_path / "corrected")
    assert verdicts("handout") == BY_THE_AUTHOR


def test_the_series_handout_lends_no_key_where_only_the_key_is_adapted(
    copy, verdicts, start_in, tmp_path
):
    write_first_notebook(tmp_path / "mine")
    copy("practice --student --from mine")
    change_its_key(tmp_path / "mine")
    copy("handout --student --from mine --withhold-keys")
    start_in(tmp_path / "practice")
    assert verdicts("handout") == NO_VERDICT


@pytest.mark.parametrize("flag", ["", "--withhold-keys"])
def test_a_copy_of_a_copy_is_the_same(adapted, copy, flag):
    copy(f"first --student --from mine {flag}")
    assert copy("second --student --from first") == (0, "")
    assert files_in(Path("second")) == files_in(Path("first"))
    assert read(Path("second", FIRST)) == read(Path("first", FIRST))


def test_a_copy_of_a_copy_adopts_no_strange_key(
    adapted, copy, verdicts, start_in, tmp_path
):
    copy("first --student --from mine --withhold-keys")
    shutil.copytree(ROOT / "notebooks" / "keys", "first/keys")
    assert "not this handout's key" in copy("second --student --from first")[1]
    start_in(tmp_path / "second")
    assert verdicts("second") == NO_VERDICT


def test_a_plain_name_is_the_handouts_unless_the_series_is_there_too(
    adapted, copy, verdicts, start_in, tmp_path, capsys
):
    copy("series --student")
    copy("handout --student --from mine")
    copy("withheld --student --from mine --withhold-keys")
    start_in(tmp_path / "withheld")
    lof.check("00.1", efficiency=0.84)
    assert "has no check" in capsys.readouterr().out
    start_in(tmp_path / "handout")
    assert verdicts("series") == BY_THE_AUTHOR
    shutil.copy(tmp_path / "series" / FIRST, "practice.ipynb")
    assert verdicts("series") == BY_THE_SERIES


@pytest.mark.parametrize(
    "call",
    [
        "lof.check(21.1, is_heaviest=a)",
        "lof.check(  # Run this.\n    '21.1',\n    is_heaviest=a,\n)",
        "from lofnb import check\nif True:\n    check('21.1', is_heaviest=a)",
        "# lof.check('21.1', b=b)\ntext = '''check('21.1')'''\nlof.check('21.1')",
    ],
)
def test_a_call_is_tied_however_it_is_written(copy, tmp_path, capsys, call):
    cells = own_cells()
    cells[2] = code(f"a = ...\n{call}", "starter")
    write_own_exercise(tmp_path / "mine", cells)
    assert copy("handout --student --from mine") == (0, "")
    exec(read(Path("handout", OWN)).cells[-1].source, {"lof": lof})
    assert 'not tried yet. Asked for: one of "no", "yes"' in capsys.readouterr().out


@pytest.fixture(scope="module", params=RELEASES[1:])  # The first had no checks.
def release(request, tmp_path_factory):
    """Run Python with an earlier release as its lofnb."""
    folder = tmp_path_factory.mktemp(request.param)
    unpack(request.param, folder)

    def python(*arguments):
        return subprocess.run(
            [sys.executable, *arguments],
            env=os.environ | {"PYTHONPATH": str(folder)},
            capture_output=True,
            text=True,
        )

    return python


def test_an_older_lofnb_gives_no_verdict_on_a_handout(adapted, copy, release):
    copy("handout --student --from mine --withhold-keys")
    check = checking_cell(Path("handout", FIRST), "00.1")
    done = release("-c", f"import lofnb as lof; M = V = efficiency = 0.84\n{check}")
    assert done.returncode == 0 and "Name the exercise" in done.stdout
    assert "right" not in done.stdout


def test_copies_by_an_older_lofnb_are_checked_as_they_were(
    adapted, copy, verdicts, start_in, tmp_path, release
):
    def made(*arguments):
        return release("-m", "lofnb", "notebooks", *arguments).returncode == 0

    assert made("series", "--student")
    kinds = [
        kind
        for kind in ("student", "nbgrader")
        if made(kind, f"--{kind}", "--from", "mine")
    ]
    start_in(tmp_path / "series")
    assert verdicts("series") == BY_THE_SERIES
    for kind in kinds:
        start_in(tmp_path / kind)
        assert verdicts(kind) == BY_THE_AUTHOR
        os.chdir(tmp_path)
        assert verdicts(kind) == BY_THE_AUTHOR
