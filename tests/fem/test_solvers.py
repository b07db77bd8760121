"""The linear solver, Newton's method and the modes, against dense algebra and closed forms."""

import numpy as np
import pytest
from scipy import linalg

from tendonfem.fem.modes import lowest_modes
from tendonfem.fem.newton import equilibrate
from tendonfem.fem.part import Tangent
from tendonfem.fem.solid import Solids
from tendonfem.fem.solvers.davidson import BlockDavidson
from tendonfem.fem.solvers.secants import Secants
from tendonfem.fem.structure import Structure
from tendonfem.materials.steel import Law
from tendonfem.runtime.errors import ConvergenceError
from tests.fem.builders import box, dense_tangent, on


def two_part_bar(rng):
    points, cells = box((1, 1.3, 6), (1, 1, 4))
    parts = [
        Solids(points, cells[:2], Law(100, 0.3), 2, steady=True),
        Solids(points, cells[2:], Law(300, 0.2), 1),
    ]
    fixed = on(points, 2, 0)[:, None] | (rng.random(points.shape) < 0.05)
    return Structure(parts, fixed, ranks=rng.integers(0, 9, len(points)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("sides", [(), (5,)])
def test_cholesky_in_any_order_matches_a_dense_solve(seed, sides):
    rng = np.random.default_rng(seed)
    structure = two_part_bar(rng)
    stiffness, free = dense_tangent(structure)
    loads = np.zeros((len(free), *sides))
    loads[free] = rng.normal(size=loads[free].shape)
    found = structure.solver.factorise(structure.free).solve(loads.reshape(-1, 3, *sides))
    expected = np.linalg.solve(stiffness, loads[free])
    assert found.reshape(loads.shape)[free] == pytest.approx(expected, abs=1e-9)


def test_modes_match_a_dense_eigensolver():
    rng = np.random.default_rng(0)
    structure = two_part_bar(rng)
    stiffness, free = dense_tangent(structure)
    mass = structure.mass()
    expected = np.sqrt(linalg.eigvalsh(stiffness, mass.toarray()[free][:, free])) / (2 * np.pi)
    found, _ = next(lowest_modes(structure, mass, rng.normal(size=(len(free), 4)), 8))
    assert found[:8] == pytest.approx(expected[:8], rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_old_modes_are_corrected_on_an_old_factor_to_those_of_a_dense_eigensolver(seed):
    rng = np.random.default_rng(seed)
    structure = two_part_bar(rng)
    mass, (old, free) = structure.mass(), dense_tangent(structure)
    dense_mass, factor = mass.toarray()[free][:, free], structure.solver.factorise(structure.free)
    start = np.zeros((len(free), 8))
    before, start[free] = linalg.eigh(old, dense_mass, subset_by_index=(0, 7))
    with structure.changing():
        structure.parts[0].scale[:] = [0.8, 0.9]
    expected = linalg.eigvalsh(dense_tangent(structure)[0], dense_mass)[:6]
    search = BlockDavidson(structure.matrices, factor, mass, structure.free, start)
    while search.extend():
        pass
    found, converged = search.ritz_values()
    assert (before[:6] > 1.01 * expected).any()  # or nothing needs correcting
    assert converged[:6].all()
    assert 2 * np.pi * found[:6] == pytest.approx(np.sqrt(expected), rel=1e-4)
    shapes = search.ritz_vectors(6)
    assert shapes.T @ (mass @ shapes) == pytest.approx(np.eye(6), abs=1e-9)


def test_no_corrected_mode_converges_on_an_unstable_tangent():
    rng = np.random.default_rng(0)
    structure = two_part_bar(rng)
    mass = structure.mass()
    _, start = next(lowest_modes(structure, mass, rng.normal(size=(mass.shape[0], 4)), 4))
    structure.matrices[0].values[:] *= -1
    search = BlockDavidson(structure.matrices, structure.solver.factor, mass, structure.free, start)
    assert not search.extend()


def test_secants_give_the_dense_bfgs_inverse():
    """H ← (I − s yᵀ/sᵀy) H (I − y sᵀ/sᵀy) + s sᵀ/sᵀy, from Nocedal (1980)."""
    rng, secants = np.random.default_rng(0), Secants()
    root, inverse = rng.normal(size=(12, 20)), 0.1 * np.eye(12)
    for step in rng.normal(size=(5, 12)):
        force = root @ root.T @ step
        secants.add(step, force)
        secants.add(step, -force)  # it would make the inverse indefinite
        projector = np.eye(12) - np.outer(step, force) / (step @ force)
        inverse = projector @ inverse @ projector.T + np.outer(step, step) / (step @ force)
    load = rng.normal(size=12)
    assert secants.solve(lambda rest: 0.1 * rest, load) == pytest.approx(inverse @ load)


def pulled_bar(law):
    points, cells = box((1, 1, 1), (1, 1, 1))
    fixed = np.isclose(points, 0)
    load, top = np.zeros(points.shape), on(points, 2, 1)
    load[top, 2] = np.where(np.isclose(points[top], 0.5).any(axis=1), 1 / 3, -1 / 12)
    return Structure([Solids(points, cells, law, large=False)], fixed), load, top


def test_newton_gets_along_a_nearly_flat_branch():
    structure, load, top = pulled_bar(Law(1000, 0.3, 1, 0.1))
    equilibrate(structure, 1.01 * load)
    assert structure.motion[top, 2] == pytest.approx(1.01 / 1000 + 0.01 / 0.1, rel=1e-3)


def test_a_load_past_the_limit_is_no_convergence_and_keeps_the_last_equilibrium():
    structure, load, _ = pulled_bar(Law(1000, 0.3, 1))
    with pytest.raises(ConvergenceError, match=r"no equilibrium beyond (49\.9|50\.0)"):
        equilibrate(structure, 2 * load)
    assert -structure.reactions[:, 2].sum() == pytest.approx(1, abs=2e-3)


def test_a_snapshot_restores_the_plastic_state():
    structure, load, _ = pulled_bar(Law(1000, 0.3, 1, 100))
    virgin = structure.snapshot()
    equilibrate(structure, 2 * load)
    yielded, motion = structure.snapshot(), structure.motion
    structure.restore(virgin)
    equilibrate(structure, 0.5 * load)
    assert structure.motion[:, 2].max() == pytest.approx(0.5e-3)
    structure.restore(yielded)
    equilibrate(structure, 0 * load)
    assert structure.motion[:, 2].max() == pytest.approx(motion[:, 2].max() - 2e-3)


def test_a_kept_stiffness_changes_no_force_and_is_renewed_when_the_part_turns_or_changes():
    points, cells = box((1, 1, 2), (1, 1, 2))
    stout, other = (Solids(points, cell[None], Law(100, 0.3), steady=True) for cell in cells)
    stout.keeps_stiffness = True
    structure = Structure([stout, other], np.zeros(points.shape, bool))

    def tangent_error(motion):
        force = structure.evaluate(motion, Tangent.NEWTON, approximate=True)
        found = structure.matrices[0].values.copy()
        assert force == pytest.approx(structure.evaluate(motion, Tangent.NEWTON), abs=1e-12)
        return abs(found - structure.matrices[0].values).max() / abs(found).max()

    def turned(angle):
        return np.cross([angle, 0, 0], points)

    assert tangent_error(turned(0)) == 0
    assert 0 < tangent_error(turned(0.002)) < 0.005
    assert tangent_error(turned(0.05)) == 0
    with structure.changing():
        stout.scale[:] = 0.5
    assert tangent_error(turned(0.05)) == 0
