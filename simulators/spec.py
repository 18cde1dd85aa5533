"""What the descriptions of systems and schedules share."""

from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=1)]
Range = tuple[Positive, Positive]


def between(limits: Range, rng: np.random.Generator) -> float:
    return rng.uniform(min(limits), max(limits))


class Spec(BaseModel):
    """A frozen description that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
