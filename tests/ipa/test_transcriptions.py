"""IPA as people type it, and every way in."""
# ruff: noqa: RUF001

import io
import shutil
import subprocess
import unicodedata
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sonorant
from sonorant import SonorantError, SonorantWarning, stimuli
from sonorant.apps.cli import run
from sonorant.core.ipa import chart


def read(text, phonetic=True):
    words = sonorant.analyze(text, phonetic=phonetic).words
    return " / ".join(" ".join(word.phones) + word.punctuation.value for word in words)


def samples(text, **options):
    return np.asarray(sonorant.say(text, **options).samples).tobytes()


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("ˈtyːʁə", "t yː1 ʁ ə0."),
        ("/'gy:te/", "ɡ yː1 t e0."),
        ("[,fonə'tiko]", "f o2 n ə0 t i1 k o0."),
        ("pˈero", "p e1 r o0."),
        ("tʃa t͡ʃa t͜ʃa ʧa t\u200dʃa t.ʃa", " / ".join(["t͡ʃ a0"] * 5) + " / t ʃ a0."),
        ("raɡˈatsːa", "r a0 ɡ a1 t͡sː a0."),
        ("k͡pa kpa ᵐba m͡ba ŋ͡ǃa !a", "k͡p a0 / k p a0 / ᵐb a0 / m͡b a0 / ŋ͡ǃ a0 / ǃ a0."),
        ("haɪ̯ ha͡ɪ haɪ", "h a0 ɪ̯ / h a0 ɪ̯ / h a0 ɪ0."),
        ("aʰta atʰa", "a0 ʰt a0 / a0 tʰ a0."),
        ("le-z ɑ̃fˈɑ̃ ʒw dɑ̃", "l e0 z / ɑ̃0 f ɑ̃1 / ʒ w d ɑ̃0."),
        ("lə- (en)pˈɑːkɪŋ(fr)\nʒə- syˌi\n", "l ə0 / p ɑː1 k ɪ0 ŋ. / ʒ ə0 / s y0 i2."),
        ("ts_ˈaɪ_t", "t͡s a1 ɪ0 t."),
        ("/ˈwɔː.tə(ɹ)/, [ˈwɔ.ɾɚ]", "w ɔː1 t ə0 ɹ, / w ɔ1 ɾ ɚ0."),
        ("[ˈpʲos⁽ʲ⁾tʲi(ː)]", "pʲ o1 sʲ tʲ iː0."),
        ("/le.z‿a.mi/", "l e0 z a0 m i0."),
        ("ˈbɪtn̩ | pst ‖ ˈja? ↗ˈja", "b ɪ1 t n̩0, / p s0 t. / j a1? / j a1?"),
        ("ɪç ɪc\u0327", "ɪ0 ç / ɪ0 ç."),
    ],
)
def test_reading(text, phones):
    assert read(text) == unicodedata.normalize("NFC", phones)
    assert read(unicodedata.normalize("NFD", text)) == read(unicodedata.normalize("NFC", text))


@pytest.mark.parametrize(
    ("x_sampa", "ipa"),
    [('"ty:R@', "ˈtyːʁə"), ("t_hE~ t_Sa s`r\\=", "tʰɛ̃ t͡ʃa ʂɹ̩"), ("b_<a<90,150> k_>a !\\a", "ɓa<90,150> kʼa ǃa"),
     ("ma_H t'{ <\\a t-s@", "má tʲæ ʢa t.sə")],
)  # fmt: skip
def test_x_sampa(x_sampa, ipa):
    assert samples(x_sampa, phonetic="x-sampa") == samples(ipa, phonetic=True)


