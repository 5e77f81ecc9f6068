"""Where stimuli come from: a text, a recording, tracks or a file."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from sonorant.copying.batches import beside
from sonorant.copying.options import Copy
from sonorant.copying.recording import copy
from sonorant.core.checks import shown
from sonorant.core.errors import SonorantError
from sonorant.core.parameters import KLATT
from sonorant.core.phones import PHONES
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.editing import storage
from sonorant.editing.curves import Provenance
from sonorant.editing.edits import Material
from sonorant.editing.labels import (
    Label,
    clipped,
    intervals,
    label_intervals,
    label_syllables,
    label_utterance,
    of_kind,
)
from sonorant.exchange.track_files import read_tracks
from sonorant.formats.labels import LIMIT_MB, parse_labels
from sonorant.formats.limited import read_limited_file
from sonorant.formats.pitch_tier import read_pitch_tier
from sonorant.pipeline import speaking, to_ipa
from sonorant.synthesis.hl import to_klatt
from sonorant.synthesis.klatt import CORE_RATE

FilePath = str | os.PathLike[str]

AUDIO = (".wav", ".flac", ".aiff", ".aif", ".au", ".ogg", ".opus", ".mp3")
LONGEST_TEXT = 10_000  # characters


def from_tracks(tracks: Tracks, utterance: Utterance | None) -> Material:
    usable = storage.usable(tracks)
    if utterance is not None and not isinstance(utterance, Utterance):
        raise SonorantError(f"expected an Utterance, not {shown(utterance)}")
    labels = label_utterance(utterance, -float(tracks.times[0])) if utterance else []
    if labels and max(label.end for label in labels) > usable.duration + 0.05:
        raise SonorantError(f"the utterance runs past the end of the tracks, at {usable.duration:.3f} s")
    return Material(usable, clipped(labels, 0, usable.duration), Provenance(tracks, usable.times))


def from_text(text: str, options: dict[str, Any]) -> Material:
    if not isinstance(text, str) or len(text) > LONGEST_TEXT:
        raise SonorantError(f"the text of a stimulus must be a str of {LONGEST_TEXT} characters or fewer")
    utterance = speaking.analyze(text, **options)
    if not utterance.phrases:
        raise SonorantError(f"there is nothing to say in {shown(text)}")
    return from_tracks(speaking.tracks(text, **options), utterance)


def from_recording(recording: Sound | FilePath, text: str | None, options: dict[str, Any]) -> Material:
    return from_copy(copy_recording(recording, text, {"method": "fit", **options}))


def from_copy(copy: Copy) -> Material:
    """Only a fit follows the recording closely enough to say how that should change."""
    made, sound = from_tracks(copy.tracks, copy.utterance), copy.original or copy.recording
    return made.remade(lambda: sound) if made.tracks.parameters == KLATT else made


def copy_recording(recording: Sound | FilePath, text: str | None, options: dict[str, Any]) -> Copy:
    if text is None and options.get("labels") is None and not isinstance(recording, Sound):
        if not os.path.isfile(recording):
            raise SonorantError(f"{os.fspath(recording)}: no such file")
        if labels := beside(recording, ".textgrid", ".lab"):
            options = {**options, "labels": labels}
        elif transcript := beside(recording, ".txt"):
            text = read_limited_file(transcript, 1)
        elif options.get("method", "procsy") != "fit":
            stem = os.path.splitext(recording)[0]
            raise SonorantError(f"{os.fspath(recording)} needs its words: give them, or put them in {stem}.txt")
    return copy(recording, text=text, **options)


def from_file(path: FilePath, labels: FilePath | None) -> Material:
    extension = os.path.splitext(path)[1].lower()
    if extension in AUDIO:
        raise SonorantError(f"{os.fspath(path)} is a recording, which from_recording copies")
    if extension == ".json":
        made = storage.from_dict(storage.read_json(path), os.fspath(path))
        start_s = 0.0
    else:
        tracks = read_tracks(path)
        try:
            made = from_tracks(tracks, None)
        except SonorantError as error:
            raise SonorantError(f"{os.fspath(path)}: {error}") from None
        start_s, labels = float(tracks.times[0]), labels or beside(path, ".textgrid")
    if labels is None:
        return made
    return made._replace(
        labels=_with_releases(clipped(read_labels(labels), start_s, start_s + made.tracks.duration), made)
    )


def read_points(path: FilePath, duration_s: float) -> list[tuple[float, float]]:
    """A file's contour from 0 to `duration_s`, level beyond its own first and last points, as in Praat."""
    points = [point for point in read_pitch_tier(path).points if point[1] > 0]
    if not points:
        raise SonorantError(f"{os.fspath(path)}: has no points")
    first, last = np.interp([0, duration_s], *np.array(points).T).tolist()
    return [(0.0, first), *(point for point in points if 0 < point[0] < duration_s), (duration_s, last)]


def read_labels(path: FilePath) -> list[Label]:
    """Words, syllables and segments. A phone of no known notation keeps its own spelling."""
    from sonorant.copying import label_notation

    tiers = parse_labels(read_limited_file(path, LIMIT_MB), os.fspath(path), sample_rate=CORE_RATE)
    phones = [label for label in tiers.phones if not label_notation.is_pause(label.text)]
    symbols = [reading.symbols for reading in label_notation.read_labels(phones, None, is_strict=False)]
    spelled = (own[0] if len(own) == 1 else label.text for own, label in zip(symbols, phones, strict=True))
    texts = (
        label.text if label.text.rstrip("012") in PHONES else text for label, text in zip(phones, spelled, strict=True)
    )
    segments = label_intervals("segment", [(p.start_s, p.end_s, text) for p, text in zip(phones, texts, strict=True)])
    words = label_intervals("word", [label[:3] for label in tiers.words if not label_notation.is_pause(label.text)])
    return [*words, *label_syllables(words, segments), *segments]


def _with_releases(labels: tuple[Label, ...], made: Material) -> tuple[Label, ...]:
    """A stop is released where its frication rises most."""
    tracks = to_klatt(made.tracks)
    rises = np.diff(np.where(tracks["AF"] > 0, 10 ** (tracks["AF"] / 40), 0))
    found = []
    for label in labels:
        first, last = np.searchsorted(tracks.times[:-1], (label.start, label.end))
        if label.features & {"stop", "affricate"} and rises[first:last].max(initial=0) > 0:
            label = label._replace(inner_start=float(tracks.times[first + rises[first:last].argmax()]))
        found.append(label)
    return tuple(found)


def labelled(sound: Sound, path: FilePath) -> Sound:
    """A recording with the words and phones of a label file."""
    labels = read_labels(path)
    return replace(sound, words=intervals(labels, "word"), phones=intervals(labels, "segment"))


def transcribed(made: Material) -> str:
    """The words and the phones that were really said, in IPA and in ARPAbet."""
    segments, words = of_kind(made.labels, "segment"), of_kind(made.labels, "word")
    if not segments:
        return "speech with no labels"
    groups = [[each for each in segments if word.start <= each.middle <= word.end] for word in words] or [segments]
    ipa = " ".join("".join(map(_in_ipa, own)) for own in groups)
    symbols = " | ".join(" ".join(each.text for each in own) for own in groups)
    return f"{' '.join(word.text for word in words)} [{ipa}] ({symbols})".strip()


def _in_ipa(segment: Label) -> str:
    if segment.text not in PHONES:
        return segment.text
    return to_ipa([segment.text + "1" * ("vowel" in segment.features)], "american").replace("\u02c8", "")
