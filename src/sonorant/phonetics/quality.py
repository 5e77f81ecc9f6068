"""Changes to the whole voice, made on its tracks: tract length, breathiness, roughness and whisper."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sonorant.core.parameters import KLATT_COLUMN, KLATT_LIMITS
from sonorant.core.tracks import Tracks

Values = NDArray[np.float32]

_AV, _AH, _OQ, _TL, _FL, _DI, _F1, _B1 = (KLATT_COLUMN[name] for name in "AV AH OQ TL FL DI F1 B1".split())  # noqa: SIM905
_FORMANT_COUNT = 8
_FREQUENCIES = slice(_F1, _B1)
_TOP_HZ = 8000.0


@dataclass(frozen=True, slots=True)
class Quality:
    tract_length_percent: float = 100
    breathiness_percent: float = 0
    roughness_percent: float = 0
    whisper_percent: float = 0

    def apply(self, tracks: Tracks) -> Tracks:
        if self == _UNCHANGED:
            return tracks
        values = tracks.values.copy()
        if self.tract_length_percent != 100:
            scale_formants(values, 100 / self.tract_length_percent)
        if self.breathiness_percent:
            _make_breathy(values, self.breathiness_percent / 100)
        values[:, _DI] += 0.45 * self.roughness_percent
        values[:, _FL] += 0.6 * self.roughness_percent
        if self.whisper_percent:
            _make_whispered(values, self.whisper_percent / 100)
        return replace(tracks, values=np.clip(values, *KLATT_LIMITS))


_UNCHANGED = Quality()


def scale_formants(values: Values, factor: float) -> None:
    """Multiply the formant frequencies in place, keeping the spectrum's overall slope.

    A shorter tract has fewer formants under 8 kHz, and a longer one more, but the cascade always has
    eight. The slope goes with the sum of r cos(angle) over the poles, so the top ones hold that sum.
    """
    hz, bandwidths_hz = values[:, _F1 : _F1 + _FORMANT_COUNT], values[:, _B1 : _B1 + _FORMANT_COUNT]
    radii = np.exp(-np.pi / 2 * bandwidths_hz / _TOP_HZ)
    slope = (radii * np.cos(np.pi * hz / _TOP_HZ)).sum(axis=1)
    values[:, _FREQUENCIES] = np.minimum(values[:, _FREQUENCIES] * factor, _TOP_HZ)
    cosines = np.cos(np.pi * hz / _TOP_HZ)
    shortfall = slope - (radii * cosines).sum(axis=1)
    if factor > 1:
        for top in (7, 6, 5):
            pull = np.maximum(-cosines[:, top], 1e-3)
            cut = np.clip(shortfall / pull, 0, np.maximum(radii[:, top] - 0.05, 0))
            bandwidths_hz[:, top] = -2 / np.pi * _TOP_HZ * np.log(radii[:, top] - cut)
            shortfall -= cut * pull
    else:
        room = (1 + cosines[:, 3:]) * np.linspace(0.2, 1, 5)
        share = np.clip(-shortfall / (radii[:, 3:] * room).sum(axis=1), 0, 0.9)
        hz[:, 3:] = _TOP_HZ / np.pi * np.arccos(cosines[:, 3:] - share[:, None] * room)


def _add_aspiration(values: Values, db: Values) -> None:
    power = np.where(values[:, _AH] > 0, 10 ** (values[:, _AH] / 10), 0) + np.where(db > 0, 10 ** (db / 10), 0)
    values[:, _AH] = 10 * np.log10(np.maximum(power, 1))


def _make_breathy(values: Values, amount: float) -> None:
    """Klatt and Klatt 1990: more aspiration above all, with a longer open phase and more tilt."""
    _add_aspiration(values, values[:, _AV] - 0.7 * values[:, _TL] + 20 * np.log10(amount) + 3)
    values[:, _OQ] += amount * 0.6 * np.maximum(90 - values[:, _OQ], 0)
    values[:, _TL] += amount * 8
    values[:, _B1] += amount * 40


def _make_whispered(values: Values, amount: float) -> None:
    """Noise takes the place of voicing. The open glottis raises F1 and damps it."""
    _add_aspiration(values, values[:, _AV] - 0.7 * values[:, _TL] + 10 * np.log10(amount) + 6)
    values[:, _AV] += 10 * np.log10(max(1 - amount, 1e-10))
    values[:, _F1] += amount * 50
    values[:, _B1] += amount * 40
