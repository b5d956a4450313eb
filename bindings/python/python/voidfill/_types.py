"""Type aliases that several modules use."""

import os
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = tuple[float, float, float]
"""A point or a direction. Lengths are in metres, and z is up."""

Transform: TypeAlias = NDArray[np.float64]
"""A 4x4 matrix that takes a column: `world = transform @ (x, y, z, 1)`."""

VectorLike: TypeAlias = Sequence[float] | NDArray[Any]
TransformLike: TypeAlias = Sequence[Sequence[float]] | NDArray[Any]
StrPath: TypeAlias = str | os.PathLike[str]


class HasStepId(Protocol):
    """A `Product`, an `Element`, a `Link` or anything else that stands for a record of the file."""

    @property
    def step_id(self) -> int: ...


def id_of(target: int | HasStepId) -> int:
    """The STEP id of `target`. Anything that has none is passed on as the id itself, for the callee to check."""
    step_id: int = getattr(target, "step_id", target)  # type: ignore[arg-type]
    return step_id
