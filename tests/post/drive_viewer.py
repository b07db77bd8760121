"""Work the viewer with mouse and key events, and print what each of them changed as JSON."""

import json
import sys
from functools import partial
from pathlib import Path

import numpy as np

import tendonfem
from tendonfem.post.scene.viewer import Viewer


def opened(folder):
    result = tendonfem.load_results(folder)
    viewer = Viewer(result, result.fields)
    viewer.open(block=False)
    return viewer


def drive(viewer, with_solids):
    window = viewer.plotter.iren.interactor
    width, height = viewer.plotter.window_size

    def send(x, y, *events):
        window.SetEventInformation(round(x), round(y))
        for event in events:
            window.InvokeEvent(f"{event}Event")

    def click(x, y):
        send(x, y, "MouseMove", "LeftButtonPress", "MouseMove", "LeftButtonRelease")

    def press(label):
        """The button to the left of this text."""
        texts = (each for each in viewer.scene.view.GetViewProps() if each.IsA("vtkTextActor"))
        x, y = next(each for each in texts if each.GetInput() == label).GetPosition()
        click(x - 18, y + 10)

    def slide(name, share):
        look = viewer.sliders[name].GetRepresentation()
        start, y, _ = look.GetPoint1Coordinate().GetValue()
        end = look.GetPoint2Coordinate().GetValue()[0]
        click(start + share * (end - start), y)

    def key(name):
        window.SetKeySym(name)
        window.InvokeEvent("KeyPressEvent")

    def drag():
        send(400, 400, "MouseMove", "LeftButtonPress")
        send(470, 420, "MouseMove", "LeftButtonRelease")

    actions = {
        "nothing": lambda: None,
        "stage slider": lambda: slide("frame", 0.57),
        "right key": lambda: key("Right"),
        "plastic_strain": lambda: press("Plastic strain"),
        "von_mises": lambda: press("Von Mises stress"),
        "strain_used": lambda: press("Rupture strain used"),
        "hidden": lambda: press("Grout hidden"),
        "whole": lambda: press("Grout whole"),
        "scale slider": lambda: slide("scale", 0.5),
        "slice slider": lambda: slide("slice", 0.2),
        "drag": drag,
        "home key": lambda: key("Home"),
        "mode slider": lambda: slide("mode", 0.66),
        "time": lambda: window.InvokeEvent("TimerEvent"),
    }

    if with_solids:
        labels = ["Smooth", "Mesh", "Grout's lengthwise shear", "Lengthwise cut"]
        labels += ["Grout's largest principal stress", "Grout's tensile strength used"]
        actions = {label: partial(press, label) for label in labels}

    def tendon():
        """Without the titles and controls, which change whatever the scene does."""
        return viewer.plotter.image[height // 6 : 7 * height // 10, : 7 * width // 10]

    log = {}
    for name, action in actions.items():
        before = tendon()
        action()
        log[name] = vars(viewer.scene.choice) | {
            "pixels": int((tendon() != before).any(axis=2).sum()),
            "title": viewer.scene.title.GetInput(),
            "note": viewer.scene.note.GetInput(),
            "slice": viewer.scene.choice.slice and float(viewer.scene.choice.slice),
            "lights": viewer.scene.view.GetLights().GetNumberOfItems(),
            "range": viewer.scene.panel.scale.table.GetTableRange(),
        }
    return log


def drawn_share(folder):
    viewer = opened(folder)
    share = np.mean(viewer.plotter.image[110:480, :890].min(axis=2) < 250)
    viewer.plotter.close()
    return share


if __name__ == "__main__":
    others = {Path(folder).name: drawn_share(folder) for folder in sys.argv[2:]}
    actions = drive(opened(sys.argv[1]), False) | drive(opened(sys.argv[-1]), True)
    print(json.dumps({"actions": actions, "drawn": others}))
