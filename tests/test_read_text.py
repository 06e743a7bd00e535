"""A text file gives the clean file's lifetimes, or a message that names the cause."""

import bz2
import io
import re
import sys

import pytest

from agingkit.core.errors import DataError, OptionError
from agingkit.readers.read import read_lifetimes, read_values


def read(text, **options):
    """Read a text in which ~ ends a line."""
    data = text if isinstance(text, bytes) else text.replace("~", "\n").encode()
    return read_lifetimes(io.BytesIO(data), **options)


def summary(data):
    """Write lifetimes as '5 7+ 9+x3'."""
    rows = zip(data.time, data.failed, data.count, strict=True)
    return " ".join(f"{t:g}{'' if f else '+'}{f'x{n}' if n > 1 else ''}" for t, f, n in rows)


LISTS = [
    ("5~7~9", {}, "5 7 9"),
    ("5, 7, 9, 11", {}, "5 7 9 11"),
    ("100,200,300\n", {}, "100 200 300"),
    ("100 200 300+", {}, "100 200 300+"),
    ("[5, 7, 9]", {}, "5 7 9"),
    ("1,5 2,5 3,5", {}, "1.5 2.5 3.5"),
    ("1,5;2,5;3,5", {}, "1.5 2.5 3.5"),
    ("1,200, 1,500, 2,000", {"decimal": "."}, "1200 1500 2000"),
    ("Failure times~5, 7, 9, 11", {}, "5 7 9 11"),
    ("hours~5 7 9 11", {}, "5 7 9 11"),
    ("5 7 9~11 13", {"time": "all"}, "5 7 9 11 13"),
    ("12,5~30,25~7", {"decimal": ","}, "7 12.5 30.25"),
    ("hours~12,5~30,25~7", {}, "7 12.5 30.25"),
    ("Time to failure~1 234~2 500~980", {}, "980 1234 2500"),
    ("hours~1,234.5~2,000~980", {}, "980 1234.5 2000"),
    ("hours~1.234,5~2.000+~980", {}, "980 1234.5 2000+"),
    ("hours~1'234.5~１２", {}, "12 1234.5"),
    ("hours~1,234~2,500", {"decimal": "."}, "1234 2500"),
    ("hours~1,234~2,500", {"decimal": ","}, "1.234 2.5"),
    ("hours~1.234~2.500", {}, "1.234 2.5"),
    ("x~0~1e3~>2000", {}, "0 1000 2000+"),
    ("5 h~7 h~9+ h", {}, "5 7 9+"),
    ("time~1:30:00~36:15:00", {}, "1.5 36.25"),
    ("time~1:30~2:15", {"unit": "minutes"}, "1.5 2.25"),
    ("failures~5~7~9", {}, "5 7 9"),
    ("1~2~3~4", {}, "1 2 3 4"),
]
SURROUNDINGS = [
    ("Pump life, site A~~hours,failed~5,1~7,0", {}, "5 7+"),
    ("Pumps, site A~Made by A, B~hours;failed~5,5;1~7;0", {}, "5.5 7+"),
    ("2024~hours~5~7", {}, "5 7"),
    ("2024~~5~7~9", {"header": 1}, "5 7 9"),
    ("Failure times~~x~5~7", {}, "5 7"),
    ("Exported,2024-01-31~Units,2~~id,hours~A,5~B,7", {}, "5 7"),
    ("Life test~Exported,2024-01-31~hours~5~7~9", {}, "5 7 9"),
    ("sep=;~hours;failed~5;1~7;0", {}, "5 7+"),
    ('# a 5" pump, 2, 3~hours,failed~5,1~# checked, 2019~7,0', {}, "5 7+"),
    ("# time failed~5 1~7 0", {}, "5 7+"),
    ("# pump data~5~7", {}, "5 7"),
    ("id,hours~#1,5~#2,7", {}, "5 7"),
    ("time,failed~h,-~5,1~7,0", {}, "5 7+"),
    ("Measured,Outcome~hours,failed~5,1~7,0", {}, "5 7+"),
    ("hours,failed~5,1~,~ ~hours,failed~7,0~,,", {}, "5 7+"),
    ("id,hours~A,5~B,7~Total,12~Mean,6", {}, "5 7"),
    ("hours~5~7~~Source: the workshop log", {}, "5 7"),
    ("| hours | state |~|---|---|~| 5 | F |~| 7 | S |", {}, "5 7+"),
    ("Time to failure   State~5      F~7      S", {}, "5 7+"),
    ('"time" "failed"~"1" 5 1~"2" 7 0~"3" 9 1', {}, "5 7+ 9"),
    (",hours~0,5~1,7~2,9", {}, "5 7 9"),
    ("Failure No,hours~1,5~2,7~3,9", {}, "5 7 9"),
    ("hours,supplier~5,A~7,B~9,A", {}, "5 7 9"),
    ("no,x~1,5~2,7~3,9", {}, "5 7 9"),
    ("serial number,x~1007,5~2003,7", {}, "5 7"),
    ('hours,notes~5,"seal; worn,\nbadly"~7,', {}, "5 7"),
    ("HOURS ,FAILED ~5,1~7,0", {"time": "hours", "status": "failed"}, "5 7+"),
]
LAYOUTS = [
    ("5,F~7,S~9,c", {}, "5 7+ 9+"),
    ("5\t1~7\t0", {"time": 1, "status": "2", "failure_code": 1}, "5 7+"),
    ("5;1;2~7;0;3", {"time": "A", "status": "B", "count": 3, "failure_code": "1"}, "5x2 7+x3"),
    ("time,state~5,Failed~7,suspended~9,Still running", {}, "5 7+ 9+"),
    ("time,zzz~5,F~7,S", {}, "5 7+"),
    ("time,event~5,1.0~7,0.0", {}, "5 7+"),
    ("time,censored~5,0~7,1", {}, "5 7+"),
    ("time,censored~5,F~7,T", {}, "5 7+"),
    ("time,censored~5,F~7,C", {}, "5 7+"),
    ("time,Failed?~5,yes~7,No", {}, "5 7+"),
    ("time,running~5,FALSE~7,TRUE", {}, "5 7+"),
    ("time,status~5,2~7,1", {"failure_code": 2}, "5 7+"),
    ("time,cens~5,0~7,1", {"failure_code": 0}, "5 7+"),
    ("time,status~5,True~7,False", {"failure_code": 1}, "5 7+"),
    ("time,failed~5,x~7,", {"failure_code": "x"}, "5 7+"),
    ("time,failed,sex~5,1,F~7,0,M", {}, "5 7+"),
    ("time,state,qty~5,F,2~7,S,10000000~9,S,0", {}, "5x2 7+x10000000"),
    ("Number in State,State F or S,State End Time~2,F,5~3,S,7", {}, "5x2 7+x3"),
    ("failures,suspensions~5,7~6,~9", {}, "5 6 7+ 9"),
    ("Failure times;Censored times~5,5;7~NA;8", {}, "5.5 7+ 8+"),
    ("failures,suspensions~5,~7,", {}, "5 7"),
    ("a,b~5,7~6,", {"failures": "a", "suspensions": "b"}, "5 6 7+"),
    ("t,f,s~5,2,0~7,1,3", {"time": "t", "failures": "f", "suspensions": "s"}, "5x2 7 7+x3"),
    ("time,mode~5,seal~7,shaft~9,", {"failure_code": "Seal"}, "5 7+ 9+"),
    ("time,mode~5,seal~7,shaft~9,belt", {"failure_code": "seal,shaft"}, "5 7 9+"),
    ("time,mode~5,seal~7,shaft~9,belt", {"failure_code": ["seal", "belt"]}, "5 7+ 9"),
    ("time,mode~5,seal~7,shaft", {"ignore": "mode"}, "5 7"),
    ("time,state,mode~5,F,seal~7,F,shaft~9,S,", {}, "5 7 9+"),
    ("time,state,mode~5,F,seal~7,F,shaft~9,S,", {"failure_code": "seal"}, "5 7+ 9+"),
    ("time,state~5,F~,F~7,~9,S", {"nan_policy": "omit"}, "5 9+"),
]
DATES = [
    ("start,end~2024-01-01,2024-01-06~2024-01-01,", {"as_of": "2024-01-08"}, "5 7+"),
    ("installed,failed~01/02/2024,13/02/2024", {}, "12"),
    ("installed,failed~02/01/2024,02/13/2024~02/01/2024,", {"as_of": "03/01/2024"}, "12 29+"),
    ("start;end~01.02.2024;03.02.2024", {"date_order": "dmy"}, "2"),
    ("start;end~01.02.2024;03.02.2024", {"date_order": "mdy"}, "60"),
    ('start,end~1-Jan-24,"Jan 6, 2024"', {}, "5"),
    ("start,end~20240101,20240201", {}, "31"),
    ("start,end~2024-01-01 11:00,2024-01-01 1:30 PM", {"unit": "hours"}, "2.5"),
    ("start,end~2024-01-01T00:00Z,2024-01-01T05:00+02:00", {"unit": "h"}, "3"),
    ("start,end,state~2024-01-01,2024-01-06,F~2024-01-01,2024-01-08,S", {}, "5 7+"),
    ("start,end~2024-01-01,running~2024-01-03,2024-01-08", {"as_of": "2024-01-08"}, "5 7+"),
    ("a,b~100,105~200,", {"start": "a", "end": "b", "as_of": "207"}, "5 7+"),
]


