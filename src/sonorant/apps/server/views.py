"""A version as the page draws it: its sound, labels, tracks and prosodic tree."""

import base64

import numpy as np

from sonorant.apps.server import notices
from sonorant.apps.server.documents import Version
from sonorant.apps.server.messages import Json
from sonorant.core.sound import Sound
from sonorant.core.utterance import Segment, Syllable, Utterance
from sonorant.formats.audio import to_pcm16
from sonorant.lexicon.phone_notation import to_ipa
from sonorant.stimuli import Speech

_SHOWN = ("F0", "F1", "F2", "F3", "F4")
_FAINTEST_VOICING_DB = 35  # a fitted voice fades through lower levels inside its voiceless consonants


def sound_view(sound: Sound) -> Json:
    return {"rate": sound.rate, "pcm": base64.b64encode(to_pcm16(sound.samples)).decode()}


def speech_view(version: Version) -> Json:
    speech, klatt = version.speech, version.speech.as_klatt()
    with notices.collected() as doubts:
        sound = klatt.render()
    times = speech.tracks.times
    is_voiced = np.interp(times, klatt.tracks.times, klatt.tracks["AV"]) > _FAINTEST_VOICING_DB
    focused = {word.span for word in version.utterance.words if word.is_emphasized}
    return {
        "sound": sound_view(sound),
        "duration": speech.duration,
        "words": [
            {"text": w.text, "start": w.start, "end": w.end, "span": w.span, "focused": w.span in focused}
            for w in sound.words
        ],
        "phones": [
            {"text": phone.text, "ipa": _ipa(segment), "start": phone.start, "end": phone.end}
            for phone, segment in zip(sound.phones, version.utterance.segments, strict=True)
        ],
        "times": times.round(5).tolist(),
        "voiced": is_voiced.astype(int).tolist(),
        "tracks": [_track_view(speech, name if name in speech.tracks.names else name.lower()) for name in _SHOWN],
        "notices": version.notices + doubts,
    }


def _track_view(speech: Speech, name: str) -> Json:
    parameter = speech.tracks.parameters[speech.tracks.names.index(name)]
    return {
        "name": name,
        "low": parameter.low,
        "high": parameter.high,
        "hz": speech.tracks[name].astype(np.float64).round(1).tolist(),
        "points": [
            {"time": round(point.time, 7), "hz": round(point.value, 1), "edited": point.rule == "edit"}
            for point in speech.control_points(name)
            if point.value > 0
        ],
    }


def _ipa(segment: Segment) -> str:
    symbol = segment.phone.symbol
    return to_ipa([symbol + "0" if symbol == "ER" and not segment.stress else symbol])


def tree_view(utterance: Utterance) -> list[Json]:
    """Nodes with a name, children, and whether each heads its parent."""

    def node(name: str, children: list[Json], *, is_head: bool = False, note: str = "") -> Json:
        return {"name": name, "note": note, "head": is_head, "children": children}

    def part(name: str, segments: list[Segment]) -> list[Json]:
        leaves = [node(_ipa(segment), []) for segment in segments]
        return [node(name, leaves, is_head=name == "nucleus")] if leaves else []

    def syllable_node(syllable: Syllable, is_head: bool) -> Json:
        rime = [*part("nucleus", [syllable.vowel]), *part("coda", syllable.rime.coda.segments)]
        weight = "heavy" if syllable.rime.is_heavy else "light"
        children = [*part("onset", syllable.onset.segments), node("rime", rime, is_head=True, note=weight)]
        return node("syllable", children, is_head=is_head, note=syllable.word.text)

    phrases = []
    for phrase in utterance.phrases:
        groups = []
        for group in phrase.accent_groups:
            feet = [
                node("foot", [syllable_node(s, s is foot.head) for s in foot.syllables], is_head=foot is group.head)
                for foot in group.feet
            ]
            groups.append(node("accent group", feet, is_head=group is phrase.head))
        phrases.append(node("phrase", groups, note=phrase.tune.value))
    return phrases
