"""What the simulated cameras have in common."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from metrolab.extend.fields import Number, Whole

Positive = Annotated[Number, Field(gt=0)]
# The width or height of a picture, in pixels.
Side = Annotated[Whole, Field(ge=48, le=8000)]


def as_pixels(levels: NDArray[np.float64], noise: float, random: np.random.Generator) -> NDArray[np.uint8]:
    """Adds noise to the levels, and rounds them to 8 bits. `noise` is a standard deviation, in grey levels of 255."""
    noisy = levels + noise * random.standard_normal(levels.shape, np.float32)
    return np.clip(np.rint(noisy), 0, 255).astype(np.uint8)
