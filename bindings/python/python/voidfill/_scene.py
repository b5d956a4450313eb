"""The public `Scene`."""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING, overload

from . import _native
from ._data import Bounds, Hit, MapConversion, Material, Section
from ._files import suffix, write_atomically
from ._native import Element, Mesh
from ._options import GltfOptions, Limits
from ._reports import Plans, Report
from ._tasks import Event, wait
from ._types import HasStepId, StrPath, Transform, Vector, VectorLike, id_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Scene:
    """A converted model: its elements, with the meshes and materials that they share. `Model.scene` makes one.

    Lengths are in metres, and z is up. A scene never changes, and any number of threads may use it at once.
    """

    def __init__(self, native: _native.Scene) -> None:
        self._native = native
        self._elements: tuple[Element, ...] = native.elements()

    @property
    def elements(self) -> tuple[Element, ...]:
        """Every element, in order of STEP id. The project, sites, buildings and storeys are elements too."""
        return self._elements

    @cached_property
    def meshes(self) -> tuple[Mesh, ...]:
        """Each mesh once. An instance's `mesh_index` counts in this."""
        return tuple(self._native.meshes())

    @cached_property
    def materials(self) -> tuple[Material, ...]:
        """Each material once. An instance's `material_index` counts in this."""
        return tuple(self._native.materials())

    @property
    def origin(self) -> Vector:
        """The world point to draw at (0, 0, 0), so that `float32` stays precise. It is zero unless the model is far."""
        return self._native.origin()

    @cached_property
    def bounds(self) -> Bounds | None:
        """A box around everything in world coordinates, if there is anything."""
        return self._native.bounds()

    @property
    def map_conversion(self) -> MapConversion | None:
        """Where the model lies on a map, in the numbers of the file, if it says."""
        return self._native.map_conversion()

    @property
    def to_map(self) -> Transform | None:
        """The transform from world coordinates to eastings, northings and height in metres, if the file says."""
        return self._native.to_map()

    @cached_property
    def report(self) -> Report:
        """What was wrong with the model, how its hosts were cut, and how long it took."""
        return self._native.report()

    def element(self, id: int | str, /) -> Element:
        """The element with this STEP id or GlobalId. It raises `KeyError` if there is none."""
        return self._elements[self._index_of(id)]

    @property
    def roots(self) -> tuple[Element, ...]:
        """The top of the spatial tree: the project, and any element that the file leaves outside it."""
        return tuple(self._elements[index] for index in self._native.roots())

    def children(self, element: int | HasStepId, /) -> tuple[Element, ...]:
        """The elements whose `parent` is this element or STEP id. It raises `KeyError` if the scene lacks that."""
        return tuple(self._elements[index] for index in self._native.children(self._index_of(id_of(element))))

    def pick(self, origin: VectorLike, direction: VectorLike) -> Hit | None:
        """The first thing that a ray in world coordinates meets. It passes through an opening that has no filler."""
        hit = self._native.pick(origin, direction)
        if hit is None:
            return None
        step_id, layer, point, normal, distance = hit
        return Hit(element=self.element(step_id), layer=layer, point=point, normal=normal, distance=distance)

    @overload
    def section(self, *, height: float) -> Section: ...
    @overload
    def section(self, *, point: VectorLike, normal: VectorLike) -> Section: ...
    def section(
        self, *, height: float | None = None, point: VectorLike | None = None, normal: VectorLike | None = None
    ) -> Section:
        """The outlines and caps of each element that a plane cuts.

        Give the `height` of a level plane that is seen from above, or else a `point` of any plane and its `normal`,
        which points at the side that is cut away.
        """
        if height is not None and point is None and normal is None:
            return wait(self._native.section((0, 0, height), (0, 0, 1)))
        if height is None and point is not None and normal is not None:
            return wait(self._native.section(point, normal))
        raise TypeError("a section needs either a height, or a point and a normal")

    def plans(
        self, *, section_height: float | None = None, limits: Limits | None = None, cancel: Event | None = None
    ) -> Plans:
        """A plan of each storey, as SVG. Spaces are outlined and named if the scene has them.

        Each storey is cut `section_height` metres above it, by default 1.2. Of the `limits`, `work` and `time` apply.
        """
        return wait(self._native.plans(section_height, limits), cancel)

    def to_glb(self, **options: Unpack[GltfOptions]) -> bytes:
        """The scene as binary glTF: y up, with `origin` at (0, 0, 0), and ids in each node's `extras`."""
        return wait(self._native.gltf(True, options))

    def to_gltf(self, **options: Unpack[GltfOptions]) -> str:
        """As `to_glb`, but as one JSON text with the geometry embedded."""
        return wait(self._native.gltf(False, options)).decode()

    def write(self, path: StrPath, **options: Unpack[GltfOptions]) -> None:
        """Writes the scene atomically to a path that ends in `.glb` or `.gltf`."""
        if suffix(path) not in (".glb", ".gltf"):
            raise ValueError(f"path must end in .glb or .gltf: {os.fspath(path)!r}")
        write_atomically(path, wait(self._native.gltf(suffix(path) == ".glb", options)))

    def _index_of(self, id: int | str) -> int:
        index = self._native.index_of(id)
        if index is None:
            raise KeyError(id)
        return index

    def __repr__(self) -> str:
        return f"<Scene of {len(self._elements)} elements>"
