"""What the model leaves out: ions that react with each other or with the solvent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rpmlib.chemistry.ions import Ion
from rpmlib.chemistry.salts import UnknownSaltError

_OF_STRONG_ACIDS = set("Cl Br I NO3 ClO3 ClO4 MnO4 ReO4 HSO4 CH3SO3 OTf OTs BF4 PF6 TFSI".split())
_ACIDIC = {"H+", "NH4+", "HCO3-", "HSO3-", "HSO4-", "H2PO4-"}
_HYDROLYZED = set("CO3-2 PO4-3 S-2 CN- HSO4- Be+2 Al+3 Cr+3 Fe+3 Ga+3 In+3 Sn+2 UO2+2".split())
_COMPLEXING = set("Ag+ Cu+ Zn+2 Cd+2 Hg+2 Pb+2 Sn+2 Fe+3 In+3".split())
_LIGANDS = {"Cl-", "Br-", "I-", "SCN-", "CN-", "CH3COO-"}


def check_dissociation(ions: Sequence[Ion]) -> None:
    """Refuse ions that would mostly take up or give up a proton."""
    labels = set(map(str, ions))
    weak = [ion for ion in ions if ion.charge < 0 and ion.symbol not in _OF_STRONG_ACIDS]
    if "H+" in labels and weak:
        acid = "water" if weak[0].symbol == "OH" else "a weak acid"
        cause = f"H+ and {weak[0]} combine to {acid}, which does not dissociate fully"
    elif "OH-" in labels and (acidic := sorted(labels & _ACIDIC)):
        cause = f"OH- takes a proton from {acidic[0]}, and a weak base does not dissociate fully"
    else:
        return
    raise UnknownSaltError(
        f"{cause}. The model has no chemical equilibria: give the salts or ions that remain"
    )


def cautions(ions: Sequence[Ion], in_water: bool) -> Iterator[str]:
    """Reasons why these ions may not be the ones that are in the solution."""
    labels = set(map(str, ions))
    if "H+" in labels and not in_water:
        yield "the acid is taken as fully dissociated, which outside water it often is not"
    reacting = labels & _HYDROLYZED | {str(ion) for ion in ions if ion.charge > 3}
    if in_water and reacting:
        yield f"{' and '.join(sorted(reacting))} reacts with water, which the model leaves out"
    if (metals := labels & _COMPLEXING) and (ligands := labels & _LIGANDS):
        yield f"{min(metals)} forms complexes with {min(ligands)}, which the model leaves out"
