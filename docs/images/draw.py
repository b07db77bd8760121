"""Draw the Lee-Kang tendon and the paper's figures in this folder: `python docs/images/draw.py`."""

import shutil
import subprocess
import sys
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import tendonfem
from tendonfem.post.charts.style import COLOURS, DPI, new_figure
from tendonfem.post.force_lines import force_line
from tendonfem.post.frames import frames_of
from tendonfem.post.scene.data import scene_data
from tendonfem.post.scene.palette import BROKEN_COLOUR
from tendonfem.post.scene.render import Camera
from tendonfem.results.run import RunResult

HERE = Path(__file__).parent
COPIES = {
    "void.png": "pictures/stage-02.png",
    "grout-shear.png": "pictures/cut-grout-shear.png",
    "force-along.png": "charts/force-along.png",
}
SLIDING = {"void": {"transfer_length": None}, "bond": {"stress": "3 MPa"}}
WIDTH, FRAME_MS, LAST_FRAME_MS = 900, 1300, 2500


def force_strip(result: RunResult, index: int, width: int) -> Image.Image:
    """Each strand's force about the void, in one frame."""
    case, fields, frame = result.case, result.fields, frames_of(result)[index]
    figure, axes = new_figure(size=(width / DPI, 2.3))
    axes.axvspan(*case.bare_span, color="0.92", label="Bare in the void")
    for number, force in enumerate(fields.strand_force[index] / 1e3, 1):
        is_broken = number in frame.broken
        colour, style = (BROKEN_COLOUR, "--") if is_broken else (COLOURS[0], "-")
        axes.plot(*force_line(result, fields, force), style, color=colour)
    axes.plot([], "-", color=COLOURS[0], label="Whole strands")
    axes.plot([], "--", color=BROKEN_COLOUR, label="Broken strands")
    axes.set(xlim=(3, 7), ylim=(-10, 270))
    axes.set(xlabel="Distance along the tendon (m)", ylabel="Strand force (kN)")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(file := BytesIO(), format="png")
    return Image.open(file)


def animate(result: RunResult, folder: Path) -> None:
    """Every picture is a solved state; nothing is blended between them."""
    pictures = []
    for index, frame in enumerate(frames_of(result)):
        view = Image.open(folder / "pictures" / f"{frame.name}.png")
        strip = force_strip(result, index, view.width)
        both = Image.new("RGB", (view.width, view.height + strip.height))
        both.paste(view)
        both.paste(strip, (0, view.height))
        both.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
        pictures.append(both.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2))
    first, *others = pictures
    durations = [FRAME_MS] * len(others) + [LAST_FRAME_MS]
    first.save(
        HERE / "redistribution.gif", save_all=True, append_images=others, duration=durations, loop=0
    )


def draw_tutorial(result: RunResult) -> None:
    camera, data = Camera(), scene_data(result, result.fields)
    camera.scene.load(data)
    camera.scene.show(frame=1)
    camera.picture().save(HERE / "ramp.png")
    camera.scene.show(field="grout_shear", slice=data.slices.places[data.slices.first])
    camera.picture().save(HERE / "slice.png")


def draw_monitor() -> None:
    script = HERE.parents[1] / "examples" / "simulated_monitoring.py"
    with TemporaryDirectory() as scratch:
        table = Path(scratch, "frequencies.csv")
        subprocess.run([sys.executable, script, table], check=True)
        tendonfem.monitor(table).plot("index").savefig(HERE / "monitor.png")


def main() -> None:
    draw_monitor()
    # With rupture switched on, the fifth break overloads the strands that are left.
    case = tendonfem.load_case("lee-kang").replace(analysis={"rupture": "mean", "modes": 0})
    result = tendonfem.run(case)
    with TemporaryDirectory() as scratch:
        folder = tendonfem.report(result.save(scratch)).parent
        for name, source in COPIES.items():
            shutil.copy(folder / source, HERE / name)
    sliding = case.replace(**SLIDING, analysis={"model": "beam"})
    result = tendonfem.run(sliding)
    with TemporaryDirectory() as scratch:
        animate(result, tendonfem.report(result.save(scratch)).parent)
    draw_tutorial(tendonfem.run(sliding.replace(damage={"breaks": [2, 3]})))
    paper = tendonfem.validate(figures=True)
    for name in ("figure-11", "figure-22"):
        paper.plot(name).savefig(HERE / f"{name}.png")


if __name__ == "__main__":
    main()
