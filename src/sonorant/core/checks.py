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


def format_version(value: object, newest: int) -> int:
    """The version of a file, which a user or a spreadsheet may have written as "1" or 1.0."""
    digits = str(value).strip().removesuffix(".0")
    if not (digits.isascii() and digits.isdecimal() and len(digits) < 10 and int(digits)):
        raise SonorantError(f"the format must be a whole number, such as {newest}, not {shown(value)}")
    if int(digits) > newest:
        readable = f"formats 1 to {newest}" if newest > 1 else "format 1"
        raise SonorantError(f"format {digits} needs a newer Sonorant; this one reads {readable}")
    return int(digits)


def shown(value: object) -> str:
    text = repr(value).partition("\n")[0]
    return text if len(text) <= 60 else f"{text[:57]}..."


def lab_module(name: str, feature: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MissingExtraError(feature, "lab") from None