def test_x_sampa_has_every_letter():
    spelled = set("".join(chart("x-sampa").values())) | set("abcdefhijklmnopqrstuvwxyzɡ")
    assert set(chart("letters")) - spelled == {"ⱱ"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ta\nˈtaQa", "line 2, character 4: 'Q' is not IPA"),
        ("ta ☃", "character 4: '☃' .snowman."),
        ("a?a", "character 2: .* the glottal stop is ʔ"),
        ("ma6", "character 3: '6' is not a tone"),
        ("ap'", "character 3: .* an ejective takes ʼ"),
        ("\u0303a", "character 1: .* has no letter before it"),
        ("a̚", "only a stop can be unreleased"),
        ("a<0>", "character 2: '0' is not a number from 1"),
        ("t˥", "no vowel or other sonorant"),
        ("aːːː", "two length marks at most"),
    ],
)
def test_what_cannot_be_said_is_named_with_its_place(text, message):
    with pytest.raises(SonorantError, match=message):
        next(sonorant.stream(text, phonetic=True))


@pytest.mark.parametrize("options", [{"ssml": True}, {"backend": "hl"}, {"tree": True}, {"punctuation": "all"}])
def test_what_only_english_has_is_refused(options):
    with pytest.raises(SonorantError, match="a phonetic text cannot go with"):
        sonorant.say("ta", phonetic=True, **options)


SIGNS = [
    *chart("letters"),
    *chart("marks"),
    *chart("tones"),
    *chart("spellings"),
    *"ˈˌ.|‖ ‿\u0361ꜜꜛ↗15()<>ᵐˀ\n",
    "<9,90>",
]


@given(st.lists(st.sampled_from(SIGNS) | st.sampled_from("ta."), max_size=12).map("".join), st.booleans())
def test_any_signs_are_said_or_refused_in_one_line(text, is_inline):
    try:
        with warnings.catch_warnings(action="ignore", category=SonorantWarning):
            sound = sonorant.say(f"a [[/{text}/]] b") if is_inline else sonorant.say(text, phonetic=True)
    except SonorantError as error:
        assert not is_inline and "\n" not in str(error) and "character" in str(error)
    else:
        assert np.isfinite(sound.samples).all()


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")
@pytest.mark.parametrize("style", ["--ipa", "--ipa=1", "--ipa=2", "--ipa=3"])
@pytest.mark.parametrize(
    ("language", "text"),
    [("fr", "Les enfants, au parking."), ("ru", "Привет, как дела"), ("hi", "नमस्ते भारत"), ("ar", "مرحبا صديقي"),
     ("pt", "não são irmãos"), ("it", "gli amici in piazza"), ("ja", "こんにちは"), ("en-us", "a little button")],
)  # fmt: skip
def test_the_output_of_espeak_ng(language, text, style):
    ipa = subprocess.run(["espeak-ng", "-q", style, "-v", language, text], capture_output=True, encoding="utf-8").stdout
    assert len(sonorant.say(ipa, phonetic=True).phones) >= 7


def test_the_gap_in_espeak_ngs_german_is_named():
    with pytest.warns(SonorantWarning, match=r"\?\? is said as"):
        assert read("kˈ??ts") == "k ʊ1 ɐ̯ t͡s."


@pytest.mark.parametrize("text", ["ˈtara " * 1500, "ta" * 1500])
def test_any_length(text):
    assert len(sonorant.say(text, phonetic=True, wpm=800).phones) == sum(map(text.count, "tar"))


def test_streams_and_tracks_give_the_sound_of_say():
    text = "ˈpero ma˥˩ ˈtʲyːʁə | ˈkʼara.\nˈʃɑ̃sə?"
    whole = sonorant.say(text, phonetic=True)
    pieces = list(sonorant.stream(io.StringIO(text), phonetic=True))
    assert np.array_equal(np.concatenate([piece.samples for piece in pieces]), whole.samples)
    assert np.array_equal(sonorant.render(sonorant.tracks(text, phonetic=True)).samples, whole.samples)
    assert [text[slice(*word.span)] for word in whole.words] == ["ˈpero", "ma˥˩", "ˈtʲyːʁə", "ˈkʼara", "ˈʃɑ̃sə"]


