"""Phones for speech with no transcript, and times for a lone syllable, which the recognizer takes for noise."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import ndimage

from sonorant.analysis.alignment.recognizer import RATE_HZ, HeardPhone, recognize_freely
from sonorant.analysis.formant_peaks import find_formants, usual_ceiling_hz, vowel_distances
from sonorant.analysis.pitch import FRAME_S, PitchContour
from sonorant.analysis.signals import Floats, decibels, runs
from sonorant.core.phones import PHONES

_FARTHEST_VOWEL = 0.62  # in natural logarithms of F1 and F2: room for accents, but not for the opposite corner
_VOICED_DB, _SOUNDING_DB, _ABOVE_FLOOR_DB = 25.0, 40.0, 10.0  # the first two are under the loudest frame
_SYLLABLE_DIP_DB = 6.0
_SHORTEST_FRAMES = 6
_LONGEST_CONSONANT_S, _USUAL_CONSONANT_S, _LONGEST_EDGE_S = 0.35, 0.06, 0.15
_TRUSTED_MISFIT = 15.0


def levels_db(samples: Floats, frame_count: int) -> Floats:
    hop = round(FRAME_S * RATE_HZ)
    power = np.pad(samples**2, (0, (frame_count + 1) * hop))[: frame_count * hop].reshape(-1, hop).mean(axis=1)
    return decibels(ndimage.uniform_filter1d(power, 5))


def guess_phones(samples: Floats, contour: PitchContour) -> list[tuple[float, float, str]]:
    """The nearest English phones, with their times. Nothing that sounds is left out."""
    level_db = levels_db(samples, len(contour.hz))
    is_voiced, is_sounding = _voiced(level_db, contour), _sounding(level_db)
    symbols = np.full(len(level_db), "", "U2")
    for symbol, start_s, end_s in recognize_freely(samples):
        own = slice(max(round(start_s / FRAME_S), 0), max(round(end_s / FRAME_S), 0))
        is_belied = "voiced" not in PHONES[symbol].features and is_voiced[own].sum() > 0.8 * (own.stop - own.start)
        is_endless = not PHONES[symbol].is_vowel and end_s - start_s > _LONGEST_CONSONANT_S and is_voiced[own].any()
        if is_sounding[own].any() and not is_belied and not is_endless:
            symbols[own] = symbol
    for first, end in runs((symbols == "") & is_voiced):
        distances = _vowel_distances(samples, contour, first, end)
        symbols[first:end] = min(distances, key=distances.__getitem__)
    symbols[(symbols == "") & is_sounding] = "F"  # which may have any spectrum
    phones: list[tuple[float, float, str]] = []
    edges = [0, *(np.flatnonzero(symbols[1:] != symbols[:-1]) + 1).tolist(), len(symbols)]
    for first, end in pairwise(edges):
        start_s, end_s = first * FRAME_S, min(end * FRAME_S, len(samples) / RATE_HZ)
        if symbols[first] and end - first >= _SHORTEST_FRAMES - 1:
            phones.append((start_s, end_s, str(symbols[first])))
        elif symbols[first] and phones and phones[-1][1] == start_s:
            phones[-1] = (phones[-1][0], end_s, phones[-1][2])
    return phones


def hear_syllable(samples: Floats, symbols: Sequence[str], contour: PitchContour) -> list[HeardPhone] | None:
    """The phones of a word of one syllable, if the recording is one syllable with about that vowel."""
    nuclei = [number for number, symbol in enumerate(symbols) if PHONES[symbol].is_vowel]
    level_db = levels_db(samples, len(contour.hz))
    voiced = np.flatnonzero(_voiced(level_db, contour))
    if len(nuclei) != 1 or len(voiced) < 2 * _SHORTEST_FRAMES:
        return None
    [nucleus], first, end = nuclei, int(voiced[0]), int(voiced[-1]) + 1
    own_db = ndimage.uniform_filter1d(level_db, 9)[first:end]
    rim_db = np.minimum(np.maximum.accumulate(own_db), np.maximum.accumulate(own_db[::-1])[::-1])
    if (rim_db - own_db)[rim_db > own_db.max() - 10].max() > _SYLLABLE_DIP_DB:
        return None
    is_sounding = _sounding(level_db)
    sounding = np.flatnonzero(is_sounding)
    end += int(np.cumprod(((contour.hz > 0) & is_sounding)[end:]).sum())  # the voice fades away
    spare_s = (first - min(sounding[0], first)) * FRAME_S, (max(sounding[-1], end) - end) * FRAME_S
    sides = symbols[:nucleus], symbols[nucleus + 1 :]
    noises = [sum("obstruent" in PHONES[each].features or each == "HH" for each in side) for side in sides]
    if any(s > _LONGEST_EDGE_S + _LONGEST_CONSONANT_S * count for s, count in zip(spare_s, noises, strict=True)):
        return None
    if _vowel_distances(samples, contour, first, end).get(symbols[nucleus], 0) > _FARTHEST_VOWEL:
        return None
    # Obstruents take the noise beside the voicing, and sonorants a little of the voicing itself.
    start_s, end_s = first * FRAME_S, end * FRAME_S
    sonorant_s = min(_USUAL_CONSONANT_S, (end_s - start_s) / (len(symbols) + 1))
    before, after = (
        [max(spare / max(count, 1), _USUAL_CONSONANT_S)] * count + [sonorant_s] * (len(side) - count)
        for side, count, spare in zip(sides, noises, spare_s, strict=True)
    )
    vowel_s = end_s - start_s - sonorant_s * (len(symbols) - 1 - sum(noises))
    edges_s = start_s - sum(before[: noises[0]]) + np.cumsum([0, *before, vowel_s, *after[::-1]])
    edges = np.clip(edges_s, 0, len(samples) / RATE_HZ).tolist()
    return [HeardPhone(0, edges[number], edges[number + 1], _TRUSTED_MISFIT) for number in range(len(symbols))]


def _voiced(level_db: Floats, contour: PitchContour) -> np.ndarray:
    return np.asarray((contour.hz > 0) & (level_db > level_db.max() - _VOICED_DB))


def _sounding(level_db: Floats) -> np.ndarray:
    floor_db = min(np.percentile(level_db, 5) + _ABOVE_FLOOR_DB, level_db.max() - 20)
    return np.asarray(level_db > max(level_db.max() - _SOUNDING_DB, floor_db))


def _vowel_distances(samples: Floats, contour: PitchContour, first: int, end: int) -> dict[str, float]:
    ceiling_hz = usual_ceiling_hz(contour.hz)
    own = samples[round(first * FRAME_S * RATE_HZ) : round(end * FRAME_S * RATE_HZ)]
    hz = find_formants(own, RATE_HZ, np.linspace(0.3, 0.7, 9) * len(own) / RATE_HZ, ceiling_hz)[0][:, :2]
    return vowel_distances(np.median(np.where(np.isnan(hz), (500, 1500), hz), axis=0), ceiling_hz)
