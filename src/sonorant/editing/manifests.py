"""A continuum's folder: its manifest, its table of steps, and what may be replaced there."""

import os
from pathlib import Path
from typing import Any

from sonorant.core.errors import SonorantError
from sonorant.editing import storage

MANIFEST, TABLE = "manifest.json", "steps.csv"
FORMAT = "sonorant continuum"
# In version 1, VOT is that of the first stop, and a fricative's parameters take equal steps, not its spectrum.
VERSION = 2


def read_manifest(path: str | os.PathLike[str]) -> dict[str, Any]:
    manifest: dict[str, Any] = storage.read_json(path)
    version = storage.check_format(manifest, FORMAT, os.fspath(path), VERSION)
    entries = manifest.get("stimuli")
    if not isinstance(entries, list) or not all(
        isinstance(entry, dict) and isinstance(entry.get("file"), str) and Path(entry["file"]).name == entry["file"]
        for entry in entries
    ):
        raise SonorantError(f"{os.fspath(path)}: is damaged: its stimuli must be a list of files in its own folder")
    return manifest | {"version": version}


def claim(folder: Path, manifest: dict[str, Any], force: bool) -> list[str]:
    """Refuse to replace anything but this same continuum. Returns the files of the one that gives way."""
    try:
        old = read_manifest(folder / MANIFEST)
    except SonorantError:
        old = {"stimuli": []}
    if not force and not _is_same(old, manifest):
        for name in (MANIFEST, TABLE, *(entry["file"] for entry in manifest["stimuli"])):
            if (folder / name).exists():
                raise SonorantError(
                    f"{folder / name} belongs to other stimuli: name a new folder, or use --force (force=True)"
                )
    return [entry["file"] for entry in old["stimuli"] if entry["file"].startswith("step-")]


def _is_same(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """The old ends are read first, as they may have been written before some parameters were added."""
    try:
        return (old.get("version"), old.get("design")) == (new["version"], new["design"]) and all(
            storage.to_dict(storage.from_dict(old.get(end), end), natural="recording" in new[end]) == new[end]
            for end in ("first", "second")
        )
    except SonorantError:
        return False