def test_typed_durations_and_pitches():
    sound, tracks = (
        sonorant.say("x<120>yː<300,200>", phonetic=True),
        sonorant.tracks("x<120>yː<300,200>", phonetic=True),
    )
    assert [phone.end - phone.start for phone in sound.phones] == pytest.approx([0.12, 0.3])
    assert tracks.at("F0", 0.3) == pytest.approx(200)


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("[[ˈtyx]]", "T y1 x."),
        ("[[/lɑx/]] [[/bax/]]", "L AA1 x / B AA1 x."),
        ("[[/red/]] [[/ro/]]", "R EH1 D / R OW1."),
        ("[[ˈtʃuːz]] [[ˈkæts]] [[ˈhaɪ̯]]", "CH UW1 Z / K AE1 T S / HH AY1."),
        ("[[ˈɡøːtə]] [[ˈt͡sɛtːa]]", "G øː1 T AH0 / t͡s EH1 tː AA0."),
    ],
)
def test_in_english_text_only_what_english_lacks_is_said_as_itself(text, phones):
    assert read(text, False) == phones


def test_length_and_tone_count_in_english_text():
    assert len({samples(f"[[{each}]]") for each in ("ˈtyx", "ˈtuk", "ˈtyːx", "ˈtyx˩˥", "ˈtuk˩˥")}) == 5


def test_english_beside_a_foreign_sound_keeps_its_rules():
    plain, mixed = (sonorant.tracks(f"Two little dudes in a loch [[{end}]]") for end in ("ˈlɑk", "ˈlɑx"))
    rows = plain.times < 0.8
    assert np.allclose(plain.values[rows, 1:], mixed.values[: rows.sum(), 1:], atol=0.01)


def test_lexicons_and_ssml(tmp_path):
    (lexicon := tmp_path / "names.txt").write_text("Bach\t/bɑx/\n", encoding="utf-8")
    assert [phone.text for phone in sonorant.say("Bach's", lexicon=lexicon).phones][:3] == ["B", "AA", "x"]
    for alphabet, phones in (("ipa", "lɒx"), ("x-sampa", "lQx")):
        ssml = f'<speak><phoneme alphabet="{alphabet}" ph="{phones}">loch</phoneme></speak>'
        assert [phone.text for phone in sonorant.say(ssml, ssml=True).phones] == ["L", "OH", "x"]
    with pytest.warns(SonorantWarning, match=r"make \[x\] as HH"):
        sonorant.say("Bach", lexicon=lexicon, backend="hl")


def test_plain_letters_are_told_to_use_slashes():
    with pytest.warns(SonorantWarning, match=r"write \[\[/sit/\]\]"):
        sonorant.say("[[sit]]")


def voice_with(folder, rules="", timing=""):
    (folder / "voice.toml").write_text('format = 2\ninherits = "child"\n', encoding="utf-8")
    (folder / "own.rules").write_text(rules, encoding="utf-8")
    (folder / "timing.toml").write_text(timing, encoding="utf-8")
    return folder


@pytest.mark.parametrize("heading", ["nucleus [y]", "nucleus [close front round]", "nucleus [front]"])
def test_a_voice_can_restate_a_sound(heading, tmp_path):
    voice = voice_with(tmp_path, f"{heading}\n  at 10% 90%\n  F2 1500\n")
    f2_hz = {
        vowel: sonorant.tracks(f"{vowel}<300>", phonetic=True, voice=voice).at("F2", 0.18) for vowel in ("y", "y̟", "u")
    }
    assert f2_hz["y"] == pytest.approx(1500)
    assert f2_hz["y̟"] > 1600
    assert f2_hz["u"] == sonorant.tracks("u<300>", phonetic=True, voice="child").at("F2", 0.18)


def test_a_voice_can_restate_a_mark_and_a_duration(tmp_path):
    voice = voice_with(tmp_path, "nucleus [nasalized]\n  at 10% 90%\n  B1 400\n", '[ipa.release_ms]\n"[p]" = 40\n')
    assert sonorant.tracks("ã<300>", phonetic=True, voice=voice).at("B1", 0.18) == pytest.approx(400)
    assert sonorant.analyze("pa", phonetic=True, voice=voice).segments[0].release_ms == pytest.approx(40, rel=0.05)


def test_an_english_statement_does_not_reach_the_ipa(tmp_path):
    voice = voice_with(tmp_path, "nucleus [UW]\n  at 10% 90%\n  F2 1900\n")
    assert samples("tu", phonetic=True, voice=voice) == samples("tu", phonetic=True, voice="child")


