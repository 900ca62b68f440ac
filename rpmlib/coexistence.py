"""Vapor-liquid coexistence by the paper's route: a Wertheim vapor and an HNC liquid at p = 0."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import takewhile

from numpy.polynomial import polynomial
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from rpmlib import limits
from rpmlib.errors import NoSolutionError, NoStationaryPointError
from rpmlib.oz.edge import hnc_liquid_edge
from rpmlib.oz.panels import Array
from rpmlib.oz.solution import HncSolution
from rpmlib.oz.solve import hnc_isotherm
from rpmlib.results import Result
from rpmlib.wertheim.solve import WertheimSolution, solve_wertheim

_HIGHEST_PRESSURE = 0.15
_HIGHEST_TEMPERATURE = 0.07
_LIQUID_TOLERANCE = 1e-3  # set by the compressibility beside the fold; μ and Z are far better


@dataclass(frozen=True, repr=False)
class Liquid(Result):
    """The HNC liquid, extrapolated to zero pressure (Fig. 8).

    Attributes:
        t_star: σ/l_B.
        density: ρ* at p = 0, from a cubic ρ(p) through the same states.
        chemical_potential: βμ at p = 0.
        coefficients: Of the cubic βμ(p*), from the constant term up.
        states: The HNC solutions that were fitted.
    """

    t_star: float
    density: float
    chemical_potential: float
    coefficients: tuple[float, ...] = field(repr=False)
    states: tuple[HncSolution, ...] = field(repr=False)

    def fitted_chemical_potential(self, pressure: ArrayLike) -> Array:
        """The cubic βμ(p*)."""
        return polynomial.Polynomial(self.coefficients)(pressure)  # type: ignore


@dataclass(frozen=True, repr=False)
class Coexistence(Result):
    """A vapor and a liquid with one chemical potential (Fig. 9).

    Attributes:
        t_star: σ/l_B.
        alpha: The strength of clustering in the vapor (Eq. 27).
        vapor_density: ρ* of the vapor.
        liquid_density: ρ* of the liquid at p = 0.
        chemical_potential: βμ of both.
        vapor: The vapor's full solution.
        liquid: The liquid's extrapolation.
    """

    t_star: float
    alpha: float
    vapor_density: float
    liquid_density: float
    chemical_potential: float
    vapor: WertheimSolution = field(repr=False)
    liquid: Liquid = field(repr=False)


def solve_liquid(t_star: float) -> Liquid:
    """Fit a cubic μ(p) to the HNC liquid and read it at p = 0, which HNC may not reach.

    The fit takes every multiple of 0.01 in density from the edge of HNC up to p* = 0.15.
    """
    t_star = limits.within("t_star", t_star, limits.T_STAR)
    if t_star > _HIGHEST_TEMPERATURE:
        raise NoSolutionError(
            f"there is no liquid at zero pressure at t_star = {t_star:g}, far above the critical "
            f"temperature of 0.05; the extrapolation is offered up to {_HIGHEST_TEMPERATURE:g}"
        )
    return _liquid(t_star)


@lru_cache(maxsize=256)
def _liquid(t_star: float) -> Liquid:
    first = math.ceil(100 * 1.002 * hnc_liquid_edge(t_star))  # errors diverge at the fold itself
    isotherm = hnc_isotherm(
        (n / 100 for n in range(first, 91)), t_star, tolerance=_LIQUID_TOLERANCE
    )
    states = tuple(takewhile(lambda s: s.pressure < _HIGHEST_PRESSURE, isotherm))
    if len(states) < 5:
        raise NoSolutionError(
            f"at t_star = {t_star:g} HNC has only {len(states)} liquid states below p* = "
            f"{_HIGHEST_PRESSURE:g}, too few to extrapolate to p = 0: try a higher temperature"
        )
    mu, rho = polynomial.polyfit(
        [s.pressure for s in states], [(s.chemical_potential, s.rho_star) for s in states], 3
    ).T.tolist()
    return Liquid(t_star, rho[0], mu[0], tuple(mu), states)


def solve_coexistence(t_star: float, alpha: float = 0.0) -> Coexistence:
    """Find the vapor whose chemical potential is that of the liquid at p = 0 (Section V B).

    The route has no critical point of its own: above T* = 0.05 it only continues the curves.

    Raises:
        NoSolutionError: The liquid cannot be extrapolated, or the vapor never condenses.
        NoStationaryPointError: The Wertheim theory ends before the vapor is dense enough.
        ValueError: An argument is outside the supported range.
    """
    alpha = limits.within("alpha", alpha, limits.ALPHA)
    liquid = solve_liquid(t_star)

    @cache
    def vapor(log_rho: float) -> WertheimSolution:
        return solve_wertheim(math.exp(log_rho), t_star, alpha, locate_end=False)

    def excess(log_rho: float) -> float:
        return vapor(log_rho).chemical_potential - liquid.chemical_potential

    low = math.log(1e-3)
    while excess(low) > 0:
        low -= 1.5
    step, densest = 1.5, math.log(liquid.density)
    while True:
        try:
            if excess(high := min(low + step, densest)) > 0:
                break
            if high == densest:
                raise NoSolutionError(
                    f"at t_star = {t_star:g}, alpha = {alpha:g} the vapor stays stable up to the "
                    "liquid's own density, so nothing condenses: try a smaller alpha"
                )
            low = high
        except NoStationaryPointError as error:
            step /= 2
            if step < 2e-3:
                raise NoStationaryPointError(
                    f"at t_star = {t_star:g}, alpha = {alpha:g} the Wertheim vapor loses its "
                    f"stationary kappa at rho_star = {math.exp(low):.2g}, before it reaches the "
                    "liquid's chemical potential: try a smaller alpha or a lower temperature"
                ) from error
    found = vapor(brentq(excess, low, high, xtol=1e-6))
    return Coexistence(
        liquid.t_star,
        alpha,
        found.rho_star,
        liquid.density,
        liquid.chemical_potential,
        found,
        liquid,
    )
