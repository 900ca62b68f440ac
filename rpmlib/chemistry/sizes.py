"""The diameter of each ion: the user's own, or from a table."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rpmlib import published
from rpmlib.chemistry import ions
from rpmlib.chemistry.input_errors import InputError
from rpmlib.chemistry.ions import Ion

GIVEN = "given"
FITTED = "fitted to activity coefficients in water at 25 degC"
FITTED_TABLE = "computed/ion-sizes/diameters"


class Size(NamedTuple):
    """A diameter in nm, and where it comes from."""

    diameter: float
    source: str


class GivenSizes(NamedTuple):
    """The user's own diameters in nm: of every ion, each cation, each anion, and ions by name."""

    every: float | None
    cation: float | None
    anion: float | None
    by_ion: Mapping[str, float]


@functools.cache
def _table(name: str, column: str, key: str = "ion") -> dict[str, float]:
    return {row[key]: row[column] for row in published.load(name)}


def volume_diameter(ion: Ion) -> float | None:
    """The diameter in nm of a sphere with a molecular ion's van der Waals volume.

    That is a sum over its atoms, bonds and rings (Zhao, Abraham and Zissimos 2003).
    """
    volumes, atoms = _table("zhao-2003", "volume_cubic_angstrom", "part"), ion.atoms
    if sum(atoms.values()) < 2 or atoms.keys() - volumes:
        return None
    bonds = sum(atoms.values()) - 1 + sum(ion.rings)
    parts = atoms | {"bond": bonds, "aromatic ring": ion.rings[0], "other ring": ion.rings[1]}
    return math.cbrt(6 * sum(volumes[part] * n for part, n in parts.items()) / math.pi) / 10


def bare(ion: Ion) -> Size | None:
    """The size of an ion with no solvent attached, if it is known."""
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


def choose(present: Sequence[Ion], in_water: bool, given: GivenSizes) -> list[Size]:
    """Each ion's size. The user's most specific one wins, and any of the user's beats a table."""
    general = ((i, (given.cation if i.charge > 0 else given.anion) or given.every) for i in present)
    own = {ion: diameter for ion, diameter in general if diameter}
    for name, diameter in given.by_ion.items():
        if not (named := [i for i in present if i in ions.matching(name) or i.symbol == name]):
            listed = ", ".join(map(str, present))
            raise InputError(f"{name!r} is none of the ions, {listed}", "diameter")
        own |= dict.fromkeys(named, diameter)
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
