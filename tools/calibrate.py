"""Measure every claim on every design under every truth, and write nbs/measured/claims.csv.

Each finished cell is saved. A run that was stopped goes on from there, unless the code has changed.
The run fails if a claim is clearly wrong more often than its limit allows.
"""

import argparse
import csv
import hashlib
import os
import pickle
import sys
from dataclasses import astuple
from itertools import product
from pathlib import Path

import joblib
from claims.cells import Tally, measure
from claims.claims import CLAIMS
from claims.designs import DESIGNS
from claims.truths import TRUTHS

ROOT = Path(__file__).parents[1]
TABLE = ROOT / "nbs" / "measured" / "claims.csv"
SAVED = ROOT / ".calibrate"
HARDLY_ANY, NEARLY_ALL = 0.07, 0.8  # of the data sets
# One stratum of these data fails in a spike, which is like a heap and leaves a fall in doubt.
RIGHTLY_DOUBTED = {("rounded ages in strata", "weak tenth")}
COLUMNS = ["design", "truth", "claim", "data_sets", "made", "wrong", "share", "limit"]


def _code_version() -> str:
    files = sorted([*ROOT.glob("agingkit/**/*.py"), *ROOT.glob("tools/claims/*.py")])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def measure_once(design: str, truth: str, version: str, folder: Path) -> list[Tally]:
    """The tallies of a cell, from the `folder` if this `version` of the code has measured it."""
    path = folder / hashlib.sha256(f"{design}; {truth}; {version}".encode()).hexdigest()
    if not path.exists():
        unfinished = path.with_suffix(".part")
        unfinished.write_bytes(pickle.dumps(measure(design, truth)))
        unfinished.replace(path)
    tallies: list[Tally] = pickle.loads(path.read_bytes())
    return tallies


def _place(tally: Tally) -> tuple[int, int]:
    return list(CLAIMS).index(tally.claim), list(DESIGNS).index(tally.design)


def write_table(path: Path, tallies: list[Tally]) -> None:
    """Replace the rows of the designs that were measured. A claim that is never made has none."""
    kept = set(DESIGNS) - {tally.design for tally in tallies}
    old = [tally for tally in read_table(path) if tally.design in kept] if path.exists() else []
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        for tally in sorted(old + [tally for tally in tallies if tally.made], key=_place):
            writer.writerow([*astuple(tally), f"{tally.share:.4f}", tally.limit])


def read_table(path: Path) -> list[Tally]:
    """The tallies that were written to `path`."""
    rows = list(csv.reader(path.read_text("utf-8").splitlines()))[1:]
    return [
        Tally(design, truth, claim, *map(int, rest[:3])) for design, truth, claim, *rest in rows
    ]


def _is_broken(tally: Tally) -> bool:
    if tally.claim == "no false caution":  # a needless caution is no wrong answer
        return tally.share > NEARLY_ALL and (tally.design, tally.truth) not in RIGHTLY_DOUBTED
    return tally.clearly_over and tally.made >= HARDLY_ANY * tally.data_sets


def broken_claims(tallies: list[Tally]) -> list[str]:
    """The cells in which a claim is not withheld, and is clearly wrong too often."""
    return [f"{t.design}; {t.truth}: {t.claim} ({t.share:.1%})" for t in tallies if _is_broken(t)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", help="only the designs with one of these in the name")
    parser.add_argument("--jobs", type=int, default=-1, help="worker processes (all cores)")
    arguments = parser.parse_args()
    designs = [name for name in DESIGNS if any(part in name for part in arguments.designs or [""])]
    if not designs:
        parser.error(f"no design has such a name; they are: {'; '.join(DESIGNS)}")

    os.environ["NUMBA_NUM_THREADS"] = "1"  # the cores go to the cells
    SAVED.mkdir(exist_ok=True)
    cells, version, tallies = list(product(designs, TRUTHS)), _code_version(), []
    tasks = (joblib.delayed(measure_once)(*cell, version, SAVED) for cell in cells)
    workers = joblib.Parallel(arguments.jobs, return_as="generator", batch_size=1)
    for number, found in enumerate(workers(tasks), 1):
        tallies += found
        over = [f"{t.claim} ({t.share:.1%})" for t in found if t.share > t.limit]
        outcome = f"over the limit: {', '.join(over)}" if over else "holds"
        print(f"{number}/{len(cells)} {found[0].design}; {found[0].truth}: {outcome}", flush=True)
    write_table(TABLE, tallies)
    if failed := broken_claims(tallies):
        sys.exit("Clearly over the limit:\n" + "\n".join(failed))


if __name__ == "__main__":
    main()
