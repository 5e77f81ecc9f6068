"""Writing a file so that it is either whole or untouched."""

import contextlib
import os
from collections.abc import Iterator
from typing import BinaryIO

from sonorant.core.errors import SonorantError


@contextlib.contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` when the block ends without an error."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
            with open(path, "wb") as device:
                yield device
            return
        target = os.path.realpath(path)
        draft = os.path.join(os.path.dirname(target), f".sonorant-{os.urandom(6).hex()}.part")
        try:
            with open(draft, "x+b") as file:
                yield file
            if os.path.exists(target):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
        finally:
            with contextlib.suppress(OSError):
                os.remove(draft)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SonorantError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None


def make_folder(path: str | os.PathLike[str]) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise SonorantError(f"cannot make the folder {os.fspath(path)}: {error.strerror}") from None
