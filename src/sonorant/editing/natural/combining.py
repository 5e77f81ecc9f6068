"""Two recordings made one: end to end, or part of the way from one to the other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from sonorant.core.parameters import KLATT_COLUMN
from sonorant.core.sound import Sound, highest_layout, with_channels
from sonorant.core.track_rows import Floats, eased
from sonorant.core.tracks import Tracks
from sonorant.editing.natural.origin import Origin
from sonorant.editing.natural.rendering import as_columns, render_natural, with_columns
from sonorant.formats.audio import at_rate

_LONGEST_FADE_S = 0.005  # on each side of a join
_WINDOW_S = 0.024
_LOUDNESS = 0.6  # Stevens's exponent
_PHASE_ROUNDS = 3


def alike(sounds: Sequence[Sound]) -> list[Sound]:
    """With the highest rate, channels and depth of any."""
    rate, channels, bits = highest_layout(sounds)
    return [replace(with_channels(at_rate(sound, rate), channels), bits=bits) for sound in sounds]


def joined(pieces: Sequence[tuple[Sound, float, float]], smooth_s: float) -> Sound:
    """Stretches one after another. Each runs on a little under its neighbour, as it fades."""
    sounds = alike([sound for sound, _, _ in pieces])
    rate = sounds[0].rate
    spans = [(round(start_s * rate), round(end_s * rate)) for _, start_s, end_s in pieces]
    edges = np.cumsum([0, *(end - start for start, end in spans)])
    fade = min(round(min(smooth_s, _LONGEST_FADE_S) * rate), int(np.diff(edges).min()) // 2)
    made = np.zeros((edges[-1], sounds[0].channels))
    for number, (sound, (start, _)) in enumerate(zip(sounds, spans, strict=True)):
        first, end = edges[number : number + 2]
        places = np.arange(max(first - fade, 0), min(end + fade, len(made)))
        gains = np.ones(len(places))
        for edge, way in ((first, 1), (end, -1)):
            if fade and 0 < edge < len(made):
                gains *= eased(0.5 + way * (places + 0.5 - edge) / (2 * fade))
        made[places] += np.take(as_columns(sound), places - first + start, axis=0, mode="clip") * gains[:, None]
    return with_columns(sounds[0], made)


def between(sides: Sequence[tuple[Origin, Floats]], step: Tracks, named: Sequence[str], shares: Floats) -> Sound:
    """A step between two recordings. Each side has its origin and its own values, at the rows of the step.

    Each is brought to the step's pitch and formants, and to any parameters that are `named`. Then they are mixed.
    """
    is_voiced = np.all([values[:, KLATT_COLUMN["AV"]] > 0 for _, values in sides], axis=0)

    def brought(origin: Origin, own: Floats) -> Sound:
        values = own.copy()
        for name in {"F0", "F1", "F2", "F3", *named} & KLATT_COLUMN.keys():
            rows = own[:, KLATT_COLUMN[name]] > 0 if name == "F0" or name[0] == "A" else is_voiced
            values[rows, KLATT_COLUMN[name]] = step[name][rows]
        return render_natural(origin, Tracks(step.times, values.astype(np.float32)))

    if (shares < 1e-6).all() or (shares > 1 - 1e-6).all():
        return brought(*sides[round(shares[0])])
    return _morphed(brought(*sides[0]), brought(*sides[1]), step.times, shares)


def _morphed(first: Sound, second: Sound, times_s: Floats, shares: Floats) -> Sound:
    """Spectra are mixed by loudness. In a mixture of the waves, some harmonics would cancel."""
    first, second = alike([first, second])
    width = 4 * round(_WINDOW_S * first.rate / 4)
    count = len(first.samples)
    waves = [
        np.pad(own[:count], ((0, count + width - len(own[:count])), (0, 0))).T
        for own in map(as_columns, (first, second))
    ]
    transform = signal.ShortTimeFFT(signal.get_window("hann", width), width // 4, first.rate)
    one, other = map(transform.stft, waves)
    weights = np.interp(transform.t(count + width), times_s, shares)
    sizes = ((1 - weights) * np.abs(one) ** _LOUDNESS + weights * np.abs(other) ** _LOUDNESS) ** (1 / _LOUDNESS)
    spectra = np.where(weights <= 0.5, one, other)
    for _ in range(_PHASE_ROUNDS):  # Griffin and Lim 1984
        made = transform.istft(sizes * np.exp(1j * np.angle(spectra)), k1=count + width)
        spectra = transform.stft(made)
    differs = ndimage.maximum_filter1d((waves[0] != waves[1]).any(axis=0), width)
    return with_columns(first, np.where(differs, made, waves[0]).T[:count])
