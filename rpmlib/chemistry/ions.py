"""The ions that are known, and the ways in which chemists write them."""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from typing import NamedTuple

from rpmlib.chemistry.numbers import tidy


class Ion(NamedTuple):
    """An ion.

    Attributes:
        symbol: As it is printed, without the charge.
        formula: In atoms alone.
        rings: How many aromatic rings it has, and how many others.
    """

    symbol: str
    charge: int
    formula: str
    rings: tuple[int, int] = (0, 0)

    def __str__(self) -> str:
        if not self.formula:  # of a salt that was not named
            return self.symbol
        return self.symbol + f"{self.charge:+d}".removesuffix("1")

    @property
    def atoms(self) -> dict[str, float]:
        """How many of each element."""
        from chemicals.elements import nested_formula_parser

        return dict(nested_formula_parser(self.formula))

    @property
    def molar_mass(self) -> float:
        """In g/mol."""
        return _molar_mass(self)


@functools.cache
def _molar_mass(ion: Ion) -> float:
    from chemicals.elements import molecular_weight

    return float(molecular_weight(ion.atoms))


# The ion, with its atoms if its symbol hides them | other symbols | names
_TABLE = """
H+ | H3O | hydrogen, hydronium
Li+ | | lithium
Na+ | | sodium
K+ | | potassium
Rb+ | | rubidium
Cs+ | | cesium, caesium
Ag+ | | silver
Tl+ | | thallium, thallous
Cu+ | | copper, cuprous
NH4+ | | ammonium
Be+2 | | beryllium
Mg+2 | | magnesium
Ca+2 | | calcium
Sr+2 | | strontium
Ba+2 | | barium
Mn+2 | | manganese, manganous
Fe+2 | | iron, ferrous
Co+2 | | cobalt, cobaltous
Ni+2 | | nickel
Cu+2 | | copper, cupric
Zn+2 | | zinc
Cd+2 | | cadmium
Hg+2 | | mercury, mercuric
Sn+2 | | tin, stannous
Pb+2 | | lead
UO2+2 | | uranyl
Al+3 | | aluminum, aluminium
Sc+3 | | scandium
Cr+3 | | chromium, chromic
Fe+3 | | iron, ferric
Ga+3 | | gallium
Y+3 | | yttrium
In+3 | | indium
La+3 | | lanthanum
Ce+3 | | cerium, cerous
Pr+3 | | praseodymium
Nd+3 | | neodymium
Sm+3 | | samarium
Eu+3 | | europium
Gd+3 | | gadolinium
Tb+3 | | terbium
Dy+3 | | dysprosium
Ho+3 | | holmium
Er+3 | | erbium
Tm+3 | | thulium
Yb+3 | | ytterbium
Lu+3 | | lutetium
Ce+4 | | cerium, ceric
Sn+4 | | tin, stannic
Th+4 | | thorium
Co(NH3)6+3 | | hexaamminecobalt, hexamminecobalt
Ru(NH3)6+3 | | hexaammineruthenium, hexammineruthenium
Me4N+ C4H12N | NMe4 TMA (CH3)4N N(CH3)4 | tetramethylammonium
Et4N+ C8H20N | NEt4 TEA (C2H5)4N N(C2H5)4 | tetraethylammonium
Pr4N+ C12H28N | NPr4 TPrA (C3H7)4N N(C3H7)4 | tetrapropylammonium
Bu4N+ C16H36N | NBu4 TBA (C4H9)4N N(C4H9)4 | tetrabutylammonium
Pe4N+ C20H44N | NPe4 Am4N (C5H11)4N | tetrapentylammonium, tetraamylammonium
iAm4N+ C20H44N | i-Am4N iPe4N | tetraisoamylammonium, tetraisopentylammonium
Hex4N+ C24H52N | NHex4 THA (C6H13)4N | tetrahexylammonium
Oct4N+ C32H68N | NOct4 TOA (C8H17)4N | tetraoctylammonium
Bu4P+ C16H36P | PBu4 | tetrabutylphosphonium
Ph4P+ C24H20P 4 0 | PPh4 | tetraphenylphosphonium
Ph4As+ C24H20As 4 0 | AsPh4 | tetraphenylarsonium
Gdm+ CH6N3 | Gdn Gu C(NH2)3 | guanidinium
Ch+ C5H14NO | | choline, cholinium
EMIM+ C6H11N2 1 0 | EMI EMIm Emim emim C2mim | 1-ethyl-3-methylimidazolium
BMIM+ C8H15N2 1 0 | BMI BMIm Bmim bmim C4mim | 1-butyl-3-methylimidazolium
Pyr14+ C9H20N 0 1 | PYR14 C4mpyr | 1-butyl-1-methylpyrrolidinium
F- | | fluoride
Cl- | | chloride
Br- | | bromide
I- | | iodide
I3- | | triiodide
OH- | | hydroxide
CN- | | cyanide
SCN- | NCS CNS | thiocyanate
N3- | | azide
NO2- | | nitrite
NO3- | | nitrate
ClO- | OCl | hypochlorite
ClO3- | | chlorate
ClO4- | | perchlorate
BrO3- | | bromate
IO3- | | iodate
IO4- | | periodate
MnO4- | | permanganate
ReO4- | | perrhenate
HCO3- | | bicarbonate, hydrogencarbonate
HSO3- | | bisulfite, hydrogensulfite
HSO4- | | bisulfate, hydrogensulfate
H2PO4- | | dihydrogenphosphate
HCOO- | HCO2 CHO2 OOCH | formate
CH3COO- | CH3CO2 C2H3O2 OAc AcO Ac OOCCH3 O2CCH3 | acetate, ethanoate
CF3COO- | CF3CO2 TFA | trifluoroacetate
CH3SO3- | OMs MeSO3 | methanesulfonate, mesylate
OTf- CF3SO3 | TfO CF3SO3 SO3CF3 | triflate, trifluoromethanesulfonate
OTs- C7H7SO3 1 0 | TsO | tosylate, p-toluenesulfonate
Pic- C6H2N3O7 1 0 | | picrate
BF4- | TFB | tetrafluoroborate
PF6- | HFP | hexafluorophosphate
AsF6- | | hexafluoroarsenate
BPh4- C24H20B 4 0 | Ph4B TPB B(C6H5)4 | tetraphenylborate
B(C6F5)4- C24F20B 4 0 | TFAB BArF20 | tetrakis(pentafluorophenyl)borate
BArF24- C32H12F24B 4 0 | | tetrakis[3,5-bis(trifluoromethyl)phenyl]borate
FSI- F2NO4S2 | FSA N(SO2F)2 N(FSO2)2 | bis(fluorosulfonyl)imide
TFSI- C2F6NO4S2 | TFSA NTf2 Tf2N N(CF3SO2)2 N(SO2CF3)2 (CF3SO2)2N | bistriflimide, \
bis(trifluoromethanesulfonyl)imide, bis(trifluoromethylsulfonyl)imide, \
bis(trifluoromethane)sulfonimide
BETI- C4F10NO4S2 | N(SO2C2F5)2 N(C2F5SO2)2 | bis(pentafluoroethanesulfonyl)imide
BOB- C4BO8 0 2 | B(C2O4)2 | bis(oxalato)borate, bis(oxalate)borate
DFOB- C2BF2O4 0 1 | ODFB | difluoro(oxalato)borate
TDI- C6F3N4 1 0 | | 4,5-dicyano-2-(trifluoromethyl)imidazolide
DCA- C2N3 | N(CN)2 | dicyanamide
S-2 | | sulfide
SO3-2 | | sulfite
SO4-2 | | sulfate
S2O3-2 | | thiosulfate
S2O8-2 | | persulfate, peroxodisulfate, peroxydisulfate
SeO4-2 | | selenate
CO3-2 | | carbonate
C2O4-2 | | oxalate
CrO4-2 | | chromate
Cr2O7-2 | | dichromate
MoO4-2 | | molybdate
WO4-2 | | tungstate
HPO4-2 | | hydrogenphosphate, monohydrogenphosphate
PO4-3 | | phosphate, orthophosphate
C6H5O7-3 | Cit | citrate
Fe(CN)6-3 | | ferricyanide, hexacyanoferrate
Fe(CN)6-4 | | ferrocyanide, hexacyanoferrate
"""
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def squeezed(name: str) -> str:
    """A name in lower case, in American spelling, and with no spaces or hyphens."""
    return re.sub(r"(?<=tetra)-?n-|[ _-]", "", name.lower()).replace("sulph", "sulf")


