"""Waits for native work. The wait is a loop in Python, so signal handlers and callbacks run on the calling thread."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, TypeVar

from . import _native
from ._errors import CancelledError
from ._reports import Progress

T = TypeVar("T")


class Event(Protocol):
    """An event of `threading`, `multiprocessing` or another library."""

    def is_set(self) -> bool: ...


def check_cancelled(cancel: Event | None) -> None:
    """Raises `CancelledError` if the event is set."""
    if cancel is None:
        return
    if not hasattr(cancel, "is_set"):
        raise TypeError(f"cancel must be an event such as threading.Event, not {type(cancel).__name__}")
    if cancel.is_set():
        raise CancelledError("the call was cancelled")


def wait(task: _native.Task[T], cancel: Event | None = None, progress: Callable[[Progress], object] | None = None) -> T:
    """The result of a task. Any exception, such as `KeyboardInterrupt` or one from `progress`, cancels the work."""
    reported = 0
    try:
        while True:
            check_cancelled(cancel)
            outcome = task.poll()
            if progress is not None and (so_far := Progress(*task.progress)).done > reported:
                reported = so_far.done
                progress(so_far)
            if outcome is not None:
                check_cancelled(cancel)
                return outcome[0]
    finally:
        task.cancel()
