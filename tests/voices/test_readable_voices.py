"""The fitted voices are small, their processes can be switched off, and what a user states is what the tracks have."""

import math
import random
from collections import Counter

import numpy as np
import pytest

import sonorant
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.phones import PHONES
from sonorant.fitting.model import list_rows
from sonorant.phonetics.interpretation import statements_used
from sonorant.voices.processes import processes_of

FITTED = pytest.mark.parametrize("name", ["man", "woman"])
FORMANTS = sum(1 << KLATT_COLUMN[name] for name in ("F1", "F2", "F3"))
TEXT = (
    "Two blue moons shone on a tileless roof, and the old man who sang of it was standing right there. Oh. Ill? "
    "Yes, she swept the street, kept a cute pet in the backache, tried to read ahead, and hid his big vase. "
    "Put the button far away, then laugh at a key door in the saw egg. Map. The ink spilt by an odd tea chest. "
    "My name is on a fine vehicle."
)


def heir(folder, parent, rules, version=2, toml=""):
    (folder / "voice.toml").write_text(f'format = {version}\ninherits = "{parent}"\n{toml}')
    (folder / "own.rules").write_text(rules)
    return sonorant.load_voice(folder)


def middle(text, voice, symbol, parameter):
    vowels = [s for s in sonorant.analyze(text, voice=voice).segments if s.phone.symbol == symbol and s.stress]
    tracks = sonorant.tracks(text, voice=voice)
    return [tracks.at(parameter, (vowel.start_s + vowel.end_s) / 2) for vowel in vowels]


def nonsense(count):
    chance = random.Random(0)
    vowels = "IY IH EY EH AE AA AO AH OW UH UW ER AY AW OY".split()  # noqa: SIM905
    consonants = [symbol for symbol, phone in PHONES.items() if not phone.is_vowel and symbol not in ("DX", "Q")]

    def word():
        parts = (
            [*chance.sample(consonants, chance.randrange(3)), chance.choice(vowels) + chance.choice("01")] for _ in "ab"
        )
        return " ".join(
            [*(symbol for part in parts for symbol in part), *chance.sample(consonants, chance.randrange(3))]
        )

    return " ".join(f"[[{word()}]]{chance.choice(['', '', ',', '.'])}" for _ in range(count))


@FITTED
def test_few_statements_touch_the_formants_and_few_bear_on_one_segment(name):
    exponency = sonorant.load_voice(name).exponency
    touching = {s for n, s in enumerate(exponency.rules.statements) if exponency.rules.columns_of(n) & FORMANTS}
    assert len(touching) <= 250
    counts = Counter()
    for placed, statements in statements_used(sonorant.analyze(TEXT + nonsense(1500), voice=name), exponency):
        counts[placed.segment] += len(touching.intersection(statements))
    assert max(counts.values()) <= 8


@FITTED
def test_every_stated_number_is_a_possible_value_and_timbre_leaves_the_formants_alone(name):
    rules = sonorant.load_voice(name).exponency.rules
    for row in list_rows(rules):
        parameter, statement = KLATT[row.column], row.statement
        assert statement.process or not statement.is_adjustment
        assert not (statement.file.path.endswith("timbre.rules") and 1 << row.column & FORMANTS)
        for locus, early, late in rules.cells.tolist()[row.cells]:
            assert statement.is_adjustment or 1 in (early, late) or parameter.low <= locus <= parameter.high


def test_a_locus_out_of_range_is_refused_since_format_2(tmp_path):
    rules = "onset [P]\n at start end\n F2 29<69"
    heir(tmp_path, "man", rules, version=1)
    with pytest.raises(sonorant.SonorantError, match=r"own\.rules:3: F2 is 29; its range is 300 to 4500"):
        heir(tmp_path, "man", rules)


@pytest.mark.parametrize(
    "process", [name for name in processes_of(sonorant.load_voice()) if name not in ("unreleased", "linking_r")]
)
def test_each_process_says_what_it_is_and_can_be_switched_off(process):
    assert 20 < len(processes_of(sonorant.load_voice())[process]) <= 120
    wpm = 400 if process == "fast_speech" else None
    on, off = (sonorant.tracks(TEXT, wpm=wpm, rules_off=names) for names in ((), [process]))
    assert not np.array_equal(on.values, off.values)


