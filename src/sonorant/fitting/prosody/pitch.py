"""Fit pitch.toml: a speaker's median and range, and the shapes that descriptions add to each syllable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sonorant.analysis.pitch import FRAME_S, PitchContour
from sonorant.core.errors import SonorantError
from sonorant.core.placing import Outline
from sonorant.core.utterance import Phrase, Tune, Utterance
from sonorant.fitting.prosody.observations import measured_targets, misphrased_words, semitones, steady
from sonorant.fitting.prosody.search import Flags, Floats, RuleSearch, robust_weights, solve
from sonorant.fitting.prosody.writing import by_description, number, section
from sonorant.prosody.contexts import Fields
from sonorant.prosody.facts import phrase_places, vowel_contexts
from sonorant.prosody.intonation import (
    DIP_CLASSES,
    HIGHEST_HZ,
    LOWEST_HZ,
    IntonationRules,
    dip_class,
    mitalk_semitones,
    rime_spans,
    speaker_syllable_count,
)
from sonorant.prosody.mitalk_pitch import MitalkPitch
from sonorant.prosody.pitch_points import phrase_progress
from sonorant.voices.voice import Voice

_MOST_SHAPES = 110  # which keeps the file under 12 kB
_ROUNDS, _SHAPES_A_ROUND = 12, 20
_FIRST_SHAPES = ("[vowel]", "strong", "accented", "phrase_final", "phrase_final continuing", "accented nuclear")
# Read prose has little or none of these, so a first fit starts from what MITalk does with them.
_RARE_SHAPES = {"accented emphasized": (2.0, 3.5, 2.5, 0.5), "accented interrogative": (0.5, 1.5, 1.5, 1.0)}
_LEAST_RISE_ST, _HIGHEST_END_ST = 1.5, -2.5
_NEW_SHAPE_SD, _BASE_SHAPE_SD, _FIRST_SHAPE_SD = 0.5, 0.3, 2.0  # semitones
_TERM_SDS = np.array([0.3, 2.0, 2.0])  # of MITalk's share, the declination and the onset
_INTRINSIC_ST = 1.0  # Whalen and Levitt 1995
# The pitch of a vowel's first pulses is too hard to track to be fitted in full (House and Fairbanks 1953).
_AFTER_VOICELESS_ST = {"prev[fricative -voiced]": (0.6, 0.0, 0.0, 0.0), "prev[stop -voiced]": (0.6, 0.2, 0.0, 0.0)}
_ONSET_S = 0.8
_HUBER_SDS = 1.5
_LEVEL_PRIOR_SYLLABLES = 4
_FLOOR_PERCENTILE = 4  # below this is creak, whose few pulses hide the last consonant's transitions
_MOST_RESTORED = 1.6
_DIP_PRIOR_CASES = 20

_SPEAKER_COMMENT = """each syllable's four targets are a sum of terms, in semitones from the median:
level_st + restore_percent x (mitalk_percent x MITalk's targets - declination_st x the way through the phrase
+ onset_st, dying away in onset_s + every shape that matches). restore_percent undoes the flatness of an average.
None is below floor_st. A statement ends at highest_end_st or lower, and a phrase that does not end its sentence
ends with a rise of least_rise_st or more. Where MITalk alone gives the tune, a close vowel lies intrinsic_st
above an open one."""
_SHAPE_COMMENT = """by descriptions of the syllable's vowel:
[start of the vowel, a third of the way through the voiced rime, two thirds, its end]"""
_MITALK_COMMENT = """MITalk's algorithm, which alone gives a question's rise and the tune of a word said by itself
classic/pitch.toml says what each number does."""


@dataclass(frozen=True, slots=True)
class _Heard:
    """A phrase as the speaker said it."""

    sentence: int
    phrase: Phrase
    place: int
    frames_st: Floats
    targets: Floats
    is_usable: Flags  # for each syllable


def fit_pitch(utterances: Sequence[Utterance], contours: Sequence[PitchContour], base_voice: Voice) -> str:
    """The text of pitch.toml, from utterances whose segments carry measured times, and their measured pitch."""
    base = base_voice.intonation
    voiced_hz = np.concatenate([[], *(contour.hz[contour.hz > 0] for contour in contours)])
    median_hz = float(np.clip(np.median(voiced_hz), LOWEST_HZ, HIGHEST_HZ)) if len(voiced_hz) else base.median_hz
    heard = _hear(utterances, contours, median_hz)
    if not any(phrase.is_usable.any() for phrase in heard):
        raise SonorantError("the recordings have too little voiced speech to fit pitch to")
    mitalk = _fit_mitalk(heard, base.mitalk)
    speaker, shapes = _fit_speaker(heard, mitalk, base)
    shapes |= {name: np.add(shapes.get(name, 0), rise_st).tolist() for name, rise_st in _AFTER_VOICELESS_ST.items()}
    accent_numbers = {kind.value: value for kind, value in mitalk.accent_numbers.items()}
    return "\n".join([
        f"# Pitch, fitted to {len(utterances)} recorded sentences.\n\n"
        f"median_hz = {number(median_hz)}  # the whole contour moves with this\n"
        "range_percent = 100  # of every movement, in semitones\n",
        section("speaker", _SPEAKER_COMMENT, speaker, 2),
        section("shape_st", _SHAPE_COMMENT, shapes, 2),
        section("dip_st", "in the middle of a voiced obstruent or a glottal stop", _fit_dips(heard, base), 2),
        section("mitalk", _MITALK_COMMENT, {**mitalk.numbers, **mitalk.lists}),
        section("accent_number", "by word class", accent_numbers),
    ])  # fmt: skip


def _hear(utterances: Sequence[Utterance], contours: Sequence[PitchContour], median_hz: float) -> list[_Heard]:
    heard = []
    for sentence, (utterance, contour) in enumerate(zip(utterances, contours, strict=True)):
        frames_st, misphrased = steady(semitones(contour, median_hz)), misphrased_words(utterance)
        for phrase, place in zip(utterance.phrases, phrase_places(utterance.phrases), strict=True):
            targets = measured_targets(phrase, frames_st)
            is_usable = np.isfinite(targets[:, 0]) & [syllable.word not in misphrased for syllable in phrase.syllables]
            is_usable[speaker_syllable_count(phrase, place) :] = False
            heard.append(_Heard(sentence, phrase, place, frames_st, targets, is_usable))
    return heard


def _fit_mitalk(heard: list[_Heard], base: MitalkPitch) -> MitalkPitch:
    """Give MITalk's tunes the speaker's range, the height of a first accent, and the depth of a final fall."""
    numbers = {**base.numbers, "range_percent": 100.0}
    unscaled = base._replace(numbers=numbers)
    measured = np.concatenate([one.targets[one.is_usable] for one in heard])
    by_rule = np.concatenate(
        [np.array(mitalk_semitones(one.phrase, one.place, unscaled))[one.is_usable] for one in heard]
    )
    scale = float(np.clip(measured.std() / max(by_rule.std(), 0.1), 0.6, 1.5))
    peaks = [
        one.targets[[s.is_accented for s in one.phrase.syllables].index(True)].max() for one in heard if not one.place
    ]
    ends = [one.targets[-1].min() for one in heard if one.phrase.tune is Tune.STATEMENT]

    def typical_hz(values: list[float], percentile: float, least_st: float, most_st: float) -> float:
        finite = [value for value in values if np.isfinite(value)] or [(least_st + most_st) / 2]
        return float(
            numbers["reference_hz"] * 2 ** (np.clip(np.percentile(finite, percentile), least_st, most_st) / 12 / scale)
        )

    numbers["least_room_hz"] = float(np.clip(typical_hz(peaks, 50, 1.5, 6) - numbers["lower_line_hz"], 10, 60))
    numbers["statement_end_hz"] = max(typical_hz(ends, 25, -8, -2.5), 40)
    numbers["valley_hz"] = max(base.numbers["valley_hz"], numbers["statement_end_hz"])
    numbers["range_percent"] = 100 * scale
    return base._replace(numbers={name: float(round(value)) for name, value in numbers.items()})


def _fit_speaker(
    heard: list[_Heard], mitalk: MitalkPitch, base: IntonationRules
) -> tuple[dict[str, float], dict[str, float | Sequence[float]]]:
    """`[speaker]` and `[shape_st]`. The base voice's shapes are all refitted, so that none shows through."""
    known = base.speaker
    onset_s = known.onset_s if known else _ONSET_S
    measured, terms, contexts, sentences = _syllables(heard, mitalk, onset_s)
    inherited: Mapping[str, Sequence[float]] = (
        dict(zip(known.names, known.shapes, strict=True)) if known else _RARE_SHAPES
    )
    search = RuleSearch(contexts, sentences.tolist(), list(dict.fromkeys([*_FIRST_SHAPES, *inherited])), by_phone=False)
    prior = np.array([inherited.get(name, (0.0,) * 4) for name in search.names])
    precision = np.array(
        [(_FIRST_SHAPE_SD if name in _FIRST_SHAPES else _BASE_SHAPE_SD) ** -2 for name in search.names]
    )
    term_prior = np.array([known.mitalk_share, known.declination_st, known.onset_st] if known else [0.5, 0, 0])
    weights, levels = np.full(len(measured), 1 / max(measured.var(), 0.01)), np.zeros((len(measured), 1))

    def refit() -> tuple[Floats, Floats, Floats]:
        """The terms' sizes, the shapes and the prediction. Each sentence's own level is no part of the tune."""
        design = search.design
        wanted = measured - levels - design @ prior - terms @ term_prior
        sides = np.dstack([wanted, terms]).reshape(len(wanted), -1)
        explained = solve(design, weights, sides, precision, np.zeros((len(prior), 1)))
        # What the shapes cannot explain is left for the three terms (Frisch and Waugh).
        left = (sides - design @ explained).reshape(-1, 4)
        weighted = terms.reshape(-1, 3).T * np.repeat(weights, 4)
        step = np.linalg.solve(weighted @ left[:, 1:] + np.diag(_TERM_SDS**-2), weighted @ left[:, 0])
        sizes = np.clip(term_prior + step, [0, -12, -12], [2, 12, 12])
        shapes = prior + explained.reshape(-1, 4, 4) @ np.append(1, term_prior - sizes)
        predicted = design @ shapes + terms @ sizes
        error = (measured - predicted).mean(axis=1)
        levels[:, 0] = (np.bincount(sentences, error) / (np.bincount(sentences) + _LEVEL_PRIOR_SYLLABLES))[sentences]
        distances = np.sqrt(((measured - levels - predicted) ** 2).mean(axis=1))
        spread = max(float(distances.mean()), 0.1)
        weights[:] = robust_weights(distances, _HUBER_SDS * spread) / spread**2
        return sizes, shapes, predicted

    def linearize() -> tuple[Floats, Floats, Floats, Floats, Floats]:
        _, shapes, predicted = refit()
        design = np.hstack([terms.mean(axis=1, dtype=np.float32), search.design])
        values = np.pad(shapes, ((len(_TERM_SDS), 0), (0, 0)))
        return design, np.append(_TERM_SDS**-2, precision), weights, measured - levels - predicted, values

    refit()
    for _ in range(_ROUNDS):
        room = min(_SHAPES_A_ROUND, _MOST_SHAPES - len(search.names))
        added = search.grow(*linearize()[:4], _NEW_SHAPE_SD**-2, room)
        if not added:
            break
        prior = np.pad(prior, ((0, added), (0, 0)))
        precision = np.pad(precision, (0, added), constant_values=_NEW_SHAPE_SD**-2)
        stays = search.prune(*linearize())
        prior, precision = prior[stays], precision[stays]
    (share, declination_st, onset_st), shapes, predicted = refit()
    restore = float(np.clip(_spread(measured - levels) / max(_spread(predicted), 0.01), 1, _MOST_RESTORED))
    speaker = {
        "level_st": float(np.clip(np.median(measured) - restore * np.median(predicted), -12, 12)),
        "restore_percent": round(100 * restore),
        "mitalk_percent": round(100 * share),
        "declination_st": declination_st,
        "onset_st": onset_st,
        "onset_s": onset_s,
        "floor_st": float(np.clip(np.percentile(measured, _FLOOR_PERCENTILE), -12, _HIGHEST_END_ST)),
        "least_rise_st": known.least_rise_st if known else _LEAST_RISE_ST,
        "highest_end_st": _HIGHEST_END_ST,
        "intrinsic_st": _INTRINSIC_ST,
    }
    return speaker, by_description(search.names, np.clip(shapes, -12, 12).tolist())


