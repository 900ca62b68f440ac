"""The diameter of each ion: the user's own, or from a table."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from rpmlib import published
from rpmlib.chemistry import ions, units
from rpmlib.chemistry.input_errors import InputError, blaming
from rpmlib.chemistry.ions import Ion

GIVEN = "given"
FITTED = "fitted to activity coefficients in water at 25 degC"
FITTED_TABLE = "computed/ion-sizes/diameters"

# Zhao, Abraham and Zissimos (2003): a molecule's van der Waals volume in Å³ is the sum of its
# atoms', less so much for each bond and each ring.
_ATOMS = {"H": 7.24, "B": 40.48, "C": 20.58, "N": 15.60, "O": 14.71, "F": 13.31, "P": 24.43}
_ATOMS |= {"S": 24.43, "Cl": 22.45, "As": 26.52, "Br": 26.52, "I": 32.52}
_BOND, _AROMATIC_RING, _OTHER_RING = 5.92, 14.7, 3.8


class Size(NamedTuple):
    """A diameter in nm, and where it comes from."""

    diameter: float
    source: str


@functools.cache
def _table(name: str, column: str) -> dict[str, float]:
    return {row["ion"]: row[column] for row in published.load(name)}


def volume_diameter(ion: Ion) -> float | None:
    """In nm, of a sphere with a molecular ion's van der Waals volume."""
    atoms, (aromatic, other) = ion.atoms, ion.rings
    if sum(atoms.values()) < 2 or atoms.keys() - _ATOMS:
        return None
    bonds = sum(atoms.values()) - 1 + aromatic + other
    volume = sum(_ATOMS[element] * count for element, count in atoms.items())
    volume -= _BOND * bonds + _AROMATIC_RING * aromatic + _OTHER_RING * other
    return math.cbrt(6 * volume / math.pi) / 10


def bare(ion: Ion) -> Size | None:
    """With no solvent attached."""
    if radius := _table("marcus-2015", "radius_angstrom").get(str(ion)):
        return Size(radius / 5, "bare, from Marcus (2015)")
    diameter = volume_diameter(ion)
    return Size(diameter, "bare, from the van der Waals volume") if diameter else None


@functools.cache
def tabulated(ion: Ion, in_water: bool) -> Size | None:
    """The best size that the tables have."""
    if in_water and (diameter := _table(FITTED_TABLE, "diameter_nm").get(str(ion))):
        return Size(diameter, FITTED)
    if in_water and (diameter := _table("kielland-1937", "size_nm").get(str(ion))):
        return Size(diameter, "hydrated, from Kielland (1937)")
    return bare(ion)


def _by_ion(diameter: Mapping[str, Any] | str, present: Sequence[Ion]) -> dict[Ion, float]:
    if isinstance(diameter, str):
        pairs = [part.partition("=")[::2] for part in re.split(r";|, ", diameter) if part.strip()]
    else:
        pairs = list(diameter.items())
    found: dict[Ion, float] = {}
    for name, value in pairs:
        meant = ions.matching(name)
        if not (named := [i for i in present if i in meant or i.symbol == name.strip()]):
            raise ValueError(
                f"{name.strip()!r} is none of the ions, {', '.join(map(str, present))}"
            )
        found |= dict.fromkeys(named, units.magnitude(value, units.DIAMETER))
    return found


def choose(
    present: Sequence[Ion], in_water: bool, diameter: Any, cation: Any, anion: Any
) -> list[Size]:
    """Each ion's size. The most particular of the user's wins, and any wins over a table."""
    own: dict[Ion, float] = {}
    by_ion = isinstance(diameter, Mapping) or (isinstance(diameter, str) and "=" in diameter)
    general = {
        "diameter": (None if by_ion else diameter, present),
        "cation_diameter": (cation, [ion for ion in present if ion.charge > 0]),
        "anion_diameter": (anion, [ion for ion in present if ion.charge < 0]),
    }
    for argument, (value, those) in general.items():
        if value is not None:
            with blaming(argument):
                own |= dict.fromkeys(those, units.magnitude(value, units.DIAMETER))
    if by_ion:
        with blaming("diameter"):
            own |= _by_ion(diameter, present)
    sizes = []
    for ion in present:
        if ion in own:
            sizes.append(Size(own[ion], GIVEN))
        elif not ion.formula:
            raise InputError("give the ions' diameter, such as '0.4 nm', or the salt", "diameter")
        elif size := tabulated(ion, in_water):
            sizes.append(size)
        else:
            raise InputError(
                f"no size is known for {ion} in this solvent: give one, as in '{ion}=0.6 nm'",
                "diameter",
            )
    return sizes
