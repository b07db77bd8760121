"""The verdict that a tendon is lost: it keeps too little of its force."""

from collections.abc import Iterable

from tendonfem.case.tendon_tables import ASSUMED_FORCE_LOSS


def is_lost(force_left: float, force_loss: float) -> bool:
    """Whether a tendon that keeps this share of its intact force is lost."""
    return force_left < 1 - force_loss or force_left == 0


def first_loss(forces_left: Iterable[float], force_loss: float) -> int | None:
    """The index of the first share of the intact force at which the tendon is lost."""
    return next((i for i, share in enumerate(forces_left) if is_lost(share, force_loss)), None)


def loss_rule(force_loss: float) -> str:
    """Completes "it has lost"."""
    share = f"over {force_loss * 100:g}%" if force_loss < 1 else "all"
    return f"{share} of its force" + " (an assumed limit)" * (force_loss == ASSUMED_FORCE_LOSS)
