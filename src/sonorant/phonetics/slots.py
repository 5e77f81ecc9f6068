# cython: language_level=3, cdivision=True
"""The constituents of an utterance in YorkTalk's order of interpretation, as arrays for the overlay engine."""

from collections import namedtuple
from collections.abc import Sequence

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.sonorant.core.placing import Context, Outline, SyllableFacts

from sonorant.core.buffers import zeros
from sonorant.core.descriptions import place_segments
from sonorant.phonetics.statement_file import LEVELS

NUCLEUS, CODA, RIME, ONSET, SYLLABLE, OVER, CONTACT = range(len(LEVELS))
PAUSE = -1
_PAUSE_REACH_S = cython.declare(cython.double, 0.04)  # a statement reaches into a pause as into a neighbour this long
_FADE_IN_S, _FADE_OUT_S = 0.02, 0.03  # beyond these, a pause has no source

# The lengths of the neighbours are `before` and `after`. From `covers_from` on, a slot covers what is beneath anyway.
Times = cython.struct(
    start=cython.double,
    release=cython.double,
    end=cython.double,
    before=cython.double,
    after=cython.double,
    covers_from=cython.double,
    transition_scale=cython.double,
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
    placed_count: cython.int  # in the phrases so far, where a shared consonant counts twice
    outline: Outline
    syllable: cython.int
    spans: cython.double[:, ::1]  # of the phrase's segments: start, release, end and transition_scale

    @cython.cfunc
    def add(self, level: cython.int, offset: cython.int, times: Times, first_onset: cython.int = -1):
        """For the segment that stands so many places from the vowel of the present syllable."""
        slot: cython.int = len(self.places)
        kind: cython.p_longlong = cython.address(self.kinds[slot, 0])
        kind[0], kind[6] = level, first_onset
        cython.cast(cython.pointer[Times], cython.address(self.times[slot, 0]))[0] = times
        if level != PAUSE:
            context: Context = self.outline.context(self.syllable, offset)
            kind[1], kind[2], kind[3], kind[4], kind[5] = (
                context.own,
                context.prev,
                context.next,
                context.voc,
                context.structure,
            )
        self.places.append(-1 if level == PAUSE else self.placed_count + offset)

    @cython.cfunc
    def add_pause(self, start: cython.double, end: cython.double):
        self.add(PAUSE, 0, Times(start, end, end, 0, 0, INFINITY, 1))

    @cython.cfunc
    def add_whole(self, level: cython.int, start: cython.double, end: cython.double, first: cython.int):
        """A rime or a syllable, whose first segment has that place. It reaches back, but not on."""
        edge: Times = self.span(first)
        self.add(level, 0, Times(start, end, end, edge.before, 0, INFINITY, edge.transition_scale))

    @cython.cfunc
    def add_phrase(self, phrase):
        self.outline = Outline(phrase)
        place: cython.int
        offset: cython.int
        times: Times
        for place, segment in enumerate(phrase.segments):
            self.spans[place, 0], self.spans[place, 1], self.spans[place, 2] = (
                segment.start_s,
                segment.release_s,
                segment.end_s,
            )
            self.spans[place, 3] = segment.transition_scale
        for place, syllable in enumerate(phrase.syllables):
            own: SyllableFacts = self.outline.syllables[place]
            start: cython.double = syllable.start_s
            self.syllable = place
            self.placed_count += own.onset_count
            times = self.span(own.vowel)
            times.covers_from = start
            first_onset: cython.int = len(self.places) + own.coda_count + self.has_rimes + own.onset_count
            self.add(NUCLEUS, 0, times, first_onset if own.onset_count else -1)
            for offset in range(1, own.coda_count + 1):
                self.add(CODA, offset, self.span(own.vowel + offset))
            if self.has_rimes:
                self.add_whole(RIME, syllable.rime.start_s, syllable.end_s, own.vowel)
            for offset in range(1, own.onset_count + 1):  # from the vowel outward, each over the last
                times = self.span(own.vowel - offset)
                if offset == own.onset_count:
                    if own.shared_count:  # it looks back only into the coda's part of the shared consonant
                        times.before = start - times.start
                    times.start = times.covers_from = start
                self.add(ONSET, -offset, times)
            if self.has_syllables:
                self.add_whole(SYLLABLE, start, syllable.end_s, own.vowel - own.onset_count)
            self.placed_count += own.coda_count + 1

    @cython.cfunc
    def span(self, place: cython.int) -> Times:
        """A neighbour's length is that of its nearer phase, so that no reach covers a burst."""
        start, release, end = self.spans[place, 0], self.spans[place, 1], self.spans[place, 2]
        times: Times = Times(start, release, end, _PAUSE_REACH_S, _PAUSE_REACH_S, INFINITY, self.spans[place, 3])
        if place:
            start, release, end = self.spans[place - 1, 0], self.spans[place - 1, 1], self.spans[place - 1, 2]
            times.before = (end - release) or (end - start)
        if place + 1 < self.outline.segment_count:
            times.after = self.spans[place + 1, 1] - self.spans[place + 1, 0]
        return times


def list_slots(utterance, levels):
    """`levels` says whether any statement wants rimes or syllables."""
    builder: _Builder = _Builder()
    builder.has_rimes, builder.has_syllables = RIME in levels, SYLLABLE in levels
    builder.places = []
    capacity = 1 + sum([1 + 2 * len(phrase.segments) + 2 * len(phrase.syllables) for phrase in utterance.phrases])
    builder.kinds = kinds = zeros("q", capacity, 7)
    builder.times = times = zeros("d", capacity, 7)
    builder.spans = zeros("d", capacity // 2 + 1, 4)
    silent_from_s = 0.0
    for phrase in utterance.phrases:
        silent_to_s = phrase.start_s - _FADE_IN_S
        middle_s = (silent_from_s + silent_to_s) / 2
        builder.add_pause(min(silent_from_s, middle_s), max(silent_to_s, middle_s))
        builder.add_phrase(phrase)
        silent_from_s = phrase.end_s + _FADE_OUT_S
    builder.add_pause(silent_from_s, max(silent_from_s, utterance.duration_s))
    count = len(builder.places)
    return Slots(kinds[:count], times[:count], _Placed(builder.places, utterance.phrases))
