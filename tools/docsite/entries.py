"""API entries in Markdown, made from source code so that signatures read as they were written."""

import ast
import doctest
import re
import textwrap
from itertools import groupby

Definition = ast.FunctionDef | ast.ClassDef

WIDTH = 80
SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}$", re.MULTILINE)
LISTS = {"Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns"}


def public_definitions(body: list[ast.stmt]) -> list[Definition]:
    """The functions and classes without a leading underscore; of overloads, the last."""
    found = {n.name: n for n in body if isinstance(n, Definition) and not n.name.startswith("_")}
    return list(found.values())


def defined_names(body: list[ast.stmt]) -> list[str]:
    """The functions, classes and constants that `body` defines, private ones too."""
    names = []
    for node in body:
        if isinstance(node, Definition):
            names.append(node.name)
        elif isinstance(node, ast.Assign):
            names.append(ast.unparse(node.targets[0]))
        elif isinstance(node, ast.AnnAssign):
            names.append(ast.unparse(node.target))
    return list(dict.fromkeys(names))


def summary(node: Definition) -> str:
    """The first paragraph of the docstring, on one line."""
    return " ".join((ast.get_docstring(node) or "").split("\n\n")[0].split())


def anchor(name: str) -> str:
    """The anchor of an entry. The double hyphen keeps it apart from those of headings."""
    return f"api--{name}"


def entry(node: Definition) -> str:
    """The heading, signature and docstring of `node`, and those of its documented members."""
    parts = [f"### `{node.name}` {{#{anchor(node.name)}}}", *_describe(node, node.name)]
    if isinstance(node, ast.ClassDef):
        for member in filter(ast.get_docstring, public_definitions(node.body)):
            described = _describe(member, f"{node.name}.{member.name}")
            parts += ["::: {.api-member}", *described, ":::"]
    return "\n\n".join(["::: {.api-entry}", *parts, ":::"])


def _describe(node: Definition, name: str) -> list[str]:
    return [f"```python\n{_signature(node, name)}\n```", _docstring(ast.get_docstring(node) or "")]


def _decorated(node: Definition, word: str) -> bool:
    return any(word in ast.unparse(decorator) for decorator in node.decorator_list)


def _signature(node: Definition, name: str) -> str:
    if isinstance(node, ast.ClassDef):
        return _class_signature(node, name)
    returns = ast.unparse(node.returns) if node.returns else ""
    if _decorated(node, "property"):
        return f"{name}: {returns}" if returns else name
    return _call(name, _parameters(node), f" -> {returns}" if returns else "")


def _class_signature(node: ast.ClassDef, name: str) -> str:
    for member in node.body:
        if isinstance(member, ast.FunctionDef) and member.name == "__init__":
            return _call(f"class {name}", _parameters(member))
    fields = [
        ast.unparse(member)
        for member in node.body
        if isinstance(member, ast.AnnAssign) and not re.match(r"_\w", ast.unparse(member))
    ]
    bases = ", ".join(map(ast.unparse, node.bases))
    lines = [f"@{ast.unparse(decorator)}" for decorator in node.decorator_list]
    lines.append(f"class {name}" + (f"({bases})" if bases else "") + (":" if fields else ""))
    return "\n".join(lines + [f"    {field}" for field in fields])


def _parameters(node: ast.FunctionDef) -> list[str]:
    def show(arg: ast.arg, default: ast.expr | None = None) -> str:
        return ast.unparse(arg) + (f" = {ast.unparse(default)}" if default else "")

    args = node.args
    positional = args.posonlyargs + args.args
    defaults = [*[None] * (len(positional) - len(args.defaults)), *args.defaults]
    shown = list(map(show, positional, defaults))
    if args.posonlyargs:
        shown.insert(len(args.posonlyargs), "/")
    if args.vararg or args.kwonlyargs:
        shown.append("*" + (show(args.vararg) if args.vararg else ""))
    shown += map(show, args.kwonlyargs, args.kw_defaults)
    if args.kwarg:
        shown.append("**" + show(args.kwarg))
    return [parameter for parameter in shown if parameter not in ("self", "cls")]


def _call(name: str, parameters: list[str], returns: str = "") -> str:
    line = f"{name}({', '.join(parameters)}){returns}"
    if len(line) <= WIDTH:
        return line
    return "\n".join([f"{name}(", *(f"    {p}," for p in parameters), f"){returns}"])


def _docstring(text: str) -> str:
    """Turn a numpy-style docstring into Markdown."""
    opening, *sections = SECTION.split(text)
    parts = [_prose(opening)]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        parts += [f"**{title}**", _definitions(body) if title in LISTS else _prose(body)]
    return "\n\n".join(parts)


def _prose(text: str) -> str:
    """Fence each run of `>>>` examples."""
    parts = []
    pieces = [piece for piece in doctest.DocTestParser().parse(text) if piece]
    for _, run in groupby(pieces, type):
        group = list(run)
        code = "".join(
            ">>> " + piece.source.rstrip().replace("\n", "\n... ") + "\n" + piece.want
            for piece in group
            if isinstance(piece, doctest.Example)
        )
        parts.append(f"```python\n{code}```" if code else "".join(map(str, group)).strip())
    return "\n\n".join(parts)


def _definitions(text: str) -> str:
    """Turn `name : type` lines with indented descriptions into a definition list."""
    items = []
    for item in re.split(r"\n(?=\S)", text.strip("\n")):
        term, _, description = item.partition("\n")
        name, _, kind = term.partition(" : ")
        if not description.strip() and not kind:  # a line of prose
            items.append(term)
            continue
        body = textwrap.indent(textwrap.dedent(description).strip(), "    ").lstrip()
        label = f"**`{name}`**" + (f" : `{kind.replace('`', '')}`" if kind else "")
        items.append(f"\n{label}\n:   {body}\n" if body else f"\n{label}\n")
    return "\n".join(items).strip()
