"""Run the studies in tools/studies, each of which writes its table in nbs/measured."""

import argparse
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import studies


def study_names() -> list[str]:
    """The modules of `studies` that can be run. The others hold what those share."""
    names = sorted(module.name for module in pkgutil.iter_modules(studies.__path__))
    return [name for name in names if hasattr(importlib.import_module(f"studies.{name}"), "main")]


def main() -> None:
    known = study_names()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"only these, of: {', '.join(known)}")
    parser.add_argument("--jobs", type=int, default=-1, help="worker processes (all cores)")
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(known):
        parser.error(f"there is no study {min(unknown)!r}")
    failed = []
    for name in arguments.studies or known:
        command = [sys.executable, "-m", f"studies.{name}", f"--jobs={arguments.jobs}"]
        if subprocess.run(command, cwd=Path(__file__).parent, check=False).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"These studies failed: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
