"""One smooth free energy, fitted at once to the energy, Z and βμ of many runs.

The three are derivatives of βa, so each run tells of the other two quantities at its neighbors,
and the result is thermodynamically consistent. βa is `baseline` plus a sum of Gaussian bumps. Their
heights have a prior that favors smoothness, and the fit is the usual Bayesian least squares. A box
of N ions is taken to differ from the bulk by a smooth function over N, which runs of two sizes
reveal: the surface is the bulk's, and its errors include that step.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular

from rpmlib.arrays import Array
from rpmlib.oz.threads import single_threaded
from rpmlib.simulation.stored import baseline
from rpmlib.simulation.stored.runs import StoredRun

QUANTITIES = ("energy", "compressibility_factor", "chemical_potential")
# N times what a box adds to each in a Debye–Hückel fluid. It lacks the k = 0 wave of charge, which
# holds ½ kT of energy and a third as much of βpV, and its number of ions cannot fluctuate.
BOX_SHIFTS = np.array([-1 / 2, -1 / 6, 1 / 2])

_STEP = 1e-20  # f(x + ih) = f(x) + ih f′(x) to rounding, so one call gives a derivative too
_DILUTE = 1e-6  # below this ρ* the bumps vanish as ρ*, and leave the baseline's limiting laws
_ACROSS, _DOWN = np.linspace(-0.1, 1.1, 27), np.linspace(-0.15, 1.15, 17)  # the bumps' centers


@dataclass(frozen=True)
class Prior:
    """How large and how smooth the corrections are expected to be.

    The defaults are near those that make the stored runs most probable: see `log_evidence`.

    Attributes:
        height: Of the bumps at T* = 0.05, which scale as a `power` of the coupling.
        onset: The ρ* below which they fade, as a power `fading` of it.
        lengths: Over which they are alike, in the two coordinates.
        box: N times a box's unforeseen error in each quantity, at T* = 0.05. It has its own
            `box_lengths` and `box_power`.
    """

    height: float = 4.8
    power: float = 1.8
    onset: float = 0.0054
    fading: float = 0.6
    lengths: tuple[float, float] = (0.24, 0.05)
    box: tuple[float, float, float] = (1.5, 0.34, 0.4)
    box_lengths: tuple[float, float] = (0.15, 0.1)
    box_power: float = 0.6

    def box_error(self, t_star: Any, ions: Any) -> Array:
        """What a box may add to each of `QUANTITIES`, beyond `BOX_SHIFTS`."""
        return np.multiply.outer(self.box, (0.05 / t_star) ** self.box_power / ions)


def _coordinates(log_rho: Any, log_coupling: Any) -> tuple[Any, Any]:
    """The fit's coordinates, from about 0 to 1: logarithms, with more room for the liquid."""
    rho = np.exp(log_rho)
    return (np.log(1 + rho / _DILUTE) + 3 * rho) / 15.6, (log_coupling + 0.7) / 3.9


def _alike(x: Array, length: float) -> Array:
    """The Matérn correlation function of order 5/2."""
    distance = np.sqrt(5) * abs(x[:, None] - x) / length
    return (1 + distance + distance**2 / 3) * np.exp(-distance)


def _derivatives(values: Any) -> Array:
    """Excess βa, u, Z − 1 and excess βμ, from βa at the two complex points of `_points`."""
    a, z, u = values[0].real, values[0].imag / _STEP, values[1].imag / _STEP
    return np.array([a, u, z, a + z])


def _points(rho: Any, t: Any) -> tuple[Any, Any]:
    log_rho, log_coupling = np.log(rho), -np.log(t)
    return (
        np.array([log_rho + 1j * _STEP, log_rho]),
        np.array([log_coupling, log_coupling + 1j * _STEP]),
    )


def _terms(rho: Any, t: Any, prior: Prior) -> tuple[Array, Array]:
    """What the baseline gives for βa and each of `QUANTITIES`, and what each bump adds to them."""
    log_rho, log_coupling = _points(rho, t)
    x, y = _coordinates(log_rho, log_coupling)
    envelope = prior.height * (np.exp(log_coupling) / 20) ** prior.power
    for onset, fading in ((prior.onset, prior.fading), (_DILUTE, 1 - prior.fading)):
        envelope = envelope / (1 + onset / np.exp(log_rho)) ** fading
    across, down = (
        np.exp(-0.5 * ((z[..., None] - centers) / (1.2 * (centers[1] - centers[0]))) ** 2) / 3
        for z, centers in ((x, _ACROSS), (y, _DOWN))
    )
    bumps = (envelope[..., None] * across)[..., None] * down[..., None, :]
    known = _derivatives(baseline.excess_free_energy(log_rho, log_coupling))
    ideal = np.log(rho / 2)
    known += np.array([ideal - 1, 0 * ideal, 1 + 0 * ideal, ideal])
    return known, _derivatives(bumps.reshape(*x.shape, -1))


class Surface:
    """The fit to some runs of the RPM.

    Attributes:
        log_evidence: ln of the probability of the runs under the prior, less a constant.
    """

    @single_threaded()
    def __init__(self, runs: Sequence[StoredRun], prior: Prior | None = None) -> None:
        self.prior = prior = prior or Prior()
        rho, t, ions = np.array([(r.rho_star, r.t_star, r.ions) for r in runs]).T
        known, bumps = _terms(rho, t, prior)
        # Mixed so that the unknowns are independent, with unit variance, before the fit.
        roots = map(np.linalg.cholesky, map(_alike, (_ACROSS, _DOWN), prior.lengths))
        mixing = np.kron(*roots)
        x, y = _coordinates(np.log(rho), -np.log(t))
        boxes = _alike(x, prior.box_lengths[0]) * _alike(y, prior.box_lengths[1])

        rows, gaps, log_volume = [], [], 0.0
        for k, (name, size) in enumerate(zip(QUANTITIES, prior.box_error(t, ions), strict=True), 1):
            values, errors = np.array(
                [(getattr(r, name), getattr(r, f"{name}_error")) for r in runs], dtype=float
            ).T
            values -= BOX_SHIFTS[k - 1] / ions
            seen = np.isfinite(values)
            covariance = np.outer(size, size) * boxes + np.diag(errors**2)
            noise = np.linalg.cholesky(covariance[seen][:, seen])
            rows.append(solve_triangular(noise, bumps[k, seen] @ mixing, lower=True))
            gaps.append(solve_triangular(noise, (values - known[k])[seen], lower=True))
            log_volume += np.log(noise.diagonal()).sum()
        design, gap = np.vstack(rows), np.concatenate(gaps)
        factor = cho_factor(design.T @ design + np.eye(len(mixing)), lower=True)
        unknowns = cho_solve(factor, design.T @ gap)
        self._heights = mixing @ unknowns
        self._spread = solve_triangular(factor[0], mixing.T, lower=True).T.copy()
        log_volume += np.log(factor[0].diagonal()).sum()
        self.log_evidence = float(-gap @ (gap - design @ unknowns) / 2 - log_volume)

    def __call__(self, rho_star: Any, t_star: Any) -> tuple[Array, Array]:
        """βa and each of `QUANTITIES` along the first axis, and then their standard errors."""
        known, bumps = _terms(rho_star, t_star, self.prior)
        return known + bumps @ self._heights, np.linalg.norm(bumps @ self._spread, axis=-1)
