"""The two conversions between laboratory units and the model's."""

import math

from scipy import constants

PER_NM3 = constants.N_A * 1e-24
"""Particles in a cubic nanometer at 1 mol/L."""

STANDARD_KELVIN = 298.15
"""25 °C, at which the tables of activities hold, and shares by mass become volumes."""

_BJERRUM_NM_KELVIN = 1e9 * constants.e**2 / (4 * math.pi * constants.epsilon_0 * constants.k)


def bjerrum_length_nm(permittivity: float, kelvin: float) -> float:
    """l_B for unit charges (Eq. 1)."""
    return _BJERRUM_NM_KELVIN / (permittivity * kelvin)
