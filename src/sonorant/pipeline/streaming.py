"""Sentences to sound: whole, or in pieces that are each made when they are asked for."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

from sonorant.core import buffers
from sonorant.core.buffers import Buffer
from sonorant.core.intervals import find_intervals, find_tones
from sonorant.core.sound import Interval, Mark, Sound
from sonorant.core.tracks import FRAME_S, time_buffer
from sonorant.core.utterance import Segment
from sonorant.pipeline.sentences import Sentence, interpret
from sonorant.synthesis.klatt import Synthesizer

_PIECE_S = 1.5  # a streamed piece ends at the first word that starts after this
_FIRST_PIECE_S = 0.2  # the very first is short, so that it comes at once

# Once glibc has seen a block this large freed, it keeps smaller ones for use again. Otherwise each sentence's buffers
# would go back to the system, and a tenth of the time would go on page faults.
bytes(1 << 22)


def speak_whole(sentences: Iterable[Sentence], synthesizer: Synthesizer) -> Sound:
    blocks: list[Buffer] = []
    words: list[Interval] = []
    phones: list[Interval] = []
    marks: list[Mark] = []
    tones: list[Mark] = []
    for sentence in sentences:
        blocks.append(synthesizer.feed(interpret(sentence)))
        own_words, own_phones = find_intervals(sentence.utterance.segments, sentence.start_s)
        words += own_words
        phones += own_phones
        marks += _marks(sentence)
        tones += find_tones(sentence.utterance, sentence.start_s)
    rest = synthesizer.finish()
    samples = blocks[0] if len(blocks) == 1 and not len(rest) else buffers.joined("f", [*blocks, rest])
    end_s = len(samples) / synthesizer.rate
    marks = [replace(mark, time=min(mark.time, end_s)) for mark in marks]
    return Sound(samples, synthesizer.rate, tuple(words), tuple(phones), tuple(marks), tuple(tones))


def speak_in_pieces(sentences: Iterable[Sentence], synthesizer: Synthesizer) -> Iterator[Sound]:
    """The samples of `speak_whole`, in pieces that hold whole words. Each is rendered when it is asked for."""
    cutter = _Cutter(synthesizer)
    piece_s = _FIRST_PIECE_S
    for sentence in sentences:
        tracks, segments = None, sentence.utterance.segments
        cutter.marks += _marks(sentence)
        cutter.tones += find_tones(sentence.utterance, sentence.start_s)
        first = fed = 0
        for place, segment in enumerate(segments):
            if segment.start_s - segments[first].start_s > piece_s and segment.word is not segments[place - 1].word:
                needed_s = segment.start_s + synthesizer.most_delay_s
                if piece_s == _FIRST_PIECE_S:  # it does not wait for the rest of the tracks
                    made = interpret(sentence, needed_s + 2 * FRAME_S)
                else:
                    made = tracks = tracks or interpret(sentence)
                needed = max(fed, bisect_left(time_buffer(made), sentence.start_s + needed_s) + 1)
                cutter.add(synthesizer.feed(made, slice(fed, needed)))
                yield cutter.take(segments[first:place], sentence.start_s, sentence.start_s + segment.start_s)
                first, fed, piece_s = place, needed, _PIECE_S
        cutter.add(synthesizer.feed(tracks or interpret(sentence), slice(fed, None)))
        piece_s = _PIECE_S
        if (piece := cutter.take(segments[first:], sentence.start_s)).duration or piece.marks:
            yield piece
    cutter.add(synthesizer.finish())
    if (piece := cutter.take([], 0.0, is_last=True)).duration or piece.marks:
        yield piece


class _Cutter:
    """Samples and marks that have been made, and not yet handed over."""

    def __init__(self, synthesizer: Synthesizer) -> None:
        self.marks: deque[Mark] = deque()
        self.tones: deque[Mark] = deque()
        self._rate = synthesizer.rate
        self._held = buffers.zeros("f", 0)
        self._taken_count = 0

    def add(self, samples: Buffer) -> None:
        self._held = buffers.joined("f", [self._held, samples]) if len(self._held) else samples

    def take(
        self, segments: list[Segment], sentence_start_s: float, until_s: float | None = None, *, is_last: bool = False
    ) -> Sound:
        count = len(self._held) if until_s is None else int(until_s * self._rate) - self._taken_count
        samples, self._held = self._held[:count], self._held[count:]
        zero_s, duration_s = self._taken_count / self._rate, len(samples) / self._rate
        self._taken_count += len(samples)
        intervals = find_intervals(segments, sentence_start_s - zero_s)
        marks = _taken(self.marks, math.inf if is_last else zero_s + duration_s, zero_s, duration_s)
        words_end_s = sentence_start_s + segments[-1].end_s + 1e-9 if segments else 0.0  # a tone goes with its word
        return Sound(samples, self._rate, *intervals, marks, _taken(self.tones, words_end_s, zero_s, math.inf))


def _taken(waiting: deque[Mark], until_s: float, zero_s: float, latest_s: float) -> tuple[Mark, ...]:
    taken = []
    while waiting and waiting[0].time < until_s:
        mark = waiting.popleft()
        taken.append(Mark(mark.name, min(max(mark.time - zero_s, 0.0), latest_s), mark.span))
    return tuple(taken)


def _marks(sentence: Sentence) -> list[Mark]:
    utterance, _, start_s = sentence
    if not utterance.marks:
        return []
    starts_s = {segment.word: segment.start_s for segment in reversed(utterance.segments)}
    ends_s = {segment.word: segment.end_s for segment in utterance.segments}
    return [
        Mark(name, start_s + delay_s + ((ends_s if is_after else starts_s).get(word, 0.0) if word else 0.0), span)
        for name, span, word, is_after, delay_s in utterance.marks
    ]
