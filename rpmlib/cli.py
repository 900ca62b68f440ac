"""The `rpmlib` command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from rpmlib import __version__


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up, not {text!r}")
    return int(text)


def _reproduce(args: argparse.Namespace) -> int:
    # Imported here because the notebook tools are slow to load.
    from rpmlib import chapters, reproduce

    try:
        selected = chapters.select(args.chapters, chapters.find(chapters.FOLDER))
        out = args.out or chapters.CHECKOUT
        if out is None:
            raise chapters.ChapterError("this is not a checkout: name a folder with --out DIR")
        failed = reproduce.reproduce(selected, out, jobs=args.jobs, force=args.force)
    except (chapters.ChapterError, OSError) as error:
        print(f"rpmlib: {error}", file=sys.stderr)
        return 2
    return 1 if failed else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rpmlib", description="Ion pairing in the restricted primitive model."
    )
    parser.add_argument("--version", action="version", version=f"rpmlib {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    summary = "execute the chapters and write their notebooks, figures and tables"
    command = commands.add_parser("reproduce", help=summary, description=summary)
    command.set_defaults(run=_reproduce)
    command.add_argument(
        "chapters", nargs="*", metavar="CHAPTER", help="such as 3, hnc or 03_hnc (default: all)"
    )
    command.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write DIR/notebooks and DIR/figures (default: the checkout's own)",
    )
    command.add_argument(
        "--jobs", type=_count, metavar="N", help="chapters at a time (default: one a core)"
    )
    command.add_argument(
        "--force", action="store_true", help="discard edits that were made only in an .ipynb"
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. The status is 1 if a chapter failed, and 2 for a bad request."""
    args = _parser().parse_args(argv)
    try:
        return int(args.run(args))
    except KeyboardInterrupt:
        print("rpmlib: interrupted", file=sys.stderr)
        return 130
