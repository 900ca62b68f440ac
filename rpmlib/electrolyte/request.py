"""Assemble a state from values as they were typed, in flags or in the cells of a row."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from rpmlib import limits
from rpmlib.chemistry import units
from rpmlib.chemistry.input_errors import InputError, check_length
from rpmlib.chemistry.numbers import plain_number, split_number, tidy
from rpmlib.electrolyte.answer import Answer, check_packing, evaluate
from rpmlib.electrolyte.electrolyte import Electrolyte, checked_permittivity, parse_charges
from rpmlib.tools.calc.headings import DIAMETERS, MEASURES, RADII

REDUCED = ("rho_star", "t_star")
MEDIUM = ("solvent", "permittivity")
_LABORATORY = (
    *("concentration", "temperature", *DIAMETERS, *MEDIUM, "valence", "salt", "molality"),
    *("ionic_strength", "density", "cosolvent", "cosolvent_fraction"),
)
ROLES = (*_LABORATORY, "solvent_basis", "alpha", *REDUCED)

_AMOUNTS = {"concentration", "molality", "ionic_strength", "mass_content", "amount"}
_NAMES = ("salt", "cation", "anion", "solvent", "cosolvent")
_AGREEMENT = 1e-3  # between a given ρ* or T* and the one that the laboratory values make


class MissingError(ValueError):
    """Values that the state needs were not given."""

    def __init__(self, roles: list[str]) -> None:
        self.roles = roles
        names = ", ".join(roles).replace("solvent", "solvent (or permittivity)")
        names = re.sub(r"\bdiameter", "diameter (or salt)", names)
        flags = ", ".join("--" + role.replace("_", "-") for role in roles)
        super().__init__(f"no value for {names}: give {flags}")


class Request(NamedTuple):
    """A checked state, ready to solve."""

    rho_star: float
    t_star: float
    alpha: float
    electrolyte: Electrolyte | None

    def solve(self, simulate: int = 0) -> Answer:
        """Every theory's answer, and that of a simulation on `simulate` cores if there are any."""
        options = {"jobs": simulate} if simulate else False
        return evaluate(*self[:3], electrolyte=self.electrolyte, simulate=options)


def _quantity(role: str, value: Any, unit: str, decimal: str | None) -> str:
    kinds = MEASURES[role]
    if len(kinds) > 1:
        number, kind = units.amount(value, unit, decimal)
        if kind not in kinds:
            raise units.WrongDimensionError(f"the {role.replace('_', ' ')} is no {kind.name}")
    else:
        number, kind = units.magnitude(value, kinds[0], unit, decimal), kinds[0]
    return f"{number * (2 if role in RADII else 1):.16e} {kind.unit}"


def _charge(role: str, value: Any) -> int:
    """The size of one ion's charge, from 2, "+2", "2+" or "-1"."""
    text = re.sub(r"^(\d*)([+-])$", lambda m: m[2] + (m[1] or "1"), tidy(str(value)).lstrip("^"))
    number = plain_number(text)
    if role == "cation_charge" and number < 0 or role == "anion_charge" and text[0] == "+":
        raise ValueError(f"{value!r} has the wrong sign for the {role.replace('_', '’s ')}")
    return limits.count("a charge", abs(number))


def parse(role: str, value: Any, unit: str = "", decimal: str | None = ".") -> Any:
    """One value, checked, in a form that this function and `Electrolyte` read exactly."""
    check_length(role, value)
    if role == "diameter" and (isinstance(value, Mapping) or "=" in str(value)):
        return value  # by ion, which only the salt can check
    if role in MEASURES:
        return _quantity(role, value, unit, decimal)
    if role in _NAMES:
        return value.strip() if isinstance(value, str) else value
    if role == "valence":
        return parse_charges(value)
    if role.endswith("_charge"):
        return _charge(role, value)
    if role == "solvent_ratio":
        return f"{value} {unit}"
    if role == "cosolvent_fraction":
        number, own = split_number(value, decimal) if isinstance(value, str) else (value, "")
        basis, whole = units.share(own or unit) or (own, None)
        return f"{limits.finite(role, number):.12g} {'% ' * (whole == 100)}{basis}".strip()
    if role == "solvent_basis":
        if not (found := units.share(str(value))) or found.basis in ("", "w/v"):
            raise ValueError(f"the basis of a solvent is mass, volume or mole, not {value!r}")
        return found.basis
    number = plain_number(value, decimal) if isinstance(value, str) else value
    if role == "permittivity":
        return checked_permittivity(number)
    if role == "alpha":
        return limits.within(role, number, limits.ALPHA)
    return limits.positive(role, number)


def parse_flags(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The values that were given for a whole command, checked."""
    if unknown := [name for name in flags if name not in ROLES]:
        raise ValueError(f"{unknown[0]!r} is none of {', '.join(ROLES)}")
    return {role: parse(role, value) for role, value in flags.items() if value is not None}


def _lacking_for_lab(roles: Collection[str]) -> list[str]:
    has = {RADII.get(role, role) for role in roles}
    salt = bool(has & {"salt", "amount", "cation"})
    # "0.1 M NaCl" holds its own amount. A column may, so there only a row can tell.
    named = roles.get("salt") if isinstance(roles, Mapping) else "0"
    dosed = "salt" in has and (isinstance(named, Mapping) or re.search(r"(^|\s)\.?\d", str(named)))
    needs = {
        "concentration": has & _AMOUNTS or dosed,
        "temperature": "temperature" in has,
        "diameter": salt or "diameter" in has or has.issuperset(DIAMETERS[1:]),
        "solvent": has & {*MEDIUM, "share"},
    }
    return [role for role, met in needs.items() if not met]


def lacking(roles: Collection[str]) -> list[str]:
    """What these values lack to make a state, in the units that they seem to be meant for."""
    lab, reduced = _lacking_for_lab(roles), [role for role in REDUCED if role not in roles]
    return reduced if len(reduced) < min(len(REDUCED), len(lab)) else lab


def assemble(values: Mapping[str, Any]) -> Request:
    """The state that parsed values describe. A permittivity overrides a solvent's own."""
    if missing := lacking(values):
        raise MissingError(missing)
    alpha = values.get("alpha", 0.0)
    if _lacking_for_lab(values):
        if len(set(charges := parse_charges(values.get("valence", 1)))) > 1:
            raise InputError(
                "a {}:{} salt is asymmetric, and rho_star and t_star describe a symmetric one: "
                "give the laboratory values".format(*charges),
                "valence",
            )
        return Request(check_packing(values["rho_star"]), values["t_star"], alpha, None)
    given = {role: values[role] for role in _LABORATORY if role in values}
    if given.keys() & DIAMETERS[1:] and "=" not in str(given.get("diameter", "=")):
        given = dict.fromkeys(DIAMETERS[1:], given.pop("diameter")) | given
    salt = Electrolyte(**given, warn=False)
    for role in (role for role in REDUCED if role in values):
        if not math.isclose(values[role], getattr(salt, role), rel_tol=_AGREEMENT):
            raise ValueError(
                f"{role} is given as {values[role]:g}, but the laboratory values make it "
                f"{getattr(salt, role):.4g}: keep one or the other"
            )
    return Request(salt.rho_star, salt.t_star, alpha, salt)
