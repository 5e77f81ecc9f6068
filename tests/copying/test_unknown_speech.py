"""Copies with no transcript, of one syllable, and from the Montreal Forced Aligner's labels."""

import numpy as np
import parselmouth
import pytest
from natural import formants_hz

import sonorant
from sonorant import SonorantError, SonorantWarning, stimuli
from sonorant.apps.cli import run
from sonorant.formats.textgrid_writer import IntervalTier, textgrid_lines


def envelope_db(sound):
    frames = sound.samples[: len(sound.samples) // 320 * 320].reshape(-1, 320)
    return 10 * np.log10(np.mean(frames**2, axis=1) + 1e-6)


@pytest.mark.parametrize(
    "ipa", ["\u02c8ty\u02d0\u0281\u0259 \u02c8\u0283p\u0281a\u02d0x\u0259", "a\u02d0\u02d0", "s\u02d0\u02d0"]
)
def test_any_speech_is_copied_without_its_words(ipa):
    said = sonorant.say(ipa, phonetic=True)
    with pytest.warns(SonorantWarning, match="no transcript"):
        made = sonorant.copy(sonorant.Sound(said.samples, said.rate)).sound
    count = len(made.samples) // 320
    assert np.median(np.abs(envelope_db(made)[:count] - envelope_db(said)[:count])) < 2.5


def test_a_lone_vowel_keeps_its_formants_with_or_without_its_text():
    speech = stimuli.vowel(F1=730, F2=1090, F3=2440, duration_ms=900)
    for text in ("ah", "[[AA1]]"):
        made = sonorant.copy(speech.render(), text=text, method="fit")
        assert made.sound.phones[0].end - made.sound.phones[0].start == pytest.approx(0.9, abs=0.05)
        assert formants_hz(made.sound, speech.nucleus, 5000) == pytest.approx([730, 1090, 2440], rel=0.05)
    with pytest.warns(SonorantWarning, match="no transcript"):
        made = sonorant.copy(speech.render(), method="fit")
    assert formants_hz(made.sound, speech.nucleus, 5000) == pytest.approx([730, 1090, 2440], rel=0.05)
    with pytest.raises(SonorantError, match="does not match"):
        sonorant.copy(speech.render(), text="[[IY1]]")


@pytest.mark.parametrize("text", ["ba", "pa", "see", "heed"])
def test_a_drawn_out_syllable_matches_its_text(text):
    speech = stimuli.Speech.from_text(text, voice="classic").nucleus.stretch(3)
    vowel = sonorant.copy(speech.render(), text=text).sound.phones[1]
    assert (vowel.start, vowel.end) == pytest.approx((speech.nucleus.start, speech.nucleus.end), abs=0.1)


def test_a_sentence_is_no_lone_vowel():
    with pytest.raises(SonorantError, match="does not match"):
        sonorant.copy(sonorant.say("We were away a year ago."), text="ah")


def test_the_aligners_labels(tmp_path):
    said = sonorant.say("[[T AY1]] [[AW1 EY1 OW1 OY1]] little stranger")
    aligned = {"AY": "aj", "AW": "aw", "EY": "ej", "OW": "ow", "OY": "\u0254j", "T": "t\u02b0"}
    little, stranger = said.words[-2:]
    phones = [(phone.start, phone.end, aligned[phone.text]) for phone in said.phones if phone.end <= little.start]
    edges_s = np.linspace(little.start, little.end, 5)
    phones += zip(edges_s, edges_s[1:], ("\u028e", "\u026a", "\u027e", "\u026b\u0329"), strict=False)
    phones += [(stranger.start, stranger.end, "spn")]
    (tmp_path / "a.TextGrid").write_text(
        "".join(textgrid_lines([IntervalTier("phones", phones)], said.duration)), "utf-8"
    )
    with pytest.warns(SonorantWarning, match="'spn' were guessed") as caught:
        made = sonorant.copy(said, labels=tmp_path / "a.TextGrid").sound
    assert len(caught) == 1
    assert " ".join(phone.text for phone in made.phones).startswith("T AY AW EY OW OY L IH DX AX L ")
    assert made.samples[round(stranger.start * made.rate) :].std() > 0.01


def test_copy_writes_its_alignment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sonorant.say("Heed it.").save("a.wav")
    assert run(["copy", "a.wav", "--text", "Heed it.", "--textgrid", "a.TextGrid"]) == 0
    grid = parselmouth.read("a.TextGrid")
    assert parselmouth.praat.call(grid, "Count intervals where", 1, "is equal to", "Heed") == 1
    assert run(["copy", "a.wav", "--labels", "a.TextGrid", "-o", "b.wav"]) == 0
