import builtins
import socket
import warnings

import numpy as np
import parselmouth
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sonorant
from sonorant import SonorantError, SonorantWarning

SENTENCE = "We were away all year in a warm land."


def say(markup, **options):
    return sonorant.say(markup, ssml=True, **options)


def words(markup):
    return " ".join(word.text for word in sonorant.analyze(markup, ssml=True).words)


def prosody(attributes, text=SENTENCE):
    return say(f"<speak><prosody {attributes}>{text}</prosody></speak>")


def length_s(sound):
    return sound.words[-1].end - sound.words[0].start


def pitches_hz(sound):
    pitch = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_pitch(pitch_floor=55, pitch_ceiling=400)
    return np.array([hz for hz in pitch.selected_array["frequency"] if hz])


def level_db(samples):
    return 10 * np.log10(np.mean(samples**2))


@pytest.mark.parametrize(
    "markup",
    [
        "{}",
        "<speak>{}</speak>",
        '\ufeff<?xml version="1.0" encoding="ISO-8859-1"?>\r\n<!-- é --><speak xml:lang="en-US">\r\n\r\n  {}\n</speak>',
        '<!DOCTYPE speak PUBLIC "-//W3C//DTD SYNTHESIS 1.0//EN" "synthesis.dtd"><speak><p><s>{}</s></p></speak>',
        '<x:speak xmlns:x="urn:x"><x:unknown a="b>c">{}</x:unknown><metadata>no</metadata></x:speak>',
        '<speak><prosody rate="100%" pitch="default" volume="+0dB"><![CDATA[{}]]></prosody></speak>',
    ],
)
def test_markup_that_asks_for_nothing_sounds_like_plain_text(markup):
    text = "Dr. Lee paid $12.50, didn't she? Yes."
    np.testing.assert_array_equal(say(markup.format(text)).samples, sonorant.say(text).samples)


@pytest.mark.parametrize(
    ("attributes", "written", "spoken"),
    [
        ('"ordinal"', "31", "thirty first"),
        ('"ordinal"', "XIV", "fourteenth"),
        ('"cardinal"', "1984", "one thousand nine hundred eighty four"),
        ('"cardinal"', "-007.5", "minus seven point five"),
        ('"number" format="ordinal"', "2", "second"),
        ('"digits"', "1984", "one nine eight four"),
        ('"characters"', "No. 1&amp;a", "N O dot one and A"),
        ('"fraction"', "2+3/4", "two and three quarters"),
        ('"telephone"', "555-CALL", "five five five two two five five"),
        ('"date" format="dmy"', "3/4/1999", "the third of April nineteen ninety nine"),
        ('"date" format="mdy"', "3/4/1999", "March fourth nineteen ninety nine"),
        ('"date"', "20010203", "February third two thousand one"),
        ('"date" format="ym"', "1066-10", "October ten sixty six"),
        ('"time"', "2:05pm", "two oh five P M"),
        ('"tts:key"', "control_kp-enter", "control keypad enter"),
        ('"currency"', "$5", "five dollars"),
        ('"ordinal"', "not a number", "not a number"),
        ('"unheard-of"', "12 cats", "twelve cats"),
    ],
)
def test_say_as(attributes, written, spoken):
    assert words(f"<say-as interpret-as={attributes}>{written}</say-as>") == spoken


def test_spans_point_into_the_markup():
    markup = 'Café\r\n&#65;sh <sub alias="World Wide Web">WWW</sub>, <say-as interpret-as="digits">42</say-as>'
    written = [markup[slice(*word.span)] for word in say(markup).words]
    assert written == ["Café", "&#65;sh", "WWW", "WWW", "WWW", "4", "2"]


@pytest.mark.parametrize("attributes", ['alphabet="ipa" ph="təˈmɑːtoʊ"', 'alphabet="x-arpabet" ph="T AH0 M AA1 T OW0"'])  # noqa: RUF001
def test_phoneme(attributes):
    _, word = sonorant.analyze(f"a <phoneme {attributes}>tomato</phoneme>", ssml=True).words
    assert (word.text, " ".join(word.phones)) == ("tomato", "T AH0 M AA1 T OW0")


def test_a_phoneme_that_cannot_be_read_leaves_its_text():
    with pytest.warns(SonorantWarning, match="alphabet"):
        assert words('<phoneme alphabet="x-other" ph="q">two 3</phoneme>') == "two three"


@pytest.mark.parametrize("wpm", [180, 600])
@pytest.mark.parametrize("first", ["One", "One,", "One.", "<p>One</p>"])
@pytest.mark.parametrize("time_s", [0.25, 1.5, 7])
def test_a_break_is_as_long_as_it_says(first, time_s, wpm):
    one, two = say(f'{first}<break time="{time_s}s"/>Two', wpm=wpm).words
    assert two.start - one.end == pytest.approx(time_s, abs=0.006)


