"""The exceptions of the package. A bad argument is a plain `TypeError` or `ValueError`, and a bad path an `OSError`."""


class Error(Exception):
    """The base of voidfill's own exceptions."""

    def __init_subclass__(cls) -> None:
        # Tracebacks and pickles name the class as users import it.
        if cls.__module__ == __name__:
            cls.__module__ = "voidfill"


class ReadError(Error, ValueError):
    """The bytes are not an IFC file that can be read."""


class LimitError(Error, RuntimeError):
    """A call passed one of its limits, and gave no result."""


class CancelledError(Error):
    """The `cancel` event of a call was set, and the call gave no result."""


class EditError(Error, ValueError):
    """An opening cannot be edited in that way. The scene is as it was."""


class SolidError(Error, ValueError):
    """Faces do not bound a solid, or a boolean could not be done."""


class InternalError(Error, RuntimeError):
    """A bug in voidfill stopped a call. Please report it."""
