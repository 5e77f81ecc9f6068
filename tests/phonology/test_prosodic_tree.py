import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonorant.core.errors import VoiceError
from sonorant.core.phones import PHONES
from sonorant.core.toml_tables import Table
from sonorant.core.utterance import Tune, Utterance
from sonorant.core.words import Boundary, Morph, MorphKind, Punctuation, TypedPhone, Word, WordClass
from sonorant.phonology import PhonologyRules, build_tree
from sonorant.phonology.rule_switches import RULES

PREFIX, ROOT, BOUND, NEUTRAL = MorphKind
CLASSES = {
    "the": WordClass.ARTICLE, "a": WordClass.ARTICLE, "to": WordClass.PREPOSITION, "of": WordClass.PREPOSITION,
    "for": WordClass.PREPOSITION, "in": WordClass.PREPOSITION, "between": WordClass.PREPOSITION,
    "is": WordClass.AUXILIARY, "it": WordClass.PRONOUN, "who": WordClass.INTERROGATIVE,
}  # fmt: skip
PHONES_OF = {
    "the": "DH AH1", "a": "AH0", "to": "T UW1", "of": "AH1 V", "for": "F AO1 R", "in": "IH1 N", "is": "IH1 Z",
    "it": "IH1 T", "who": "HH UW1", "between": "B IH0 T W IY1 N", "eel": "IY1 L", "cat": "K AE1 T", "one": "W AH1 N",
    "see": "S IY1", "dog": "D AO1 G", "dogs": "D AO1 G Z", "about": "AH0 B AW1 T", "sing": "S IH1 NG", "old": "OW1 L D",
}  # fmt: skip
MARKS = {**{mark.value: mark for mark in Punctuation}, ")N": Boundary.NOUN_PHRASE, ")C": Boundary.CLAUSE}


def words_of(text):
    words = []
    for token in text.split():
        if token not in MARKS:
            word_class = CLASSES.get(token, WordClass.NOUN)
            words.append(Word(token, (0, 0), word_class=word_class, phones=tuple(PHONES_OF[token].split())))
        else:
            setattr(words[-1], "boundary" if token[0] == ")" else "punctuation", MARKS[token])
    return words


def word_of(phones, *morphs):
    return Word("word", (0, 0), phones=tuple(phones.split()), morphs=tuple(Morph("", *morph) for morph in morphs))


def built(words, *off):
    utterance = Utterance(words_of(words) if isinstance(words, str) else words, notes=[])
    build_tree(utterance, PhonologyRules(frozenset(off)))
    return utterance


def allophones(utterance):
    return " ".join(segment.allophone for segment in utterance.segments)


def syllables(utterance):
    parts = [(*s.onset.segments, s.vowel, *s.rime.coda.segments) for s in utterance.syllables]
    return " . ".join(" ".join(segment.phone.symbol for segment in part) for part in parts)


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        (word_of("W IH1 N T ER0"), "W IH N T . T ER"),
        (word_of("S IH1 S T AH0 M"), "S IH S T . S T AX M"),
        (word_of("R IH1 B AH0 N"), "R IH B . B AX N"),
        (word_of("HH AH1 Z B AH0 N D"), "HH AH Z . B AX N D"),
        (word_of("S IH1 NG ER0"), "S IH NG . NG ER"),
        (word_of("AH0 HH EH1 D"), "AX . HH EH D"),
        (word_of("EH1 K S T R AH0"), "EH K S T . S T R AX"),
        (word_of("T AY1 L AH0 S", (ROOT, 2), (NEUTRAL, 3)), "T AY L . L AX S"),
    ],
)
def test_ambisyllabicity_is_maximal(word, expected):
    assert syllables(built([word])) == expected


def test_tileless_and_tieless_each_share_one_lateral():
    tieless = built([word_of("T AY1 L AH0 S", (ROOT, 2), (NEUTRAL, 3))])
    tileless = built([word_of("T AY1 L L AH0 S", (ROOT, 3), (NEUTRAL, 3))])
    assert syllables(tieless) == syllables(tileless)
    assert (tieless.syllables[1].shared_count, tileless.syllables[1].shared_count) == (1, 1)
    assert len(tileless.segments) == len(tieless.segments)


