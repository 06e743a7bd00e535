"""Check the documentation, or render it to _docs/.

check    execute every notebook, convert it with pandoc, and check the sidebar and the links
render   the same, then render the site with Quarto
quarto   only say how to get Quarto, if it is missing
"""

import argparse
import shutil
import sys

from docsite.sources import ROOT, select_pages

NO_QUARTO = """\
The site is rendered by Quarto, and there is no `quarto` on the PATH.
Install it from https://quarto.org/docs/get-started/ and try again.
`make check-docs` executes and checks every page without it."""


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command", choices=["check", "render", "quarto"])
    parser.add_argument("pages", nargs="*", help="only these, such as core/errors or guides")
    parser.add_argument("--limit", type=float, default=60, help="seconds per notebook (60)")
    args = parser.parse_intermixed_args()
    if args.command != "check" and not shutil.which("quarto"):
        sys.exit(NO_QUARTO)
    if args.command == "quarto":
        return
    pages = select_pages(ROOT, args.pages)

    # Imported late: the lines above need no installation, and each kernel imports this file.
    from docsite import build, kernel

    kernel.preload(kernel.LIBRARIES)
    problems = build.structure_problems(ROOT, pages)
    built, failures = build.build_pages(ROOT, pages, args.limit)
    if problems or failures:
        sys.exit("\n".join(["", *failures, *problems]))
    print(f"Pages that execute, convert and have sound links: {len(pages)}.", flush=True)
    if args.command == "render":
        build.render(ROOT, built)
        print("The site is in _docs/.")


if __name__ == "__main__":
    main()
