"""A solution in laboratory units, once its inputs have been read: what an answer is about."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from scipy import constants

from rpmlib import limits
from rpmlib.electrolyte.composition import MolalScale
from rpmlib.results import Result

PER_NM3 = constants.N_A * 1e-24
"""Particles in a cubic nanometer at 1 mol/L."""

_CLOSE_PACKING = math.pi / math.sqrt(18)


class Species(NamedTuple):
    """One kind of ion in a solution."""

    name: str
    charge: int
    mol_per_l: float
    diameter_nm: float
    diameter_source: str


class Model(NamedTuple):
    """Charged hard spheres in any one unit of length: the arguments of `solve_mixture`."""

    valences: tuple[int, ...]
    diameters: tuple[float, ...]
    densities: tuple[float, ...]
    bjerrum_length: float

    @classmethod
    def restricted(cls, rho_star: float, t_star: float) -> Model:
        """The RPM."""
        return cls((1, -1), (1.0, 1.0), (rho_star / 2, rho_star / 2), 1 / t_star)

    @property
    def symmetric(self) -> bool:
        """Whether every ion has the same size of charge."""
        return len(set(map(abs, self.valences))) == 1

    @property
    def equal_sizes(self) -> bool:
        """Whether every ion has the same diameter."""
        return math.isclose(min(self.diameters), max(self.diameters), rel_tol=1e-9)

    @property
    def is_restricted(self) -> bool:
        """Whether it is the RPM."""
        return self.symmetric and self.equal_sizes

    @property
    def packing(self) -> float:
        """The share of the volume that the spheres fill."""
        return (
            math.pi / 6 * sum(n * d**3 for n, d in zip(self.densities, self.diameters, strict=True))
        )

    def mean_diameter(self) -> float:
        """The closest approach of an average cation and an average anion."""
        if self.equal_sizes:
            return self.diameters[0]
        species = list(zip(self.valences, self.diameters, self.densities, strict=True))
        sides = ([(d, n) for z, d, n in species if z * sign > 0] for sign in (1, -1))
        return sum(sum(d * n for d, n in side) / sum(n for _, n in side) for side in sides) / 2

    def in_diameters(self) -> Model:
        """The same, with the mean diameter as the unit of length."""
        sigma = self.mean_diameter()
        diameters = tuple(d / sigma for d in self.diameters)
        densities = tuple(n * sigma**3 for n in self.densities)
        return Model(self.valences, diameters, densities, self.bjerrum_length / sigma)

    def reduced(self) -> tuple[float, float]:
        """ρ* and T* of the RPM that has this mean diameter, number of ions and Debye length."""
        total, sigma = sum(self.densities), self.mean_diameter()
        squares = sum(n * z * z for n, z in zip(self.densities, self.valences, strict=True))
        return total * sigma**3, sigma / (self.bjerrum_length * (squares / total))


def debye_length(rho_star: float, t_star: float) -> float:
    """In σ, with every ion counted (Eq. 8). Two roots, since the ratio can overflow."""
    return math.sqrt(t_star / (4 * math.pi)) / math.sqrt(rho_star)


def check_packing(rho_star: float) -> float:
    """`rho_star`, if spheres can be packed so densely."""
    if (packing := math.pi * limits.positive("rho_star", rho_star) / 6) > _CLOSE_PACKING:
        raise ValueError(
            f"the ions would have a packing fraction of {packing:.3g}, and spheres cannot exceed "
            f"{_CLOSE_PACKING:.2f}: check the concentration, the diameter and their units"
        )
    return float(rho_star)


@dataclass(frozen=True, repr=False)
class LabState(Result):
    """The attributes of an `Electrolyte`, which describes them."""

    concentration_mol_per_l: float
    temperature_k: float
    diameter_nm: float
    valence: int | None
    permittivity: float
    permittivity_source: str
    bjerrum_length_nm: float
    debye_length_nm: float
    rho_star: float
    t_star: float
    warning: str
    salt_type: str
    ions: str
    diameter_source: str
    ionic_strength_mol_per_l: float
    molality_mol_per_kg: float | None
    density_source: str | None
    species: tuple[Species, ...] = field(repr=False)
    model: Model = field(repr=False)
    scale: MolalScale | None = field(repr=False)

    @property
    def named(self) -> bool:
        """False if only the ions' charges were given."""
        return self.species[0].name != "cation"

    def molarity(self, rho_star: float) -> float:
        """The concentration in mol/L at which this salt has the reduced density `rho_star`."""
        return rho_star * self.concentration_mol_per_l / self.rho_star

    def litres_per_mole(self, volume: float) -> float:
        """An association constant in σ³, such as K or Δ₁, converted to L/mol."""
        return volume * self.diameter_nm**3 * PER_NM3
