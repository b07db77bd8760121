"""Cross-sections through the middle of each layer of a scene's solids."""

from dataclasses import dataclass

import numpy as np

from tendonfem.case.tendon import Case
from tendonfem.post.scene.colouring import Samples
from tendonfem.post.scene.surface import quadratic_face
from tendonfem.results.fields import Fields

# The nodes of a cell's two ends, each as four corners and four middles. A wedge repeats a corner.
_BRICK_ENDS = [[0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]]
_WEDGE_ENDS = [[0, 1, 2, 2, 6, 7, 2, 8], [3, 4, 5, 5, 9, 10, 5, 11]]
FACE_TRIANGLES = quadratic_face(4)
FACE_OUTLINE = np.array([0, 4, 1, 5, 2, 6, 3, 7])


@dataclass(frozen=True)
class Slices:
    """Each cell of the scene has one face, in the slice of its layer."""

    places: np.ndarray
    """(slice): z"""
    slice: np.ndarray
    """(cell)"""
    points: np.ndarray
    """(cell, 8, 2)"""
    samples: np.ndarray
    """(cell, 2, 8): the value at a point is the mean of these two, from the cell's ends."""
    first: int
    """The slice to show first: halfway along the grout, where a broken strand regains its force."""

    def nearest(self, z: float) -> int:
        return int(abs(self.places - z).argmin())


def slices_of(case: Case, fields: Fields, cells: np.ndarray, samples: Samples) -> Slices:
    """`cells` are all solid, and fill their layers."""
    ends = np.vstack([fields.bricks[:, _BRICK_ENDS], fields.wedges[:, _WEDGE_ENDS]])[cells]
    layers, index = np.unique(fields.layer[cells], return_inverse=True)
    places = (fields.planes[layers] + fields.planes[layers + 1]) / 2
    start, end = case.bare_span or (places.mean(),) * 2
    is_before = start - places[0] > places[-1] - end - 1e-6
    first = (places[0] + start if is_before else end + places[-1]) / 2
    return Slices(
        places,
        index,
        fields.points[:, :2][ends[:, 0]],
        samples.index(cells[:, None, None], ends),
        int(abs(places - first).argmin()),
    )
