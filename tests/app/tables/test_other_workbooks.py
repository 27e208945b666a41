"""The files in saved/ are one workbook, as LibreOffice 7.4 saves it in three formats.

It has a merged title, ids and units in number formats, durations, dates with and without a time,
a formula, a merged family, a hidden row, and a hidden sheet with an error in it.
"""

import io
import zipfile
from pathlib import Path

import pytest

from tests.app.tables.files import faults, imported, only_fault

SAVED = {path.suffix[1:]: path.read_bytes() for path in (Path(__file__).parent / "saved").iterdir()}
STRICT_NAMES = {
    b"schemas.openxmlformats.org/spreadsheetml/2006/main": b"purl.oclc.org/ooxml/spreadsheetml/main",
    b"schemas.openxmlformats.org/officeDocument/2006/": b"purl.oclc.org/ooxml/officeDocument/",
}
STRICT_DATES = {
    b't="n"><v>46450</v>': b't="d"><v>2027-03-04</v>',
    b't="n"><v>46447.25</v>': b't="d"><v>2027-03-01T06:00:00</v>',
    b't="n"><v>0.0625</v>': b't="d"><v>01:30:00</v>',
}
FRIDAY = "2027-03-05T00:00:00+01:00"
JOBS = [
    {"id": "007", "stage1_times": {"Fräse": 90}, "stage2_time": 6, "due": FRIDAY, "family": "red",
     "stage1_done": 0.4, "preemptive": False},
    {"id": "WO-0012", "stage1_times": {"Fräse": 2160, "Mill": 2.5}, "stage2_time": 90,
     "due": "2027-03-04T14:30:00+01:00", "family": "red"},
    {"id": "Pièce  3", "stage1_times": {"Fräse": 12.5}, "stage2_time": 0, "due": FRIDAY, "family": "blue"},
]  # fmt: skip


def repacked(data, replacements):
    file, unused = io.BytesIO(), set(replacements)
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            unused -= {text for text in replacements if text in part}
            for text, replacement in replacements.items():
                part = part.replace(text, replacement)
            new.writestr(name, part)
    assert not unused
    return file.getvalue()


FILES = SAVED | {"strict": repacked(SAVED["xlsx"], STRICT_NAMES | STRICT_DATES)}
every_kind = pytest.mark.parametrize("kind", ["xlsx", "strict", "xls", "ods"])


@every_kind
def test_each_kind_is_read_as_its_author_sees_it(kind):
    result = imported(FILES[kind])
    assert result.request["jobs"] == JOBS
    assert result.request["start"] == "2027-03-01T06:00:00+01:00"
    [shift] = result.request["calendars"][0]["shifts"]
    assert (shift["start"], shift["end"]) == ("06:00", "22:00")
    assert "Hidden or filtered rows of sheet 'Orders' are read too: 5." in result.warnings


@every_kind
def test_an_error_in_a_cell_is_not_an_empty_cell(kind):
    fault = faults(FILES[kind], sheet="Broken")[0]
    assert (fault.sheet, fault.row, fault.column) == ("Broken", 2, "stage1:M")
    assert "#DIV/0!" in fault.message


@every_kind
def test_a_file_that_is_cut_off_is_called_damaged(kind):
    assert "damaged" in only_fault(FILES[kind][: len(FILES[kind]) // 2]).message


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (
            repacked(SAVED["ods"], {b"</manifest:manifest>": b"<encryption-data/></manifest:manifest>"}),
            "password",
        ),
        (SAVED["xls"][:512] + "EncryptedPackage".encode("utf-16-le"), "password"),
        (repacked(SAVED["xlsx"], {b'Target="xl/workbook.xml"': b'Target="xl/workbook.bin"'}), ".xlsb"),
        (
            repacked(SAVED["xlsx"], {b'Target="xl/workbook.xml"': b'Target="word/document.xml"'}),
            "not a workbook",
        ),
        (b"<html><table><tr><td>job</td></tr></table></html>", "HTML"),
        (b"%PDF-1.7", "PDF"),
    ],
    ids=["locked ods", "locked xlsx", "xlsb", "docx", "html", "pdf"],
)
def test_what_cannot_be_read_is_refused_with_its_true_cause(file, cause):
    assert cause in only_fault(file).message