@pytest.mark.parametrize(
    ("word", "stresses"),
    [
        (word_of("AH0 T R OW1 SH AH0 S"), "0111000"),
        (word_of("AE0 T L AE1 N T IH0 K"), "00110000"),
        (word_of("B AE1 K EY2 K", (ROOT, 3), (ROOT, 2)), "11020"),
        (word_of("AE2 P L AH0 K EY1 SH AH0 N", (ROOT, 5), (BOUND, 4)), "200011000"),
        (word_of("M IH0 S T EY1 K", (PREFIX, 3), (ROOT, 3)), "001110"),
    ],
)
def test_consonants_take_the_stress_of_a_vowel_in_their_morph(word, stresses):
    assert "".join(str(segment.stress) for segment in built([word]).segments) == stresses


@pytest.mark.parametrize(
    ("phones", "expected"),
    [
        ("B IH1 L", "BB IH LX"),
        ("S IH1 L IY0", "SS IH LX IY"),
        ("AH0 L AW1", "AX LL AW"),
        ("B AH1 T ER0", "BB AH DX ER"),
        ("P AA1 R T IY0", "PP AXR DX IY"),
        ("L AE1 D ER0", "LL AE DX ER"),
        ("W IH1 N T ER0", "WW IH NN TT ER"),
        ("AH0 T AE1 K", "AX TT AE KK"),
        ("R OW1 T EY2 T", "RR OW TT EY TT"),
        ("B AH1 T AH0 N", "BB AH TQ AX NN"),
        ("B IH1 R", "BB IXR"),
        ("B EH1 R Z", "BB EXR ZZ"),
        ("P UH1 R", "PP UXR"),
        ("V EH1 R IY0", "VV EH RR IY"),
        ("F AY1 R", "FF AY RX"),
        ("K IY1 N", "KP IY NN"),
        ("G AO1 R", "GG OXR"),
        ("V IY1 HH IH0 K AH0 L", "VV IY HX IX KK AX LX"),
    ],
)
def test_allophones_inside_a_word(phones, expected):
    assert allophones(built([word_of(phones)])) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the dog", "DH AX DD AO GG"),
        ("the eel", "DH IY IY LX"),
        ("to see", "TT AX SS IY"),
        ("for one", "FF ER WW AH NN"),
        ("see of", "SS IY QQ AH VV"),
        ("the", "DH AH"),
        ("a", "EY"),
        ("cat about", "KP AE DX AX BB AW TT"),
        ("old cat )N about", "OW LX DD KP AE TT AX BB AW TT"),
        ("cat , about", "KP AE TT AX BB AW TT"),
        ("cat one", "KP AE TQ WW AH NN"),
        ("cat )C one", "KP AE TT WW AH NN"),
        ("see eel", "SS IY QQ IY LX"),
        ("dogs eel", "DD AO GG ZZ IY LX"),
        ("old dogs )N eel", "OW LX DD DD AO GG ZZ QQ IY LX"),
        ("dogs )N eel", "DD AO GG ZZ IY LX"),
    ],
)
def test_rules_across_words(text, expected):
    assert allophones(built(text)) == expected


@pytest.mark.parametrize(("text", "is_released"), [("cat cat", False), ("cat )C cat", True), ("cat dog", True)])
def test_a_voiceless_plosive_is_unreleased_before_another(text, is_released):
    assert built(text).segments[2].is_released is is_released


def test_a_final_consonant_is_shared_with_a_following_vowel_but_not_stressed():
    utterance = built("sing old")
    assert syllables(utterance) == "S IH NG . NG OW L D"
    assert utterance.syllables[1].onset.segments[0].stress == 0


