"""Writes a file so that no reader sees a part of it."""

import contextlib
import os
import stat

from ._types import StrPath


def suffix(path: StrPath) -> str:
    """The extension of a path, in lower case and with its dot."""
    return os.path.splitext(path)[1].lower()


def write_atomically(path: StrPath, content: bytes) -> None:
    """Writes beside `path`, and renames. An existing file keeps its permissions, and a symbolic link is followed."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):
        # A pipe or a device must not be replaced, and a folder raises the usual error.
        with open(path, "wb") as file:
            file.write(content)
        return

    target = os.path.realpath(path)
    staged = os.path.join(os.path.dirname(target), f".voidfill-{os.urandom(8).hex()}.tmp")
    try:
        with open(staged, "xb") as file:
            if mode is not None:
                os.chmod(staged, stat.S_IMODE(mode))
            file.write(content)
        os.replace(staged, target)
    except BaseException as error:
        # The staged file may not exist, and the first error is the one to report.
        with contextlib.suppress(OSError):
            os.remove(staged)
        if isinstance(error, OSError):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
