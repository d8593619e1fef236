"""What the simulated cameras have in common."""

from typing import Annotated

from pydantic import Field

from metrolab.extend.fields import Number, Whole

Positive = Annotated[Number, Field(gt=0)]
# The width or height of a picture, in pixels.
Side = Annotated[Whole, Field(ge=48, le=8000)]
