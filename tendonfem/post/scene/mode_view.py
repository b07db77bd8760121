"""A bending mode of the whole tendon, drawn in the place of the void."""

from typing import Any

import numpy as np
import pyvista as pv

from tendonfem.post.scene.palette import BROKEN_COLOUR
from tendonfem.post.scene.stage_view import Scene
from tendonfem.results.fields import Fields
from tendonfem.results.run import RunResult

_AMPLITUDE, _RADIUS = 0.09, 0.008  # of the drawn length
_TURN_A_TICK = 1 / 32


class ModeView:
    def __init__(self, plotter: Any, scene: Scene, result: RunResult, fields: Fields) -> None:
        self._scene, self._result, self._fields = scene, result, fields
        start, end = scene.data.span
        self._length = (end - start) / scene.data.shortening
        along = fields.planes / fields.planes[-1]
        self._straight = np.outer((along - 0.5) * self._length, [0, 0, 1])
        first, last = result.case.bare_span or (-1, -1)
        self._is_bare = (fields.planes > first - 1e-9) & (fields.planes < last + 1e-9)
        self._shape: np.ndarray | None = None
        self._turn = 0.0
        self.mesh = self._tube(self._straight)
        self._actor = plotter.add_mesh(
            self.mesh, scalars="bare", cmap=["#0072B2", BROKEN_COLOUR], clim=(0, 1),
            show_scalar_bar=False, ambient=0.35, reset_camera=False, render=False,
        )  # fmt: skip
        self._actor.SetVisibility(False)

    def show(self, order: int) -> None:
        """Order 0 goes back to the void. Call it after `Scene.show`."""
        scene, self._shape = self._scene, None
        frame = scene.data.frames[scene.choice.frame]
        stage = self._result.stages[frame.stage]
        if order and not frame.is_settled:
            scene.note.SetInput("No modes here: they are found where a stage ends standing")
        elif order:
            sideways = self._fields.mode_shapes[frame.stage, order - 1]
            # Turned into the vertical, where the first view sees all of it.
            self._shape = sideways @ sideways[np.linalg.norm(sideways, axis=1).argmax()]
            scene.note.SetInput(
                f"Mode {order}: {stage.frequencies[order - 1]:.2f} Hz. The whole tendon, not to "
                "scale; the bare length is orange"
            )
        scene.set_tendon_visible(self._shape is None)
        self._actor.SetVisibility(self._shape is not None)
        self.tick()

    def tick(self) -> bool:
        """Move on by one picture. False if no mode is shown."""
        if self._shape is None:
            return False
        self._turn += _TURN_A_TICK
        sway = _AMPLITUDE * self._length * np.cos(2 * np.pi * self._turn) * self._shape
        self.mesh.copy_from(self._tube(self._straight + np.outer(sway, [0, 1, 0])))
        return True

    def _tube(self, points: np.ndarray) -> Any:
        line = pv.MultipleLines(points)
        line["bare"] = self._is_bare.astype(float)
        return line.tube(radius=_RADIUS * self._length, n_sides=12)
