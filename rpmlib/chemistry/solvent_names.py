"""From a name to a liquid: the right one, or a refusal."""

from __future__ import annotations

import functools
import re
from collections import defaultdict

from rpmlib import spelling
from rpmlib.chemistry import handbook
from rpmlib.chemistry.liquids import Liquid, UnknownSolventError, liquids, permittivity
from rpmlib.chemistry.numbers import tidy

# The table's name, and what else people call the liquid.
_USUAL = {
    "Water": "H2O|aqueous|aq|aq.|deionized water|distilled water|DI water|pure water|light water",
    "Deuterium oxide": "D2O|heavy water|water-d2",
    "Methanol": "MeOH|CH3OH",
    "Ethanol": "EtOH|C2H5OH|CH3CH2OH|absolute ethanol",
    "1-Propanol": "n-PrOH|1-PrOH",
    "2-Propanol": "IPA|i-PrOH|2-PrOH|isopropanol|i-propanol",
    "1-Butanol": "n-BuOH|1-BuOH",
    "2-Butanol": "sec-butanol|s-BuOH",
    "2-Methyl-1-propanol": "isobutanol|i-BuOH",
    "2-Methyl-2-propanol": "tert-butanol|t-butanol|t-BuOH",
    "3-Methyl-1-butanol": "isopentanol|isoamyl alcohol",
    "1,2-Ethanediol": "EG|MEG|ethylene glycol|monoethylene glycol|ethanediol",
    "1,2-Propanediol": "PG|propylene glycol|1,2-propylene glycol",
    "1,3-Propanediol": "trimethylene glycol",
    "Glycerol": "glycerin|glycerine",
    "2-Methoxyethanol": "methyl cellosolve|methoxyethanol",
    "2-Ethoxyethanol": "cellosolve|ethoxyethanol",
    "2,2,2-Trifluoroethanol": "TFE|trifluoroethanol",
    "1,1,1,3,3,3-Hexafluoro-2-propanol": "HFIP|hexafluoroisopropanol",
    "Acetonitrile": "ACN|AN|MeCN|CH3CN",
    "Propanenitrile": "EtCN|propionitrile",
    "Butanenitrile": "PrCN|butyronitrile|n-butyronitrile",
    "Pentanenitrile": "valeronitrile",
    "2-Methylpropanenitrile": "isobutyronitrile",
    "Benzonitrile": "PhCN",
    "Succinonitrile": "SN",
    "Adiponitrile": "ADN|hexanedinitrile",
    "3-Methoxypropionitrile": "MPN|methoxypropionitrile",
    "Acetone": "Me2CO|propanone|2-propanone",
    "2-Butanone": "MEK|butanone|methyl ethyl ketone",
    "4-Methyl-2-pentanone": "MIBK",
    "2,4-Pentanedione": "acetylacetone",
    "Dimethyl sulfoxide": "DMSO|Me2SO",
    "Sulfolane": "SL|tetramethylene sulfone",
    "Formamide": "HCONH2",
    "N-Methylformamide": "NMF",
    "N,N-Dimethylformamide": "DMF",
    "N-Methylacetamide": "NMA",
    "N,N-Dimethylacetamide": "DMAc|DMA",
    "N-Methyl-2-pyrrolidinone": "NMP|N-methylpyrrolidone|N-methyl-2-pyrrolidone"
    "|N-methylpyrrolidinone|1-methyl-2-pyrrolidone|1-methyl-2-pyrrolidinone",
    "Tetramethylurea": "TMU",
    "Hexamethylphosphoric triamide": "HMPA|HMPT|hexamethylphosphoramide",
    "Trimethyl phosphate": "TMP",
    "Triethyl phosphate": "TEP",
    "Tributyl phosphate": "TBP",
    "Ethylene carbonate": "EC",
    "Propylene carbonate": "PC",
    "Dimethyl carbonate": "DMC",
    "Diethyl carbonate": "DEC",
    "Ethyl methyl carbonate": "EMC|MEC|methyl ethyl carbonate",
    "Fluoroethylene carbonate": "FEC|4-fluoro-1,3-dioxolan-2-one",
    "Vinylene carbonate": "VC",
    "Butyrolactone": "GBL|γ-BL|γ-butyrolactone|g-butyrolactone|4-butyrolactone",
    "gamma-Valerolactone": "GVL",
    "Methyl formate": "MF",
    "Methyl acetate": "MeOAc|MA",
    "Ethyl acetate": "EtOAc|AcOEt|EA",
    "Methyl propanoate": "methyl propionate",
    "Ethyl propanoate": "ethyl propionate|EP",
    "Propyl propanoate": "propyl propionate",
    "Methyl butanoate": "methyl butyrate",
    "Ethyl butanoate": "ethyl butyrate",
    "Acetic acid": "AcOH|HOAc|CH3COOH|glacial acetic acid",
    "Formic acid": "HCOOH",
    "Trifluoroacetic acid": "TFA",
    "Diethyl ether": "Et2O|ether|ethyl ether",
    "Tetrahydrofuran": "THF",
    "2-Methyltetrahydrofuran": "2-MeTHF|MeTHF|2-MTHF|2-methyl-THF",
    "Tetrahydropyran": "THP",
    "1,4-Dioxane": "dioxane|dioxan|p-dioxane|1,4-dioxan",
    "1,3-Dioxolane": "DOL|DIOX|dioxolane",
    "Dimethoxymethane": "DMM|methylal",
    "1,2-Dimethoxyethane": "DME|1,2-DME|glyme|1-glyme|monoglyme|G1|dimethoxyethane",
    "Diethylene glycol dimethyl ether": "diglyme|2-glyme|DEGDME|G2",
    "Triethylene glycol dimethyl ether": "triglyme|3-glyme|TrEGDME|G3",
    "Tetraethylene glycol dimethyl ether": "tetraglyme|4-glyme|TEGDME|G4",
    "Dichloromethane": "DCM|CH2Cl2|methylene chloride",
    "Trichloromethane": "CHCl3|chloroform",
    "Trichloromethane-d": "CDCl3|chloroform-d",
    "Tetrachloromethane": "CCl4|carbon tetrachloride",
    "1,2-Dichloroethane": "DCE|1,2-DCE|EDC|ethylene dichloride",
    "Tetrachloroethene": "perchloroethylene",
    "Trichlorofluoromethane": "Freon 11",
    "Tribromomethane": "bromoform",
    "Chlorobenzene": "PhCl",
    "Fluorobenzene": "PhF",
    "o-Dichlorobenzene": "o-DCB|1,2-DCB",
    "o-Difluorobenzene": "o-DFB|1,2-DFB",
    "(Trifluoromethyl)benzene": "PhCF3|TFT|benzotrifluoride|trifluorotoluene"
    "|α,α,α-trifluorotoluene",
    "Nitromethane": "MeNO2|CH3NO2|NM",
    "Nitrobenzene": "PhNO2|NB",
    "Benzene": "C6H6",
    "Toluene": "PhMe",
    "1,3,5-Trimethylbenzene": "mesitylene",
    "Isopropylbenzene": "cumene",
    "1,2,3,4-Tetrahydronaphthalene": "tetralin",
    "2,2,4-Trimethylpentane": "isooctane",
    "Pyridine": "Py",
    "Triethylamine": "Et3N|NEt3",
    "1,2-Ethanediamine": "ethylenediamine",
    "Ethanolamine": "monoethanolamine",
    "Ammonia": "NH3|liquid ammonia",
    "Sulfur dioxide": "SO2",
    "Thionyl chloride": "SOCl2",
    "Sulfuryl chloride": "SO2Cl2",
    "Carbon disulfide": "CS2",
}
_ALSO_A_GAS = {"dme": "dimethyl ether", "dma": "dimethylamine"}

