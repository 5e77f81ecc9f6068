"""An utterance from a user's labels. Their phones and their times are kept as they are."""

import os
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from sonorant.analysis.alignment.boundaries import Evidence
from sonorant.analysis.alignment.phone_models import shipped_models
from sonorant.analysis.alignment.recognizer import RATE_HZ
from sonorant.analysis.alignment.segmentation import Stretch
from sonorant.analysis.alignment.transcript import is_timeless, place_timeless
from sonorant.analysis.pitch import PitchContour
from sonorant.analysis.signals import resampled
from sonorant.copying.label_notation import Reading, is_pause, read_labels
from sonorant.copying.unknown_speech import with_unknown_guessed
from sonorant.core.errors import SonorantError
from sonorant.core.phones import PAUSE
from sonorant.core.sound import Sound
from sonorant.core.utterance import Segment, Utterance
from sonorant.core.words import Boundary, Morph, MorphKind, Punctuation, TypedPhone, Word
from sonorant.formats.labels import Labels
from sonorant.formats.textgrid import Label
from sonorant.lexicon.lexicon_files import is_vowel
from sonorant.phonology import build_tree
from sonorant.pipeline import Settings
from sonorant.prosody.overlap import time_constituents
from sonorant.voices.voice import Voice

_SHORTEST_PAUSE_S = 0.03  # a shorter gap is shared between the sounds beside it
_SHORTEST_S = 0.002
_SLIVER_S = 0.0005
_OVERRUN_S = 0.05
_SHORTEST_STRESSED_S = 0.06
_USUAL_CLOSURE_SHARE = 0.7
_STRETCH_S = 0.012  # of the recording for each phone, without which bursts cannot be sought


@dataclass(slots=True)
class _Phone:
    symbol: str  # with any stress digit
    start_s: float
    end_s: float
    release_s: float | None = None  # if the labels give it


def from_labels(
    sound: Sound, contour: PitchContour, labels: Labels, notation: str | None, settings: Settings
) -> Utterance:
    """Without word labels, the speech between two pauses stands as one word."""
    readings = read_labels(labels.phones, notation, settings.text.phonetic)
    phones = _read_phones(*with_unknown_guessed(sound, contour, labels.phones, readings), sound.duration)
    if not any(is_vowel(phone.symbol) for phone in phones):
        raise SonorantError(f"{labels.phones[0].place.partition(':')[0]}: the labels have no vowel")
    utterance = Utterance(_make_words(phones, labels))
    build_tree(utterance, settings.voice.phonology)
    sounding = [segment for segment in utterance.segments if not is_timeless(segment)]
    for segment, phone in zip(sounding, phones, strict=True):
        segment.start_s, segment.release_s, segment.end_s = phone.start_s, phone.end_s, phone.end_s
    found_s = find_releases(sound, contour, sounding)
    for segment, phone, release_s in zip(sounding, phones, found_s, strict=True):
        if segment.phone.has_release:
            segment.release_s = release_s if phone.release_s is None else phone.release_s
            segment.is_released = segment.release_s < segment.end_s
    for phrase in utterance.phrases:
        place_timeless(phrase.segments)
    return utterance


def check_times(utterance: Utterance, sound: Sound, name: str | os.PathLike[str]) -> None:
    """For a tree that a user may have edited."""
    if not utterance.phrases:
        raise SonorantError(f"{name}: it has no segments")
    for segment in utterance.segments:
        if not segment.phone.has_release or segment.release_ms == 0:
            segment.release_s = segment.end_s
        if not 0 <= segment.start_s < segment.release_s <= segment.end_s:
            raise SonorantError(
                f"{name}: {segment.phone.symbol} at {segment.start_s:g} s needs START, RELEASE and STOP in that order"
            )
    for before, after in pairwise(utterance.segments):
        if after.start_s < before.end_s - _SLIVER_S:
            raise SonorantError(
                f"{name}: labels overlap: {after.phone.symbol} starts at {after.start_s:g} s, "
                f"before {before.phone.symbol} ends at {before.end_s:g} s"
            )
        before.end_s, before.release_s = min(before.end_s, after.start_s), min(before.release_s, after.start_s)
    _check_length(utterance.segments[-1].start_s, utterance.segments[-1].end_s, sound.duration, str(name))


def measure_durations(utterance: Utterance, sound: Sound, voice: Voice) -> None:
    """Times are rounded to the microsecond, so that files show no noise in their last digits."""
    for segment in utterance.segments:
        times_s = (segment.start_s, segment.release_s, segment.end_s)
        segment.start_s, segment.release_s, segment.end_s = (round(float(time_s), 6) for time_s in times_s)
        segment.duration_ms = round(1000 * (segment.release_s - segment.start_s), 3)
        segment.release_ms = round(1000 * (segment.end_s - segment.release_s), 3)
    next_starts_s = [*(phrase.start_s for phrase in utterance.phrases[1:]), sound.duration]
    for phrase, next_start_s in zip(utterance.phrases, next_starts_s, strict=True):
        phrase.pause_ms = round(1000 * max(next_start_s - phrase.end_s, 0), 3)
    utterance.duration_s = sound.duration
    time_constituents(utterance, voice.overlap)