def _read() -> tuple[dict[str, list[Ion]], dict[str, list[Ion]]]:
    symbols, names = defaultdict(list), defaultdict(list)
    for line in _TABLE.strip().splitlines():
        (label, *structure), others, words = (
            line.split("|")[0].split(),
            line.split("|")[1].split(),
            line.split("|")[2].strip().split(", "),
        )
        symbol, sign, size = re.split("([+-])", label)
        aromatic, other = map(int, structure[1:] or (0, 0))
        ion = Ion(symbol, int(sign + (size or "1")), (structure or [symbol])[0], (aromatic, other))
        for spelling in (symbol, *others):
            symbols[spelling].append(ion)
        for word in map(squeezed, words):
            state = 6 + ion.charge if symbol == "Fe(CN)6" else ion.charge  # of the metal
            names[word].append(ion)
            for roman in (r for r, number in _ROMAN.items() if number == state):
                names[f"{word}({roman})"].append(ion)
    return dict(symbols), dict(names)


SYMBOLS, NAMES = _read()
"""The ions that a symbol, or a squeezed name, can mean."""


def _charge_marks(ion: Ion) -> set[str]:
    sign, size = "+" if ion.charge > 0 else "-", abs(ion.charge)
    return {sign * size, f"{size}{sign}", f"{sign}{size}"}


def matching(text: str) -> list[Ion]:
    """The ions that "Mg2+", "SO₄²⁻", "Fe+3", "TFSI" or "chloride" can mean."""
    plain = re.sub(r"\(aq\)|[\^ ]", "", tidy(text))
    plain = re.sub(r"^\[(.*)\]", r"\1", re.sub(r"[(\[]([\d+-]+)[)\]]$", r"\1", plain))
    marked = [
        ion
        for cut in range(max(len(plain) - 4, 1), len(plain))
        for ion in SYMBOLS.get(plain[:cut], ())
        if plain[cut:] in _charge_marks(ion)
    ]
    return marked or SYMBOLS.get(plain) or NAMES.get(squeezed(tidy(text)).removesuffix("ion"), [])


def is_ion(word: str) -> bool:
    """Whether a word is an ion written with its charge, such as "Na+" or "SO4^2-"."""
    return bool(re.search(r"[+-]\d?[)\]]?$", tidy(word)) and matching(word))
