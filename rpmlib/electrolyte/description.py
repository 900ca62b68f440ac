"""An answer as a short report for a person to read."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from typing import Any

from rpmlib.electrolyte.state import LabState

# Label, field and unit. "length" stands for nm where they are known, and otherwise sigma.
_REPORT = {
    "State": (
        ("reduced density rho*", "rho_star", ""),
        ("reduced temperature T*", "t_star", ""),
        ("ionic strength", "ionic_strength_mol_per_l", "mol/L"),
        ("Bjerrum length", "bjerrum_length_nm", "nm"),
        ("Debye length", "debye_length", "length"),
    ),
    "DHBj": (
        ("association constant", "association_constant_l_per_mol", "L/mol"),
        ("free fraction", "free_fraction_dhbj", ""),
        ("screening length", "screening_length_dhbj", "length"),
    ),
    "Wertheim": (
        ("association constant", "association_constant_wertheim_l_per_mol", "L/mol"),
        ("free fraction", "free_fraction_wertheim", ""),
        ("screening length", "screening_length_wertheim", "length"),
    ),
    "HNC": (
        ("osmotic coefficient", "osmotic_coefficient_hnc", ""),
        ("mean activity coefficient", "activity_coefficient_hnc", ""),
        ("decay length", "decay_length_hnc", "length"),
        ("wavelength", "decay_wavelength_hnc", "length"),
    ),
    "Cluster gas": (
        ("free fraction", "free_fraction_cluster_gas", ""),
        ("screening length", "screening_length_cluster_gas", "length"),
        ("ions per cluster", "mean_size_cluster_gas", ""),
        ("osmotic coefficient", "osmotic_coefficient_cluster_gas", ""),
        ("mean activity coefficient", "activity_coefficient_cluster_gas", ""),
    ),
    "Simulation": (
        ("osmotic coefficient", "osmotic_coefficient_simulation", ""),
        ("mean activity coefficient", "activity_coefficient_simulation", ""),
    ),
    "Demixing, by Monte Carlo": (("T* over its critical value", "t_over_t_critical", ""),),
}


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 88, initial_indent="  ", subsequent_indent="  ")


def _line(label: str, value: float, error: float | None = None, unit: str = "") -> str:
    """With an error, the value is cut where the error's first digit stands."""
    text = f"{value:.4g}"
    if error and error < abs(value):
        digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 1
        text = f"{value:#.{min(max(digits, 2), 5)}g}"
    return f"  {label:<28}{text}{f' +- {error:.1g}' if error else ''} {unit}".rstrip()


def _solution(salt: LabState) -> Iterator[str]:
    kind = "A mixture" if len(salt.species) > 2 else f"A {salt.salt_type} salt"
    size = f" of {salt.diameter_nm:g} nm ions" if salt.model.equal_sizes else ""
    molal = f" ({salt.molality_mol_per_kg:.4g} mol/kg)" if salt.molality_mol_per_kg else ""
    molar = f"{salt.concentration_mol_per_l:.4g} mol/L"
    yield f"{kind}{size} at {molar}{molal} and {salt.temperature_k:g} K"
    if salt.named or not size:
        yield "\n".join(f"  {ion}" for ion in salt.ions.split("; "))
        yield _wrapped(f"diameters: {salt.diameter_source}")
    if salt.density_source:
        yield _wrapped(f"density: {salt.density_source}")
    yield _wrapped(f"permittivity {salt.permittivity:.4g} ({salt.permittivity_source})")
    if salt.warning:
        yield _wrapped(f"warning: {salt.warning}")


def _recommended(answer: Any) -> Iterator[str]:
    activity, error = answer.activity_coefficient_recommended, answer.activity_coefficient_error
    for scale, title in (("molal", "molal scale, as in handbooks"), ("recommended", "molar scale")):
        if (value := getattr(answer, f"activity_coefficient_{scale}")) is not None:
            osmotic = getattr(answer, f"osmotic_coefficient_{scale}")
            yield _line("mean activity coefficient", value, error and error * value, f"({title})")
            yield _line(
                "osmotic coefficient", osmotic, answer.osmotic_coefficient_error, f"({title})"
            )
    if activity and error:
        yield "  errors are against simulation of the model, whose own error can be far larger"
    if (effect := answer.activity_coefficient_size_effect) is not None:
        yield f"  ions 10% larger would change the activity coefficient by {effect:+.1%}"


def _charges_included(salt: LabState) -> str:
    """Most books give the Bjerrum length for unit charges, and ours is for the salt's."""
    if all(abs(z) == 1 for z in salt.model.valences):
        return ""
    return f" for these charges ({salt.model.bjerrum_length:.4g} nm for unit charges)"


def _section(answer: Any, title: str, length: str) -> Iterator[str]:
    for label, name, unit in _REPORT[title]:
        name, unit = (f"{name}_{length}", length) if unit == "length" else (name, unit)
        if name == "bjerrum_length_nm" and (salt := answer.electrolyte):
            unit += _charges_included(salt)
        if (value := getattr(answer, name)) is not None:
            yield _line(label, value, getattr(answer, f"{name}_error", None), unit)
    if title == "HNC" and answer.ion_activity_coefficients_hnc:
        yield _wrapped(f"of each ion: {answer.ion_activity_coefficients_hnc}")


def describe(answer: Any) -> Iterator[str]:
    """The lines of the report on an `Answer`, in plain ASCII for any terminal."""
    salt = answer.electrolyte
    notes = [n for n in answer.notes.split(" | ") if n and not (salt and n == salt.warning)]
    length = "nm" if salt else "sigma"
    yield from _solution(salt) if salt else ()
    sections = {"Recommended": _recommended(answer)} | {
        t: _section(answer, t, length) for t in _REPORT
    }
    details = {
        "Recommended": f": {answer.recommended_method}",
        "Wertheim": f", alpha = {answer.alpha:g}",
        "Simulation": f": {answer.simulation_source}" if answer.simulation_source else "",
    }
    for title, section in sections.items():
        lines, own = list(section), [note for note in notes if note.startswith(title)]
        if title == "Simulation" and answer.simulation_source == answer.recommended_method:
            lines = []  # they open the report
        notes = [note for note in notes if note not in own]
        if lines or own:
            yield title + details.get(title, "")
            yield from lines
            yield from (_wrapped(note.removeprefix(title).lstrip(": ")) for note in own)
    if answer.t_over_t_critical is not None:
        yield f"  {answer.phase}"
    if answer.vapor_rho_star and answer.liquid_rho_star:
        ends = (answer.vapor_rho_star, answer.liquid_rho_star)
        low, high = map(salt.molarity, ends) if salt else ends
        yield f"  it demixes between {low:.3g} and {high:.3g} {'mol/L' if salt else 'in rho*'}"
    yield from ["Notes"] if notes else ()
    yield from (_wrapped(note) for note in notes)