@pytest.mark.parametrize("heading", ["nucleus [x]", "onset [uvular palatal]", "coda [ʞ]", "segment [y]"])
def test_a_mistaken_heading_is_placed(heading, tmp_path):
    with pytest.raises(SonorantError, match=r"own\.rules:1: "):
        sonorant.load_voice(voice_with(tmp_path, f"{heading}\n  at 50%\n  F2 1500\n"))


def test_a_continuum_from_u_to_y_moves_f2(tmp_path):
    run(["continuum", "--phonetic", "/ˈtu/", "/ˈty/", "-o", str(tmp_path / "steps")])
    steps = stimuli.Continuum.load(tmp_path / "steps")
    assert np.all(np.diff([step.segment("vowel").mean("F2") for step in steps]) > 100)


@pytest.mark.parametrize(
    "command",
    ["say ˈt͡sy.ra -o a.wav --timings a.TextGrid", "tracks ˈty.ra -o a.csv", "trace ˈty.ra", "phones ˈty.ra --ipa",
     "trace ˈtʲy.ra --word ˈtʲy.ra --parameter F2", "trace ˈty.ra --word ˈty.ra", "plot ˈty.ra -o a.png",
     "plot ˈty.ra --kind overlay -o a.png", "plot ˈty.ra --kind tree -o a.svg", "plot i.y.u --kind vowels -o a.pdf",
     "splice a.ˈty a.ˈxo --at 0.15 -o a.json", "continuum ˈqa ˈqa --vot 0 60 -o vot",
     "say ˈty.ra --intonation junction -o a.wav"],
)  # fmt: skip
def test_every_command(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run([*command.split(), "--phonetic"]) == 0
    printed = capsys.readouterr()
    assert not printed.err
    assert "y" in printed.out or list(tmp_path.iterdir())


def test_speech_is_addressed_and_stored_by_ipa(tmp_path):
    speech = stimuli.Speech.from_text("ˈt͡syːʁn̩", phonetic=True)
    assert speech.segment("ts").text == "t͡s"
    speech.segment("uvular").shift(F2=100).save(tmp_path / "a.json")
    assert [each.text for each in stimuli.Speech.load(tmp_path / "a.json").segments] == ["t͡s", "yː", "ʁ", "n̩"]
    sonorant.write_utterance(sonorant.analyze("ˈt͡syː˥ʁn̩ pst", phonetic=True), tmp_path / "a.xml")
    assert [each.phone.symbol for each in sonorant.read_utterance(tmp_path / "a.xml").segments][:3] == ["t͡s", "yː", "ʁ"]


@pytest.mark.parametrize("source", ["labels", "text"])
def test_a_copy_takes_ipa(source, tmp_path):
    text = "la ˈɲyːxa ˈpero ˈt͡ɕɑ̃ ˈʈaχ"
    speech = stimuli.Speech.from_text(text, phonetic=True)
    speech.save(tmp_path / "a.TextGrid")
    given = {"labels": tmp_path / "a.TextGrid"} if source == "labels" else {"text": text}
    made = sonorant.copy(speech.render(), method="fit", phonetic=True, **given)
    assert [phone.text for phone in made.sound.phones] == [each.text for each in speech.segments]
    with pytest.warns(SonorantWarning, match=r"\[x\] as HH.*'fit' copies any sound"):
        made = sonorant.copy(speech.render(), **given, phonetic=source == "text")
    assert {"ɲ", "yː", "x", "t͡ɕ", "ʈ", "χ"} <= {phone.text for phone in made.sound.phones}


def test_a_textgrid_of_english_with_a_foreign_sound_is_read_back(tmp_path):
    speech = stimuli.Speech.from_text("Play [[/bɑx/]] [[ˈtyːl]].")
    speech.save(tmp_path / "a.TextGrid")
    made = sonorant.copy(speech.render(), labels=tmp_path / "a.TextGrid", method="fit")
    assert [phone.text for phone in made.sound.phones] == [each.text for each in speech.segments]
