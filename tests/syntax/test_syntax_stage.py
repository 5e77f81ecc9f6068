from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonorant.core.utterance import Utterance
from sonorant.core.words import Boundary, Punctuation, Word, WordClass
from sonorant.syntax import parse
from sonorant.syntax.boundaries import MAX_BREATH_WORDS, MAX_PLAIN_WORDS, MIN_BREATH_WORDS
from sonorant.syntax.structure import Structure
from sonorant.text import read_sentences


def parsed(text):
    words = [word for sentence in read_sentences(text) for word in sentence]
    parse(Utterance(words))
    return words


def find(text, spelling):
    return [word for word in parsed(text) if word.text == spelling][-1]


def spans(text, part):
    words = parsed(text)
    found = getattr(Structure(words), part)
    return " ".join(f"[{s.kind.name} {' '.join(w.text for w in words[s.start : s.end])}]" for s in found)


def test_the_slides_sentence():
    words = parsed("The old man sat in a rocker.")
    assert [word.tag for word in words] == ["DT", "JJ", "NN", "VBD", "IN", "DT", "NN"]
    assert [word.text for word in words if word.is_function_word] == ["The", "in", "a"]
    assert [(word.text, word.boundary) for word in words if word.boundary] == [("man", Boundary.NOUN_PHRASE)]


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("The old man sat in a rocker.", "[NOUN The old man] [VERB sat] [PREPOSITIONAL in a rocker]"),
        ("John's dog has not been fed.", "[NOUN John's dog] [VERB has not been fed]"),
        ("She wants to pick up the box.", "[NOUN She] [VERB wants] [VERB to pick up] [NOUN the box]"),
        ("It is very cold.", "[NOUN It] [VERB is] [ADJECTIVE very cold]"),
        ("Did John or Mary come?", "[VERB Did] [NOUN John] [COORDINATOR or] [NOUN Mary] [VERB come]"),
        ("We left after the game.", "[NOUN We] [VERB left] [PREPOSITIONAL after the game]"),
        ("We left after it ended.", "[NOUN We] [VERB left] [SUBORDINATOR after] [NOUN it] [VERB ended]"),
    ],
)
def test_groups(text, groups):
    assert spans(text, "groups") == groups


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("Cats and dogs ran and played.", "[MAIN Cats and dogs ran and played]"),
        ("I came and she left.", "[MAIN I came] [MAIN and she left]"),
        ("If it rains we will stay.", "[ADVERBIAL If it rains] [MAIN we will stay]"),
        ("I know that she left.", "[MAIN I know] [COMPLEMENT that she left]"),
        ("The man who took the money is here.", "[MAIN The man] [RELATIVE who took the money] [RESUMED is here]"),
        ("This is the house in which he died.", "[MAIN This is the house] [RELATIVE in which he died]"),
    ],
)
def test_clauses(text, clauses):
    assert spans(text, "clauses") == clauses


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        ("What is it for?", "for"),
        ("Yes I can.", "can"),
        ("I can, but he won't.", "can"),
        ("Where are you?", "are"),
        ("Turn it on.", "on"),
        ("Put on your coat.", "on"),
        ("Come in and sit down.", "in"),
        ("Now I will say can.", "can"),
        ("Now I will say to again.", "to"),
        ("Now I will say them.", "them"),
        ("the", "the"),
        ("and", "and"),
        ("it", "it"),
        ("So do I.", "I"),
        ("Open a can of beans.", "can"),
        ("I have a dog.", "have"),
        ("I can't go.", "can't"),
        ("That is mine.", "That"),
        ("The USA is large.", "A"),
    ],
)
def test_keeps_its_stress(text, spelling):
    assert not find(text, spelling).is_function_word


@pytest.mark.parametrize(
    ("text", "spelling", "word_class"),
    [
        ("I can go.", "can", WordClass.AUXILIARY),
        ("I have seen it.", "have", WordClass.AUXILIARY),
        ("I have seen it.", "it", WordClass.PRONOUN),
        ("Do you know?", "Do", WordClass.AUXILIARY),
        ("She's here.", "She's", WordClass.PRONOUN),
        ("I know that she left.", "that", WordClass.CONJUNCTION),
        ("The man who came left.", "who", WordClass.CONJUNCTION),
        ("Who came?", "Who", WordClass.INTERROGATIVE),
        ("I want to go.", "to", WordClass.PREPOSITION),
        ("You might go.", "might", WordClass.MODAL),
        ("I don\u2019t know.", "don\u2019t", WordClass.NEGATIVE),
        ("I cannot go.", "cannot", WordClass.NEGATIVE),
        ("He hurt himself.", "himself", WordClass.REFLEXIVE),
        ("All men die.", "All", WordClass.QUANTIFIER),
        ("Perhaps it will rain.", "Perhaps", WordClass.SENTENCE_ADVERB),
    ],
)
def test_word_class(text, spelling, word_class):
    words = [Word(token, (0, 0)) for token in text[:-1].split()]
    words[-1].punctuation = Punctuation(text[-1])
    parse(Utterance(words))
    assert next(word.word_class for word in words if word.text == spelling) is word_class


