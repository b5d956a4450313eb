"""The public `Model`, and `open`."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Protocol

from . import _native
from ._editor import Editor
from ._options import Options
from ._product import Product
from ._reports import Audit, Progress, Quantities, WrittenIfc
from ._scene import Scene
from ._stream import Stream
from ._tasks import Event, wait
from ._types import StrPath

if TYPE_CHECKING:
    from typing_extensions import Unpack


class BinaryFile(Protocol):
    """A file that is open for reading bytes."""

    def read(self) -> bytes: ...


def open(
    source: StrPath | bytes | bytearray | memoryview | BinaryFile,
    *,
    encoding: str | None = None,
    max_unzipped_bytes: int | None = None,
) -> Model:
    """Reads an IFC file, or a zip archive that holds one. No file stays open.

    Args:
        source: A path, the content of a file, or a binary file, which is read to its end.
        encoding: The encoding of the text, such as `shift_jis`. By default it is UTF-8, or else guessed.
        max_unzipped_bytes: The most bytes that a zipped model may unpack to. Default: 4 GiB.

    Raises:
        OSError: The path cannot be read.
        ReadError: The file is not IFC, or is cut off. Lesser faults become diagnostics of a conversion.
    """
    return Model(wait(_native.Model.open(_path_or_bytes(source), encoding, max_unzipped_bytes)))


def _path_or_bytes(source: object) -> str | bytes:
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    if hasattr(source, "read"):
        if hasattr(source, "encoding") and hasattr(source, "newlines"):
            raise TypeError("source must be opened in binary mode")
        source = source.read()
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    raise TypeError(f"source must be a path, bytes or a binary file, not {type(source).__name__}")


class Model:
    """An IFC file, indexed. `open` makes one. No geometry is built until it is asked for.

    A model never changes, and any number of threads may use it at once. Each call that builds geometry takes `Options`
    as keyword arguments, and raises `LimitError` if it passes their `limits`. It raises `CancelledError` once its
    `cancel`, a `threading.Event` or the like, is set.
    """

    def __init__(self, native: _native.Model) -> None:
        self._native = native

    @property
    def schema(self) -> Literal["IFC2X3", "IFC4", "IFC4X3"]:
        """The version of IFC that the file is in."""
        return self._native.schema

    @cached_property
    def products(self) -> tuple[Product, ...]:
        """Every product, openings and spaces too, and the project, in order of STEP id."""
        return tuple(Product(self._native, row) for row in self._native.products())

    def product(self, id: int | str, /) -> Product:
        """The product with this STEP id or GlobalId. It raises `KeyError` if there is none."""
        row = self._native.product(id)
        if row is None:
            raise KeyError(id)
        return Product(self._native, row)

    def scene(
        self,
        *,
        progress: Callable[[Progress], object] | None = None,
        cancel: Event | None = None,
        **options: Unpack[Options],
    ) -> Scene:
        """Converts the model: every host cut, every filler placed, and equal meshes shared.

        `progress` is called on this thread, up to 50 times a second and when the last element is done. An exception
        that it raises ends the call.
        """
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be callable, not {type(progress).__name__}")
        return Scene(wait(self._native.scene(options, progress is not None), cancel, progress))

    def stream(self, *, cancel: Event | None = None, **options: Unpack[Options]) -> Stream:
        """Starts a conversion, and gives an iterator of its elements as they are finished, in no fixed order."""
        return Stream(*self._native.stream(options), cancel)

    def edit(self, *, cancel: Event | None = None, **options: Unpack[Options]) -> Editor:
        """Converts the model as `scene` does, and keeps what is needed to edit its openings."""
        return Editor(wait(self._native.edit(options), cancel))

    def check(self, *, cancel: Event | None = None, **options: Unpack[Options]) -> Audit:
        """Checks the openings and fillers against the standard's rules, and against their hosts' geometry.

        Of the options, the tolerance, the deflections and the limits apply.
        """
        return wait(self._native.check(options), cancel)

    def quantities(self, *, cancel: Event | None = None, **options: Unpack[Options]) -> Quantities:
        """Measures each element that has openings, and with `layers` each that has material layers.

        Of the other options, `recut`, the tolerance, the deflections and the limits apply.
        """
        return wait(self._native.quantities(options), cancel)

    def write_back(
        self, *, mode: Literal["add", "replace"] = "add", cancel: Event | None = None, **options: Unpack[Options]
    ) -> WrittenIfc:
        """The model's file, with each host's cut shape stored in it. Records that need not change keep their bytes.

        The shape is added as a `Mesh` beside the `Body`, or replaces the `Body`. Of the options, `recut`, the
        tolerance, the deflections and the limits apply.
        """
        return wait(self._native.write_back(mode, options), cancel)

    def __repr__(self) -> str:
        return f"<Model in {self.schema}>"
