"""The public `Product`: the relationships of one product, and its geometry on request."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native
from ._native import Element
from ._options import Options
from ._properties import Properties
from ._tasks import Event, wait

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Product:
    """A wall, an opening, a storey or any other product as the file describes it, whether or not a scene has it.

    Two are equal if they are the same product of the same `Model`.
    """

    __slots__ = ("_model", "_row")

    def __init__(self, model: _native.Model, row: _native._Row) -> None:
        self._model = model
        self._row = row

    @property
    def step_id(self) -> int:
        """The number after `#` in the file."""
        return self._row[0]

    @property
    def global_id(self) -> str:
        """The GlobalId, or an empty string if the file gives none."""
        return self._row[1]

    @property
    def ifc_class(self) -> str:
        """The class as the standard spells it, such as `IfcWallStandardCase`."""
        return self._row[2]

    @property
    def name(self) -> str | None:
        """The name that its author gave it."""
        return self._row[3]

    @property
    def parent(self) -> Product | None:
        """What is above it in the spatial tree: its whole, the host that it voids, or the structure that it is in."""
        return next(iter(self._related("parent")), None)

    @property
    def children(self) -> tuple[Product, ...]:
        """The products whose `parent` it is."""
        return self._related("children")

    @property
    def openings(self) -> tuple[Product, ...]:
        """The openings that void it: its own, then those of the wholes that it is part of."""
        return self._related("openings")

    @property
    def hosts(self) -> tuple[Product, ...]:
        """The elements that this opening voids. The standard allows one, and some files have more."""
        return self._related("hosts")

    @property
    def fillers(self) -> tuple[Product, ...]:
        """The doors, windows or other elements that fill this opening."""
        return self._related("fillers")

    @property
    def fills(self) -> tuple[Product, ...]:
        """The openings that it fills. The standard allows one, and some files have more."""
        return self._related("fills")

    @property
    def properties(self) -> Properties:
        """Its property and quantity sets, its type and its materials. No geometry is built."""
        return wait(self._model.properties(self.step_id))

    def body(self, *, cancel: Event | None = None, **options: Unpack[Options]) -> Element:
        """Converts it alone, with no opening cut. For an opening, this is its own solid. Filters do not apply."""
        return wait(self._model.element(self.step_id, False, options), cancel)

    def mesh(self, *, cancel: Event | None = None, **options: Unpack[Options]) -> Element:
        """Converts it alone, with its openings cut. Filters do not apply."""
        return wait(self._model.element(self.step_id, True, options), cancel)

    def _related(self, relationship: str) -> tuple[Product, ...]:
        return tuple(Product(self._model, row) for row in self._model.related(self.step_id, relationship))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Product):
            return NotImplemented
        return self._model is other._model and self.step_id == other.step_id

    def __hash__(self) -> int:
        return hash(self.step_id)

    def __repr__(self) -> str:
        return f"<Product #{self.step_id} {self.ifc_class} {self.name!r}>"
