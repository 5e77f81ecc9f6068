"""The edges of a glide or a liquid before a vowel, put halfway through its transitions.

Models learned without labels give such a consonant nearly all of the movement on either side, which would leave
its vowels too short and its own target too much like theirs.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from sonorant.analysis.alignment.phone_models import FRAME_S
from sonorant.analysis.alignment.segmentation import Stretch
from sonorant.analysis.signals import Floats

_FORMANT_BANDS = slice(1, 10)  # 310 to 3600 Hz
_SMOOTHED_FRAMES = 5
_CORE_FRAMES = 6  # the consonant keeps this many on either side of its narrowest point
_VOWEL_FRAMES = 16  # the vowel is sampled at its middle, or this far in
_LEAST_CONTRAST_DB = 2.0


def centre_transitions(stretches: Sequence[Stretch], frames: Floats) -> list[Stretch]:
    """The stretches must begin and end with a pause."""
    spectra = ndimage.uniform_filter1d(frames[:, _FORMANT_BANDS], _SMOOTHED_FRAMES, axis=0)
    moved = list(stretches)
    for number in range(1, len(stretches) - 1):
        before, own, after = moved[number - 1 : number + 2]
        first, end = round(own.start_s / FRAME_S), round(own.end_s / FRAME_S)
        if not (own.phone.features & {"glide", "liquid"} and after.phone.is_vowel and end - first > 2 * _CORE_FRAMES):
            continue
        core = first + _CORE_FRAMES + int(spectra[first + _CORE_FRAMES : end - _CORE_FRAMES].sum(axis=1).argmin())
        start_s = own.start_s
        if before.phone.is_vowel:
            inward = _halfway(spectra[first : core + 1], spectra[first - _depth(before)])
            start_s += inward * FRAME_S
            moved[number - 1] = replace(before, release_s=start_s, end_s=start_s)
        end_s = own.end_s - _halfway(spectra[core:end][::-1], spectra[end + _depth(after)]) * FRAME_S
        moved[number] = Stretch(own.phone, start_s, end_s, end_s)
        moved[number + 1] = replace(after, start_s=end_s)
    return moved


def _depth(vowel: Stretch) -> int:
    return min(int((vowel.end_s - vowel.start_s) / 2 / FRAME_S), _VOWEL_FRAMES)


def _halfway(inward: Floats, vowel: Floats) -> int:
    """How many of the frames, which run from the consonant's edge to its core, are more like the vowel."""
    direction = vowel - inward[-1]
    if np.sqrt(np.mean(direction**2)) < _LEAST_CONTRAST_DB:
        return 0
    is_vowel_like = (inward - inward[-1]) @ direction > direction @ direction / 2
    return min(int(is_vowel_like.argmin()), len(inward) - _CORE_FRAMES)
