"""The outputs that the manual's notebooks keep, so that a git host shows their results.

A notebook's metadata hold a stamp, a digest of its code and outputs when they were stored. It
tells, without running anything, that one of them has changed since.
"""

import copy
import datetime
import hashlib
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from docsite.sources import Json, code_cells, find_pages, read_notebook

KEPT = ("index.ipynb", "guides/", "studies/", "methods/", "papers/", "core/bibliography.ipynb")
STAMP = "outputs_digest"
MAX_BYTES = 15_000_000

WIDGET = "application/vnd.jupyter.widget-view+json"
WIDGET_NOTE = "*The controls of this cell work in JupyterLab: run `make lab` and open this page.*"


def keeps_outputs(page: str) -> bool:
    """Whether `page` is stored with its outputs."""
    return page.startswith(KEPT)


def _digest(notebook: Json) -> str:
    content = [("".join(cell["source"]), cell["outputs"]) for cell in code_cells(notebook)]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def is_current(notebook: Json) -> bool:
    """Whether the outputs in `notebook` were made by the code that it holds now."""
    return not code_cells(notebook) or notebook["metadata"].get(STAMP) == _digest(notebook)


def with_outputs(notebook: Json, outputs: list[list[Json]]) -> Json:
    """A stamped copy of `notebook` with these outputs, a list for each cell of code."""
    stored = copy.deepcopy(notebook)
    for cell, shown in zip(code_cells(stored), outputs, strict=True):
        cell["outputs"] = [steady for output in shown if (steady := _steady(output))]
        cell["execution_count"] = None
    if outputs:
        stored["metadata"][STAMP] = _digest(stored)
    return stored


def _steady(output: Json) -> Json | None:
    """An output without what differs between runs: its number, and the ids of widgets."""
    if output["output_type"] == "stream":
        return {"output_type": "stream", "name": output["name"], "text": _lines(output["text"])}
    data = output["data"]
    if WIDGET in data:
        if "".join(data["text/plain"]).startswith("Output("):
            return None
        data = {"text/markdown": WIDGET_NOTE}
    data = {kind: _lines(v) if kind.startswith("text/") else v for kind, v in data.items()}
    return {"output_type": "display_data", "data": data, "metadata": dict(output["metadata"])}


def _lines(text: str | list[str]) -> list[str]:
    return "".join(text).splitlines(keepends=True)


def tidied(page: str, notebook: Json) -> Json:
    """A copy without what a session in JupyterLab adds, apart from outputs that are kept."""
    tidy = copy.deepcopy(notebook)
    tidy["metadata"].pop("widgets", None)
    for cell in code_cells(tidy):
        cell["execution_count"] = None
        if not keeps_outputs(page):
            cell["outputs"] = []
    return tidy


def shown_text(notebook: Json) -> Iterator[str]:
    """Each piece of text among the outputs."""
    for cell in code_cells(notebook):
        for output in cell["outputs"]:
            yield "".join(output.get("text", ""))
            for kind, value in sorted(output.get("data", {}).items()):
                if kind.startswith("text/"):
                    yield "".join(value)


def traces_of_the_run(root: Path, notebook: Json) -> list[str]:
    """The lines of fresh output that hold a path of this machine, today's date or an address."""
    folders = (root, Path(sys.prefix), Path.home(), Path(tempfile.gettempdir()))
    traces = [rf"(?<![\w.]){re.escape(str(folder))}[/\\]" for folder in folders]
    pattern = re.compile("|".join([*traces, str(datetime.date.today()), r" at 0x[0-9a-f]+"]))
    lines = (line for text in shown_text(notebook) for line in text.splitlines())
    return [line.strip()[:200] for line in lines if pattern.search(line)]


def output_problems(root: Path) -> list[str]:
    """Stored outputs that are out of date, or too large in all."""
    problems, size = [], 0
    for page in filter(keeps_outputs, find_pages(root)):
        notebook = read_notebook(root, page)
        size += sum(len(json.dumps(cell["outputs"])) for cell in code_cells(notebook))
        if not is_current(notebook):
            problems.append(f"nbs/{page}: changed since its outputs were made; run `make outputs`")
    if size > MAX_BYTES:
        problems.append(f"The stored outputs take {size:,} bytes; the limit is {MAX_BYTES:,}.")
    return problems
