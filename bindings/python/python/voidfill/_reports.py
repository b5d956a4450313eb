"""What calls say about a model besides its geometry. All of it is plain data, and pickles."""

from __future__ import annotations

import builtins
import io
import os
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from ._data import Identity
from ._files import suffix, write_atomically
from ._types import StrPath

Severity: TypeAlias = Literal["note", "warning", "error"]


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """One thing that was wrong with a model, and what was done about it."""

    code: str
    """A name that never changes, such as `open-host`."""
    severity: Severity
    step_id: int | None
    """The element or opening affected, or else the record at fault; `None` for the file as a whole."""
    global_id: str | None
    message: str
    """The cause. It may quote the file, so escape it for a terminal or a page."""


@dataclass(frozen=True, kw_only=True)
class Cuts:
    """Hosts, counted by how they were finished."""

    polygon: int
    """By the polygon kernel alone."""
    fallback: int
    """With the help of the fallback kernel."""
    surface: int
    """Trimmed as a surface, since the host is not closed."""
    failed: int
    """With at least one opening left uncut."""


@dataclass(frozen=True, kw_only=True)
class Seconds:
    """The wall-clock time of each stage of a conversion."""

    read: float
    """Indexing the file."""
    relate: float
    """Finding the products and their relationships."""
    build: float
    """Building, cutting and triangulating the elements."""


@dataclass(frozen=True, kw_only=True)
class Report:
    """What was wrong with a model, how its hosts were cut, and how long it took."""

    diagnostics: tuple[Diagnostic, ...]
    """Those of the file as a whole, then those of each element in order of STEP id."""
    elements: int
    """How many elements have something to draw."""
    cuts: Cuts
    openings_cut: int
    """How many openings took something from at least one host."""
    fillers_placed: int
    """How many elements with something to draw fill an opening."""
    seconds: Seconds = field(compare=False)
    """Reports that differ only in this are equal."""


class Progress(NamedTuple):
    """How far a conversion has come, in elements."""

    done: int
    total: int


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One thing that is wrong, or worth knowing, about an opening or a filler."""

    code: str
    """A name that never changes, such as `opening-misses-host`."""
    severity: Severity
    elements: tuple[Identity, ...]
    """The elements involved, with the one to correct first."""
    message: str
    """What is wrong and what to do about it. It quotes the file, so escape it for a terminal or a page."""


@dataclass(frozen=True, kw_only=True)
class Audit:
    """What `Model.check` found."""

    findings: tuple[Finding, ...]
    """The most severe first."""
    has_errors: bool
    """Whether any finding is an error."""
    diagnostics: tuple[Diagnostic, ...]
    """What could not be read or built, and so could not be checked."""


@dataclass(frozen=True, kw_only=True)
class Remark:
    """Why a host's measure is not known, or is not what its name suggests."""

    code: str
    """A name that never changes, such as `already-cut`."""
    message: str


@dataclass(frozen=True, kw_only=True)
class LayerQuantities:
    """The measures of one material layer."""

    index: int
    """As an instance's `layer`."""
    material: str | None
    thickness: float
    """As the file states it, in metres."""
    is_air: bool
    net_volume: float


@dataclass(frozen=True, kw_only=True)
class HostQuantities(Identity):
    """The measures of one host, in square and cubic metres. One that cannot be known is `None`, and has a remark."""

    openings: int
    """How many openings it has, with those of its wholes that reach it."""
    gross_volume: float | None
    net_volume: float | None
    gross_area: float | None
    """The area of the Body's whole surface."""
    net_area: float | None
    """The area of the whole surface that the openings leave, reveals included."""
    remarks: tuple[Remark, ...]
    layers: tuple[LayerQuantities, ...]
    """Empty unless the option `layers` is set."""


@dataclass(frozen=True, kw_only=True)
class Quantities:
    """What `Model.quantities` measured."""

    hosts: tuple[HostQuantities, ...]
    """In order of STEP id."""
    csv: str = field(repr=False)
    """The same as a table for a spreadsheet."""
    diagnostics: tuple[Diagnostic, ...]
    """What could not be read, built or cut."""


@dataclass(frozen=True, kw_only=True)
class WrittenIfc:
    """An IFC file with cut shapes in it."""

    bytes: builtins.bytes = field(repr=False)
    """The file, in the encoding and with the line ends that it had. It is not zipped."""
    hosts: int
    """How many hosts were changed."""
    diagnostics: tuple[Diagnostic, ...]
    """What could not be read, built, cut or stored."""

    def write(self, path: StrPath) -> None:
        """Writes the file atomically. It is zipped if `path` ends in `.ifczip` or `.zip`."""
        content = self.bytes
        if suffix(path) in (".ifczip", ".zip"):
            # Importing this takes longer than converting a small model.
            import zipfile

            stem = os.path.splitext(os.path.basename(path))[0].removesuffix(".ifc")
            with zipfile.ZipFile(zipped := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(f"{stem}.ifc", content)
            content = zipped.getvalue()
        write_atomically(path, content)


@dataclass(frozen=True, kw_only=True)
class Plans:
    """A sheet with the plan of each storey."""

    svg: str = field(repr=False)
    """The SVG document."""
    heights: tuple[float, ...]
    """The height at which each plan is cut, in world coordinates."""
    diagnostics: tuple[Diagnostic, ...]
    """A warning if the scene has something to draw, and no plan cuts any of it."""

    def write(self, path: StrPath) -> None:
        """Writes the SVG document atomically."""
        write_atomically(path, self.svg.encode())


@dataclass(frozen=True, kw_only=True)
class Change:
    """What an edit did to the scene, as STEP ids."""

    opening: int
    """The opening that was edited. One that was added gets an id that the file does not use."""
    rebuilt: tuple[int, ...]
    """Elements that were built again, and so may have new meshes."""
    moved: tuple[int, ...]
    """Elements that have the same meshes at new transforms."""
    removed: tuple[int, ...]
    """Elements that are gone."""
