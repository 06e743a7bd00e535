"""Check the sidebar and the internal links.

A link to a heading is written as Jupyter spells it: `page.ipynb#Reading-a-result`.
"""

import difflib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import yaml  # type: ignore[import-untyped, unused-ignore]
from markdown_it import MarkdownIt
from markdown_it.token import Token

from docsite.sources import find_pages

MARKDOWN = MarkdownIt("commonmark").enable("table")
CODE_OR_MATHS = re.compile(r"(`+).+?\1|(\$\$.+?\$\$|\$(?!\s)(?:[^$\n]|\n(?!\n))+?\$)", re.DOTALL)
HTML_LINK = re.compile(r"""\b(?:href|src)=["']([^"']*)""")


def read_config(root: Path) -> Any:
    """The content of _quarto.yml."""
    return yaml.safe_load((root / "_quarto.yml").read_text(encoding="utf-8"))


def sidebar_problems(root: Path) -> list[str]:
    """The sidebar must name every page once, and nothing else."""
    named = list(_sidebar_pages(read_config(root)["website"]["sidebar"]))
    pages = find_pages(root)
    faults = {
        "names {}, which does not exist": set(named) - set(pages),
        "misses {}": set(pages) - set(named),
        "names {} more than once": {page for page in named if named.count(page) > 1},
    }
    return [
        f"_quarto.yml: the sidebar {fault.format(page)}"
        for fault, culprits in faults.items()
        for page in sorted(culprits)
    ]


def _sidebar_pages(item: Any) -> Iterator[str]:
    if isinstance(item, str):
        yield item
    else:
        if "href" in item:
            yield item["href"]
        for child in item.get("contents", []):
            yield from _sidebar_pages(child)


def link_problems(root: Path, name: str) -> list[str]:
    """The broken links of the notebook or Markdown file `name`. Other sites are not visited."""
    return [
        f"{name}: the link to {unquote(link)} {fault}"
        for text in _markdown(root / name)
        for link in _links(text)
        if (fault := _fault(root.resolve(), (root / name).resolve(), link))
    ]


def _fault(root: Path, source: Path, link: str) -> str | None:
    url = urlsplit(link)
    if url.scheme or url.netloc:
        return None
    target = (source.parent / unquote(url.path)).resolve() if url.path else source
    if not target.exists() or not target.is_relative_to(root):
        return "leads to no file of the project"
    if source.suffix == ".ipynb" and not (target.is_relative_to(root / "nbs") and target.is_file()):
        return "would be dead on the site, which holds only the files in nbs/"
    if url.fragment and target.suffix in (".ipynb", ".md"):
        anchors = _anchors(target)
        if unquote(url.fragment) not in anchors:
            near = difflib.get_close_matches(unquote(url.fragment), anchors, n=1)
            return "names no heading" + (f"; write #{near[0]}" if near else "")
    return None


def _markdown(path: Path) -> list[str]:
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".ipynb":
        return [text]
    cells = json.loads(text)["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]


def _links(text: str) -> Iterator[str]:
    without_maths = CODE_OR_MATHS.sub(lambda match: "x" if match[2] else match[0], text)
    for block in MARKDOWN.parse(without_maths):
        for token in block.children or [block]:
            if token.type in ("link_open", "image"):
                yield str(token.attrs.get("href", token.attrs.get("src")))
            elif token.type in ("html_block", "html_inline"):
                yield from HTML_LINK.findall(token.content)


def _anchors(path: Path) -> list[str]:
    """The anchors that Jupyter gives a notebook, or a repository viewer a Markdown file."""
    titles = [title for text in _markdown(path) for _, title in headings(text)]
    if path.suffix == ".md":
        titles = [re.sub(r"[^\w\- ]", "", title.lower()) for title in titles]
    return [title.replace(" ", "-") for title in titles]


def headings(text: str) -> Iterator[tuple[int, str]]:
    """The line number and the plain text of each heading."""
    tokens = MARKDOWN.parse(text)
    for opening, inline in zip(tokens, tokens[1:], strict=False):
        if opening.type == "heading_open" and opening.map:
            yield opening.map[0], _plain(inline)


def _plain(inline: Token) -> str:
    return "".join(t.content for t in inline.children or [] if t.type in ("text", "code_inline"))


def site_anchor(title: str) -> str:
    """The anchor on the site, from a heading or from its anchor in Jupyter."""
    return "-".join(re.findall(r"\w+", unquote(title).lower())) or "section"
