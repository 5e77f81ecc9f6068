"""Reading the data files that stand beside a module, without pathlib, which is slow to import."""

import os
from typing import Any


def data_path(module_file: str, name: str) -> str:
    return os.path.join(os.path.dirname(module_file), name)


def data_lines(path: str, comment: str = "#") -> list[str]:
    """The lines of a text file, but for comments and blank lines."""
    with open(path, encoding="utf-8") as file:
        return [line for line in file.read().split("\n") if line and not line.startswith(comment)]


def mapped(path: str) -> Any:
    """A file's bytes, of which only those that are used get read. They slice and search as `bytes` do."""
    with open(path, "rb") as file:
        try:
            import mmap

            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        except (ImportError, OSError, ValueError):  # Pyodide has no mmap, and not every file can be mapped
            return file.read()
