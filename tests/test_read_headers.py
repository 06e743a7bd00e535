"""The header is found below comments and among several rows, in tables of any width."""

import io
from pathlib import Path

import pytest

from agingkit.core.errors import DataError
from agingkit.readers.cells.words import normalized
from agingkit.readers.formats import keys
from agingkit.readers.formats.source import open_sheet
from agingkit.readers.formats.tables import find_table
from agingkit.readers.formats.text import RECIPES
from agingkit.readers.options import Options
from agingkit.readers.read import read

FORMATS = Path(__file__).parent / "data" / "formats"


def table_of(source, **options):
    source = io.StringIO(source.replace("~", "\n")) if isinstance(source, str) else source
    return find_table(open_sheet(source, Options(**options)), Options(**options))


def start_of(table):
    """Return the names, and the first row of data."""
    return [column.name for column in table.columns], table.columns[0].rows[0]


def test_comments_with_commas():
    assert start_of(table_of(FORMATS / "comment_with_commas.csv")) == (["AAA", "BBB"], 5)


@pytest.mark.parametrize(
    "remark",
    ["# Report, 12(3), 5-9", "# Rig, 4", "#Report, 12(3)", "% Rig, 4", "// a, 1", "# 3, 4"],
)
def test_a_remark_above_the_header_is_not_data(remark):
    assert start_of(table_of(f"{remark}~left,right~5,6~7,8~9,10")) == (["left", "right"], 3)


@pytest.mark.parametrize("text", ["#1,5~#2,7~P3,9", "#A1,5~#A2,7~P3,9", "%pump,5~%fan,7~%belt,9"])
def test_a_unit_whose_label_has_a_mark_stays(text):
    assert start_of(table_of(text)) == (["", ""], 1)


@pytest.mark.parametrize(
    "options", [{}, {"time": "death_days_to"}, {"time": "days_to_death"}, {"header": 1}]
)
def test_three_header_rows(options):
    table = table_of(FORMATS / "three_header_rows.tsv", **options)
    status = table.find("vital_status")
    assert (status.equals("Dead").sum(), status.equals("Alive").sum()) == (83, 57)
    assert status.size == 140 and table.find(options.get("time", 5)).number == 5
    assert "more of the header" in "".join(table.skipped)


@pytest.mark.parametrize(
    "more",
    [
        "FIELD:7,FIELD:8,FIELD:9",
        "Which pump?,How many hours did it run?,Has it failed?~{Ref:a},{Ref:b},{Ref:c}",
        "col:a,col:b,col:c~-,h,-",
    ],
)
def test_other_rows_of_a_header(more):
    table = table_of(f"pump,hours,failed~{more}~P1,5,1~P2,7,0", time="hours")
    assert table.find("hours").labels == ["5", "7"]


@pytest.mark.parametrize(
    "unit", ["pump 1,lost,failed", "pump 1,n/a,failed", "pump 1,12O hours,failed", "P:1,?,F"]
)
def test_a_damaged_first_unit_is_no_part_of_the_header(unit):
    assert start_of(table_of(f"pump,hours,failed~{unit}~pump 2,7,running~pump 3,9,failed"))[1] == 2


@pytest.mark.parametrize("options", [{}, {"header": 0, "time": 1}, {"separator": "comma"}])
@pytest.mark.parametrize("above", ["", "\ufeff", "% Pumps, 2024\r\n\r\n" * 500, "  "])
def test_arff_is_refused(above, options):
    text = (FORMATS / "weka.arff").read_text()
    for spelled in (text, text.upper()):
        with pytest.raises(DataError, match="ARFF") as refusal:
            read(io.BytesIO((above + spelled).encode()), **options)
        assert str(refusal.value).endswith(RECIPES)


def test_finding_every_column_looks_at_each_name_only_a_few_times(monkeypatch):
    names = [f"Sensor {i} (V)" for i in range(300)]
    table = table_of(",".join(names) + "~" + ",".join(["1.5"] * 300) + "~" + ",".join("2" * 300))
    looks = []
    monkeypatch.setattr(keys, "normalized", lambda text: looks.append(text) or normalized(text))
    assert [table.key(table.find(f"sensor_{i}")) for i in range(300)] == names
    assert len(looks) <= 5 * 300
