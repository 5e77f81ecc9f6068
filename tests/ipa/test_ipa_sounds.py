"""The sounds of the IPA, as Praat measures them."""
# ruff: noqa: RUF001

import hashlib
from itertools import pairwise

import numpy as np
import parselmouth
import pytest
from parselmouth.praat import call

import sonorant
from sonorant.core.ipa import chart

VOICES = list(sonorant.list_voices())
CEILINGS_HZ = {"man": 5000, "classic": 5000, "woman": 5700}
LETTERS = list(chart("letters"))
MARKED_TEXT = """
t̪ t̼ t̺ t̻ k̟ k̠ e̝ e̞ β̞ r̝ e̘ e̙ ɔ̹ ɔ̜ n̥ b̥ s̬ a̤ a̰ t͈
t͉ n̩ i̯ ë e̽ ã ĕ t̚ a˞ tʲ tʷ tˠ tˤ dⁿ dˡ pʼ tʼ kʼ qʼ sʼ
t͡sʼ aˀ ˀm tʰ sʰ t͡ʃʰ dʱ eˑ eː eːː tː ʰt ⁿd ⁿt ᵐb t͡s d͡z t͡ʃ d͡ʒ t͡ɕ
ʈ͡ʂ p͡f t͡ɬ k͡x q͡χ k͡p ɡ͡b ŋ͡m ɡ͡ǃ ŋ͡ǃ ǃʰ r̥
"""
MARKED = MARKED_TEXT.split()


def spoken(text, voice="man", **options):
    sound = sonorant.say(text, phonetic=True, voice=voice, **options)
    return sound, parselmouth.Sound(np.asarray(sound.samples, float), sound.rate)


def formants(text, voice, number=0, share=0.5):
    sound, praat = spoken(text, voice, pitch=100 if voice != "woman" else 150)
    phone = sound.phones[number]
    found = praat.to_formant_burg(maximum_formant=CEILINGS_HZ[voice])
    return [found.get_value_at_time(n, phone.start + share * (phone.end - phone.start)) for n in (1, 2, 3)]


def middle_of(text, voice, number=1):
    sound, praat = spoken(text, voice)
    phone = sound.phones[number]
    quarter = (phone.end - phone.start) / 4
    return praat.extract_part(phone.start + quarter, phone.end - quarter)


@pytest.mark.parametrize("voice", CEILINGS_HZ)
@pytest.mark.parametrize("pair", ["iy", "eø", "ɛœ", "ɪʏ", "ɨʉ", "ɯu", "ɤo", "ʌɔ", "ɑɒ"])
def test_rounding_lowers_f2_and_f3(pair, voice):
    plain, rounded = (formants(f"{vowel}<300>", voice) for vowel in pair)
    assert rounded[1] < plain[1] - 100
    assert rounded[2] < plain[2] - 50


@pytest.mark.parametrize("voice", CEILINGS_HZ)
@pytest.mark.parametrize("series", ["ieɛa", "yøœɶ", "uoɔɒ", "ɨɘəɜɐ", "ɯɤʌɑ"])
def test_f1_rises_as_a_vowel_opens(series, voice):
    heights = [formants(f"{vowel}<300>", voice)[0] for vowel in series]
    assert heights == sorted(heights)


@pytest.mark.parametrize("voice", CEILINGS_HZ)
@pytest.mark.parametrize("pair", ["tʈ", "dɖ", "nɳ", "sʂ", "lɭ", "ɾɽ"])
def test_a_retroflex_lowers_f3(pair, voice):
    plain, retroflex = (formants(f"ˈa<200>{each}a", voice, share=0.92)[2] for each in pair)
    assert retroflex < plain - 250


@pytest.mark.parametrize("voice", VOICES)
def test_noise_falls_as_the_place_moves_back(voice):
    centres = [middle_of(f"a{each}<250>a", voice).to_spectrum().get_centre_of_gravity() for each in "sʂçxχ"]
    assert all(front > back + 100 for front, back in pairwise(centres)), centres


