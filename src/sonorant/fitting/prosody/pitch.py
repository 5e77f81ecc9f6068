"""Fit pitch.toml: a speaker's median and range, the tones, and the numbers of the junction model."""

import json
from collections.abc import Sequence
from copy import deepcopy

import numpy as np

from sonorant.analysis.pitch import FRAME_S, PitchContour
from sonorant.core.tones import ACCENTS, EDGES
from sonorant.core.utterance import Utterance
from sonorant.fitting.prosody.contours import Heard
from sonorant.fitting.prosody.junction import fit_junction
from sonorant.fitting.prosody.observations import measured_targets, semitones, steady
from sonorant.fitting.prosody.tones import fit_tones
from sonorant.fitting.prosody.writing import listed, number, section
from sonorant.prosody.intonation import (
    DIP_CLASSES,
    HIGHEST_HZ,
    LOWEST_HZ,
    IntonationRules,
    assign_mitalk_pitch,
    dip_class,
    rime_spans,
)
from sonorant.prosody.tones.tone_table import NUMBERS, ToneTable, usual_tones
from sonorant.voices.loading import load_voice
from sonorant.voices.voice import Voice

_MOST_SENTENCES, _MOST_JUNCTION_SENTENCES = 500, 200  # more would only take longer
_DIP_PRIOR_CASES = 20
_COMMENTS = {
    "accents": """each has three targets. "st" is their heights, in semitones from the median.
"at" is their times: 0 is the start of the accented vowel, and 100 the end of the syllable's voiced part.
-100 is the middle of the syllable before, and 200 the end of the one after. !H* is H* after a downstep.""",
    "phrase_tones": """each has two targets. The first, for L- or H-, is timed from the last accented syllable.
The second is timed in the last syllable.""",
    "phrase": """what moves the accents
A phrase starts at start_st. Its accents with an H sink by declination_st in all, most of it within declination_ms,
and by downstep_st at a downstep. They move by later_st after L- or H-, by resumed_st after a pause, and by
sentence_st in a paragraph's second sentence. The last accent before a phrase tone moves by nuclear_st, and its times
shrink to nuclear_percent, or to crowded_percent if it is on the last syllable.""",
    "focus": """a focused L+H* is higher by peak_st, and falls to after_st
Movements shrink to before_percent ahead of it, and to beside_percent in the sentence's other phrases.""",
    "registers": "of some kinds of phrase: [a shift in semitones, the percentage of each movement]",
    "segments": """a vowel's own height; its start after an obstruent, which settles in settle_ms;
and its end before the next syllable's consonants""",
}


def fit_pitch(utterances: Sequence[Utterance], contours: Sequence[PitchContour], base_voice: Voice) -> str:
    """The text of pitch.toml, from utterances whose segments carry measured times, and their measured pitch."""
    base = base_voice.intonation
    voiced_hz = np.concatenate([[], *(contour.hz[contour.hz > 0] for contour in contours)])
    median_hz = float(np.clip(np.median(voiced_hz), LOWEST_HZ, HIGHEST_HZ)) if len(voiced_hz) else base.median_hz
    utterances = deepcopy(utterances[:_MOST_SENTENCES])
    heard = Heard(utterances, contours[:_MOST_SENTENCES], median_hz)
    dips = _fit_dips(utterances, contours, median_hz, base)
    dip_st = {phone: dips[dip_class(phone) or ""] for phone in base.dip_st}
    published = load_voice("classic").intonation
    range_percent = _fit_range(heard, published)
    mitalk = published.mitalk._replace(numbers={**published.mitalk.numbers, "range_percent": range_percent})
    tones = fit_tones(heard, base.tones or usual_tones(), range_percent / 100, dip_st)
    few = Heard(utterances[:_MOST_JUNCTION_SENTENCES], contours[:_MOST_JUNCTION_SENTENCES], median_hz)
    junction = fit_junction(few, IntonationRules(median_hz, 100, mitalk, dip_st, None, base.junction))
    return "\n".join([
        f"# Pitch, fitted to {len(utterances)} recorded sentences. docs/tones.md says which tones go where.\n\n"
        f"median_hz = {number(median_hz)}  # the whole contour moves with this\n"
        "range_percent = 100  # of every movement, in semitones\n",
        *_tone_sections(tones),
        section("dip_st", "in the middle of a voiced obstruent or a glottal stop", dips, 1),
        section("mitalk", "for --intonation mitalk; classic/pitch.toml has the rest", {"range_percent": range_percent}),
        section("junction", "for --intonation junction; junction_options.toml says what each does", junction, 1),
    ])  # fmt: skip


def _tone_sections(tones: ToneTable) -> list[str]:
    def shapes(name: str, own: Sequence[str]) -> str:
        rows = (
            f"{json.dumps(tone):7} = {{ at = {listed(shape.at, 0)}, st = {listed(shape.st, 1)} }}\n"
            for tone, shape in zip(own, map(tones.shapes.__getitem__, own), strict=True)
        )
        return section(name, _COMMENTS[name], {}) + "".join(rows)

    return [
        shapes("accents", ACCENTS),
        shapes("phrase_tones", EDGES),
        *(
            section(name, _COMMENTS[name], {key: tones.numbers[key] for key in keys}, 1)
            for name, keys in NUMBERS.items()
        ),
        section("registers", _COMMENTS["registers"], tones.registers, 1),
    ]


def _fit_range(heard: Heard, published: IntonationRules) -> float:
    """The speaker's spread of pitch, as a percentage of that of MITalk's contour for the same sentences."""
    for utterance in heard.utterances:
        assign_mitalk_pitch(utterance, published)
    ruled_st = 12 * np.log2(heard.sampled([utterance.pitch for utterance in heard.utterances]))
    return float(round(np.clip(100 * heard.st.std() / max(ruled_st.std(), 0.1), 60, 150)))


def _fit_dips(
    utterances: Sequence[Utterance], contours: Sequence[PitchContour], median_hz: float, base: IntonationRules
) -> dict[str, float]:
    """How far below the line between its neighbours' targets the middle of each consonant lies."""
    dips: dict[str, list[float]] = {name: [] for name in DIP_CLASSES}
    for utterance, contour in zip(utterances, contours, strict=False):
        frames_st = steady(semitones(contour, median_hz))
        for phrase in utterance.phrases:
            times_s, edges = np.ravel(rime_spans(phrase)), measured_targets(phrase, frames_st)[:, [0, 3]].ravel()
            for segment in phrase.segments:
                name, time_s = dip_class(segment.phone), (segment.start_s + segment.release_s) / 2
                frame = round(time_s / FRAME_S)
                if name and times_s[0] < time_s < times_s[-1] and frame < len(frames_st):
                    dips[name].append(float(frames_st[frame] - np.interp(time_s, times_s, edges)))
    priors = {dip_class(phone): dip for phone, dip in base.dip_st.items()}
    fitted = {}
    for name, values in dips.items():
        finite = [value for value in values if np.isfinite(value)]
        trust = len(finite) / (len(finite) + _DIP_PRIOR_CASES)
        fitted[name] = float(np.clip(priors[name] + trust * (np.median(finite or [0.0]) - priors[name]), -6, 1))
    return fitted