@pytest.mark.parametrize(("following", "expected"), [("eel", "F AA R . R IY L"), ("dog", "F AA . D AO G")])
def test_linking_r(following, expected):
    far = word_of("F AA1")
    far.has_linking_r = True
    assert syllables(built([far, *words_of(following)])) == expected


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_is_named_when_it_fires_and_can_be_switched_off(rule):
    def rules_used(*off):
        far = word_of("F AA1")
        far.has_linking_r = True
        words = [far, *words_of("eel to see eel the cat about cat one cat cat for"), word_of("V IY1 HH AH0")]
        words.append(word_of("T AY1 L L AH0 S", (ROOT, 3), (NEUTRAL, 3)))
        return {note.rule for note in built(words, *off).notes}

    assert rule in rules_used()
    assert rule not in rules_used(rule)


def test_an_unknown_rule_is_refused_with_its_line():
    with pytest.raises(VoiceError, match=r"voice.toml:2: .*'flop'"):
        PhonologyRules.read(Table().extended("voice.toml", '[phonology]\noff = ["flop"]').section("phonology"))


@pytest.mark.parametrize(
    ("text", "tunes"),
    [
        ("see , see .", [Tune.CONTINUATION, Tune.STATEMENT]),
        ("is it old ?", [Tune.YES_NO_QUESTION]),
        ("who is it ?", [Tune.WH_QUESTION]),
        ("for who ?", [Tune.WH_QUESTION]),
        ("who is it , dog ?", [Tune.CONTINUATION, Tune.WH_QUESTION]),
        ("who , is it old ?", [Tune.CONTINUATION, Tune.YES_NO_QUESTION]),
        ("dog ? dog !", [Tune.YES_NO_QUESTION, Tune.STATEMENT]),
    ],
)
def test_tunes(text, tunes):
    assert [phrase.tune for phrase in built(text).phrases] == tunes


def test_feet_and_accent_groups():
    (phrase,) = built("the cat is between a dog").phrases
    assert [[len(foot.syllables) for foot in group.feet] for group in phrase.accent_groups] == [[1], [3, 2], [1]]
    assert phrase.accent_groups[0].head is None


def test_typed_phones_are_spoken_as_typed():
    word = word_of("B AA1 R T ER0 K T")
    word.typed_phones = tuple(map(TypedPhone, word.phones))
    segments = built([word, *words_of("about")]).segments[:7]
    assert [segment.phone.symbol for segment in segments] == ["B", "AA", "R", "T", "ER", "K", "T"]
    assert all(segment.is_released for segment in segments)


SYMBOLS = [s + digit for s, phone in PHONES.items() for digit in ("012" if phone.is_vowel else [""]) if len(s) < 3]
ANY_WORD = st.builds(
    Word,
    text=st.sampled_from(["the", "for", "word"]),
    span=st.just((0, 0)),
    punctuation=st.sampled_from([Punctuation.NONE] * 8 + list(Punctuation)),
    word_class=st.sampled_from(WordClass),
    boundary=st.sampled_from(Boundary),
    is_compound_tail=st.booleans(),
    has_linking_r=st.booleans(),
    phones=st.lists(st.sampled_from(SYMBOLS), max_size=8).map(tuple),
)


@given(st.lists(ANY_WORD, max_size=6))
def test_any_words_make_a_well_formed_tree(words):
    utterance = built(words)
    for word in words:
        cited = [place for segment in utterance.segments if segment.word is word for place in segment.citation]
        assert cited == list(range(len(word.phones)))
    for phrase in utterance.phrases:
        assert any(syllable.is_accented and syllable.stress for syllable in phrase.syllables)
        assert [s for group in phrase.accent_groups for foot in group.feet for s in foot.syllables] == phrase.syllables
        spoken, coda = [], []
        for syllable in phrase.syllables:
            onset = syllable.onset.segments
            assert onset[: syllable.shared_count] == coda[len(coda) - syllable.shared_count :]
            assert onset or not coda
            coda = syllable.rime.coda.segments
            assert syllable.vowel.phone.is_vowel
            spoken += [*onset[syllable.shared_count :], syllable.vowel, *coda]
        assert spoken == phrase.segments