@pytest.mark.parametrize("voice", ["man", "woman", "classic", "child"])
@pytest.mark.parametrize(("text", "least"), [("ˈara", 2), ("aˈra", 3), ("ar<400>a", 10), ("aˈʀa", 3), ("aˈʙa", 3)])
def test_a_trill_has_contacts_at_25_to_30_hz(text, least, voice):
    sound, praat = spoken(text, voice, pitch=220)
    intensity = praat.to_intensity(minimum_pitch=220, time_step=0.001)
    times, level = intensity.xs(), intensity.values[0]
    inside = np.flatnonzero((times > sound.phones[1].start) & (times < sound.phones[1].end))
    dips = [at for at in inside if level[at] == level[at - 14 : at + 15].min() < level[at - 20 : at + 21].max() - 6]
    assert len(dips) >= least
    assert 25 <= (len(dips) - 1) / (times[dips[-1]] - times[dips[0]]) <= 30


@pytest.mark.parametrize("voice", ["man", "woman", "classic", "child", "british"])
@pytest.mark.parametrize(
    ("text", "levels"),
    [("ma˥", "55"), ("ma˧", "33"), ("ma˩", "11"), ("ma˧˥", "35"), ("ma˥˩", "51"), ("ma˨˩˦", "214"), ("ma²¹⁴", "214"),
     ("ma35", "35"), ("má", "44"), ("mà", "22"), ("mǎ", "15"), ("mâ", "51"), ("man˧˥", "35")],
)  # fmt: skip
def test_tones_follow_their_letters(text, levels, voice):
    sound, praat = spoken(text, voice)
    median_hz = sonorant.load_voice(voice).intonation.median_hz
    pitch = praat.to_pitch(0.005, median_hz / 1.7, median_hz * 1.7)
    start, end = sound.phones[1].start, sound.phones[-1].end
    heard_hz = [pitch.get_value_at_time(start + share * (end - start)) for share in np.linspace(0.1, 0.8, len(levels))]
    assert 3 + 12 * np.log2(np.array(heard_hz) / median_hz) / 2.5 == pytest.approx(list(map(int, levels)), abs=0.5)


@pytest.mark.parametrize("voice", VOICES)
def test_no_two_symbols_give_the_same_samples(voice):
    heard = {}
    for symbol in [*LETTERS, *MARKED]:
        samples = sonorant.say(f"ˈa.{symbol}a", phonetic=True, voice=voice).samples
        assert 0.02 < np.abs(samples).max() < 0.8, symbol  # heard, and under the limiter
        assert heard.setdefault(hashlib.sha1(samples).digest(), symbol) == symbol


@pytest.mark.parametrize("voice", VOICES)
def test_any_consonant_can_stand_alone_or_at_either_edge(voice):
    for symbol in [*LETTERS, *MARKED]:
        for text in (symbol, f"{symbol}.i", f"u.{symbol}"):
            sound = sonorant.say(text, phonetic=True, voice=voice)
            assert len(sound.phones) == 1 + (text != symbol), text
            assert np.abs(sound.samples).max() < 0.8, text
            assert np.abs(sound.samples[-320:]).max() < 0.002, text


def voice_onset_ms(text):
    stop = sonorant.analyze(text, phonetic=True).segments[0]
    pulses = call(spoken(text)[1], "To PointProcess (periodic, cc)", 75, 300)
    return 1000 * (call(pulses, "Get time from index", 1) - stop.release_s)


@pytest.mark.parametrize("stops", ["bp", "dt", "ɡk", "ɖʈ", "ɢq"])
def test_only_a_marked_stop_is_aspirated(stops):
    voiced, plain = stops
    assert voice_onset_ms(f"ˈ{voiced}a") < -30
    assert 0 < voice_onset_ms(f"ˈ{plain}a") < 45
    assert voice_onset_ms(f"ˈ{plain}ʰa") > 65


