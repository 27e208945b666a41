import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from app.cli import main
from app.tables import template_workbook
from tests.app.requests import ROUTED_PLAN, example, hard, one_job, routed


@pytest.fixture
def flowshop(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder that holds `paper.json`, and gives its output and its errors."""
    monkeypatch.chdir(tmp_path)
    save("paper.json", example("paper"))

    def run(command, status=0):
        assert main(command.split()) == status
        return capsys.readouterr()

    return run


def save(name, document, encoding="utf-8"):
    Path(name).write_text(json.dumps(document, ensure_ascii=False), encoding=encoding)


def test_solve_prints_a_table_and_a_summary(flowshop):
    save("one.json", one_job(id="部品\x1b[2J"), encoding="utf-16")
    assert flowshop("solve one.json").out.splitlines()[:5] == [
        "job          stage  machine  start (min)  end (min)  resources",
        "部品\\x1b[2J      1  M1                 0          6",
        "部品\\x1b[2J      2  stage2             6          8",
        "",
        "Makespan       8 min (optimal)",
    ]


def test_solve_names_the_operations_and_counts_those_that_moved(flowshop):
    elsewhere = [segment | {"machine": "Mill-2"} for segment in ROUTED_PLAN["segments"]]
    save("hubs.json", routed() | {"previous": {"segments": elsewhere, "move_cost": 0}})
    report = flowshop("solve hubs.json").out
    assert report.splitlines()[:3] == [
        "job    stage  operation  machine  start (min)  end (min)  resources",
        "7          1  cut        Saw                0         10",
        "7          2  mill       Mill-1            10         40  operator",
    ]
    assert "3 operations of 1 job moved: 7" in report


def test_json_output_is_what_the_service_answers_and_flags_override_the_file(flowshop, client):
    save("paper.json", example("paper", algorithm="A1", seed=5))
    printed = json.loads(flowshop("solve paper.json --json --algorithm a2").out)
    served = client.post("/schedule", json=example("paper", algorithm="A2", seed=5)).json()
    assert printed | {"solve_seconds": 0} == served | {"solve_seconds": 0}


def test_solve_reads_a_table_and_writes_a_chart_and_a_dispatch_list(flowshop):
    Path("orders.csv").write_text(
        "job;stage1:A;stage1:B;stage2_time;resources;note\nX;1,5;;0;op;\nY;;1,5;0;op;hi\n"
    )
    output = flowshop("solve orders.csv --capacity op:2 --json --svg plan.svg --csv plan.csv")
    assert json.loads(output.out)["makespan"] == 1.5
    assert "note" in output.err
    assert b"<svg" in Path("plan.svg").read_bytes()
    assert len(Path("plan.csv").read_bytes().splitlines()) == 3
    assert json.loads(flowshop("solve orders.csv --json").out)["makespan"] == 3


@pytest.mark.parametrize("source", ["orders.csv --start 2027-03-28T01:30", "orders.json"])
def test_every_output_shows_the_wall_clock_of_the_zone_when_the_clocks_change(flowshop, source):
    Path("orders.csv").write_text("job;stage1:M1;stage2_time\nJ1;60;120,5\n")
    save("orders.json", one_job(stage1_times={"M1": 60}, stage2_time=120.5) | {"start": "2027-03-28T00:30Z"})
    flags = "--time-zone Europe/Berlin --decimal comma --svg plan.svg --csv plan.csv"
    assert "2027-03-28 03:30:00+02:00  2027-03-28 05:30:30+02:00" in flowshop(f"solve {source} {flags}").out
    last_row = Path("plan.csv").read_text("utf-8-sig").splitlines()[-1].replace('"', "").split(";")
    assert {"180,5", "2027-03-28 05:30:30"} <= set(last_row)
    assert "05:30" in Path("plan.svg").read_text("utf-8")


def test_solve_reads_a_workbook(flowshop):
    Path("orders.xlsx").write_bytes(template_workbook())
    Path("plan.json").write_text(flowshop("solve orders.xlsx --json --algorithm A5").out)
    assert json.loads(flowshop("validate orders.xlsx plan.json --json").out)["valid"]


def test_several_files_are_read_together_and_the_plan_comes_last(flowshop):
    save("plant.json", {"machines": [{"id": "M1", "group": "Mill"}, {"id": "M2", "group": "Mill"}]})
    Path("orders.csv").write_text("Order,Item,Qty\nA,Hub,10\nB,Hub,10")
    Path("times.csv").write_text("Item,Where,Time (min/pc)\nHub,Mill,2")
    files = "orders.csv times.csv plant.json"
    assert "Column 'times.csv!Where' (Mill) is read as: ignore" in flowshop(f"solve {files}", 2).err
    Path("plan.json").write_text(flowshop(f"solve {files} --column Where=machine --json").out)
    assert (
        json.loads(flowshop(f"validate {files} plan.json --column Where=machine --json").out)["makespan"]
        == 20
    )
    assert "would be overwritten" in flowshop(f"solve {files} --csv times.csv", 2).err


def test_ctrl_c_keeps_the_best_schedule_so_far(flowshop, monkeypatch):
    def interrupted(*arguments, solve=solver.solve, **keywords):
        keywords["on_improvement"] = lambda _: (
            keywords["should_stop"]() or os.kill(os.getpid(), signal.SIGINT)
        )
        return solve(*arguments, **keywords)

    monkeypatch.setattr(solver, "solve", interrupted)
    save("hard.json", hard(600))
    assert json.loads(flowshop("solve hard.json --json").out)["stopped_by"] == "cancelled"


def test_generate_repeats_and_feeds_compare(flowshop):
    request = flowshop("generate --jobs 8 --machines 3 --seed 1").out
    assert (
        request
        == flowshop("generate --jobs 8 --machines 3 --seed 1").out
        != flowshop("generate --jobs 8 --machines 3").out
    )
    Path("random.json").write_text(request)
    best = json.loads(flowshop("compare random.json --json").out)["best"]
    lines = flowshop("compare random.json").out.splitlines()
    assert [line[:2] for line in lines[1:]] == ["A1", "A2", "A3", "A4", "A5", "A6"]
    assert [line[:2] for line in lines if line.endswith("best")] == [best]


def test_validate_takes_a_result_a_list_or_one_file(flowshop):
    result = json.loads(flowshop("solve paper.json --json").out)
    save("result.json", result, encoding="utf-8-sig")
    assert (
        flowshop("validate paper.json result.json").out
        == "The plan is valid. Its makespan is 57 min (optimal).\n"
    )
    save("both.json", example("paper") | {"segments": result["segments"]})
    assert json.loads(flowshop("validate both.json --json").out)["valid"]
    assert "of its own" in flowshop("validate both.json result.json", status=2).err
    save("list.json", result["segments"][1:])
    assert "stage1_work" in flowshop("validate paper.json list.json", status=1).out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve missing.json", "Cannot read missing.json"),
        ("solve bad.json", "/jobs/0/stage1_times/M9: Job 'J1' names the unknown machine 'M9'"),
        ("solve vague.csv", "--decimal"),
        ("solve paper.json --algorithm A7", "must be one of"),
        ("solve paper.json --time-limit nan", "finite"),
        ("solve paper.json --capacity operator:2", "--capacity is for tables"),
        ("solve paper.json --time-zone UTC", "a request that has start"),
        ("solve paper.json --decimal comma", "goes with --csv"),
        ("solve dated.json --time-zone Mars", "--time-zone: 'Mars' is not a time zone"),
        ("solve vague.csv --csv ./vague.csv", "would be overwritten"),
        ("solve paper.json --svg nowhere/plan.svg", "a folder that exists"),
        ("validate paper.json", "'segments' is missing"),
        ("validate paper.json bad.json", "bad.json has no segments"),
        ("promise paper.json", "Say with --job"),
        ("promise paper.json --job nothing", "/job: Job 'nothing' is not one of the jobs"),
        ("generate --machines 0", "--machines is 0"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(flowshop, command, cause):
    save("bad.json", one_job(stage1_times={"M9": 1}))
    save("dated.json", one_job() | {"start": "2027-03-01T06:00Z"})
    Path("vague.csv").write_text("job\tstage1:A\tstage2_time\nX\t1,234\t1\n")
    output = flowshop(command, status=2)
    assert cause in output.err
    assert output.out == ""


def test_the_report_has_set_ups_late_jobs_and_warnings_and_its_plan_validates(flowshop):
    nights = [{"start": day + 960, "end": day + 1440} for day in (0, 1440)]
    request = one_job(stage1_times={"M1": 3000}, due=100, weight=2) | {
        "machines": [{"id": "M1", "family": "red", "downtime": nights}],
        "setup_rules": [{"machines": ["M1"], "default": 30}],
    }
    save("late.json", request)
    report = " ".join(flowshop("solve late.json --algorithm A1").out.split())
    for words in [
        "J1 1 M1 0 30 set-up",
        "late job end (min) late by (min) J1 3992 3892",
        "J1 cannot be on time: it needs 50 h 2 min and is due in 1 h 40 min; split the order",
        "Tardiness 7784 min with 1 late job",
        "Set-up time 30 min",
        "Interruptions 2, of which 2 pauses",
        "Warning The downtime listed for 'M1'",
    ]:
        assert words in report
    assert "tardiness" in flowshop("compare late.json").out
    Path("plan.json").write_text(flowshop("solve late.json --algorithm A1 --objective makespan --json").out)
    assert json.loads(Path("plan.json").read_text())["objective"] == "makespan"
    assert "Its tardiness is 7784" in flowshop("validate late.json plan.json").out


def test_a_line_that_has_not_changed_gets_its_previous_plan_back(flowshop):
    Path("plan.json").write_text(flowshop("solve paper.json --json").out)
    assert "0 jobs moved" in flowshop("solve paper.json --previous plan.json --seed 9").out
    assert "named twice" in flowshop("solve paper.json --previous plan.json --csv plan.json", 2).err
    save("replan.json", example("replan"))
    assert "of its own" in flowshop("solve replan.json --previous plan.json", 2).err


def test_what_if_prints_a_table_and_its_sentences(flowshop):
    report = flowshop("what-if paper.json --time-limit 3").out
    assert report.splitlines()[1].split() == ["(as", "it", "is)", "57", "0", "0"]
    assert "Another tester like stage2 ends the plan" in report


def test_promise_prints_both_offers(flowshop):
    request = one_job(due=8)
    save("old.json", request)
    Path("plan.json").write_text(flowshop("solve old.json --json").out)
    save("new.json", request | {"jobs": [*request["jobs"], request["jobs"][0] | {"id": "N"}]})
    report = flowshop("promise new.json --job N --previous plan.json").out
    assert [line.split() for line in report.splitlines()[1:]] == [
        ["safe", "14", "0", "none"],
        ["rush", "8", "0", "J1"],
    ]


def test_the_makespans_gap_is_told_in_plain_digits_and_only_where_it_is_the_aim(flowshop):
    plan = [{"job": "J1", "stage": 1, "machine": "M1", "start": 2994, "end": 3000}]
    save("slow.json", one_job(stage2_time=0) | {"segments": plan})
    assert "3000 min (49,900% above the lower bound of 6 min)" in flowshop("validate slow.json").out
    save("slow.json", one_job(stage2_time=0, due=5000) | {"segments": plan})
    assert "3000 min (the due dates come first)" in flowshop("validate slow.json").out


def test_help_and_the_papers_rules_load_no_compiler(flowshop):
    program = (
        "import sys; from app.cli import main; main(['compare', 'paper.json']);"
        "main(['solve', 'paper.json', '--algorithm', 'A5']); sys.exit('numba' in sys.modules)"
    )
    root = str(Path(solver.__file__).parents[1])
    subprocess.run([sys.executable, "-c", program], check=True, env=os.environ | {"PYTHONPATH": root})


def test_advance_prints_what_is_left(tmp_path, capsys):
    work = {"times": {"M": 10}}
    files = {
        "line": {"machines": [{"id": "M"}], "jobs": [{"id": "A", "operations": [work]}]},
        "plan": [{"job": "A", "stage": 1, "machine": "M", "start": 0, "end": 10}],
        "actuals": {"lost": [{"machine": "M", "start": 5, "end": 14}]},
    }
    for name, content in files.items():
        (tmp_path / name).write_text(json.dumps(content))
    line, plan, actuals = (str(tmp_path / name) for name in files)
    assert main(["advance", line, plan, "--elapsed", "12", "--actuals", actuals]) == 0
    left = json.loads(capsys.readouterr().out)
    assert left["jobs"] == [{"id": "A", "operations": [work | {"done": 0.5}]}]
    assert left["machines"] == [{"id": "M", "downtime": [{"start": 0, "end": 2}]}]
