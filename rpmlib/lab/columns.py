"""Tell from a column's name what it holds, and in what unit."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

from rpmlib import spelling
from rpmlib.lab import units
from rpmlib.tables.numbers import tidy

KINDS = {kind.name: kind for kind in (units.CONCENTRATION, units.TEMPERATURE, units.DIAMETER)}

# Names in lower case, with a space for any separator.
_NAMES = {
    "rho_star": r"(rho|ρ) ?(\^?\*|star)|reduced density",
    "t_star": r"t ?(\^?\*|star)|reduced temperature",
    "concentration": r"((salt|electrolyte|molar) )?(concentration|concn?\.?)|molarity|c( ?salt)?",
    "molality": r"molality",
    "temperature": r"temperature|temp\.?|t",
    "diameter": r"((ion|ionic|hard sphere) ?)?(diameter|diam\.?)|ion size|sigma|σ|d",
    "solvent": r"solvent( ?name)?",
    "permittivity": r"((relative|rel\.?) ?)?permittivity|dielectric( ?const(ant|\.)?)?"
    r"|(epsilon|eps|ε)( ?r)?",
    "valence": r"valenc[ey]|z|charge( ?(type|number))?",
    "alpha": r"alpha|α",
}
_USUAL = ("concentration", "temperature", "diameter", "solvent", "permittivity", "valence", "alpha")
_SHORT = ("c", "t", "d", "σ", "sigma")  # also a heat capacity, a time, a density, a conductivity
_UNIT = re.compile(r"[(\[{](?P<marked>.*)[)\]}]|(?:/|in )(?P<after>.*)|(?P<bare>.*)")


class Column(NamedTuple):
    """An input column: its position, its name as written, and its unit or nothing."""

    position: int
    title: str
    unit: str


def _unit_for(role: str, name: str, rest: str) -> str | None:
    """The unit in what follows a name, or None if that shows the column to be something else."""
    match = _UNIT.fullmatch(rest)
    assert match
    bare = match["bare"] is not None
    unit = (match["marked"] or match["after"] or match["bare"] or "").strip(" ()")
    if role not in KINDS:
        return "" if not unit or role == "molality" or not bare else None
    if not unit:
        return "mol/L" if name == "molarity" else ""
    if bare and role == "concentration":
        unit = re.sub(r"(?i)(mol) (d?m\^?3|l)$", r"\1/\2", unit)  # conc_mol_L
    try:
        units.conversion(unit, KINDS[role])
    except units.WrongDimensionError:
        return None if bare or name in _SHORT else unit
    except ValueError:
        pass  # a molality, say: the column is ours, and is refused with that reason
    return unit


@functools.lru_cache(4096)
def meaning(title: str) -> tuple[str, str] | None:
    """The role and the unit of a column, or None for one that is only carried along."""
    text = re.sub(r"(?<=\w)-(?=[^\W\d])|[_ ]+", " ", tidy(title).lstrip("# ").rstrip(":"))
    for role, names in _NAMES.items():
        pattern = rf"(?P<name>{names})(?:[ ,:]+|$|(?=[(\[{{/°]))(?P<rest>.*)"
        if match := re.fullmatch(pattern, text, re.IGNORECASE):
            unit = _unit_for(role, match["name"].lower(), match["rest"])
            if unit is not None:
                return role, unit
    if re.fullmatch(r"[mb] ?[(\[/] ?m?mol.*kg.*", text, re.IGNORECASE):
        return "molality", ""
    return None


def find_columns(header: Sequence[str]) -> tuple[dict[str, Column], list[str]]:
    """The input columns by role, and a notice for each other column that resembles one."""
    columns: dict[str, Column] = {}
    for position, title in enumerate(header):
        if found := meaning(title):
            role, unit = found
            if role in columns:
                raise ValueError(
                    f"columns {columns[role].title!r} and {title!r} both give the {role}: "
                    "rename one"
                )
            columns[role] = Column(position, title, unit)
            if role in KINDS and unit:
                try:
                    units.conversion(unit, KINDS[role])
                except ValueError as error:
                    raise ValueError(f"header, column {title!r}: {error}") from None
    molality = columns.pop("molality", None)
    if molality and not {"concentration", "rho_star"} & columns.keys():
        raise ValueError(f"header, column {molality.title!r}: {units.molality_error('mol/kg')}")
    lacking = [role for role in _USUAL if role not in columns]
    notices = [
        f"column {title!r} is not used; if it holds the {role}, call it that"
        for title in header
        if not meaning(title)
        for word in re.findall(r"[^\W\d_]{4,}", title)
        for role in spelling.near(word, lacking, 0.65)[:1]
    ]
    return columns, notices
