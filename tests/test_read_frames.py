"""DataFrames, structured arrays, Parquet and gzip give the lifetimes of the same table as text."""

import datetime
import gzip
import io
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from test_read_large import as_if_large
from test_read_text import summary
from test_read_workbooks import xlsx

from agingkit.core.errors import DataError, OptionError
from agingkit.readers.cells import sheet
from agingkit.readers.formats import content, parquet
from agingkit.readers.read import read_lifetimes, read_values


@pytest.fixture(params=["small", "large"])
def either_size(request):
    if request.param == "small":
        yield
    else:
        with as_if_large():
            yield


def as_parquet(columns):
    file = io.BytesIO()
    pl.DataFrame(columns).write_parquet(file)
    file.seek(0)
    return file


every_library = pytest.mark.parametrize(
    "make", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, as_parquet]
)
DAY, HOUR = datetime.timedelta(days=1), datetime.timedelta(hours=1)
NEW_YEAR = datetime.datetime(2024, 1, 1)
IN_PARIS = NEW_YEAR.replace(tzinfo=datetime.timezone(HOUR)).astimezone(datetime.UTC)


@every_library
@pytest.mark.parametrize(
    ("columns", "options", "expected", "unit"),
    [
        ({"hours": [5, 7], "failed": [True, False]}, {}, "5 7+", "hours"),
        ({"time": [1.234, 450.0], "event": [1.0, 0.0]}, {}, "1.234 450+", None),
        ({"time": ["5", " 7+ "]}, {}, "5 7+", None),
        ({"time": [Decimal("1.250"), Decimal("7.000")]}, {}, "1.25 7", None),
        ({"time": [5 * DAY, 7 * DAY]}, {}, "5 7", "days"),
        ({"time": [36 * HOUR, HOUR / 8]}, {}, "0.125 36", "hours"),
        ({"time": [36 * HOUR, 2 * DAY]}, {"unit": "days"}, "1.5 2", "days"),
        ({"time": [5 * DAY, 7 * DAY]}, {"unit": "hours"}, "120 168", "hours"),
        ({"time": [5.0, None, float("nan"), 9.0]}, {"nan_policy": "omit"}, "5 9", None),
        ({"time": [5, 7, 9], "failed": [True, None, False]}, {"nan_policy": "omit"}, "5 9+", None),
        (
            {"start": [NEW_YEAR, NEW_YEAR], "end": [NEW_YEAR + 36 * HOUR, None]},
            {"as_of": "2024-01-08"},
            "1.5 7+",
            "days",
        ),
        ({"start": [NEW_YEAR.date()], "end": [IN_PARIS + 7 * HOUR]}, {}, "0.25", "days"),
    ],
)
def test_types_survive(either_size, make, columns, options, expected, unit):
    data = read_lifetimes(make(columns), **options)
    assert (summary(data), data.unit) == (expected, unit)


@every_library
def test_floats_survive_to_the_last_digit(either_size, make):
    values = [-1.5, 1e-300, -2.5e-7, 0.1 + 0.2, 1.234, 1e22, 123456789.12345679, 5e-324, 0.0, -3.0]
    assert read_values(make({"x": values}))[0].tolist() == values
    single = np.array([0.1, 2.3, 7], dtype=np.float32)
    assert read_values(make({"x": single}))[0].tolist() == [0.1, 2.3, 7]


@every_library
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time": [5.0, None, 7.0]}, "Row [12], column 'time'.*no time"),
        ({"time": [5.0, 7.0, None]}, "Row [23], column 'time'.*no time"),
        ({"time": [5.0, -0.5]}, "'-0.5' is negative"),
        ({"time": [DAY, -HOUR]}, "'-1:00:00' is negative"),
        ({"time": [True, False]}, "not a number|No column"),
        ({"time": []}, "empty"),
    ],
)
def test_faults_are_named(either_size, make, columns, message):
    with pytest.raises(DataError, match=message):
        read_lifetimes(make(columns))


def test_categoricals_and_nullable_types(either_size):
    frame = pd.DataFrame(
        {
            "time": pd.array([5, 7, None, 9], dtype="Int64"),
            "failed": pd.array([True, False, True, None], dtype="boolean"),
            "site": pd.Categorical(["b", "a", "b", "b"], categories=["unused", "a", "b"]),
        }
    )
    before = frame.copy()
    for table in (
        frame,
        pl.DataFrame(
            frame.astype(object).where(frame.notna(), None).to_dict("list"),
            schema_overrides={"site": pl.Categorical},
        ),
    ):
        groups = read_lifetimes(table, by="site", nan_policy="omit")
        assert {name: summary(data) for name, data in groups.items()} == {"b": "5", "a": "7+"}
    pd.testing.assert_frame_equal(frame, before)
    assert summary(read_lifetimes(pd.DataFrame({"time": [1.234, "7+", 9]}))) == "1.234 7+ 9"
    assert summary(read_lifetimes(pd.DataFrame({"time": pd.Categorical([1.234, 5])}))) == "1.234 5"


def test_a_pandas_index(either_size):
    frame = pd.DataFrame({"hours": [5.5, 7.0, 9.0], "failed": [1, 0, 1]})
    for table in (
        frame.set_index("hours"),
        frame.set_index("hours", drop=False),
        frame.set_index(["hours", "failed"]),
        frame.set_axis([900, 20, 31]),
        frame.set_axis(["a", "b", "c"]),
    ):
        assert summary(read_lifetimes(table)) == "5.5 7+ 9"
    ends = pd.DataFrame({"end": [NEW_YEAR + 5 * DAY]}, index=pd.DatetimeIndex([NEW_YEAR]))
    assert summary(read_lifetimes(ends, start=1)) == "5"
    with pytest.raises(DataError, match="Row at position 1, column 'hours'"):
        read_lifetimes(pd.DataFrame({"hours": [5, -7]}, index=[40, 50]))


