"""Helpers for the tests of layouts: writing a table, and following the reader's message."""

import ast
import io
import re
from pathlib import Path

import numpy as np
import pytest

from agingkit.core.errors import DataError
from agingkit.data.cautions import carried_cautions
from agingkit.readers.read import read

CASES = Path(__file__).parent / "data" / "layouts"


def table(columns, *, shuffled=False):
    """Write columns as CSV. Shuffling changes the order of the rows and reverses the columns."""
    names = list(columns)[::-1] if shuffled else list(columns)
    rows = list(zip(*(columns[name] for name in names), strict=True))
    order = np.random.default_rng(0).permutation(len(rows)) if shuffled else range(len(rows))

    def cell(value):
        if isinstance(value, float):
            return "" if np.isnan(value) else f"{value:.10g}"
        return "" if value is None or str(value) == "NaT" else str(value)

    return "\n".join([",".join(names), *(",".join(map(cell, rows[i])) for i in order)]) + "\n"


def renamed(case, *names, shuffled=False):
    """Return a file of the cases under other column names."""
    _, *rows = (line.split(",") for line in (CASES / case).read_text().splitlines())
    return table(dict(zip(names, zip(*rows, strict=True), strict=True)), shuffled=shuffled)


def load(source, **options):
    """Read a path, or a text in which ~ may end a line."""
    if isinstance(source, str):
        source = io.StringIO(source.replace("~", "\n"))
    return read(source, **options)


def message(source, **options):
    """Return what the reader says of a table that it does not read."""
    with pytest.raises(DataError) as refusal:
        load(source, **options)
    return str(refusal.value)


def advice(text):
    """Return the options of the call that a message offers, or None if it offers no whole one."""
    return None if "Fill in the capitals" in text else call_in(text)


def call_in(text):
    """Return the options of the call in a message, with any blanks, or None."""
    calls = calls_in(text)
    return calls[0] if len(calls) == 1 else None


def calls_in(text):
    """Return the options of each call in a message. A choice has several."""
    calls = re.findall(r"^  (ak\.read.*)$", text, re.MULTILINE)
    keywords = (ast.parse(call).body[0].value.keywords for call in calls)
    return [{k.arg: ast.literal_eval(k.value) for k in each} for each in keywords]


def follow(source, **options):
    """Read a table at the first try, or at the second with the call that the message offers."""
    try:
        return load(source, **options)
    except DataError as question:
        offered = advice(str(question))
        assert offered is not None, question
    return load(source, **offered)


def same_data(first, second):
    return first.to_frame().equals(second.to_frame()) and first.unit == second.unit


def never_misread(source, expected, **answers):
    """Check that whatever is read or offered is right, and that the `answers` read it so too."""
    try:
        data = load(source)
    except DataError as question:
        offered = advice(str(question))
        data = None if offered is None else load(source, **offered)
    assert data is None or counts(data) == expected
    data = follow(source, **answers)
    assert counts(data) == expected
    return data


def counts(data):
    """Return the kind, the failures, and the suspensions or the systems."""
    other = data.n_systems if data.kind == "histories" else data.n_censored
    return data.kind, data.n_failures, other


def causes(data):
    """Return the causes of the cautions that the reader attached."""
    return [caution.cause for caution in carried_cautions(data)]


def intervals(data):
    """Return inspections as a sorted list of (lower, upper, count)."""
    return sorted(zip(data.lower.tolist(), data.upper.tolist(), data.count.tolist(), strict=True))


def events(data):
    """Return histories as {system: (start, ages of the failures, end)}."""
    records = data.observed
    return {
        str(label): (records.start[i], records.age[records.system == i].tolist(), records.end[i])
        for i, label in enumerate(records.labels)
    }
