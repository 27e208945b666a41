"""Builds the files that the tests read."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from app.tables import TableError, TableOptions, read_table

BERLIN = {"start": "2027-03-01 06:00", "time_zone": "Europe/Berlin"}
HEADER = ["job", "stage1:M1", "stage1:M2", "stage2_time", "resources"]
ROWS = [HEADER, ["007", 6.5, 10, 1, "Prüfer"], ["J2", None, 8, 10]]
CLEAN = "job,stage1:M1,stage1:M2,stage2_time,resources\n007,6.5,10,1,Prüfer\nJ2,,8,10,\n"
REQUEST = {
    "machines": [{"id": "M1"}, {"id": "M2"}],
    "resources": [{"id": "Prüfer", "capacity": 1}],
    "jobs": [
        {"id": "007", "stage1_times": {"M1": 6.5, "M2": 10}, "stage2_time": 1, "resources": ["Prüfer"]},
        {"id": "J2", "stage1_times": {"M2": 8}, "stage2_time": 10},
    ],
}


def imported(file, **options):
    """`file` is text, bytes or a workbook."""
    if isinstance(file, Workbook):
        file = saved(file)
    return read_table(file.encode() if isinstance(file, str) else file, TableOptions(**options))


def faults(file, **options):
    return refusal(file, **options).faults


def only_fault(file, **options):
    (fault,) = faults(file, **options)
    return fault


def warnings(file, **options):
    return "\n".join(imported(file, **options).warnings)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_sheet_xml(book, change):
    """For what other programs write and openpyxl does not."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(saved(book))) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            data = old.read(name)
            if name.endswith("sheet1.xml"):
                data, before = change(data), data
                assert data != before
            new.writestr(name, data)
    return file.getvalue()


def jobs_of(file, **options):
    return {job.pop("id"): job for job in imported(file, **options).request["jobs"]}


def refusal(file, **options):
    with pytest.raises(TableError) as error:
        imported(file, **options)
    return error.value
