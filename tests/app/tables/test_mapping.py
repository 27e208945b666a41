import pytest

from app.cli import main
from tests.app.tables.files import CLEAN, REQUEST, imported, jobs_of, only_fault, refusal, warnings, workbook

FOREIGN = "Los;Fräse;Fräse;Ende (moons)\nA;1;2;3\n"
MAPPING = ["Los=job", "#2=stage1:Alt", "#3=stage1:Neu (h)", "Ende (moons)=stage2_time (s)"]


def test_common_headers_need_no_mapping():
    assert jobs_of("Work Order #,Description,Stage 1: M,Test time (s)\nA,x,1,30", time_unit="minute") == {
        "A": {"stage1_times": {"M": 1}, "stage2_time": 0.5}
    }


def test_flowshops_own_headers_win_over_common_ones():
    file = "order,id,stage1:M,test time,stage2,machine,time,weight (kg)\nO,A,1,9,2,X,5,80"
    assert jobs_of(file) == {"A": {"stage1_times": {"M": 1}, "stage2_time": 2}}


def test_a_mapping_names_columns_by_header_or_number():
    assert [column.key for column in refusal(FOREIGN).preview.columns] == ["Los", "#2", "#3", "Ende (moons)"]
    job = {"stage1_times": {"Alt": 1, "Neu": 120}, "stage2_time": 0.05}
    assert jobs_of(FOREIGN, columns=MAPPING) == {"A": job}


def test_a_mapping_wins_over_what_is_recognised():
    file = "job,Teil,stage1:M,stage2,resources\nA,B,1,2,crane"
    result = imported(file, columns=["Teil=job", "resources=ignore", "job=ignore"])
    assert result.request["jobs"] == [{"id": "B", "stage1_times": {"M": 1}, "stage2_time": 2}]
    assert result.warnings == []


@pytest.mark.parametrize(
    "file",
    [
        CLEAN,
        "Order,Op,Machine,Qty,Cycle time [s],Setup,Unit\nA,1,X,2,30,1,H",
        "job,stage1:M (h/100 pc),stage2,qty\nA,1,2,3",
    ],
)
def test_the_preview_sent_back_as_a_mapping_changes_nothing(file):
    first = imported(file)
    mapping = [
        f"{c.key}={c.role}" + (f":{c.name}" if c.name else "") + (f" ({c.unit})" if c.unit else "")
        for c in first.preview.columns
    ]
    assert imported(file, columns=mapping).request == first.request


def test_a_mapped_list_may_have_no_second_stage():
    mapping = ["task=job", "p=stage1:M"]
    assert jobs_of("task,p\nA,4", columns=mapping) == {"A": {"stage1_times": {"M": 4}, "stage2_time": 0}}
    assert "every job skips it" in warnings("task,p\nA,4", columns=mapping)


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("Ende (moons)=stage2_time", "'moons'"),
        ("End=stage2_time", "heads no column or several"),
        ("Fräse=stage2_time", "heads no column or several"),
        ("#4=colour", "Roles: job, stage1"),
        ("#4=stage2_time (fast)", "not a unit"),
        ("#4=due:x", "takes no name"),
        ("#4=stage1:Alt", "comes twice"),
        ("#1=due", "mapped twice"),
        ("#4=operation", "one row a job has no 'operation'"),
    ],
)
def test_a_bad_mapping_is_refused(last, cause):
    fault = only_fault(FOREIGN, columns=[*MAPPING[:3], last])
    assert fault.option == "column"
    assert cause in fault.message


def test_the_header_row_can_be_named():
    file = "Werk,Linie,Woche\nLos,101,102\nA,1,2"
    assert refusal(file).preview.header_row == 1
    mapping = ["Los=job", "101=stage1", "102=stage2_time"]
    assert jobs_of(file, header_row=2, columns=mapping) == {
        "A": {"stage1_times": {"101": 1}, "stage2_time": 2}
    }
    assert only_fault(file, header_row=9).option == "header_row"
    assert imported(CLEAN, header_row=1).request == REQUEST


def test_the_preview_of_a_workbook_lists_its_sheets():
    preview = refusal(workbook(Leer=[], Lose=[["Plan"], ["Los", "Fräse"], ["A", 1.5]])).preview
    assert (preview.sheet, preview.sheets, preview.rows) == ("Lose", ["Leer", "Lose"], [["A", "1.5"]])


def test_the_command_line_shows_the_columns_and_takes_the_mapping(tmp_path, capsys):
    (file := tmp_path / "lose.csv").write_text(FOREIGN, encoding="utf-8")
    assert main(["solve", str(file)]) != 0
    assert "Column 'Los' (A) is read as: ignore" in capsys.readouterr().err
    assert main(["solve", str(file), "--algorithm", "A1", *(f"--column={pair}" for pair in MAPPING)]) == 0
