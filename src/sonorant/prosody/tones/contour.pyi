from collections.abc import Mapping

from sonorant.core.phones import Phone
from sonorant.core.tones import Target
from sonorant.core.utterance import Phrase
from sonorant.prosody.tones.choice import Plan
from sonorant.prosody.tones.tone_table import ToneTable

FASTEST_ST_PER_S: float
LEAST_MOVEMENT_ST: float

def tone_targets(phrase: Phrase, spans: list[tuple[float, float]], plan: Plan, table: ToneTable) -> list[Target]: ...
def tone_points(
    phrase: Phrase,
    spans: list[tuple[float, float]],
    targets: list[Target],
    plan: Plan,
    table: ToneTable,
    dip_st: Mapping[Phone, float],
) -> list[tuple[float, float]]: ...
