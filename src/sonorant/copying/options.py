"""What a copy is asked to be, and what comes back."""

import os
from collections.abc import Collection
from dataclasses import dataclass, field
from importlib.util import find_spec

from sonorant.core.errors import MissingExtraError, SonorantError
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.pipeline import LexiconChoice
from sonorant.synthesis.echo import echo_level_db
from sonorant.synthesis.klatt import Synthesizer
from sonorant.voices.loading import VoiceChoice

PathLike = str | os.PathLike[str]
METHODS = ("procsy", "fit")


@dataclass(frozen=True, slots=True, eq=False)
class Copy:
    """What `copy` returns. All of it is on the recording's time axis."""

    sound: Sound  # `render(tracks)`, with the times of the words and phones
    tracks: Tracks  # HL parameters from "procsy", and Klatt parameters from "fit"
    utterance: Utterance = field(repr=False)
    recording: Sound = field(repr=False)  # the channel that was copied
    original: Sound | None = field(default=None, repr=False)  # with all its channels, unless one was chosen

    @property
    def klatt_tracks(self) -> Tracks:
        """The Klatt parameters, whichever the method."""
        from sonorant.synthesis.hl import to_klatt

        return to_klatt(self.tracks)


@dataclass(frozen=True, slots=True)
class Options:
    """The keywords that `copy` and `copy_folder` share."""

    method: str
    notation: str | None
    tier: str | None
    voice: VoiceChoice
    lexicon: LexiconChoice
    rules: PathLike | None
    rules_off: Collection[str]
    rate: int
    seed: int
    room: float | None = None
    phonetic: bool | str = False
    channel: int | None = None

    def check(self) -> None:
        if self.method not in METHODS:
            raise SonorantError(f"the method is {' or '.join(METHODS)}, not {self.method!r}")
        if self.method != "procsy" and (self.rules is not None or self.rules_off):
            raise SonorantError(f"articulation rules belong to the method 'procsy', not to {self.method!r}")
        if not all(map(find_spec, ("pocketsphinx", "scipy"))):
            raise MissingExtraError("copying a recording", "lab")
        Synthesizer(self.rate, self.seed)
        echo_level_db(self.room or 0)