@pytest.mark.parametrize(("text", "options", "expected"), LISTS + SURROUNDINGS + LAYOUTS + DATES)
def test_reads(text, options, expected):
    assert summary(read(text, **options)) == expected


REFUSALS = [
    ("", {}, "empty"),
    ("hours,failed", {}, "no data"),
    ("12,5~30,25~7,5", {}, "--decimal ,.*--separator comma"),
    ("hours~100,1~200,0", {}, "one number or two columns"),
    ("Pumps~100,1~200,0", {}, "one number or two columns"),
    ("1 234~2 456~3 789", {}, "--separator none.*--separator space"),
    ("hours~1,234~2,500", {}, "Row 2, column 'hours': '1,234' can be read two ways"),
    ("hours;failed~1.234;1~2.500;0", {}, "two ways"),
    ("hours~450~1.150", {}, "Row 3.*two ways"),
    ("1,200, 1,500, 2,000", {}, "two ways"),
    ("hours;failed~1.5;1~2,5;0", {}, "Row 3.*decimal mark"),
    ("hours,failed~450,1~1,150,1", {}, "Row 3, column 3.*beyond the header"),
    ("5;1~7;0~9;3", {}, "no header"),
    ("5 7 9~11 13", {}, "--time all"),
    ("5;1~7;0~9;1", {}, "gives the status"),
    ("5;4~7;6", {"time": 1}, "--count COLUMN"),
    ("2024~~5~7~9", {}, "--header 1"),
    ("0~5.5~2.25~7.125", {}, "--header 0"),
    ("12O0~5~7", {}, "Row 1.*not a number"),
    ("about 9~5~7", {}, "Row 1.*not a number"),
    ("NaN~5~7", {}, "Row 1.*no time"),
    ("hours~unknown~5~7", {}, "Row 2.*no time"),
    ("hours~broken~5~7", {}, "Row 2"),
    ("hours~#DIV/0!~5~7", {}, "Row 2.*spreadsheet error"),
    ("hours~5~inf", {}, "Row 3"),
    ("hours~5~1e999", {}, "Row 3.*too large"),
    ("hours~5~1_000", {}, "Row 3"),
    ("hours~5~10³", {}, "Row 3"),
    ("hours~5~-7", {}, "Row 3.*negative"),
    ("hours~5 h~6 h~7 days", {}, "Row 4.*unit"),
    ("time~1:30~2:15", {}, "--unit hours"),
    ("hours~1~3~5~7~9~11~36", {}, "Row 8.*sum"),
    ("id,hours~A,5~Subtotal,5~B,7", {}, "Row 3.*summary"),
    ("id,hours~A,5~B,", {}, "Row 3, column 'hours'.*--nan-policy omit"),
    ("id,hours~A,5~B,6~~id,hours,state~C,7,F~D,8,S", {}, "Row 5"),
    ('hours,notes~5,"~7,x~9,"', {}, "Row 2.*quotation"),
    ('hours,notes~5,"a~7,x', {}, "Row 2.*quotation"),
    ("failures suspensions~5 7~    8", {}, "Row 3.*spaces"),
    ("hours,km~5,50~7,70", {}, "--time COLUMN"),
    ("age,time~50,5~70,7", {}, "FILE --time COLUMN"),
    ("a,b~5,50~7,70", {}, "--time COLUMN"),
    ("time,time~5,50~7,70", {"time": "time"}, "Give its number"),
    ("hours~5", {"time": "days"}, "no column 'days'.*'hours'"),
    ("time,status~5,1~6,1~7,0", {}, r"'0' in 1 row, '1' in 2 rows.*--failure-code CODE"),
    ("time,cens~5,1~7,2", {}, "--failure-code CODE"),
    ("time,status~5,1~7,1", {}, "--failure-code CODE"),
    ("time,status~5,T~7,F", {}, "--failure-code"),
    ("time,censored~5,F~7,F", {}, "--failure-code"),
    ("time,event~5,1~7,2", {}, "--failure-code"),
    ("time,failed~5,1~7,0~9,7", {}, "Row 4.*neither 0 nor 1"),
    ("time,state~5,F~7,S~9,scrapped", {}, "Row 4, column 'state'.*not a known status"),
    ("time,state~5,F~7,", {}, "Row 3.*no status"),
    ("time,status~5,1~7,0~9,", {"failure_code": 1}, "Row 4.*no status"),
    ("time,state~5,F~7,S", {"failure_code": "X"}, "matches no row"),
    ("time~5~7", {"failure_code": "X"}, "No column holds"),
    ("time,state~5,F~6,failed~7,S", {"failure_code": "F"}, "also means a failure"),
    ("time,state~5,failed~6,fialed~7,S", {"failure_code": "failed"}, "Row 3.*misspelt"),
    ("time,state~5,failed~6,faild~7,S", {"failure_code": "failed"}, "Row 3.*misspelt"),
    (
        "time,zzz~1,kaput~2,seized~3,humming~5,kaput~8,humming~9,humming",
        {},
        r"--status COLUMN.*\n +'zzz'",
    ),
    ("time,state~1,kaput~2,seized~3,humming", {}, "--failure-code CODE"),
    ("time,state~5+,F~7,S", {}, "Row 2.*marks a failure"),
    ("time,zzz~5,1~7,0~9,1", {}, "--ignore zzz"),
    ("time,zzz~5,1~7,0", {}, r"--status COLUMN.*\n +'zzz'"),
    ("time,notes~5,~7,unit still running", {}, "gives the status"),
    ("time,zzz~5,kaputt~7,heil~9,heil", {}, r"--status COLUMN.*\n +'zzz'"),
    ("time,zzz~5,1~7,~9,1", {}, r"--status COLUMN.*\n +'zzz'"),
    ("time,unit~5,hours~7,days", {}, "unit that differs"),
    ("suspensions~5~7", {}, "did not fail"),
    ("start,last seen~2024-01-01,2024-01-05", {}, "did not fail"),
    ("A,,F~B,7,S~C,9,F", {}, "Row 1, column 2.*no time"),
    ("A,lost,failed~B,7,running~C,9,failed", {}, "Row 1, column 2"),
    ("3~50~70~90", {}, "--header 1"),
    ("hours,failures~5,2~7,1~9,3", {}, "--count failures"),
    ("hours,number failed~5,2~7,1~9,3", {}, "--count 'number failed'"),
    ("hours,failed,suspended~5,1,0~7,1,9", {"time": "hours"}, "--failures failed"),
    ("installed,failed~44000,44100~44010,44300", {}, "FILE --start COLUMN"),
    ("time,failures~5,3~7,8~9,12~11,40", {}, "'failures'"),
    ("time,failed,zzz~5,1,1~6,1,1~7,0,40", {}, "--count zzz"),
    ("time,failed,n~5,1,4~7,0,40", {}, "--count n"),
    ("time,failed,n~5,1,1~7,0,2", {}, "--count n"),
    ("time,failed,entry~5,1,2~7,0,4", {}, "--entry entry"),
    ("time,entry~5,2~7,9", {"entry": "entry"}, "Row 3, column 'entry'"),
    ("time,mode~5,seal~7,shaft", {}, "--ignore mode"),
    ("time,state,mode~5,S,seal~7,F,seal", {"failure_code": "seal"}, "Row 2.*did not fail"),
    ("time,state,mode~5,F,~7,F,seal", {"failure_code": "seal"}, "Row 2.*no mode"),
    ("hours,failed,suspended~5,3,0~7,4,9", {}, "--failures failed --suspensions suspended"),
    ("failures (h),suspensions (days)~5,7", {}, "differ in unit"),
    ("time,count~5,1.5", {}, "Row 2, column 'count'"),
    ("time,count~5,1e12", {}, "limit of 20,000,000 failures"),
    ("time,state,count~5,S,1e30", {}, "Row 2.*limit"),
    ("hours~5~<7", {}, "Row 3.*left censoring"),
    ("hours~5~7-9", {}, "Row 3.*interval censoring"),
    ("time,state~5,F~7,L", {"failure_code": "F"}, "Row 3.*left or interval"),
    ("time,c~5,0~7,-1~9,1", {"failure_code": 0}, "Row 3.*left or interval"),
    ("left,right~5,7~9,12", {}, "interval censoring"),
    ("start,end~01/02/2024,03/02/2024", {}, "--date-order dmy.*--date-order mdy"),
    ("start,end~13/02/2024,02/14/2024", {}, "Row 2.*not a date"),
    ("start,end~2024-01-05,2024-01-01", {}, "Row 2, column 'end'.*before its start"),
    ("start,end~2024-01-01,2024-01-05~2024-01-01,", {}, "Row 3.*--as-of"),
    ("start,end~2024-01-01,2024-01-05", {"as_of": "2024-01-03"}, "after the as-of"),
    ("start,end~2024-01-01,9999-12-31", {}, "placeholder.*--as-of"),
    ("start,end~2024-01-01,2024-02-30", {}, "Row 2.*not a date"),
    ("start,end,days~2024-01-01,2024-01-06,5~2024-01-01,,7", {}, "end of a life"),
    ("date~2024-01-01~2024-01-05", {}, "a start and an end"),
    ("time,site~5,A~7,", {"by": "site"}, "Row 3.*no group"),
    ("<html><table><tr><td>5", {}, "HTML"),
    ("5~7", {"sheet": 1}, "no sheets"),
    (bz2.compress(b"5\n7\n"), {}, "binary"),
    (b"hours\xe9\n5\n", {"encoding": "utf-8"}, "not valid utf-8"),
]


