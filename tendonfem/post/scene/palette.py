"""The colours that charts, pictures and web pages share. Importing it is cheap."""

import numpy as np

COLOUR_MAP = "viridis"
GROUT_COLOUR = "#d2cdc3"
STEEL_COLOUR = "#8c9196"
DUCT_COLOUR = "#55585c"
SLICE_COLOUR = "#CC3388"
BROKEN_COLOUR = "#D55E00"
PAST_COLOUR = "#F7B6D2"
MESH_COLOUR = "#202020"
# The mark of a broken strand of unit radius: four arms that leave the middle for its number.
_ARMS = np.outer(1j ** (np.arange(4) + 0.5), [0.52 - 0.13j, 1 - 0.13j, 1 + 0.13j, 0.52 + 0.13j])
CROSS = np.stack([_ARMS.real, _ARMS.imag], axis=-1)

# Even steps of viridis, by Smith, van der Walt and Firing (CC0).
_VIRIDIS = (
    "#440154 #481769 #472a7a #433d84 #3d4e8a #355e8d #2e6d8e #297b8e #23898e "
    "#1f978b #21a585 #2eb37c #46c06f #65cb5e #89d548 #b0dd2f #d8e219 #fde725 "
)


def rgb(colour: str) -> np.ndarray:
    """From 0 to 255, of "#rrggbb" or of several colours in a row."""
    return np.array(list(bytes.fromhex(colour.replace("#", ""))), float)


def colour_scale(count: int) -> np.ndarray:
    """(count, 3) from 0 to 255."""
    steps = rgb(_VIRIDIS).reshape(-1, 3)
    places = np.linspace(0, len(steps) - 1, count)
    channels = [np.interp(places, np.arange(len(steps)), channel) for channel in steps.T]
    return np.rint(np.column_stack(channels)).astype(int)
