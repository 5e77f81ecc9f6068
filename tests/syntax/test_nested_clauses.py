import re
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sonorant
from sonorant.syntax.nesting import main_verb, nest_clauses
from sonorant.syntax.tensed_verbs import GroupRow
from sonorant.text import read_sentences

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))


def bracketed(text):
    words = next(read_sentences(text))
    row, shown = GroupRow(words), [word.text + word.punctuation.value for word in words]
    waiting = nest_clauses(row)
    while waiting:
        clause = waiting.pop()
        waiting += clause.inner
        verb = main_verb(row, clause)
        shown[verb] = re.sub(r"^\[*", r"\g<0>*", shown[verb])
        shown[row.groups[clause.start].start] = "[" + shown[row.groups[clause.start].start]
        shown[row.groups[clause.end - 1].end - 1] += "]"
    return " ".join(shown)


@pytest.mark.parametrize(
    "clauses",
    [
        "[The boys [who *study] *get good grades] but [the others *do not.]",
        "[Of Tom, John and Rudolph, John *drove to the store.]",
        "[The cat [the dog *chased] *got away.]",
        "[John *left] and [so *did Mary.]",
        "[Did John or Mary *come?]",
        "[[What she *wants] *is a holiday.]",
        "[[If it *rains,] *take an umbrella.]",
        "[The men [who *came late] and the women [who *waited] *were angry.]",
        "[He *said [that he *was tired] and [that he would *leave.]]",
        "[[When the bell *rang] the children *ran out.]",
        "[The book [that I *read last week] *was long,] but [the film *was not.]",
        "[She *opened the door, looked around and smiled.]",
        "[I *came,] [I *saw,] [I *conquered.]",
        "[The man [whose car was *stolen] *called the police [because he *was afraid.]]",
        "[[Although he *was tired,] the old man *kept walking [until he *reached the town.]]",
        "[It is *raining,] [so we *stay.]",
        "[I *think [John and Mary are *coming.]]",
        "[The teacher *helps children learn.]",
    ],
)
def test_clauses_and_their_main_verbs(clauses):
    assert bracketed(re.sub(r"[][*]", "", clauses)) == clauses


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        (
            "The boys who study get good grades but the others do not.",
            "SV(SV(N(N(The boys) .* SV{N(who) + V(study)}) + PV(V(get) + N(A{good} *. N(grades))))"
            " &but SV(N(the others) + V(V(do) .* A{not})))",
        ),
        (
            "Of Tom, John and Rudolph, John drove to the store.",
            "SV(PP{P(Of) + N(N(Tom,) & N(John) &and N(Rudolph,))} .*. "
            "SV(N(John) + V(V(drove) .* PP{P(to) + N(the store)})))",
        ),
    ],
)
def test_the_papers_own_sentences(text, tree):
    assert sonorant.trees(text)[0].j_tree == tree


def assert_accepted_again(text):
    for trees in sonorant.trees(text):
        [again] = sonorant.trees(str(trees), tree=True)
        assert again.j_tree == trees.j_tree


TOKENS = "the man who that which when if and but or so , ; ? is was did has run saw said go to of he it's not *red* 12"


@settings(max_examples=400)
@given(st.lists(st.sampled_from(TOKENS.split()), max_size=30))
def test_any_words_have_a_tree_with_each_of_them_once(tokens):
    text = " ".join(["men", *tokens])
    spoken = [word.text for words in read_sentences(text) for word in words]
    assert [word.text for word in sonorant.analyze(text, intonation="junction").words] == spoken
    assert re.findall(r"[\w']+", " ".join(each.text for each in sonorant.trees(text))) == spoken
    assert_accepted_again(text)


@pytest.mark.parametrize("part", ["that he said ", "to try ", "of a man ", "and he ran ", "who , "])
def test_a_very_long_sentence_has_a_tree(part):
    assert_accepted_again("I know " + part * 150)


@pytest.mark.filterwarnings("ignore::sonorant.SonorantWarning")
def test_the_trees_of_real_prose_are_accepted_again(shared_data):
    import syntax_corpora

    sentences = [sentence for file in syntax_corpora.read_masc(shared_data, held_out=True) for sentence in file]
    for sentence in sentences[::5]:
        assert_accepted_again(" ".join(token for token, _ in sentence))