def test_series_and_odd_names(either_size):
    for series in (pd.Series([5, 7]), pd.Series([5, 7], name="life"), pl.Series("life", [5, 7])):
        assert summary(read_lifetimes(series)) == "5 7"
    assert summary(read_lifetimes(pd.DataFrame([[5, "F"], [7, "S"]]))) == "5 7+"
    with pytest.raises(DataError, match="Give its number"):
        read_lifetimes(pd.DataFrame([[5, 7]], columns=["time", "time"]), time="time")
    with pytest.raises(DataError, match="Drop the header option"):
        read_lifetimes(pd.Series([5, 7]), header=1)
    for other in ([5, 7], np.array([5, 7]), None):
        with pytest.raises(OptionError, match="use Lifetimes"):
            read_lifetimes(other)


def test_integer_labels_name_the_columns_of_a_pandas_frame():
    frame = pd.DataFrame([[50, 5, "F"], [70, 7, "S"]])
    assert summary(read_lifetimes(frame, time=1, status=2, ignore=0)) == "5 7+"
    assert summary(read_lifetimes(frame[[2, 0]], time=0, status=2)) == "50 70+"


def test_nanoseconds_survive(either_size):
    lives = np.array([5, 2200, 1_500_000_001], dtype="timedelta64[ns]")
    for make in (pd.DataFrame, pl.DataFrame):
        seconds = read_lifetimes(make({"time": lives}), unit="seconds").time
        assert seconds.tolist() == pytest.approx([5e-9, 2.2e-6, 1.500000001], rel=1e-9, abs=0)


def outcome_array(event, time):
    return np.array([(True, 5.5), (False, 7), (True, 9)], dtype=[(event, bool), (time, float)])


@pytest.mark.parametrize(
    "names",
    [
        ("event", "time"),
        ("Status", "Survival_in_days"),
        ("cens", "time"),
        ("censor", "time"),
        ("fstat", "lenfol"),
        ("e.tdm", "t.tdm"),
    ],
)
def test_scikit_survival_arrays(either_size, names):
    assert summary(read_lifetimes(outcome_array(*names))) == "5.5 7+ 9"
    assert summary(read_lifetimes(outcome_array(*names), time=names[1])) == "5.5 7+ 9"
    assert summary(read_lifetimes(outcome_array(*names), status=names[0])) == "5.5 7+ 9"


def test_an_array_whose_name_contradicts_the_convention_is_asked_about():
    with pytest.raises(DataError, match="failure.code"):
        read_lifetimes(outcome_array("censored", "time"))
    assert summary(read_lifetimes(outcome_array("censored", "time"), failure_code=0)) == "5.5+ 7 9+"


def test_other_structured_arrays(either_size):
    array = np.array([(5, b"F"), (7, b"S")], dtype=[("time", "m8[D]"), ("state", "S1")])
    assert summary(read_lifetimes(array)) == "5 7+"


def test_parquet_limits_are_checked_before_loading(monkeypatch):
    many = as_parquet({"time": pl.repeat(1, 2000, eager=True)})
    long = as_parquet({"time": range(50), "note": [f"{i}" + "x" * 10_000 for i in range(50)]})
    monkeypatch.setattr(pl.LazyFrame, "collect", None)
    monkeypatch.setattr(sheet, "MAX_ROWS", 1999)
    monkeypatch.setattr(parquet, "MAX_BYTES", 400_000)
    with pytest.raises(DataError, match="limit of 1,999 rows"):
        read_lifetimes(many)
    with pytest.raises(DataError, match="once the file expands"):
        read_lifetimes(long, by="note")


def test_damaged_parquet():
    whole = as_parquet({"time": [5, 7]}).read()
    for broken in (whole[:-20], whole[:40] + whole[-8:], whole[:4] + bytes(40) + whole[44:]):
        with pytest.raises(DataError, match="Parquet file is damaged"):
            read_lifetimes(io.BytesIO(broken))


def test_gzip_holds_any_format(tmp_path):
    text = "Durée;failed\r\n5,5;1\r\n7;0\r\n"
    workbook = xlsx(A=[["time", "failed"], [5.5, 1], [7, 0]]).read()
    table = as_parquet({"time": [5.5, 7.0], "failed": [1, 0]}).read()
    for packed in (
        *map(gzip.compress, [text.encode("cp1252"), text.encode("utf-16"), workbook, table]),
        gzip.compress(text[:20].encode()) + gzip.compress(text[20:].encode()),
    ):
        (tmp_path / "pumps.dat").write_bytes(packed)
        data = read_lifetimes(tmp_path / "pumps.dat")
        assert summary(data) == "5.5 7+" and "gzip" in data.source


def test_damaged_gzip():
    whole = gzip.compress(b"time\n" + b"5\n7\n" * 100)
    for broken in (whole[:-12], whole[:-8] + bytes(8), whole[:2]):
        with pytest.raises(DataError, match="damaged or cut short"):
            read_lifetimes(io.BytesIO(broken))


def test_gzip_that_expands_enormously(monkeypatch):
    ten_gigabytes = gzip.compress(b"1" * 10**7) * 1000
    tracemalloc.start()
    try:
        with pytest.raises(DataError, match="limit of 200 times its size"):
            read_lifetimes(io.BytesIO(ten_gigabytes))
        assert tracemalloc.get_traced_memory()[1] < 200_000_000
    finally:
        tracemalloc.stop()
    monkeypatch.setattr(content, "MAX_BYTES", 1000)
    with pytest.raises(DataError, match="limit of 1,000 bytes once the gzip file expands"):
        read_lifetimes(io.BytesIO(gzip.compress(b"5\n" * 501)))
