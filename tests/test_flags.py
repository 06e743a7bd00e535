"""Every flag of every command runs at least once, and has its effect."""

import json
import re
import shlex
from pathlib import Path

import openpyxl
import pytest

import agingkit as ak
from agingkit.cli.commands import main
from agingkit.cli.flags import _parsers

ROOT = Path(__file__).parents[1]
AGES = [12.5, 31.25, 47.1, 66.3, 90.7, 133.9, 170.2, 251.6]
DAYS = ["2020-02-03", "2020-04-17", "2020-05-09", "2020-08-30", "2020-11-12", "2021-06-25"]


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


FILES = {
    "units.csv": table(
        "a,b,c,d,e", [(age, "xy"[k == 7], 2, k / 2, "pq"[k % 2]) for k, age in enumerate(AGES)]
    ),
    "sides.csv": table("a,b", zip(AGES[:4], AGES[4:], strict=True)),
    "local.txt": "Prüfung\nZeit;Notiz\n" + "".join(f"{age};a\n".replace(".", ",") for age in AGES),
    "dates.csv": table("a,b", [("01/01/2020", f"{d[8:]}/{d[5:7]}/{d[:4]}") for d in DAYS]),
    "rounded.csv": table("hours,unit", [(age, "k") for age in (10, 10, 20, 40, "NA", 70, "85+")]),
    "bounds.csv": table("a,b", [(0, 5), (0, 5), (5, 10), (5, 10), (10, 20), (20, "inf")]),
    "table.csv": table("a,b,c", [(10, 9, 100), (20, 8, 91), (30, 9, 83), (40, 6, 74)]),
    "chart.csv": "Month,a,2025-02,2025-03,2025-04\n2025-01,900,4,5,3\n2025-02,800,,6,4\n"
    "2025-03,850,,,5\n",
    "log.csv": table("a,b", [(system, day) for system in "pq" for day in DAYS]),
    "cycles.csv": table("a,b", [("pqrs"[k % 4], age) for k, age in enumerate(AGES)]),
    "gaps.csv": table("a,b", [("pq"[k // 4], AGES[3 * k % 8]) for k in range(8)]),
}
QUICK = "--tests ifr --n-resamples 199"
UNITS = "units.csv --time a --status b --failure-code x --count c"
POWER = "--n-simulations 50 --n-resamples 199"

# A command, a place in its JSON, and the value that must be there.
RUNS = [
    (f"diagnose {UNITS} --entry d --ignore e {QUICK}", "data.n_failures", 14),
    (f"diagnose {UNITS} --strata e --ignore d --seed 5 {QUICK}", "seed", 5),
    (f"diagnose {UNITS} --covariates e --ignore d {QUICK}", "effects.0.name", "e=q"),
    (f"diagnose {UNITS} --by e --ignore d --n-jobs 1 {QUICK}", "groups.p.data.n_failures", 8),
    (f"diagnose sides.csv --failures a --suspensions b {QUICK}", "data.n_censored", 4),
    (
        "diagnose local.txt --encoding cp1252 --separator ; --decimal , --header 2 --unit h "
        f"--kind lifetimes {QUICK}",
        "data.n_failures",
        8,
    ),
    (
        "diagnose dates.csv --start a --end b --date-order dmy --as-of 2021-01-01 "
        f"--censor-at-as-of {QUICK}",
        "data.n_censored",
        1,
    ),
    (
        "diagnose rounded.csv --resolution 10 --rounding up --exact-suspensions "
        f"--nan-policy omit {QUICK}",
        "data.rounding",
        "up",
    ),
    (f"diagnose book.xlsx --sheet second {QUICK}", "data.n_failures", 5),
    (f"diagnose bounds.csv --lower a --upper b {QUICK}", "data.n_censored", 1),
    (f"diagnose table.csv --time a --failures b --at-risk c {QUICK}", "data.n_censored", 68),
    (f"diagnose table.csv --time a --failures b --exposure c {QUICK}", "data.n_failures", 32),
    (f"diagnose table.csv --time a --failures b --inspected c {QUICK}", "data.n", 348),
    (
        f"diagnose table.csv --time a --failures b --exposure c --unit days "
        f"--exposure-unit weeks {QUICK}",
        "data.n_failures",
        32,
    ),
    (f"diagnose sides.csv --time a --last-seen b --no-guess {QUICK}", "data.n_failures", 4),
    (f"diagnose cycles.csv --panel a --time b {QUICK}", "data.n_failures", 4),
    (f"diagnose chart.csv --shipped a {QUICK}", "data.n", 2550),
    (f"diagnose log.csv --system a --date b --since 2020-01-01 {QUICK}", "data.n_failures", 12),
    (f"diagnose gaps.csv --system a --gaps b {QUICK}", "data.n_systems", 2),
    (
        "diagnose --example coupons --alpha 0.1 --details --planned-cost 1 --failure-cost 9 "
        "--report out.html --tests hnbue --option knot=0.2",
        "replacement.alpha",
        0.1,
    ),
    (
        "test hnbue --example fans --alternative negative --method monte-carlo --n-resamples 99 "
        "--seed 3 --option knot=0.2",
        "seed",
        3,
    ),
    (
        f"power ifr --law weibull:2 --n 20 --censored-share 0.2 --stop-age 2 {POWER} "
        "--stop-failures 12 --alpha 0.1 --seed 4 --n-jobs 1 --alternative two-sided",
        "results.0.mean_failures",
        pytest.approx(12, abs=0.3),
    ),
    (
        "power hnbue --law weibull:2 -n 30 --method exact --option knot=0.2 --n-simulations 50",
        "results.0.options.knot",
        0.2,
    ),
    ("power ifr --law weibull:2 --n 30 --calculation asymptotic", "results.0.n_simulations", 0),
    (f"power dilation --law weibull:2 --other-law expon --n 12 {POWER}", "results.0.n", [12, 12]),
    (f"power verdict --law weibull:1.1 --power 0.9 --max-n 12 {POWER}", "n", None),
    ("check hnbue --option knot=0.2", "passed", True),
    ("list", "0.name", "bathtub"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flags")
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="cp1252")
    book = openpyxl.Workbook()
    for sheet, ages in ((book.active, AGES), (book.create_sheet("second"), AGES[:5])):
        for value in ["hours", *ages]:
            sheet.append([value])
    book.save(folder / "book.xlsx")
    return folder


# Old matplotlib calls what pyparsing has deprecated. Only pytest turns such warnings on.
@pytest.mark.filterwarnings("ignore:'[A-Za-z]+' .*deprecated.* use ':DeprecationWarning")
@pytest.mark.parametrize(("line", "place", "value"), RUNS)
def test_the_flags_have_their_effect(folder, monkeypatch, capsys, line, place, value):
    monkeypatch.chdir(folder)
    status = main([*shlex.split(line), "--json"])
    out, err = capsys.readouterr()
    assert (status, err) == (0, "")
    found = json.loads(out)
    for key in place.split("."):
        found = found[int(key) if key.isdigit() else key]
    assert found == value


def test_no_flag_was_left_out(capsys):
    """`test` shares its flags for files with `diagnose`."""
    for command, parser in _parsers([]).items():
        users = (command, "diagnose") if command == "test" else (command,)
        used = {word for line, *_ in RUNS if line.split()[0] in users for word in line.split()}
        assert set(parser._option_string_actions) - used <= {"-h", "--help", "--json", "--version"}
        with pytest.raises(SystemExit, match="0"):
            main([command, "--help"] if command else ["-h"])
    assert main(["--version"]) == 0 and ak.__version__ in capsys.readouterr().out


def test_every_cause_of_a_caution_is_in_the_guide():
    code = "".join(path.read_text("utf-8") for path in (ROOT / "agingkit").rglob("*.py"))
    causes = set(re.findall(r'(?:Caution|OtherReading)\(\s*"([a-z ]+)"', code))
    guide = (ROOT / "nbs" / "guides" / "answer.ipynb").read_text("utf-8")
    assert len(causes) > 10 and not {cause for cause in causes if f"`{cause}`" not in guide}
