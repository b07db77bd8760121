"""A user's gmsh session and our meshing leave each other alone."""

import subprocess
import sys

import gmsh
import numpy as np
import pytest

from tendonfem import load_case
from tendonfem.meshing.triangulate import triangulate


def circle(radius, sides):
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def test_an_open_session_changes_neither_mesh():
    positions = np.array(load_case("lee-kang").positions) / 0.0067
    section = (circle(7, 24), [circle(1, 8) + centre for centre in positions], 0.8, 1.5)
    alone = triangulate(*section)
    assert not gmsh.isInitialized()
    options = {
        "Mesh.RecombineAll": 1,
        "Mesh.ElementOrder": 2,
        "Mesh.MeshSizeFactor": 0.3,
        "Mesh.MeshSizeExtendFromBoundary": 1,
        "General.Terminal": 1,
        "General.NumThreads": 2,
    }
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("pier")
        gmsh.model.add("deck")
        gmsh.model.setCurrent("pier")
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        models = gmsh.model.list()
        beside = triangulate(*section)
        assert {name: gmsh.option.getNumber(name) for name in options} == options
        assert (gmsh.model.list(), gmsh.model.getCurrent()) == (models, "pier")
    finally:
        gmsh.finalize()
    assert all(map(np.array_equal, alone, beside))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGPIPE")
def test_meshing_in_any_thread_keeps_the_handlers_of_signals():
    script = """
import os, signal, threading, numpy as np
from tendonfem.meshing.section import mesh_section
signal.signal(signal.SIGTERM, lambda *_: print("handled"))
thread = threading.Thread(target=mesh_section, args=(np.zeros((1, 2)), 1e-4, 0.05, 0.01, 0.02))
thread.start()
thread.join()
os.kill(os.getpid(), signal.SIGPIPE)
os.kill(os.getpid(), signal.SIGTERM)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "handled\n", "")
