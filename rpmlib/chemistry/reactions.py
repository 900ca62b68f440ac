"""What the model leaves out: ions that react with each other or with the solvent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rpmlib.chemistry.ions import TRAITS, Ion
from rpmlib.chemistry.salts import UnknownSaltError


def _with_trait(trait: str, ions: Sequence[Ion]) -> set[str]:
    return {str(ion) for ion in ions if ion in TRAITS[trait]}


def check_dissociation(ions: Sequence[Ion]) -> None:
    """Refuse ions that would mostly take up or give up a proton."""
    labels = set(map(str, ions))
    weak = [ion for ion in ions if ion.charge < 0 and ion not in TRAITS["strong-acid"]]
    if "H+" in labels and weak:
        acid = "water" if weak[0].symbol == "OH" else "a weak acid"
        cause = f"H+ and {weak[0]} combine to {acid}, which does not dissociate fully"
    elif "OH-" in labels and (acidic := sorted(_with_trait("acidic", ions))):
        cause = f"OH- takes a proton from {acidic[0]}, and a weak base does not dissociate fully"
    else:
        return
    raise UnknownSaltError(
        f"{cause}. The model has no chemical equilibria: give the salts or ions that remain"
    )


def cautions(ions: Sequence[Ion], in_water: bool) -> Iterator[str]:
    """Reasons why these ions may not be the ones that are in the solution."""
    if "H+" in map(str, ions) and not in_water:
        yield "the acid is taken as fully dissociated, which outside water it often is not"
    reacting = _with_trait("hydrolyzed", ions) | {str(ion) for ion in ions if ion.charge > 3}
    if in_water and reacting:
        yield f"{' and '.join(sorted(reacting))} reacts with water, which the model leaves out"
    if (metals := _with_trait("complexing", ions)) and (ligands := _with_trait("ligand", ions)):
        yield f"{min(metals)} forms complexes with {min(ligands)}, which the model leaves out"
