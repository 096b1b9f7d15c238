"""The teaching guide agrees with the notebooks that it describes."""

import re

from series import NOTEBOOKS, ROOT, read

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
    assert len(MEETINGS) == 7
    for row in MEETINGS:
        set_work = re.findall(r"(\d\d)\.(\d)", row[5])
        assert set_work or "Assignment" in row[5]
        for number, exercise in set_work:
            assert number in row[2]
            assert 1 <= int(exercise) <= exercises_in(number)


def test_each_marking_scheme_adds_up():
    schemes = GUIDE.split("### Assignment")[1:]
    marks = [re.findall(r"^\| (\d) \|", scheme, re.MULTILINE) for scheme in schemes]
    totals = [int(total) for total in re.findall(r"There are (\d+) marks", GUIDE)]
    assert [sum(map(int, each)) for each in marks] == totals and len(totals) == 2


def test_no_page_types_the_wheels_version_or_installs_by_the_bare_name():
    """The first would go stale. The second would fetch a stranger's package."""
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        text = page.read_text(encoding="utf-8")
        assert not re.findall(r"lofnb-[\d.]+-py3", text), page.name
        assert not re.findall(r"pip install (?:-\S+ )*\W?lofnb(?!-| @)", text), (
            page.name
        )
