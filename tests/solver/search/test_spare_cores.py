import sys

import pytest

from solver.search import spare_cores


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has spare threads")
@pytest.mark.parametrize(
    ("groups", "files", "spare"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "250000 100000"}, 1),
        ("0::/plant.slice/a.service", {"plant.slice/a.service/cpu.max": "50000 100000"}, 0),
        ("0::/plant.slice/a.service", {"plant.slice/cpu.max": "300000 100000", "b/cpu.max": "1 9"}, 2),
        ("3:cpuset:/\n2:cpu,cpuacct:/docker/1f", version_1("cpu", 200000), 1),
        ("2:cpu:/a.service", version_1("cpu", -1) | version_1("cpu/a.service", 300000), 2),
    ],
    ids=["no quota", "container", "service", "slice", "container, version 1", "service, version 1"],
)
def test_a_quota_counts_as_the_cores(tmp_path, monkeypatch, groups, files, spare):
    files = {"proc/self/cgroup": groups} | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(spare_cores, "_ROOT", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16))
    assert spare_cores.spare_cores() == spare
