"""The keyword arguments of conversions and of glTF output. `src/options.rs` reads and checks them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypedDict

from ._types import VectorLike


@dataclass(frozen=True, repr=False)
class Filter:
    """A test on elements, for the options `include` and `exclude`. It matches those that fit any of its values.

    Make one with `classes`, `layers` or `attribute`. In a pattern, `*` stands for any text and `?` for any one
    character. With `descendants`, it also matches the parts, contents, openings and fillers of what it matches.
    """

    _kind: Literal["classes", "layers", "attribute"]
    _values: tuple[str, ...]
    _descendants: bool
    _attribute: str | None = None

    @classmethod
    def classes(cls, *names: str, descendants: bool = False) -> Filter:
        """Matches elements of these classes or their subtypes. The names may be in any letter case."""
        return cls("classes", names, descendants)

    @classmethod
    def layers(cls, *patterns: str, descendants: bool = False) -> Filter:
        """Matches elements with a representation or an item on a presentation layer whose name fits a pattern."""
        return cls("layers", patterns, descendants)

    @classmethod
    def attribute(cls, name: str, /, *patterns: str, descendants: bool = False) -> Filter:
        """Matches elements whose attribute, such as `Name`, `GlobalId` or `PredefinedType`, fits a pattern."""
        return cls("attribute", patterns, descendants, name)

    def __repr__(self) -> str:
        arguments = [repr(value) for value in (self._attribute, *self._values) if value is not None]
        if self._descendants:
            arguments.append("descendants=True")
        return f"Filter.{self._kind}({', '.join(arguments)})"


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on what a file may cost. `None` is the default of each.

    Past `depth` or `triangles` an item is left out, with a warning. Past any other the call raises `LimitError`.
    """

    depth: int | None = None
    """How deep curves, profiles, mapped items and aggregates with openings may nest. Default: 128."""
    triangles: int | None = None
    """How many triangles one element may have. Default: 20 million."""
    scene_bytes: int | None = None
    """How many bytes the meshes, instances and properties of a scene may take. Default: 4 GiB."""
    work: int | None = None
    """How many steps a call may take. Default: 200 million, and 30 for each byte of the file."""
    time: float | None = None
    """How many seconds a call may take. Default: no limit."""


class Options(TypedDict, total=False):
    """How a model is converted: the keyword arguments of `Model.scene` and of the calls like it."""

    include: str | Filter | Iterable[str | Filter]
    """An element must match every filter. Strings are classes, and together make one filter."""
    exclude: str | Filter | Iterable[str | Filter]
    """An element must match none. An opening that is left out still cuts."""
    openings: bool
    """Whether openings are elements of the scene. Default: no."""
    spaces: bool
    """Whether spaces are elements of the scene. Default: no."""
    bounding_boxes: bool
    """Whether an element that has nothing else to draw is drawn as its `Box`. Default: no."""
    subtract_openings: bool
    """Whether openings are cut. Default: yes."""
    recut: bool
    """Whether a stored `Mesh` representation is ignored, and the `Body` cut afresh. Default: no."""
    tolerance: float
    """The distance within which faces are flush, in metres. Default: 0.0001."""
    linear_deflection: float
    """The greatest distance between a curve and its chords, in metres. Default: 0.003."""
    angular_deflection: float
    """The greatest turn from one chord to the next, in radians. Default: π / 8."""
    circle_segments: int | None
    """How many chords every circle has, in place of the deflections."""
    edges: bool
    """Whether meshes have their `edges`, which glTF then draws as lines. Default: no."""
    layers: bool
    """Whether elements are sliced into their material layers. Default: no."""
    properties: bool
    """Whether elements have their `properties`, which glTF then holds too. Default: no."""
    material_names: bool
    """Whether a material with no name of its own is named after the element's `IfcMaterial`. Default: no."""
    first_layer: bool
    """Whether a layered element is coloured by its first layer, and not its first opaque one. Default: no."""
    space_transparency: float | None
    """The transparency of every space, from 0 for opaque to 1, in place of its style's."""
    frame: Literal["world", "site", "building"]
    """Whose coordinates are the scene's world coordinates. Default: `world`."""
    rotation: VectorLike
    """A rotation of the model about the origin of `frame`, as a quaternion (x, y, z, w)."""
    origin: Literal["automatic", "center-of-placements", "center-of-geometry"] | VectorLike
    """How the scene's `origin` is chosen, or that point. Default: `automatic`."""
    offset: VectorLike
    """A translation of the model, which is subtracted from the scene's `origin`."""
    limits: Limits | None
    """Bounds on nesting, size, work and time."""


class GltfOptions(TypedDict, total=False):
    """How a scene is written as glTF: the keyword arguments of `Scene.to_glb`. The default needs no extension."""

    merge: bool
    """Joins the meshes into one primitive for each material, with a feature id on each vertex."""
    instancing: bool
    """Draws each repeated mesh from one node, with `EXT_mesh_gpu_instancing`."""
    compress: bool
    """Quantizes and compresses the geometry, with `EXT_meshopt_compression`."""
    normals: bool
    """Whether vertices have normals. Default: yes."""
    weld: bool
    """Keeps one vertex for each position of a mesh, and no normals."""
    world_coordinates: bool
    """Applies the transforms to the vertices."""
    names: Literal["global-id", "name", "step-id", "class"]
    """What nodes are named after. Default: `global-id`."""
    uvs: bool
    """Gives vertices texture coordinates, by box projection."""
    file_units: bool
    """Writes lengths in the IFC file's unit rather than in metres."""