def test_a_process_may_be_named_as_it_is_spoken_or_switched_off_in_a_voice(tmp_path):
    wanted = sonorant.tracks("key", rules_off=["velar_pinch"]).values
    assert np.array_equal(sonorant.tracks("key", rules_off="Velar pinch").values, wanted)
    voice = heir(tmp_path, "man", "", toml='[processes]\noff = ["velar_pinch"]')
    assert np.array_equal(sonorant.tracks("key", voice=voice).values, wanted)
    with pytest.raises(sonorant.SonorantError, match=r"no process named 'velar_punch'; there are .*velar_pinch"):
        sonorant.tracks("key", rules_off=["velar_punch"])


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("parent", sonorant.list_voices())
@pytest.mark.parametrize(
    ("symbol", "parameter", "value", "text"),
    [
        ("UW", "F2", 1800, "Two blue moons. You rule the cool pool. Who?"),
        ("IH", "F1", 350, "Bit by bit the wind will kick a thin lip. It."),
        ("AE", "F3", 2200, "The man ran after a black cat with Sally."),
        ("EH", "B1", 200, "Ten men met a bed."),
    ],
)
def test_what_an_heir_states_is_in_the_tracks(tmp_path, version, parent, symbol, parameter, value, text):
    voice = heir(tmp_path, parent, f"nucleus [{symbol}]\n at 15% 90%\n {parameter} {value}", version)
    found = middle(text, voice, symbol, parameter)
    assert len(found) > 2
    assert found == pytest.approx([value] * len(found), rel=0.03)
    own = [p.value for p in sonorant.tracks(text, voice=voice).control_points(parameter) if "own.rules" in p.rule]
    assert Counter(round(each) for each in own).most_common(1)[0][0] == value


def test_an_inherited_rime_does_not_cover_an_heirs_vowel(tmp_path):
    assert middle("Ah.", heir(tmp_path, "classic", "nucleus [AA]\n at 50%\n TL 30"), "AA", "TL") == [30]


@pytest.mark.parametrize(("version", "wanted_ms"), [(1, 0), (2, -30)])
def test_a_syllable_reaches_back_since_format_2(tmp_path, version, wanted_ms):
    voice = heir(tmp_path, "man", "syllable [AA]\n at start-30ms end\n F4 3300", version)
    first = next(p for p in sonorant.tracks("neon", voice=voice, wpm=120).control_points("F4") if "own.rules" in p.rule)
    vowel = sonorant.analyze("neon", voice=voice, wpm=120).segments[2]
    assert 1000 * (first.time - vowel.start_s) == pytest.approx(wanted_ms, abs=0.1)


def test_an_heirs_adjustment_adds_to_what_it_inherits(tmp_path):
    voice = heir(tmp_path, "man", "adjust nucleus [UW]\n at 50%\n F2 +200")
    assert middle("Boo", voice, "UW", "F2")[0] == pytest.approx(middle("Boo", "man", "UW", "F2")[0] + 200, abs=1)


def test_an_heirs_constant_holds_unless_it_is_a_resting_value_that_it_inherits(tmp_path):
    assert set(sonorant.tracks(TEXT, voice=heir(tmp_path, "man", "", toml="[constants]\nOQ = 70"))["OQ"]) == {70}
    assert sonorant.tracks("man", voice=heir(tmp_path, "classic", "", toml="[constants]\nFNZ = 280"))["FNZ"].max() > 400


@FITTED
def test_a_transition_starts_at_the_release_whatever_the_voicing_does(name):
    def first_formant(word, after_s):
        stop = sonorant.analyze(word, voice=name).segments[0]
        tracks = sonorant.tracks(word, voice=name)
        return tracks.at("F1", stop.release_s + after_s), tracks.at("F1", stop.end_s)

    (pa, pa_at_voicing), (ba, ba_at_voicing) = (first_formant(f"[[{stop} AA1]]", 0.02) for stop in "PB")
    assert math.isclose(pa, ba, rel_tol=0.05)
    assert pa_at_voicing > ba_at_voicing + 150
