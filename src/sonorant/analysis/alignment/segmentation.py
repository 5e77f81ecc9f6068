"""The second alignment: every boundary is chosen again, at 2.5 ms, with stops divided into closure and release.

One dynamic program weighs how well each stretch fits its model, how sharply the spectrum moves from one
model toward the next at each boundary, how usual each length is, and how far the first alignment is left.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sonorant.analysis.alignment.phone_models import FRAME_S, VOICING_DB, PhoneModels
from sonorant.analysis.signals import Floats
from sonorant.core.ipa import english_like
from sonorant.core.phones import PAUSE, PHONES, Phone

_FRAME_WEIGHT = 0.2  # frames overlap, so each is a fraction of an observation
_PER_DB_MOVED = 0.35
_PER_DB_OF_BURST = 0.3
_LOUDEST_BURST_DB = 25.0
_CHANGE_FRAMES = 3  # a boundary compares this many frames on either side
_RELEASE_COST = 3.0  # of a release where there need be none
_PER_FRAME_BEFORE_CLOSURE = 0.5  # of a release: in a cluster, the long one is the last stop's
_VOWEL_LIKE_DB = -13.0  # in the lowest bands: a release that is louder there has given way to voicing
_PER_VOWEL_LIKE_DB = 0.2
_NOISE_BANDS, _NOISY_DB = slice(7, 12), -18.0  # a closure or a pause is quieter than this from 2 to 5 kHz
_PER_NOISY_DB = 0.1
_REACH_FRAMES = 32
_DOUBT_FRAMES = 12.0  # of the first alignment
_HIATUS_DOUBT_FRAMES = 6.0  # between vowels, where its triphones know better
_SHORTEST_FRAMES = 6
_SHORTEST_VOWEL_FRAMES = 10
_SHORTEST_RELEASE_FRAMES = 2
_PER_MISSING_FRAME = 3.0

_GLIDING = frozenset({"vowel", "glide", "liquid"})
_MOVING_VOWELS = frozenset({"EY", "AY", "OY", "AW", "OW", "UW", "IXR", "EXR", "AXR", "OXR", "UXR"})
# Phones that the training speakers lack borrow a neighbour's model.
_STAND_INS = {"OH": "AO", "IA": "IXR", "EA": "EXR", "UA": "UXR"}


@dataclass(frozen=True, slots=True)
class Stretch:
    """A phone or a pause in a recording."""

    phone: Phone
    start_s: float
    release_s: float
    end_s: float


class Part(NamedTuple):
    """A stretch, or its closure or release."""

    models: tuple[str, str]  # of its first half and its second
    stretch: int
    is_release: bool
    is_optional: bool
    is_quiet: bool  # a pause or a closure


def model_names(phone: Phone, following: Phone = PAUSE) -> tuple[str, str]:
    symbol = english_like(phone).symbol
    symbol = _STAND_INS.get(symbol, symbol)
    if symbol == "L" and following.is_vowel:
        symbol = "L onset"
    return symbol, f"{symbol} end" if symbol in _MOVING_VOWELS else symbol


MODEL_NAMES = tuple(
    dict.fromkeys(
        [
            *(name for phone in (*PHONES.values(), PAUSE) for name in model_names(phone)),
            "L onset",
            *(f"{phone.symbol} release" for phone in PHONES.values() if phone.has_release),
        ]
    )
)
MODEL_NUMBER = {name: number for number, name in enumerate(MODEL_NAMES)}


def parts_of(stretches: Sequence[Stretch]) -> list[Part]:
    """The stretches must begin and end with a pause."""
    parts = []
    for number, stretch in enumerate(stretches):
        phone, following = stretch.phone, stretches[(number + 1) % len(stretches)].phone
        is_quiet = phone.has_release or phone is PAUSE
        parts.append(
            Part(model_names(phone, following), number, is_release=False, is_optional=False, is_quiet=is_quiet)
        )
        if phone.has_release:
            must_open = "affricate" in phone.features or bool(following.features & _GLIDING)
            name = f"{english_like(phone).symbol} release"
            parts.append(Part((name, name), number, is_release=True, is_optional=not must_open, is_quiet=False))
    return parts


def segment(stretches: Sequence[Stretch], frames: Floats, burst_db: Floats, models: PhoneModels) -> list[Stretch]:
    """Move the stretches' times to where the frames put them. `burst_db` is the sharpest rise at each frame's start."""
    parts = parts_of(stretches)
    choices, drift_costs = _boundary_choices(stretches, parts, len(frames))
    scorer = _Scorer(frames, burst_db, models)
    total = np.zeros(1)
    sources = []
    for number, part in enumerate(parts):
        starts, ends = choices[number], choices[number + 1]
        cost = scorer.stretch_costs(part, stretches[part.stretch].phone, starts, ends)
        if part.is_release and stretches[part.stretch + 1].phone.has_release:
            cost += _PER_FRAME_BEFORE_CLOSURE * (ends - starts[:, None])
        if part.is_optional:
            # It pays for both of its edges, since without it the neighbours meet at a different one.
            before, after = parts[number - 1], parts[number + 1]
            cost += _RELEASE_COST - scorer.edge(before, part, starts)[:, None] - scorer.edge(part, after, ends)
            cost = np.where(starts[:, None] == ends, -scorer.edge(before, after, ends), cost)
        elif number and not parts[number - 1].is_optional:
            total = total - scorer.edge(parts[number - 1], part, starts)
        cost += total[:, None]
        sources.append(cost.argmin(axis=0))
        total = cost.min(axis=0) + drift_costs[number + 1]

    placed = list(stretches)
    choice = 0
    for number in reversed(range(len(parts))):
        part, end_s = parts[number], float(choices[number + 1][choice] * FRAME_S)
        choice = sources[number][choice]
        start_s, stretch = float(choices[number][choice] * FRAME_S), placed[part.stretch]
        if part.is_release:
            placed[part.stretch] = replace(stretch, end_s=end_s)
        else:
            placed[part.stretch] = Stretch(
                stretch.phone, start_s, end_s, stretch.end_s if stretch.phone.has_release else end_s
            )
    return placed


def _boundary_choices(
    stretches: Sequence[Stretch], parts: list[Part], frame_count: int
) -> tuple[list[NDArray[np.intp]], list[Floats]]:
    """The frames at which each part may start, and the last may end, with the cost of each for straying."""
    times_s = [stretches[p.stretch].release_s if p.is_release else stretches[p.stretch].start_s for p in parts]
    # Guesses at least a frame apart, so that there is always a way through.
    order = np.arange(len(parts) + 1)
    slack = np.round(np.array([0, *times_s[1:], frame_count * FRAME_S]) / FRAME_S).astype(int) - order
    guesses = (np.minimum(np.maximum.accumulate(slack), frame_count - len(parts)) + order).tolist()
    choices, costs = [np.array([0])], [np.zeros(1)]
    for number, part in enumerate(parts[1:], 1):
        first, last = (guesses[number - 1], guesses[number + 1]) if part.is_release else (guesses[number],) * 2
        frames = np.arange(max(first - _REACH_FRAMES, 1), min(last + _REACH_FRAMES + 1, frame_count))
        is_hiatus = all(stretches[part.stretch - back].phone.is_vowel for back in (0, 1))
        strayed = (frames - frames.clip(first, last)) / (_HIATUS_DOUBT_FRAMES if is_hiatus else _DOUBT_FRAMES)
        choices.append(frames)
        costs.append(2 * np.sqrt(1 + strayed**2))
    return [*choices, np.array([frame_count])], [*costs, np.zeros(1)]


class _Scorer:
    def __init__(self, frames: Floats, burst_db: Floats, models: PhoneModels) -> None:
        self._frames, self._models = frames, models
        self._burst_reward = _PER_DB_OF_BURST * burst_db.clip(0, _LOUDEST_BURST_DB)
        periodic, low = (frames[:, bands].mean(axis=1) - _VOWEL_LIKE_DB for bands in (slice(1), slice(3)))
        periodic = periodic * frames[:, -1] / VOICING_DB
        self._vowel_likeness = _PER_VOWEL_LIKE_DB * np.maximum(periodic, low).clip(0, 10)
        self._noise_likeness = _PER_NOISY_DB * (frames[:, _NOISE_BANDS].mean(axis=1) - _NOISY_DB).clip(0, 10)
        span = _CHANGE_FRAMES
        sums = np.pad(frames, ((span + 1, span), (0, 0)), "edge").cumsum(axis=0)
        self._change = (sums[2 * span :] - 2 * sums[span:-span] + sums[: -2 * span]) / span

    def edge(self, before: Part, after: Part, at: NDArray[np.intp]) -> Floats:
        """The reward for passing from one part to the next at each of these frames."""
        if before.is_quiet and after.is_quiet:
            return np.zeros(len(at))
        means = self._models.means
        direction = means[MODEL_NUMBER[after.models[0]]] - means[MODEL_NUMBER[before.models[1]]]
        # The more alike the sounds, the less of an edge there is to find.
        size = np.sqrt(len(direction) * (direction @ direction + 25 * len(direction)))
        reward: Floats = self._change[at] @ direction * (_PER_DB_MOVED / size)
        return reward + self._burst_reward[at] if after.is_release else reward

    def stretch_costs(self, part: Part, phone: Phone, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> Floats:
        """Starts by ends: the cost of the part's lying between them."""
        first = min(starts[0], ends[0])
        frames = self._frames[first : max(starts[-1], ends[-1])]
        opening, closing = (MODEL_NUMBER[name] for name in part.models)
        left, right = starts[:, None] - first, ends - first
        sums = self._misfit_sums(opening, frames)
        if part.is_release or part.is_quiet:
            unlikeness = self._vowel_likeness if part.is_release else self._noise_likeness
            sums[1:] += unlikeness[first : first + len(frames)].cumsum()
        if closing == opening:
            cost = sums[right] - sums[left]
        else:
            middle, later_sums = (left + right) // 2, self._misfit_sums(closing, frames)
            cost = sums[middle] - sums[left] + later_sums[right] - later_sums[middle]

        lengths = np.arange(1, len(frames) + 1)
        length_cost = np.zeros(len(lengths))
        if phone is not PAUSE:
            usual, deviation = self._models.log_frames[opening]
            shortest = _SHORTEST_VOWEL_FRAMES if phone.is_vowel else _SHORTEST_FRAMES
            if part.is_release or phone.symbol == "Q":
                shortest = _SHORTEST_RELEASE_FRAMES
            length_cost += 0.5 * ((np.log(lengths) - usual) / deviation) ** 2
            length_cost += _PER_MISSING_FRAME * np.maximum(shortest - lengths, 0)
        return np.asarray(cost + np.append(np.inf, length_cost)[np.maximum(right - left, 0)])

    def _misfit_sums(self, model: int, frames: Floats) -> Floats:
        return np.append(0.0, np.cumsum(_FRAME_WEIGHT * self._models.misfit(model, frames)))
