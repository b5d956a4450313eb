from collections.abc import Mapping, Sequence
from typing import Any, Generic, Literal, TypeAlias, TypeVar, final

import numpy as np
from numpy.typing import NDArray

from ._data import Bounds, Filling, Link, MapConversion, Material, Section, Triangles
from ._options import Limits
from ._properties import Properties
from ._reports import Audit, Change, Diagnostic, Plans, Quantities, Report, WrittenIfc
from ._types import Transform, TransformLike, Vector, VectorLike

__all__ = [
    "VERSION",
    "Arrivals",
    "Editor",
    "Element",
    "Instance",
    "Mesh",
    "Model",
    "Scene",
    "Solid",
    "Task",
    "get_threads",
    "set_threads",
]

_T = TypeVar("_T")
_Keywords: TypeAlias = Mapping[str, object]
_Row: TypeAlias = tuple[int, str, str, str | None]

VERSION: str

def get_threads() -> int:
    """How many threads each call works on."""

def set_threads(count: int | None, /) -> None:
    """Sets how many threads each later call works on. `None`, the default, is one for each core."""

@final
class Mesh:
    """Indexed triangles of one material. Its arrays are read-only, and stay valid for as long as they are held."""

    @property
    def positions(self) -> NDArray[np.float32]:
        """The position of each vertex in metres, as (n, 3). It is repeated for each normal that it has."""
    @property
    def normals(self) -> NDArray[np.float32]:
        """The unit normal of each vertex, as (n, 3)."""
    @property
    def indices(self) -> NDArray[np.uint32]:
        """The vertices of each triangle, as (m, 3), anticlockwise seen from outside."""
    @property
    def edges(self) -> NDArray[np.uint32]:
        """The vertices of each crease and rim, as (k, 2). It is empty unless the option `edges` is set."""
    @property
    def bounds(self) -> Bounds:
        """The box around the positions."""
    @property
    def two_sided(self) -> bool:
        """Whether it holds an open surface, whose back must not be culled."""

@final
class Instance:
    """One mesh, with a material, at one place."""

    @property
    def mesh(self) -> Mesh:
        """The triangles. Instances of repeated geometry have the same object."""
    @property
    def material(self) -> Material:
        """Its colour and the name of its style."""
    @property
    def transform(self) -> Transform:
        """From the mesh's frame to the world: `world = transform @ (x, y, z, 1)`."""
    @property
    def mesh_index(self) -> int:
        """Where the mesh is in the scene's `meshes`. A stream numbers meshes in order of arrival."""
    @property
    def material_index(self) -> int:
        """Where the material is in the scene's `materials`."""
    @property
    def layer(self) -> int | None:
        """The index of its material layer, if the option `layers` is set and the element was sliced."""

@final
class Element:
    """A product of the model: its identity, its placement, its relationships, and what to draw for it."""

    @property
    def step_id(self) -> int:
        """The number after `#` in the file."""
    @property
    def global_id(self) -> str:
        """The GlobalId, or an empty string if the file gives none."""
    @property
    def ifc_class(self) -> str:
        """The class as the standard spells it, such as `IfcWallStandardCase`."""
    @property
    def name(self) -> str | None:
        """The name that its author gave it."""
    @property
    def parent(self) -> int | None:
        """The STEP id of the element above it in the spatial tree."""
    @property
    def transform(self) -> Transform:
        """Its placement in the world. Its instances have this applied already."""
    @property
    def instances(self) -> tuple[Instance, ...]:
        """What to draw."""
    @property
    def bounds(self) -> Bounds | None:
        """A box around its instances in world coordinates, if it has any."""
    @property
    def openings(self) -> tuple[Link, ...]:
        """The openings that void it."""
    @property
    def filling(self) -> Filling | None:
        """How it sits in the opening that it fills, if it fills one."""
    @property
    def kernel(self) -> Literal["polygon", "fallback", "surface"] | None:
        """What cut its openings, if any was cut."""
    @property
    def properties(self) -> Properties | None:
        """Its property sets, type and materials, if the option `properties` is set."""
    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """What was wrong with it or with its openings."""

