"""Arrays of numbers without numpy, which takes longer to import than a sentence takes to say.

Speaking passes memoryviews between its kernels. numpy shows one as an array without a copy.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Iterable
from typing import Any

Buffer = Any  # a memoryview, or a numpy array of the same kind: the kernels take either
_ITEM_BYTES = {"f": 4, "d": 8, "i": 4, "q": 8}


def zeros(kind: str, *shape: int) -> Buffer:
    """`kind` is a type code of the `array` module. A table must have a row."""
    view: Any = memoryview(bytearray(_ITEM_BYTES[kind] * math.prod(shape)))
    return view.cast(kind, shape) if len(shape) > 1 else view.cast(kind)


def filled(kind: str, numbers: Iterable[float], *row_shape: int) -> Buffer:
    """The numbers, in rows of a shape. A table with none gets one row of zeros, as a memoryview must have one."""
    row_size = math.prod(row_shape)
    flat = array(kind, numbers) or array(kind, [0] * row_size)
    return shaped(flat, kind, (len(flat) // row_size, *row_shape))


def joined(kind: str, pieces: Iterable[Buffer], *row_shape: int) -> Buffer:
    whole = bytearray().join(pieces)
    return shaped(whole, kind, (len(whole) // (_ITEM_BYTES[kind] * math.prod(row_shape)), *row_shape))


def shaped(data: Any, kind: Any, shape: tuple[int, ...]) -> Buffer:
    view = memoryview(data).cast("B")
    return view.cast(kind, shape) if len(shape) > 1 else view.cast(kind)


def contiguous(numbers: Any, kind: str) -> Buffer:
    """What a kernel can read. Only a caller's own array or list needs numpy for it."""
    if isinstance(numbers, memoryview) and numbers.format == kind and numbers.c_contiguous:
        return numbers
    import numpy as np

    return np.ascontiguousarray(numbers, kind)


def show_as_array(owner: type, name: str) -> Callable[[Any], Buffer]:
    """Make a slot that holds a memoryview give a numpy array. Returns a function that reads the slot as it is."""
    slot = getattr(owner, name)

    def as_array(instance: object) -> Any:
        if isinstance(held := slot.__get__(instance), memoryview):
            import numpy as np

            slot.__set__(instance, held := np.asarray(held))
        return held

    setattr(owner, name, property(as_array, slot.__set__))
    return slot.__get__  # type: ignore[no-any-return]


def pickled(record: tuple[object, ...]) -> tuple[type, tuple[object, ...]]:
    """`__reduce__` for a named tuple with memoryviews in it, which pickle refuses."""
    return type(record), tuple(_Pickled(each) if isinstance(each, memoryview) else each for each in record)


class _Pickled:
    def __init__(self, view: memoryview) -> None:
        self._view = view

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return shaped, (self._view.tobytes(), self._view.format, self._view.shape)