def test_a_diphthong_shares_its_tone():
    pitch_hz = spoken("mai˥˩")[1].to_pitch(0.01, 75, 220).selected_array["frequency"]
    voiced_hz = pitch_hz[pitch_hz > 0]
    assert np.diff(voiced_hz).max() < 2
    assert 12 * np.log2(voiced_hz[0] / voiced_hz[-1]) == pytest.approx(10, abs=1)


def test_length_and_gemination():
    def length_s(text, *numbers):
        phones = spoken(text)[0].phones
        return sum(phones[number].end - phones[number].start for number in numbers)

    vowels = [length_s(f"ˈt{each}ta", 1) for each in ("ă", "a", "aˑ", "aː", "aːː")]
    assert all(longer > 1.15 * shorter for shorter, longer in pairwise(vowels))
    assert min(length_s("ˈatːa", 1), length_s("ˈatta", 1, 2)) > 1.6 * length_s("ˈata", 1)
    assert [each.release_ms > 0 for each in sonorant.analyze("ˈatta", phonetic=True).segments[1:3]] == [False, True]


def test_voice_qualities():
    def h1_h2_db(vowel):
        spectrum = call(middle_of(f"{vowel}<400,120>", "man", 0).to_spectrum(), "To Ltas (1-to-1)")
        first, second = (call(spectrum, "Get maximum", hz - 15, hz + 15, "None") for hz in (120, 240))
        return first - second

    assert h1_h2_db("a̤") > h1_h2_db("a") + 3
    modal, creaky = (middle_of(f"{vowel}<400>", "man", 0).to_harmonicity_cc().values.mean() for vowel in ("a", "a̰"))
    assert creaky < modal - 5


@pytest.mark.parametrize("sonorant_", "mnlaij")
def test_a_devoiced_sonorant_has_no_pitch(sonorant_):
    assert middle_of(f"a.{sonorant_}<250>a", "man").to_pitch().count_voiced_frames() > 3
    assert middle_of(f"a.{sonorant_}̥<250>a", "man").to_pitch(pitch_ceiling=250).count_voiced_frames() == 0


def test_secondary_articulations_move_f2_after_the_release():
    onset_hz = {mark: formants(f"ˈb{mark}a<200>", "man", 1, 0.08)[1] for mark in ("ʲ", "", "ʷ")}
    assert onset_hz["ʲ"] - 300 > onset_hz[""] > onset_hz["ʷ"] + 100


def test_an_ejective_has_silence_after_its_burst_and_a_click_is_loud():
    def level_db(text, from_ms, to_ms):
        release_s = sonorant.analyze(text, phonetic=True).segments[0].release_s
        return 20 * np.log10(
            spoken(text)[1].extract_part(release_s + from_ms / 1000, release_s + to_ms / 1000).get_rms()
        )

    assert level_db("ˈkʼa", 45, 70) < level_db("ˈkʰa", 45, 70) - 25
    assert level_db("ˈǃa", 0, 10) > level_db("ˈka", 0, 10) + 6


def test_english_rules_leave_a_transcription_alone():
    def middle_hz(text, name, number):
        phone = spoken(text)[0].phones[number]
        return sonorant.tracks(text, phonetic=True).at(name, (phone.start + phone.end) / 2)

    assert middle_hz("ˈtuːt", "F2", 1) == pytest.approx(middle_hz("ˈuː", "F2", 0), abs=30)  # no fronting
    assert middle_hz("ˈtatːa<150>", "F1", 3) == pytest.approx(middle_hz("ˈa", "F1", 0), abs=30)  # no reduction
    assert middle_hz("ˈal", "F2", 1) > 1400 > 1100 > middle_hz("ˈaɫ", "F2", 1)  # no dark l
    assert " ".join(phone.text for phone in spoken("ˈata ŋkrt ˈbzdʒmɲa")[0].phones) == "a t a ŋ k r t b z d͡ʒ m ɲ a"
