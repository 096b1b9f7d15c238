"""The teaching guide agrees with the notebooks and the release that it describes."""

import re

from series import NOTEBOOKS, ROOT, read

import lofnb as lof

GUIDE = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
MEETINGS = [row.split(" | ") for row in re.findall(r"^\| \d \| 90 .*", GUIDE, re.M)]


def exercises_in(number):
    text = "\n".join(cell.source for cell in read(NOTEBOOKS[int(number)]).cells)
    return len(re.findall(r"^\*\*\d+\. \(", text, re.MULTILINE))


def test_the_exercises_that_it_counts_and_sets_exist():
    counted = re.findall(r"^\| \[(\d\d)\].* (\d|none) \|$", GUIDE, re.MULTILINE)
    assert len(counted) == len(NOTEBOOKS)
    for number, count in counted:
        assert str(exercises_in(number) or "none") == count
    for row in MEETINGS:
        for number, exercise in re.findall(r"(\d\d)\.(\d)", row[5]):
            assert int(exercise) <= exercises_in(number)


def test_each_marking_scheme_adds_up():
    schemes = GUIDE.split("### Assignment")[1:]
    marks = [re.findall(r"^\| (\d) \|", scheme, re.MULTILINE) for scheme in schemes]
    totals = [int(total) for total in re.findall(r"There are (\d+) marks", GUIDE)]
    assert [sum(map(int, each)) for each in marks] == totals and len(totals) == 2


def test_the_docs_name_the_wheel_of_this_release():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert set(re.findall(r"lofnb-([\d.]+)-py3", text)) == {lof.__version__}
