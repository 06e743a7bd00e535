"""The rules of the layout that import-linter does not check."""

import ast
import importlib
import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import agingkit as ak
from agingkit.verdict.kinds import ANALYSES

ROOT = Path(__file__).parents[1]
MODULES = sorted(path for path in (ROOT / "agingkit").rglob("*.py") if path.stem != "_modidx")

# What Python, Jupyter, argparse and SciPy name with an underscore, and offer in no other way.
OF_OTHER_PROJECTS = {
    *("_make", "_replace", "_asdict", "_fields", "_repr_html_", "_option_string_actions"),
    *("_uncensored", "_left", "_right", "_interval", "_fitstart"),
}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def foreign_private_uses(source):
    """The private names that a module uses without defining them."""
    nodes = list(ast.walk(ast.parse(source)))
    defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            defined |= {node.attr} if ast.unparse(node.value) == "self" else set()
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            yield from (alias.name for alias in node.names if is_private(alias.name))
        elif isinstance(node, ast.Attribute) and is_private(node.attr):
            inherited = ast.unparse(node.value) in ("self", "cls", "super()")
            if not inherited and node.attr not in defined | OF_OTHER_PROJECTS:
                yield node.attr
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("getattr", "hasattr"):
            name = getattr(node.args[1], "value", None)
            if isinstance(name, str) and is_private(name) and name not in defined:
                yield name


def test_the_search_for_private_uses_finds_them():
    source = "from .a import _x\ndata._y\ngetattr(data, '_z')\ndef _own(): self._w\nother._own"
    assert sorted(foreign_private_uses(source)) == ["_x", "_y", "_z"]


def test_no_module_uses_the_private_members_of_another():
    uses = [
        f"{path.relative_to(ROOT)}: {name}"
        for path in MODULES
        for name in foreign_private_uses(path.read_text(encoding="utf-8"))
    ]
    assert not uses
    for template in (ROOT / "agingkit").rglob("*.jinja"):
        assert not re.search(r"\._\w", template.read_text(encoding="utf-8"))


def nodes_outside(*exempt):
    """Each node of the package with its module, but for modules under the `exempt` paths."""
    for path in MODULES:
        module = path.relative_to(ROOT / "agingkit").as_posix()
        if not module.startswith(exempt):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                yield module, node


def test_no_two_classes_share_a_name():
    names = Counter(n.name.lstrip("_") for _, n in nodes_outside() if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def asks_for_a_kind(node):
    if isinstance(node, ast.Compare):
        return any(getattr(part, "value", None) in tuple(ANALYSES) for part in ast.walk(node))
    is_check = isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance"
    return is_check and re.search("Life[tD]|Inspections|Histories", ast.unparse(node.args[1]))


def test_only_the_code_that_takes_in_data_asks_for_their_kind():
    assert asks_for_a_kind(ast.parse('data.kind == "histories"').body[0].value)
    assert asks_for_a_kind(ast.parse("isinstance(data, Inspections)").body[0].value)
    nodes = nodes_outside("readers/", "data/conversion.py")
    assert [(module, node.lineno) for module, node in nodes if asks_for_a_kind(node)] == []


def test_the_folder_map_is_what_is_enforced():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    enforced = [
        set(row.split(" | ")) for row in settings["tool"]["importlinter"]["contracts"][0]["layers"]
    ]
    text = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8").split("## Folders")[1]
    rows = re.findall(r"(?m)^\| (\d+) \| `(\w+)", text.split("\n## ")[0])
    layers = sorted({int(layer) for layer, _ in rows})
    assert [{name for layer, name in rows if int(layer) == k} for k in layers] == enforced


RELEASED_HOMES = {
    "analysis.bounds": "survival_bounds",
    "analysis.curves": "PowerStudy",
    "analysis.diagnosis": "Diagnosis diagnose",
    "analysis.efficacy": "best_knot efficacy relative_efficiency",
    "analysis.estimate": "Power",
    "analysis.power": "power power_study",
    "analysis.replacement": "Replacement replacement_age",
    "analysis.sample_size": "SampleSize sample_size",
    "core.errors": "AgingkitWarning DataError OptionError PluginError",
    "core.hooks": "TestSpec hookimpl",
    "core.law": "NullDistribution",
    "core.lifetimes": "Lifetimes",
    "core.result": "Result",
    "core.sample": "Design Sample TwoSamples",
    "data.cautions": "Caution",
    "data.histories": "Histories",
    "data.history_sample": "HistorySample",
    "data.inspections": "Inspections",
    "data.lifetimes": "Lifetimes",
    "data.sample": "Design Sample TwoSamples",
    "decisions.advice": "Replacement",
    "decisions.bounds": "survival_bounds",
    "decisions.replacement": "replacement_age",
    "diagnosis.diagnosis": "Diagnosis diagnose",
    "diagnosis.screening": "Screening screen",
    "engine.hooks": "hookimpl",
    "engine.linear": "LinearTest",
    "engine.registry": "list_tests register unregister",
    "engine.result": "Result",
    "engine.run": "null_distribution run_test",
    "engine.spec": "TestSpec",
    "io.read": "read_lifetimes",
    "methods.bathtub": "bathtub_test",
    "methods.dilation": "dilation_test",
    "methods.dvrl": "dvrl_test",
    "methods.envelopes": "hazard_envelope",
    "methods.hnbue": "hnbue_test",
    "methods.ifr": "ifr_test",
    "methods.ifr_power": "ifr_limit",
    "methods.membership": "membership_test",
    "nulls.distribution": "NullDistribution",
    "planning.efficacy": "best_knot efficacy relative_efficiency",
    "planning.power": "power power_study",
    "planning.power_estimate": "Power",
    "planning.sample_size": "SampleSize sample_size",
    "planning.study": "PowerStudy",
    "plots.ttt": "plot_ttt",
    "readers.read": "read read_lifetimes",
    "verdict.rate": "Rate",
    "verdict.weibull": "WeibullCheck",
}


@pytest.mark.parametrize("home", RELEASED_HOMES)
def test_each_name_is_still_in_each_module_that_a_release_defined_it_in(home):
    for name in RELEASED_HOMES[home].split():
        imported = {}
        exec(f"from agingkit.{home} import {name}", imported)
        assert imported[name] is getattr(ak, name) is eval(f"ak.{home}.{name}")


def test_the_first_entry_point_and_the_hooks_are_still_there():
    assert importlib.import_module("agingkit.io.cli").main(["--version"]) == 0
    assert hasattr(importlib.import_module("agingkit.core.hooks").Hooks, "agingkit_statistic")
    with pytest.raises(ImportError):
        exec("from agingkit.core.lifetimes import Nothing")
