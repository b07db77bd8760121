"""Find out whether a window can open. VTK would crash, or draw unseen, if it cannot."""

import os
import sys

from tendonfem.runtime.child import run_child

_SECONDS_TO_ANSWER = 60
_UNSEEN_WINDOWS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")


def screen_problem() -> str | None:
    """Why no window can open, or None if one can."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return "there is no screen (DISPLAY is not set)"
    probe = run_child("tendonfem.post.scene.screen", seconds=_SECONDS_TO_ANSWER)
    if probe is None:
        return "the screen does not answer"
    return "there is no screen with OpenGL 3.2" if probe.returncode else None


def _can_open() -> bool:
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
    from vtkmodules.vtkRenderingCore import vtkRenderWindow

    window = vtkRenderWindow()
    return window.GetClassName() not in _UNSEEN_WINDOWS and bool(window.SupportsOpenGL())


if __name__ == "__main__":
    sys.exit(not _can_open())