_SPELLINGS = (
    (r"\^", ""),
    (r"sulph", "sulf"),
    (r"(?<=chloro)ethylene", "ethene"),
    (r"γ", "gamma"),
    (r"α", "alpha"),
    (r"^(anhydrous|dry) ", ""),
    (r"^(o|ortho)-(?=di\w+benzene)", "1,2-"),
    (r"^(m|meta)-(?=di\w+benzene)", "1,3-"),
    (r"^(p|para)-(?=di\w+benzene)", "1,4-"),
    (r"^(o|m|p)(?:rtho|eta|ara)-", r"\1-"),
    (r"^n-(?=[a-z]+anol$)", "1-"),
    (r"^n-(?=(but|pent|hex|hept|oct|non|\w*dec)ane$)", ""),
    (r"^([a-z]+an)e?-([\d,]+)-((di)?(ol|one))$", r"\2-\1\3"),  # propan-2-ol
    (r"anedi(?=ol|one)", "andi"),
)
_LOCANTS = re.compile(r"\b([\d,]+|n(,n'?)?|[omp]|cis|trans|sec|tert)-")
# PubChem's loose synonyms hold trade names, polymers and mixtures. These spell out a structure.
_RADICAL = (
    r"(mono|di-?|tri|tetra)?(n-|iso|sec-|tert-|t-|cyclo)?"
    r"(meth|eth|prop|but|pent|am|hex|hept|oct|non|dec|dodec|laur|cet|all|benz|phen)yl "
)
_STRUCTURAL = re.compile(
    rf"(m?ethylene |((di|tri|tetra)?ethylene glycol |[a-z]+ic acid )?({_RADICAL}){{1,2}})"
    r"(alcohol|ether|ketone|ester|[a-z]+(ide|ate|amine))"
)
# A change of one letter that makes another compound, and so is no slip of the finger.
_CHEMISTRY = re.compile(r"m(?=eth)|[\d,]+-|(?<=[hpxtnc])[aey](?=n)|[ao](?=l$)|[ai][td]e$|m?i[nd]e$")


