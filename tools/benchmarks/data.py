"""The data of the benchmarks: Weibull lives of shape 1.5, about a third of them censored."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import agingkit as ak
from agingkit.core.numerics import Flags, Floats

FILES = {
    "floats": "Unrounded times and a 0/1 flag",
    "words": "Whole hours and a word of status",
    "identifiers": "Serial number, time and status",
    "dates": "Serial number, two dates and status",
}


def lives(n: int) -> tuple[Floats, Flags]:
    """Return times in hours, and whether each is a failure."""
    rng = np.random.default_rng(n)
    life, withdrawal = 1000 * rng.weibull(1.5, n), rng.exponential(2100, n)
    return np.minimum(life, withdrawal), life < withdrawal


def unlike_units(n: int, *, rounded: bool = False) -> dict[str, Any]:
    """Return the arguments of `Lifetimes` for units that differ in two numbers and a label."""
    rng = np.random.default_rng(n)
    (volts, load), second = rng.normal(size=(2, n)), rng.random(n) < 0.5
    life = 1000 * rng.weibull(1.5, n) / np.exp((0.5 * volts - 0.3 * load + 0.4 * second) / 1.5)
    withdrawal = rng.exponential(2100, n)
    time = np.minimum(life, withdrawal)
    return {
        "time": np.rint(time) if rounded else time,
        "failed": life < withdrawal,
        "covariates": {"volts": volts, "load": load, "maker": np.where(second, "B", "A")},
    }


def inspections(n: int) -> ak.Inspections:
    """Return units that are each looked at six times, on a schedule of their own."""
    rng = np.random.default_rng(n)
    life = 1000 * rng.weibull(1.5, (n, 1))
    looks = np.cumsum(rng.uniform(60, 300, (n, 6)), axis=1)
    lower = np.where(looks < life, looks, 0).max(axis=1)
    upper = np.where(looks >= life, looks, np.inf).min(axis=1)
    return ak.Inspections(lower, upper)


def histories(events: int) -> ak.Histories:
    """Return systems of about 20 failures each, whose rate rises as the root of their age."""
    rng, n_systems = np.random.default_rng(events), events // 20
    ends = rng.uniform(500, 1500, n_systems)
    system = rng.choice(n_systems, events, p=ends**1.5 / np.sum(ends**1.5))
    age = ends[system] * rng.random(events) ** (1 / 1.5)
    failed = np.arange(events + n_systems) < events
    return ak.Histories(np.r_[system, np.arange(n_systems)], np.r_[age, ends], failed=failed)


def write_file(form: str, n: int, group_size: int = 0) -> Path:
    """Write a CSV file of one of the forms in FILES, with groups if they are given a size."""
    time, failed = lives(n)
    status = pl.Series(["running", "failed"]).gather(failed.astype(int))
    columns: dict[str, Any] = {}
    if form in ("identifiers", "dates"):
        columns["serial"] = "SN-" + pl.int_range(n, eager=True).cast(pl.String).str.zfill(8)
    if form == "dates":
        columns["installed"] = np.datetime64("2010-01-01") + np.arange(n) % 2000
        columns["removed"] = columns["installed"] + np.ceil(time).astype(int)
    else:
        columns["hours"] = np.round(time).astype(int) if form == "words" else time
    columns |= {"failed": failed.astype(int)} if form == "floats" else {"status": status}
    if group_size:
        columns["site"] = "S" + pl.Series(np.arange(n) // group_size).cast(pl.String)
    path = Path(f"{form}.csv")
    pl.DataFrame(columns).write_csv(path)
    return path
