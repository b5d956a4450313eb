"""The property sets, the type and the materials of a product, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from ._data import Identity
from ._reports import Diagnostic

PropertyValue: TypeAlias = bool | int | float | str | list["PropertyValue"] | dict[str, "PropertyValue"] | None
"""A value as the file gives it, with no conversion of units."""


@dataclass(frozen=True, kw_only=True)
class Property:
    """A property, a quantity, or an attribute of a predefined set."""

    name: str
    value: PropertyValue
    value_type: str | None
    """The type of the value, or of a list's first, in capitals: `IFCLABEL`, `IFCLENGTHMEASURE`."""
    unit: str | None
    """Its own unit, such as `MILLIMETRE`. A measure with none is in the project's."""


@dataclass(frozen=True, kw_only=True)
class PropertySet:
    """A property set, a quantity set, or a predefined set such as `IfcDoorLiningProperties`."""

    step_id: int
    ifc_class: str
    name: str
    """Its name, or its class if it has none."""
    properties: tuple[Property, ...]


@dataclass(frozen=True, kw_only=True)
class ProductMaterial:
    """The material of a product, or that of one of its layers, constituents or profiles."""

    step_id: int | None
    """The STEP id of the `IfcMaterial`. A layer, such as an air gap, need not have one."""
    name: str | None
    category: str | None
    member_name: str | None
    """The name of the layer, the constituent or the profile."""
    thickness: float | None
    """The thickness of a layer, in metres."""
    fraction: float | None
    """A constituent's share of the whole."""


@dataclass(frozen=True, kw_only=True)
class Properties:
    """The property and quantity sets of a product, with its type and its materials."""

    sets: tuple[PropertySet, ...]
    """The sets of its type, then its own. Sets of one name are joined, and its own values override its type's."""
    type: Identity | None
    materials: tuple[ProductMaterial, ...]
    """Its materials, or else its type's, in the file's order."""
    diagnostics: tuple[Diagnostic, ...]
    """What was wrong with the records that all this was read from."""

    @property
    def values(self) -> dict[str, dict[str, PropertyValue]]:
        """Each value by the names of its set and its property: `values["Pset_WallCommon"]["IsExternal"]`."""
        return {each.name: {member.name: member.value for member in each.properties} for each in self.sets}
