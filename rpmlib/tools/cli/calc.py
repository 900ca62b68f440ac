"""`rpmlib calc`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from rpmlib.electrolyte import inputs
from rpmlib.tools.cli import options

_FLAGS = {name: entry.help for name, entry in inputs.INPUTS.items() if entry.help and entry.flag}


def _one_state(args: argparse.Namespace, flags: dict[str, str]) -> int:
    from rpmlib.electrolyte import request
    from rpmlib.electrolyte.answer import COLUMNS
    from rpmlib.tools.running import pools
    from rpmlib.tools.tables import writing

    if not flags:
        raise ValueError(
            'give a table, or a state such as: rpmlib calc --salt NaCl --concentration "0.1 M" '
            '--solvent water --temperature "25 degC"'
        )
    if flags.keys() & inputs.LABORATORY and flags.keys() & inputs.REDUCED:
        raise ValueError("give either --rho-star and --t-star, or the laboratory values")
    if args.column or args.ignore or args.solvent_basis:
        raise ValueError(
            "--column, --ignore and --solvent-basis are for a table, and none is given"
        )
    if args.out:
        writing.check_format(args.out)
    state = request.assemble(inputs.parse_flags(flags))
    answer = state.solve(pools.job_count(args.jobs) if args.simulate else 0)
    if args.json and state.electrolyte and state.electrolyte.warning:
        print(f"rpmlib: warning: {state.electrolyte.warning}", file=sys.stderr)
    row = list(answer.as_dict().values())
    if args.out:
        writing.write_table(args.out, COLUMNS, [row])
    print(writing.json_object(COLUMNS, row, 2) if args.json else answer)
    return 0


def _run(args: argparse.Namespace) -> int:
    given = ((role, getattr(args, role)) for role in _FLAGS)
    flags = {role: value for role, value in given if value is not None}
    flags |= {"salt": " + ".join(args.salt)} if args.salt else {}
    if args.table is None:
        return _one_state(args, flags)
    if flags and not args.table.exists():
        raise ValueError(f'there is no table {args.table}. If that is a unit, use quotes: "5 mM"')
    from rpmlib.tools.calc.batch import calc_table

    summary = calc_table(
        args.table,
        args.out,
        json=args.json,
        notices=True,
        columns=dict(args.column),
        ignore=args.ignore,
        max_mb=args.max_mb,
        simulate=args.simulate,
        solvent_basis=args.solvent_basis,
        **options.batch_options(args),
        **flags,
    )
    for warning in summary.warnings:
        print(f"rpmlib: warning: {warning}", file=sys.stderr)
    where = f". Results: {args.out}" if args.out else ""
    print(*summary.errors, f"{summary}{where}", sep="\n", file=sys.stderr)
    return 1 if summary.refused else 0


def _renaming(text: str) -> tuple[str, str]:
    title, _, name = (part.strip() for part in text.rpartition("="))
    if not (title and name):
        raise argparse.ArgumentTypeError(f'write such as "T=T (K)" or "x=conc (mM)", not {text!r}')
    return title, name


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    parser.set_defaults(run=_run)
    parser.add_argument(
        "table", nargs="?", type=Path, metavar="TABLE", help="CSV, TSV or xlsx, one state a row"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="a .csv, .tsv, .xlsx or .json")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--simulate", action="store_true", help="also simulate each state (slow)")
    parser.add_argument(
        "--max-mb",
        type=options.count,
        default=20,
        metavar="N",
        help="the largest table (default: 20)",
    )
    group = parser.add_argument_group("the state, or what a table's rows lack")
    for role, text in _FLAGS.items():
        action = "append" if role == "salt" else "store"
        flag = "--" + role.replace("_", "-")
        group.add_argument(flag, action=action, metavar="VALUE", help=text.replace("%", "%%"))
    group = parser.add_argument_group("a table's columns, by name or by number from 1")
    group.add_argument(
        "--column",
        type=_renaming,
        action="append",
        default=[],
        metavar="OWN=NAME",
        help='read a column as if it had another name or unit, as in "T=T (K)"',
    )
    group.add_argument(
        "--ignore", action="append", default=[], metavar="OWN", help="carry a column along unread"
    )
    group.add_argument(
        "--solvent-basis",
        choices=("mass", "volume", "mole"),
        help=inputs.INPUTS["solvent_basis"].help,
    )
    options.add_batch_options(parser)
