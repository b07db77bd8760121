"""A strand's force along the tendon as a line, for charts and for the explorer."""

import numpy as np

from tendonfem.post.scene.surface import bare_layers
from tendonfem.results.fields import Fields
from tendonfem.results.run import RunResult


def force_line(
    result: RunResult, fields: Fields, force: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Through the middle of each layer, but stepping at a grout face, where force can jump."""
    planes, bare = fields.planes, bare_layers(result.case, fields.planes)
    is_end = np.diff(bare.astype(int), prepend=-1, append=-1) != 0
    places = np.column_stack([planes[:-1], (planes[:-1] + planes[1:]) / 2, planes[1:]])
    kept = np.column_stack([is_end[:-1], np.ones(len(bare), bool), is_end[1:]])
    return places[kept], np.repeat(force, kept.sum(axis=1))
