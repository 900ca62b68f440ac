"""An answer as a short report for a person to read."""

from __future__ import annotations

import dataclasses
import math
import textwrap
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from rpmlib.electrolyte.state import LabState, Species


class Line(NamedTuple):
    """Where a field of an `Answer` stands in the report, and under what label and unit."""

    section: str
    label: str
    unit: str


class Note(NamedTuple):
    """A reason or a warning, the section of the report that it belongs to, and its topic there."""

    text: str
    section: str = ""
    topic: str = ""

    def __str__(self) -> str:
        subject = f"{self.section} {self.topic}".strip()
        return f"{subject}: {self.text}" if subject else self.text


class Notes(list[Note]):
    """The notes of an answer that is being made."""

    def add(self, text: str, section: str = "", topic: str = "") -> None:
        """Append one."""
        self.append(Note(text, section, topic))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 88, initial_indent="  ", subsequent_indent="  ")


def _line(label: str, value: float, error: float | None = None, unit: str = "") -> str:
    """One line of the report. A value with an error ends at the error's first digit."""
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
        yield "\n".join(f"  {ion}" for ion in map(Species.described, salt.species))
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
    """A remark on the Bjerrum length. Most books give it for unit charges, not the salt's."""
    if all(abs(z) == 1 for z in salt.model.valences):
        return ""
    return f" for these charges ({salt.model.bjerrum_length:.4g} nm for unit charges)"


def _sections(answer: Any) -> dict[str, list[str]]:
    """The lines of each section of the report, in the order of the answer's fields."""
    salt, sections = answer.electrolyte, {"Recommended": list(_recommended(answer))}
    for field in (field for field in dataclasses.fields(answer) if field.metadata):
        name, (section, label, unit) = field.name, field.metadata["line"]
        if unit == "nm" and not salt:
            name, unit = name.removesuffix("nm") + "sigma", "sigma"
        if name == "bjerrum_length_nm":
            unit += _charges_included(salt)
        lines = sections.setdefault(section, [])
        if (value := getattr(answer, name, None)) is not None:
            lines.append(_line(label, value, getattr(answer, f"{name}_error", None), unit))
    if answer.ion_activity_coefficients_hnc:
        sections["HNC"].append(_wrapped(f"of each ion: {answer.ion_activity_coefficients_hnc}"))
    if answer.simulation_source == answer.recommended_method:
        sections["Simulation"] = []  # they open the report
    return sections


def _stored_notes(text: str, sections: Collection[str]) -> Iterator[Note]:
    """The notes of an answer that has only its columns, such as one pickled by 0.3.0."""
    for note in text.split(" | "):
        section = next((title for title in sections if note.startswith(title)), "")
        yield Note(note.removeprefix(section).lstrip(": "), section)


def describe(answer: Any) -> Iterator[str]:
    """The lines of the report on an `Answer`, in plain ASCII for any terminal."""
    salt = answer.electrolyte
    sections = _sections(answer)
    notes = vars(answer).get("_notes") or list(_stored_notes(answer.notes, sections))
    yield from _solution(salt) if salt else ()
    details = {
        "Recommended": f": {answer.recommended_method}" if answer.recommended_method else "",
        "Wertheim": f", alpha = {answer.alpha:g}",
        "Simulation": f": {answer.simulation_source}" if answer.simulation_source else "",
    }
    for title, lines in sections.items():
        own = [str(Note(note.text, note.topic)) for note in notes if note.section == title]
        if lines or own:
            yield from (title + details.get(title, ""), *lines, *map(_wrapped, own))
    if answer.t_over_t_critical is not None:
        yield f"  {answer.phase}"
    if answer.vapor_rho_star and answer.liquid_rho_star:
        ends = (answer.vapor_rho_star, answer.liquid_rho_star)
        low, high = map(salt.molarity, ends) if salt else ends
        yield f"  it demixes between {low:.3g} and {high:.3g} {'mol/L' if salt else 'in rho*'}"
    shown = ("", salt and salt.warning)  # that is in the description of the solution
    if general := [note.text for note in notes if not note.section and note.text not in shown]:
        yield from ("Notes", *map(_wrapped, general))
