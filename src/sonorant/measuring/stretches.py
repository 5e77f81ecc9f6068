"""A recording as short stretches, each with its phones, so that one of any length needs little memory."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from sonorant import pipeline
from sonorant.analysis.alignment import AlignmentError, align_phrases
from sonorant.analysis.alignment.guessing import levels_db
from sonorant.analysis.alignment.recognizer import RATE_HZ, count_words
from sonorant.analysis.alignment.segmentation import Stretch
from sonorant.analysis.alignment.transcript import is_timeless, pronunciations
from sonorant.analysis.pitch import FRAME_S, PitchContour, track_pitch
from sonorant.analysis.signals import resampled
from sonorant.copying import label_notation
from sonorant.copying.labelled import find_releases
from sonorant.core.errors import SonorantError
from sonorant.core.ipa import phone_named
from sonorant.core.phones import Phone
from sonorant.core.sound import Sound
from sonorant.core.utterance import Segment
from sonorant.formats.audio import read_stretch
from sonorant.formats.channels import one_channel
from sonorant.formats.labels import Labels
from sonorant.formats.textgrid import Label

_LONGEST_S = 30.0
_MARGIN_S = 0.2
_PAUSE_S = 0.25  # at which labelled words are taken apart
_QUIET_FRAMES = 30
_MOST_WORDS_A_SECOND = 7
_OVERRUN_S = 0.05
_SHORTEST_S = 0.002


class Token(NamedTuple):
    """One phone that was said. Its times count from the start of its stretch."""

    text: str
    phone: Phone | None  # if the label is of a known notation
    stress: int | None
    word: str
    word_number: int
    start_s: float
    release_s: float
    end_s: float


class Part(NamedTuple):
    offset_s: float
    sound: Sound
    contour: PitchContour
    tokens: list[Token]


@dataclass
class Reader:
    """An open recording. Warnings gather in `doubts`."""

    audio: Any
    name: str
    channel: int | None
    doubts: list[str]

    @property
    def duration_s(self) -> float:
        return float(self.audio.frames / self.audio.samplerate)

    def read(self, start_s: float, end_s: float) -> tuple[float, Sound]:
        first = min(max(round(start_s * self.audio.samplerate), 0), self.audio.frames)
        self.audio.seek(first)
        whole = read_stretch(self.audio, self.name, max(round(end_s * self.audio.samplerate) - first, 0))
        sound, doubts = one_channel(whole, self.channel)
        self.doubts += doubts
        return first / sound.rate, sound

    def timed(self, tokens: Iterable[Token]) -> Iterator[Part]:
        """For phones whose times are known, on the whole recording's axis."""
        for group in _grouped(tokens, np.inf):
            if group[-1].end_s > self.duration_s + _OVERRUN_S:
                ends = f"{group[-1].end_s:.2f} s, but the recording ends at {self.duration_s:.2f} s"
                raise SonorantError(f"the labels run to {ends}")
            offset_s, sound = self.read(group[0].start_s - _MARGIN_S, group[-1].end_s + _MARGIN_S)
            own = [Token(*token[:5], *(min(t - offset_s, sound.duration) for t in token[5:])) for token in group]
            yield Part(offset_s, sound, track_pitch(sound), own)


def from_segments(segments: Iterable[Segment]) -> list[Token]:
    numbers: dict[object, int] = {}
    return [
        Token(
            each.phone.symbol, each.phone, each.stress if each.phone.is_vowel else None, each.word.text,
            numbers.setdefault(each.word, len(numbers)), each.start_s, each.release_s, each.end_s,
        )
        for each in segments
        if not is_timeless(each)
    ]  # fmt: skip


def from_phone_labels(reader: Reader, labels: Labels, notation: str | None, alphabet: str) -> Iterator[Part]:
    """Every label keeps its spelling and its times. The bursts of stops are found."""
    for part in reader.timed(_labelled(labels, notation, alphabet, reader.doubts)):
        known = {
            number: Stretch(token.phone, token.start_s, token.end_s, token.end_s)
            for number, token in enumerate(part.tokens)
            if token.phone and token.end_s - token.start_s >= _SHORTEST_S
        }
        releases_s = find_releases(part.sound, part.contour, list(known.values())) if known else []
        for number, release_s in zip(known, releases_s, strict=True):
            if known[number].phone.has_release and part.tokens[number].release_s == part.tokens[number].end_s:
                part.tokens[number] = part.tokens[number]._replace(release_s=release_s)
        yield part


