"""Write docs/ipa-chart.md: the main figures of each letter of the IPA, as the default voice says it."""
# ruff: noqa: RUF001

from pathlib import Path

import numpy as np

import sonorant
from sonorant.core.ipa import chart

PAGE = Path(__file__).resolve().parent.parent / "docs" / "ipa-chart.md"
AFFRICATES = "p͡f t͡s d͡z t͡ʃ d͡ʒ ʈ͡ʂ t͡ɕ t͡ɬ".split()  # noqa: SIM905
OPENING = """\
# The IPA chart, in figures

What `man` makes of each letter with [`--phonetic`](ipa.md). `python tools/write_ipa_chart.py` writes this page.
Formants are in Hz, read from the tracks. The features are those that [a rule](ipa.md#restate-a-sound) can name.

## Vowels

Each is said alone, and measured at its middle.

| Vowel | Features | F1 | F2 | F3 |
|---|---|---|---|---|
"""
CONSONANTS = """
## Consonants

Each is said in [aˈCa]. The formants are those at its release, or at its middle if it has none. Its length is in ms,
with the release after a plus sign. Noise is the spectrum's centre of gravity above 750 Hz, in the fricative or burst.

| Consonant | Features | Length | F1 | F2 | F3 | Noise |
|---|---|---|---|---|---|---|
"""


def formants_at(text: str, time_s: float) -> str:
    tracks = sonorant.tracks(text, phonetic=True)
    return " | ".join(f"{round(tracks.at(f'F{number}', time_s), -1):.0f}" for number in (1, 2, 3))


def vowel_row(letter: str) -> str:
    [segment] = sonorant.analyze(letter, phonetic=True).segments
    features = chart("letters")[letter].removeprefix("vowel ")
    return f"| {letter} | {features} | {formants_at(letter, (segment.start_s + segment.end_s) / 2)} |\n"


def consonant_row(symbol: str) -> str:
    text = f"aˈ{symbol}a"
    segment = sonorant.analyze(text, phonetic=True).segments[1]
    is_released, noise = segment.release_ms > 0, ""
    if "obstruent" in segment.phone.features and "implosive" not in segment.phone.features:
        sound = sonorant.say(text, phonetic=True)
        from_s = segment.release_s if is_released else segment.start_s + 0.02
        samples = sound.samples[round(from_s * sound.rate) : round((segment.end_s - 0.003) * sound.rate)]
        power, hz = (
            np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 4096)) ** 2,
            np.fft.rfftfreq(4096, 1 / sound.rate),
        )
        noise = f"{round(np.average(hz[hz > 750], weights=power[hz > 750]), -2):.0f}"
    length = f"{segment.duration_ms:.0f}" + f" + {segment.release_ms:.0f}" * is_released
    features = chart("letters")[symbol[-1]].replace("fricative", "affricate" if len(symbol) > 1 else "fricative")
    at_s = segment.release_s if is_released else (segment.start_s + segment.end_s) / 2
    return f"| {symbol} | {features} | {length} | {formants_at(text, at_s)} | {noise} |\n"


def page() -> str:
    vowels = [letter for letter, features in chart("letters").items() if features.startswith("vowel")]
    consonants = [*(letter for letter in chart("letters") if letter not in vowels), *AFFRICATES]
    return "".join([OPENING, *map(vowel_row, vowels), CONSONANTS, *map(consonant_row, consonants)])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
