"""The command line and the report."""

import base64
import io
import json
import re
import shlex

import numpy as np
import pytest

import agingkit as ak
from agingkit.cli.commands import main
from agingkit.core import progress

HOSTILE = "<script>alert(1)</script> [red]$x^$ {{7*7}} \x1b[31m"


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder of sample files, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(1)
    (tmp_path / "plain.csv").write_text("\n".join(map(str, ak.datasets.load("leukemia").time)))
    (tmp_path / "signed.csv").write_text("\n".join(map(str, rng.normal(size=30))))
    (tmp_path / "coded.csv").write_text("hours,status\n1,1\n2,0\n3,1\n5,1\n")
    rows = [f"{life:.3f},{HOSTILE}" for life in rng.weibull(3, 60)] + ["4,few", "5,few"]
    (tmp_path / "<b>groups.csv").write_text("\n".join(["hours,site", *rows]))

    def run(line, *more):
        return main([*line.split(), *more]), *capsys.readouterr()

    return run


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_diagnose_says_what_was_read_and_then_the_verdict(cli):
    status, out, err = cli("diagnose plain.csv")
    assert (status, err) == (0, "")
    assert "lifetimes" in out.splitlines()[0].lower()
    assert "No rise or fall" in " ".join(out.splitlines()[:5])
    assert "43 failures and 0 suspensions" in out and "Rows skipped" in out
    detailed = cli("diagnose plain.csv --details")[1]
    assert "statistic" not in out and "statistic" in detailed
    assert all(name in detailed for name in ak.diagnose(ak.datasets.load("leukemia")).results)


def test_json(cli):
    found = strict(cli("diagnose --example devices --json --planned-cost 1 --failure-cost 9")[1])
    assert found["shape"] == "bathtub" and 30 < found["replacement"]["age"] < 86
    assert "ifr" in [test["name"] for test in strict(cli("list --json")[1])]
    assert strict(cli("check epstein --json")[1])["passed"]


@pytest.mark.parametrize("option", ["--knot 0.1", "--option knot=0.1"])
def test_one_test_with_its_own_option(cli, option):
    result = strict(cli(f"test hnbue {option} plain.csv --json")[1])
    assert result["pvalue"] == pytest.approx(0.05872444724011193)


def test_two_samples(cli):
    assert strict(cli("test dilation signed.csv plain.csv --json")[1])["pvalue"] < 0.01
    mice = "--example mice_conventional --example mice_germ_free"
    assert "2.54558" in cli(f"test dilation {mice} --method asymptotic")[1]


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("10\n25\n70\n90+\n"))
    assert strict(cli("test ifr - --json")[1])["n_failures"] == 3


