"""A text's sentences, one after another on one time axis: as utterances, as tracks, and as pieces of sound.

A sentence ends with a short tail, and the rest of its pause leads the next one. So the last sentence is not
followed by a long silence, and none has to wait to learn whether it is the last.
"""

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sonorant import pipeline
from sonorant.core.intervals import find_intervals as find_intervals
from sonorant.core.sound import Interval, Mark, Samples, Sound
from sonorant.core.tracks import FRAME_S, Tracks
from sonorant.core.utterance import LEAD_S, MarkPlace, Segment, Utterance
from sonorant.pipeline import Settings
from sonorant.prosody.durations import last_pause_ms
from sonorant.prosody.overlap import time_constituents
from sonorant.prosody.styling import volume_steps
from sonorant.synthesis.klatt import Synthesizer

TAIL_S = 0.1
_BRIEF_TAIL_S, _BRIEF_TAIL_WPM = 0.05, 300  # for fast speech, whose whole pause may be shorter than TAIL_S
_LONGEST_SILENCE_S = 2.0  # a longer one is cut up, so that no piece is large
_PIECE_S = 1.5  # a streamed piece ends at the first word that starts after this

# Once glibc has seen a block this large freed, it keeps smaller ones for use again. Otherwise each sentence's arrays
# would go back to the system, and a tenth of the time would go on page faults.
np.empty(1 << 22, np.uint8)


class Sentence(NamedTuple):
    utterance: Utterance  # with no words, it is a silence
    settings: Settings
    start_s: float


def prepare(utterances: Iterable[Utterance], settings: Settings) -> Iterator[Sentence]:
    """Take each utterance through the stages, and give it its place in time."""
    start_s = 0.0
    last: Sentence | None = None
    for utterance in utterances:
        how = pipeline.settings_for(utterance, settings)
        owed_s = _rest_of_pause_s(last)
        if not utterance.words or owed_s > _LONGEST_SILENCE_S:
            silence_s = owed_s - LEAD_S if utterance.words else utterance.duration_s
            start_s = yield from _silences(silence_s, [] if utterance.words else utterance.marks, how, start_s)
            owed_s, last = 0.0, None
        if utterance.words:
            utterance.lead_s = max(owed_s, LEAD_S)
            utterance.tail_s = TAIL_S if (how.wpm or how.voice.durations.wpm) < _BRIEF_TAIL_WPM else _BRIEF_TAIL_S
            last = Sentence(pipeline.run(utterance, how), how, start_s)
            yield last
            start_s += utterance.duration_s
    if last and last.utterance.words[-1].pause_ms:  # a break that was asked for
        yield from _silences(_rest_of_pause_s(last), [], last.settings, start_s)


def _rest_of_pause_s(last: Sentence | None) -> float:
    if not last or not last.utterance.phrases:
        return 0.0
    utterance, how, _ = last
    pause_s = last_pause_ms(utterance, how.voice.durations, how.wpm, how.pause_percent) / 1000
    return pause_s - (utterance.duration_s - utterance.phrases[-1].end_s)


def _silences(
    seconds: float, marks: list[MarkPlace], settings: Settings, start_s: float
) -> Generator[Sentence, None, float]:
    frame_count, most = max(round(seconds / FRAME_S), 0), round(_LONGEST_SILENCE_S / FRAME_S)
    while frame_count or marks:
        silence = Utterance([], duration_s=min(frame_count, most) * FRAME_S, marks=marks)
        yield Sentence(silence, settings, start_s)
        start_s, frame_count, marks = start_s + silence.duration_s, max(frame_count - most, 0), []
    return start_s


def join(sentences: Iterable[Sentence]) -> Utterance:
    """One utterance, with the times that the sentences have in the sound."""
    whole = Utterance([])
    for utterance, settings, start_s in list(sentences):  # all are timed before any is moved
        if not start_s and utterance.words:
            whole = utterance
            continue
        for segment in utterance.segments:
            segment.start_s += start_s
            segment.release_s += start_s
            segment.end_s += start_s
        time_constituents(utterance, settings.voice.overlap)
        if whole.phrases and utterance.phrases:
            whole.phrases[-1].pause_ms = 1000 * (utterance.phrases[0].start_s - whole.phrases[-1].end_s)
        whole.words += utterance.words
        whole.phrases += utterance.phrases
        whole.readings += utterance.readings
        whole.marks += utterance.marks
        whole.pitch += [(time_s + start_s, hz) for time_s, hz in utterance.pitch if time_s or not whole.pitch]
        whole.duration_s = start_s + utterance.duration_s
    return whole


