"""Labels, long numbers and time zones mean the same in every source and at every size."""

import datetime
import io
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from test_read_frames import as_parquet, either_size, every_library  # noqa: F401
from test_read_large import both_columns
from test_read_text import summary
from test_read_workbooks import xlsx

from agingkit.core.errors import DataError, OptionError
from agingkit.readers.cells.dates import parse_date, read_as_of, read_dates
from agingkit.readers.cells.labels import label_form, refuse_rounded_labels
from agingkit.readers.cells.zones import find_zone, offsets_in
from agingkit.readers.formats.source import open_sheet
from agingkit.readers.formats.tables import find_table
from agingkit.readers.options import Options
from agingkit.readers.read import read, read_values

pytestmark = pytest.mark.usefixtures("either_size")
FORMATS = Path(__file__).parent / "data" / "formats"


def column_in(source, key):
    return find_table(open_sheet(source, Options()), Options()).find(key)


SPACES = ["\u00a0", "\u202f", "\u2009", "\u2007", "\u3000", "\t", "  ", " \u200b ", "\u00ad "]


def test_labels_that_look_alike_are_one():
    alike = [f"Fan{space}A" for space in SPACES] + ["\ufeffFan A\u200e", "F\u200dan a", "FAN A"]
    assert set(map(label_form, alike)) == {"fan a"}
    assert label_form("S\u00fcd\u20112") == label_form("SU\u0308D-2")
    assert label_form("\u200b\u00a0") == ""
    asset = column_in(FORMATS / "nbsp_in_asset.csv", "asset")
    assert len(set(map(label_form, asset.labels))) == 3


def test_labels_that_look_different_stay_apart():
    labels = ["Fan A", "FanA", "Fan-A", "m2", "m²", "7", "007", "Sud", "Süd"]
    assert len(set(map(label_form, labels))) == len(labels)


@pytest.mark.parametrize("space", [*SPACES, " "])
def test_names_match_across_spaces(space):
    for in_file, given in ((f"Run{space}A", "Run A"), ("Run A", f"run{space}a")):
        frame = pd.DataFrame({"Run-A": [1, 2], in_file: [5, 7]})
        assert summary(read(frame, time=given, ignore="Run-A")) == "5 7"


def test_a_name_matches_across_a_character_without_width():
    assert summary(read(io.StringIO("Lauf\u00adzeit (h)\n5\n7\n"), time="laufzeit")) == "5 7"


def events_of(serials):
    return {"system": [x for x in serials for _ in "ab"], "age": [5.0, 9.0] * len(serials)}


SERIALS = [123_456_789_012_345_600 + i for i in range(150)]


@every_library
@pytest.mark.parametrize(
    "serials",
    [
        SERIALS,
        [2**63 + i for i in range(150)],
        [Decimal(x) for x in SERIALS],
        [Decimal(f"{x}.00") for x in SERIALS],
        [Decimal(f"{x}.5") for x in SERIALS],
        [Decimal(10**37 + i) for i in range(150)],
    ],
)
def test_long_serial_numbers_stay_apart(make, serials):
    column = column_in(make(events_of(serials)), "system")
    refuse_rounded_labels(column)
    assert [Decimal(label.rstrip("\u2060")) for label in column.labels] == serials
    assert len(read(make(events_of(serials)), by="system", time="age", kind="lifetimes")) == 150


def test_long_integers_in_other_sources():
    with_gap = [*SERIALS, None]
    ages = {"age": range(1, 152)}
    for source in (
        pd.DataFrame({"id": pd.array(with_gap, dtype="Int64"), **ages}),
        pd.DataFrame({"id": pd.Categorical(with_gap), **ages}),
        pd.DataFrame({"id": pd.Series(with_gap, dtype=object), **ages}),
        pd.DataFrame({"id": pd.array(with_gap, dtype="int64[pyarrow]"), **ages}),
        pl.DataFrame({"id": pl.Series(with_gap, dtype=pl.Int128), **ages}),
        pa.table({"id": with_gap, **ages}),
        as_parquet({"id": with_gap, **ages}),
        np.array([(x, 5) for x in SERIALS], dtype=[("id", "u8"), ("age", "f8")]),
        io.StringIO("id,age\n" + "".join(f"{x},5\n" for x in SERIALS)),
    ):
        assert column_in(source, "id").labels[:150] == list(map(str, SERIALS))


def test_serial_numbers_that_a_float_has_rounded_are_refused():
    for source in (
        pd.DataFrame({"id": [*SERIALS, None]}),
        pl.DataFrame({"id": [float(2**53 + i) for i in range(9)]}),
        xlsx(A=[["id"], *([x] for x in SERIALS)]),
    ):
        with pytest.raises(DataError, match="Export the column again, as text"):
            refuse_rounded_labels(column_in(source, "id"))
    refuse_rounded_labels(column_in(pl.DataFrame({"dose": [1.5e16, 0.1 + 0.2, 1e15 + 1]}), 1))


