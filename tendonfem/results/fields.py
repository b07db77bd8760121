"""What the pictures of a run are drawn from: `fields.npz`, in SI units."""

import tokenize
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from tendonfem.files.atomic import replacing
from tendonfem.runtime.errors import InputError

FILE_NAME = "fields.npz"
# What zipfile, zlib and numpy raise on damaged bytes; RuntimeError is for a flag of encryption.
_DAMAGE = (
    OSError, ValueError, KeyError, EOFError, RuntimeError, TypeError, SyntaxError,
    tokenize.TokenError, zipfile.BadZipFile, zlib.error,
)  # fmt: skip
_BY_FRAME = (
    "displacement", "alive", "axial_stress", "von_mises", "plastic_strain", "strain_used",
    "strand_force", "stress", "stress_gradient", "slip",
)  # fmt: skip


def material_of(strand: np.ndarray) -> np.ndarray:
    """0 for grout, 1 for steel and 2 for the duct, from the cells' strand numbers."""
    return np.sign(strand) % 3


def numbered_keys(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `np.unique(keys, return_inverse=True)`, but without sorting, for small whole numbers."""
    is_used = np.zeros(keys.max(initial=0) + 1, bool)
    is_used[keys] = True
    return np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[keys]


class SplitNodes:
    """The solids' nodes, once for each material that meets there: stress jumps between them."""

    def __init__(self, bricks: np.ndarray, wedges: np.ndarray, strand: np.ndarray) -> None:
        material = material_of(strand[: len(bricks) + len(wedges), None])
        keys = np.append(3 * bricks + material[: len(bricks)], 3 * wedges + material[len(bricks) :])
        keys, self.flat = numbered_keys(keys)
        self.node, self.is_grout, self.is_steel = keys // 3, keys % 3 == 0, keys % 3 == 1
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
    """(cell): the strand number, 0 for grout and -1 for the duct."""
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
    stress_gradient: np.ndarray | None = None
    """(frame, line, 2): the change of a line's axial stress along x and y. None in old results."""
    slip: np.ndarray | None = None
    """(frame, strand, plane): along z, against the grout. None if bond is perfect."""
    is_recovered: np.ndarray | None = None
    """(cell): whether it was swept along a line afterwards. None in the fields of a result."""

    @property
    def solid_count(self) -> int:
        return len(self.bricks) + len(self.wedges)

    @cached_property
    def split_nodes(self) -> SplitNodes:
        return SplitNodes(self.bricks, self.wedges, self.strand)

    def of_frame(self, frame: int) -> Self:
        """These fields with only that frame."""
        arrays = {name: getattr(self, name) for name in _BY_FRAME}
        one: dict[str, Any] = {k: v[[frame]] for k, v in arrays.items() if v is not None}
        return replace(self, **one)

    def cell_slip(self) -> np.ndarray | None:
        """(frame, cell): the slip halfway along each cell, which is 0 except in steel."""
        if self.slip is None:
            return None
        halfway = (self.slip[..., :-1] + self.slip[..., 1:]) / 2
        return halfway[:, (self.strand - 1).clip(0), self.layer] * (self.strand > 0)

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
