"""gmsh triangulates the duct and its strands, given as polygons."""

import ctypes
import pickle
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from tendonfem.runtime.child import run_child
from tendonfem.runtime.errors import MissingLibraryError, ResourceError

_one_at_a_time = threading.Lock()  # gmsh keeps global state
_NO_NEW_POINTS, _FRONTAL_DELAUNAY, _TRIANGLE = 3, 6, 2


def _load_gmsh() -> Any:
    try:
        import gmsh
    except ImportError:
        problem = "gmsh is not installed; run `pip install gmsh`"
    except OSError as error:
        problem = (
            f"gmsh lacks a system library ({error}); on Debian or Ubuntu run `sudo apt-get install "
            "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxft2 libxinerama1 libgomp1`"
        )
    else:
        return gmsh
    raise MissingLibraryError(f"{problem}. The beam model (--model beam) works without it")


@contextmanager
def _keeping_signals() -> Iterator[None]:
    """gmsh's first start resets these signals, after which a closed pipe would end the process.

    `signal.signal` works only in the main thread, and the explorer meshes in others.
    """
    pointer, api = ctypes.c_void_p, ctypes.pythonapi
    read = ctypes.PYFUNCTYPE(pointer, ctypes.c_int)(("PyOS_getsig", api))
    write = ctypes.PYFUNCTYPE(pointer, ctypes.c_int, pointer)(("PyOS_setsig", api))
    names = ("SIGPIPE", "SIGTERM", "SIGHUP", "SIGQUIT")
    handlers = {int(each): read(int(each)) for each in signal.Signals if each.name in names}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            write(number, handler)


def triangulate(
    duct: np.ndarray, strands: Sequence[np.ndarray], strand_size: float, grout_size: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Points, anticlockwise triangles, and each triangle's strand number (0 for grout).

    The polygons' corners come first among the points, in the order given, and their sides are
    not divided. A size of 0 adds no points but the strands' centres.
    """
    gmsh = _load_gmsh()
    with _one_at_a_time:
        if not gmsh.isInitialized():
            with _keeping_signals():
                gmsh.initialize(readConfigFiles=False, interruptible=False)
            try:
                gmsh.option.setNumber("General.Terminal", 0)
                gmsh.option.setNumber("General.NumThreads", 1)
                gmsh.model.add("tendon section")
                return _mesh(gmsh, duct, strands, strand_size, grout_size)
            finally:
                gmsh.finalize()
    # The caller has gmsh open, and its options are global: each would change the other's mesh.
    return _in_another_process(duct, strands, strand_size, grout_size)


def _in_another_process(*arguments: object) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    done = run_child(__name__, given=pickle.dumps(arguments))
    assert done, "it has no time limit"
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ResourceError(
            f"meshing beside your open gmsh session failed ({reason or 'it crashed'}); call "
            "gmsh.finalize() first"
        )
    return pickle.loads(done.stdout)


def _mesh(
    gmsh: Any,
    duct: np.ndarray,
    strands: Sequence[np.ndarray],
    strand_size: float,
    grout_size: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    geometry, corners, loops = gmsh.model.geo, [], []
    for polygon in (duct, *strands):
        ring = [geometry.addPoint(x, y, 0) for x, y in polygon]
        sides = [geometry.addLine(a, b) for a, b in zip(ring, ring[1:] + ring[:1], strict=True)]
        for side in sides:
            geometry.mesh.setTransfiniteCurve(side, 2)
        corners += ring
        loops.append(geometry.addCurveLoop(sides))
    surfaces = [geometry.addPlaneSurface(loops)]
    surfaces += [geometry.addPlaneSurface([loop]) for loop in loops[1:]]
    centres = [geometry.addPoint(*polygon.mean(axis=0), 0) for polygon in strands]
    geometry.synchronize()
    for centre, surface in zip(centres, surfaces[1:], strict=True):
        gmsh.model.mesh.embed(0, [centre], 2, surface)
    sizes = dict.fromkeys(surfaces, strand_size) | {surfaces[0]: grout_size}
    for surface, size in sizes.items():
        gmsh.model.mesh.setAlgorithm(2, surface, _FRONTAL_DELAUNAY if size else _NO_NEW_POINTS)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.model.mesh.setSizeCallback(lambda _, tag, *__: sizes.get(tag) or 1.0)
    gmsh.model.mesh.generate(2)

    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    leading = [gmsh.model.mesh.getNodes(0, corner)[0][0] for corner in corners]
    ordered = np.concatenate([leading, np.setdiff1d(tags, leading)]).astype(int)
    index = np.zeros(ordered.max() + 1, int)
    index[ordered] = np.arange(len(ordered))
    points = np.empty((len(ordered), 2))
    points[index[tags]] = coordinates.reshape(-1, 3)[:, :2]
    by_surface = [gmsh.model.mesh.getElementsByType(_TRIANGLE, surface)[1] for surface in surfaces]
    triangles = index[np.concatenate(by_surface)].reshape(-1, 3)
    clockwise = np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    numbers = np.repeat(np.arange(len(surfaces)), [len(nodes) // 3 for nodes in by_surface])
    return points, triangles, numbers


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps(triangulate(*pickle.load(sys.stdin.buffer))))