def _syllables(
    heard: list[_Heard], mitalk: MitalkPitch, onset_s: float
) -> tuple[Floats, Floats, list[Fields], np.typing.NDArray[np.int64]]:
    """For each usable syllable: its measured targets, the three terms at each target, its context and its sentence."""
    measured, terms, contexts, sentences = [], [], [], []
    for one in heard:
        by_rule = mitalk_semitones(one.phrase, one.place, mitalk)
        progress, own_contexts = (
            phrase_progress(one.phrase, onset_s),
            vowel_contexts(Outline(one.phrase), one.place > 0),
        )
        for place in np.flatnonzero(one.is_usable).tolist():
            measured.append(one.targets[place])
            terms.append([(target, -progress[place][0], progress[place][1]) for target in by_rule[place]])
            contexts.append(own_contexts[place])
            sentences.append(one.sentence)
    return np.array(measured), np.array(terms), contexts, np.array(sentences, dtype=np.int64)


def _spread(values: Floats) -> float:
    """A standard deviation that a few wild values do not inflate."""
    return float(np.clip(values, *np.percentile(values, [1, 99])).std())


def _fit_dips(heard: list[_Heard], base: IntonationRules) -> dict[str, float]:
    """How far below the line between its neighbours' targets the middle of each consonant lies."""
    dips: dict[str, list[float]] = {name: [] for name in DIP_CLASSES}
    for one in heard:
        times_s, edges = np.ravel(rime_spans(one.phrase)), one.targets[:, [0, 3]].ravel()
        for segment in one.phrase.segments:
            name, time_s = dip_class(segment.phone), (segment.start_s + segment.release_s) / 2
            frame = round(time_s / FRAME_S)
            if name and times_s[0] < time_s < times_s[-1] and frame < len(one.frames_st):
                dips[name].append(float(one.frames_st[frame] - np.interp(time_s, times_s, edges)))
    priors = {dip_class(phone): dip for phone, dip in base.dip_st.items()}
    fitted = {}
    for name, values in dips.items():
        finite = [value for value in values if np.isfinite(value)]
        trust = len(finite) / (len(finite) + _DIP_PRIOR_CASES)
        fitted[name] = float(np.clip(priors[name] + trust * (np.median(finite or [0.0]) - priors[name]), -6, 1))
    return fitted
