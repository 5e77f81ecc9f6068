"""Fit the numbers that the Junction Grammar paper leaves free: levels, valleys and declination."""

import math
from collections.abc import Mapping

from sonorant.fitting.prosody.contours import Free, Heard, Points, fit_numbers
from sonorant.pipeline.stages import j_tree_of
from sonorant.prosody.intonation import IntonationRules
from sonorant.prosody.junction.contour import assign_junction_pitch
from sonorant.prosody.junction.stages import build_trees
from sonorant.prosody.junction_options import option_codes

# A fit to many sentences flattens every movement, so the bounds keep each one audible. The paper's two ratios stay.
_BOUNDS = {
    "initial_st": (0.5, 5), "initial_per_unit_st": (0, 0.6), "level_floor_st": (-5, -0.5), "level_ceiling_st": (2, 6),
    "step_percent": (20, 100), "reset_percent": (0, 100), "declination_st": (0, 8), "core_percent": (30, 90),
    "lead_in_st": (-4, -0.5), "valley_st_per_s": (1.5, 10), "valley_place_percent": (30, 80),
    "voiceless_stop_st": (1, 2), "voiced_stop_st": (0.3, 3), "voiceless_fricative_st": (0.3, 3),
    "close_vowel_st": (0.2, 2), "open_vowel_st": (-2, -0.1), "last_core_percent": (40, 70), "last_accent_st": (0.5, 4),
    "fall_percent": (30, 90), "final_st": (-8, -2.3), "continuation_st": (-5, -0.5),
}  # fmt: skip


def fit_junction(heard: Heard, rules: IntonationRules) -> dict[str, float]:
    """For `[junction]`. `rules` have the speaker's median and range."""
    start = rules.junction or option_codes()["default"]
    for utterance in heard.utterances:
        build_trees(utterance, None, j_tree_of, pitch_only=True)

    def contours_of(found: Mapping[str, float]) -> list[Points]:
        trial = rules._replace(junction={**start, **found})
        for utterance in heard.utterances:
            assign_junction_pitch(utterance, trial)
        return [[(time_s, 12 * math.log2(hz / rules.median_hz)) for time_s, hz in u.pitch] for u in heard.utterances]

    free = {name: Free(start[name], low, high, (high - low) / 3) for name, (low, high) in _BOUNDS.items()}
    return fit_numbers(heard, free, contours_of)
