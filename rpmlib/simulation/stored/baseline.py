"""A closed-form free energy that is exact at low density, so that little is left to interpolate.

It is hard spheres (Carnahan and Starling), ideal mass action between ions and pairs, and the
MSA among the ions that this leaves free. The arguments may be complex, for derivatives.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from scipy.special import gammaln

_POWERS = np.arange(4, 90, 2)  # enough for the series to converge at T* = 0.03
_LOG_TERMS = math.log(8 * math.pi) - gammaln(_POWERS + 1) - np.log(_POWERS - 3)


def association_constant(log_coupling: Any) -> Any:
    """K/σ³: the terms of the second virial coefficient from β*⁴ up, which the MSA lacks.

    At low T* it meets Bjerrum's constant, and at high T* it fades with no corner.
    """
    return np.exp(_LOG_TERMS + np.multiply.outer(log_coupling, _POWERS)).sum(axis=-1)


def excess_free_energy(log_rho: Any, log_coupling: Any) -> Any:
    """Per ion, in kT, from ln ρ* and ln β*."""
    rho, coupling = np.exp(log_rho), np.exp(log_coupling)
    packing = math.pi / 6 * rho
    spheres = packing * (4 - 3 * packing) / (1 - packing) ** 2
    free = 2 / (1 + np.sqrt(1 + 2 * association_constant(log_coupling) * rho))
    debye = np.sqrt(4 * math.pi * coupling * free * rho)
    screening = debye / (1 + np.sqrt(1 + 2 * debye))  # Γσ
    ionic = screening**3 / (3 * math.pi * rho) - coupling * free * screening / (1 + screening)
    return spheres + np.log(free) + (1 - free) / 2 + ionic
