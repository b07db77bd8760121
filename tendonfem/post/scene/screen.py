"""Find out whether a window can open. VTK would crash, or draw unseen, if it cannot."""

import os
import subprocess
import sys

from tendonfem.runtime.child import child_command

_SECONDS_TO_ANSWER = 60
_UNSEEN_WINDOWS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")


def screen_problem() -> str | None:
    """Why no window can open, or None if one can."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return "there is no screen (DISPLAY is not set)"
    command, environment = child_command("tendonfem.post.scene.screen")
    try:
        probe = subprocess.run(
            command, env=environment, capture_output=True, timeout=_SECONDS_TO_ANSWER
        )
    except subprocess.TimeoutExpired:
        return "the screen does not answer"
    return "there is no screen with OpenGL 3.2" if probe.returncode else None


def _can_open() -> bool:
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
    from vtkmodules.vtkRenderingCore import vtkRenderWindow

    window = vtkRenderWindow()
    return window.GetClassName() not in _UNSEEN_WINDOWS and bool(window.SupportsOpenGL())


if __name__ == "__main__":
    sys.exit(not _can_open())
