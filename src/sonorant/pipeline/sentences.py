"""A text's sentences, one after another on one time axis: as utterances and as tracks.

A sentence ends with a short tail, and the rest of its pause leads the next one. So the last sentence is not
followed by a long silence, and none has to wait to learn whether it is the last.
"""

import math
from collections.abc import Generator, Iterable, Iterator
from typing import NamedTuple

from sonorant.core.tracks import FRAME_S, Tracks
from sonorant.core.utterance import LEAD_S, MarkPlace, Utterance
from sonorant.phonetics.quality import with_gains
from sonorant.pipeline.settings import Settings
from sonorant.pipeline.stages import make_tracks, run, settings_for
from sonorant.prosody.durations import last_pause_ms
from sonorant.prosody.overlap import time_constituents
from sonorant.prosody.styling import volume_points
from sonorant.synthesis.echo import with_room

TAIL_S = 0.1
_BRIEF_TAIL_S, _BRIEF_TAIL_WPM = 0.05, 300  # for fast speech, whose whole pause may be shorter than TAIL_S
_LONGEST_SILENCE_S = 2.0  # a longer one is cut up, so that no piece is large


class Sentence(NamedTuple):
    utterance: Utterance  # with no words, it is a silence
    settings: Settings
    start_s: float


def prepare(utterances: Iterable[Utterance], settings: Settings) -> Iterator[Sentence]:
    """Take each utterance through the stages, and give it its place in time."""
    start_s = 0.0
    last: Sentence | None = None
    for utterance in utterances:
        how = settings_for(utterance, settings)
        owed_s = _rest_of_pause_s(last)
        if not utterance.words or owed_s > _LONGEST_SILENCE_S:
            silence_s = owed_s - LEAD_S if utterance.words else utterance.duration_s
            start_s = yield from _silences(silence_s, [] if utterance.words else utterance.marks, how, start_s)
            owed_s, last = 0.0, None
        if utterance.words:
            utterance.lead_s = max(owed_s, LEAD_S)
            utterance.tail_s = TAIL_S if (how.wpm or how.voice.durations.wpm) < _BRIEF_TAIL_WPM else _BRIEF_TAIL_S
            last = Sentence(run(utterance, how), how, start_s)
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
        count = len(whole.syllables) if utterance.targets else 0
        whole.targets += [t._replace(time_s=t.time_s + start_s, syllable=t.syllable + count) for t in utterance.targets]
        whole.words += utterance.words
        whole.phrases += utterance.phrases
        whole.readings += utterance.readings
        whole.marks += utterance.marks
        whole.pitch += [(time_s + start_s, hz) for time_s, hz in utterance.pitch if time_s or not whole.pitch]
        whole.duration_s = start_s + utterance.duration_s
    return whole


def interpret(sentence: Sentence, until_s: float = math.inf) -> Tracks:
    """The Klatt tracks of a sentence, at least as far as a time from its start."""
    utterance, settings, start_s = sentence
    if settings.articulator and utterance.words:
        from sonorant.synthesis.hl import to_klatt

        tracks = to_klatt(settings.articulator(utterance, settings, start_s))
    else:
        tracks = make_tracks(utterance, settings, start_s, until_s)
    return with_room(with_gains(tracks, volume_points(utterance, settings.volume_db)), settings.room)
