"""Voices are compiled once: the shipped ones when the package is built, and a user's when it is first loaded.

An entry holds the files that it was made from, and counts only while they and this build are the same. Any other
entry, damaged ones among them, is made again. Where nothing can be written, the voice is compiled each time.
"""

import contextlib
import os
import sys
from _pickle import dumps, loads  # `pickle` itself is slow to import
from zlib import compress, crc32, decompress

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.voices.folders import DEFAULT_VOICE, SHIPPED, find_folder, read_files, shipped_name, shipped_names
from sonorant.voices.voice import Voice

MOST_ENTRIES = 32
_BUILT = os.path.join(SHIPPED, "compiled")
_STAMP = os.path.join(_BUILT, "stamp")  # a digest of the package's source, which the build writes
_CHECK_BYTES = 4
_PICKLE_START = b"\x80"


def compiled_voice(folder: str) -> Voice:
    files, name = read_files(folder), shipped_name(folder)
    if name and (voice := _fetch(os.path.join(_BUILT, name), folder, files)):
        return voice
    home = _own_folder()
    key = crc32(b"".join([os.fsencode(os.path.realpath(folder)), os.fsencode(folder), *files.values()]))
    entry = home and os.path.join(home, f"{key:08x}")
    if entry and (voice := _fetch(entry, folder, files)):
        return voice
    voice, body = _compile(folder)
    if entry:
        with contextlib.suppress(OSError, SonorantError):
            _store(entry, body)
            for old in sorted(os.scandir(home), key=lambda each: -each.stat().st_mtime)[MOST_ENTRIES:]:
                os.remove(old)
    return voice


def compile_shipped(stamp: str) -> None:
    """The build's part."""
    os.makedirs(_BUILT, exist_ok=True)
    with atomic_file(_STAMP) as file:
        file.write(stamp.encode())
    for name in shipped_names():
        body = _compile(find_folder(name))[1]
        # Packing saves a third of a megabyte a voice, and costs a millisecond that the default cannot spare.
        _store(os.path.join(_BUILT, name), body if name == DEFAULT_VOICE else compress(body, 9))


def _compile(folder: str) -> tuple[Voice, bytes]:
    """The voice, and its entry."""
    from sonorant.voices.compiling import compile_voice, trace_lineage

    lineage = trace_lineage(folder)
    voice = compile_voice(lineage)
    sources = [(shipped_name(path) or path, _place(path), files) for path, files in lineage]
    return voice, dumps((sources, dumps(voice, 5)), 5)


def _fetch(entry: str, folder: str, files: dict[str, bytes]) -> Voice | None:
    try:
        with open(entry, "rb") as file:
            check, body = file.read(_CHECK_BYTES), file.read()
        if check != _check_of(body):
            return None
        (*ancestors, own), pickled = loads(body if body.startswith(_PICKLE_START) else decompress(body))
        if own != (shipped_name(folder) or folder, _place(folder), files):
            return None
        for name, place, their_files in ancestors:
            path = name if place else find_folder(name)
            if (place, their_files) != (_place(path), read_files(path)):
                return None
        voice: Voice = loads(pickled)
    except Exception:  # whatever is wrong with an entry, compiling again mends it or names the cause
        return None
    return voice


def _place(folder: str) -> str | None:
    """A shipped voice has none, as it moves with the package."""
    return None if shipped_name(folder) else os.path.realpath(folder)


def _check_of(body: bytes) -> bytes:
    with open(_STAMP, "rb") as stamp:
        return crc32(body, crc32(stamp.read())).to_bytes(_CHECK_BYTES)


def _store(entry: str, body: bytes) -> None:
    os.makedirs(os.path.dirname(entry), 0o700, exist_ok=True)
    with atomic_file(entry) as file:
        file.write(_check_of(body) + body)


def _own_folder() -> str | None:
    """An entry is a pickle, which can run code. So a folder that another user could write to is not used."""
    usual = {"win32": os.environ.get("LOCALAPPDATA"), "darwin": "~/Library/Caches"}.get(sys.platform) or "~/.cache"
    folder = os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual), "sonorant", "voices")
    with contextlib.suppress(OSError):
        status = os.stat(folder)
        if os.name == "posix" and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
            return None
    return folder if os.path.isabs(folder) else None
