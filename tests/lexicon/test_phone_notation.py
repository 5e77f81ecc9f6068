# ruff: noqa: RUF001
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonorant.core.phones import PHONES
from sonorant.core.words import TypedPhone
from sonorant.lexicon.phone_notation import NotationError, parse_phones, parse_respelling, to_ipa


def symbols(text):
    return " ".join(phone.symbol for phone in parse_phones(text))


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("HH AH0 L OW1", "HH AH0 L OW1"),
        ("hh ah0 l ow1", "HH AH0 L OW1"),
        ("RR 'AA KK * - ER", "R AA1 K ER0"),
        ("HH 'OXR MM \"OW NN", "HH AO1 R M OW2 N"),
        ("BB ’YU DX IY", "B Y UW1 DX IY0"),
        ("BB 1 AH TQ EN", "B AH1 T AH0 N"),
        ("DH AX", "DH AH0"),
        ("AX JH EH N D AX", "AH0 JH EH1 N D AH0"),
        ("həˈloʊ", "HH AH0 L OW1"),
        ("/bit/", "B IY1 T"),
        ("ˈt͡ʃɜːt͡ʃ", "CH ER1 CH"),
        ("[ˈbʌʔn̩]", "B AH1 Q AH0 N"),
        ("ˌnɪəˈbaɪ", "N IA2 B AY1"),
        ("ˈtʰi.tʃɚ", "tʰ IY1 CH ER0"),
    ],
)
def test_notations(text, phones):
    assert symbols(text) == phones


def test_durations_and_pitches():
    assert parse_phones("M<80> AA1<300 ms, 120Hz> N<,90>") == (
        TypedPhone("M", 80),
        TypedPhone("AA1", 300, 120),
        TypedPhone("N", None, 90),
    )
    assert parse_phones("ˈɑː<250>") == (TypedPhone("AA1", 250),)
    assert parse_phones("'AXR<200,100>") == (TypedPhone("AA1", 100, 100), TypedPhone("R", 100, 100))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no phones"),
        ("HH XX", "'XX' is not"),
        ("T1 AA", "consonant"),
        ("AA1<nan>", "from 1 to 60000 ms"),
        ("AA1<100,0>", "from 20 to 2000 Hz"),
        ("<100> AA1", "should follow a phone"),
        ("AA1<100", "'<' is not"),
        ("ʞa", "is not IPA, or cannot be said"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(NotationError, match=message):
        parse_phones(text)


@pytest.mark.parametrize(
    ("phones", "accent", "ipa"),
    [
        ("AH0 T R OW1 SH AH0 S", "american", "əˈtɹoʊʃəs"),
        ("AE0 T L AE1 N T IH0 K", "american", "ætˈlæntɪk"),
        ("S F IH1 R", "american", "ˈsfɪɹ"),
        ("W ER1 K ER0", "american", "ˈwɝkɚ"),
        ("W ER1 K AH0", "british", "ˈwɜːkə"),
        ("HH OW2 T EH1 L", "british", "ˌhəʊˈtɛl"),
    ],
)
def test_ipa_out(phones, accent, ipa):
    assert to_ipa(phones.split(), accent) == ipa


@pytest.mark.parametrize(
    ("text", "phones"),
    [("SEE-kwul", "S IY1 K W AH0 L"), ("shiv-AWN", "SH IH0 V AO1 N"), ("KATE-lin", "K EY1 T L IH0 N"), ("e-mail", "")],
)
def test_respellings(text, phones):
    assert " ".join(parse_respelling(text)) == phones


@given(st.lists(st.sampled_from(["AA", "AX", "T", "'", "1", " ", "<", ">", "90", ",", "ə", "ˈ", "t", "/", "YU"])))
def test_any_text_parses_or_is_refused(parts):
    try:
        phones = parse_phones("".join(parts))
    except NotationError:
        return
    assert all(PHONES[phone.symbol.rstrip("012")].is_vowel == phone.symbol[-1].isdigit() for phone in phones)
    assert to_ipa([phone.symbol for phone in phones])
