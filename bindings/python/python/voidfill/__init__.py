"""A CSG geometry engine for IFC building models.

In IFC a wall is stored without its holes. This package subtracts each opening from its host, puts the doors and windows
in place, and gives meshes as NumPy arrays. Lengths are in metres, and z is up.

    import voidfill

    scene = voidfill.open("house.ifc").scene()
    for element in scene.elements:
        for instance in element.instances:
            print(element.ifc_class, instance.mesh.positions.shape, instance.transform[:3, 3])
    scene.write("house.glb")

Start at `open` and `Model`, or at `Solid` for booleans without IFC.
"""

from . import _native
from ._data import (
    Bounds,
    ElementSection,
    Filling,
    Hit,
    Identity,
    Link,
    MapConversion,
    Material,
    Section,
    SectionPart,
    Triangles,
)
from ._editor import Editor
from ._errors import CancelledError, EditError, Error, InternalError, LimitError, ReadError, SolidError
from ._model import Model, open
from ._native import Element, Instance, Mesh, get_threads, set_threads
from ._options import Filter, GltfOptions, Limits, Options
from ._product import Product
from ._properties import ProductMaterial, Properties, Property, PropertySet, PropertyValue
from ._reports import (
    Audit,
    Change,
    Cuts,
    Diagnostic,
    Finding,
    HostQuantities,
    LayerQuantities,
    Plans,
    Progress,
    Quantities,
    Remark,
    Report,
    Seconds,
    WrittenIfc,
)
from ._scene import Scene
from ._solid import Solid
from ._stream import Stream

__version__: str = _native.VERSION

__all__ = [
    "Audit",
    "Bounds",
    "CancelledError",
    "Change",
    "Cuts",
    "Diagnostic",
    "EditError",
    "Editor",
    "Element",
    "ElementSection",
    "Error",
    "Filling",
    "Filter",
    "Finding",
    "GltfOptions",
    "Hit",
    "HostQuantities",
    "Identity",
    "Instance",
    "InternalError",
    "LayerQuantities",
    "LimitError",
    "Limits",
    "Link",
    "MapConversion",
    "Material",
    "Mesh",
    "Model",
    "Options",
    "Plans",
    "Product",
    "ProductMaterial",
    "Progress",
    "Properties",
    "Property",
    "PropertySet",
    "PropertyValue",
    "Quantities",
    "ReadError",
    "Remark",
    "Report",
    "Scene",
    "Seconds",
    "Section",
    "SectionPart",
    "Solid",
    "SolidError",
    "Stream",
    "Triangles",
    "WrittenIfc",
    "get_threads",
    "open",
    "set_threads",
]