NARROW = [0.1, 2.3, 1e-7, 123_456_790, 33_554_450, 1.2e15, 3e20]


@pytest.mark.parametrize(
    "make",
    [
        lambda x: pd.DataFrame({"x": x}),
        lambda x: pd.DataFrame({"x": x}, dtype="Float32"),
        lambda x: pd.DataFrame({"x": x}, dtype="float32[pyarrow]"),
        lambda x: pd.DataFrame({"x": pd.Categorical(x)}),
        lambda x: pl.DataFrame({"x": x}),
        lambda x: pa.table({"x": x}),
        lambda x: as_parquet({"x": x}),
        lambda x: x.astype([("x", "f4")]),
    ],
)
def test_32_bit_floats_keep_their_shortest_form(make):
    assert read_values(make(np.float32(NARROW)))[0].tolist() == NARROW


@every_library
def test_16_bit_floats_keep_their_shortest_form(make):
    assert read_values(make({"x": np.float16([0.1, 2.3, 7])}))[0].tolist() == [0.1, 2.3, 7]


def test_the_rounding_step_of_32_bit_floats():
    times = (1e8 + np.random.default_rng(0).weibull(2, 2000) * 1e4).round(-2)
    assert read(pl.DataFrame({"time": np.float32(times)})).resolution == 100


@pytest.mark.parametrize(
    "rows",
    [
        "2024-01-01 08:00,2024-01-02T08:00Z",
        "2024-01-01 00:00:00,2024-01-02 08:00:00+02:00",
        "2024-01-01 8:00 am UTC,2024-01-02 8:00 am",
        "2024-01-01T08:00-0500,2024-01-02T08:00-05\n2024-01-01T08:00-05:00,2024-01-02T08:00",
        "45292.25,2024-01-02T08:00Z",
    ],
)
def test_a_time_without_a_zone_is_not_taken_from_one_with(rows):
    columns = find_table(
        open_sheet(io.StringIO(f"start,end\n{rows}"), Options()), Options()
    ).columns
    with pytest.raises(DataError, match="has no time zone.*Give every time its zone, or none"):
        read_dates(columns, None, day_numbers=True)


@every_library
def test_zones_in_frames(make):
    start = datetime.datetime(2024, 1, 1, 6)
    end = datetime.datetime(2024, 1, 2, 18, tzinfo=datetime.UTC)
    with pytest.raises(DataError, match="column 'start'.*has no time zone"):
        read(make({"start": [start], "end": [end]}))
    assert (
        summary(read(make({"start": [start.replace(tzinfo=datetime.UTC)], "end": [end]}))) == "1.5"
    )


def test_times_in_different_zones_and_a_plain_as_of_date():
    text = "start,end\n2024-01-01T02:00+02:00,2024-01-01T07:00-05:00\n2024-01-01T00:00Z,\n"
    data = read(io.StringIO(text), as_of="2024-01-08")
    assert data.time[0] == 0.5 and data.time[1] == pytest.approx(7, abs=0.25)


def test_the_zone_of_each_cell():
    texts = ["2024-01-31", "31-01-2024", "", "2024-01-31 10:00", "2024-01-31 10:00:00.5-03:30"]
    texts += ["2024-01-31T10:00z", "Jan 31, 2024 1:00 PM GMT", "2024-01-31 10:00 +0545"]
    for column in both_columns(texts):
        np.testing.assert_array_equal(offsets_in(column) / 3600, [np.nan] * 4 + [-3.5, 0, 0, 5.75])


def test_a_bare_date_begins_at_midnight_in_the_commonest_zone():
    texts = ["2024-06-01T08:00+11:00", "2024-06-01T08:00+10:00", "2024-06-01T09:00+10:00"]
    for column in both_columns([*texts, "2024-06-01"]):
        zone = find_zone([column])
        (seconds,), _ = read_dates([column], None, zone=zone)
        midnight = read_as_of("2024-06-01", None, zone)
        assert ((seconds - midnight) / 3600).tolist() == [7, 8, 9, 0]
        assert read_as_of("2024-05-31T14:00Z", None, zone) == midnight
        assert "midnight, UTC+10:00" in zone.notes[0]


def test_the_zone_of_a_date_that_is_an_option():
    zoned, plain, days = (
        find_zone(both_columns([text])[:1])
        for text in ("2024-01-01 08:00-03:30", "2024-01-01 08:00", "2024-01-01")
    )
    with pytest.raises(OptionError, match="as in '2024-02-01 12:00-03:30'"):
        read_as_of(" 2024-02-01 12:00", None, zoned)
    with pytest.raises(OptionError, match="Give it without a zone"):
        read_as_of("2024-02-01 12:00Z", None, plain)
    assert read_as_of("2024-02-01 12:00+09:00", None, days) == parse_date("2024-02-01 12:00", "ymd")
    for zone in (zoned, plain, days):
        assert read_as_of(datetime.datetime(2024, 2, 1), None, zone) == parse_date(
            "20240201", "ymd"
        )
