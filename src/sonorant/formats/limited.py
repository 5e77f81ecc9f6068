"""Text input of a bounded size, so that a wrong file or an endless pipe is refused and not swallowed."""

import os
from typing import BinaryIO

from sonorant.core.errors import SonorantError
from sonorant.formats.encoding import decode_text

_MEGABYTE = 1_000_000


def read_limited_file(path: str | os.PathLike[str], limit_mb: int) -> str:
    name = os.fspath(path)
    if os.path.isdir(name):
        raise SonorantError(f"{name}: is a folder, not a file")
    try:
        with open(name, "rb") as file:
            return read_limited_stream(file, name, limit_mb)
    except FileNotFoundError:
        raise SonorantError(f"{name}: no such file") from None
    except OSError as error:
        raise SonorantError(f"{name}: cannot be read: {error.strerror}") from None


def read_limited_stream(stream: BinaryIO, name: str, limit_mb: int) -> str:
    data = stream.read(limit_mb * _MEGABYTE + 1)
    if len(data) > limit_mb * _MEGABYTE:
        raise SonorantError(f"{name}: is over the limit of {limit_mb} MB; split it into parts")
    if data.startswith(b"ooBinaryFile"):
        from sonorant.formats.praat_binary import binary_as_text

        return binary_as_text(data, name)
    return decode_text(data, name)