# The classes below are private. The public classes of the same names wrap them.

@final
class Task(Generic[_T]):
    def poll(self) -> tuple[_T] | None: ...
    def cancel(self) -> None: ...
    @property
    def is_running(self) -> bool: ...
    @property
    def progress(self) -> tuple[int, int]: ...

@final
class Arrivals:
    def poll(self) -> tuple[Element, tuple[int, int]] | None: ...

@final
class Model:
    @staticmethod
    def open(source: str | bytes, encoding: str | None, max_unzipped_bytes: int | None) -> Task[Model]: ...
    @property
    def schema(self) -> Literal["IFC2X3", "IFC4", "IFC4X3"]: ...
    def products(self) -> list[_Row]: ...
    def product(self, id: int | str) -> _Row | None: ...
    def related(self, step_id: int, relationship: str) -> list[_Row]: ...
    def properties(self, step_id: int) -> Task[Properties]: ...
    def element(self, step_id: int, is_cut: bool, options: _Keywords) -> Task[Element]: ...
    def scene(self, options: _Keywords, counts_progress: bool) -> Task[Scene]: ...
    def stream(self, options: _Keywords) -> tuple[Task[Report], Arrivals]: ...
    def edit(self, options: _Keywords) -> Task[Editor]: ...
    def check(self, options: _Keywords) -> Task[Audit]: ...
    def quantities(self, options: _Keywords) -> Task[Quantities]: ...
    def write_back(self, mode: str, options: _Keywords) -> Task[WrittenIfc]: ...

@final
class Scene:
    def share_objects(self, earlier: Scene) -> None: ...
    def elements(self) -> tuple[Element, ...]: ...
    def meshes(self) -> list[Mesh]: ...
    def materials(self) -> list[Material]: ...
    def origin(self) -> Vector: ...
    def bounds(self) -> Bounds | None: ...
    def map_conversion(self) -> MapConversion | None: ...
    def to_map(self) -> Transform | None: ...
    def report(self) -> Report: ...
    def index_of(self, id: int | str) -> int | None: ...
    def roots(self) -> list[int]: ...
    def children(self, index: int) -> list[int]: ...
    def pick(
        self, origin: VectorLike, direction: VectorLike
    ) -> tuple[int, int | None, Vector, Vector, float] | None: ...
    def section(self, point: VectorLike, normal: VectorLike) -> Task[Section]: ...
    def plans(self, section_height: float | None, limits: Limits | None) -> Task[Plans]: ...
    def gltf(self, is_binary: bool, options: _Keywords) -> Task[bytes]: ...

@final
class Editor:
    def scene(self) -> Task[Scene]: ...
    def placement(self, opening: int) -> Task[list[list[float]]]: ...
    def move_opening(self, opening: int, by: VectorLike) -> Task[Change]: ...
    def place_opening(self, opening: int, placement: TransformLike) -> Task[Change]: ...
    def add_opening(self, host: int, solid: Solid) -> Task[Change]: ...
    def remove_opening(self, opening: int) -> Task[Change]: ...

@final
class Solid:
    def __new__(cls) -> Solid: ...
    @staticmethod
    def cuboid(a: VectorLike, b: VectorLike) -> Solid: ...
    @staticmethod
    def from_triangles(positions: NDArray[np.float64], indices: NDArray[np.uint32]) -> Task[Solid]: ...
    @staticmethod
    def from_polygons(positions: NDArray[np.float64], polygons: list[Sequence[int] | NDArray[Any]]) -> Task[Solid]: ...
    def transformed(self, transform: TransformLike) -> Task[Solid]: ...
    def combine(self, operation: str, others: list[Solid], tolerance: float | None) -> Task[Solid]: ...
    def is_empty(self) -> bool: ...
    def volume(self) -> float: ...
    def area(self) -> float: ...
    def bounds(self) -> Bounds | None: ...
    def to_triangles(self) -> Task[Triangles]: ...
    def mesh(self, origin: VectorLike, edges: bool) -> Task[Mesh | None]: ...
