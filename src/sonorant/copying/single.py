"""Copying one recording: check it, time its segments, and hand it to a method."""

import os
from copy import deepcopy
from dataclasses import replace

import numpy as np

from sonorant import pipeline
from sonorant.analysis.alignment import align_phrases
from sonorant.analysis.pitch import PitchContour, track_pitch
from sonorant.copying import faults
from sonorant.copying.echo import without_echo
from sonorant.copying.fit import copy_by_fit
from sonorant.copying.label_notation import is_pause, is_unknown
from sonorant.copying.labelled import check_times, from_labels, measure_durations
from sonorant.copying.options import Copy, Options, PathLike
from sonorant.copying.procsy import copy_by_rule
from sonorant.copying.unknown_speech import guessed_labels
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Interval, Sound
from sonorant.core.utterance import Utterance
from sonorant.formats import labels as label_files
from sonorant.formats import prosynth_xml
from sonorant.formats.audio import read_channels
from sonorant.formats.channels import one_channel
from sonorant.formats.limited import read_limited_file
from sonorant.phonetics.articulation.engine import unruled_sounds
from sonorant.phonetics.articulation.rule_file import load_rules
from sonorant.pipeline import Settings
from sonorant.synthesis.echo import with_room
from sonorant.synthesis.klatt import LIMITED, LIMITER_KNEE, render
from sonorant.synthesis.rendering import as_klatt

_WOMAN_HZ = 160.0
_MOST_WORDS_NAMED = 5


def copy_one(
    recording: Sound | PathLike, text: str | None, labels: PathLike | Utterance | None, options: Options
) -> tuple[Copy, list[str]]:
    """The copy, and the warnings about it."""
    if text is not None and labels is not None:
        raise SonorantError("give the recording's text or its labels, not both")
    if text is None and labels is None and options.method != "fit":
        raise SonorantError("give the recording's text or its labels; only the method 'fit' can do without")
    if not isinstance(text, str | None) or not isinstance(labels, str | os.PathLike | Utterance | None):
        raise SonorantError("the text must be a str, and the labels a file's name or an Utterance")
    if not isinstance(recording, Sound | str | os.PathLike):
        raise SonorantError(f"the recording must be a Sound or a file's name, not {type(recording).__name__}")
    rules = load_rules(options.rules, options.rules_off) if options.method == "procsy" else None
    original = read_channels(recording)
    sound, doubts = one_channel(original, options.channel)
    doubts += faults.check_samples(sound)
    contour = track_pitch(sound)
    doubts += faults.check_noise(sound, contour)
    if (dry := without_echo(sound)) is not sound:
        contour = track_pitch(dry)
    settings = pipeline.make_settings(
        options.voice or nearest_voice(contour), lexicon=options.lexicon, phonetic=options.phonetic
    )

    timed = text if labels is None else _read_labels(sound, contour, labels, options, settings, doubts)
    if timed is None:
        english = pipeline.make_settings(options.voice or nearest_voice(contour))
        utterance = from_labels(sound, contour, guessed_labels(sound, contour), "arpabet", english)
        doubts.append("there is no transcript, so the copy's phones are only the nearest English ones, as guessed")
    elif isinstance(timed, Utterance):
        utterance = timed
        faults.check_labels_match(sound, contour, utterance)
    else:
        utterance, alignment = align_phrases(dry, timed, settings, contour)
        if unheard := [repr(word.text) for word in alignment.doubtful_words]:
            listed = ", ".join(unheard[:_MOST_WORDS_NAMED]) + " and more" * (len(unheard) > _MOST_WORDS_NAMED)
            doubts.append(f"the recording may not match its transcript at {listed}")
    measure_durations(utterance, sound, settings.voice)
    points = np.column_stack([contour.times.round(3), contour.hz.round(2)])[contour.hz > 0]
    utterance.pitch = [(time_s, hz) for time_s, hz in points.tolist()]

    if rules is None:
        tracks = copy_by_fit(dry, utterance, contour, settings.voice)
    else:
        doubts += [f"{doubt}; the method 'fit' copies any sound" for doubt in unruled_sounds(utterance)]
        tracks = copy_by_rule(dry, utterance, contour, settings.voice, rules)
    tracks = with_room(tracks, options.room)
    copied = _with_intervals(render(as_klatt(tracks), rate=options.rate, seed=options.seed, warns=False), utterance)
    doubts += [LIMITED] * bool(np.abs(copied.samples).max() > LIMITER_KNEE)
    original = original if options.channel is None else sound
    return Copy(copied, tracks, utterance, _with_intervals(sound, utterance), original), doubts


def nearest_voice(contour: PitchContour) -> str:
    """A start for the analysis, which goes on to find the length of the speaker's tract."""
    voiced_hz = contour.hz[contour.hz > 0]
    return "woman" if len(voiced_hz) and np.median(voiced_hz) > _WOMAN_HZ else "man"


def _read_labels(
    sound: Sound,
    contour: PitchContour,
    labels: PathLike | Utterance,
    options: Options,
    settings: Settings,
    doubts: list[str],
) -> Utterance | str:
    """A timed utterance; or if the file has no phones, its words. It adds to `doubts`."""
    if isinstance(labels, Utterance):
        name, utterance = "the labels", deepcopy(labels)
    else:
        name, content = os.fspath(labels), read_limited_file(labels, label_files.LIMIT_MB)
        if not prosynth_xml.is_xml(content):
            if label_files.is_transcript(content, name):
                return content
            found = label_files.parse_labels(content, name, sample_rate=sound.rate, tier=options.tier)
            if not found.phones:
                return " ".join(label.text for label in found.words if not is_pause(label.text))
            if unknown := [label for label in found.phones if is_unknown(label.text)]:
                more = f", as in {len(unknown) - 1} more" * (len(unknown) > 1)
                doubts.append(f"{unknown[0].place}: the phones of {unknown[0].text!r} were guessed{more}")
            return from_labels(sound, contour, found, options.notation, settings)
        utterance = prosynth_xml.parse_xml(content, name)
    check_times(utterance, sound, name)
    return utterance


def _with_intervals(sound: Sound, utterance: Utterance) -> Sound:
    segments = utterance.segments
    starts_s = {segment.word: segment.start_s for segment in reversed(segments)}
    ends_s = {segment.word: segment.end_s for segment in segments}
    words = tuple(Interval(word.text, starts_s[word], end_s, word.span) for word, end_s in ends_s.items())
    phones = tuple(Interval(each.phone.symbol, each.start_s, each.end_s, each.word.span) for each in segments)
    return replace(sound, words=words, phones=phones)
