"""A quick guard against a shipped voice getting worse. The full measures are in benchmarks/evaluate.py."""

import numpy as np
import parselmouth
import pytest
from pocketsphinx import Decoder

import sonorant

VOWELS = ["IY", "IH", "EY", "EH", "AE", "AA", "AO", "OW", "UH", "UW", "AH", "ER"]
SENTENCES = """Please close the window before you leave the house
The children walked to school through the park
We need more time to finish the job
She bought a new dress for the party
The train was late because of the snow
My brother works in a small shop near the river
Could you tell me the way to the station
The doctor said that he should stay in bed
They sat by the fire and talked all night
A cold wind came down from the mountains
Put the books back on the top shelf
The price of bread has gone up again
He found the key under a large stone
Seven people were waiting at the gate
The meeting will start at half past nine
Nobody knew the answer to her question""".splitlines()


def vowel_formants(voice, symbol):
    """F1 to F3 in the middle of /hVd/: those of the tracks, and those that Praat finds."""
    text = f"[[HH {symbol}1 D]]"
    vowel = sonorant.analyze(text, voice=voice).syllables[0].vowel
    tracks, sound = sonorant.tracks(text, voice=voice), sonorant.say(text, voice=voice)
    ceiling_hz = {"woman": 5500, "child": 6400}.get(voice, 4700)
    found = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_formant_burg(maximum_formant=ceiling_hz)
    times = np.linspace(*np.interp([0.35, 0.65], [0, 1], [vowel.start_s, vowel.end_s]), 9)
    stated = [np.median([tracks.at(f"F{n}", time) for time in times]) for n in (1, 2, 3)]
    return np.array(stated), np.array(
        [np.median([found.get_value_at_time(n, time) for time in times]) for n in (1, 2, 3)]
    )


@pytest.mark.parametrize("voice", ["man", "woman", "classic"])
def test_praat_finds_the_formants_where_the_tracks_say(voice):
    errors = np.array([np.abs(np.divide(*vowel_formants(voice, symbol)) - 1) for symbol in VOWELS])
    assert np.median(errors, axis=0).max() < 0.05
    assert (errors < 0.12).mean() > 0.9


def word_errors(said, heard):
    distances = list(range(len(heard) + 1))
    for count, word in enumerate(said, 1):
        diagonal, distances[0] = distances[0], count
        for at, other in enumerate(heard, 1):
            diagonal, distances[at] = (
                distances[at],
                min(distances[at] + 1, distances[at - 1] + 1, diagonal + (word != other)),
            )
    return distances[-1]


@pytest.mark.parametrize(("voice", "most_percent"), [("man", 10), ("woman", 18)])
def test_a_small_recognizer_understands_the_voice(recognize, voice, most_percent):
    decoder = Decoder(samprate=16000, loglevel="FATAL")
    errors = 0
    for sentence in SENTENCES:
        errors += word_errors(sentence.lower().split(), recognize(decoder, f"{sentence}.", voice).split())
    assert 100 * errors / sum(len(sentence.split()) for sentence in SENTENCES) <= most_percent
