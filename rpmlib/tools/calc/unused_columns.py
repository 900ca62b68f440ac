"""Find what looks as if it bears on the answer, in a column or a line that is not read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from rpmlib import spelling
from rpmlib.chemistry import units
from rpmlib.chemistry.salts import is_salt
from rpmlib.chemistry.solvents import is_solvent
from rpmlib.tools.calc.headings import heading, measures, parted, portion, spaced
from rpmlib.tools.tables.cells import Cell


class Topic(NamedTuple):
    """What a column may hold, the inputs that stand in for it, and a name that would be read."""

    what: str
    roles: tuple[str, ...]
    name: str


AMOUNTS = ("concentration", "molality", "mass_content", "ionic_strength", "amount")
TOPICS = {
    "temperature": Topic("the temperature", ("temperature",), "T (°C)"),
    "concentration": Topic("the concentration", AMOUNTS, "conc (mM)"),
    "molality": Topic("the molality", AMOUNTS, "molality (mol/kg)"),
    "diameter": Topic("the diameter", ("diameter", "radius"), "diameter (nm)"),
    "radius": Topic("the radius", ("diameter", "radius"), "radius (nm)"),
    "permittivity": Topic("the permittivity", ("permittivity",), "permittivity"),
    "valence": Topic("a charge", ("valence",), "valence"),
    "salt": Topic("the salt", ("salt",), "salt"),
    "solvent": Topic("the solvent", ("solvent",), "solvent"),
    # Nothing stands in for these.
    "solute": Topic("a further salt", (), "NAME (mM)"),
    "cosolvent": Topic("a second solvent or its share", (), "NAME (wt%)"),
    "content": Topic("the share of a second solvent or salt", (), "NAME (wt%)"),
    "pressure": Topic("the pressure, which the permittivity ignores", (), ""),
}
_WORDS = {
    "temperature": r"temp.*|tc|kelvin|celsius",
    "cosolvent": r"co ?solv.*|diluent|additive",
    "concentration": r"conc|concn|concentrations?|molarity",
    "molality": r"molal.*",
    "radius": r"radius|radii",
    "diameter": r"diam.*",
    "permittivity": r"permittivity|dielectric|eps|epsilon|ε",
    "valence": r"charges?|valenc.*",
    "solvent": r"solvents?|medium",
    "salt": r"salts?|cations?|anions?",
    "pressure": r"pressure",
}
_SYMBOLS = {"temperature": "t", "concentration": "c", "molality": "m", "valence": "z[cam+-]?"}
_NOT_A_VALUE = re.compile(
    r"±|\+/-|^[uδ] ?\(|\b(err|errors?|sd|std|stdev|sem|uncertainty|deviation|tolerance)\b"
)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def _tokens(title: str) -> list[str]:
    return [token for token in re.split(r"[ ()\[\],:/%=]+", spaced(title)) if token]


def substance_in(title: str) -> str | None:
    """A salt or a liquid that a title mentions."""
    return next((word for word in _tokens(title) if is_solvent(word) or is_salt(word)), None)


def _by_unit(unit: str) -> str | None:
    """Empty for a unit that shows nothing, and None for one of something else, such as min."""
    if re.fullmatch(r"(?i)(°|deg ?)[CF]|K|C|kelvin|celsius", unit):
        return "temperature"
    if re.fullmatch(r"(?i)nm|pm|å|angstroms?", unit):
        return "diameter"
    if re.fullmatch(r"(?i)[kmg]?pa|bar|atm|psi", unit):
        return "pressure"
    if re.fullmatch(r"[mμun]?M|[mμun]?mol ?[/ ].*", unit) and measures("amount", unit):
        return "concentration"
    of_content = re.fullmatch(r"(?i)ppm|m?g ?/ ?m?l|m?eq ?/ ?l|[-\de]*", unit)
    return "" if of_content or units.share(unit) or portion(unit) else None


def _by_cells(cells: Sequence[Cell]) -> str | None:
    texts = {c.strip() for c in cells if isinstance(c, str) and re.search(r"[^\W\d]", c)}
    tests = {"salt": is_salt, "solvent": is_solvent}
    for topic, test in tests.items():
        if any(len(text) < 60 and len(text) > 2 and test(text) for text in texts):
            return topic
    stated = (re.fullmatch(r"[-+]?[\d.,]+ ?(°[CF]|℃|K|m?M)", text) for text in texts)
    return next((_by_unit(match[1].replace("℃", "°C")) for match in stated if match), None)


def topic_of(title: str, cells: Sequence[Cell]) -> str | None:
    """The one of `TOPICS` that a column may be about, by its name, its unit or some cells."""
    text = spaced(title)
    if _NOT_A_VALUE.search(text.lower()):
        return None
    marked = re.fullmatch(r"(.+?) ?(?:[(\[](.*)[)\]]|/(.*))", text)
    name, unit = (marked[1], (marked[2] or marked[3] or "").strip()) if marked else (text, "")
    by_unit, words = _by_unit(unit), _words(name)
    tokens = _tokens(title)
    if by_unit == "" or (unit and is_solvent(unit)):
        if any(map(is_solvent, tokens)):
            return "cosolvent"
    if by_unit is not None and any(len(t) > 2 and is_salt(t) for t in tokens):
        return "solute"
    if by_unit == "diameter" and re.search(r"(?i)length|λ|lambda|thick|debye|bjerrum", name):
        return None
    if by_unit == "concentration" and not {"c", "conc", "concentration"} & set(words):
        return "solute"
    if re.fullmatch(r"(?i)[mμu]?(g|eq) ?/ ?m?l", unit) and re.fullmatch(
        r"[A-Z][A-Za-z\d]{0,3}", name
    ):
        return "solute"  # an ion of an analysis, with no charge
    if re.fullmatch(r"[xwφ] ?[12AB]", text):
        return "cosolvent"
    if by_unit:
        return "radius" if {"r", "radius"} & set(words) and by_unit == "diameter" else by_unit
    for topic, form in _WORDS.items():
        if any(re.fullmatch(form, word) for word in words):
            # The charge in mAh or the solvent's viscosity in cP is something else.
            return None if by_unit is None and topic in ("valence", "solvent", "salt") else topic
    for topic, form in _SYMBOLS.items():
        if by_unit is not None and not portion(unit) and words and re.fullmatch(form, words[0]):
            return topic
    if (part := units.share(parted(title)[1])) and part.whole and part.basis:
        return "cosolvent" if parted(title)[0] else "content"
    misspelt = (t for word in words if len(word) > 5 for t in spelling.near(word, _WORDS, 0.8))
    return next(misspelt, None) or _by_cells(cells)


def states_an_input(line: str) -> bool:
    """Whether a line above the header is such as "Temperature: 25 °C" or "NaCl at 5 °C"."""
    pair = re.fullmatch(r"[# ]*([^:=,]{1,30}?) ?[:=,] ?([^,]{1,30})", line)
    found = heading(pair[1]) if pair else None
    return bool(found and found.name) or bool(re.search(r"\d ?(°[CF]|deg ?C|K)\b", line))
