"""The public `Solid`: booleans without IFC."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._data import Bounds, Triangles
from ._native import Mesh
from ._tasks import wait
from ._types import TransformLike, VectorLike


class Solid:
    """A closed solid with planar faces, in metres. It may be concave, hollow, in several parts, or empty.

    A solid never changes. `a - b`, `a | b` and `a & b` subtract, unite and intersect, and `Solid()` is empty. Faces
    within the `tolerance`, by default 0.1 mm, are flush, so no skin is left. An empty result is not an error, and a
    boolean that cannot be verified raises `SolidError`.
    """

    __slots__ = ("_native",)

    def __init__(self) -> None:
        self._native = _native.Solid()

    @classmethod
    def _of(cls, native: _native.Solid) -> Solid:
        solid = cls.__new__(cls)
        solid._native = native
        return solid

    @classmethod
    def cuboid(cls, a: VectorLike, b: VectorLike) -> Solid:
        """The box between two opposite corners."""
        return cls._of(_native.Solid.cuboid(a, b))

    @classmethod
    def from_triangles(cls, positions: ArrayLike, indices: ArrayLike) -> Solid:
        """The solid with (n, 3) positions and (m, 3) indices into them.

        Near positions are welded, faces are turned outward, and what overlaps itself is united. It raises `SolidError`
        if the faces leave a gap or enclose nothing.
        """
        return cls._of(wait(_native.Solid.from_triangles(_positions(positions), _indices(indices))))

    @classmethod
    def from_polygons(cls, positions: ArrayLike, polygons: Iterable[Sequence[int] | NDArray[Any]]) -> Solid:
        """As `from_triangles`, with the indices of each planar polygon, which may be concave."""
        return cls._of(wait(_native.Solid.from_polygons(_positions(positions), list(polygons))))

    def transformed(self, transform: TransformLike) -> Solid:
        """A copy under an affine (4, 4) transform that does not flatten it."""
        return self._of(wait(self._native.transformed(transform)))

    def subtract(self, *others: Solid, tolerance: float | None = None) -> Solid:
        """What is in this solid and in none of `others`. One call with many is faster than many calls."""
        return self._combine("subtract", others, tolerance)

    def unite(self, *others: Solid, tolerance: float | None = None) -> Solid:
        """What is in this solid or in any of `others`."""
        return self._combine("unite", others, tolerance)

    def intersect(self, *others: Solid, tolerance: float | None = None) -> Solid:
        """What is in this solid and in all of `others`."""
        return self._combine("intersect", others, tolerance)

    def __sub__(self, other: Solid) -> Solid:
        return self.subtract(other) if isinstance(other, Solid) else NotImplemented

    def __or__(self, other: Solid) -> Solid:
        return self.unite(other) if isinstance(other, Solid) else NotImplemented

    def __and__(self, other: Solid) -> Solid:
        return self.intersect(other) if isinstance(other, Solid) else NotImplemented

    @property
    def is_empty(self) -> bool:
        """Whether nothing is left of it."""
        return self._native.is_empty()

    @property
    def volume(self) -> float:
        """The volume, in cubic metres."""
        return self._native.volume()

    @property
    def area(self) -> float:
        """The area of the surface, in square metres."""
        return self._native.area()

    @property
    def bounds(self) -> Bounds | None:
        """The box around it, unless it is empty."""
        return self._native.bounds()

    def to_triangles(self) -> Triangles:
        """Its exact surface, as new arrays of shared `float64` positions and of indices."""
        return wait(self._native.to_triangles())

    def mesh(self, *, origin: VectorLike = (0, 0, 0), edges: bool = False) -> Mesh | None:
        """Its surface with normals, ready for a GPU, unless it is empty.

        `origin` is moved to (0, 0, 0) before positions are rounded to `float32`, so give one for a solid far out.
        """
        return wait(self._native.mesh(origin, edges))

    def _combine(self, operation: str, others: Iterable[Solid], tolerance: float | None) -> Solid:
        return self._of(wait(self._native.combine(operation, [native_solid(other) for other in others], tolerance)))

    def __repr__(self) -> str:
        return "<Solid, empty>" if self.is_empty else f"<Solid of {self.volume:g} m³>"


def native_solid(solid: Solid) -> _native.Solid:
    """The native object of an argument that must be a `Solid`."""
    if not isinstance(solid, Solid):
        raise TypeError(f"expected a Solid, not {type(solid).__name__}")
    return solid._native


def _rows(name: str, values: ArrayLike, kinds: str, description: str) -> NDArray[Any]:
    """An (n, 3) array whose dtype is of one of the `kinds`."""
    array = np.asarray(values)
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} must be {description}, not {array.dtype}")
    if array.ndim != 2 or array.shape[1] != 3:
        raise ValueError(f"{name} must have the shape (n, 3), not {array.shape}")
    return array


def _positions(values: ArrayLike) -> NDArray[np.float64]:
    return np.require(_rows("positions", values, "fiu", "real numbers"), np.float64, ["C", "A"])


def _indices(values: ArrayLike) -> NDArray[np.uint32]:
    array = _rows("indices", values, "iu", "integers")
    indices: NDArray[np.uint32] = array.astype(np.uint32, order="C")
    if not np.array_equal(indices, array):
        raise ValueError("indices must be from 0 to 2**32 - 1")
    return indices
