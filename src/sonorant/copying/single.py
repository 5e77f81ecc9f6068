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
from sonorant.copying.label_notation import is_pause
from sonorant.copying.labelled import check_times, from_labels, measure_durations
from sonorant.copying.options import Copy, Options, PathLike
from sonorant.copying.procsy import copy_by_rule
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Interval, Sound
from sonorant.core.utterance import Utterance
from sonorant.formats import labels as label_files
from sonorant.formats import prosynth_xml
from sonorant.formats.audio import read_sound
from sonorant.formats.limited import read_limited_file
from sonorant.phonetics.articulation.engine import unruled_sounds
from sonorant.phonetics.articulation.rule_file import load_rules
from sonorant.pipeline import Settings
from sonorant.synthesis.echo import with_room
from sonorant.synthesis.rendering import render

_WOMAN_HZ = 160.0
_MOST_WORDS_NAMED = 5


def copy_one(
    recording: Sound | PathLike, text: str | None, labels: PathLike | Utterance | None, options: Options
) -> tuple[Copy, list[str]]:
    """The copy, and the warnings about it."""
    if (text is None) == (labels is None):
        raise SonorantError("give the recording's text or its labels" + (", not both" if labels else ""))
    if not isinstance(text, str | None) or not isinstance(labels, str | os.PathLike | Utterance | None):
        raise SonorantError("the text must be a str, and the labels a file's name or an Utterance")
    if not isinstance(recording, Sound | str | os.PathLike):
        raise SonorantError(f"the recording must be a Sound or a file's name, not {type(recording).__name__}")
    rules = load_rules(options.rules, options.rules_off) if options.method == "procsy" else None
    sound = recording if isinstance(recording, Sound) else read_sound(recording)
    doubts = faults.check_samples(sound)
    contour = track_pitch(sound)
    doubts += faults.check_noise(sound, contour)
    if (dry := without_echo(sound)) is not sound:
        contour = track_pitch(dry)
    settings = pipeline.make_settings(
        options.voice or _nearest_voice(contour), lexicon=options.lexicon, phonetic=options.phonetic
    )

    timed = text if labels is None else _read_labels(sound, contour, labels, options, settings)
    if isinstance(timed, Utterance):
        utterance = timed
        faults.check_labels_match(sound, contour, utterance)
    else:
        utterance, alignment = align_phrases(dry, timed or "", settings, contour)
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
    copied = _with_intervals(render(tracks, rate=options.rate, seed=options.seed), utterance)
    return Copy(copied, tracks, utterance, _with_intervals(sound, utterance)), doubts


def _nearest_voice(contour: PitchContour) -> str:
    """A start for the analysis, which goes on to find the length of the speaker's tract."""
    voiced_hz = contour.hz[contour.hz > 0]
    return "woman" if len(voiced_hz) and np.median(voiced_hz) > _WOMAN_HZ else "man"


def _read_labels(
    sound: Sound, contour: PitchContour, labels: PathLike | Utterance, options: Options, settings: Settings
) -> Utterance | str:
    """A timed utterance; or if the file has no phones, its words."""
    if isinstance(labels, Utterance):
        name, utterance = "the labels", deepcopy(labels)
    else:
        name, content = os.fspath(labels), read_limited_file(labels, label_files.LIMIT_MB)
        if not prosynth_xml.is_xml(content):
            if name.lower().endswith((".lab", ".txt")) and content.strip() and not label_files.has_times(content):
                return content
            found = label_files.parse_labels(content, name, sample_rate=sound.rate, tier=options.tier)
            if not found.phones:
                return " ".join(label.text for label in found.words if not is_pause(label.text))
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