@pytest.mark.parametrize(
    ("text", "tails"),
    [
        ("The police station is on Main Street.", ["station", "Street"]),
        ("We met on Madison Avenue.", []),
        ("She has a gold watch.", []),
        ("He saw the dog's tail.", []),
        ("It costs 50 cents.", []),
        ("We need bread, butter, cheese.", []),
        ("The quick brown fox jumps over the lazy dog.", []),
        ("What are you looking at?", ["at"]),
    ],
)
def test_compound_tails(text, tails):
    assert [word.text for word in parsed(text) if word.is_compound_tail] == tails


@pytest.mark.parametrize(
    ("text", "pauses"),
    [
        ("The boy ran to the shop and his sister stayed at home.", []),
        (
            "The committee approved the new budget on Tuesday and the mayor signed it the next morning.",
            [("Tuesday", Boundary.MAIN_CLAUSE)],
        ),
        (
            "The tired children walked slowly along the narrow road to the village "
            "and waited for the last bus beside the old church.",
            [("village", Boundary.BREATH)],
        ),
    ],
)
def test_pauses(text, pauses):
    assert [(word.text, word.boundary) for word in parsed(text) if word.boundary >= Boundary.BREATH] == pauses


def test_notes_name_groups_and_boundaries():
    utterance = Utterance(parsed("The old man sat."), notes=[])
    parse(utterance)
    assert [(note.stage, note.subject.text, note.rule, note.effect) for note in utterance.notes] == [
        ("syntax", "The", "noun group", "The/DT old/JJ man/NN"),
        ("syntax", "sat", "verb group", "sat/VBD"),
        ("syntax", "man", "noun before tensed verb", "noun phrase boundary"),
    ]


VOCABULARY = "the a of to and that who when if he it is have can not very old dog dogs ran running up John's don't ' s'"
WORDS = st.builds(
    Word,
    text=st.sampled_from(VOCABULARY.split()) | st.text(max_size=4),
    span=st.just((0, 0)),
    punctuation=st.sampled_from([Punctuation.NONE] * 60 + list(Punctuation)),
    is_letter=st.sampled_from([False] * 9 + [True]),
)


@given(st.lists(WORDS, max_size=8) | st.lists(WORDS, min_size=20, max_size=45))
def test_any_words_have_a_parse(words):
    structure = Structure(words)
    for parts in (structure.groups, structure.clauses):
        assert [at for part in parts for at in range(part.start, part.end)] == list(range(len(words)))
    assert all(group.start <= group.head < group.end for group in structure.groups)
    assert {clause.start for clause in structure.clauses} <= {group.start for group in structure.groups}
    parse(Utterance(words, notes=[]))
    first = [(word.tag, word.word_class, word.boundary, word.is_compound_tail) for word in words]
    parse(Utterance(words))
    assert first == [(word.tag, word.word_class, word.boundary, word.is_compound_tail) for word in words]
    assert all(word.tag for word in words)


@pytest.mark.parametrize("phrase", ["dog", "the", "very", "seven", "of the", "he ran and", "will have been"])
@pytest.mark.parametrize("count", [MAX_PLAIN_WORDS, MAX_BREATH_WORDS + 1, 3000])
def test_breaths_are_neither_far_apart_nor_crowded(phrase, count):
    words = [Word(text, (0, 0)) for text in (phrase.split() * count)[:count]]
    parse(Utterance(words))
    ends = [0, *(end for end, word in enumerate(words, 1) if word.boundary >= Boundary.BREATH), count]
    assert all(MIN_BREATH_WORDS <= end - start <= MAX_BREATH_WORDS for start, end in pairwise(ends))
    assert (len(ends) == 2) == (count == MAX_PLAIN_WORDS)