def test_power(cli):
    study = strict(cli("power ifr hnbue --law weibull:1.5 --n 20,50 --n-simulations 400 --json")[1])
    assert [(row["test"], row["n"]) for row in study["results"]] == [
        *(("ifr", 20), ("ifr", 50), ("hnbue", 20), ("hnbue", 50))
    ]
    assert study["results"][0]["power"] < study["results"][1]["power"]
    size = strict(cli("power epstein --law weibull:2 --power 0.8 --n-simulations 900 --json")[1])
    assert 8 <= size["n"] <= 14


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("diagnose", "one FILE or --example"),
        ("diagnose missing.csv", "no such file"),
        ("diagnose coded.csv", "--failure-code CODE"),
        ("diagnose signed.csv", "negative"),
        ("diagnose --example device", "Did you mean 'devices'"),
        ("diagnose --example devices --time a", "cannot go with --example"),
        ("diagnose plain.csv --alpha 5", "alpha"),
        ("diagnose plain.csv --alpha x", "invalid float"),
        ("diagnose plain.csv --resolution x", "resolution"),
        ("diagnose plain.csv --planned-cost 1", "both"),
        ("diagnose plain.csv --reprot x", "Did you mean '--report'"),
        ("diagnose plain.csv --report plain.csv", "overwrite"),
        ("diagnose plain.csv --report no/such/folder.html", "Cannot write no/such"),
        ("diagnose plain.csv --report coded.csv", "not an HTML page"),
        ("diagnose plain.csv --report .", "Cannot write"),
        ("diagnose missing.csv --report no/such/folder.html", "Cannot write no/such"),
        ("diagnose plain.csv --tests hnbue:knot", "NAME=VALUE"),
        ("diagnose plain.csv --tests hnbue:not=1", "Did you mean 'knot'"),
        ("diagnose plain.csv --tests ifr --knot 0.5", "None of the tests"),
        ("diagnose --example cracks --rounding up", "describes lifetimes"),
        ("power dilation --law weibull:2 --other-law weibull:1 --n 9 --stop-age 1", "censoring"),
        ("diagnos", "Did you mean 'diagnose'"),
        ("test ifrr plain.csv", "Did you mean 'ifr'"),
        ("test ifr plain.csv --knot 0.5", "Unknown option 'knot'"),
        ("test ifr plain.csv --kernel x", "function"),
        ("test dilation plain.csv", "two files"),
        ("power ifr --law weibul:2 --n 20", "Did you mean 'weibull'"),
        ("power ifr --law weibull --n 20", "parameter"),
        ("power ifr --law weibull:-1 --n 20", "parameter"),
        ("power ifr --law weibull:2 --n many", "whole numbers"),
        ("power ifr hnbue --law weibull:2 --power 0.8", "one test and one law"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(cli, line, message):
    status, out, err = cli(line)
    assert (status, out, err.count("agingkit: error:")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    "flags", ["--tests ifr,hnbue:knot=0.1", "--tests ifr,hnbue --knot 0.1", "--option knot=0.1"]
)
def test_a_test_in_a_diagnosis_takes_its_options(cli, flags):
    result = strict(cli(f"diagnose plain.csv {flags} --json")[1])["results"]["hnbue"]
    assert result["pvalue"] == pytest.approx(2 * 0.05872444724011193)


def test_a_required_option_brings_its_test_into_a_diagnosis(cli):
    found = strict(cli("diagnose plain.csv --turning-point 500 --json")[1])
    assert found["results"]["guess_hollander_proschan"]["options"] == {"turning_point": 500}


def test_the_power_of_a_two_sample_test(cli):
    line = "power dilation --law weibull:2 --other-law weibull:1 --n 30 --n-simulations 60 --json"
    assert strict(cli(line)[1])["results"][0]["power"] > 0.5


def test_groups_and_names_that_must_stay_text(cli, tmp_path):
    line = "diagnose <b>groups.csv --by site --report out.html --planned-cost 1 --failure-cost 10"
    status, out, _ = cli(line, "--unit", HOSTILE)
    assert (
        status == 0
        and out.startswith("<b>groups.csv: time = 'hours', by = 'site'; read as lifetimes.")
        and "A change of the rate was found in 1 of 1" in out
        and "Too few failures" in out
    )
    assert "\x1b" not in out and "[red]$x^$" in out
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert (
        not re.search("<script|<b>|\x1b", page) and "{{7*7}}" in page and "&lt;b&gt;groups" in page
    )
    assert page.index("too few failures") < page.index("Group:") < page.index("Replace at")
    assert not re.search(r'(src|href)="(?!data:)|url\(|@import', page)
    images = [base64.b64decode(text) for text in re.findall(r"base64,([^\"]+)", page)]
    assert len(images) == 6 and all(b"<svg" in image for image in images)
    assert all(word in page for word in ("Proschan", "seed 0", f"agingkit {ak.__version__}"))
    found = strict(cli("diagnose <b>groups.csv --by site --json")[1])
    assert list(found["shape"].values()) == ["increasing", None]


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(cli, monkeypatch, terminal):
    monkeypatch.delenv("AGINGKIT_PROGRESS", raising=False)
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    _, out, err = cli("diagnose plain.csv --json")
    assert strict(out) and ("Diagnosing" in err) == terminal


@pytest.mark.parametrize(
    ("line", "kept"),
    [
        ("test hnbue", "--json --alternative two-sided --knot 0.3"),
        ("test hnbue", "--seed 4 --option knot=0.3"),
        ("diagnose", "--details --tests ifr,hnbue:knot=0.2 --report 'my page.html' --alpha 0.1"),
    ],
)
def test_an_offered_command_keeps_the_flags_that_are_not_about_reading(cli, line, kept):
    status, _, err = cli(f"{line} coded.csv", *shlex.split(kept))
    assert status == 2 and f"\n  agingkit {line} coded.csv --failure-code CODE {kept}\n" in err
    assert "('coded.csv', failure_code='CODE')" in err


def test_a_test_names_its_columns_first_and_once(cli):
    _, out, _ = cli("test ifr plain.csv")
    assert out.startswith("plain.csv: time = ") and out.count("time = ") == 1
