"""The Ornstein-Zernike equations on a grid: residual, Jacobian and Newton's method.

The unknown is γ = h - c less the Coulomb tail, in the channel basis. Likewise `c` has the
tail removed, so both are short-ranged and h = γ + c still holds.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from rpmlib.oz.closure import Closure
from rpmlib.oz.grid import Grid
from rpmlib.oz.panels import Array
from rpmlib.oz.potential import Direction, Fluid, to_channels, to_pairs

_CONVERGED = 1e-11
_ROUNDING_FLOOR = 1e-9  # enough on the coarsest grid, and where a stiff state stalls


class Factorization:
    """The LU factors of a square matrix, which is overwritten."""

    def __init__(self, matrix: Array) -> None:
        # LAPACK wants Fortran order; factorizing the transpose avoids a copy.
        self._lu, self._pivots, _ = dgetrf(matrix.T, overwrite_a=True)

    def solve(self, right: Array) -> Array:
        """The solution, in the shape of the right-hand side."""
        solution: Array = dgetrs(self._lu, self._pivots, right.ravel(), trans=1)[0]
        return solution.reshape(right.shape)

    @property
    def positive(self) -> bool:
        """Whether the determinant is positive."""
        swaps = np.count_nonzero(self._pivots != np.arange(self._pivots.size))
        return bool((swaps + np.count_nonzero(self._lu.diagonal() < 0)) % 2 == 0)


class Iterate:
    """A trial γ for one fluid on one grid, and all that follows from it."""

    def __init__(self, grid: Grid, closure: Closure, fluid: Fluid, gamma: Array) -> None:
        self.grid, self.closure, self.fluid, self.gamma = grid, closure, fluid, gamma
        self.potential = fluid.short_range(grid.r) * grid.outside
        self.tail_hat = np.array([np.zeros_like(grid.k), fluid.tail_transform(grid.k)])
        # A wild trial may overflow. `admissible` then rejects it.
        with np.errstate(all="ignore"):
            self._closed = closure(to_pairs(gamma) * grid.outside, self.potential)
            self.h_pairs = np.where(grid.outside, self._closed.h, -1.0)
            self.h = to_channels(self.h_pairs)
            self.c = self.h - gamma
            self.c_hat = self.c @ grid.forward
            full_c_hat = self.c_hat - self.tail_hat
            self.structure_factor = 1 / (1 - fluid.rho * full_c_hat)
            self.h_hat = full_c_hat * self.structure_factor
            self.gamma_hat = fluid.rho * self.h_hat * self.c_hat
            self.gamma_hat -= self.tail_hat * self.structure_factor
            self.contact = self.h[:, -1:] + [[1.0], [0.0]]  # g(σ⁺), which is the jump in c
            self.residual = self.gamma_hat @ grid.backward - gamma
            self.residual += fluid.rho * self.contact**2 * grid.lost_overlap

    def at(self, gamma: Array, fluid: Fluid | None = None) -> Iterate:
        """Another trial on the same grid."""
        return Iterate(self.grid, self.closure, fluid or self.fluid, gamma)

    def on(self, grid: Grid) -> Iterate:
        """The same trial on another grid."""
        return Iterate(grid, self.closure, self.fluid, self.grid.resample(self.gamma, grid))

    def correlations_at(self, r: Array) -> tuple[Array, Array]:
        """h and c in the pair basis at any distances, by transforming γ̂ straight to them."""
        backward = self.grid.backward_to(r)
        lost = self.fluid.rho * self.contact**2 * self.grid.lost_overlap_at(r, backward)
        gamma, outside = to_pairs(self.gamma_hat @ backward + lost), r >= 1
        closed = self.closure(gamma * outside, self.fluid.short_range(r) * outside)
        h = np.where(outside, closed.h, -1.0)
        return h, h - gamma

    @property
    def admissible(self) -> bool:
        """Whether everything is finite and both structure factors are positive."""
        return bool(self.structure_factor.min() > 0 and np.isfinite(self.residual).all())

    @cached_property
    def _feedback(self) -> Array:
        """∂γ̂/∂ĉ = S² - 1, in a form that keeps its digits in a dilute gas."""
        return self.fluid.rho * self.h_hat * (self.structure_factor + 1)

    def jacobian(self) -> Array:
        """-∂(residual)/∂γ. It is the identity for an ideal gas and singular at a fold."""
        grid, n = self.grid, self.grid.r.size
        same, cross = to_channels(self._closed.dh_dgamma * grid.outside)
        matrix = np.empty((2, n, 2, n))
        for row, other in ((0, 1), (1, 0)):
            response = grid.backward.T @ (grid.forward * self._feedback[row]).T
            np.multiply(response, 1 - same, out=matrix[row, :, row])
            np.multiply(response, -cross, out=matrix[row, :, other])
            jump = 2 * self.fluid.rho * self.contact[row] * grid.lost_overlap
            matrix[row, :, row, -1] -= jump * same[-1]
            matrix[row, :, other, -1] -= jump * cross[-1]
        square = matrix.reshape(2 * n, 2 * n)
        square.flat[:: 2 * n + 1] += 1
        return square

    @cached_property
    def factors(self) -> Factorization:
        """The factorized Jacobian."""
        return Factorization(self.jacobian())

    def residual_rate(self, direction: Direction) -> Array:
        """The rate of change of the residual at fixed γ as the state moves."""
        grid, rho = self.grid, self.fluid.rho
        d_potential = direction.coupling * self.potential
        d_potential[1] += direction.kappa * self.fluid.softening_slope(grid.r)
        d_c = to_channels(self._closed.dh_dpotential * d_potential * grid.outside)
        d_gamma_hat = (
            self._feedback * (d_c @ grid.forward)
            - direction.coupling * self.tail_hat * self.structure_factor**2
            + direction.rho * rho * self.h_hat**2
        )
        d_jump = rho * self.contact * (2 * d_c[:, -1:] + direction.rho * self.contact)
        rate: Array = d_gamma_hat @ grid.backward + d_jump * grid.lost_overlap
        return rate

    def gamma_rate(self, direction: Direction) -> Array:
        """The rate of change of a solution as the state moves."""
        return self.factors.solve(self.residual_rate(direction))

    def size_of(self, step: Array) -> float:
        """The size of a change in γ, measured so that rounding in a large γ does not count."""
        return float(np.max(np.abs(step) / (1 + 0.01 * np.abs(self.gamma))))


def newton(trial: Iterate, factors: Factorization | None = None) -> Iterate | None:
    """Iterate to a solution on the physical branch, or return None.

    A factorized Jacobian, perhaps a neighbouring state's, is reused for as long as it converges
    quickly. The iteration gives up as soon as it stops contracting, so it cannot wander to a
    distant branch; and past a fold, on the unphysical branch, the determinant is negative.
    """
    previous = 8.0
    for _ in range(40):
        if not trial.admissible:
            return None
        step = factors.solve(trial.residual) if factors else None
        if step is None or trial.size_of(step) > 0.15 * previous:
            factors = trial.factors
            if not factors.positive:
                return None
            step = factors.solve(trial.residual)
        size = trial.size_of(step)
        if not size < previous:
            return trial if size < _ROUNDING_FLOOR else None
        trial, previous = trial.at(trial.gamma + step), size
        if size < (_CONVERGED if trial.grid.level else _ROUNDING_FLOOR):
            return trial if trial.admissible else None
    return None
