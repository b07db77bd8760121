"""What the pictures of a run are drawn from: `fields.npz`, in SI units."""

import tokenize
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from tendonfem.files.atomic import replacing
from tendonfem.runtime.errors import InputError

FILE_NAME = "fields.npz"
# What zipfile, zlib and numpy raise on damaged bytes; RuntimeError is for a flag of encryption.
_DAMAGE = (
    OSError, ValueError, KeyError, EOFError, RuntimeError, TypeError, SyntaxError,
    tokenize.TokenError, zipfile.BadZipFile, zlib.error,
)  # fmt: skip


class SplitNodes:
    """The solids' nodes, each once for steel and once for grout: stress jumps between the two."""

    def __init__(self, bricks: np.ndarray, wedges: np.ndarray, strand: np.ndarray) -> None:
        is_steel = np.split(strand[: len(bricks) + len(wedges), None] > 0, [len(bricks)])
        keys = np.append(2 * bricks + is_steel[0], 2 * wedges + is_steel[1])
        keys, self.flat = np.unique(keys, return_inverse=True)
        self.node, self.is_steel = keys // 2, keys % 2 == 1
        self.bricks = self.flat[: bricks.size].reshape(bricks.shape)
        self.wedges = self.flat[bricks.size :].reshape(wedges.shape)

    def of_cells(self, values: np.ndarray, reduce: Callable[..., np.ndarray]) -> np.ndarray:
        """From (..., split node) to (..., solid cell), by `np.mean` or `np.max`."""
        blocks = [reduce(values[..., nodes], axis=-1) for nodes in (self.bricks, self.wedges)]
        return np.concatenate(blocks, axis=-1)


@dataclass(frozen=True)
class Fields:
    """There is a frame for each `Step` of each stage, in order.

    Cells are the bricks, then the wedges, then the lines. A line stands for a round bar: a strand,
    or the grout on the duct's axis. In the frame where the tendon fails no strand is alive where
    it is bare, nothing carries stress, and the displacement is that of the frame before.
    """

    points: np.ndarray
    """(point, 3); z runs along the tendon. Some points belong to no cell."""
    bricks: np.ndarray
    """(cell, 20), in the node order of VTK's quadratic hexahedron."""
    wedges: np.ndarray
    """(cell, 15), in the node order of Abaqus: the first triangle is anticlockwise from +z."""
    lines: np.ndarray
    strand: np.ndarray
    """(cell): the strand number, 0 for grout."""
    layer: np.ndarray
    """(cell)"""
    planes: np.ndarray
    """z of the planes that bound the layers."""
    displacement: np.ndarray
    """(frame, point, 3), from the grouted state."""
    alive: np.ndarray
    """(frame, cell), like the four fields that follow, which are cell means."""
    axial_stress: np.ndarray
    von_mises: np.ndarray
    plastic_strain: np.ndarray
    strain_used: np.ndarray
    """The share of the strand's rupture strain; 0 for grout."""
    strand_force: np.ndarray
    """(frame, strand, layer)"""
    mode_shapes: np.ndarray
    """(stage, order, plane, 2): sideways movement along x and y, at most 1; 0 after failure."""
    stress: np.ndarray | None = None
    """(frame, split node, 6): the solids' Cauchy stress as xx, yy, zz, xy, yz, xz.

    None without solids, and in results of the first release.
    """

    @property
    def solid_count(self) -> int:
        return len(self.bricks) + len(self.wedges)

    @cached_property
    def split_nodes(self) -> SplitNodes:
        return SplitNodes(self.bricks, self.wedges, self.strand)

    def save(self, folder: Path) -> None:
        # As `np.savez_compressed`, whose level of compression takes several times as long.
        with (
            replacing(folder / FILE_NAME) as scratch,
            zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            for field in fields(self):
                if (values := getattr(self, field.name)) is not None:
                    with archive.open(f"{field.name}.npy", "w", force_zip64=True) as member:
                        np.save(member, values, allow_pickle=False)

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        path = folder / FILE_NAME
        if not path.is_file():
            return None
        try:
            with np.load(path, allow_pickle=False) as saved:
                names = [f.name for f in fields(cls) if f.name in saved or f.default is MISSING]
                return cls(**{name: saved[name] for name in names})
        except _DAMAGE:
            raise InputError(f"{path}: damaged; run the analysis again") from None
