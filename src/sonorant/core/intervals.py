# cython: language_level=3
"""The times of a sound's words and phones. Every sound has them, whether or not they are read, so this is compiled."""

import cython
from cython.cimports.cpython.object import PyObject_GenericSetAttr

from sonorant.core.sound import Interval, Mark
from sonorant.core.utterance import placed_tones


@cython.cfunc
def _interval(text, start, end, span):
    """`Interval(text, start, end, span)`, in a fifth of the time that a frozen class takes."""
    interval = Interval.__new__(Interval)
    PyObject_GenericSetAttr(interval, "text", text)
    PyObject_GenericSetAttr(interval, "start", start)
    PyObject_GenericSetAttr(interval, "end", end)
    PyObject_GenericSetAttr(interval, "span", span)
    return interval


def find_intervals(segments: list, shift_s):
    """Those of the words, and those of the phones."""
    words: list = []
    phones: list = []
    first: cython.Py_ssize_t = 0
    end: cython.Py_ssize_t
    for end, segment in enumerate(segments, 1):
        word, end_s = segment.word, segment.end_s + shift_s
        phones.append(_interval(segment.phone.symbol, segment.start_s + shift_s, end_s, word.span))
        if end == len(segments) or segments[end].word is not word:
            words.append(_interval(word.text, phones[first].start, end_s, word.span))
            first = end
    return tuple(words), tuple(phones)


def find_tones(utterance, shift_s):
    tones: list = []
    for time_s, name, syllable in placed_tones(utterance):
        tone = Mark.__new__(Mark)
        PyObject_GenericSetAttr(tone, "name", name)
        PyObject_GenericSetAttr(tone, "time", time_s + shift_s)
        PyObject_GenericSetAttr(tone, "span", syllable.rime.nucleus.segment.word.span)
        tones.append(tone)
    return tuple(tones)
