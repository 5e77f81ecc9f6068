"""What the page edits: a source, and a list of edits. The page keeps it, and the server only remembers recent results.

An edit gives its times as places among the words: 1 to 2 is the first word, 2 to 3 the gap after it, and so on. So it
stays on its word when a change of focus moves the times.
"""

import hashlib
import io
import json
import threading
from collections import OrderedDict
from typing import Any, NamedTuple

import numpy as np
import soundfile

import sonorant
from sonorant.apps.server import notices
from sonorant.apps.server.messages import Fields, Json, Refusal
from sonorant.apps.server.speech_api import shipped_voices
from sonorant.copying.options import METHODS
from sonorant.core.sound import Sound
from sonorant.core.utterance import Utterance
from sonorant.pipeline import ALPHABETS, FASTEST_WPM, INTONATIONS, SLOWEST_WPM
from sonorant.stimuli import Speech

LONGEST_TEXT = 1000  # characters
LONGEST_S = 60
LARGEST_UPLOAD_BYTES = 32 << 20
MOST_EDITS = 1000
_MOST_DRAWN_POINTS = 500
_HIGHEST_RATE, _MOST_CHANNELS = 192_000, 8


class Version(NamedTuple):
    speech: Speech
    utterance: Utterance  # as it was before any edit
    notices: list[str]
    recording: Sound | None = None


class _Recent:
    """The versions that were last used, by key."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._versions: OrderedDict[str, Version] = OrderedDict()

    def get(self, key: str) -> Version | None:
        with self._lock:
            if key in self._versions:
                self._versions.move_to_end(key)
            return self._versions.get(key)

    def put(self, key: str, version: Version) -> Version:
        with self._lock:
            self._versions[key] = version
            if len(self._versions) > self._most:
                self._versions.popitem(last=False)
        return version


class Library:
    """Makes documents into speech. Threads may share one."""

    def __init__(self) -> None:
        self._copies, self._texts, self._edited = _Recent(16), _Recent(32), _Recent(32)

    def open(self, document: Fields) -> Version:
        source, edits = document.part("source"), document.items("edits", MOST_EDITS)
        keys = [_key("", source.raw)]
        for edit in edits:
            keys.append(_key(keys[-1], edit))
        remembered = ((count, self._edited.get(keys[count])) for count in range(len(edits), 0, -1))
        done, version = next((pair for pair in remembered if pair[1]), (0, None))
        version = version or self._unedited(source, keys[0])
        for edit in edits[done:]:
            version = version._replace(speech=_apply(version.speech, Fields(edit, "an edit")))
        return self._edited.put(keys[-1], version) if edits else version

    def _unedited(self, source: Fields, key: str) -> Version:
        if "recording" not in source:
            return self._texts.get(key) or self._texts.put(key, _speak(source))
        if version := self._copies.get(source.text("recording", 64)):
            return version
        raise Refusal(404, "unknown_recording", "the server no longer has this recording; send it again")

    def add_recording(self, data: bytes, text: str, method: str) -> str:
        """Copy it, and return the name that a source calls it by. The same upload always gets the same name."""
        key = _key(hashlib.sha256(data).hexdigest(), [text, method])
        if not self._copies.get(key):
            with notices.collected() as doubts:
                copy = sonorant.copy(_decode(data), text=text, method=method)
            self._copies.put(key, Version(Speech(copy.tracks, copy.utterance), copy.utterance, doubts, copy.recording))
        return key


def upload_options(fields: Fields) -> tuple[str, str]:
    return fields.text("text", LONGEST_TEXT), fields.choice("method", METHODS, METHODS[0])


def text_options(source: Fields) -> tuple[str, Json]:
    """The text, and the keywords of `sonorant.say`."""
    return source.text("text", LONGEST_TEXT), {
        "voice": shipped_voices()[source.choice("voice", shipped_voices())],
        "wpm": source.number("wpm", SLOWEST_WPM, FASTEST_WPM) if "wpm" in source else None,
        "intonation": source.choice("intonation", INTONATIONS, INTONATIONS[0]),
        "backend": source.choice("backend", ("klatt", "hl"), "klatt"),
        "phonetic": source.choice("phonetic", ("", *ALPHABETS), ""),
    }


def _key(before: str, value: Any) -> str:
    return hashlib.sha256((before + json.dumps(value, sort_keys=True)).encode()).hexdigest()


def _check_length(seconds: float, what: str) -> None:
    if seconds > LONGEST_S:
        raise Refusal(400, "sound_too_long", f"{what} over the workbench's limit of {LONGEST_S} seconds")


def _speak(source: Fields) -> Version:
    text, options = text_options(source)
    with notices.collected() as doubts:
        utterance = sonorant.analyze(text, **options)
        if not utterance.phrases:
            raise Refusal(400, "nothing_to_say", "there are no words to say in this text", "text")
        _check_length(utterance.duration_s, "the speech would be")
        return Version(Speech(sonorant.tracks(text, **options), utterance), utterance, doubts)


def _decode(data: bytes) -> Sound:
    """No more is decoded than the limit allows, whatever the header claims."""
    try:
        with soundfile.SoundFile(io.BytesIO(data)) as audio:
            rate = audio.samplerate
            if rate > _HIGHEST_RATE or audio.channels > _MOST_CHANNELS:
                message = f"a recording may have {_MOST_CHANNELS} channels and {_HIGHEST_RATE:,} samples a second"
                raise Refusal(400, "invalid_value", message)
            blocks = [np.zeros((0, audio.channels), np.float32)]
            while len(block := audio.read(rate, dtype="float32", always_2d=True)):
                blocks.append(block)
                _check_length(sum(map(len, blocks)) / rate, "the recording is")
    except soundfile.SoundFileError:
        raise Refusal(415, "unknown_audio", "the file is damaged, or is not WAV, FLAC, AIFF, Ogg or MP3") from None
    samples = np.concatenate(blocks)
    return Sound(samples if samples.shape[1] > 1 else samples[:, 0], rate)


def _times(speech: Speech, places: Any) -> Any:
    knots = [0, *(time_s for word in speech.words for time_s in (word.start, word.end)), speech.end]
    return np.interp(places, range(len(knots)), knots)


def _apply(speech: Speech, edit: Fields) -> Speech:
    kind = edit.choice("kind", ("drag", "draw", "stretch"))
    if kind == "stretch":
        word = speech.word(edit.whole("word", 0, 100_000))
        # The focus can change a word's phones, by undoing a weak form.
        part = word.segment(min(edit.whole("phone", 0, 100_000), len(word.segments) - 1)) if "phone" in edit else word
        duration_ms = edit.number("ms", 5, 5000)
        _check_length(speech.duration - part.duration + duration_ms / 1000, "the speech would be")
        return part.with_duration(duration_ms)
    name = edit.choice("track", speech.tracks.names)
    if kind == "drag":
        time_s = float(_times(speech, edit.number("place", 0, 1e6)))
        reach_ms = edit.number("reach_ms", 1, 5000) if "reach_ms" in edit else None
        return speech.drag(name, time_s, edit.number("hz", 0, 8000), reach_ms=reach_ms)
    points = [Fields(point, "a point") for point in edit.items("points", _MOST_DRAWN_POINTS)]
    times = _times(speech, [point.number("place", 0, 1e6) for point in points])
    return speech.draw(
        name, [(time_s, point.number("hz", 0, 8000)) for time_s, point in zip(times, points, strict=True)]
    )
