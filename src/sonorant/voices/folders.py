"""Where voices are, and which of a folder's files make one."""

import functools
import os

from sonorant.core.errors import VoiceError

DEFAULT_VOICE = "man"
SHIPPED = os.path.dirname(os.path.abspath(__file__))
LARGEST_FILE_BYTES = 16_000_000
FIRST_PITCH = "format-1-pitch.toml"  # a shipped voice's contour as it was, for its heirs of format 1
_TABLES = ("voice.toml", "timing.toml", "pitch.toml", FIRST_PITCH)


@functools.cache
def shipped_names() -> tuple[str, ...]:
    """The default comes first."""
    names = (name for name in os.listdir(SHIPPED) if os.path.isfile(os.path.join(SHIPPED, name, "voice.toml")))
    return tuple(sorted(names, key=lambda name: (name != DEFAULT_VOICE, name)))


def find_folder(choice: str | os.PathLike[str], beside: str = "") -> str:
    """A shipped name wins over a folder of that name, which is written ./name."""
    if not isinstance(choice, str | os.PathLike):
        raise VoiceError(f"a voice is a name, a folder or a Voice, not {choice!r}")
    if isinstance(choice, str) and choice.lower() in shipped_names():
        return os.path.join(SHIPPED, choice.lower())
    from pathlib import Path

    folder = Path(beside, os.path.expanduser(choice))
    if folder.name == "voice.toml":
        folder = folder.parent
    if os.path.isfile(folder / "voice.toml"):
        return str(folder)
    if os.path.isdir(folder):
        raise VoiceError(f"{folder} is not a voice: it has no voice.toml")
    raise VoiceError(f"no voice or folder is named {os.fspath(choice)!r}; the voices are {', '.join(shipped_names())}")


def shipped_name(folder: str) -> str | None:
    parent, name = os.path.split(folder)
    return name if parent == SHIPPED and name in shipped_names() else None


def read_files(folder: str) -> dict[str, bytes]:
    """All that counts in a voice's folder, by name."""
    files = {}
    try:
        for name in sorted(os.listdir(folder)):
            path = os.path.join(folder, name)
            if name.endswith(".rules.txt") and not name.startswith("."):  # as Notepad saves it
                raise VoiceError(f"{path} would not be read: rename it to {name.removesuffix('.txt')}")
            if name in _TABLES or (name.endswith(".rules") and not name.startswith(".")):  # macOS leaves ._ twins
                if os.path.getsize(path) > LARGEST_FILE_BYTES:
                    raise VoiceError(
                        f"{path} is larger than the {LARGEST_FILE_BYTES // 10**6} MB that a voice file may be"
                    )
                with open(path, "rb") as file:
                    files[name] = file.read()
    except OSError as error:
        raise VoiceError(f"cannot read {error.filename}: {error.strerror or error}") from None
    return files
