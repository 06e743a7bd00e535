"""Files of SAS, Stata and SPSS give what their programs show, or a message."""

import gzip
import io
import random
import subprocess
import sys
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from test_read_frames import either_size  # noqa: F401
from test_read_text import summary

from agingkit.core.errors import DataError
from agingkit.readers.cells import sheet
from agingkit.readers.formats import statistical
from agingkit.readers.formats.source import open_sheet
from agingkit.readers.options import Options
from agingkit.readers.read import read

pyreadstat = pytest.importorskip("pyreadstat")

FORMATS = Path(__file__).parent / "data" / "formats"
WRITERS = {
    "dta": (pyreadstat.write_dta, {}),
    "old dta": (pyreadstat.write_dta, {"version": 10}),
    "sav": (pyreadstat.write_sav, {}),
    "packed sav": (pyreadstat.write_sav, {"row_compress": True}),
    "zsav": (pyreadstat.write_sav, {"compress": True}),
    "por": (pyreadstat.write_por, {}),
    "xpt5": (pyreadstat.write_xport, {"file_format_version": 5}),
    "xpt8": (pyreadstat.write_xport, {"file_format_version": 8}),
}
every_format = pytest.mark.parametrize("form", WRITERS)
with_labels = pytest.mark.parametrize("form", ["dta", "old dta", "sav", "zsav"])
LIVES = {"HOURS": [5.5, 7.0, 9.0], "FAILED": [1, 0, 1]}


@pytest.fixture
def write(tmp_path):
    def write(form, columns, **more):
        writer, choices = WRITERS[form]
        writer(pd.DataFrame(columns), tmp_path / "table", **choices, **more)
        return tmp_path / "table"

    return write


def cells(source):
    (column,) = open_sheet(source, Options()).columns
    return [column[i] for i in range(column.size)]


@pytest.mark.parametrize("name", ["stata.dta", "spss.sav", "sas.xpt"])
def test_saved_files(name):
    data = read(FORMATS / name)
    assert (data.n_failures, data.n_censored) == (36, 24)


@every_format
@pytest.mark.usefixtures("either_size")
def test_each_format_from_each_source(write, form, monkeypatch):
    path = write(form, LIVES)
    whole = path.read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(whole)))
    for source in (path, "-", io.BytesIO(whole), io.BytesIO(gzip.compress(whole))):
        assert summary(read(source)) == "5.5 7+ 9"
    with pytest.raises(DataError, match="Drop the header option"):
        read(path, header=1)


def test_a_sas_data_set_is_recognised():
    start = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
    with pytest.raises(DataError, match="SAS file is damaged"):
        read(io.BytesIO(start + bytes(2000)))


@pytest.mark.parametrize("name", ["$FL2", "HEADER RECORD", "h", "SPSS PORT FILE"])
def test_text_is_not_taken_for_one(name):
    assert summary(read(io.BytesIO(f"{name},state\n5,F\n7,S\n".encode()), time=1)) == "5 7+"


@with_labels
def test_a_status_is_read_by_its_labels(write, form):
    labels = {"status": {1: "alive", 2: "dead", 3: "moved"}}
    path = write(form, {"days": [5, 7, 9], "status": [2, 1, 2]}, variable_value_labels=labels)
    assert summary(read(path)) == summary(read(path, failure_code="dead")) == "5 7+ 9"
    status = open_sheet(path, Options()).columns[1]
    assert [status.label_for(code) for code in ("2", "dead", "4")] == ["dead", "dead", "4"]


@pytest.mark.parametrize(
    ("labels", "shown", "meant_by_1"),
    [
        ({1: "0", 2: "1"}, ["0", "1"], "1"),
        ({1: "dead", 2: "dead"}, ["dead (1)", "dead (2)"], "dead (1)"),
        ({1: "unknown", 2: "unknown"}, ["unknown", "unknown"], "unknown"),
        ({1: "1 month", 2: " "}, ["1", "2"], "1"),
        ({2: "2+"}, ["1", "2+"], "1"),
    ],
)
def test_unusual_labels(write, labels, shown, meant_by_1):
    path = write("sav", {"x": [1, 2]}, variable_value_labels={"x": labels})
    assert cells(path) == shown
    assert open_sheet(path, Options()).columns[0].label_for("1") == meant_by_1


