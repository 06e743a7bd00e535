"""Turn an executed notebook into the page that Quarto renders, with nbdev's processors."""

import ast
import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from execnb.nbio import dict2nb, mk_cell, nb2str, read_nb  # type: ignore[import-untyped]
from nbdev import processors
from nbdev.frontmatter import FrontmatterProc
from nbdev.process import NBProcessor

from docsite import entries
from docsite.links import headings, site_anchor
from docsite.sources import PageError, find_pages

ApiIndex = dict[str, tuple[str, str]]  # dotted name: (link from nbs/, summary)

TITLE = re.compile(r"\s*(# .+)\s*((?:^>.*\n?)*)", re.MULTILINE)
ANCHORED_LINK = re.compile(r"(\](?:\(|: )(?:[^\s():#]*\.ipynb)?#)((?:[^\s()]|\([^\s()]*\))+)")
WIDGET = "application/vnd.jupyter.widget-view+json"
WIDGET_NOTE = "*The controls of this cell work in JupyterLab: run `make lab` and open this page.*"


def make_page(notebook: dict[str, Any], page: str, index: ApiIndex) -> str:
    """The text of the processed notebook."""
    nb = dict2nb(notebook)
    nb.path_ = page
    _split_title(nb)
    _set_anchors(nb)
    processor = NBProcessor(
        nb=nb,
        procs=[
            FrontmatterProc,
            processors.populate_language,
            processors.strip_ansi,
            processors.hide_line,
            processors.filter_stream_,
            processors.rm_export,
            _make_static,
        ],
    )
    nb.cells = [new for cell in nb.cells for new in _document(cell, nb, index)]
    processor.process()
    return str(nb2str(nb))


def api_index(root: Path) -> ApiIndex:
    """Where each exported module, function and class is described."""
    index = {}
    for page in find_pages(root):
        cells = NBProcessor(nb=read_nb(root / "nbs" / page)).nb.cells
        for module in (name for c in cells for name in c.directives_.get("default_exp", [])):
            index[f"agingkit.{module}"] = page, _title(cells)[1]
            for node in entries.public_definitions([n for c in cells for n in _exported(c)]):
                link = f"{page}#{entries.anchor(node.name)}"
                index[f"agingkit.{module}.{node.name}"] = link, entries.summary(node)
    return index


def _title(cells: list[Any]) -> tuple[str, str, str]:
    """The title line, the description and the rest of the first cell."""
    match = TITLE.match(cells[0].source) if cells and cells[0].cell_type == "markdown" else None
    if not match:
        return "", "", ""
    description = " ".join(line.lstrip("> ") for line in match[2].splitlines())
    return match[1], description, cells[0].source[match.end() :]


def _split_title(nb: Any) -> None:
    """nbdev replaces the first cell by its title and description, so move the rest out of it."""
    title, description, rest = _title(nb.cells)
    if not description:
        raise PageError("does not begin with a Markdown cell of `# Title` and `> description`")
    nb.cells[:1] = [mk_cell(f"{title}\n\n> {description}", "markdown"), mk_cell(rest, "markdown")]


def _set_anchors(nb: Any) -> None:
    """Give headings, and the links that Jupyter would follow to them, the same anchors."""
    seen: Counter[str] = Counter()
    for cell in nb.cells[1:]:
        if cell.cell_type != "markdown":
            continue
        lines = cell.source.split("\n")
        for number, title in headings(cell.source):
            anchor = site_anchor(title)
            seen[anchor] += 1
            lines[number] += f" {{#{anchor}{f'--{seen[anchor]}' if seen[anchor] > 1 else ''}}}"
        cell.source = ANCHORED_LINK.sub(lambda m: m[1] + site_anchor(m[2]), "\n".join(lines))


def _exported(cell: Any) -> list[ast.stmt]:
    """The statements of a cell that is exported and not hidden."""
    directives = cell.directives_.keys()
    shown = directives & {"export", "exports"} and "hide" not in directives
    return ast.parse(cell.source).body if shown and cell.cell_type == "code" else []


def _only_imports(node: ast.stmt) -> bool:
    if isinstance(node, ast.If):  # if TYPE_CHECKING:
        return all(map(_only_imports, node.body + node.orelse))
    return isinstance(node, ast.Import | ast.ImportFrom)


def _document(cell: Any, nb: Any, index: ApiIndex) -> Iterator[Any]:
    """Replace an exported cell by its API entries and its source, folded."""
    body = [n for n in _exported(cell) if not _only_imports(n)]
    if not body:
        yield cell
        return
    parts = [entries.entry(node) for node in entries.public_definitions(body)]
    for node in body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "_all_":
            parts.append(_reexports(node.value, nb, index))
    names = ", ".join(entries.defined_names(body))
    state = " open" if "exports" in cell.directives_ else ""
    label = f"Source of <code>{names}</code>" if names else "Source"
    parts += [
        f'```{{=html}}\n<details class="api-source"{state}><summary>{label}</summary>\n```',
        f"````python\n{cell.source.strip()}\n````",
        "```{=html}\n</details>\n```",
    ]
    documented = mk_cell("\n\n".join(parts), "markdown")
    documented.directives_ = {}
    yield documented


def _reexports(names: ast.expr, nb: Any, index: ApiIndex) -> str:
    """A table that links the names in an `_all_` list to their entries."""
    origins = {
        alias.asname or alias.name: f"{node.module}.{alias.name}"
        for cell in nb.cells
        for statement in _exported(cell)
        for node in ast.walk(statement)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    rows = ["| Name | What it is |", "|----|------------|"]
    for item in getattr(names, "elts", []):
        name = ast.unparse(item).strip("'")
        if found := index.get(origins.get(name, f"agingkit.{name}")):
            link = posixpath.relpath(found[0], posixpath.dirname(nb.path_) or ".")
            rows.append(f"| [`{name}`]({link}) | {found[1]} |")
        else:
            rows.append(f"| `{name}` | |")
    return "\n".join(rows)


def _make_static(cell: Any) -> None:
    """Rewrite the outputs for which Quarto would load scripts from other sites."""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if WIDGET in data:
            controls = not "".join(data["text/plain"]).startswith("Output(")
            output["data"] = {"text/markdown": WIDGET_NOTE if controls else ""}
        elif "text/html" in data:
            html = "".join(data["text/html"])
            output["data"] = {"text/markdown": f"````{{=html}}\n{html}\n````"}
        for kind, text in output.get("data", {}).items():
            if kind.startswith("text/"):
                output["data"][kind] = "".join(text).splitlines(keepends=True)
