"""The plain data that describe geometry and products. All of it outlives its model, and pickles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._native import Element
from ._types import Transform, Vector

Color: TypeAlias = tuple[float, float, float, float]


class Bounds(NamedTuple):
    """A box whose edges follow the axes. `numpy.array(bounds)` has the shape (2, 3)."""

    min: Vector
    max: Vector


class Triangles(NamedTuple):
    """The exact surface of a solid."""

    positions: NDArray[np.float64]
    """The shared positions, as (n, 3)."""
    indices: NDArray[np.uint32]
    """The positions of each triangle, as (m, 3), anticlockwise seen from outside."""


@dataclass(frozen=True, kw_only=True)
class Material:
    """The appearance of an instance, in the terms of glTF's metallic-roughness model."""

    name: str
    """The name of the style, or of the class whose default it is. It may be empty."""
    color: Color
    """Red, green and blue as the file gives them, which is in sRGB, and opacity, each from 0 to 1."""
    linear_color: Color
    """The same in linear light, as a shader needs it."""
    roughness: float
    metallic: float


@dataclass(frozen=True, kw_only=True)
class Link:
    """The two ids of a product, which need not be in the scene itself."""

    step_id: int
    """The number after `#` in the file."""
    global_id: str
    """The GlobalId, or an empty string if the file gives none."""


@dataclass(frozen=True, kw_only=True)
class Identity(Link):
    """What names a product or a type."""

    ifc_class: str
    """The class as the standard spells it, such as `IfcWallStandardCase`."""
    name: str | None
    """The name that its author gave it."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Filling:
    """How a door, a window or another filler sits in its opening."""

    opening: Link
    host: Link | None
    """The element that the opening voids: the first, if it voids several."""
    transform: Transform
    """The filler's placement relative to the opening's."""


@dataclass(frozen=True, kw_only=True)
class MapConversion:
    """Where the model lies on a map, in the numbers of the file. To apply them, use the scene's `to_map`."""

    eastings: float
    northings: float
    orthogonal_height: float
    x_axis_abscissa: float
    x_axis_ordinate: float
    scale: float
    crs: str | None
    """The name of the map's coordinate reference system, such as `EPSG:25832`."""


@dataclass(frozen=True, kw_only=True)
class Hit:
    """Where a ray meets an element."""

    element: Element
    layer: int | None
    """The material layer that is hit, if the element was sliced."""
    point: Vector
    """In world coordinates."""
    normal: Vector
    """The outward unit normal of the triangle. It points along the ray where the back of a face is hit."""
    distance: float
    """From the ray's origin, in metres."""


@dataclass(frozen=True, kw_only=True, eq=False)
class SectionPart:
    """Where a plane cuts one instance, in the plane's coordinates."""

    instance: int
    """Its index in the element's `instances`."""
    material_index: int
    """The `material_index` of that instance."""
    points: NDArray[np.float64]
    """The corners, as (n, 2), one ring after another. Outlines run anticlockwise and holes clockwise."""
    ring_ends: NDArray[np.uint32]
    """Where each ring ends in `points`, and the next begins. A ring does not repeat its first corner."""
    indices: NDArray[np.uint32]
    """The cap, which fills the rings: the corners of each triangle, as (m, 3), anticlockwise."""
    lines: tuple[NDArray[np.float64], ...]
    """The polylines, each (k, 2), along which an open surface is cut without enclosing anything."""
    area: float
    """The area of the cap, in square metres."""

    @property
    def rings(self) -> tuple[NDArray[np.float64], ...]:
        """The corners of each ring, as views of `points`."""
        return tuple(np.split(self.points, self.ring_ends)[:-1])


@dataclass(frozen=True, kw_only=True, eq=False)
class ElementSection:
    """Where a plane cuts one element."""

    step_id: int
    parts: tuple[SectionPart, ...]
    """One for each instance that is cut."""
    area: float
    """The sum of the areas of its parts."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Section:
    """Where a plane cuts a scene."""

    transform: Transform
    """From (x, y, 0) in the plane to the world. x is level and runs to the viewer's right, and y runs up."""
    elements: tuple[ElementSection, ...]
    """In order of STEP id."""
