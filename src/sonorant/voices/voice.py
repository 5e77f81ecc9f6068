"""A voice, as the stages use it."""

from dataclasses import dataclass, field

from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.quality import Quality
from sonorant.phonology import PhonologyRules
from sonorant.prosody.durations import DurationRules
from sonorant.prosody.intonation import IntonationRules
from sonorant.prosody.overlap import OverlapRules

SETTING_RANGES = {
    "pitch_hz": (40, 600),
    "range_percent": (0, 300),
    "tract_length_percent": (60, 140),
    "breathiness_percent": (0, 100),
    "roughness_percent": (0, 100),
    "whisper_percent": (0, 100),
}


@dataclass(frozen=True, slots=True, eq=False)
class Voice:
    """What `load_voice` returns. Pass it as `voice=`; one can serve many threads."""

    name: str
    description: str
    accent: str
    phonology: PhonologyRules = field(repr=False)
    durations: DurationRules = field(repr=False)
    overlap: OverlapRules = field(repr=False)
    intonation: IntonationRules = field(repr=False)
    exponency: Exponency = field(repr=False)
    quality: Quality = field(repr=False)