def interpret(sentence: Sentence) -> Tracks:
    """The Klatt tracks of a sentence."""
    utterance, settings, start_s = sentence
    if settings.articulator and utterance.words:
        from sonorant.synthesis.hl import to_klatt

        tracks = to_klatt(settings.articulator(utterance, settings, start_s))
    else:
        tracks = pipeline.make_tracks(utterance, settings, start_s)
    edges_s, gains_db = volume_steps(utterance, settings.volume_db)
    if not gains_db:
        return tracks
    return pipeline.with_gains(tracks, np.array(gains_db)[np.searchsorted(edges_s, tracks.times - tracks.times[0])])


def speak_whole(sentences: Iterable[Sentence], synthesizer: Synthesizer) -> Sound:
    blocks: list[Samples] = []
    words: list[Interval] = []
    phones: list[Interval] = []
    marks: list[Mark] = []
    for sentence in sentences:
        blocks.append(synthesizer.feed(interpret(sentence)))
        own_words, own_phones = find_intervals(sentence.utterance.segments, sentence.start_s)
        words += own_words
        phones += own_phones
        marks += _marks(sentence)
    rest = synthesizer.finish()
    samples = blocks[0] if len(blocks) == 1 and not len(rest) else np.concatenate([*blocks, rest])
    end_s = len(samples) / synthesizer.rate
    marks = [replace(mark, time=min(mark.time, end_s)) for mark in marks]
    return Sound(samples, synthesizer.rate, tuple(words), tuple(phones), tuple(marks))


def speak_in_pieces(sentences: Iterable[Sentence], synthesizer: Synthesizer) -> Iterator[Sound]:
    """The samples of `speak_whole`, in pieces that hold whole words. Each is rendered when it is asked for."""
    cutter = _Cutter(synthesizer)
    for sentence in sentences:
        tracks, segments = interpret(sentence), sentence.utterance.segments
        cutter.marks += _marks(sentence)
        first = fed = 0
        for place, segment in enumerate(segments):
            is_due = segment.start_s - segments[first].start_s > _PIECE_S
            if is_due and segment.word is not segments[place - 1].word:
                cut_s = sentence.start_s + segment.start_s
                needed = max(fed, int(tracks.times.searchsorted(cut_s + synthesizer.most_delay_s)) + 1)
                cutter.add(synthesizer.feed(Tracks(tracks.times[fed:needed], tracks.values[fed:needed])))
                yield cutter.take(segments[first:place], sentence.start_s, cut_s)
                first, fed = place, needed
        cutter.add(synthesizer.feed(Tracks(tracks.times[fed:], tracks.values[fed:])))
        if len((piece := cutter.take(segments[first:], sentence.start_s)).samples) or piece.marks:
            yield piece
    cutter.add(synthesizer.finish())
    if len((piece := cutter.take([], 0.0, is_last=True)).samples) or piece.marks:
        yield piece


class _Cutter:
    """Samples and marks that have been made, and not yet handed over."""

    def __init__(self, synthesizer: Synthesizer) -> None:
        self.marks: deque[Mark] = deque()
        self._rate = synthesizer.rate
        self._held: Samples = np.zeros(0, np.float32)
        self._taken_count = 0

    def add(self, samples: Samples) -> None:
        self._held = np.concatenate([self._held, samples]) if len(self._held) else samples

    def take(
        self, segments: list[Segment], sentence_start_s: float, until_s: float | None = None, *, is_last: bool = False
    ) -> Sound:
        count = len(self._held) if until_s is None else int(until_s * self._rate) - self._taken_count
        samples, self._held = self._held[:count], self._held[count:].copy()
        zero_s, duration_s = self._taken_count / self._rate, len(samples) / self._rate
        self._taken_count += len(samples)
        marks = []
        while self.marks and (is_last or self.marks[0].time - zero_s < duration_s):
            mark = self.marks.popleft()
            marks.append(replace(mark, time=min(max(mark.time - zero_s, 0.0), duration_s)))
        return Sound(samples, self._rate, *find_intervals(segments, sentence_start_s - zero_s), tuple(marks))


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
