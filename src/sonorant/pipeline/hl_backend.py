"""Text to HL tracks: the articulation rules, with the pitch and the sonorants' formants that a voice gives."""

import functools
import os
import warnings
from collections.abc import Collection

import numpy as np

from sonorant.core.errors import SonorantWarning
from sonorant.core.hl import TIME_DECIMALS, HLTracks, Speaker
from sonorant.core.tracks import FRAME_S, ControlPoint, Tracks
from sonorant.core.utterance import Utterance
from sonorant.phonetics.articulation.engine import articulate, unruled_sounds
from sonorant.phonetics.articulation.given_tracks import Measures
from sonorant.phonetics.articulation.rule_file import load_rules
from sonorant.phonetics.articulation.speaker import find_speaker
from sonorant.pipeline.reading import read
from sonorant.pipeline.settings import Settings
from sonorant.pipeline.stages import make_tracks, run
from sonorant.voices.voice import Voice

# Every place of noise, before front and back vowels.
_SAMPLE = (
    "Keep a thin sheet for Paul to see how cold a train can feel, "
    "and take half a cup of soup to show her the thick tall trees."
)


class Articulator:
    """Stands in for `pipeline.make_tracks`."""

    def __init__(self, rules: str | os.PathLike[str] | None, rules_off: Collection[str]) -> None:
        self._rules = load_rules(rules, rules_off)

    def __call__(self, utterance: Utterance, settings: Settings, start_s: float = 0.0) -> HLTracks:
        speaker = speaker_of_voice(settings.voice)
        if not utterance.phrases:
            times_s = (round(time_s, TIME_DECIMALS) for time_s in (start_s, start_s + utterance.duration_s))
            return HLTracks.from_points({"ps": [ControlPoint(t, 0, "pause", False) for t in times_s]}, speaker)
        for doubt in unruled_sounds(utterance):
            warnings.warn(f"{doubt}; the backend 'klatt' says any sound", SonorantWarning, stacklevel=2)
        frames = every_frame(make_tracks(utterance, settings))
        measured = {f"f{n}": frames[f"F{n}"].astype(np.float64) for n in range(5)}
        measures = Measures(measured | {"voicing": (frames["AV"] > 0).astype(np.float64)})
        return articulate(utterance, self._rules, speaker, measures, is_recording=False, start_s=start_s)


@functools.lru_cache(maxsize=16)
def speaker_of_voice(voice: Voice) -> Speaker:
    """The constants that make the mapping sound like a voice."""
    settings = Settings(voice)
    sample = run(next(read(_SAMPLE, settings)), settings)
    return find_speaker(every_frame(make_tracks(sample, settings)), sample)


def every_frame(tracks: Tracks, count: int | None = None) -> Tracks:
    """Klatt tracks that start at 0, with a row every 5 ms and no other."""
    times = np.arange(count or round(tracks.times[-1] / FRAME_S) + 1, dtype=np.float64) * FRAME_S
    rows = np.minimum(np.searchsorted(tracks.times, times - 1e-6), len(tracks.times) - 1)
    return Tracks(times, tracks.values[rows])
