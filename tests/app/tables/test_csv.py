import codecs
import unicodedata

import pytest

from app.tables import TableError, parse_capacities
from tests.app.tables.files import CLEAN, REQUEST, faults, imported, only_fault, warnings

HEADER, FIRST, SECOND = CLEAN.splitlines()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big end first": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "German Excel": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "accents as on a Mac": unicodedata.normalize("NFD", CLEAN),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "bars": CLEAN.replace(",", "|"),
    "sep= line": "sep=;\r\n" + GERMAN,
    "sep= line after a mark": ("sep=,\n" + CLEAN).encode("utf-8-sig"),
    "title": "Orders, week 12, line A\nExported;today\n\n" + GERMAN,
    "empty rows": f"\n{HEADER}\n\n{FIRST}\n,,,,\n  \n{SECOND}\n,,,,\n",
    "empty columns": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "separator after each data row": f"{HEADER}\n{FIRST},\n{SECOND},\n",
    "short row": CLEAN.replace("10,\n", "10\n"),
    "spaces": CLEAN.replace(",", " ,\u00a0 "),
    "all quoted, with spaces": "".join(f'"{line}" \n'.replace(",", '" , "') for line in CLEAN.splitlines()),
    "header as words": f" JOB ,Stage 1: M1,STAGE_1 : M2,Stage 2 Time,Resources\n{FIRST}\n{SECOND}",
    "header without colons": f"Job ID,Stage1 M1,stage1_M2,stage2,resource\n{FIRST}\n{SECOND}",
    "header units": f"job,stage1:M1 (min),stage1:M2 [min],stage2（min）,resources\n{FIRST}\n{SECOND}",
    "row of units": f"{HEADER}\n,min,min,(min),-\n{FIRST}\n{SECOND}",
    "header on each page": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}",
    "totals": CLEAN + "Total,6.5,18,11,\n",
    "comment": CLEAN + "# checked, and, in, order, as, usual\n",
    "id as a text formula": CLEAN.replace("007", '="007"'),
    "dash for empty": CLEAN.replace("J2,,8,10,", "J2,-,8,10,n/a"),
    "none for no resource": CLEAN.replace("10,\n", "10,None\n"),
    "another column": f'note,{HEADER}\n"a, b\nc",{FIRST}\n,{SECOND}',
}


@pytest.mark.parametrize("file", SAVED_AS.values(), ids=SAVED_AS)
def test_every_way_of_saving_gives_the_same_request(file):
    assert imported(file).request == REQUEST


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Pièce façade"),
        ("cp1252", "Pièce Boîtier"),
        ("cp1252", "Arrière"),
        ("cp1252", "Piñón"),
        ("cp1252", "Été"),
        ("cp1252", "Côté"),
        ("cp1252", "Máquina Nº5"),
        ("cp1252", "Válvula"),
        ("cp1252", "Cœur"),
        ("cp1252", "Rør Blæser"),
        ("cp1252", "Peça Botão"),
        ("cp1252", "Città più"),
        ("cp1250", "Wałek Pierścień"),
        ("cp1252", "Señal – Ø12"),
        ("cp1250", "Příruba Hřídel"),
        ("cp1250", "Łódź"),
        ("cp1251", "Оператор"),
        ("cp1253", "Χειριστής"),
        ("cp1254", "Işık Gövde"),
        ("cp932", "作業者"),
        ("cp949", "작업자"),
    ],
)
def test_a_code_page_is_detected_and_its_words_are_shown(encoding, name):
    result = imported(CLEAN.replace("Prüfer", name).encode(encoding))
    assert result.request["resources"][0]["id"] == name
    assert "encoding" in result.warnings[0]
    assert name.split()[0] in result.warnings[0]


def test_a_stated_encoding_wins():
    assert imported(CLEAN.encode("cp850"), encoding="cp850").request == REQUEST


@pytest.mark.parametrize("encoding", ["klingon", "hex", "unicode_escape", "punycode", "a\0b"])
def test_an_unknown_encoding_is_refused(encoding):
    assert only_fault(CLEAN, encoding=encoding).option == "encoding"


def test_a_stray_byte_in_utf8_is_a_fault_in_its_row():
    fault = only_fault(CLEAN.encode() + "Jä,1,1,1\n".encode("cp1252"))
    assert (fault.row, fault.option) == (4, "encoding")


