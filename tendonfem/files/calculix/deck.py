"""Write the deck, and say where it departs from the case."""

import textwrap
from pathlib import Path

from tendonfem.case.tendon import Case
from tendonfem.files.atomic import replacing
from tendonfem.files.calculix.model import ModelCards
from tendonfem.files.calculix.steps import step_cards
from tendonfem.meshing.layers import Layers
from tendonfem.meshing.solid_mesh import SolidMesh
from tendonfem.runtime.errors import InputError
from tendonfem.runtime.version import __version__


def deck_limits(case: Case) -> list[str]:
    """What the deck leaves out. Raises InputError if it would describe another tendon."""
    analysis, limits = case.analysis, []
    for key, given in (("deviator", case.deviators), ("bond", case.bond), ("duct", case.duct)):
        if given:
            raise InputError(
                f"{key}: a CalculiX deck is of one free length with perfect bond and no duct; "
                "remove this table, or export the mesh alone (.vtu)"
            )
    damage, has_pits = case.damage, case.condition.pit_ratios.any()
    lost_steel = {
        "pit_depth": any(damage.pit_depth or ()),
        "broken_wires": damage.broken_wires,
        "degree": has_pits and damage.law == "pit",
    }
    if key := next(filter(lost_steel.get, lost_steel), ""):
        raise InputError(
            f"damage.{key}: a CalculiX deck cannot hold strands that have lost steel; remove it, "
            "or export the mesh alone (.vtu)"
        )
    if has_pits:
        limits.append("the deck's strands keep the area that a degree above 11% takes away")
    if analysis.rupture != "none" and case.damage.breaks + case.damage.corroded:
        limits.append(
            "the deck breaks only the listed strands: none ruptures by overload or corrosion, so "
            'it can show a tendon standing that fails; compare it with analysis.rupture = "none"'
        )
    if len(case.damage.breaks) == case.strand_count:
        limits.append("the deck stops before the last break, which leaves no tendon to analyse")
    if analysis.modes and analysis.plasticity and analysis.yielded_steel == "tangent":
        limits.append(
            'CalculiX ignores analysis.yielded_steel = "tangent": yielded steel vibrates with its '
            "elastic modulus"
        )
    return limits


def write_deck(path: Path, case: Case, layers: Layers, mesh: SolidMesh) -> None:
    breaks = case.damage.breaks[: case.strand_count - 1]
    model = ModelCards(case, layers, mesh, breaks)
    notes = [
        case.title,
        f"Written by tendonfem {__version__} for CalculiX 2.20. Units are m, kg, s, N and Pa.",
        "The tendon's force is minus the total fz of set START in the .dat file.",
        "Frequency steps list every mode. Bending modes come in pairs, and the shapes of set RIM "
        "tell them from the others.",
        "A deck holds listed breaks only, never the automatic rupture cascade.",
        "CalculiX warns that material MASS has no elastic constants; it needs none.",
        *(f"Note: {limit}." for limit in deck_limits(case)),
    ]
    # Wrapping also turns line breaks into spaces, so that a title cannot become a card.
    comments = [f"** {line}" for note in notes for line in textwrap.wrap(note, 96)]
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", errors="replace") as deck:
        for cards in (comments, model.lines(), step_cards(case, model, breaks)):
            deck.writelines(f"{line}\n" for line in cards)
