"""The worker that draws the 3D pictures off screen."""

from __future__ import annotations

import sys
from collections.abc import Callable
from io import BytesIO
from typing import TYPE_CHECKING

from tendonfem.post.report.worker import serve

if TYPE_CHECKING:
    from PIL.Image import Image

    from tendonfem.post.scene.data import Choice, SceneData

ANIMATION = "stages.gif"
_SIZE = (1280, 560)
_FRAME_MS, _LAST_FRAME_MS = 900, 2500


class Camera:
    """Takes pictures of a scene. Making one loads OpenGL and compiles the shaders."""

    def __init__(self, size: tuple[int, int] = _SIZE) -> None:
        import pyvista as pv

        from tendonfem.post.scene.stage_view import Scene

        theme = pv.themes.DocumentTheme()
        theme.anti_aliasing, theme.multi_samples = None, 0
        self.plotter = pv.Plotter(
            shape=(1, 2), border=False, window_size=list(size), theme=theme, notebook=False,
            lighting="none", off_screen=True,
        )  # fmt: skip
        view, section = self.plotter.renderers
        view.camera_set = section.camera_set = True
        self.scene = Scene(view, section, size)
        self.scene.warm_up()
        self.picture()

    def picture(self) -> Image:
        from PIL import Image

        self.plotter.render()
        pixels = self.plotter.screenshot()
        if pixels is None or not pixels.size or pixels.min() == pixels.max():
            sys.exit("OpenGL 3.2 is not available")
        return Image.fromarray(pixels)


def animation(pictures: list[Image]) -> bytes:
    """A GIF that loops, and rests on its last picture."""
    from PIL.Image import Quantize

    first, *others = (picture.quantize(method=Quantize.FASTOCTREE) for picture in pictures)
    durations, file = [_FRAME_MS] * len(others) + [_LAST_FRAME_MS], BytesIO()
    first.save(
        file, "GIF", save_all=True, append_images=others, duration=durations, loop=0, optimize=False
    )
    return file.getvalue()


def _prepare() -> Callable[..., dict[str, bytes]]:
    from PIL import Image

    Image.preinit()
    camera = Camera()

    def draw(data: SceneData, choices: dict[str, Choice]) -> dict[str, bytes]:
        """Each picture by its file's name. The first ones, one for each frame, are animated."""
        camera.scene.load(data)
        files, pictures = {}, []
        for name, choice in choices.items():
            camera.scene.show(**vars(choice))
            pictures.append(camera.picture())
            pictures[-1].save(file := BytesIO(), "PNG", compress_level=2)
            files[name] = file.getvalue()
        return files | {ANIMATION: animation(pictures[: len(data.frames)])}

    return draw


if __name__ == "__main__":
    serve(_prepare)
