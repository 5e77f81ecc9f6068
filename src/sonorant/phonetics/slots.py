# cython: language_level=3, cdivision=True
"""The constituents of an utterance in YorkTalk's order of interpretation, as arrays for the overlay engine."""

from collections import namedtuple
from collections.abc import Sequence

import cython
from cython.cimports.libc.math import INFINITY

from sonorant.core.buffers import zeros
from sonorant.core.descriptions import place_segments
from sonorant.core.placing import placed_contexts
from sonorant.phonetics.statement_file import LEVELS

NUCLEUS, CODA, RIME, ONSET, SYLLABLE = range(len(LEVELS))
PAUSE = -1
_PAUSE_REACH_S = cython.declare(cython.double, 0.04)  # a statement reaches into a pause as into a neighbour this long
_FADE_IN_S, _FADE_OUT_S = 0.02, 0.03  # beyond these, a pause has no source
_NO_CONTEXT = (0, 0, 0, 0, 0)

# The lengths of the neighbours are `before` and `after`. From `covers_from` on, a slot covers what is beneath anyway.
Times = cython.struct(
    start=cython.double,
    release=cython.double,
    end=cython.double,
    before=cython.double,
    after=cython.double,
    covers_from=cython.double,
)


# kinds: level, the five fields of a Context, and for a nucleus the slot of its onset's first segment or -1
# times: the fields of Times
# placed: the segment in its role, or None for a pause
Slots = namedtuple("Slots", "kinds times placed", module=__name__)


class _Placed(Sequence):
    """Only a trace or a plot asks for these, so they are found when it does."""

    def __init__(self, places, phrases):
        self._places, self._phrases, self._everything = places, phrases, None

    def __len__(self):
        return len(self._places)

    def __getitem__(self, slot):
        if self._everything is None:
            self._everything = [*[placed for phrase in self._phrases for placed in place_segments(phrase)], None]
        return self._everything[self._places[slot]]


@cython.final
@cython.cclass
class _Builder:
    has_rimes: cython.bint
    has_syllables: cython.bint
    kinds: cython.longlong[:, ::1]
    times: cython.double[:, ::1]
    places: list
    contexts: list  # of all the phrases so far

    @cython.cfunc
    def add(self, level: cython.int, place: cython.int, times: Times, first_onset: cython.int = -1):
        slot: cython.int = len(self.places)
        kind: cython.p_longlong = cython.address(self.kinds[slot, 0])
        kind[1], kind[2], kind[3], kind[4], kind[5] = self.contexts[place] if place >= 0 else _NO_CONTEXT
        kind[0], kind[6] = level, first_onset
        cython.cast(cython.pointer[Times], cython.address(self.times[slot, 0]))[0] = times
        self.places.append(place)

    @cython.cfunc
    def add_whole(self, level: cython.int, place: cython.int, start: cython.double, end: cython.double):
        self.add(level, place, Times(start, end, end, 0, 0, INFINITY))

    @cython.cfunc
    def add_phrase(self, phrase):
        segments: list = list(phrase.segments)
        vowel_place: cython.int = len(self.contexts)  # among the contexts, where a shared consonant stands twice
        vowel: cython.int = 0  # among the segments
        offset: cython.int
        times: Times
        self.contexts += placed_contexts(phrase)
        for syllable in phrase.syllables:
            onset_count: cython.int = len(syllable.onset.segments)
            coda_count: cython.int = len(syllable.rime.coda.segments)
            shared_count: cython.int = syllable.shared_count
            start: cython.double = syllable.start_s
            vowel_place += onset_count
            vowel += onset_count - shared_count
            times = _span(segments, vowel)
            times.covers_from = start
            first_onset: cython.int = len(self.places) + coda_count + self.has_rimes + onset_count
            self.add(NUCLEUS, vowel_place, times, first_onset if onset_count else -1)
            for offset in range(1, coda_count + 1):
                self.add(CODA, vowel_place + offset, _span(segments, vowel + offset))
            if self.has_rimes:
                self.add_whole(RIME, vowel_place, syllable.rime.start_s, syllable.end_s)
            for offset in range(1, onset_count + 1):  # from the vowel outward, each over the last
                times = _span(segments, vowel - offset)
                if offset == onset_count:
                    if shared_count:  # it looks back only into the coda's part of the shared consonant
                        times.before = start - times.start
                    times.start = times.covers_from = start
                self.add(ONSET, vowel_place - offset, times)
            if self.has_syllables:
                self.add_whole(SYLLABLE, vowel_place, start, syllable.end_s)
            vowel_place += coda_count + 1
            vowel += coda_count + 1


@cython.cfunc
def _span(segments: list, place: cython.int) -> Times:
    """A neighbour's length is that of its nearer phase, so that no reach covers a burst."""
    own = segments[place]
    times: Times = Times(own.start_s, own.release_s, own.end_s, _PAUSE_REACH_S, _PAUSE_REACH_S, INFINITY)
    if place:
        before = segments[place - 1]
        times.before = (before.end_s - before.release_s) or (before.end_s - before.start_s)
    if place + 1 < len(segments):
        after = segments[place + 1]
        times.after = after.release_s - after.start_s
    return times


def list_slots(utterance, levels):
    """`levels` says whether any statement wants rimes or syllables."""
    builder: _Builder = _Builder()
    builder.has_rimes, builder.has_syllables = RIME in levels, SYLLABLE in levels
    builder.places, builder.contexts = [], []
    capacity = 1 + sum([1 + 2 * len(phrase.segments) + 2 * len(phrase.syllables) for phrase in utterance.phrases])
    builder.kinds = kinds = zeros("q", capacity, 7)
    builder.times = times = zeros("d", capacity, 6)
    silent_from_s = 0.0
    for phrase in utterance.phrases:
        silent_to_s = phrase.start_s - _FADE_IN_S
        middle_s = (silent_from_s + silent_to_s) / 2
        builder.add_whole(PAUSE, -1, min(silent_from_s, middle_s), max(silent_to_s, middle_s))
        builder.add_phrase(phrase)
        silent_from_s = phrase.end_s + _FADE_OUT_S
    builder.add_whole(PAUSE, -1, silent_from_s, max(silent_from_s, utterance.duration_s))
    count = len(builder.places)
    return Slots(kinds[:count], times[:count], _Placed(builder.places, utterance.phrases))
