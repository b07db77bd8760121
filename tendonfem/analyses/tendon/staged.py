"""Mesh, stress, grout, then break the listed strands one by one."""

from dataclasses import replace

import numpy as np

from tendonfem.analyses.tendon.axial.states import AxialStates
from tendonfem.analyses.tendon.cascade import CascadeStep, cascade
from tendonfem.analyses.tendon.diagnosis import advice
from tendonfem.analyses.tendon.observer import ElementObserver, Observer
from tendonfem.analyses.tendon.state_tree import State, StateTree, present_step
from tendonfem.analyses.tendon.states import States, grouted_model
from tendonfem.case.tendon import Case
from tendonfem.materials.corrosion import WIRES_LOST_WITH_GROUPS
from tendonfem.numerics.threads import serial_blas
from tendonfem.results.run import RunResult, numbered
from tendonfem.results.stage import FreeLength, Stage, Step, StrandState
from tendonfem.runtime.errors import ConvergenceError
from tendonfem.runtime.progress import Progress, silent


@serial_blas()
def run_stages(case: Case, progress: Progress = silent, states: States | None = None) -> RunResult:
    """Raises ConvergenceError, whose `partial` holds the stages before the one that failed.

    `states` may come from a case that differs only in its breaks, and is then not solved again.
    """
    limits = case.condition.bar_steps(case.curve)[1]
    if case.analysis.model == "axial":
        axial = AxialStates(case)
        return _break_strands(case, axial, axial, limits, progress)
    try:
        if states is None:
            total = len(case.damage.breaks) + 1
            states = States(case, grouted_model(case, lambda doing: progress(doing, 0, total)))
        states.grouted  # noqa: B018  (it is solved on first use)
    except ConvergenceError as error:
        raise ConvergenceError(_explained(case, 0, error), history=error.history) from None
    return _break_strands(case, states, ElementObserver(states, limits), limits, progress)


def _explained(case: Case, stage: int, error: ConvergenceError) -> str:
    message = f"stage {stage} did not converge: {error}"
    return f"{message}.\n{advice(case)}" if error.history else message


def _break_strands(
    case: Case, states: StateTree, observer: Observer, limits: np.ndarray, progress: Progress
) -> RunResult:
    state = states.grouted
    cuts = [None, *case.damage.breaks]
    stages: list[Stage] = []

    def result(error: str | None = None) -> RunResult:
        warnings, kept, fields = _warnings(case, stages), tuple(stages), observer.fields()
        if fields and _modes_were_missed(case, stages):
            kept = tuple(map(_without_frequencies, stages))
            fields = replace(fields, mode_shapes=fields.mode_shapes[:, :0])
        force = states.stressed_force
        return RunResult(case, kept, force, observer.unknowns, warnings, error, fields)

    for index, cut in enumerate(cuts):
        if cut in state.broken:
            stages.append(replace(stages[-1], cut=cut, steps=()))
            observer.finish_stage(state)
            continue
        try:
            progress(f"breaking strand {cut}" if cut else "grouted state", index, len(cuts))
            steps = []
            for step in cascade(states, states.after(state, [cut] if cut else []), limits):
                state = step.state
                steps.append(_step(step))
                observer.add_frame(state)
                progress(f"{len(state.broken)} broken", index, len(cuts))
            stages.append(_stage(case, observer, state, cut, limits, steps))
        except ConvergenceError as error:
            message = _explained(case, index, error)
            partial = result(message) if stages else None
            raise ConvergenceError(message, partial, error.history) from None
    return result()


def _step(step: CascadeStep) -> Step:
    state, solver = step.state, step.state.convergence
    return Step(
        tuple(sorted(state.broken)), state.force, step.ruptures,
        1.0 if state.failed else solver.completed,
        solver.increments, solver.iterations, solver.cutbacks, solver.residual,
    )  # fmt: skip


def _stage(
    case: Case,
    observer: Observer,
    state: State,
    cut: int | None,
    limits: np.ndarray,
    steps: list[Step],
) -> Stage:
    spans = case.free_lengths
    # Strands come first, because finding modes discards the readings that the last frame made.
    strands = _strands(case, observer, state, present_step(limits, state.groups_lost))
    frequencies = observer.finish_stage(state) or ((),) * len(spans)
    forces = state.free_forces
    return Stage(
        cut=cut,
        broken=len(state.broken),
        broken_strands=tuple(sorted(state.broken)),
        damage=len(state.broken) / len(strands),
        failed=state.failed,
        force=forces[0],
        deflection=None if state.failed else observer.deflection(state),
        frequencies=frequencies[case.void_free_length],
        past_ultimate=tuple(each.strand for each in strands if (each.strain_used or 0) > 1),
        strands=strands,
        steps=tuple(steps),
        free_lengths=tuple(
            FreeLength(*span, force, orders)
            for span, force, orders in zip(spans, forces, frequencies, strict=True)
        ),
    )


def _strands(
    case: Case, observer: Observer, state: State, limits: np.ndarray
) -> tuple[StrandState, ...]:
    if state.failed:
        return tuple(StrandState(i + 1, True, limit) for i, limit in enumerate(limits.tolist()))
    far_values, void_values = observer.strand_values(state)
    if void_values:
        ruptured = np.take(WIRES_LOST_WITH_GROUPS, state.groups_lost or 0)
        void_values["broken_wires"] = np.maximum(ruptured, case.condition.broken_wires)
        void_values["strain_used"] = state.strains / limits.clip(1e-6)
    strands = []
    for i, limit in enumerate(limits.tolist()):
        broken = i + 1 in state.broken
        columns = far_values if broken else far_values | void_values
        values = {name: column.item(i) for name, column in columns.items()}
        if broken:
            values |= {"void_force": 0.0, "void_stress": 0.0}
        strands.append(StrandState(i + 1, broken, limit, **values))
    return tuple(strands)


def _modes_were_missed(case: Case, stages: list[Stage]) -> bool:
    parts = (part for stage in stages for part in stage.free_lengths if part.force)
    is_sought = case.analysis.modes > 0 and case.analysis.model != "axial"
    return is_sought and not all(part.frequencies for part in parts)


def _without_frequencies(stage: Stage) -> Stage:
    """Shifts between stages need the frequencies of all of them."""
    parts = tuple(replace(part, frequencies=()) for part in stage.free_lengths)
    return replace(stage, frequencies=(), free_lengths=parts)


def _warnings(case: Case, stages: list[Stage]) -> tuple[str, ...]:
    warnings = []
    for index, stage in enumerate(stages):
        if stage.past_ultimate:
            warnings.append(
                f"stage {index} passes the ultimate strain of {numbered(stage.past_ultimate)}; "
                'analysis.rupture is "none", so the steel goes on hardening'
            )
    if _modes_were_missed(case, stages):
        warnings.append(
            f"the search for {case.analysis.modes} bending modes failed, so no frequencies are "
            "given. The forces are valid. Lower analysis.modes or mesh.longest_layer"
        )
    return (*warnings, *case.warnings())