@pytest.mark.parametrize(
    ("file", "row", "column", "cause"),
    [
        ("", None, None, "empty"),
        ('{"jobs": []}', None, None, "JSON"),
        ("a,b\n1,2", None, None, "such as: job, stage1:M1"),
        ("title\njob,M1,stage2_time\nA,1,2", 2, None, "'stage1:MACHINE'"),
        ("job,stage1:M1,Stage 1:M1,stage2_time\nA,1,2,3", 1, "Stage 1:M1", "twice"),
        ("job,stage1:,stage2_time\nA,1,2", 1, "stage1:", "machine id"),
        ("job,stage1:M1 (days),stage2_time\nA,1,2", 1, "stage1:M1 (days)", "convert them"),
        ("job,stage1:M1,stage2_time\n,h,ms\nA,1,2", 1, "stage2_time", "convert them"),
        (CLEAN + "\nJ3,x,1,1", 5, "stage1:M1", "'x' is not a number"),
        (CLEAN + "J3,-4,1,1", 4, "stage1:M1", "takes -4"),
        (CLEAN + "J3,1,1,", 4, "stage2_time", "0 to skip"),
        (CLEAN + "J3,,,1", 4, None, "has no machine"),
        (CLEAN + ",1,1,1", 4, "job", "give the job an id"),
        (CLEAN + "J2,1,1,1", 4, "job", "used twice"),
        (CLEAN + "J3,1,5,1,1,crane", 4, None, "more cells"),
        (CLEAN + "J3,1,5,1,1,", 4, None, "more cells"),
        (CLEAN + 'J3,1,1,1,"crane\nJ4,1,1,1,', 4, None, "quote"),
        (CLEAN + "J3,1,1,1,a+a", 4, "resources", "twice"),
    ],
)
def test_a_fault_names_its_place_and_cause(file, row, column, cause):
    fault = only_fault(file)
    assert (fault.row, fault.column) == (row, column)
    assert cause in str(fault)


def test_faults_come_together_up_to_fifty():
    assert [fault.row for fault in faults(CLEAN + "J3,x,1,1\nJ4,1,y,1")] == [4, 5]
    assert len(faults(CLEAN + "J,x,x,x\n" * 100)) == 50


def test_too_many_rows_or_columns_are_refused():
    assert "1,302 columns" in only_fault("job,stage2," + ",".join(f"stage1:{n}" for n in range(1300))).message
    assert "10,000 jobs" in only_fault(CLEAN + "J,1,1,1\n" * 20_000).message


def test_what_is_left_out_or_assumed_is_told():
    told = warnings(f"Week 12\n{HEADER},note\n{FIRST},Friday\nJ2,0,8,10,,\nTotal,,,11,,")
    for words in ["above the header are left out: row 1", "left out: 'note'", "get 1: 'Prüfer'"]:
        assert words in told
    assert "Totals are left out: row 5" in told
    assert "leave the cell empty: row 4" in told


def test_a_clean_file_has_no_warning():
    result = imported(CLEAN, capacities={"Prüfer": 2})
    assert (result.request["resources"], result.warnings) == ([{"id": "Prüfer", "capacity": 2}], [])


@pytest.mark.parametrize("name", ["Total", "#12", "-", "NA", "TRUE", "1.50", "1e3", "=A1", "<script>"])
def test_an_odd_id_stays_a_job(name):
    assert imported(f"{CLEAN}{name},1,1,5").request["jobs"][-1]["id"] == name


def test_spaces_inside_quotes_are_kept():
    """A space between a doubled quote and a separator was once taken for padding."""
    assert imported(f'{CLEAN}"pipe 2"" , bent" ,1,1,5').request["jobs"][-1]["id"] == 'pipe 2" , bent'
    assert imported(f'{CLEAN}pipe 2",1,1,5\n"J4" ,1,1,5').request["jobs"][-2]["id"] == 'pipe 2"'


def test_a_number_as_a_resource_is_told():
    assert "decimal comma has shifted a row: '2'" in warnings("job,stage1:M1,stage2_time,resources\nA,1,5,2")


@pytest.mark.parametrize("cell", ["a+b", '"a, b"', "a;b", "a | b", '"a\nb"'])
def test_resources_are_split(cell):
    assert imported(f"{HEADER}\nJ,1,1,1,{cell}").request["jobs"][0]["resources"] == ["a", "b"]


def test_one_resource_in_several_spellings_stays_one():
    result = imported(CLEAN + "J3,1,1,1,PRÜFER\nJ4,1,1,1,Ｐrüfer.", capacities={"prüfer": 3, "crane": 2})
    assert result.request["resources"] == [{"id": "Prüfer", "capacity": 3}]
    assert "does not name are left out: 'crane'" in result.warnings[-1]


def test_the_optional_columns():
    header = "job,stage1:M1,stage2_time,Release,Stage 1 done,preemptive,Running on"
    jobs = imported(f"{header}\nA,8,1,30,25%,No,\nB,8,1,,0.5,,m1\nC,8,1,0,0,TRUE,").request["jobs"]
    common = {"stage1_times": {"M1": 8}, "stage2_time": 1}
    assert jobs == [
        {"id": "A", **common, "release": 30, "stage1_done": 0.25, "preemptive": False},
        {"id": "B", **common, "stage1_done": 0.5, "preemptive": False, "running_on": "M1"},
        {"id": "C", **common},
    ]
    assert only_fault(f"{header}\nA,8,1,,,maybe,").column == "preemptive"


def test_capacities_are_parsed():
    assert parse_capacities(["operator:2", " a:b : 3 "]) == {"operator": 2, "a:b": 3}


@pytest.mark.parametrize("pairs", [["operator"], ["a:1.5"], [":2"], ["a:-1"], ["a:²"], ["a:1", "a:2"]])
def test_bad_capacities_are_refused(pairs):
    with pytest.raises(TableError, match="capacit"):
        parse_capacities(pairs)
