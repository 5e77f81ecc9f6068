"""ToBI's tones: chosen by rule, stated, written out, and stepped between."""

import itertools
import shutil
from pathlib import Path

import numpy as np
import parselmouth
import pytest

import sonorant
from sonorant import SonorantError, stimuli
from sonorant.apps.cli import run
from sonorant.voices.folders import SHIPPED

FITTED = pytest.mark.parametrize("voice", ["man", "woman"])
ANY = pytest.mark.parametrize("voice", ["man", "woman", "classic"])
MELANIE = "Melanie will marry Manny"


def tones_of(text, **options):
    sound = sonorant.say(text, **options)
    return " ".join(f"{text[slice(*tone.span)]}:{tone.name}" if "*" in tone.name else tone.name for tone in sound.tones)


def heard_st(sound, voice):
    """Praat's pitch, as times and semitones from the voice's median."""
    median_hz = sonorant.load_voice(voice).intonation.median_hz
    pitch = parselmouth.Sound(np.asarray(sound.samples, float), sound.rate).to_pitch(
        0.005, 0.62 * median_hz, 2 * median_hz
    )
    hz = pitch.selected_array["frequency"]
    return pitch.xs()[hz > 0], 12 * np.log2(hz[hz > 0] / median_hz)


def word_st(tones, number, voice):
    sound = sonorant.say(MELANIE, tones=tones, voice=voice)
    times_s, st = heard_st(sound, voice)
    is_inside = (times_s >= sound.words[number].start) & (times_s <= sound.words[number].end)
    return times_s[is_inside], st[is_inside]


@pytest.mark.parametrize(
    ("text", "tones"),
    [
        ("Melanie will marry Manny.", "Melanie:L+H* marry:H* Manny:!H* L-L%"),
        ("When it rains, we stay inside.", "rains:H* L-H% stay:L+H* inside:!H* L-L%"),
        ("We bought apples, pears, and figs.", "bought:H* apples:H* H-L% pears:H* H-L% figs:H* L-L%"),
        ("Are you ready?", "ready:L* H-H%"),
        ("Where is the rocker?", "Where:L+H* rocker:H+!H* L-L%"),
        ("Is it tea or coffee?", "tea:L* H- coffee:H* L-L%"),
        ("You came, didn't you?", "came:H* L-L% didn't:L* H-H%"),
        ("It's cold, isn't it.", "cold:H* L-L% isn't:H* L-L%"),
        ("Are you ready, Mary?", "ready:L* H-H% Mary:L* H-H%"),
        ("Thank you, John.", "Thank:H* L-L% John:L* L-L%"),
        ('"I am tired," she said.', "tired:H* L-L% said:L* L-L%"),
        ('"Are you coming?" she asked.', "coming:L* H-H% asked:L* L-L%"),
        ("# The road\nIt was late.", "road:H* L-L% late:H* L-L%"),
        ("John *drove* to the store.", "John:H* drove:L+H* L-L%"),
        ("Did *John* drive to the store?", "John:L* H-H%"),
    ],
)
def test_each_kind_of_phrase_has_its_tune(text, tones):
    assert tones_of(text) == tones


def peak_st(text, spelling, occurrence=0, voice="man"):
    utterance = sonorant.analyze(text, voice=voice)
    vowel = [each for each in utterance.syllables if each.is_accented and each.word.text == spelling][occurrence].vowel
    return 12 * np.log2(np.interp(np.linspace(vowel.start_s, vowel.end_s), *np.array(utterance.pitch).T).max())


@pytest.mark.parametrize("aside", ["(a lonely one)", "\N{EM DASH} a lonely one \N{EM DASH}", "- a lonely one -"])
def test_an_aside_is_lower(aside):
    assert (
        peak_st(f"The house {aside} was old.", "lonely") < peak_st("The house, a lonely one, was old.", "lonely") - 1.5
    )


def test_a_heading_is_higher():
    plain = peak_st("The lonely road.\n\nIt was late.", "lonely")
    assert peak_st("The lonely road\n\nIt was late.", "lonely") > plain + 1
    assert peak_st("The lonely road", "lonely") == plain


@FITTED
def test_a_paragraph_sinks_and_the_next_resets(voice):
    sentence = "Many a man will moan."
    text = f"{sentence} {sentence} {sentence}\n\n{sentence}"
    first, second, third, fresh = (peak_st(text, "Many", number, voice) for number in range(4))
    assert first > second + 0.3 > third + 0.45
    assert fresh == pytest.approx(first, abs=0.01)
    pieces = sonorant.stream(iter(text), voice=voice)
    assert np.array_equal(np.concatenate([piece.samples for piece in pieces]), sonorant.say(text, voice=voice).samples)


