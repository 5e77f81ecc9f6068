"""Text of any shape is read, and what comes out keeps the promises that later stages rely on."""

import re
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sonorant.core.words import SENTENCE_ENDS
from sonorant.text import PUNCTUATION_LEVELS, read_sentences
from sonorant.text.verbalize import numbers

TOKENS = """
0 1 5 12 00 000 1999 3.5 1,000 1/2 10:30 2020-01-05 555-1234 st th s am p.m. kg m in x v a A I IV
May Jan St Dr No etc Henry Chapter the US McCoy URLs www. .com http:// 's n't &amp; [[ ]] ]( ** __ ```
John 3:16 Page 3/10 [1] <b> </b> <br> \\frac \\sum \\sqrt \\text $$ $x$ w- what nooo ago NW Sat 3s 6d mg
"""
FRAGMENTS = [
    *TOKENS.split(),
    *".,:;!?'\"-/\\()[]<>=+*^#$%&@_|~ \n\r\t",
    *"\u2013\u2014\u2026\u00b0\u00b2\u00bd\u00e9\u0301\u00ad\u20ac\u2167\u0434\ufb01\u200d\U0001f600\U0001f1eb",
    *[" "] * 12,
]
OPTIONS = st.fixed_dictionaries({"literal": st.booleans(), "punctuation": st.sampled_from(PUNCTUATION_LEVELS)})


def check(text, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sentences = list(read_sentences(text, **options))
    start = 0
    for sentence in sentences:
        assert 0 < len(sentence) <= 200
        assert [word.punctuation in SENTENCE_ENDS for word in sentence] == [False] * (len(sentence) - 1) + [True]
        for word in sentence:
            assert start <= word.span[0] < word.span[1] <= len(text)
            start = word.span[0]
            assert word.inline or re.fullmatch(r"[A-Za-z][A-Za-z']{0,49}|.{0,47}\xe9e?s?('s)?", word.text)
            assert not word.is_letter or re.fullmatch(r"[A-Z]('s)?", word.text)
    return [word for sentence in sentences for word in sentence]


@settings(max_examples=300)
@given(st.text(st.characters(exclude_categories=())), OPTIONS)
def test_any_unicode(text, options):
    check(text, **options)


@settings(max_examples=600)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join), OPTIONS)
def test_any_mixture_of_meaningful_fragments(text, options):
    check(text, **options)


@settings(max_examples=200)
@given(st.text(st.characters(exclude_categories=()), max_size=12))
def test_words_after_anything_are_kept(text):
    assert [word.text for word in check(text + " then plain words")][-2:] == ["plain", "words"]


def test_five_thousand_digits_are_all_spoken():
    assert [word.text for word in check("7" * 5000)] == ["seven"] * 5000


def test_a_very_long_word_is_spoken_in_pieces():
    assert "".join(word.text for word in check("ab" * 10_000)) == "ab" * 10_000


def test_pages_without_a_full_stop_are_cut_at_commas():
    sentences = list(read_sentences("one two three four five six seven, " * 500))
    assert sum(map(len, sentences)) == 3500
    assert {sentence[-1].text for sentence in sentences} == {"seven"}


@pytest.mark.parametrize("opening", ["[[", "*", "**", "_", "[", "[a](", '"', "<", "```"])
def test_an_unclosed_mark_loses_nothing(opening):
    words = check(f"say {opening}hello there")
    assert [word.text for word in words][-2:] == ["hello", "there"]
    assert not any(word.inline or word.is_emphasized for word in words)


@pytest.mark.parametrize("separator", [" ", "\n", "\r\n"])
def test_a_long_paragraph_reads_like_its_sentences(separator):
    line = "On May 5, 2020 Dr. Lee paid $3.45 for *two more* of [[AH0 | B IY1]] and gave them to Sam"
    second = "Jones at 10:30 pm, who had walked 5 km that day and was glad of them, as we all were."

    def summary(text):
        return [(word.text, word.punctuation, word.is_emphasized) for word in check(text)]

    assert summary(separator.join([line, second] * 100)) == summary(f"{line} {second}") * 100


def test_the_first_sentence_comes_before_the_rest_is_looked_at():
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # reaching the Cyrillic word would warn
        first = next(read_sentences("Hello there. " * 1000 + "\u0434\u0430"))
    assert [word.text for word in first] == ["Hello", "there"]


@given(st.integers(0, 10**21 - 1))
def test_a_cardinal_adds_up_to_its_value(value):
    small = {numbers.cardinal(each): each for each in [*range(20), *range(20, 100, 10)]}
    scales = ["thousand", "million", "billion", "trillion", "quadrillion", "quintillion"]
    total = group = 0
    for word in numbers.cardinal(value).split():
        if word in scales:
            total, group = total + group * 1000 ** (scales.index(word) + 1), 0
        else:
            group = group * 100 if word == "hundred" else group + small[word]
    assert total + group == value
