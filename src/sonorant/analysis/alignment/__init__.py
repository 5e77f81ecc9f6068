"""Forced alignment: the time in a recording of each segment of its transcript."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

from sonorant import pipeline
from sonorant.analysis.alignment.boundaries import Evidence, settle_pauses
from sonorant.analysis.alignment.phone_models import shipped_models
from sonorant.analysis.alignment.recognizer import RATE_HZ
from sonorant.analysis.alignment.transcript import is_timeless, place_timeless, rough_stretches
from sonorant.analysis.alignment.transcript_match import AlignmentError, doubtful_words, hear, match_of
from sonorant.analysis.pitch import FRAME_S, PitchContour, track_pitch
from sonorant.analysis.signals import resampled
from sonorant.core.phones import PAUSE
from sonorant.core.sound import Sound
from sonorant.core.utterance import Segment, Utterance
from sonorant.core.words import Boundary, Punctuation, Word
from sonorant.prosody.overlap import time_constituents

__all__ = ["Alignment", "AlignmentError", "Hearing", "Pause", "align", "align_phrases", "align_text", "hear_text"]

LONGEST_S = 600.0


@dataclass(frozen=True, slots=True)
class Pause:
    """A silence between two words."""

    after: Word
    start_s: float
    end_s: float

    @property
    def duration_ms(self) -> float:
        return 1000 * (self.end_s - self.start_s)


@dataclass(frozen=True, slots=True)
class Alignment:
    pauses: tuple[Pause, ...]
    match: float  # how well the recording fits the words, from 0 to 1; clean speech gives about 0.95
    doubtful_words: tuple[Word, ...]  # probably left out, changed, or said otherwise than the dictionary says


class Hearing:
    """A recording with its words roughly placed. It can time any segments that rules make of those words."""

    def __init__(self, sound: Sound, words: Sequence[Word], contour: PitchContour | None = None) -> None:
        self.words = [word for word in words if word.phones]
        self.duration_s = sound.duration
        if not self.words:
            raise AlignmentError("the transcript has no words")
        if sound.duration > LONGEST_S:
            raise AlignmentError(f"the recording lasts {sound.duration:.0f} s; cut it to {LONGEST_S:.0f} s or less")
        if contour is None:
            contour = track_pitch(sound)
        elif abs(len(contour.hz) - 1 - sound.duration / FRAME_S) > 2:
            raise AlignmentError("the pitch contour and the recording differ in length")
        samples = resampled(sound, RATE_HZ)
        self.heard = hear(samples, self.words, contour)
        self.evidence = Evidence(samples, contour)

    def place(self, segments: Sequence[Segment], pauses_after: Container[Word] | None = None) -> Alignment:
        """Set the segments' times. Pauses are found, unless `pauses_after` says where they are."""
        sounding = [segment for segment in segments if not is_timeless(segment)]
        rough = rough_stretches(self.words, sounding, self.heard, pauses_after)
        exact = self.evidence.refine(rough, shipped_models())
        stretches = settle_pauses(exact, self.evidence.contour, keep_all=pauses_after is not None)
        pauses, count = [], 0
        for stretch in stretches[1:-1]:
            if stretch.phone is not PAUSE:
                segment, count = sounding[count], count + 1
                segment.start_s, segment.release_s, segment.end_s = stretch.start_s, stretch.release_s, stretch.end_s
            elif stretch.end_s > stretch.start_s:
                pauses.append(Pause(sounding[count - 1].word, stretch.start_s, stretch.end_s))
        place_timeless(segments)
        return Alignment(tuple(pauses), match_of(self.heard), tuple(doubtful_words(self.heard, self.words)))


def align(sound: Sound, utterance: Utterance, contour: PitchContour | None = None) -> Alignment:
    """Time the segments of an utterance that has been through the phonology stage.

    A stop or an affricate starts with its closure, is released at its burst, and ends where voicing or the
    next sound begins. The speaker's pauses are left as gaps between segments.
    """
    if not utterance.phrases and any(word.phones for word in utterance.words):
        raise AlignmentError("the utterance has no segments yet: run the phonology stage first")
    return Hearing(sound, utterance.words, contour).place(utterance.segments)


def align_text(sound: Sound, text: str, settings: pipeline.Settings, contour: PitchContour | None = None) -> Utterance:
    """The utterance as this speaker said it: phrased at the real pauses, with every time and duration measured."""
    return align_phrases(sound, text, settings, contour)[0]


def align_phrases(
    sound: Sound, text: str, settings: pipeline.Settings, contour: PitchContour | None = None
) -> tuple[Utterance, Alignment]:
    """As `align_text`, with the match and the doubtful words too."""
    utterance, hearing = hear_text(sound, text, settings, contour)
    pauses_after = {pause.after for pause in hearing.place(utterance.segments).pauses}
    _rephrase(utterance.words, pauses_after, hearing.words[-1])
    pipeline.run(utterance, settings, first="phonology", last="phonology")
    alignment = hearing.place(utterance.segments, pauses_after)

    for segment in utterance.segments:
        segment.duration_ms = 1000 * (segment.release_s - segment.start_s)
        segment.release_ms = 1000 * (segment.end_s - segment.release_s)
    next_starts_s = [*(phrase.start_s for phrase in utterance.phrases[1:]), sound.duration]
    for phrase, next_start_s in zip(utterance.phrases, next_starts_s, strict=True):
        phrase.pause_ms = 1000 * max(next_start_s - phrase.end_s, 0)
    utterance.duration_s = sound.duration
    time_constituents(utterance, settings.voice.overlap)
    return utterance, alignment


def hear_text(
    sound: Sound, text: str, settings: pipeline.Settings, contour: PitchContour | None = None
) -> tuple[Utterance, Hearing]:
    """All of a transcript as one utterance, phrased as it is written, and its words found in the recording."""
    utterance = Utterance([])
    for sentence in pipeline.read(text.strip(), settings):
        utterance.words += pipeline.run(sentence, settings, last="lexicon").words
    pipeline.run(utterance, settings, first="phonology", last="phonology")
    return utterance, Hearing(sound, utterance.words, contour)


def _rephrase(words: list[Word], pauses_after: Container[Word], last_spoken: Word) -> None:
    """Mark the words so that the phonology stage ends a phrase at each pause, and nowhere else."""
    for word in words[: words.index(last_spoken)]:
        is_marked = word.punctuation is not Punctuation.NONE or word.boundary >= Boundary.BREATH
        if word in pauses_after and not is_marked:
            word.boundary = Boundary.BREATH
        elif word not in pauses_after and is_marked:
            word.punctuation, word.boundary, word.ends_paragraph = Punctuation.NONE, Boundary.CLAUSE, False
