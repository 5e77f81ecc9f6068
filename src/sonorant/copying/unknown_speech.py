"""Labels for speech that has none: a whole recording, or what an aligner marked as unknown."""

import numpy as np

from sonorant.analysis.alignment.guessing import guess_phones
from sonorant.analysis.alignment.recognizer import RATE_HZ
from sonorant.analysis.pitch import PitchContour
from sonorant.analysis.signals import resampled
from sonorant.copying.label_notation import Reading, is_unknown
from sonorant.core.errors import SonorantError
from sonorant.core.phones import PHONES
from sonorant.core.sound import Sound
from sonorant.formats.labels import Labels
from sonorant.formats.textgrid import Label

_SHORTEST_S = 0.01


def guessed_labels(sound: Sound, contour: PitchContour) -> Labels:
    phones = [Label(*phone, "the recording") for phone in guess_phones(resampled(sound, RATE_HZ), contour)]
    if not phones:
        raise SonorantError("no speech is heard in the recording")
    if not any(PHONES[label.text].is_vowel for label in phones):  # a syllable needs a nucleus
        longest = int(np.argmax([label.end_s - label.start_s for label in phones]))
        edge_s = phones[longest].end_s - _SHORTEST_S
        own = phones[longest]
        phones[longest : longest + 1] = own._replace(end_s=edge_s), own._replace(start_s=edge_s, text="AH")
    return Labels(phones, [])


def with_unknown_guessed(
    sound: Sound, contour: PitchContour, labels: list[Label], readings: list[Reading]
) -> tuple[list[Label], list[Reading]]:
    """Each label of unknown speech gives way to the phones that are heard there."""
    if not any(is_unknown(label.text) for label in labels):
        return labels, readings
    guesses = guess_phones(resampled(sound, RATE_HZ), contour)
    pairs = []
    for label, reading in zip(labels, readings, strict=True):
        if not is_unknown(label.text):
            pairs.append((label, reading))
            continue
        for start_s, end_s, symbol in guesses:
            own = label._replace(start_s=max(start_s, label.start_s), end_s=min(end_s, label.end_s))
            if own.end_s - own.start_s >= _SHORTEST_S:
                pairs.append((own, Reading((symbol + "1" * PHONES[symbol].is_vowel,))))
    return [label for label, _ in pairs], [reading for _, reading in pairs]
