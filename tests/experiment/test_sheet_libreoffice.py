"""Run sheets that LibreOffice Calc has opened and saved, in English and in German."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

import lofnb as lof

pytestmark = pytest.mark.spreadsheet

X = [0, 0.125, 2.625, -1.375, 1.5, 10.12, 1234.567, 1500, 1.234e-5]
MARKS = {"en-US": ".", "de-DE": ","}
SEPARATORS = {".": ",", ",": ";"}
SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item></oor:items>"""


def response(x):
    return 2 * x + 0.25


def csv_options(separator):
    return f"Text - txt - csv (StarCalc):{ord(separator)},34,76,1"


class Calc:
    def __init__(self, locale, profile):
        self.mark = MARKS[locale]
        self.separator = SEPARATORS[self.mark]
        self.profile = profile
        (profile / "user").mkdir()
        settings = profile / "user" / "registrymodifications.xcu"
        settings.write_text(SETTINGS.format(locale))

    def resave(self, path, kind, opened_with=None):
        """Open the file, splitting text at `opened_with`, and save it as `kind`."""
        program = shutil.which("soffice") or shutil.which("libreoffice")
        assert program, "install LibreOffice Calc (libreoffice-calc on Debian)"
        target = f"csv:{csv_options(self.separator)}" if kind == "csv" else kind
        command = [program, f"-env:UserInstallation={self.profile.as_uri()}"]
        if opened_with:
            command.append(f"--infilter={csv_options(opened_with)}")
        folder = path.parent / "saved"
        command += ["--headless", "--convert-to", target, "--outdir", folder, path]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return folder / f"{path.stem}.{kind}"


@pytest.fixture(scope="module", params=MARKS)
def calc(request, tmp_path_factory):
    return Calc(request.param, tmp_path_factory.mktemp("profile"))


def typed_sheet(path, decimal, mark, before_y=""):
    """Write a CSV sheet, and type each y as someone would who uses that mark."""
    lof.write_runs(path, X, rng=1, decimal=decimal)
    header, *lines = path.read_text().split()
    for i, line in enumerate(lines):
        x = float(line.split(SEPARATORS[decimal])[1].replace(",", "."))
        y = f"{response(x):.10g}".replace(".", mark)
        lines[i] = f'{line}{before_y}"{y}"'
    path.write_text("\n".join([header, *lines]))


def assert_comes_back(path):
    x, y = lof.read_runs(path)
    np.testing.assert_allclose(sorted(x), sorted(X), rtol=1e-12)
    np.testing.assert_allclose(y, response(x), rtol=1e-9)


def test_three_decimals_alone_would_be_thousands_in_german(calc, tmp_path):
    """This shows that the locale is in force, and why a fourth decimal is written."""
    (tmp_path / "runs.csv").write_text("run,x,y\n1,2.625,3\n")
    x, _ = lof.read_runs(calc.resave(tmp_path / "runs.csv", "xlsx", ","))
    assert x == (2625 if calc.mark == "," else 2.625)


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_a_workbook_with_formulas(calc, tmp_path, kind):
    path = tmp_path / "runs.xlsx"
    lof.write_runs(path, X, rng=1)
    book = openpyxl.load_workbook(path)
    for row in range(2, len(X) + 2):
        book.active[f"C{row}"] = f"=2*B{row}+0.25"
    book.save(path)
    assert_comes_back(calc.resave(path, kind))


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
@pytest.mark.parametrize("decimal", [".", ","])
def test_a_csv_sheet_of_either_form(calc, tmp_path, decimal, kind):
    path = tmp_path / "runs.csv"
    typed_sheet(path, decimal, calc.mark)
    assert_comes_back(calc.resave(path, kind, SEPARATORS[decimal]))


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_a_comma_sheet_opened_with_semicolons(calc, tmp_path, kind):
    path = tmp_path / "runs.csv"
    typed_sheet(path, ".", calc.mark, before_y=";")
    assert_comes_back(calc.resave(path, kind, ";"))


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_linest_below_the_runs(calc, tmp_path, kind):
    runs = [[2.51, 10], [4.49, 20], [6.52, 30], [8.48, 40], [10.51, 50]]
    book = openpyxl.Workbook()
    for row in [["x", "y"], *runs]:
        book.active.append(row)
    book.active["A8"] = ArrayFormula("A8:B10", "=LINEST(A2:A6,B2:B6,TRUE,TRUE)")
    book.save(tmp_path / "ohm.xlsx")
    path = calc.resave(tmp_path / "ohm.xlsx", kind)
    with pytest.warns(UserWarning, match=r" 8, 9, 10: .* rows=\(2, 6\)") as caught:
        assert lof.read_runs(path)[0][5] == pytest.approx(0.1999)
    assert len(caught) == 1
    assert np.transpose(lof.read_runs(path, rows=(2, 6))).tolist() == runs


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_a_header_of_merged_cells(calc, tmp_path, kind):
    book = openpyxl.Workbook()
    for row in [["Dose", "Signal"], [None, "A", "B"], [0, 0.5, 1.5], [5, 2.5, 3.5]]:
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("B1:C1")
    book.save(tmp_path / "assay.xlsx")
    path = calc.resave(tmp_path / "assay.xlsx", kind)
    with pytest.raises(ValueError, match=r"spans 2 .* x='Dose', y=\['A', 'B'\]"):
        lof.read_runs(path, x="Dose", y="Signal")
    x, y = lof.read_runs(path, x="Dose", y=["A", "B"])
    assert (x.tolist(), y.tolist()) == ([0, 0, 5, 5], [0.5, 1.5, 2.5, 3.5])


@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_other_kinds_are_refused_by_name(calc, tmp_path, kind):
    lof.write_runs(tmp_path / "runs.xlsx", X)
    with pytest.raises(ValueError, match=rf"this is .*\.{kind}\b.*save it as \.xlsx"):
        lof.read_runs(calc.resave(tmp_path / "runs.xlsx", kind))
