"""Checks on what callers pass in."""

import importlib
from collections.abc import Collection
from numbers import Integral, Real
from types import ModuleType

from sonorant.core.errors import MissingExtraError, SonorantError


def number(name: str, value: object, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise SonorantError(f"{name} must be a number from {low:g} to {high:g}, not {shown(value)}")
    return float(value)


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise SonorantError(f"{name} must be a whole number from {low} to {high}, not {shown(value)}")
    return int(value)


def choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise SonorantError(f"{name} must be one of {', '.join(choices)}, not {shown(value)}")
    return value.lower()


def shown(value: object) -> str:
    text = repr(value).partition("\n")[0]
    return text if len(text) <= 60 else f"{text[:57]}..."


def lab_module(name: str, feature: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MissingExtraError(feature, "lab") from None
