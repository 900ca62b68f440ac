"""`rpmlib calc`."""

from __future__ import annotations

import argparse
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

from rpmlib.cli import options
from rpmlib.lab import request
from rpmlib.lab.answer import COLUMNS, Answer
from rpmlib.tables import writing

_LAB_FLAGS = {
    "concentration": 'of the salt, such as "5 mM"',
    "temperature": 'such as "25 degC"; below zero, write --temperature="-20 degC"',
    "diameter": 'of the ions, such as "0.6 nm"',
    "solvent": "a name, an abbreviation or a CAS number",
    "permittivity": "relative, in place of a solvent",
    "valence": "z, as 2 or 2:2 (default: 1)",
}
_OTHER_FLAGS = {
    "rho_star": "reduced density of all ions, in place of the laboratory values",
    "t_star": "reduced temperature, in place of the laboratory values",
    "alpha": "the strength of clustering in the Wertheim theory (default: 0)",
}
# Label, field and unit. "length" stands for nm where they are known, and otherwise sigma.
_REPORT = {
    "State": (
        ("reduced density rho*", "rho_star", ""),
        ("reduced temperature T*", "t_star", ""),
        ("Bjerrum length", "bjerrum_length_nm", "nm"),
        ("Debye length", "debye_length", "length"),
    ),
    "DHBj": (
        ("association constant", "association_constant_l_per_mol", "L/mol"),
        ("free fraction", "free_fraction_dhbj", ""),
        ("screening length", "screening_length_dhbj", "length"),
    ),
    "Wertheim": (
        ("association constant", "association_constant_wertheim_l_per_mol", "L/mol"),
        ("free fraction", "free_fraction_wertheim", ""),
        ("screening length", "screening_length_wertheim", "length"),
    ),
    "HNC": (
        ("osmotic coefficient", "osmotic_coefficient_hnc", ""),
        ("mean activity coefficient", "activity_coefficient_hnc", ""),
        ("decay length", "decay_length_hnc", "length"),
        ("wavelength", "decay_wavelength_hnc", "length"),
    ),
    "Demixing, by Monte Carlo": (("T* over its critical value", "t_over_t_critical", ""),),
}


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 88, initial_indent="  ", subsequent_indent="  ")


def _report(state: request.Request, answer: Answer) -> Iterator[str]:
    salt, notes = state.electrolyte, list(filter(None, answer.notes.split(" | ")))
    length = "nm" if salt else "sigma"
    if salt:
        z = salt.valence
        yield (
            f"A {z}:{z} salt of {salt.diameter_nm:g} nm ions at "
            f"{salt.concentration_mol_per_l:g} mol/L and {salt.temperature_k:g} K"
        )
        yield _wrapped(f"permittivity {salt.permittivity:.4g} ({salt.permittivity_source})")
    for title, lines in _REPORT.items():
        yield f"{title}, alpha = {answer.alpha:g}" if title == "Wertheim" else title
        for label, name, unit in lines:
            name, unit = (f"{name}_{length}", length) if unit == "length" else (name, unit)
            if (value := getattr(answer, name)) is not None:
                yield f"  {label:<28}{value:.4g} {unit}".rstrip()
        for note in [note for note in notes if note.startswith(title)]:
            notes.remove(note)
            yield _wrapped(note.removeprefix(title).lstrip(": "))
    yield f"  {answer.phase}"
    if answer.vapor_rho_star and answer.liquid_rho_star:
        ends = (answer.vapor_rho_star, answer.liquid_rho_star)
        low, high = map(salt.molarity, ends) if salt else ends
        yield f"  it demixes between {low:.3g} and {high:.3g} {'mol/L' if salt else 'in rho*'}"
    yield from (_wrapped(note) for note in notes if not (salt and note == salt.warning))


def _one_state(args: argparse.Namespace, flags: dict[str, str]) -> int:
    if not flags:
        raise ValueError(
            'give a table, or a state such as: rpmlib calc --concentration "5 mM" --solvent THF '
            '--temperature "25 degC" --diameter "0.6 nm"'
        )
    if flags.keys() & _LAB_FLAGS.keys() and flags.keys() & set(request.REDUCED):
        raise ValueError("give either --rho-star and --t-star, or the laboratory values")
    if args.out:
        writing.check_format(args.out)
    state = request.assemble(request.parse_flags(flags))
    answer = state.solve()
    if state.electrolyte and state.electrolyte.warning:
        print(f"rpmlib: warning: {state.electrolyte.warning}", file=sys.stderr)
    row = list(answer.as_dict().values())
    if args.out:
        writing.write_table(args.out, COLUMNS, [row])
    print(writing.json_object(COLUMNS, row, 2) if args.json else "\n".join(_report(state, answer)))
    return 0


def _run(args: argparse.Namespace) -> int:
    flags = {role: value for role in request.ROLES if (value := getattr(args, role)) is not None}
    if args.table is None:
        return _one_state(args, flags)
    from rpmlib.lab.batch import calc_table

    summary = calc_table(
        args.table, args.out, json=args.json, **options.batch_options(args), **flags
    )
    for notice in summary.notices if args.quiet else ():
        print(f"rpmlib: {notice}", file=sys.stderr)
    where = f". Results: {args.out}" if args.out else ""
    print(*summary.errors, f"{summary}{where}", sep="\n", file=sys.stderr)
    return 1 if summary.refused else 0


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    parser.set_defaults(run=_run)
    parser.add_argument(
        "table", nargs="?", type=Path, metavar="TABLE", help="CSV, TSV or xlsx, one state a row"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="a .csv, .tsv, .xlsx or .json")
    parser.add_argument("--json", action="store_true", help="print JSON")
    group = parser.add_argument_group("the state, or what a table's rows lack")
    for role, text in (_LAB_FLAGS | _OTHER_FLAGS).items():
        group.add_argument("--" + role.replace("_", "-"), metavar="VALUE", help=text)
    options.add_batch_options(parser)