def test_labels_of_text(write):
    labels = {"state": {"A": "running", "B": "failed"}}
    path = write("sav", {"hours": [5, 7], "state": ["B", "A"]}, variable_value_labels=labels)
    assert summary(read(path)) == "5 7+"


@with_labels
@pytest.mark.parametrize("label", ["unknown", "Refused", "not asked in wave 2"])
def test_a_labelled_code_is_not_a_time(write, form, label):
    columns = {"months": [5, 7, 999, 9, 11], "died": [1, 0, 1, 1, 0]}
    path = write(form, columns, variable_value_labels={"months": {999: label}})
    with pytest.raises(DataError, match=f"Row 3, column 'months': '{label}' gives no time"):
        read(path)
    assert summary(read(path, nan_policy="omit")) == "5 7+ 9 11+"


def test_declared_and_tagged_missing_values(write):
    ranges = {"x": [-1, {"lo": 990, "hi": 999}]}
    labels = {"x": {999: "refused"}}
    path = write("sav", {"x": [5, -1, 999]}, missing_ranges=ranges, variable_value_labels=labels)
    assert cells(path) == ["5", "", ""]
    tags, labels = {"x": ["a"]}, {"x": {"a": "refused"}}
    path = write("dta", {"x": [5, "a", 7]}, missing_user_values=tags, variable_value_labels=labels)
    assert cells(path) == ["5", "", "7"]


DAYS_1960_TO_2020, DAYS_1582_TO_2020 = 21_915, 159_690


@pytest.mark.usefixtures("either_size")
@pytest.mark.parametrize(
    ("form", "shown_as", "stored", "expected"),
    [
        ("dta", "%td", DAYS_1960_TO_2020, "2020-01-01"),
        ("dta", "%tdDD/NN/CCYY", -1, "1959-12-31"),
        ("dta", "%tc", DAYS_1960_TO_2020 * 86_400_000 + 1500, "2020-01-01 00:00:01.500000"),
        ("dta", "%tcDDmonCCYY_HH:MM", 3_600_000, "1960-01-01 01:00:00"),
        ("dta", "%tcHH:MM:SS", 36 * 3_600_000, "36:00:00"),
        ("dta", "%tm", 722, "2020-03"),
        ("dta", "%ty", 2020, "2020"),
        ("dta", "%td", 1e300, "9999-12-31"),
        ("sav", "ADATE10", DAYS_1582_TO_2020 * 86_400, "2020-01-01"),
        ("sav", "MOYR8", DAYS_1582_TO_2020 * 86_400, "2020-01-01"),
        ("sav", "DATETIME22.1", DAYS_1582_TO_2020 * 86_400 + 0.1, "2020-01-01 00:00:00.100000"),
        ("sav", "TIME8", 36 * 3600, "36:00:00"),
        ("sav", "DTIME11", 2 * 86_400, "2 days"),
        ("sav", "DOLLAR8", 12, "12"),
        ("xpt8", "DATE9.", DAYS_1960_TO_2020, "2020-01-01"),
        ("xpt5", "MONYY7.", DAYS_1960_TO_2020, "2020-01-01"),
        ("xpt8", "E8601DT19.", DAYS_1960_TO_2020 * 86_400 + 60, "2020-01-01 00:01:00"),
        ("xpt8", "DTDATE9.", DAYS_1960_TO_2020 * 86_400, "2020-01-01"),
        ("xpt8", "TIME8.", 36 * 3600 + 0.25, "36:00:00.25"),
        ("xpt8", "BEST12.", 12, "12"),
    ],
)
def test_dates_and_durations(write, form, shown_as, stored, expected):
    path = write(form, {"x": [np.nan, stored]}, variable_format={"x": shown_as})
    assert cells(path) == ["", expected]