def _spelled(name: str) -> str:
    text = tidy(name).lower()
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def _key(name: str) -> str:
    return re.sub(r"[ _-]", "", _spelled(name))


def _skeleton(name: str) -> str:
    """What isomers share: the name without its locants."""
    return re.sub(r"[ _-]", "", _LOCANTS.sub("", _spelled(name)))


@functools.cache
def _names() -> dict[str, list[Liquid]]:
    """A list, since the table has lost the Greek letters that told some liquids apart."""
    names = defaultdict(list)
    for liquid in liquids().values():
        names[_key(liquid.name)].append(liquid)
    usual = {_key(n): names[_key(own)] for own, others in _USUAL.items() for n in others.split("|")}
    return names | usual


@functools.cache
def _isomers() -> dict[str, list[Liquid]]:
    families = defaultdict(list)
    for liquid in liquids().values():
        families[_skeleton(liquid.name)].append(liquid)
    return families


@functools.cache
def _pubchem() -> dict[str, set[str]]:
    """CAS numbers, by the names that describe a structure."""
    numbers = defaultdict(set)
    for cas, _, names in handbook.common_compounds():
        for name in (*names[:2], *filter(_STRUCTURAL.fullmatch, names[2:])):
            numbers[_key(name)].add(cas)
    return numbers


def listed(name: str) -> list[Liquid]:
    """The liquids that have this CAS number, this name in the table, or this usual name."""
    liquid = liquids().get(tidy(name))
    return [liquid] if liquid else _names().get(_key(name), [])


@functools.lru_cache(1024)
def candidates(name: str) -> tuple[list[Liquid], bool]:
    """The liquids that a name may mean, and whether it surely means the first."""
    if found := listed(name):
        return found, len(found) == 1
    if _key(name) == _skeleton(name):
        if found := _isomers().get(_skeleton(name), []):  # no locants, where there should be
            return found, len(found) == 1 and found[0].name.startswith(("N-", "N,N-"))
    numbers = _pubchem().get(_key(name), ()) if len(name.strip()) > 4 else ()
    found = [liquids()[cas] for cas in sorted(numbers) if cas in liquids()]
    return found, len(found) == len(numbers) == 1


def _hint(name: str) -> str:
    """Only for one slip of the finger, and only if all that it may be are alike."""
    key, bare = _key(name), _CHEMISTRY.sub("", _spelled(name))
    abbreviation = len(key) < 4 or (len(key) < 8 and sum(map(str.isupper, name)) > 1)
    if abbreviation or key in _pubchem():
        return ""
    near = [n for n in _names() if len(n) > 4 and spelling.one_slip(key, n)]
    found = {liquid for n in near for liquid in _names()[n]}
    known = (_spelled(n) for x in found for n in (x.name, *_USUAL.get(x.name, "").split("|")))
    values = [permittivity(x, x.measured[0]).value for x in found]
    if (
        not found
        or max(values) > 1.2 * min(values)
        or bare in {_CHEMISTRY.sub("", n) for n in known}
    ):
        return ""
    return f" Did you mean {' or '.join(sorted(x.name for x in found))}?"


def identify(name: str) -> Liquid:
    """The liquid of this name or CAS number. Not of a formula in general, which isomers share."""
    found, sure = candidates(name)
    if sure and (gas := _ALSO_A_GAS.get(_key(name))):
        return found[0]._replace(doubt=f"{name.strip()} is read as {found[0].name}, not {gas}")
    if sure:
        return found[0]
    if found:
        choices = " or ".join(f"{x.name} (CAS {x.cas})" for x in found)
        raise UnknownSolventError(f"the solvent {name!r} is ambiguous: write {choices}")
    if (len(name) > 4 and _key(name) in _pubchem()) or re.fullmatch(r"\d+-\d\d-\d", tidy(name)):
        raise UnknownSolventError(f"the table has no permittivity for {name!r}: give one instead")
    raise UnknownSolventError(
        f"unknown solvent {name!r}.{_hint(name)} Give its CAS number or its permittivity"
    )