def _labelled(labels: Labels, notation: str | None, alphabet: str, doubts: list[str]) -> Iterator[Token]:
    spoken = [label for label in labels.phones if not label_notation.is_pause(label.text)]
    readings = label_notation.read_labels(spoken, notation, alphabet, is_strict=False)
    pairs = list(zip(spoken, readings, strict=True))
    if unread := [own for own, reading in pairs if not reading.symbols and not label_notation.is_unknown(own.text)]:
        listed = ", ".join(map(repr, list(dict.fromkeys(label.text[:20] for label in unread))[:5]))
        if len(unread) > len(spoken) / 2:
            raise SonorantError(f"{unread[0].place}: these are not phones: {listed}; name their tier with --tier")
        doubts.append(f"{unread[0].place}: only times and level are measured of unknown phones: {listed}")
    starts_s = [label.start_s for label in labels.words]
    closure: Label | None = None
    for number, (label, reading) in enumerate(pairs):
        following = pairs[number + 1][1] if number + 1 < len(pairs) else None
        if reading.is_closure and following and not following.is_closure and following.symbols == reading.symbols:
            closure = label  # as in TIMIT, where the release has a label of its own
            continue
        place = bisect_right(starts_s, (label.start_s + label.end_s) / 2) - 1
        word = labels.words[place].text.strip() if place >= 0 and label.start_s < labels.words[place].end_s else ""
        symbol = next((each for each in reading.symbols if each[-1] in "012"), (*reading.symbols, "")[0])
        stress = int(symbol[-1]) if reading.is_marked and symbol[-1] in "012" else None
        text = label.text.strip().removesuffix(str(stress))
        phone = phone_named(symbol.rstrip("012")) if symbol else None
        times_s = (closure.start_s, label.start_s) if closure else (label.start_s, label.end_s)
        yield Token(text, phone, stress, "" if label_notation.is_pause(word) else word, place, *times_s, label.end_s)
        closure = None


Settle = Callable[[PitchContour], pipeline.Settings]


def from_word_labels(reader: Reader, words: list[Label], settings_for: Settle) -> Iterator[Part]:
    """Words or sentences, each aligned within its own time."""
    groups = list(_grouped((label for label in words if not label_notation.is_pause(label.text)), _PAUSE_S))
    edges_s = [-np.inf, *(time_s for group in groups for time_s in (group[0].start_s, group[-1].end_s)), np.inf]
    for number, group in enumerate(groups):
        before_s, start_s, end_s, after_s = edges_s[2 * number : 2 * number + 4]
        span_s = max(start_s - _MARGIN_S, before_s), min(end_s + _MARGIN_S, after_s)
        try:
            yield from from_text(reader, " ".join(label.text for label in group), settings_for, *span_s)
        except AlignmentError as error:
            if len(groups) == 1:
                raise
            reader.doubts.append(f"{start_s:.1f} to {end_s:.1f} s is left out: {error}")


def from_text(reader: Reader, text: str, settings_for: Settle, start_s: float, end_s: float) -> Iterator[Part]:
    """A long recording is cut in its pauses, and each piece takes as many of the words as it holds."""
    start_s, end_s, taken = max(start_s, 0), min(end_s, reader.duration_s), 0
    is_whole = end_s - start_s <= 2 * _LONGEST_S
    while start_s < end_s - FRAME_S or is_whole:
        is_last = end_s - start_s <= 2 * _LONGEST_S
        offset_s, sound = reader.read(start_s, end_s if is_last else start_s + _LONGEST_S)
        sound = sound if is_last else _up_to_a_pause(sound)
        contour = track_pitch(sound)
        settings = settings_for(contour)
        own = text[taken:] if is_last else _opening(sound, text[taken:], settings)
        start_s, taken = offset_s + sound.duration, taken + len(own)
        try:
            if own.strip() or is_whole:
                utterance, alignment = align_phrases(sound, own, settings, contour)
                if unheard := ", ".join(repr(word.text) for word in alignment.doubtful_words[:5]):
                    within = f", from {offset_s:.0f} to {start_s:.0f} s" * (reader.duration_s > 2 * _LONGEST_S)
                    reader.doubts.append(f"the recording may not match its transcript at {unheard}{within}")
                yield Part(offset_s, sound, contour, from_segments(utterance.segments))
            elif np.mean(contour.hz > 0) > 0.1:
                reader.doubts.append(f"{offset_s:.1f} to {start_s:.1f} s is left out: the transcript lacks its words")
        except AlignmentError as error:
            if is_whole:
                raise
            reader.doubts.append(f"{offset_s:.1f} to {start_s:.1f} s is left out: {error}")
        if is_last:
            return


def _up_to_a_pause(sound: Sound) -> Sound:
    count = int(sound.duration / FRAME_S)
    level_db = ndimage.maximum_filter1d(levels_db(resampled(sound, RATE_HZ), count), _QUIET_FRAMES)
    quietest = count // 2 + int(ndimage.uniform_filter1d(level_db, _QUIET_FRAMES)[count // 2 : -_QUIET_FRAMES].argmin())
    return Sound(sound.samples[: round(quietest * FRAME_S * sound.rate)], sound.rate)


def _opening(sound: Sound, text: str, settings: pipeline.Settings) -> str:
    words = []
    for sentence in pipeline.read(text, settings):
        words += [word for word in pipeline.run(sentence, settings, last="lexicon").words if word.phones]
        if len(words) > _MOST_WORDS_A_SECOND * sound.duration:
            break
    count = count_words(resampled(sound, RATE_HZ), list(map(pronunciations, words))) if words else 0
    return text[: words[count].span[0]] if count < len(words) else text[: words[-1].span[1] if words else 0]


def _grouped(items: Iterable[Any], gap_s: float) -> Iterator[list[Any]]:
    group: list[Any] = []
    for item in items:
        is_apart = group and item.start_s - group[-1].end_s >= min(gap_s, _LONGEST_S)
        # A stop stays with the sound that it leads into.
        is_full = group and item.end_s - group[0].start_s > _LONGEST_S and not _is_stop(group[-1])
        if is_apart or is_full:
            yield group
            group = []
        group.append(item)
    if group:
        yield group


def _is_stop(item: object) -> bool:
    return isinstance(item, Token) and item.phone is not None and item.phone.has_release
