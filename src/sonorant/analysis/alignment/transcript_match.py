"""Hearing a transcript in a recording, and telling when it is not there."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import soxr

from sonorant.analysis import pitch
from sonorant.analysis.alignment.guessing import hear_syllable, levels_db
from sonorant.analysis.alignment.recognizer import (
    RATE_HZ,
    SILENCE,
    HeardPhone,
    Pronunciations,
    recognize,
    recognize_unbroken,
)
from sonorant.analysis.alignment.transcript import pronunciations
from sonorant.analysis.pitch import PitchContour
from sonorant.analysis.signals import Floats
from sonorant.core.errors import SonorantError
from sonorant.core.words import Word

LEAST_MATCH = 0.5

# Clean speech has a misfit of about 10, speech in noise or a room 15 to 35, and the wrong sentence 50 to 80.
_MISFIT_OF_LEAST_MATCH = 42.0
_DOUBTFUL_MISFIT = 45.0
_SHORTEST_JUDGED_S = 0.15  # a shorter word is judged as if the rest of this time had fitted
_MOST_DOUBTFUL_SHARE = 0.4
_SAFE_MATCH = 0.76  # a poorer match is put down to noise only if no word stands out
_SILENT_PEAK = 1e-4
_LEAST_RANGE_DB = 6.0
_STRAY_SPEECH_S = 0.15  # of loud voicing in one pause
_STRAY_SPEECH_DB = 15.0
_SHORTEST_PHONE_S = 0.025
_CHILD_HZ, _CHILD_MISFIT, _CHILD_SLOWING = 220.0, 20.0, 1.2
_LONG_PHONE_S, _SYLLABLE_DIP_DB = 0.25, 6.0
_SOUNDING_DB, _LONGEST_UNBROKEN_S = 45.0, 5.0
_MISMATCH = "the recording does not match its transcript"


class AlignmentError(SonorantError):
    """A recording does not say what its transcript says."""


def hear(samples: Floats, words: Sequence[Word], contour: PitchContour) -> list[HeardPhone]:
    """The words' dictionary phones, roughly timed. The samples are at the recognizer's rate."""
    duration_s = len(samples) / RATE_HZ
    if np.abs(samples).max(initial=0) < _SILENT_PEAK:
        raise AlignmentError("the recording is silent")
    if duration_s < _SHORTEST_PHONE_S * max(sum(len(word.phones) for word in words), 2):
        raise AlignmentError(f"{_MISMATCH}: {duration_s:.2f} s is too short for its words")
    level_db = levels_db(samples, len(contour.hz))
    voiced_hz = contour.hz[contour.hz > 0]
    if len(voiced_hz) < 0.1 * len(level_db) and level_db.max() - np.percentile(level_db, 10) < _LEAST_RANGE_DB:
        raise AlignmentError("the recording holds steady noise, and no speech")

    forms = [pronunciations(word) for word in words]
    heard = recognize(samples, forms)
    if _misfit(heard) > _CHILD_MISFIT and len(voiced_hz) and np.median(voiced_hz) > _CHILD_HZ:
        # The recognizer knows adults. Played slower, a short vocal tract sounds like theirs.
        slowed = recognize(soxr.resample(samples, 1, _CHILD_SLOWING), forms)
        if slowed and _misfit(slowed) < _misfit(heard):
            heard = [p._replace(start_s=p.start_s / _CHILD_SLOWING, end_s=p.end_s / _CHILD_SLOWING) for p in slowed]
    try:
        return _checked(heard, words, level_db, contour)
    except AlignmentError:
        # The recognizer takes a long, steady vowel for background noise, unless it is denied silence.
        unbroken = _hear_unbroken(samples, forms, level_db)
        is_sure = unbroken and match_of(unbroken) >= LEAST_MATCH and not doubtful_words(unbroken, words)
        if unbroken and is_sure and not any(_spans_syllables(phone, level_db) for phone in unbroken):
            return unbroken
        if len(words) == 1 and (syllable := hear_syllable(samples, forms[0][0], contour)):
            return syllable
        raise


def _spans_syllables(phone: HeardPhone, level_db: Floats) -> bool:
    """Whether a phone is so long, and dips so deeply, that it must have swallowed other words."""
    if phone.end_s - phone.start_s < _LONG_PHONE_S:
        return False
    own_db = level_db[round(phone.start_s / pitch.FRAME_S) : round(phone.end_s / pitch.FRAME_S)]
    rim_db = np.minimum(np.maximum.accumulate(own_db), np.maximum.accumulate(own_db[::-1])[::-1])
    return bool((rim_db - own_db).max() > _SYLLABLE_DIP_DB)


def _hear_unbroken(samples: Floats, forms: list[Pronunciations], level_db: Floats) -> list[HeardPhone] | None:
    floor_db = max(level_db.max() - _SOUNDING_DB, min(level_db.min() + 10, level_db.max() - 20))
    start_s, end_s = (np.flatnonzero(level_db > floor_db)[[0, -1]] * pitch.FRAME_S).tolist()
    if not 0.1 < end_s - start_s < _LONGEST_UNBROKEN_S:
        return None
    heard = recognize_unbroken(samples[round(start_s * RATE_HZ) : round(end_s * RATE_HZ)], forms)
    return heard and [phone._replace(start_s=phone.start_s + start_s, end_s=phone.end_s + start_s) for phone in heard]


def _checked(
    heard: list[HeardPhone] | None, words: Sequence[Word], level_db: Floats, contour: PitchContour
) -> list[HeardPhone]:
    if heard is None:
        raise AlignmentError(f"{_MISMATCH}: its words cannot be found in that order")
    if match_of(heard) < LEAST_MATCH:
        raise AlignmentError(f"{_MISMATCH}: the match is {match_of(heard):.2f}, and {LEAST_MATCH} is the least")
    _refuse_stray_speech(heard, level_db, contour)
    doubtful = doubtful_words(heard, words)
    if len(doubtful) > max(_MOST_DOUBTFUL_SHARE * len(words), 1) or (doubtful and match_of(heard) < _SAFE_MATCH):
        listed = ", ".join(repr(word.text) for word in doubtful[:3]) + (" and more" if len(doubtful) > 3 else "")
        raise AlignmentError(f"{_MISMATCH}: {listed} cannot be heard")
    return heard


def match_of(heard: Sequence[HeardPhone]) -> float:
    """From 0 to 1. Clean speech that says the words gives about 0.95."""
    return 1 / (1 + (_misfit(heard) / _MISFIT_OF_LEAST_MATCH) ** 2)


def doubtful_words(heard: Sequence[HeardPhone], words: Sequence[Word]) -> list[Word]:
    """Those that the speaker probably left out, changed, or said otherwise than the dictionary does."""
    limit = max(_DOUBTFUL_MISFIT, 2.5 * float(np.median([phone.misfit for phone in heard if phone.word != SILENCE])))
    return [
        words[number]
        for number, phones in groupby(heard, lambda phone: phone.word)
        if number != SILENCE and _misfit(list(phones), _SHORTEST_JUDGED_S) > limit
    ]


def _misfit(heard: Sequence[HeardPhone] | None, least_s: float = 0.01) -> float:
    if heard is None:
        return np.inf
    spoken = [(phone.end_s - phone.start_s, phone.misfit) for phone in heard if phone.word != SILENCE]
    return sum(time_s * misfit for time_s, misfit in spoken) / max(sum(time_s for time_s, _ in spoken), least_s)


def _refuse_stray_speech(heard: Sequence[HeardPhone], level_db: Floats, contour: PitchContour) -> None:
    """The recognizer passes over words that the transcript lacks as if they were a pause."""
    is_speech = (contour.hz > 0) & (level_db > np.percentile(level_db, 95) - _STRAY_SPEECH_DB)
    for word, group in groupby(heard, lambda phone: phone.word):
        if word == SILENCE:
            silences = list(group)
            first, end = (max(round(t / pitch.FRAME_S), 0) for t in (silences[0].start_s, silences[-1].end_s))
            stray_s = (first + np.flatnonzero(is_speech[first:end])) * pitch.FRAME_S
            if len(stray_s) * pitch.FRAME_S > _STRAY_SPEECH_S:
                raise AlignmentError(f"{_MISMATCH}: it has more speech, from {stray_s[0]:.1f} to {stray_s[-1]:.1f} s")
