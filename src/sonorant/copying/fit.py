"""The closest copy: every Klatt parameter is fitted to every frame, then voicing is given its finish."""

import numpy as np

from sonorant.analysis.klatt_fit.frame_fit import fit_tracks
from sonorant.analysis.pitch import PitchContour
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.synthesis.klatt import render
from sonorant.voices.voice import Voice

# A fit to harmonics, over three periods of moving speech, finds formants too wide and cannot see the breath between.
_NARROWING = {"B1": 0.8, "B2": 0.6, "B3": 0.55, "B4": 0.75, "B5": 0.75}
_NARROWEST_HZ = 30
_BREATH_DB, _BREATH_BY_TILT = -19, 0.5


def copy_by_fit(sound: Sound, utterance: Utterance, contour: PitchContour, voice: Voice) -> Tracks:
    """`utterance` is aligned with the sound. `voice` gives the fit its starting values."""
    fitted = fit_tracks(sound, utterance, contour, voice)
    is_voiced = fitted["AV"] > 0
    narrowed = fitted.with_columns(
        {
            name: np.where(is_voiced, np.maximum(fitted[name] * factor, _NARROWEST_HZ), fitted[name])
            for name, factor in _NARROWING.items()
        }
    )
    before, after = (float(render(tracks, warns=False).samples.std()) + 1e-9 for tracks in (fitted, narrowed))
    voicing_db = np.where(is_voiced, np.clip(fitted["AV"] + 20 * np.log10(before / after), 1, 90), 0)
    breath_db = voicing_db - _BREATH_BY_TILT * fitted["TL"] + _BREATH_DB
    finished = narrowed.with_columns({"AV": voicing_db, "AH": np.maximum(fitted["AH"], breath_db)})
    return Tracks(finished.times, finished.values.round(1))  # short in a spreadsheet, and can go to another process
