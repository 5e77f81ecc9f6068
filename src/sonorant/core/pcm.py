# cython: language_level=3, boundscheck=False, wraparound=False
"""Samples as 16-bit integers."""

import sys
from array import array

import cython
from cython.cimports.libc.math import lrintf

from sonorant.core.buffers import contiguous
from sonorant.core.errors import SonorantError


def pcm16(samples, byte_order: str = "little") -> bytes:
    """Rounded, and clipped at full scale."""
    floats: cython.const[cython.float][::1] = contiguous(samples, "f")
    result = array("h", bytes(2 * floats.shape[0]))
    steps: cython.short[::1] = result
    has_nan: cython.bint = False
    place: cython.Py_ssize_t
    for place in range(floats.shape[0]):
        scaled: cython.float = floats[place] * 32768
        has_nan |= scaled != scaled
        steps[place] = lrintf(min(max(scaled, -32768), 32767))
    if has_nan:
        raise SonorantError("some of the sound's samples are not numbers")
    if byte_order != sys.byteorder:
        result.byteswap()
    return result.tobytes()