def test_breaks_at_the_ends_and_alone():
    sound = say('<break time="700ms"/>ready<break time="1s"/><break time="2s"/>')
    assert sound.words[0].start == pytest.approx(0.73)
    assert sound.duration - sound.words[0].end == pytest.approx(3, abs=0.006)
    assert not sound.samples[:11000].any()
    assert say('<break time="5s"/>').duration == 5


def test_a_break_of_no_strength_takes_a_pause_away():
    one, two = say('One,<break strength="none"/> two').words
    assert one.end == two.start


def test_sentences_and_paragraphs_need_no_punctuation():
    one, two, three = say("<p><s>one</s><s>two</s></p><p>three</p>").words
    assert 0.2 < two.start - one.end < three.start - two.end


@settings(max_examples=40)
@given(st.lists(st.integers(0, 70), min_size=1, max_size=6))
def test_a_mark_never_changes_the_audio(places):
    text = "Dr. Lee paid $12.50 on May 3, 1999.\n\nWas it *un*believable? See e.g. p. 4."
    marked = text
    for place in sorted(places, reverse=True):
        marked = f'{marked[:place]}<mark name="{place}"/>{marked[place:]}'
    sound = say(marked)
    np.testing.assert_array_equal(sound.samples, say(text).samples)
    assert [int(mark.name) for mark in sound.marks] == sorted(places)
    assert [mark.time for mark in sound.marks] == sorted(mark.time for mark in sound.marks)


def test_marks_fall_at_words_and_around_breaks():
    markup = (
        '<mark name="a"/>One <mark name="b"/>two<mark name="c"/><break time="5s"/><mark name="d"/>three<mark name="e"/>'
    )
    sound = say(markup)
    one, two, three = sound.words
    assert [mark.time for mark in sound.marks] == pytest.approx([one.start, two.start, two.end, three.start, three.end])
    assert markup[slice(*sound.marks[1].span)] == '<mark name="b"/>'
    assert [mark.name for mark in say('<mark name="alone"/>').marks] == ["alone"]
    assert [mark.name for piece in sonorant.stream('<mark name="x"/>', ssml=True) for mark in piece.marks] == ["x"]


@pytest.mark.parametrize(("rate", "factor"), [("200%", 2), ("-20%", 0.8), ("0.5", 0.5), ("x-fast", 2)])
def test_rate(rate, factor):
    leeway = 0.03 if factor > 0.75 else 0.06  # slow speech pauses, and pays each pause's average cost
    assert length_s(say(SENTENCE)) / length_s(prosody(f'rate="{rate}"')) == pytest.approx(factor, rel=leeway)


@pytest.mark.parametrize(("pitch", "factor"), [("+50%", 1.5), ("-3st", 0.84), ("x-high", 1.41)])
def test_pitch(pitch, factor):
    ratio = np.median(pitches_hz(prosody(f'pitch="{pitch}"'))) / np.median(pitches_hz(say(SENTENCE)))
    assert ratio == pytest.approx(factor, rel=0.04)


def test_pitch_in_hz_with_no_range_is_a_monotone():
    assert np.percentile(pitches_hz(prosody('pitch="150Hz" range="0Hz"')), [10, 90]) == pytest.approx(150, rel=0.02)


def test_range():
    narrow, wide = (np.std(np.log(pitches_hz(prosody(f'range="{name}"')))) for name in ("low", "high"))
    assert wide > 2 * narrow


def test_contour():
    heard = pitches_hz(prosody('contour="(0%,100Hz) (50%,200Hz) (100%,120Hz)"'))
    assert [heard[2], heard.max(), heard[-3]] == pytest.approx([100, 200, 120], rel=0.1)


@pytest.mark.parametrize("text", [SENTENCE, "One, two. Three! Four <break time='1s'/> five"])
@pytest.mark.parametrize("duration_s", [2, 6])
def test_duration(text, duration_s):
    assert length_s(prosody(f'duration="{duration_s}s"', text)) == pytest.approx(duration_s, abs=0.01)


def test_an_inner_duration_wins():
    sound = prosody('duration="3s"', 'one <prosody duration="200ms">two</prosody> three')
    assert [length_s(sound), sound.words[1].end - sound.words[1].start] == pytest.approx([3, 0.2], abs=0.01)


def test_volume_changes_only_its_own_words():
    plain, changed = say("one and two"), say('one and <prosody volume="-12dB">two</prosody>')
    one, _, two = (slice(int(word.start * 16000) + 400, int(word.end * 16000)) for word in plain.words)
    np.testing.assert_array_equal(changed.samples[one], plain.samples[one])
    assert level_db(changed.samples[two]) - level_db(plain.samples[two]) == pytest.approx(-12, abs=0.5)
    assert not prosody('volume="silent"').samples.any()
    assert np.abs(prosody('volume="+90dB"').samples).max() < 1


