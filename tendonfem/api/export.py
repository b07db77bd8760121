"""A tendon's mesh or analysis, for other programs."""

from pathlib import Path

from tendonfem.api.cases import load_case
from tendonfem.case.keys import Settings
from tendonfem.case.tendon import Case
from tendonfem.files.calculix.deck import deck_limits, write_deck
from tendonfem.files.mesh_file import MESH_FORMATS, write_mesh
from tendonfem.meshing.layers import layers_for
from tendonfem.meshing.solid_mesh import mesh_solids
from tendonfem.runtime.errors import InputError, naming, warn_of


def export(case: str | Path | Case, file: str | Path, *, set: Settings | None = None) -> Path:
    """Write the solid mesh of the whole tendon, in metres, in the format of `file`'s extension.

    .vtu, .vtk and .msh hold the mesh. .inp is a CalculiX deck of the staged analysis; a
    TendonfemWarning names anything in the case that the file leaves out.
    `set` changes keys of the case, as in `{"void.length": "200 mm"}`.
    """
    path = Path(file)
    is_deck = path.suffix.lower() == ".inp"
    if not is_deck and path.suffix.lower() not in MESH_FORMATS:
        raise InputError(
            f"{path}: unknown format; end the name in {', '.join(MESH_FORMATS)} for the mesh, or "
            ".inp for a CalculiX deck"
        )
    source = "case" if isinstance(case, Case) else case
    case = load_case(case, set=set)
    with naming(source):
        limits = deck_limits(case) if is_deck else _mesh_limits(case)
        case = _as_solid(case)
        layers = layers_for(case)
        mesh = mesh_solids(case, layers)
    if is_deck:
        write_deck(path, case, layers, mesh)
    else:
        write_mesh(path, layers, mesh)
    warn_of(limits)
    return path


def _mesh_limits(case: Case) -> list[str]:
    limits = []
    if case.deviators:
        places = ", ".join(f"{deviator.at:g}" for deviator in case.deviators)
        limits.append(f"deviator: the mesh is straight, and does not mark those at {places} m")
    if case.bond:
        limits.append("bond: strands and grout share their nodes in the mesh, so they cannot slide")
    return limits


def _as_solid(case: Case) -> Case:
    """The same geometry, without what the solid model lacks."""
    if not (case.deviators or case.bond):
        return case.replace(analysis={"model": "solid"})
    void = None
    if case.bare_span:
        start, end = case.bare_span
        void = {"start": f"{start!r} m", "length": f"{end - start!r} m", "transfer_length": "0 m"}
    return case.replace(deviator=None, bond=None, void=void, analysis={"model": "solid"})