def _check_length(start_s: float, end_s: float, duration_s: float, place: str) -> None:
    if end_s > duration_s + _OVERRUN_S or start_s > duration_s - _SHORTEST_S:
        raise SonorantError(f"{place}: the labels run to {end_s:.2f} s, but the recording ends at {duration_s:.2f} s")


def _read_phones(labels: list[Label], readings: list[Reading], duration_s: float) -> list[_Phone]:
    marks_stress = any(reading.is_marked for reading in readings)
    phones: list[_Phone] = []
    previous = Reading(())
    for label, reading in zip(labels, readings, strict=True):
        if reading.symbols:
            _check_length(label.start_s, label.end_s, duration_s, label.place)
            if label.end_s - label.start_s < _SHORTEST_S:
                raise SonorantError(
                    f"{label.place}: {label.text[:20]!r} lasts {1000 * (label.end_s - label.start_s):.2g} ms;"
                    " times are seconds, but HTK's whole numbers count 100 ns"
                )
        end_s = min(label.end_s, duration_s)
        if previous.is_closure and not reading.is_closure and _releases(reading.symbols, phones[-1].symbol):
            phones[-1] = _Phone(reading.symbols[0], phones[-1].start_s, end_s, phones[-1].end_s)
        else:
            count = len(reading.symbols)
            edges_s = [*(label.start_s + n * (end_s - label.start_s) / count for n in range(count)), end_s]
            for symbol, (start_s, stop_s) in zip(reading.symbols, pairwise(edges_s), strict=True):
                if symbol[-1] == "1" and not reading.is_marked:  # with no marks at all, a long full vowel is stressed
                    is_strong = not marks_stress and stop_s - start_s >= _SHORTEST_STRESSED_S
                    symbol = symbol[:-1] + ("1" if is_strong else "0")
                phones.append(_Phone(symbol, start_s, stop_s, stop_s if reading.is_closure else None))
        previous = reading
    for before, after in pairwise(phones):
        if after.start_s - before.end_s < _SHORTEST_PAUSE_S and after.start_s != before.end_s:
            is_closed = before.release_s == before.end_s
            before.end_s = after.start_s = (before.end_s + after.start_s) / 2
            before.release_s = before.end_s if is_closed else before.release_s
    return phones


def _releases(symbols: tuple[str, ...], closure: str) -> bool:
    return symbols in ((closure,), ({"T": "CH", "D": "JH"}.get(closure),))


def _make_words(phones: list[_Phone], labels: Labels) -> list[Word]:
    starts_s = [label.start_s for label in labels.words]
    keys, stretch = [], 0
    for before, phone in zip([phones[0], *phones], phones, strict=False):
        stretch += phone.start_s > before.end_s
        keys.append((stretch, bisect_right(starts_s, (phone.start_s + phone.end_s) / 2) - 1))
    words: list[Word] = []
    last_stretch = offset = 0
    for (stretch, number), group in groupby(zip(keys, phones, strict=True), lambda pair: pair[0]):
        symbols = tuple(phone.symbol for _, phone in group)
        text = labels.words[number].text.strip() if number >= 0 else ""
        text = " ".join(symbols) if is_pause(text) else text
        if stretch != last_stretch:
            words[-1].boundary, last_stretch = Boundary.BREATH, stretch
        word = Word(text, (offset, offset + len(text)), phones=symbols, typed_phones=tuple(map(TypedPhone, symbols)))
        word.morphs = (Morph(text, MorphKind.ROOT, len(symbols)),)
        words.append(word)
        offset += len(text) + 1
    words[-1].punctuation = Punctuation.PERIOD
    return words


def find_releases(sound: Sound, contour: PitchContour, segments: Sequence[Segment | Stretch]) -> list[float]:
    """The aligner finds the bursts. One that it puts outside its label is brought back in."""
    stretches, places = [], []
    for before, segment in zip([None, *segments], segments, strict=False):
        if before is None or segment.start_s > before.end_s:
            stretches.append(Stretch(PAUSE, before.end_s if before else 0.0, segment.start_s, segment.start_s))
        share = _USUAL_CLOSURE_SHARE if segment.phone.has_release else 1
        release_s = segment.start_s + share * (segment.end_s - segment.start_s)
        places.append(len(stretches))
        stretches.append(Stretch(segment.phone, segment.start_s, release_s, segment.end_s))
    stretches.append(Stretch(PAUSE, segments[-1].end_s, sound.duration, sound.duration))
    if any(segment.phone.has_release for segment in segments) and sound.duration > _STRETCH_S * len(stretches):
        stretches = Evidence(resampled(sound, RATE_HZ), contour).refine(stretches, shipped_models())
    releases_s = []
    for segment, place in zip(segments, places, strict=True):
        found, margin_s = stretches[place], min(0.005, (segment.end_s - segment.start_s) / 3)
        inside_s = min(max(found.release_s, segment.start_s + margin_s), segment.end_s - margin_s)
        releases_s.append(inside_s if found.release_s < found.end_s else segment.end_s)
    return releases_s
