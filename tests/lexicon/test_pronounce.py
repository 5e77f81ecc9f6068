import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sonorant
from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.phones import PHONES
from sonorant.core.utterance import Utterance
from sonorant.core.words import TypedPhone, Word
from sonorant.formats import dictionary
from sonorant.lexicon import ACCENTS, pronounce
from sonorant.lexicon.lexicon_files import is_vowel, read_pronunciations


def said(text, accent="american", **fields):
    word = Word(text, (0, len(text)), **fields)
    pronounce(Utterance([word]), accent)
    return word


def assert_well_formed(word):
    assert any(map(is_vowel, word.phones))
    assert all(PHONES[phone.rstrip("012")].is_vowel == is_vowel(phone) for phone in word.phones)
    assert sum(morph.phone_count for morph in word.morphs) == len(word.phones)
    assert all(morph.phone_count > 0 for morph in word.morphs)


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("The", "DH AH1"),
        ("in", "IH1 N"),
        ("a", "AH0"),
        ("rocker", "R AA1 K ER0"),
        ("ba", "B AA1"),
        ("README", "R IY1 D M IY2"),
        ("tonsil", "T AA1 N S AH0 L"),
        ("tales", "T EY1 L Z"),
        ("caesura", "S IH0 Z UH1 R AH0"),
        ("caught", "K AO1 T"),
        ("engineer", "EH2 N JH AH0 N IH1 R"),
        ("probably", "P R AA1 B AH0 B L IY0"),
        ("animating", "AE1 N AH0 M EY2 T IH0 NG"),
        ("houses", "HH AW1 Z IH0 Z"),
        ("invest", "IH0 N V EH1 S T"),
        ("doesn\N{RIGHT SINGLE QUOTATION MARK}t", "D AH1 Z AH0 N T"),
        ("façade", "F AH0 S AA1 D"),
        ("Straße", "S T R AE1 S"),
        ("xkcd", "EH2 K S K EY2 S IY2 D IY1"),
        ("kittens'", "K IH1 T AH0 N Z"),
        ("cat-dog", "K AE1 T D AO1 G"),
        ("blick", "B L IH1 K"),
        ("splanting", "S P L AE1 N T IH0 NG"),
        ("phrope", "F R OW1 P"),
        ("splitch's", "S P L IH1 CH IH0 Z"),
    ],
)
def test_citation_forms(text, phones):
    assert " ".join(said(text).phones) == phones


@pytest.mark.parametrize(
    ("text", "accent", "phones"),
    [
        ("A", "american", "EY1"),
        ("A's", "american", "EY1 Z"),
        ("S's", "american", "EH1 S IH0 Z"),
        ("Z", "american", "Z IY1"),
        ("Z's", "british", "Z EH1 D Z"),
        ("R", "british", "AA1"),
        ("O", "british", "OW1"),
    ],
)
def test_letter_names(text, accent, phones):
    assert " ".join(said(text, accent, is_letter=True).phones) == phones


def test_homographs_follow_the_tag():
    words = [
        Word(text, (0, 0), tag=tag) for text, tag in [("to", "TO"), ("wind", "VB"), ("the", "DT"), ("clock", "NN")]
    ]
    pronounce(Utterance(words))
    assert words[1].phones == ("W", "AY1", "N", "D")


def test_inline_phones_keep_their_timing_in_any_accent():
    word = said("x", "british", inline="K AA1<300,120> R")
    assert word.phones == ("K", "AA1", "R")
    assert word.typed_phones[1] == TypedPhone("AA1", 300, 120)


def test_inline_text_that_is_not_phones_is_read_as_text():
    with pytest.warns(SonorantWarning, match="'Main' is not an ARPAbet"):
        word = said("x", inline="Main Page")
    assert " ".join(word.phones) == "M EY1 N P EY1 JH"
    assert word.typed_phones == ()


def test_inline_consonants_get_a_vowel():
    with pytest.warns(SonorantWarning, match="no vowel"):
        assert said("x", inline="S<400>").phones == ("S", "AH0")


def test_a_word_without_letters_warns_every_time():
    for _ in range(2):
        with pytest.warns(SonorantWarning, match="no letters"):
            assert said("日本").phones == ("AH0",)


def test_notes_name_the_source_the_morphs_and_the_rules():
    utterance = Utterance([Word("rocker", (0, 6)), Word("zorblat", (7, 14))], notes=[])
    pronounce(utterance, "british")
    rules = [note.rule for note in utterance.notes]
    assert rules[:3] == ["dictionary", "morphs", "British: LOT"]
    assert "letter-to-sound" in rules
    assert any("Main Stress" in rule for rule in rules)


def test_an_unknown_accent_is_refused():
    with pytest.raises(SonorantError, match="american, british"):
        said("cat", "scottish")


def test_contains():
    assert all(map(dictionary.contains, ["cat", "don't", "sonorant", "zywicki"]))
    assert not any(map(dictionary.contains, ["", "Cat", "ca\t", "catt\n", "zzxq", "café", "\ud800"]))


@pytest.mark.parametrize("name", ["corrections.txt", "british/pronunciations.txt"])
def test_listed_pronunciations_are_phones_with_one_primary(name):
    for spelling, phones in read_pronunciations(name).items():
        assert all(PHONES[phone.rstrip("012")].is_vowel == is_vowel(phone) for phone in phones.split()), spelling
        assert phones.count("1") == any(map(is_vowel, phones.split())), spelling  # "shh" has no vowel


MORPHS = "un re over ing ed s 's es ly ness ity ion ure ize y e ' cat tie ill ab ic er r le ation".split()  # noqa: SIM905
ANY_TEXT = st.one_of(
    st.text(max_size=30),
    st.text("abcdefghijklmnopqrstuvwxyz'", max_size=80),
    st.lists(st.sampled_from(MORPHS), max_size=8).map("".join),
)


@given(ANY_TEXT, st.sampled_from(ACCENTS), st.booleans(), st.booleans())
def test_any_string_gets_a_vowel_and_morphs_that_cover_it(text, accent, is_letter, is_inline):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SonorantWarning)
        assert_well_formed(said(text, accent, is_letter=is_letter, inline=text if is_inline else None))


@pytest.mark.parametrize("unit", ["a", "b", "un", "ness", "a's", "é", "7"])
@pytest.mark.parametrize("accent", ACCENTS)
def test_very_long_words(unit, accent):
    assert_well_formed(said(unit * 500, accent))


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("résumés", "R EH1 Z AH0 M EY2 Z"),
        ("rose\u0301", "R OW0 Z EY1"),
        ("rose", "R OW1 Z"),
        ("Shhhh", "SH"),
        ("Nooooo", "N OW1"),
        ("Uber", "UW1 B ER0"),
    ],
)
def test_accents_and_stretched_spellings_count(text, phones):
    assert " ".join(sonorant.analyze(text).words[0].phones) == phones


def test_every_lexicon_counts_and_a_later_one_wins(tmp_path):
    (tmp_path / "a.txt").write_text("one W AH1 N Z\ntwo T UW1 Z\n")
    (tmp_path / "b.txt").write_text("two T UW1 T\n")
    words = sonorant.analyze("one two", lexicon=[tmp_path / "a.txt", tmp_path / "b.txt"]).words
    assert [word.phones[-1] for word in words] == ["Z", "T"]
