"""ToBI's tones (Beckman and Ayers Elam 1997)."""

from typing import NamedTuple

ACCENTS = ("H*", "L*", "L+H*", "L*+H", "H+!H*")
DOWNSTEPPED = {"!H*": "H*", "L+!H*": "L+H*", "L*+!H": "L*+H"}  # each is its accent, a step lower
EDGES = ("L-L%", "L-H%", "H-L%", "H-H%", "L-", "H-")  # the last two end only an intermediate phrase


class Target(NamedTuple):
    """A point that the contour passes through, before the segments have their effects."""

    time_s: float
    height: float  # semitones from the voice's median; in `Utterance.targets`, Hz
    role: str  # "accent 1" to "accent 3", "edge 1", "edge 2" or "start"
    syllable: int  # its number in the phrase; in `Utterance.targets`, in the utterance
