"""The public `Stream`."""

from __future__ import annotations

from . import _native
from ._native import Element
from ._reports import Progress, Report
from ._tasks import Event, check_cancelled, wait


class Stream:
    """An iterator of the elements of a conversion, as they are finished. `Model.stream` makes one.

    The work runs ahead of the loop, and finished elements wait in memory until they are taken. Only the meshes of
    mapped items are shared; any other is freed with its element.

    The work stops when the stream is closed, leaves a `with` block, raises or is dropped. One thread at a time may
    iterate, and any may close it.
    """

    def __init__(self, task: _native.Task[Report], arrivals: _native.Arrivals, cancel: Event | None) -> None:
        self._running: tuple[_native.Task[Report], _native.Arrivals] | None = (task, arrivals)
        self._cancel = cancel
        self._progress = (0, 0)
        self._report: Report | None = None

    @property
    def progress(self) -> Progress:
        """How many elements have been taken, and how many there are. Both are zero until the first is taken."""
        return Progress(*self._progress)

    @property
    def report(self) -> Report | None:
        """The report of the conversion, once the iterator has run to its end."""
        return self._report

    def close(self) -> None:
        """Stops the work, and discards the elements that were not taken. The iterator then ends."""
        running, self._running = self._running, None
        if running is not None:
            running[0].cancel()

    def __iter__(self) -> Stream:
        return self

    def __next__(self) -> Element:
        try:
            while (running := self._running) is not None:
                check_cancelled(self._cancel)
                try:
                    arrival = running[1].poll()
                except EOFError:
                    break
                if arrival is not None:
                    element, self._progress = arrival
                    return element
            # Taking the task from `close` keeps that from cancelling a call whose report is awaited.
            running, self._running = self._running, None
            if running is not None:
                self._report = wait(running[0])
        except BaseException:
            self.close()
            raise
        raise StopIteration

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
