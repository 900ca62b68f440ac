"""The RPM's thermodynamics at any state that the stored simulations surround."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass, field
from typing import overload

from numpy.typing import ArrayLike

from rpmlib import limits, published
from rpmlib.arrays import Number
from rpmlib.curves import Curve, OneOrMany, one_or_many
from rpmlib.errors import NoSolutionError, SolverError
from rpmlib.oz.threads import single_threaded
from rpmlib.simulation.stored.runs import stored_runs
from rpmlib.simulation.stored.surface import Surface
from rpmlib.simulation.values import Sampled

DENSEST = 0.7  # the range of the stored runs, here and in T*
TEMPERATURES = (0.04, 2.0)

_NEAR_CRITICAL = 0.052  # a smooth free energy has a critical point of its own, a little too warm
# Around the critical point a box's error does not fall as 1/N, so the fit cannot learn it. There
# the fit's βμ is up to 0.01 from an open box's of side 15, which is itself not the bulk's.
_CRITICAL_DENSITIES, _CRITICAL_WARMEST, _CRITICAL_ALLOWANCE = (0.02, 0.2), 0.055, 0.03
_SLACK = 1 + 1e-9  # the end of a computed range may be off by rounding


class NotSimulatedError(SolverError):
    """The stored simulations do not reach this state."""


class TwoPhaseError(NoSolutionError):
    """The fluid separates into vapor and liquid at this state."""


@dataclass(frozen=True, repr=False, eq=False)
class Interpolated(Sampled):
    """The bulk fluid, per ion and in kT. Each `_error` is a standard error.

    The errors allow for the runs' noise, the gaps between them, and the size of their boxes.
    Around the critical point, for T* below 0.055 and ρ* between 0.02 and 0.2, that last is not
    known. The errors of Z and βμ then include an allowance of 0.03; the others may be too small.

    Attributes:
        rho_star: Density of all ions, ρσ³.
        t_star: σ/l_B.
        energy: The potential energy.
        compressibility_factor: Z = βp/ρ, the osmotic coefficient.
        chemical_potential: βμ = βa + Z.
        excess_chemical_potential: βμ − ln(ρ*/2), which is ln γ±.
        free_energy: βa.
    """

    rho_star: float
    t_star: float
    energy: float
    energy_error: float
    compressibility_factor: float
    compressibility_factor_error: float
    chemical_potential: float
    chemical_potential_error: float
    excess_chemical_potential: float
    excess_chemical_potential_error: float
    free_energy: float = field(repr=False)
    free_energy_error: float = field(repr=False)

    @property
    def pressure(self) -> float:
        """βpσ³."""
        return self.rho_star * self.compressibility_factor


@functools.cache
def _surface() -> Surface:
    return Surface(stored_runs("plane", "table2"))


def two_phase_densities(t_star: float) -> tuple[float, float]:
    """The densities ρ* between which `interpolate_simulations` takes the fluid to separate.

    Both are 0 above the critical temperature. They are the paper's Monte Carlo boundary, which is a
    lattice model's, with its temperatures scaled to the top of the published range for the
    continuum's critical point.

    Examples:
        >>> [round(density, 3) for density in rpmlib.two_phase_densities(0.046)]
        [0.008, 0.243]
    """
    (lattice,) = published.load("monte-carlo-boundary")
    (continuum,) = published.load("critical-point-1999")
    ratio = t_star / (continuum["t_critical"] + continuum["t_critical_error"])
    return published.monte_carlo_boundary(ratio * lattice["t_critical"]) if ratio < 1 else (0, 0)


def _checked(rho_star: object, t_star: object) -> tuple[float, float]:
    rho = limits.within("rho_star", rho_star, (1e-100, math.inf))
    return rho, limits.positive("t_star", t_star)


def _interpolate(rho: float, t: float) -> Interpolated:
    state, (coldest, hottest) = f"rho_star = {rho:g}, t_star = {t:g}", TEMPERATURES
    if not (coldest / _SLACK <= t <= hottest * _SLACK and rho <= DENSEST * _SLACK):
        raise NotSimulatedError(
            f"the stored simulations cover t_star from {coldest:g} to {hottest:g} and rho_star up "
            f"to {DENSEST:g}, not {state}: run simulate, or use solve_hnc if it is hot"
        )
    vapor, liquid = two_phase_densities(t)
    (a, u, z, mu), (da, du, dz, dmu) = (x.tolist() for x in _surface()(rho, t))
    if vapor < rho < liquid or z <= 0:
        raise TwoPhaseError(
            f"at {state} the fluid separates into vapor and liquid, near rho_star = {vapor:.2g} "
            f"and {liquid:.2g}: move the density away from that range, or raise t_star"
        )
    if t < _NEAR_CRITICAL and _surface()(1.001 * rho, t)[0][-1] <= mu:
        raise NotSimulatedError(
            f"{state} is too near the critical point for a smooth fit, which is unstable there: "
            f"raise t_star to {_NEAR_CRITICAL:g}, or run simulate with many ions"
        )
    if t < _CRITICAL_WARMEST and _CRITICAL_DENSITIES[0] < rho < _CRITICAL_DENSITIES[1]:
        dz, dmu = (math.hypot(error, _CRITICAL_ALLOWANCE) for error in (dz, dmu))
    return Interpolated(rho, t, u, du, z, dz, mu, dmu, mu - math.log(rho / 2), dmu, a, da)


@overload
def interpolate_simulations(rho_star: Number, t_star: Number) -> Interpolated: ...
@overload
def interpolate_simulations(rho_star: ArrayLike, t_star: ArrayLike) -> Curve[Interpolated]: ...
@single_threaded()
def interpolate_simulations(rho_star: ArrayLike, t_star: ArrayLike) -> OneOrMany[Interpolated]:
    """The energy, Z and βμ of the RPM from the stored simulations: one state, or a `Curve`.

    All come from one smooth free energy. Below ρ* = 10⁻⁶, where the runs end, it goes over into
    the exact limit of free ions and pairs. It has no critical singularity.

    Raises:
        NotSimulatedError: T* is outside 0.04 to 2, ρ* is above 0.7, or the state is within
            a few percent of the critical point.
        TwoPhaseError: The state is between the coexisting vapor and liquid.

    Examples:
        >>> fluid = rpmlib.interpolate_simulations(0.1, 0.1)
        >>> round(fluid.energy, 2), round(fluid.energy_error, 3)
        (-5.05, 0.002)
    """
    state = {"rho_star": rho_star, "t_star": t_star}
    return one_or_many(Interpolated, _checked, lambda s: _interpolate(*s), **state)