@ANY
def test_stated_accents_are_heard(voice):
    (high_s, high), (_, low), (rising_s, rising), (late_s, late) = (
        word_st(f"Melanie:{accent} Manny:H* L-L%", 0, voice) for accent in ("H*", "L*", "L+H*", "L*+H")
    )
    assert np.median(high) > np.median(low) + 2.5
    assert high_s[high[8:].argmax()] < rising_s[rising[8:].argmax()] < late_s[late[8:].argmax()] - 0.04
    assert late[len(late) // 2 :].max() > late[: len(late) // 2].min() + 3
    stepped, level = (word_st(f"Melanie:H* marry:{accent} Manny:H*", 2, voice)[1].max() for accent in ("!H*", "H*"))
    assert stepped < level - 0.7


@ANY
def test_stated_phrase_tones_are_heard(voice):
    tails = [word_st(f"Melanie:H* {edge}", 3, voice)[1] for edge in ("L-L%", "L-H%", "H-L%", "H-H%")]
    ends = [np.median(tail[-4:]) for tail in tails]
    assert all(lower + 0.5 < higher for lower, higher in itertools.pairwise(ends)), ends
    assert ends[1] > word_st("Melanie:H* L-H%", 1, voice)[1].min() + 1


@pytest.mark.parametrize(
    ("text", "stated", "tones"),
    [
        (MELANIE, "Melanie:L+H* Manny:!H* L-L%", "Melanie:L+H* Manny:!H* L-L%"),
        (MELANIE, "melanie:l* H-H%", "Melanie:L* H-H%"),
        (MELANIE, "will:H*", "will:H* L-L%"),
        (MELANIE, "Melanie:H* L-H% Manny:H*", "Melanie:H* L-H% Manny:H* L-L%"),
        (MELANIE, "Melanie:H* marry L- Manny:L*H-H%", "Melanie:H* L- Manny:L* H-H%"),
        ("John saw John. Did he?", "John#2:H* he:H* L-L%", "John:H* L-L% he:H* L-L%"),
        ("John saw John.", "saw John:L*", "John:L* L-L%"),
        ("It costs 12.", "12:L+H*", "12:L+H* L-L%"),
    ],
)
def test_the_notation(text, stated, tones):
    assert tones_of(text, tones=stated) == tones


def test_stated_accents_leave_the_timing_alone():
    plain, stated = sonorant.say(MELANIE), sonorant.say(MELANIE, tones="marry:L* H-H%")
    assert stated.phones == plain.phones


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ("Melanie:X*", "'X\\*' is not a tone. The accents are H\\* "),
        ("Melanie:H* L-M%", "'L-M%'"),
        ("Mary:H*", "'Mary', which is not in the text; its words are: Melanie"),
        ("Manny:H* Melanie:H*", "'Melanie', which is out of the text's order"),
        ("H* L-L%", "needs its word"),
        ("L-H% Manny:H*", "must follow a word"),
        ("Melanie:H*L*", "has both H\\* and L\\*"),
        ("will:H*", "comes more than once in the text: write will#1"),
        ("", "have no tone"),
    ],
)
def test_a_wrong_tone_or_word_is_named(stated, message):
    with pytest.raises(SonorantError, match=message):
        sonorant.say(f"{MELANIE}, she will.", tones=stated)


@pytest.mark.parametrize("options", [{"intonation": "mitalk"}, {"intonation": "junction"}, {"context": "Who?"}])
def test_tones_are_for_the_fitted_model(options):
    with pytest.raises(SonorantError, match="tones state the whole tune"):
        sonorant.say(MELANIE, tones="Manny:H*", **options)


@pytest.mark.parametrize("is_from_command", [False, True])
def test_our_textgrid_states_the_same_tones_again(is_from_command, tmp_path):
    stated, grid = "Melanie:L*+H H- Manny:L+H* L-H%", tmp_path / "a.TextGrid"
    if is_from_command:
        assert run(["say", MELANIE, "--tones", stated, "-o", str(tmp_path / "a.wav"), "--timings", str(grid)]) == 0
    else:
        stimuli.Speech.from_text(MELANIE, tones=stated).save(grid)
    assert np.array_equal(sonorant.say(MELANIE, tones=grid).samples, sonorant.say(MELANIE, tones=stated).samples)
    grid.write_text(grid.read_text(encoding="utf-8").replace("L*+H", "X*?"), encoding="utf-8")
    with pytest.raises(SonorantError, match=r"a.TextGrid: tier 'tones', point 1: 'X\*\?' is not a tone"):
        sonorant.say(MELANIE, tones=str(grid))


def test_the_trace_and_the_picture_show_the_tones(capsys):
    assert run(["trace", MELANIE, "--tones", "Melanie:L+H* H-H%"]) == 0
    assert "F0TARG: Tones: Melanie:L+H* Manny H-H%" in capsys.readouterr().out
    figure = stimuli.Speech.from_text(MELANIE).plot()
    assert {"L+H*", "!H*", "L-L%"} <= {text.get_text() for axes in figure.axes for text in axes.texts}


