"""Measured mean activity coefficients of salts in water at 25 °C, on the molal scale."""

from __future__ import annotations

import functools
import math

from rpmlib import published
from rpmlib.chemistry import salts, solvents
from rpmlib.chemistry.scales import PER_NM3, STANDARD_KELVIN, bjerrum_length_nm

_SHELL = 1.2  # Pitzer's b, the same for every salt


@functools.cache
def tabulated() -> dict[str, dict[float, float]]:
    """The coefficients by salt and molality, from the tables of Hamer and Wu, and of Goldberg."""
    tables: dict[str, dict[float, float]] = {}
    for row in published.load("hamer-wu-1972") + published.load("goldberg"):
        tables.setdefault(row["salt"], {})[row["molality"]] = row["mean_activity_coefficient"]
    return tables


@functools.cache
def correlated() -> dict[str, dict[str, float]]:
    """The Pitzer parameters of each salt, with which May et al. (2011) summarize its data."""
    return {row["salt"]: row for row in published.load("may-2011")}


@functools.cache
def _debye_hueckel_slope() -> float:
    """Pitzer's A_φ for water at 25 °C."""
    water = solvents.find("water")
    length = bjerrum_length_nm(water.permittivity(STANDARD_KELVIN).value, STANDARD_KELVIN)
    return math.sqrt(2 * math.pi * PER_NM3 * (water.density(STANDARD_KELVIN) or 0) * length**3) / 3


def pitzer(salt: str, molality: float) -> float:
    """The mean activity coefficient of a salt at a molality, from Pitzer's equation."""
    p, ((cation, plus), (anion, minus)) = correlated()[salt], salts.parse(salt).counts
    charges = cation.charge, -anion.charge
    root = math.sqrt(molality * (plus * charges[0] ** 2 + minus * charges[1] ** 2) / 2)
    screening = root / (1 + _SHELL * root) + 2 / _SHELL * math.log1p(_SHELL * root)
    second = 2 * p["beta0"]
    for name, alpha in zip(
        ("beta1", "beta2"), (1.4, 12) if charges == (2, 2) else (2, 50), strict=True
    ):
        x = alpha * root
        second += 2 * p[name] / x**2 * (1 - (1 + x - x * x / 2) * math.exp(-x))
    pairs = molality * math.sqrt(plus * minus)
    virial = 2 * pairs * second + 3 * pairs**2 * p["c_phi"]
    return math.exp(
        virial * math.sqrt(plus * minus) / (plus + minus)
        - math.prod(charges) * _debye_hueckel_slope() * screening
    )


def activity_coefficient(salt: str, molality: float) -> float | None:
    """The measured γ±: from a table, or else from Pitzer's equation in its range, or else None."""
    if value := tabulated().get(salt, {}).get(molality):
        return value
    covered = salt in correlated() and molality <= correlated()[salt]["highest_molality"]
    return pitzer(salt, molality) if covered else None
