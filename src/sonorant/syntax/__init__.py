"""The syntax stage: tags, groups and clauses, and from them word classes, compounds, boundaries and J-trees."""

from sonorant.core.utterance import RuleNote, Utterance
from sonorant.syntax.boundaries import mark_boundaries
from sonorant.syntax.classes import assign_classes
from sonorant.syntax.compounds import mark_compounds
from sonorant.syntax.structure import Structure

__all__ = ["parse"]


def parse(utterance: Utterance) -> None:
    """Fill in each word's `tag`, `word_class`, `is_compound_tail` and `boundary`."""
    notes = utterance.notes
    for words in utterance.sentences():
        structure = Structure(words)
        tags = structure.sentence.tags
        for at, word in enumerate(words):
            word.tag = tags[at]
        if notes is not None:
            _note_groups(structure, notes)
        assign_classes(structure.sentence, notes)
        mark_compounds(structure.sentence, notes)
        mark_boundaries(structure, notes)


def _note_groups(structure: Structure, notes: list[RuleNote]) -> None:
    for group in structure.groups:
        words = structure.sentence.words[group.start : group.end]
        notes.append(RuleNote("syntax", words[0], group.kind.value, " ".join(f"{w.text}/{w.tag}" for w in words)))
