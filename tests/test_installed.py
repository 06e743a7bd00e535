"""The package as users get it: installed in a clean environment, and run outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def run(*command, cwd):
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "MPLBACKEND")}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def install(folder, *requirements, python=sys.executable):
    """A new environment with only these, and a function that runs its programs."""
    run(python, "-m", "venv", "--without-pip", "env", cwd=folder)
    target = ["--python", folder / "env" / "bin" / "python"]
    run(sys.executable, "-m", "pip", *target, "install", "--no-compile", *requirements, cwd=folder)
    return lambda program, *rest: run(folder / "env" / "bin" / program, *rest, cwd=folder)


def main_job(call, folder):
    where = call("python", "-c", "import agingkit; print(agingkit.__path__[0])").strip()
    assert Path(where).is_relative_to(folder.resolve()) and (Path(where) / "py.typed").exists()
    found = call("agingkit", "diagnose", "--example", "devices", "--json", "--report", "out.html")
    assert json.loads(found)["shape"] == "bathtub"
    return json.loads(found)


def test_the_example_plugin_in_a_clean_environment(tmp_path):
    call = install(tmp_path, ROOT, ROOT / "examples" / "epps_pulley")

    def agingkit(line):
        return json.loads(call("agingkit", *line.split(), "--json"))

    assert "epps_pulley" in [test["name"] for test in agingkit("list")]
    assert "epps_pulley" in main_job(call, tmp_path)["results"]
    assert "Epps and Pulley" in (tmp_path / "out.html").read_text(encoding="utf-8")
    [row] = agingkit("power epps_pulley --law weibull:2 --n 30 --n-simulations 500")["results"]
    assert row["power"] > 0.95
    assert agingkit("check epps_pulley")["passed"]
    result = agingkit("test epps_pulley --example leukemia --method asymptotic")
    assert result["statistic"] == pytest.approx(-1.7141735690727504)  # from R's exptest 1.2
    assert 2 * result["pvalue"] == pytest.approx(0.086496853559757447)


def interpreter(version):
    python = shutil.which(f"python{version}")
    assert python, f"The release checks need python{version} on the PATH."
    return python


@pytest.mark.release
@pytest.mark.parametrize("version", ["3.11", "3.13"])
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_release_runs_the_main_job(tmp_path, source, version):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
        [requirement] = tmp_path.glob("agingkit-*.whl")
    main_job(install(tmp_path, requirement, python=interpreter(version)), tmp_path)


@pytest.mark.release
def test_the_lower_bounds_pass_the_tests(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    bounds = project["dependencies"] + project["optional-dependencies"]["dask"]
    pins = [re.sub(">=", "==", bound) for bound in bounds]
    others = ["pytest", "pytest-xdist", "mpmath", "pandas", "pyarrow"]
    others += ["openpyxl", "odfpy", "xlsxwriter", "xlwt"]
    call = install(tmp_path, ROOT, *pins, *others, python=interpreter("3.11"))
    main_job(call, tmp_path)
    of_the_tools = ("installed", "docs_tools", "docs_reference")
    skipped = [f"--ignore={ROOT}/tests/test_{name}.py" for name in of_the_tools]
    assert " passed" in call("pytest", "-q", "-n", "auto", ROOT / "tests", *skipped)
