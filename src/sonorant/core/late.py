"""The one way upward. `Sound.save`, `play` and `plot` need higher layers, whose homes the top package names here."""

import importlib
from types import ModuleType
from typing import Any

HOOKS: dict[str, str] = {}  # a function's name, and its module


def load(module: str) -> ModuleType:
    return importlib.import_module(f"sonorant.{module}")


def call(hook: str, /, *arguments: object, **keywords: object) -> Any:
    return getattr(load(HOOKS[hook]), hook)(*arguments, **keywords)
