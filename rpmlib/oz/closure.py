"""Closures: h(r) outside the core, from γ = h - c and the potential βφ."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rpmlib.oz.panels import Array


class Closed(NamedTuple):
    """h and its partial derivatives."""

    h: Array
    dh_dgamma: Array
    dh_dpotential: Array


Closure = Callable[[Array, Array], Closed]


def hypernetted_chain(gamma: Array, potential: Array) -> Closed:
    """g = exp(γ - βφ). Only the difference enters, so the Coulomb tail drops out of both."""
    h = np.expm1(gamma - potential)
    return Closed(h, h + 1, -h - 1)


def mean_spherical(gamma: Array, potential: Array) -> Closed:
    """c = -βφ. The Coulomb tail drops out here too."""
    one = np.ones_like(gamma)
    return Closed(gamma - potential, one, -one)


def percus_yevick(gamma: Array, potential: Array) -> Closed:
    """g = exp(-βφ)(1 + γ). The tail does not drop out, so this is for uncharged spheres."""
    boltzmann = np.exp(-potential)
    h = np.expm1(-potential) + boltzmann * gamma
    return Closed(h, boltzmann, -h - 1)


CLOSURES: dict[str, Closure] = {
    "hnc": hypernetted_chain,
    "msa": mean_spherical,
    "py": percus_yevick,
}
