"""`sonorant.copy`."""

import warnings
from collections.abc import Collection

from sonorant.copying.options import Copy, Options, PathLike
from sonorant.core.defaults import DefaultName
from sonorant.core.errors import SonorantWarning
from sonorant.core.sound import Sound
from sonorant.core.utterance import Utterance
from sonorant.pipeline import CORE_RATE, LexiconChoice
from sonorant.voices.loading import VoiceChoice

_USUAL_METHOD = DefaultName("procsy")


def copy(
    recording: Sound | PathLike,
    *,
    text: str | None = None,
    labels: PathLike | Utterance | None = None,
    method: str = _USUAL_METHOD,
    notation: str | None = None,
    tier: str | None = None,
    voice: VoiceChoice = None,
    lexicon: LexiconChoice = None,
    rules: PathLike | None = None,
    rules_off: Collection[str] = (),
    rate: int = CORE_RATE,
    seed: int = 0,
    room: float | None = None,
    phonetic: bool | str = False,
    channel: int | None = None,
) -> Copy:
    """Make a synthetic copy of a recording, from its `text` or its `labels`, or in any language from neither.

    labels: a TextGrid, an xwaves or HTK file, Sonorant's XML, or an utterance with the recording's times.
    method: "procsy" copies sonorants and makes the rest by rule; "fit" fits every frame, for the closest copy.
        With no text and no labels, it is "fit".
    notation: of the labels, "arpabet", "ipa" or "sampa", if it is not to be guessed.
    tier: the name or the number of the TextGrid's tier of phones, if its name does not show it.
    voice: whose accent the speaker has, and whose values the analysis starts from.
    rules, rules_off: a file of articulation rules in place of the standard ones, and names of rules to switch off.
    room: give the copy an echo, this many dB under the voice. Otherwise it is dry.
    phonetic: the text or the labels are IPA, or "x-sampa", and no symbol is read as an English phoneme.
    channel: which of several is copied, from 1. By default they are mixed.

    Clipping, noise and words that seem not to be there give a SonorantWarning.
    """
    if method is _USUAL_METHOD:
        method = "fit" if text is None and labels is None else "procsy"
    options = Options(method, notation, tier, voice, lexicon, rules, rules_off, rate, seed, room, phonetic, channel)
    options.check()
    from sonorant.copying.single import copy_one  # only now is it known that the `lab` extra is there

    made, doubts = copy_one(recording, text, labels, options)
    for doubt in doubts:
        warnings.warn(doubt, SonorantWarning, stacklevel=2)
    return made
