"""The window of `tendonfem view`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pyvista as pv

from tendonfem.post.frames import last_standing
from tendonfem.post.scene.actors import add_text
from tendonfem.post.scene.data import LENGTHWISE, scene_data
from tendonfem.post.scene.mode_view import ModeView
from tendonfem.post.scene.stage_view import Scene
from tendonfem.results.fields import Fields
from tendonfem.results.run import RunResult

_SIZE, _FOOTER = (1280, 730), 0.27
_ACCENT = "#0072B2"
_BUTTON, _ROW, _ROWS = (
    20,
    28,
    5,
)  # controls are placed in pixels, so they keep apart in a small window
_LARGEST_SCALE = 20
_TICK_MS = 40
_HINT = "Drag to rotate, scroll to zoom, Home to reset, Q to quit"


class Viewer:
    def __init__(self, result: RunResult, fields: Fields) -> None:
        data = scene_data(result, fields)
        theme = pv.themes.DocumentTheme()
        theme.anti_aliasing, theme.multi_samples = "msaa", 4
        self.plotter = pv.Plotter(
            shape=(1, 2), border=False, window_size=list(_SIZE), theme=theme, notebook=False,
            title=f"tendonfem: {result.case.title}", lighting="none", off_screen=False,
        )  # fmt: skip
        view, section = self.plotter.renderers
        self.scene = Scene(view, section, _SIZE, _FOOTER)
        self.scene.load(data)
        view.camera_set = section.camera_set = True
        self.modes = ModeView(self.plotter, self.scene, result, fields)
        self.sliders: dict[str, Any] = {}
        self._captions: dict[str, Any] = {}

        last, orders = len(data.frames) - 1, result.case.analysis.modes
        if last:
            self._add_slider("frame", last, last_standing(data.frames), (28, 300), 160)
        if data.slices:
            self._add_slider("slice", len(data.slices.places), 0, (340, 580), 160)
        self._add_slider("scale", _LARGEST_SCALE, 1, (620, 740), 160)
        if orders:
            self._add_slider("mode", orders, 0, (780, 900), 160)
        for x, in_grout in ((28, False), (430, True)):
            shown = {name: c.label for name, c in data.colourings.items() if c.in_grout == in_grout}
            self._add_buttons("field", shown, x)
        cuts = {name: f"Grout {name}" for name in data.grout_choices}
        self._add_buttons("grout", cuts | ({LENGTHWISE: "Lengthwise cut"} if data.cut else {}), 250)
        for row, name in enumerate(("smooth", "mesh")):
            self._add_switch(name, 740, row)
        self._add_label(_HINT, 250, 8)
        self.plotter.add_key_event("Left", partial(self._step, -1))
        self.plotter.add_key_event("Right", partial(self._step, 1))
        self.plotter.add_key_event("Home", self._go_home)
        self.plotter.iren.add_observer("TimerEvent", self._tick)
        self._update()

    def open(self, block: bool = True) -> None:
        """Show the window and, if `block`, wait until the user closes it."""
        self.plotter.iren.initialize()
        self.plotter.iren.interactor.CreateRepeatingTimer(_TICK_MS)
        self.plotter.show(interactive_update=not block)

    def _add_slider(
        self, name: str, top: int, value: int, span: tuple[int, int], height: int
    ) -> None:
        def moved(_: float) -> None:
            if name in self.sliders:  # pyvista also calls back while it makes the slider
                self._update()

        slider = self.plotter.add_slider_widget(
            moved, (0, top), value=value,
            interaction_event="always", slider_width=0.025, tube_width=0.006, color="#777777",
        )  # fmt: skip
        slider.SetAnimationModeToJump()
        look = slider.GetRepresentation()
        for end, x in zip(
            (look.GetPoint1Coordinate(), look.GetPoint2Coordinate()), span, strict=True
        ):
            end.SetCoordinateSystemToDisplay()
            end.SetValue(x, height)
        look.ShowSliderLabelOff()
        look.SetSliderLength(0.015)
        look.SetEndCapLength(0)
        look.GetSliderProperty().SetColor(0, 0.447, 0.698)
        self.sliders[name] = slider
        self._captions[name] = self._add_label("", span[0], height + 13)

    def _add_buttons(self, choice: str, labels: dict[str, str], x: int) -> None:
        def choose(name: str) -> Callable[[], None]:
            return lambda: self._update(**{choice: name})

        for row, (name, label) in enumerate(labels.items()):
            y = 8 + _ROW * (_ROWS - 1 - row)
            self.plotter.add_radio_button_widget(
                choose(name), choice, value=getattr(self.scene.choice, choice) == name,
                position=(x, y), size=_BUTTON, border_size=5, color_on=_ACCENT, color_off="#cccccc",
            )  # fmt: skip
            self._add_label(label, x + _BUTTON + 8, y)

    def _add_switch(self, choice: str, x: int, row: int) -> None:
        y = 8 + _ROW * (_ROWS - 1 - row)
        self.plotter.add_checkbox_button_widget(
            lambda is_on: self._update(**{choice: bool(is_on)}),
            value=getattr(self.scene.choice, choice),
            position=(x, y), size=_BUTTON, border_size=2, color_on=_ACCENT, color_off="#cccccc",
        )  # fmt: skip
        self._add_label(choice.capitalize(), x + _BUTTON + 8, y)

    def _add_label(self, text: str, x: int, y: int) -> Any:
        label = add_text(self.scene.view, text, x, y, 16)
        label.GetPositionCoordinate().SetCoordinateSystemToViewport()
        return label

    def _value(self, name: str) -> int:
        """A slider's value, which is snapped to a whole number."""
        if name not in self.sliders:
            return 0
        look = self.sliders[name].GetRepresentation()
        look.SetValue(round(look.GetValue()))
        return int(look.GetValue())

    def _update(self, **changes: str | bool) -> None:
        frame, scale, order = map(self._value, ("frame", "scale", "mode"))
        if order and changes.get("grout", self.scene.choice.grout) == LENGTHWISE:
            order = 0  # the cut's camera sees only one grout face
            self.sliders["mode"].GetRepresentation().SetValue(0)
        slices, place = self.scene.data.slices, self._value("slice")
        z = slices.places[place - 1] if slices and place else None
        self.scene.show(frame=frame, scale=scale, slice=z, **changes)
        self.modes.show(order)
        captions = {
            "frame": "Stage (left and right keys)",
            "slice": "Slice off" if z is None else f"Slice at {z:.3f} m",
            "scale": f"Movement x{scale}",
            "mode": f"Mode {order or 'off'}",
        }
        for name, caption in self._captions.items():
            caption.SetInput(captions[name])
        self.plotter.render()

    def _step(self, by: int) -> None:
        if "frame" in self.sliders:
            self.sliders["frame"].GetRepresentation().SetValue(self._value("frame") + by)
            self._update()

    def _go_home(self) -> None:
        self.scene.frame_void()
        self.plotter.render()

    def _tick(self, *_: object) -> None:
        if self.modes.tick():
            self.plotter.render()
