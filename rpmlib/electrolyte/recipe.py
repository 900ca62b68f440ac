"""What was dissolved and how much of it, as the user says it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from rpmlib import limits, published
from rpmlib.chemistry import ions, salts, units
from rpmlib.chemistry.input_errors import InputError, blaming
from rpmlib.chemistry.ions import Ion
from rpmlib.chemistry.numbers import plain_number, tidy
from rpmlib.chemistry.salts import Salt, UnknownSaltError

_AND = re.compile(r" \+ ?| ?; ?|, | and |(?<=[\w)])\+ ?(?=\d*\.?\d+ ?[mMμ])")
_MIXTURE = "'0.5 M NaCl + 50 mM MgCl2'"


class Portion(NamedTuple):
    """An amount of a salt or of one ion, in the unit of its `kind`."""

    salt: Salt
    amount: float
    kind: units.Kind


def parse_charges(value: object) -> tuple[int, int]:
    """The sizes of the cation's and the anion's charge, from 2, "2:1" or (2, -1).

    A spreadsheet turns 2:1 into the time 02:01:00, so that too.
    """
    pair: tuple[Any, ...] = value if isinstance(value, tuple) and len(value) == 2 else (value,) * 2
    if isinstance(value, str):
        if match := re.fullmatch(r"\+?([0-9]+)\+? ?[:-] ?-?([0-9]+)(-|:00)?", tidy(value)):
            pair = match[1], match[2]
    cation, anion = (plain_number(z) if isinstance(z, str) else z for z in pair)
    sizes = (cation, abs(limits.finite("valence", anion)))
    cation, anion = (limits.count("valence", limits.within("valence", z, (1, 1000))) for z in sizes)
    return cation, anion


def _unnamed(charges: tuple[int, int]) -> Salt:
    return Salt(salts.neutral_pair(Ion("cation", charges[0], ""), Ion("anion", -charges[1], "")))


def _solute(name: object) -> Salt:
    """A salt, or one ion of an analysis."""
    if isinstance(name, str) and ions.is_ion(name):
        return Salt(((ions.matching(name)[0], 1),))
    return salts.parse(name)


def _splits(part: str) -> Iterator[tuple[str, str]]:
    """A name and an amount, from "5 mM NaCl", "NaCl 5 mM", "NaCl = 5 mM" or "NaCl (5 mM)"."""
    for gap in re.finditer(r" ?[=:] ?| \(| of | ", part):
        left, right = part[: gap.start()], part[gap.end() :]
        if re.match(r"[\d.]", left) and re.search(r"[^\d\s.,]", left):
            yield right, left
        if re.match(r"[\d.]", right):
            yield left, right.removesuffix(")") if "(" in gap[0] else right


def _listed(text: str) -> list[tuple[str, str]] | None:
    """The names and amounts in a text, or None if it holds no amount."""
    if salts.candidates(text):
        return None
    parts = _AND.split(re.sub(r"\^(?=\d?[+-])", "", tidy(text)))
    found = []
    for part in parts:
        splits = list(_splits(part))
        known = [(n, amount) for n, amount in splits if salts.candidates(n) or ions.is_ion(n)]
        # An unknown name is then refused by its own name.
        found.append(max(known, key=lambda s: len(s[0])) if known else next(iter(splits), None))
    if all(found):
        return [pair for pair in found if pair]
    if any(found) or sum(bool(salts.candidates(p)) for p in re.split(r"[+;,/]| and ", text)) > 1:
        raise UnknownSaltError(f"each salt of {text!r} needs its own amount, as in {_MIXTURE}")
    return None


def _seawater() -> list[Portion]:
    """Its five other major ions, and the chloride that makes them neutral."""
    rows = published.load("seawater")
    portions = [Portion(_solute(row["ion"]), row["molality"], units.MOLALITY) for row in rows]
    charge = sum(p.amount * p.salt.counts[0][0].charge for p in portions)
    return [*portions, Portion(_solute("Cl-"), charge, units.MOLALITY)]


def _own_amounts(salt: object) -> list[Portion] | None:
    if isinstance(salt, str) and ions.squeezed(salt) == "seawater":
        return _seawater()
    listed = list(salt.items()) if isinstance(salt, Mapping) else None
    if isinstance(salt, str):
        listed = _listed(salt)
    if listed is None:
        return None
    if not listed:
        raise UnknownSaltError("the mixture has no salt in it")
    return [Portion(_solute(name), *units.amount(amount)) for name, amount in listed]


def _check_valence(portions: list[Portion], charges: tuple[int, int]) -> None:
    for ion in (ion for portion in portions for ion, _ in portion.salt.counts):
        if abs(ion.charge) != charges[ion.charge < 0]:
            raise InputError(
                f"the valence {charges[0]}:{charges[1]} contradicts the salt, which has {ion}: "
                "leave it out, or give the cation's and the anion's, as in 2:1",
                "valence",
            )


def portions(salt: object, valence: object, amounts: Mapping[str, Any]) -> list[Portion]:
    """What is dissolved. The amount is the salts' own, or the first of `amounts` that is given.

    Args:
        salt: One, several with their amounts, or None.
        valence: The charges of an unnamed salt, or a check on a named one.
        amounts: The "concentration", "molality" and "ionic_strength", each of which may be None.
    """
    with blaming("valence"):
        charges = parse_charges(1 if valence is None else valence)
    with blaming("salt"):
        found = _own_amounts(salt)
    given = [name for name, value in amounts.items() if value is not None]
    if found and (twice := [name for name in given if name != "ionic_strength"]):
        raise InputError(f"{salt!r} has its own amounts, so give no {twice[0]}", twice[0])
    if not found:
        one = _unnamed(charges) if salt is None else salts.parse(salt)
        if not given:
            raise InputError("give a concentration, such as '5 mM'", "concentration")
        with blaming(given[0]):
            amount, kind = read_amount(given[0], amounts[given[0]])
            if salt is None and kind in (units.MASS_CONCENTRATION, units.MASS_FRACTION):
                raise ValueError(f"a {kind.name} needs the salt's molar mass: name the salt")
        if given[0] == "ionic_strength":
            amount /= sum(n * ion.charge**2 for ion, n in one.counts) / 2
        found = [Portion(one, amount, kind)]
    if salt is not None and valence is not None:
        _check_valence(found, charges)
    return found


def read_amount(argument: str, value: Any) -> tuple[float, units.Kind]:
    """A concentration, a molality or an ionic strength, in a unit that suits it."""
    if argument == "molality":
        return units.magnitude(value, units.MOLALITY), units.MOLALITY
    amount, kind = units.amount(value)
    if argument == "ionic_strength" and kind not in (units.CONCENTRATION, units.MOLALITY):
        raise ValueError(f"an ionic strength is molar or molal, and {value} is a {kind.name}")
    return amount, kind