def test_a_stream_has_the_tones_of_say():
    text = "When it rains, the old man stays inside with his dog. Does he?"
    found, zero_s = [], 0.0
    for piece in sonorant.stream(text):
        found += [(tone.name, pytest.approx(zero_s + tone.time, abs=1e-4)) for tone in piece.tones]
        zero_s += piece.duration
    assert [(tone.name, tone.time) for tone in sonorant.say(text).tones] == found


def test_repitch_takes_tones(tmp_path):
    recording = sonorant.say(MELANIE)
    stimuli.Speech.from_text(MELANIE, tones="Melanie:L* H-H%").save(tmp_path / "a.TextGrid")
    for how in ({"text": MELANIE, "tones": "Melanie:L* H-H%"}, {"tones": tmp_path / "a.TextGrid"}):
        made = sonorant.repitch(recording, **how)
        _, st = heard_st(made, "man")
        assert np.median(st[-20:]) > st[:50].min() + 7
        assert [tone.name for tone in made.tones] == ["L*", "H-H%"]


def test_a_continuum_slides_the_peak_and_keeps_its_height(tmp_path):
    tunes = ("Melanie:L+H* Manny:!H* L-L%", "Melanie:L*+H Manny:!H* L-L%")
    assert run(["continuum", MELANIE, "--tones", *tunes, "--steps", "6", "-o", str(tmp_path / "peaks")]) == 0
    steps = stimuli.Continuum.load(tmp_path / "peaks")
    peaks = []
    for step in steps:
        is_early = (step.tracks.times > 0.1) & (step.tracks.times < step.word("marry").start)
        peaks.append(
            (step.tracks.times[is_early][step.tracks["F0"][is_early].argmax()], step.tracks["F0"][is_early].max())
        )
    times_s, st = np.array(peaks)[:, 0], 12 * np.log2(np.array(peaks)[:, 1])
    assert times_s == pytest.approx(np.linspace(times_s[0], times_s[-1], 6), abs=0.012)
    assert times_s[-1] - times_s[0] > 0.06
    assert st == pytest.approx(np.linspace(st[0], st[-1], 6), abs=0.5)


def test_an_edit_of_pitch_takes_away_the_tones_there():
    edited = stimuli.Speech.from_text(MELANIE).word("Melanie").shift(F0=20)
    assert [tone.name for tone in edited.render().tones] == ["H*", "!H*", "L-L%"]


def heir(folder, version, pitch=""):
    folder.mkdir()
    (folder / "voice.toml").write_text(f'format = {version}\ninherits = "man"\n', encoding="utf-8")
    (folder / "pitch.toml").write_text(pitch, encoding="utf-8")
    return folder


def test_an_edited_tone_is_what_the_contour_has(tmp_path):
    voice = heir(tmp_path / "mine", 2, '[accents]\n"L*" = { st = [-6, -6, -6] }\n')
    utterance = sonorant.analyze(MELANIE, tones="Melanie:L* Manny:H*", voice=voice)
    assert 12 * np.log2(utterance.targets[2].height / sonorant.load_voice().intonation.median_hz) == pytest.approx(-6)
    with pytest.raises(SonorantError, match=r"pitch.toml:2: unknown key 'X\*'"):
        sonorant.load_voice(heir(tmp_path / "wrong", 2, '[accents]\n"X*" = { st = [0, 0, 0] }\n'))


def test_an_heir_of_format_1_keeps_the_contour_that_it_inherited(tmp_path):
    own = '[shape_st]\n"[IY] accented" = [3, 3, 3, 3]\n'
    whole = shutil.copytree(Path(SHIPPED, "man"), tmp_path / "whole")
    old = (whole / "format-1-pitch.toml").read_text(encoding="utf-8")
    (whole / "pitch.toml").write_text(old.replace("[dip_st]", own.partition("\n")[2] + "[dip_st]"), encoding="utf-8")
    inheriting, complete = (
        sonorant.analyze("We need a van.", voice=v) for v in (heir(tmp_path / "old", 1, own), whole)
    )
    assert np.allclose(inheriting.pitch, complete.pitch)
    assert not any(syllable.accent for syllable in inheriting.syllables)


@FITTED
def test_mitalk_is_the_published_contour_in_the_voices_range(voice):
    """The targets of the last syllable, where the two voices' timing makes no difference."""
    own, classic = (sonorant.load_voice(name).intonation for name in (voice, "classic"))
    for text in ("The old man sat in a rocker.", "Is it raining?"):
        said, published = (
            sonorant.analyze(text, voice=v, intonation="mitalk").pitch[-1][1] for v in (voice, "classic")
        )
        assert np.log(said / own.median_hz) == pytest.approx(own.speaker_range * np.log(published / classic.median_hz))