def test_lives_between_dates(write):
    columns = {"start": [21_915, 21_920], "end": [21_925, np.nan]}
    path = write("dta", columns, variable_format=dict.fromkeys(columns, "%td"))
    assert summary(read(path, as_of="2020-01-31")) == "10 25+"


def as_stata(columns, **choices):
    file = io.BytesIO()
    pd.DataFrame(columns).to_stata(file, write_index=False, **choices)
    return io.BytesIO(file.getvalue())


@pytest.mark.usefixtures("either_size")
def test_a_stata_float_keeps_its_shortest_form():
    assert read(as_stata({"time": np.float32([0.1, 2.3])})).time.tolist() == [0.1, 2.3]


def test_encodings(write):
    whole = write("xpt5", {"SITE": ["Caf?"]}).read_bytes().replace(b"Caf?", b"Caf\xe9")
    assert cells(io.BytesIO(whole)) == ["Café"]
    for encoding, expected in (("latin-1", "Café"), ("cp1251", "Cafй")):
        assert open_sheet(io.BytesIO(whole), Options(encoding=encoding)).row(0) == [expected]


@every_format
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # a damaged time can be 1e300
def test_damaged_files(write, form):
    whole = write(form, {name: values * 20 for name, values in LIVES.items()}).read_bytes()
    for kept in (100, len(whole) // 2 + 1, len(whole) - 101):
        with pytest.raises(DataError, match="damaged"):
            read(io.BytesIO(whole[:kept]))
    rng = random.Random(form)
    for _ in range(60):
        broken = bytearray(whole)
        for _ in range(3):
            broken[rng.randrange(len(whole))] = rng.choice([0, 127, 255])
        with suppress(DataError):
            read(io.BytesIO(broken))


@pytest.mark.parametrize("form", ["xpt5", "xpt8"])
def test_a_second_data_set_is_not_read_as_rows(write, form):
    whole = write(form, LIVES).read_bytes()
    with pytest.raises(DataError, match="several data sets"):
        read(io.BytesIO(whole + whole[240:]))


@every_format
@pytest.mark.parametrize(
    ("limit", "size", "what"),
    [("MAX_ROWS", 2, "rows"), ("MAX_COLUMNS", 1, "columns"), ("MAX_CELLS", 5, "cells")],
)
def test_limits_are_checked_before_loading(write, form, limit, size, what, monkeypatch):
    monkeypatch.setattr(sheet, limit, size)
    monkeypatch.setattr(statistical, "variable_column", None)
    with pytest.raises(DataError, match=f"limit of {size} {what}"):
        read(write(form, LIVES))


@pytest.mark.parametrize("version", [117, 118])
def test_a_text_that_many_cells_share_is_not_copied_to_each(version):
    columns = {"hours": range(1, 1201), "note": ["a"] + ["x" * 10**6] * 1199}
    whole = as_stata(columns, version=version, convert_strl=["note"]).read()
    tracemalloc.start()
    try:
        assert "too large to read: 'note'" in read(io.BytesIO(whole)).source
        assert tracemalloc.get_traced_memory()[1] < 100_000_000
    finally:
        tracemalloc.stop()
    with pytest.raises(DataError, match="column 'note': the cell was not read"):
        read(io.BytesIO(whole), by="note")


def test_columns_are_loaded_a_few_at_a_time(write, monkeypatch):
    monkeypatch.setattr(statistical, "_CELLS_AT_ONCE", 1)
    for form in WRITERS:
        assert summary(read(write(form, LIVES))) == "5.5 7+ 9"


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(DataError, match=r"from Stata.*pip install 'agingkit\[stats\]'"):
        read(FORMATS / "stata.dta")


def test_pandas_is_not_needed():
    code = "import sys, agingkit\nagingkit.read(sys.argv[1])\nassert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", code, FORMATS / "spss.sav"], check=True)
