"""Natural modes of small vibration about the present state: K φ = ω² M φ.

K is the tangent stiffness with its geometric part, and M is the consistent mass.
"""

from collections.abc import Iterator

import numpy as np

from tendonfem.fem.part import Tangent
from tendonfem.fem.solvers.cholesky import Cholesky
from tendonfem.fem.solvers.davidson import BlockDavidson
from tendonfem.fem.solvers.lanczos import BlockLanczos, Mass
from tendonfem.fem.solvers.linear import NotPositiveDefinite
from tendonfem.fem.structure import Structure
from tendonfem.runtime.errors import ConvergenceError

ModeSearch = BlockLanczos | BlockDavidson
_RIGID_MODES = 6
_FIRST_SHIFT, _LEAST_SHIFT = 1e-6, 1e-13  # of trace K / trace M


def natural_modes(
    structure: Structure, count: int, tangent: Tangent = Tangent.UNLOADING
) -> tuple[np.ndarray, np.ndarray]:
    """The lowest `count` frequencies in Hz, and their shapes as (mode, block, 3), with φᵀMφ = 1.

    The structure need not be supported: each rigid-body motion is a mode of about 0 Hz. K is then
    singular, so (K + σ M) φ = (ω² + σ) M φ is solved, with σ below the highest ω² that is wanted.
    """
    mass, free = structure.mass(), structure.free
    has_mass = free.ravel() & (mass.diagonal() > 0)
    if not 1 <= count <= has_mass.sum():
        raise ValueError(f"count: give 1 to {has_mass.sum()}, the free unknowns that have mass")
    start = np.random.default_rng(0).normal(size=(free.size, count + _RIGID_MODES))
    structure.evaluate(structure.motion, tangent)
    scale = sum(matrix.diagonal().sum() for matrix in structure.matrices) / mass.trace()
    shift = _FIRST_SHIFT * scale
    while True:
        structure.evaluate(structure.motion, tangent)
        structure.add_mass_to_tangent(shift)
        try:
            lanczos = BlockLanczos(_factorise(structure, free), mass, free, start)
        finally:
            structure.solver.forget()  # this factor is of no use to a static solve
        found = next(_converged(lanczos, count), None)
        if found is None:
            raise ConvergenceError(f"{count} modes were not found; ask for fewer")
        squares = (2 * np.pi * found[:count]) ** 2 - shift
        start = lanczos.ritz_vectors(start.shape[1])
        if squares[0] < -0.01 * shift - _LEAST_SHIFT * scale:
            raise ConvergenceError("the state is not stable, so it has no natural modes")
        if shift <= max(squares[-1], _LEAST_SHIFT * scale):
            shapes = start[:, :count]
            shapes = shapes / np.sqrt((shapes * (mass @ shapes)).sum(axis=0))
            return np.sqrt(squares.clip(0)) / (2 * np.pi), shapes.T.reshape(count, -1, 3)
        shift /= 30


def lowest_modes(
    structure: Structure,
    mass: Mass,
    start: np.ndarray,
    at_least: int,
    tangent: Tangent = Tangent.UNLOADING,
    free: np.ndarray | None = None,
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield ever longer lists of a supported structure's lowest frequencies (Hz) and shapes.

    Shapes are columns. Only modes that the columns of `start` excite are found.
    """
    free = structure.free if free is None else free
    (lanczos,) = mode_searches(structure, mass, start, tangent, free)
    for frequencies in _converged(lanczos, at_least):
        yield frequencies, lanczos.ritz_vectors(len(frequencies))


def mode_searches(
    structure: Structure,
    mass: Mass,
    start: np.ndarray,
    tangent: Tangent,
    free: np.ndarray,
    is_close: bool = False,
) -> Iterator[ModeSearch]:
    """On the present tangent, with the unknowns `free`: a quick search if any, then a sure one.

    `is_close` says that `start` holds the lowest modes of a state much like this one.
    """
    structure.evaluate(structure.motion, tangent)
    if is_close and (factor := structure.solver.preconditioner(free)):
        yield BlockDavidson(structure.matrices, factor, mass, free, start)
    yield BlockLanczos(_factorise(structure, free), mass, free, start)


def _factorise(structure: Structure, free: np.ndarray) -> Cholesky:
    try:
        return structure.solver.factorise(free)
    except NotPositiveDefinite:
        raise ConvergenceError("the state is not stable, so it has no natural modes") from None


def _converged(lanczos: ModeSearch, at_least: int) -> Iterator[np.ndarray]:
    found, growing = at_least - 1, True
    while growing:
        growing = lanczos.extend()
        if lanczos.size >= (2 * at_least if growing else 1):
            frequencies, converged = lanczos.ritz_values()
            count = int(np.argmin(np.append(converged, False)))
            if count > found:
                found = count
                yield frequencies[:count]
