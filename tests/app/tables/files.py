"""Builds the files that the tests read."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from app.tables import File, TableError, TableOptions, read_tables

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
    """`file` is text, bytes or a workbook, or several of those by their names."""
    files = file.items() if isinstance(file, dict) else [("", file)]
    return read_tables([File(name, _bytes(each)) for name, each in files], TableOptions(**options))


def _bytes(file):
    return saved(file) if isinstance(file, Workbook) else file.encode() if isinstance(file, str) else file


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


def routings_of(file, **options):
    """The times of each job's operations, in whichever form it comes."""

    def routing(job):
        if "operations" in job:
            return [operation["times"] for operation in job["operations"]]
        second = job.get("stage2_times") or (
            job["stage2_time"] and dict.fromkeys(testers, job["stage2_time"])
        )
        return [job["stage1_times"], *filter(None, [second])]

    request = imported(file, **options).request
    testers = [tester["id"] for tester in request.get("stage2_machines", [{"id": "stage2"}])]
    return {job["id"]: routing(job) for job in request["jobs"]}


def answered(file, option, **options):
    """The answer in force to the question that this option settles, if it is asked."""
    return next((q.answer for q in imported(file, **options).questions if q.option == option), None)
