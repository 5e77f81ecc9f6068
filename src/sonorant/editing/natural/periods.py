"""Duration and pitch, by overlap and add of the recording's own periods (Moulines and Charpentier 1990)."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sonorant.analysis.signals import loudest_channel, runs
from sonorant.core.track_rows import Floats, eased

Curve = Callable[[Floats], Floats]  # of time in seconds
Places = NDArray[np.int64]

_NOISE_STEP_S = 0.006
_NOISE_SCATTER_S = 0.004  # or noise that is stretched would repeat itself, and buzz
_STRETCHED_PACE = 0.97
_SEARCH = 0.12  # of a period, on either side of where the next is expected
_CONTEXT_S = 0.04
# A stretch must hold a whole number of periods. What is left over goes where it is least heard.
_GIVE_IN_NOISE, _GIVE_AT_EDGES, _GIVE_INSIDE, _EDGE_S = 30.0, 1.0, 0.15, 0.02


def rebuild(
    samples: Floats, rate: int, count: int, stretches: list[tuple[float, float]], source_at: Curve, own_hz: Curve,
    pitch_ratio: Curve,
) -> Floats:  # fmt: skip
    """`count` rows of samples, a column for each channel. Outside the stretches, they are the recording's own.

    `own_hz` is of the recording's time, and 0 where it is unvoiced. The rest are of the new time.
    """
    made = np.zeros((count, samples.shape[1]))
    guide = loudest_channel(samples)
    done = taken = 0
    for number, stretch in enumerate(stretches):
        from_s, to_s = source_at(np.array(stretch))
        marks = _marks(guide, rate, from_s - _CONTEXT_S, to_s + _CONTEXT_S, own_hz)
        first = max(int(marks[max(np.searchsorted(marks, from_s * rate, "right") - 1, 0)]), taken)
        last = int(marks[min(np.searchsorted(marks, to_s * rate), len(marks) - 1)])
        lag = count - len(samples) if number == len(stretches) - 1 else round((stretch[1] - to_s) * rate)
        start, end = min(done + first - taken, count), min(last + lag, count)
        made[done:start] = samples[taken : taken + start - done]
        if end > start:
            places, origins = _plan(marks, rate, (start, end), (first, last), source_at, own_hz, pitch_ratio)
            _overlap(samples, rate, places, origins, own_hz, made)
        done, taken = max(start, end), max(start, end) - lag
    rest = samples[taken : taken + count - done]
    made[done : done + len(rest)] = rest
    return made


def _marks(wave: Floats, rate: int, from_s: float, to_s: float, own_hz: Curve) -> Places:
    """One place in each period, always at the same phase; and evenly through noise."""
    first, end = max(round(from_s * rate), 0), min(round(to_s * rate), len(wave))
    hz = own_hz(np.arange(first, end, dtype=np.float64) / rate)
    edges = [0, *(np.flatnonzero(np.diff(hz > 0)) + 1).tolist(), len(hz)]
    marks = [first, end]
    padded = np.pad(wave[first:end], margin := rate // 10)
    for start, stop in pairwise(edges):
        if stop == start or not hz[start]:
            step = round(_NOISE_STEP_S * rate)
            marks += range(first + start + step, first + stop - step // 2, step)
            continue
        anchor = start + int(np.abs(np.diff(padded[margin + start - 1 : margin + stop])).argmax())
        marks.append(first + anchor)
        for way in (-1, 1):
            place = anchor
            while start <= place + way * (period := round(rate / hz[place])) < stop:
                half, reach = period // 2, round(_SEARCH * period)
                model = padded[margin + place - half : margin + place + half]
                expected = margin + place + way * period
                likeness = np.correlate(padded[expected - half - reach : expected + half + reach], model)
                place += way * period + (int(likeness.argmax()) - reach if likeness.max() > 0 else 0)
                if not start <= place < stop:
                    break
                marks.append(first + place)
    return np.unique(marks)


def _plan(
    marks: Places, rate: int, new: tuple[int, int], old: tuple[int, int], source_at: Curve, own_hz: Curve,
    pitch_ratio: Curve,
) -> tuple[Places, Places]:  # fmt: skip
    """Where each period goes, and where it comes from."""
    times_s = np.arange(new[0], new[1] + 1, dtype=np.float64) / rate
    source_s = source_at(times_s)
    is_voiced = own_hz(source_s) > 0
    periods = np.diff(marks)[np.clip(np.searchsorted(marks, source_s * rate, "right") - 1, 0, len(marks) - 2)]
    cycles = (np.where(is_voiced, pitch_ratio(times_s), 1) / np.maximum(periods, rate / 1000))[:-1]
    is_edge = np.minimum(times_s - times_s[0], times_s[-1] - times_s) < _EDGE_S
    gives = cycles * np.where(is_voiced, np.where(is_edge, _GIVE_AT_EDGES, _GIVE_INSIDE), _GIVE_IN_NOISE)[:-1]
    count = max(round(cycles.sum()), 1)
    phases = np.append(0, np.cumsum(np.maximum(cycles + (count - cycles.sum()) * gives / gives.sum(), cycles / 4)))
    steps = np.unique(np.rint(np.interp(np.linspace(0, phases[-1], count + 1), phases, np.arange(len(phases)))))
    steps = steps.astype(np.int64)
    wanted = source_s[steps] * rate
    nearest = marks[np.rint(np.interp(wanted, marks, np.arange(len(marks)))).astype(int)]
    slowness = np.clip(2 * (1 - np.gradient(wanted, steps)), 0, 1)
    scatter = np.random.RandomState(0).uniform(-1, 1, len(steps)) * _NOISE_SCATTER_S * rate * slowness
    scattered = wanted + scatter
    # A grain reaches beyond its origin, and must not repeat the burst that ends a stretched closure.
    for first, end in runs(np.diff(source_s) * rate < _STRETCHED_PACE):
        is_inside = (steps > first) & (steps < end)
        low, high = source_s[first] * rate, (source_s[end] - 1.5 * _NOISE_STEP_S) * rate
        scattered[is_inside] = scattered[is_inside].clip(low, max(low, high))
    origins = np.where(is_voiced[steps], nearest, np.rint(scattered.clip(*old))).astype(np.int64)
    origins[[0, -1]] = old
    return new[0] + steps, origins


def _overlap(samples: Floats, rate: int, places: Places, origins: Places, own_hz: Curve, made: Floats) -> None:
    """Between two places, what follows the one's origin fades into what leads up to the other's."""
    hz = own_hz(origins / rate)

    def piece(start: int, count: int) -> Floats:
        return np.take(samples, np.arange(start, start + count), axis=0, mode="clip")

    for number in range(len(places) - 1):
        start, end = places[number : number + 2]
        own, following = origins[number : number + 2]
        if following - own == end - start:
            made[start:end] = piece(own, end - start)
            continue
        pitch_hz = max(hz[number : number + 2])
        width = min(end - start, round(1.05 * rate / pitch_hz)) if pitch_hz else end - start  # one pulse, and no more
        rise = eased(np.arange(width) / width)[:, None]
        power = 1.0 if pitch_hz else 0.5  # two noises add by their powers
        made[start : start + width] += piece(own, width) * (1 - rise) ** power
        made[end - width : end] += piece(following - width, width) * rise**power
