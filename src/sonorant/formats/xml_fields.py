"""The fields of the utterance's dataclasses as XML attributes, by their types, so that a new field is kept too.

A name or a number stands as it is, a plain list of them has spaces between, and anything deeper is JSON.
"""

import dataclasses
import functools
import json
import math
import re
import types
import typing
from collections.abc import Container, Mapping
from enum import Enum
from typing import Any

from sonorant.core import junction_trees
from sonorant.core.ipa import phone_named
from sonorant.core.phones import Phone
from sonorant.core.words import Word

_RENAMED = {"start_s": "START", "release_s": "RELEASE", "end_s": "STOP"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|\\\\(?=u[0-9a-f]{4})")
_ESCAPED = re.compile(r"\\u([0-9a-f]{4})")
_COLLECTIONS = (tuple, list, set, frozenset)


def to_attributes(item: Any, ids: Mapping[Any, str], skipped: Container[str] = ()) -> dict[str, str]:
    """Fields at their defaults are left out, but for times. A word is written as its ID."""
    return {
        _attribute_name(field.name): _to_text(_plain(getattr(item, field.name), ids))
        for field in dataclasses.fields(item)
        if field.name not in skipped and (field.name in _RENAMED or not _is_default(item, field))
    }


def from_attributes(kind: type, attributes: Mapping[str, str], known: Mapping[str, Any], /, **given: Any) -> Any:
    """Make a dataclass. A mistake raises ValueError, for the caller to place."""
    for field in dataclasses.fields(kind):
        name = _attribute_name(field.name)
        if field.name in given:
            continue
        if name in attributes:
            hint = _hints(kind)[field.name]
            try:
                given[field.name] = _typed(_from_text(attributes[name], _without_none(hint)), hint, known)
            except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
                raise ValueError(f"{name} cannot be {attributes[name][:40]!r}") from None
        elif field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING:
            raise ValueError(f"{name} is missing")
    return kind(**given)


def _attribute_name(field: str) -> str:
    return _RENAMED.get(field, field.upper())


def _is_default(item: object, field: dataclasses.Field[Any]) -> bool:
    default = field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
    return bool(getattr(item, field.name) == default)


@functools.cache
def _hints(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind, localns={"Reading": junction_trees.Reading})


def _plain(value: Any, ids: Mapping[Any, str]) -> Any:
    """As JSON would hold it."""
    if isinstance(value, Enum | Phone):
        return value.name if isinstance(value, Enum) else value.symbol
    if isinstance(value, Word):
        return ids[value]
    if isinstance(value, range):
        return [value.start, value.stop]
    if dataclasses.is_dataclass(value):
        fields = (field for field in dataclasses.fields(value) if not _is_default(value, field))
        return {field.name: _plain(getattr(value, field.name), ids) for field in fields}
    if isinstance(value, dict):
        return {key: _plain(each, ids) for key, each in value.items()}
    if isinstance(value, _COLLECTIONS):
        return [_plain(each, ids) for each in (sorted(value) if isinstance(value, set | frozenset) else value)]
    return value.item() if hasattr(value, "item") else value


def _to_text(plain: Any) -> str:
    if isinstance(plain, bool):
        return "Y" if plain else "N"
    if isinstance(plain, list) and all(type(each) is int or _is_name(each) for each in plain):
        return " ".join(map(str, plain))
    text = plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False)
    return _NOT_IN_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _is_name(value: object) -> bool:
    return isinstance(value, str) and value.isidentifier()


def _from_text(text: str, kind: Any) -> Any:
    text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    if kind is bool:
        return {"Y": True, "N": False}[text]
    if kind in (int, float):
        return kind(text)
    if kind in (str, Phone) or (isinstance(kind, type) and issubclass(kind, Enum)):
        return text
    if text.lstrip()[:1] in ("[", "{") or text == "null":
        return json.loads(text)
    return [word if _is_name(word) else int(word) for word in text.split()]


def _without_none(hint: Any) -> Any:
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    return next(each for each in typing.get_args(hint) if each is not type(None)) if is_union else hint


def _typed(plain: Any, hint: Any, known: Mapping[str, Any]) -> Any:
    kind = _without_none(hint)
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if plain is None and kind is not hint:
        return None
    if origin in _COLLECTIONS:
        if origin is not tuple or parts[-1] is Ellipsis:
            parts = parts[:1] * len(plain)
        return origin(_typed(each, part, known) for each, part in zip(_checked(plain, list), parts, strict=True))
    if origin is dict:
        return {key: _typed(each, parts[1], known) for key, each in _checked(plain, dict).items()}
    if kind is Phone:
        return phone_named(plain)
    if kind is Word:
        return _checked(known[plain], Word)
    if kind is range:
        return range(*_typed(plain, tuple[int, int], known))
    if issubclass(kind, Enum):
        return kind[plain]
    if issubclass(kind, tuple):
        plain = dict(zip(_hints(kind), _checked(plain, list), strict=False))
    if issubclass(kind, tuple) or dataclasses.is_dataclass(kind):
        return kind(**{name: _typed(each, _hints(kind)[name], known) for name, each in _checked(plain, dict).items()})
    if kind is float and not math.isfinite(plain):
        raise ValueError(plain)
    return float(plain) if kind is float else _checked(plain, kind)


def _checked(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError(value)
    return value
