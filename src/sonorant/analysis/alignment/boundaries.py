"""From the recognizer's rough phones to exact stretches and real pauses."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sonorant.analysis import pitch
from sonorant.analysis.alignment import phone_models
from sonorant.analysis.alignment.landmarks import Landmarks
from sonorant.analysis.alignment.phone_models import BAND_COUNT, FRAME_S, PhoneModels
from sonorant.analysis.alignment.segmentation import MODEL_NUMBER, Stretch, model_names, segment
from sonorant.analysis.alignment.transitions import centre_transitions
from sonorant.analysis.pitch import PitchContour
from sonorant.analysis.signals import Floats
from sonorant.core.phones import PAUSE

SHORTEST_PAUSE_S = 0.08  # a shorter silence belongs to the sounds beside it
_UNSEEN_CLOSURE_S = 0.07  # next to a pause, a closure's edge makes no sound
_LONGEST_PREVOICING_S = 0.16
_SHORTEST_S = 0.002


class Evidence:
    """What a recording shows, measured once for any number of segmentations."""

    def __init__(self, samples: Floats, contour: PitchContour) -> None:
        self.contour = contour
        self.levels_db = phone_models.band_levels(samples)
        self.landmarks = Landmarks(samples)

    def frames(self, stretches: Sequence[Stretch], models: PhoneModels | None) -> Floats:
        """The models' features. The middles of the vowels set the level; without models, their plain mean does."""
        vowels = [stretch for stretch in stretches if stretch.phone.is_vowel] or stretches
        spans = [
            np.arange(int((3 * s.start_s + s.end_s) / 4 / FRAME_S), int((s.start_s + 3 * s.end_s) / 4 / FRAME_S) + 1)
            for s in vowels
        ]
        excess_db = self.levels_db[np.concatenate(spans).clip(0, len(self.levels_db) - 1)]
        if models is not None:
            numbers = [[MODEL_NUMBER[name] for name in model_names(stretch.phone)] for stretch in vowels]
            expected_db = models.means[numbers, :BAND_COUNT].mean(axis=1)
            excess_db = excess_db - np.repeat(expected_db, [len(span) for span in spans], axis=0)
        return phone_models.features(self.levels_db, excess_db.mean(axis=0), self.contour)

    def refine(self, rough: Sequence[Stretch], models: PhoneModels, *, centred: bool = True) -> list[Stretch]:
        """Exact times for stretches that begin and end with a pause.

        Training leaves transitions uncentred, or the glides would shrink a little more in every round.
        """
        frames = self.frames(rough, models)
        placed = segment(rough, frames, self.landmarks.bursts_by_frame(), models.in_noise(frames))
        return self.landmarks.sharpen(centre_transitions(placed, frames) if centred else placed)


def settle_pauses(stretches: Sequence[Stretch], contour: PitchContour, *, keep_all: bool) -> list[Stretch]:
    """Give closures their share of each silence, and close the silences that are then too short to be pauses."""
    settled = list(stretches)
    for number, pause in enumerate(stretches):
        if pause.phone is not PAUSE:
            continue
        before = settled[number - 1] if number else None
        after = settled[number + 1] if number + 1 < len(settled) else None
        start_s, end_s = pause.start_s, pause.end_s
        if before and _ends_closed(before):
            start_s = before.start_s + _UNSEEN_CLOSURE_S
        if after and after.phone.has_release:
            end_s = after.release_s - _closure_after_pause_s(after, contour)
        earliest_s = before.start_s + _SHORTEST_S if before else 0.0
        latest_s = after.release_s - _SHORTEST_S if after else pause.end_s

        if before and after and end_s - start_s < SHORTEST_PAUSE_S:
            if not keep_all:
                start_s = end_s = _meeting_time_s(before, pause, after)
            elif end_s - start_s < min(pause.end_s - pause.start_s, SHORTEST_PAUSE_S / 2):
                start_s, end_s = pause.start_s, pause.end_s
        elif after:
            end_s = min(max(end_s, earliest_s), latest_s)
        else:
            start_s = min(start_s, latest_s)
        settled[number] = Stretch(PAUSE, start_s, end_s, end_s)
        if before:
            release_s = before.release_s if before.release_s < before.end_s else start_s
            settled[number - 1] = replace(before, release_s=release_s, end_s=start_s)
        if after:
            settled[number + 1] = replace(after, start_s=end_s)
    return settled


def _ends_closed(stretch: Stretch) -> bool:
    return stretch.phone.has_release and stretch.release_s == stretch.end_s


def _closure_after_pause_s(stop: Stretch, contour: PitchContour) -> float:
    """A voice bar shows how long the closure was."""
    first, end = (max(round((stop.release_s - ago_s) / pitch.FRAME_S), 0) for ago_s in (_LONGEST_PREVOICING_S, 0.02))
    is_voiced = contour.hz[first:end][::-1] > 0
    voiced_s = float(np.cumprod(is_voiced).sum()) * pitch.FRAME_S + 0.02
    return max(voiced_s, _UNSEEN_CLOSURE_S) if "voiced" in stop.phone.features else _UNSEEN_CLOSURE_S


def _meeting_time_s(before: Stretch, silence: Stretch, after: Stretch) -> float:
    """A short silence goes to the quieter neighbour."""

    def quietness(stretch: Stretch, is_closed: bool) -> int:
        features = stretch.phone.features
        return 3 if is_closed else 2 if "glottal" in features else 1 if "obstruent" in features else 0

    lead = quietness(before, _ends_closed(before)) - quietness(after, after.phone.has_release)
    return silence.end_s if lead > 0 else silence.start_s if lead < 0 else (silence.start_s + silence.end_s) / 2
