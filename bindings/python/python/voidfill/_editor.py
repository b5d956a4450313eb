"""The public `Editor`."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from . import _native
from ._errors import Error
from ._reports import Change
from ._scene import Scene
from ._solid import Solid, native_solid
from ._tasks import wait
from ._types import HasStepId, Transform, TransformLike, VectorLike, id_of

T = TypeVar("T")


class Editor:
    """A scene whose openings can be moved, added and removed. `Model.edit` makes one.

    Each edit cuts only the hosts of that opening again. The model and its file are not changed. An opening or a host is
    given by its STEP id, or as a `Product`, an `Element` or a `Link`. An edit that cannot be made raises `EditError`,
    and leaves the scene as it was. Edits from several threads take turns.
    """

    def __init__(self, native: _native.Editor) -> None:
        self._native = native
        self._lock = threading.Lock()
        self._scene: Scene | None = None
        self._is_edited = False

    @property
    def scene(self) -> Scene:
        """The scene with every edit so far. A later edit does not change it, so read this again after each.

        A mesh that an edit leaves alone stays the same object, with the same index.
        """
        with self._lock:
            if self._scene is None or self._is_edited:
                native = _wait_to_the_end(self._native.scene())
                if self._scene is not None:
                    native.share_objects(self._scene._native)
                self._scene, self._is_edited = Scene(native), False
            return self._scene

    def placement(self, opening: int | HasStepId) -> Transform:
        """Where an opening is in the frame of its host, as a new (4, 4) array."""
        with self._lock:
            return np.array(_wait_to_the_end(self._native.placement(id_of(opening))))

    def move_opening(self, opening: int | HasStepId, by: VectorLike) -> Change:
        """Moves an opening and its fillers along its host's axes, in metres. In most walls x runs along the wall."""
        return self._edit(lambda: self._native.move_opening(id_of(opening), by))

    def place_opening(self, opening: int | HasStepId, placement: TransformLike) -> Change:
        """Gives an opening a new `placement`, which may only turn and move it. Its fillers follow."""
        return self._edit(lambda: self._native.place_opening(id_of(opening), placement))

    def add_opening(self, host: int | HasStepId, solid: Solid) -> Change:
        """Cuts `solid`, given in the frame of `host`, out of the host and its parts."""
        return self._edit(lambda: self._native.add_opening(id_of(host), native_solid(solid)))

    def remove_opening(self, opening: int | HasStepId) -> Change:
        """Closes an opening, and removes its fillers."""
        return self._edit(lambda: self._native.remove_opening(id_of(opening)))

    def _edit(self, start: Callable[[], _native.Task[Change]]) -> Change:
        with self._lock:
            self._is_edited = True
            return _wait_to_the_end(start())


def _wait_to_the_end(task: _native.Task[T]) -> T:
    """As `wait`. If it is interrupted, the edit is either made or undone before the next one can start."""
    try:
        return wait(task)
    finally:
        # The exception that interrupted the wait is the one to raise.
        with contextlib.suppress(Error):
            while task.is_running:
                task.poll()
