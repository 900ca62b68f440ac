"""The fluid being solved: its state, and its pair potentials with the Coulomb tail split off.

Every pair function is an array of two rows. In the *pair* basis they are the like (++) and
unlike (+-) functions. In the *channel* basis they are half the sum (density) and half the
difference (charge), in which the Ornstein-Zernike equations of a symmetric salt decouple.
"""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import erf, erfc

from rpmlib.arrays import Array

SPLIT = 1.5
"""The tail is ±l_B erf(SPLIT r)/r. Converged results do not depend on this choice."""

_MIX = np.array([[1.0, 1.0], [1.0, -1.0]])
_UNMIX = _MIX / 2


def to_pairs(channels: Array) -> Array:
    """(density, charge) → (like, unlike)."""
    return _MIX.dot(channels)


def to_channels(pairs: Array) -> Array:
    """(like, unlike) → (density, charge)."""
    return _UNMIX.dot(pairs)


class Nodes(Protocol):
    """Where a grid needs the potentials."""

    r: Array
    k: Array
    outside: Array


_UNIT_POTENTIALS: WeakKeyDictionary[Nodes, tuple[Array, Array]] = WeakKeyDictionary()


class Direction(NamedTuple):
    """Rates of change of ln ρ*, ln β* and ln κ along a path through the states.

    A mixture has no κ, and its third coordinate is the strength of its own potential.
    """

    rho: float = 0.0
    coupling: float = 0.0
    kappa: float = 0.0


class Fluid(NamedTuple):
    """Charged hard spheres (Eq. 1), with the attraction softened if κ is finite (Eq. 14).

    `coupling` is β* = l_B/σ = 1/T*, and 0 for uncharged spheres.
    """

    rho: float
    coupling: float
    kappa: float = math.inf

    @property
    def inverse_debye_length(self) -> float:
        """κ_D σ with every ion counted (Eq. 8)."""
        return math.sqrt(4 * math.pi * self.coupling * self.rho)

    @property
    def coordinates(self) -> tuple[float, float, float]:
        """The three numbers whose logarithms a `Direction` changes."""
        return self

    def __str__(self) -> str:
        t_star = f", t_star = {1 / self.coupling:.4g}" if self.coupling else ""
        kappa = f", kappa = {self.kappa:.4g}" if self.kappa < math.inf else ""
        return f"rho_star = {self.rho:.4g}{t_star}{kappa}"

    def moved(self, direction: Direction, distance: float) -> Fluid:
        """The state that lies `distance` along `direction`."""
        return Fluid(*(x * math.exp(d * distance) for x, d in zip(self, direction, strict=True)))

    def softening(self, r: Array) -> Array:
        """The attraction that the reference fluid lacks: -βφ_ass of Eq. 15."""
        return self.coupling * erfc(self.kappa * r) / r

    def softening_slope(self, r: Array) -> Array:
        """∂(softening)/∂ln κ."""
        if math.isinf(self.kappa):
            return np.zeros_like(r)
        exponent = np.minimum(self.kappa * r, 30.0) ** 2
        return -2 / math.sqrt(math.pi) * self.coupling * self.kappa * np.exp(-exponent)

    def short_range(self, r: Array) -> Array:
        """βφ outside the core less its tail, in the pair basis."""
        coulomb = self.coupling * erfc(SPLIT * r) / r
        return np.array([coulomb, self.softening(r) - coulomb])

    def potentials(self, grid: Nodes) -> tuple[Array, Array]:
        """`short_range` on a grid, and the transformed tail in the channel basis."""
        if (unit := _UNIT_POTENTIALS.get(grid)) is None:
            rpm = Fluid(0.0, 1.0)
            tail_hat = np.array([np.zeros_like(grid.k), rpm.tail_transform(grid.k)])
            unit = _UNIT_POTENTIALS[grid] = rpm.short_range(grid.r) * grid.outside, tail_hat
        potential = self.coupling * unit[0]
        if self.kappa < math.inf:
            potential[1] += self.softening(grid.r) * grid.outside
        return potential, self.coupling * unit[1]

    def tail(self, r: Array) -> Array:
        """The tail of βφ for like ions, which is also its charge channel."""
        r = np.maximum(r, 1e-100)
        return self.coupling * erf(SPLIT * r) / r

    def tail_transform(self, k: Array) -> Array:
        """The Fourier transform of `tail`; k may be complex."""
        return 4 * math.pi * self.coupling * np.exp(-((k / (2 * SPLIT)) ** 2)) / k**2
