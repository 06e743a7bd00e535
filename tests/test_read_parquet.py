"""A column of a Parquet file costs little unless it is needed, and never more than the limits."""

import io

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from test_read_frames import as_parquet

from agingkit.core.errors import DataError
from agingkit.readers.cells import sheet
from agingkit.readers.formats import parquet
from agingkit.readers.formats.source import open_sheet
from agingkit.readers.formats.tables import find_table
from agingkit.readers.options import Options
from agingkit.readers.read import read

ROWS, TEXT = 1500, "x" * 20_000
LIVES = {"hours": np.arange(ROWS) + 1.5, "failed": np.arange(ROWS) % 2}
ONE_EACH = pa.array(np.arange(ROWS + 1), pa.int32())


def repeated(value):
    return pa.DictionaryArray.from_arrays(np.zeros(ROWS, np.int32), pa.array([value]))


PLAIN_TYPES = {"store_schema": False}
HUGE = {
    "text": lambda: (repeated(TEXT), PLAIN_TYPES),
    "categorical": lambda: (repeated(TEXT), {}),
    "binary": lambda: (repeated(TEXT.encode()), PLAIN_TYPES),
    "fixed binary": lambda: (pa.array([TEXT.encode()] * ROWS, pa.binary(len(TEXT))), {}),
    "json": lambda: (pa.array([TEXT] * ROWS, pa.json_()), {}),
    "list of texts": lambda: (pa.ListArray.from_arrays(ONE_EACH, repeated(TEXT)), {}),
    "list of numbers": lambda: (pa.array([[0] * 1000] * ROWS), {}),
    "array": lambda: (pa.FixedSizeListArray.from_arrays(pa.array([TEXT] * ROWS), 1), {}),
    "struct": lambda: (pa.StructArray.from_arrays([repeated(TEXT)], ["a"]), {}),
    "field name": lambda: (pa.StructArray.from_arrays([repeated("a")], [TEXT]), {}),
    "map": lambda: (pa.array([[("a", TEXT)]] * ROWS, pa.map_(pa.string(), pa.string())), {}),
    "distinct texts": lambda: (pa.array([f"{i}{TEXT}" for i in range(ROWS)]), {}),
    "shared prefixes": lambda: (
        pa.array([TEXT] * ROWS),
        {"use_dictionary": False, "column_encoding": {"extra": "DELTA_BYTE_ARRAY"}},
    ),
}


@pytest.mark.parametrize("kind", HUGE)
def test_a_huge_column_is_refused_only_if_it_is_used(kind, monkeypatch):
    column, choices = HUGE[kind]()
    file = io.BytesIO()
    pq.write_table(pa.table({"extra": column, **LIVES}), file, **choices)
    whole = file.getvalue()
    monkeypatch.setattr(parquet, "MAX_BYTES", 20_000_000)
    assert "too large to read: 'extra'" in read(io.BytesIO(whole)).source
    for options in ({}, {"ignore": "extra"}):
        data = read(io.BytesIO(whole), **options)
        assert (data.n_failures, data.n_censored) == (750, 750)
    for key in ("extra", "EXTRA", 1):
        with pytest.raises(DataError, match="once the file expands. Is 'extra' the right column"):
            read(io.BytesIO(whole), by=key)


def test_a_long_column_within_the_limit_is_read_if_it_is_named():
    file = as_parquet({**LIVES, "site": [TEXT] * ROWS})
    assert list(read(file, by="site")) == [TEXT]


@pytest.mark.parametrize("name", ["status", "failure mode"])
def test_a_huge_column_that_seems_to_have_a_role_is_not_passed_over(name):
    with pytest.raises(DataError, match=name):
        read(as_parquet({"hours": LIVES["hours"], name: [TEXT] * ROWS}))


def test_the_limits_count_only_the_columns_that_are_loaded(monkeypatch):
    columns = {**LIVES, "a": ["x" * 150] * ROWS, "b": ["y" * 150] * ROWS}
    monkeypatch.setattr(parquet, "MAX_BYTES", 400_000)
    with pytest.raises(DataError, match="Name the unused columns in ignore"):
        read(as_parquet(columns))
    monkeypatch.setattr(sheet, "MAX_CELLS", 3 * ROWS)
    assert read(as_parquet(columns), ignore="a,b").n == ROWS


def table_of(file, **options):
    given = Options(**{name: value for name, value in options.items() if name != "guess"})
    given.guess = options.get("guess", True)
    return find_table(open_sheet(file, given), given)


@pytest.mark.parametrize(
    "options", [{"ignore": "site,4"}, {"time": "hours", "status": "failed", "guess": False}]
)
def test_unneeded_columns_wait_until_they_are_asked_about(options):
    sites = ["A"] * (ROWS - 1) + ["B"]
    table = table_of(as_parquet({"site": sites, **LIVES, "load": LIVES["hours"]}), **options)
    site = table.find("site")
    assert site.sample() == ["A"] and site[ROWS - 1] == "B"
    assert [column.deferred for column in table.columns] == [True, False, False, True]
    assert site.labels == ["A", "B"] and site.equals("B").sum() == 1


def test_an_ignored_column_still_tells_blank_rows_and_totals_from_units():
    names = [f"P{i}" for i in range(ROWS)]
    columns = {"pump": [None, *names, "Total"], "hours": [None, *LIVES["hours"], 1e6]}
    table = table_of(as_parquet(columns), ignore="pump")
    assert table.find("pump").labels == names and len(table.skipped) == 2
    columns["pump"][0] = "P"
    with pytest.raises(DataError, match="Row 1, column 'hours'.*no time"):
        read(as_parquet(columns), ignore="pump")


def test_names_that_polars_takes_for_patterns():
    file = io.BytesIO()
    pq.write_table(pa.table({**LIVES, "*": ["a"] * ROWS, "^h.*$": ["b"] * ROWS}), file)
    for options in ({}, {"ignore": "3,4"}):
        table = table_of(io.BytesIO(file.getvalue()), **options)
        assert [column.labels for column in table.columns[2:]] == [["a"], ["b"]]


def test_an_enum_is_measured():
    note = pl.Series([TEXT] * ROWS, dtype=pl.Enum([TEXT]))
    assert "too large to read: 'note'" in read(as_parquet({**LIVES, "note": note})).source
