from collections.abc import Iterable, Mapping
from typing import TypeAlias

from sonorant.core.phones import Phone
from sonorant.core.tones import Target
from sonorant.core.utterance import Phrase, Segment
from sonorant.prosody.mitalk_pitch import Targets
from sonorant.prosody.shape_model import SpeakerModel

_Point: TypeAlias = tuple[float, float]
TICK_S: float

def to_semitones(targets: Iterable[Targets], reference_hz: float, scale: float) -> list[Targets]: ...
def to_hz(
    points: Iterable[_Point], median_hz: float, octaves: float, low_hz: float, high_hz: float
) -> list[_Point]: ...
def phrase_progress(phrase: Phrase, onset_s: float) -> list[_Point]: ...
def add_terms(
    speaker: SpeakerModel, progress: list[_Point], targets: list[Targets], shapes: list[Targets]
) -> list[Targets]: ...
def to_points(
    segments: list[Segment], spans: list[_Point], targets: list[Targets], dip_st: Mapping[Phone, float]
) -> list[_Point]: ...
def rising(points: list[_Point], duration_s: float) -> list[_Point]: ...
def with_segment_effects(
    phrase: Phrase,
    spans: list[_Point],
    targets: list[Target],
    numbers: Mapping[str, float],
    share: float,
    dip_st: Mapping[Phone, float],
) -> list[_Point]: ...
