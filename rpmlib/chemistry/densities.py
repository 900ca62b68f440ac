"""The volume that salt adds to water."""

from __future__ import annotations

import functools
import math
import statistics
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rpmlib import published
from rpmlib.chemistry import handbook, salts
from rpmlib.chemistry.ions import SYMBOLS, Ion

_MARGIN = 10.0  # kelvins by which a fit's range of temperature is widened
_STANDARD_LIMIT = 3.0  # mol/kg, up to which a volume at infinite dilution is used


class _Fit(NamedTuple):
    """Laliberté's (2009) five coefficients for a salt, and the range of his data."""

    c: tuple[float, ...]
    coldest: float
    hottest: float
    strongest: float

    def apparent_density(self, fraction: float, celsius: float) -> float:
        """The salt's apparent density in g/L, where all solutes make up this mass fraction."""
        c, w = self.c, min(fraction, self.strongest)  # beyond its data a fit can have a pole
        growth = math.exp(1e-6 * (celsius + c[4]) ** 2)
        return (c[0] * w + c[1]) * growth / (w + c[2] + c[3] * celsius)


@functools.cache
def _fits() -> dict[salts.Counts, _Fit]:
    fits = {}
    for formula, row in handbook.table("Electrolytes/Laliberte2009.tsv", "Formula").items():
        if row["c0"] and len(found := salts.candidates(formula, False)) == 1:
            limits = (float(row[name]) for name in ("Min T", "Max T", "Max w"))
            fits[found[0].counts] = _Fit(tuple(float(row[f"c{n}"]) for n in range(5)), *limits)
    return fits


@functools.cache
def standard_volumes() -> dict[Ion, float]:
    """Each ion's share, in L/mol, of its salts' volumes at 25 °C and infinite dilution.

    Only sums matter, so H+ is given none. Medians keep one faulty row from spreading.
    """
    rows = [
        (dict(salts.parse(row["salt"]).counts), row["volume_ml_per_mol"] / 1000)
        for row in published.load("may-2011")
        if row["volume_ml_per_mol"] is not None
    ]
    volumes = {(proton := SYMBOLS["H"][0]): 0.0}
    for _ in range(6):
        shares: dict[Ion, list[float]] = {}
        for counts, volume in rows:
            for ion, other in (list(counts), list(counts)[::-1]):
                if other in volumes and ion != proton:
                    share = (volume - counts[other] * volumes[other]) / counts[ion]
                    shares.setdefault(ion, []).append(share)
        volumes |= {ion: statistics.median(values) for ion, values in shares.items()}
    return volumes


def _as_salts(molalities: Mapping[Ion, float]) -> Iterator[tuple[salts.Counts, float]]:
    """Pair the ions into salts, sharing each cation among the anions by their charge."""
    charge = sum(m * abs(ion.charge) for ion, m in molalities.items()) / 2
    for cation in (ion for ion in molalities if ion.charge > 0):
        for anion in (ion for ion in molalities if ion.charge < 0):
            counts = salts.neutral_pair(cation, anion)
            yield (
                counts,
                molalities[cation] * molalities[anion] * -anion.charge / charge / counts[0][1],
            )


def added_volume(molalities: Mapping[Ion, float], kelvin: float) -> tuple[float, float, set[str]]:
    """What these ions add to a kilogram of water.

    Returns:
        The liters, the molality of the salts that no table covers here, and the sources.
    """
    grams = sum(m * ion.molar_mass for ion, m in molalities.items())
    celsius, volume, unknown, sources = kelvin - 273.15, 0.0, 0.0, set()
    for counts, molality in _as_salts(molalities):
        mass, fit = molality * salts.Salt(counts).weighed_mass(), _fits().get(counts)
        covered = fit and fit.coldest - _MARGIN <= celsius <= fit.hottest + _MARGIN
        if fit and covered and mass / (1000 + mass) <= 1.05 * fit.strongest:
            volume += mass / fit.apparent_density(grams / (1000 + grams), celsius)
            sources.add("Laliberte (2009)")
        elif (
            abs(celsius - 25) <= _MARGIN
            and molality <= _STANDARD_LIMIT
            and all(ion in standard_volumes() for ion, _ in counts)
        ):
            volume += molality * sum(n * standard_volumes()[ion] for ion, n in counts)
            sources.add("the volumes at infinite dilution of May et al. (2011)")
        else:
            unknown += molality
    return volume, unknown, sources
