"""A mixture of any charges and sizes, described so that the routes for the RPM carry over.

Lengths are in the largest diameter. A pair function has a row for each pair i ≤ j. The state
is as for the RPM: ρ* is 6/π times the packing fraction, and the coupling is the strongest
attraction at contact. Everything else is in `SpeciesSet`, which a route never changes.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rpmlib.arrays import Array
from rpmlib.oz.potential import Direction, Fluid, Nodes

ShortRange = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class SpeciesSet:
    """The species of a mixture: all that stays the same along a route.

    Attributes:
        shares: The density of each species at ρ* = 1.
        bjerrum_length: For unit charges, at a coupling of 1.
        short_range: βφ besides the cores and charges, with a row for each pair.
    """

    valences: Array
    diameters: Array
    shares: Array
    bjerrum_length: float
    short_range: ShortRange | None = None

    @cached_property
    def pairs(self) -> tuple[NDArray[np.intp], ...]:
        """The two species of each row."""
        return tuple(np.triu_indices(self.valences.size))

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        """The row of each two species."""
        return pair_rows(self.valences.size)

    @cached_property
    def products(self) -> Array:
        """z z l_B at a coupling of 1, as a column."""
        i, j = self.pairs
        return (self.bjerrum_length * self.valences[i] * self.valences[j])[:, None]

    @cached_property
    def contacts(self) -> Array:
        """The closest approach of each pair, as a column."""
        return contact_distances(self.diameters)[:, None]

    def to_matrices(self, rows: Array) -> Array:
        """Turn a pair function's rows into one symmetric matrix for each node."""
        return rows.T[:, self.rows]

    def to_rows(self, matrices: Array) -> Array:
        """The inverse of `to_matrices`."""
        i, j = self.pairs
        return matrices[:, i, j].T


def pair_rows(count: int) -> NDArray[np.intp]:
    """The symmetric matrix of the rows in which pairs are kept."""
    rows, (i, j) = np.empty((count, count), dtype=np.intp), np.triu_indices(count)
    rows[i, j] = rows[j, i] = np.arange(i.size)
    return rows


def contact_distances(diameters: Array) -> Array:
    """The closest approach of each pair. It is rounded, so that equal ones share a panel's edge."""
    i, j = np.triu_indices(diameters.size)
    return np.round((diameters[i] + diameters[j]) / 2, 13)


class Mixture(NamedTuple):
    """The counterpart of `Fluid`. Its attraction is never softened, so `kappa` is infinite.

    `strength` multiplies the species' own short-range potential. It is below 1 only on the way
    to a state, where that potential is too strong to start from.
    """

    rho: float
    coupling: float
    kappa: float
    species: SpeciesSet
    strength: float = 1.0

    @property
    def densities(self) -> Array:
        """The number density of each species."""
        return self.rho * self.species.shares

    @property
    def inverse_debye_length(self) -> float:
        """κ_D, with every ion counted."""
        squares = float(self.densities @ self.species.valences**2)
        return math.sqrt(4 * math.pi * self.coupling * self.species.bjerrum_length * squares)

    @property
    def coordinates(self) -> tuple[float, float, float]:
        """The three numbers whose logarithms a `Direction` changes."""
        return self.rho, self.coupling, self.strength

    def __str__(self) -> str:
        parts = [f"a packing fraction of {math.pi / 6 * self.rho:.3g}"]
        if self.coupling:
            parts.append(f"a Coulomb attraction of {self.coupling:.3g} kT at contact")
        if self.species.short_range:
            parts.append(f"{self.strength:.3g} times short_range")
        return " and ".join(parts)

    def moved(self, direction: Direction, distance: float) -> Mixture:
        """The state that lies `distance` along `direction`."""
        rho, coupling, strength = Fluid(*self.coordinates).moved(direction, distance)
        return Mixture(rho, coupling, self.kappa, self.species, strength)

    def short_range(self, r: Array) -> Array:
        """βφ outside the core less its Coulomb tail."""
        potential = self.species.products * Fluid(0.0, self.coupling).short_range(r)[0]
        own = self.species.short_range
        return potential + self.strength * own(r) if own else potential

    def tail(self, r: Array) -> Array:
        """The Coulomb tail of βφ."""
        return self.species.products * Fluid(0.0, self.coupling).tail(r)

    def tail_transform(self, k: Array) -> Array:
        """The Fourier transform of `tail`; k may be complex."""
        return self.species.products * Fluid(0.0, self.coupling).tail_transform(k)

    def unit_tail_transform(self, k: Array) -> Array:
        """The Fourier transform of the tail between two unit charges."""
        return Fluid(0.0, self.coupling * self.species.bjerrum_length).tail_transform(k)

    def potentials(self, grid: Nodes) -> tuple[Array, Array]:
        """`short_range` on a grid, and the transformed tail."""
        return np.where(grid.outside, self.short_range(grid.r), 0.0), self.tail_transform(grid.k)

    def screened_gamma(self, r: Array) -> Array:
        """γ less the tail in the theory of Debye and Hückel, each pair with its own core."""
        screening, core = self.inverse_debye_length, self.species.contacts
        outer = np.maximum(r, core)
        cloud = (1 - np.exp(-screening * (outer - core)) / (1 + screening * core)) / outer
        return self.coupling * self.species.products * cloud - self.tail(r)
