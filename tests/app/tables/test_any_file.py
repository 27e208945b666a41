import csv
import io
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from app.tables import TableError
from tests.app.tables.files import CLEAN, imported

quick = settings(max_examples=120, derandomize=True, deadline=None, database=None)

ids = st.text('abÄß07 ,;"|=#<\n', min_size=1, max_size=6).map(lambda text: f"J{text}J")
hundredths = st.integers(1, 10**7).map(lambda count: count / 100)
cells = st.one_of(
    st.text('019.,:-/+e%" hT', max_size=12),
    st.text(max_size=5),
    st.sampled_from(["", "1", "M1", "no", "Total", "03/04/27", "2027-03-04 06:00+23:59", "1e-320", "1e400"]),
)


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


@quick
@given(
    st.dictionaries(ids, st.tuples(hundredths, hundredths), max_size=5),
    st.sampled_from(",;\t|"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
)
def test_what_is_written_is_read_back(jobs, separator, mark, encoding):
    rows = [[name, *(str(time).replace(".", mark) for time in times)] for name, times in jobs.items()]
    file = as_csv([["job", "stage1:M1", "stage2_time"], *rows], separator).encode(encoding)
    read = imported(file).request["jobs"]
    assert {job["id"]: (job["stage1_times"]["M1"], job["stage2_time"]) for job in read} == jobs


@quick
@given(st.lists(st.lists(cells, max_size=9), max_size=3), st.sampled_from([None, "2027-03-01T06:00Z"]))
def test_any_cells_give_a_request_or_a_table_error(rows, start):
    header = [
        "job",
        "stage1:M1",
        "stage2_time",
        "release",
        "stage1_done",
        "preemptive",
        "running_on",
        "resources",
    ]
    with suppress(TableError):
        assert len(imported(as_csv([header, *rows]), start=start).request["jobs"]) <= len(rows)


@quick
@given(st.binary(max_size=12), st.integers(0, len(CLEAN)))
def test_any_bytes_give_a_request_or_a_table_error(noise, position):
    with suppress(TableError):
        assert imported(CLEAN.encode()[:position] + noise + CLEAN.encode()[position:]).request["machines"]