def test_emphasis_lengthens_by_its_level():
    tagged = (
        say(f'I said <emphasis level="{level}">blue</emphasis> paint')
        for level in ("reduced", "none", "moderate", "strong")
    )
    lengths = [sound.words[2].end - sound.words[2].start for sound in tagged]
    assert lengths == sorted(set(lengths))


@pytest.mark.parametrize(
    ("attributes", "name"),
    [
        ('name="nobody woman"', "woman"),
        ('gender="female"', "woman"),
        ('age="6"', "child"),
        ('languages="en-GB"', "british"),
    ],
)
def test_voice(attributes, name):
    np.testing.assert_array_equal(
        say(f"<voice {attributes}>Bath</voice>").samples, sonorant.say("Bath", voice=name).samples
    )


def test_the_voice_can_change_inside_a_sentence():
    sound = say('He said <voice name="child">go away now</voice> and ran away.')
    parts = [
        sound.samples[int(sound.words[a].start * 16000) : int(sound.words[b].end * 16000)] for a, b in ((2, 4), (5, 7))
    ]
    child, man = (np.median(pitches_hz(sonorant.Sound(part, 16000))) for part in parts)
    assert child > 1.5 * man


def test_nothing_that_a_document_names_is_opened(tmp_path, monkeypatch):
    (tmp_path / "voice.toml").write_text('format = 1\ninherits = "woman"\n', encoding="utf-8")
    markup = f"""<!DOCTYPE speak SYSTEM "{tmp_path}/a.dtd"><speak><lexicon uri="{tmp_path}/a.pls"/>
        <voice name="{tmp_path}"><audio src="{tmp_path}/a.wav">fallback<desc>no</desc></audio></voice></speak>"""
    opened, real_open = [], builtins.open
    monkeypatch.setattr(builtins, "open", lambda path, *a, **k: opened.append(str(path)) or real_open(path, *a, **k))
    monkeypatch.setattr(socket, "socket", None)
    with pytest.warns(SonorantWarning):
        sound = say(markup)
    np.testing.assert_array_equal(sound.samples, sonorant.say("fallback").samples)
    assert not any(str(tmp_path) in path for path in opened)


@pytest.mark.parametrize(
    ("markup", "cause"),
    [
        ("<speak>\n é <s>one</speak>", "line 2, column 4: <s> is not closed"),
        ("<speak>one", "<speak> is not closed"),
        ("one</p>", "no opening tag"),
        ("<speak>AT&T x</speak>", "write & as &amp;"),
        ("<speak>&secret;</speak>", "undefined entity"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "mine.txt">]><speak>&e;</speak>', "may not declare entities"),
        ('<speak><!DOCTYPE a [<!ENTITY e "x">]>&e;</speak>', "not well-formed"),
        ('<break time="soon"/>', "time='soon' should be like"),
        ('<break time="601s"/>', "limit of 0 to 600 s"),
        ('<break time="600s"/>' * 7, "limit of an hour"),
        ('<prosody rate="nan">a</prosody>', "rate='nan'"),
        ('<prosody contour="(0%">a</prosody>', "contour"),
        ('<prosody duration="1s">' + "word " * 1001 + "</prosody>", "at most 5000"),
        ("<mark/>", "name is missing"),
        ("<a>" * 101, "limit of 100"),
        ("word " * 300_000, "limit of 24 hours"),
        (" " * 4_000_001, "limit of 4,000,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_refused_with_its_place_before_any_sound(markup, cause):
    with pytest.raises(SonorantError) as caught:
        sonorant.stream(markup, ssml=True)
    assert cause in str(caught.value)


@pytest.mark.parametrize("options", [{"backend": "hl"}, {"intonation": "junction"}, {"rate": 44100}])
def test_markup_works_with_other_options(options):
    sound = say(
        '<break time="1s"/>One<break time="500ms"/><prosody pitch="high" volume="soft">two</prosody>', **options
    )
    assert [sound.words[0].start, sound.words[1].start - sound.words[0].end] == pytest.approx([1.03, 0.5], abs=0.006)


def test_espeak_ngs_own_test_files(shared_data):
    with warnings.catch_warnings(action="ignore"):
        spoken = {path.stem: words(path) for path in (shared_data / "formats" / "ssml-espeak-ng").iterdir()}
    assert spoken["language-switch"].split() == 4 * ["Boohoo"]
    assert spoken["references"] == "less than greater than and B B Z Z"
    assert spoken["linking-j"].endswith("see any evening")
    assert spoken["spec-example-1"].endswith("at three forty five P M The subject is ski trip")
