import runpy
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import parselmouth
import pytest

import sonorant

APPENDIX_D = Path(__file__).parents[2] / "examples" / "appendix_d"
MODELS = ("fitted", "junction")


def heard(sound):
    """By Praat, in semitones: each word's movement, and the end against the median."""
    pitch = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_pitch(0.01, 75, 300)
    hz = pitch.selected_array["frequency"]
    times_s, st = pitch.xs()[hz > 0], 12 * np.log2(hz[hz > 0] / np.median(hz[hz > 0]))
    within = {word.text: st[(times_s >= word.start) & (times_s < word.end)] for word in sound.words}
    return {text: np.ptp(own) for text, own in within.items() if len(own)}, np.median(st[-5:])


def largest(sound):
    movements = heard(sound)[0]
    return max(movements, key=movements.get)


def reading(name):
    return sonorant.say((APPENDIX_D / f"{name}.jtree").read_text(encoding="utf-8"), tree=True)


@pytest.mark.parametrize(
    ("name", "word"),
    list(
        zip(
            ["1b", "1c", "1d", "3b", "3c", "4a", "4b", "5a", "5b", "8b", "8c", "8d"],
            ["John", "drove", "store", "study", "boys", "apples", "eating", "one", "I", "John", "buys", "rice"],
            strict=True,
        )
    ),
)
def test_the_papers_readings_move_most_on_their_focus(name, word):
    assert largest(reading(name)) == word


def test_the_two_readings_of_john_or_mary():
    (which, low), (_, high) = heard(reading("2a")), heard(reading("2b"))
    assert low < -1 and high > 1
    assert min(which["John"], which["Mary"]) > which["come"] + 3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "text",
    ["I want *six* more.", "It is *on* the wall.", "Did *Anna* win the game?", "Of course, *we* knew it all along."],
)
def test_the_largest_movement_is_on_the_starred_word(text, model):
    assert largest(sonorant.say(text, intonation=model)) == text.split("*")[1]


@pytest.mark.parametrize("model", MODELS)
def test_a_focused_first_word_is_unlike_the_neutral_reading(model):
    neutral, focused = (
        heard(sonorant.say(f"{j} drove to the store.", intonation=model))[0] for j in ("John", "*John*")
    )
    assert focused["John"] > neutral["John"] + 4 and focused["store"] < neutral["store"] - 2


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("text", "is_high"),
    [
        ("It is raining.", False),
        ("Is it raining?", True),
        ("It is raining?", True),
        ("You went where?", True),
        ("So where are you going?", False),
        ("Is it red or green?", False),
        ("Did John or Mary come?", True),
        ("Did *John* or *Mary* come?", False),
        ("Is it *red or green*?", True),
        ("Can you stay a day or two?", True),
        ("Have you any brothers or cousins?", True),
        ("Are you coming or not?", False),
    ],
)
def test_endings(text, is_high, model):
    end_st = heard(sonorant.say(text, intonation=model))[1]
    assert end_st > 1 if is_high else end_st < -1


@pytest.mark.parametrize(
    ("context", "marked"),
    [
        ("What happened?", "John drove to the store."),
        ("Who drove to the store?", "*John* drove to the store."),
        ("How did John get to the store?", "John *drove* to the store."),
        ("Where did John drive?", "John drove to the *store*."),
        ("Who drove to the store?", "*I* did."),
        ("Who drove to the store?", "It was *Mary*."),
        ("Who drove to the store?", "The old *man* took the car."),
        ("Who wrote the letter?", "The letter was written by *Tom*."),
        ("Who came?", "*John* and *Mary* came."),
        ("Which boys get good grades?", "The boys who *study* get good grades."),
        ("Does John sell rice?", "No, John *buys* rice."),
        ("Did Mary buy a blue car?", "She bought a *red* car."),
        ("Is the book under the table?", "The book is *on* the table."),
        ("John didn't drive.", "John *did* drive."),
        ("Did John or Mary come?", "*Mary* came."),
        ("Where is it?", "It is in the *police* station."),
        ("It is raining.", "Mary bought a hat."),
        ("", "Mary bought a hat."),
    ],
)
def test_context_finds_the_focus(context, marked):
    found = sonorant.analyze(marked.replace("*", ""), context=context).words
    assert [word.text for word in found if word.is_emphasized] == marked.split("*")[1::2]


def test_stars_outrank_the_context_and_skip_weak_words():
    words = sonorant.analyze("John drove *to the police station*.", context="Who drove?").words
    assert [word.text for word in words if word.is_emphasized] == ["police"]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("text", ["*I* have a police *station*.", "Did *John* or *Mary* come?"])
def test_pitch_only_changes_nothing_but_pitch(text, model):
    marked, plain = (sonorant.tracks(t, intonation=model, pitch_only=True) for t in (text, text.replace("*", "")))
    assert [name for name in plain.names if not np.array_equal(marked[name], plain[name])] == ["F0"]


def test_the_example_makes_every_sound_and_the_figure(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["appendix_d.py", str(tmp_path)])
    runpy.run_path(str(APPENDIX_D.with_suffix(".py")), run_name="__main__")
    assert len({path.read_bytes() for path in tmp_path.glob("*.wav")}) == 21
    assert len(ElementTree.parse(tmp_path / "appendix_d.svg").findall(".//{*}svg")) == 42
