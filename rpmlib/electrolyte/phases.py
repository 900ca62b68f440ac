"""Where a state lies against the coexistence region that Monte Carlo simulations find."""

from __future__ import annotations

from typing import Any

from rpmlib import published

COLDEST = 0.04
"""The lowest T* at which the fitted boundary is used. Its vapor branch falls to zero near 0.037."""


def locate(rho_star: float, t_star: float) -> dict[str, Any]:
    """`phase`, T* over its critical value, and the coexisting densities where they are known."""
    (fit,) = published.load("monte-carlo-boundary")
    place: dict[str, Any] = {"t_over_t_critical": t_star / fit["t_critical"]}
    if t_star >= fit["t_critical"]:
        return place | {"phase": "one phase: above the critical temperature"}
    vapor, liquid = published.monte_carlo_boundary(max(t_star, COLDEST))
    if t_star >= COLDEST:
        place |= {"vapor_rho_star": vapor, "liquid_rho_star": liquid}
    if vapor < rho_star < liquid:  # the region only widens on cooling
        return place | {"phase": "two phases"}
    if t_star < COLDEST:
        return place | {"phase": "unknown: colder than the simulated boundary"}
    return place | {"phase": f"one phase: {'dilute' if rho_star <= vapor else 'dense'} side"}