@pytest.mark.parametrize(("text", "options", "message"), REFUSALS)
def test_refuses(text, options, message):
    with pytest.raises(DataError, match=re.compile(message, re.IGNORECASE)):
        read(text, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": ";"},
        {"separator": "ab"},
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"date_order": "ydm"},
        {"nan_policy": "drop"},
        {"rounding": "sideways"},
        {"header": -1},
        {"time": [5, 7]},
        {"time": "hours", "status": "hours"},
        {"time": "hours", "as_of": "2024-01-01"},
    ],
)
def test_bad_options(options):
    with pytest.raises(OptionError):
        read("hours,failed~5,1~7,0", **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_encodings_line_ends_and_separators(encoding, end, separator):
    text = "Durée;État\n1\xa0200,5;panne\n7;censuré\n".replace(";", separator).replace("\n", end)
    assert summary(read(text.encode(encoding), time="durée")) == "7+ 1200.5"


def test_code_page_can_be_named():
    data = "Наработка;Узел\n5;насос\n7;клапан\n".encode("cp1251")
    assert summary(read(data)) == "5 7"
    assert list(read(data, encoding="cp1251", by="узел")) == ["насос", "клапан"]


def test_account():
    text = "Pumps~~id,Life (h),state~A,5,F~~B,,F~C,7,S~Total,12,"
    data = read(text, nan_policy="omit")
    assert data.unit == "hours"
    for fact in [
        "utf-8, separator comma",
        "time = 'Life (h)', status = 'state'",
        "not used: 'id'",
        "1 failure and 1 suspension",
        "above the header (row 1): 'Pumps'",
        "2 blank (rows 2, 5)",
        "missing value (row 6)",
        "at the end (row 8): 'Total 12'",
    ]:
        assert fact in data.source


def test_groups_keep_one_without_failures():
    groups = read("time,state,site~5,F,b~7,S,A~9,F,B", by="site")
    assert {name: summary(data) for name, data in groups.items()} == {"b": "5 9", "A": "7+"}
    assert "Group 'A': 0 failures and 1 suspension" in groups["A"].source


def test_entry_and_rounding_are_passed_on():
    data = read("time,entry~7,2~5,0", entry="entry", resolution=1, rounding="up")
    assert data.entry.tolist() == [0, 2]
    assert (data.resolution, data.rounding) == (1, "up")


def test_sources(tmp_path, monkeypatch):
    path = tmp_path / "pumps.XLS"
    path.write_text("5\n7\n")
    assert summary(read_lifetimes(path)) == summary(read_lifetimes(str(path))) == "5 7"
    with path.open() as file:
        assert summary(read_lifetimes(file)) == "5 7"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("5\n7\n".encode("utf-16"))))
    assert read_lifetimes("-").source.startswith(
        "standard input: time = 1; read as lifetimes.\nFormat: text in utf-16"
    )
    for bad, message in [(tmp_path / "none.csv", "no such file"), (tmp_path, "cannot be read")]:
        with pytest.raises(DataError, match=message):
            read_lifetimes(bad)


