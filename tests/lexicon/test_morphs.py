import pytest

from sonorant.core.words import MorphKind
from sonorant.formats.dictionary import default_form, look_up
from sonorant.lexicon.lexicon_files import read_lines, read_pronunciations
from sonorant.lexicon.morphs import build_from_morphs, find_morphs

MARKS = {MorphKind.PREFIX: "{}-", MorphKind.ROOT: "{}", MorphKind.NEUTRAL_SUFFIX: "-{}", MorphKind.BOUND_SUFFIX: "+{}"}


def shown(morphs):
    return " ".join(MARKS[morph.kind].format(morph.spelling) for morph in morphs)


@pytest.mark.parametrize(
    ("word", "morphs"),
    [
        ("rocker", "rock -er"),
        ("backache", "back ache"),
        ("application", "applic +ation"),
        ("tieless", "tie -less"),
        ("daring", "dare -ing"),
        ("padding", "pad -ing"),
        ("hoping", "hope -ing"),
        ("hopping", "hop -ing"),
        ("winning", "win -ing"),
        ("adding", "add -ing"),
        ("happiest", "happy -est"),
        ("dying", "die -ing"),
        ("freed", "free -ed"),
        ("finally", "final -ly"),
        ("teachers", "teach -er -s"),
        ("misprint", "mis- print"),
        ("unhappiness", "un- happy -ness"),
        ("shareholder", "share hold -er"),
        ("we'll", "we -'ll"),
    ],
)
def test_dictionary_words_are_divided(word, morphs):
    assert shown(find_morphs(word, look_up(word)[0])) == morphs


@pytest.mark.parametrize(
    "word",
    ["mother", "corner", "number", "carpet", "need", "thing", "news", "season", "only", "mistake", "report", "this"],
)
def test_words_that_only_look_divisible_stay_whole(word):
    assert shown(find_morphs(word, look_up(word)[0])) == word


@pytest.mark.parametrize(
    ("word", "last_morph", "phones"),
    [
        ("cats", "-s", "K AE1 T S"),
        ("dogs", "-s", "D AO1 G Z"),
        ("churches", "-es", "CH ER1 CH IH0 Z"),
        ("walked", "-ed", "W AO1 K T"),
        ("robbed", "-ed", "R AA1 B D"),
        ("patted", "-ed", "P AE1 T IH0 D"),
        ("daring", "-ing", "D EH1 R IH0 NG"),
        ("picnicking", "-ing", "P IH1 K N IH2 K IH0 NG"),
        ("noisiest", "-est", "N OY1 Z IY0 AH0 S T"),
        ("eeriest", "-est", "IH1 R IY0 AH0 S T"),
        ("harmonize", "-ize", "HH AA1 R M AH0 N AY2 Z"),
        ("freed", "-ed", "F R IY1 D"),
        ("unkindness", "-ness", "AH0 N K AY1 N D N AH0 S"),
        ("tileless", "-less", "T AY1 L L AH0 S"),
        ("happily", "-ly", "HH AE1 P AH0 L IY0"),
        ("totally", "-ly", "T OW1 T AH0 L IY0"),
        ("completion", "+ion", "K AH0 M P L IY1 SH AH0 N"),
        ("exhaustion", "+ion", "IH0 G Z AO1 S CH AH0 N"),
        ("departure", "+ure", "D IH0 P AA1 R CH ER0"),
        ("repulsion", "+ion", "R IY0 P AH1 L SH AH0 N"),
        ("confession", "+ion", "K AH0 N F EH1 SH AH0 N"),
        ("confusion", "+ion", "K AH0 N F Y UW1 ZH AH0 N"),
        ("dispersion", "+ion", "D IH0 S P ER1 ZH AH0 N"),
        ("tension", "+ion", "T EH1 N CH AH0 N"),
        ("flexion", "+ion", "F L EH1 K SH AH0 N"),
        ("electricity", "+ity", "IH0 L EH2 K T R IH1 S AH0 T IY0"),
        ("sanity", "+ity", "S AE1 N AH0 T IY0"),
        ("scarcity", "+ity", "S K EH1 R S AH0 T IY0"),
        ("backache", "ache", "B AE1 K EY2 K"),
        ("microchip", "chip", "M AY1 K R OW0 CH IH2 P"),
    ],
)
def test_words_are_built_from_their_morphs(word, last_morph, phones):
    covering = build_from_morphs(word)  # it never looks the whole word up
    assert (shown(covering.morphs[-1:]), " ".join(covering.phones)) == (last_morph, phones)
    assert sum(morph.phone_count for morph in covering.morphs) == len(covering.phones)


def test_a_word_with_no_covering():
    assert build_from_morphs("zorblat") is None


def test_the_dictionary_was_built_from_the_present_word_lists():
    roots = [line.split()[0] for line in read_lines("roots.txt")]
    corrections = read_pronunciations("corrections.txt")
    derived = [form for root in roots[::5] for form in (root, root + "s", root + "er", root + "ly", "un" + root)]
    for spelling in [*corrections, *" ".join(read_lines("whole_words.txt")).split(), *derived]:
        if known := look_up(spelling):
            assert default_form(spelling) == (known[0], find_morphs(spelling, known[0]))
    assert all(" ".join(look_up(spelling)[0]) == phones for spelling, phones in corrections.items())
