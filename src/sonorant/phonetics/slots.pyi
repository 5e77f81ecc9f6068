from collections.abc import Container, Sequence
from typing import NamedTuple

from sonorant.core.buffers import Buffer
from sonorant.core.descriptions import Placed
from sonorant.core.utterance import Utterance

NUCLEUS: int
CODA: int
RIME: int
ONSET: int
SYLLABLE: int
OVER: int
CONTACT: int
PAUSE: int

class Slots(NamedTuple):
    kinds: Buffer
    times: Buffer
    placed: Sequence[Placed | None]

def list_slots(utterance: Utterance, levels: Container[int]) -> Slots: ...