def test_limits(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10**9 + 1)
    with pytest.raises(DataError, match="limit of 1,000,000,000 bytes"):
        read_lifetimes(tmp_path / "huge.csv")
    with pytest.raises(DataError, match="limit of 25,000,000 rows"):
        read(b"1\n" * 25_000_001)
    with pytest.raises(DataError, match="limit of 16,384 columns"):
        read("1,2~" + "1," * 20_000, separator=",")


def test_long_file_names_the_row_of_its_fault():
    rows = [f"{i}.5,{'FS'[i % 2]}" for i in range(6000)]
    assert read("~".join(["time,state", *rows])).time.sum() == 6000**2 / 2
    rows[4321] = "oops,F"
    with pytest.raises(DataError, match="Row 4323, column 'time'"):
        read("~".join(["time,state", *rows]))


def test_many_distinct_values():
    times = [*range(1, 120_001), *range(1, 1001)]
    data = read("~".join(["time", *map(str, times), "", "Total"]), resolution=0)
    assert data.time.tolist() == sorted(times)


def test_values():
    values, account = read_values(io.StringIO("x,count\n-1.5,2\n4,1\n"))
    assert values.tolist() == [-1.5, -1.5, 4]
    assert "count = 'count'" in account
    with pytest.raises(DataError, match="Row 2 is censored"):
        read_values(io.StringIO("5\n7+\n"))
    with pytest.raises(DataError, match="Row 3 has delayed entry"):
        read_values(io.StringIO("time,entry\n5,0\n7,2\n"), entry="entry")
    with pytest.raises(OptionError, match="Did you mean 'time'"):
        read_values(io.StringIO("5\n"), tim=1)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Months in service,Claims\n1,50\n2,31\n3,17\n4,12\n", {}, "--count Claims"),
        ("Hours,Sent back\n10,50\n20,31\n30,17\n40,12\n", {}, "--count 'Sent back'"),
        ("Hours,Failures\n10,50\n25,47\n30,49\n70,42\n", {}, "--count Failures"),
        ("Hours,Fate\n10,Scrapped\n25,Repaired\n31,In service\n", {}, "gives the status"),
        ("Hours,State\n1,Failed\n2,Failed - seal\n5,OK\n", {"failure_code": "Failed"}, "also"),
        ("Unit,Cost,Status\na,120,F\nb,340,S\nc,500,F\n", {}, "No column plainly"),
    ],
)
def test_columns_that_would_change_the_answer_are_asked_about(text, options, message):
    with pytest.raises(DataError, match=message):
        read_lifetimes(io.StringIO(text), **options)
