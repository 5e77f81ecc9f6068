from collections.abc import Iterable

from sonorant.core.placing import Outline
from sonorant.core.utterance import Segment
from sonorant.prosody.duration_rules import DurationRules

CLAUSES: dict[str, int]
CLAUSE_BIT: dict[str, int]
WEAKENED: int
LOW_MINIMUM: int
AFTER_ASPIRATION: int
RELEASE_KINDS: tuple[str, ...]

def find_clauses(outline: Outline) -> list[int]: ...
def mitalk_durations_ms(segments: Iterable[Segment], all_clauses: list[int], rules: DurationRules) -> list[float]: ...
def release_kind(outline: Outline, place: int) -> int: ...
