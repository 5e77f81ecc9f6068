"""The rules that give each accented syllable an accent, and each phrase its phrase tones."""

from typing import NamedTuple

from sonorant.core.tones import DOWNSTEPPED
from sonorant.core.utterance import Phrase, RuleNote, Syllable, Tune, Utterance
from sonorant.core.words import Boundary, Word
from sonorant.prosody.tones.phrase_kinds import phrase_kinds


class Melody(NamedTuple):
    first: str  # the accent that opens a phrase
    last: str  # the nuclear accent
    edge: str


MELODIES = {
    "statement": Melody("L+H*", "!H*", "L-L%"),
    "exclamation": Melody("L+H*", "L+H*", "L-L%"),
    "heading": Melody("L+H*", "H+!H*", "L-L%"),
    "wh-question": Melody("L+H*", "H+!H*", "L-L%"),
    "yes/no question": Melody("L*+H", "L*", "H-H%"),
    "alternative question": Melody("H*", "H*", "L-L%"),
    "continuation": Melody("L+H*", "H*", "L-H%"),
    "list item": Melody("L+H*", "H*", "H-L%"),
    "aside": Melody("H*", "H*", "L-H%"),
    "tag": Melody("", "H*", "L-L%"),
    "vocative": Melody("", "L*", "L-H%"),
    "report": Melody("", "L*", "L-H%"),
}
_NOUN_PHRASE = Boundary.NOUN_PHRASE


class Plan(NamedTuple):
    """What the contour needs to know of a phrase, besides its tones."""

    kind: str
    is_resumed: bool
    sentence: int  # its number in the paragraph
    is_beside_focus: bool  # its sentence has emphasis, here or in another phrase


def choose_tones(utterance: Utterance) -> list[Plan]:
    """Set `accent` and `edge` of every syllable."""
    plans = []
    start, sentence = 0, utterance.paragraph_place
    for end, phrase in enumerate(utterance.phrases, 1):
        if phrase.tune is Tune.CONTINUATION and end < len(utterance.phrases):
            continue
        phrases = utterance.phrases[start:end]
        foci = [word for own in phrases for word in own.words if word.is_emphasized]
        for number, (own, kind) in enumerate(zip(phrases, phrase_kinds(phrases), strict=True)):
            _choose(own, kind, phrase.tune, foci)
            plans.append(Plan(kind, number > 0, sentence, bool(foci)))
            if utterance.notes is not None:
                utterance.notes += _notes(own, kind)
        start, sentence = end, 0 if phrase.words[-1].ends_paragraph else sentence + 1
    return plans


def _choose(phrase: Phrase, kind: str, ending: Tune, foci: list[Word]) -> None:
    syllables, melody = phrase.syllables, MELODIES[kind]
    if ending is Tune.YES_NO_QUESTION and phrase.tune is ending:  # a tag or a name carries the rise to the end
        melody = melody._replace(last="L*", edge="H-H%")
    elif phrase.tune is not Tune.CONTINUATION and melody.edge == "L-H%":
        melody = melody._replace(edge="L-L%")  # the sentence ends here
    elif ending is Tune.ALTERNATIVE_QUESTION and kind == "list item":
        melody = melody._replace(last="L*", edge="H-H%")
    for syllable in syllables:
        syllable.accent = syllable.edge = ""
    start = 0
    for end, syllable in enumerate(syllables, 1):
        if end == len(syllables):
            _accent_group(syllables[start:], melody, is_first=not start)
        elif kind == "alternative question" and _precedes_or(syllable, syllables[end]):
            _accent_group(syllables[start:end], melody._replace(last="L*", edge="H-"), is_first=not start)
            start = end
        elif syllable.boundary >= _NOUN_PHRASE and melody.first and _both_accented(syllables, start, end):
            _accent_group(syllables[start:end], melody._replace(last="H*", edge="L-"), is_first=not start)
            start = end
    if foci:
        _mark_focus(phrase, melody, foci[:-1] if ending is Tune.ALTERNATIVE_QUESTION else [])
    if phrase.words[0].stated_accent is not None:
        _keep_stated(syllables, melody.edge)


def _both_accented(syllables: list[Syllable], start: int, end: int) -> bool:
    return all(any(each.is_accented for each in side) for side in (syllables[start:end], syllables[end:]))


def _precedes_or(syllable: Syllable, following: Syllable) -> bool:
    return following.word is not syllable.word and following.word.text.lower() == "or"


def _accent_group(syllables: list[Syllable], melody: Melody, *, is_first: bool) -> None:
    """An intermediate phrase. The first accent of all rises, if no other crowds it, and those in the middle are H*."""
    accented = [number for number, syllable in enumerate(syllables) if syllable.is_accented]
    for order, number in enumerate(accented):
        syllable = syllables[number]
        if number == accented[-1]:
            syllable.accent = melody.last if order else _alone(melody.last)
        elif is_first and not order and not syllables[number + 1].is_accented:
            syllable.accent = melody.first
        else:
            syllable.accent = "H*" if melody.first else ""
    syllables[-1].edge = melody.edge


def _alone(accent: str) -> str:
    """With no accent before it, there is nothing to step down from."""
    return "H*" if accent == "H+!H*" else DOWNSTEPPED.get(accent, accent)


def _mark_focus(phrase: Phrase, melody: Melody, rising: list[Word]) -> None:
    """A focused word has the last accent of its stretch, and nothing after the last one is accented."""
    syllables = phrase.syllables
    focused = [each for each in syllables if each.is_accented and each.word.is_emphasized]
    if not focused:
        return
    for syllable in syllables:
        syllable.edge = ""
    for syllable in syllables[syllables.index(focused[-1]) :]:
        syllable.accent = ""
    ends = {syllable.word: number for number, syllable in enumerate(syllables)}
    for syllable in focused:
        end, is_last = ends[syllable.word], syllable is focused[-1]
        if not is_last and syllables[end + 1].word.is_emphasized and syllables[end + 1].word.text.lower() != "or":
            syllable.accent = "H*"
        elif syllable.word in rising or (is_last and melody.edge == "H-H%"):
            syllable.accent, syllables[-1 if is_last else end].edge = "L*", "H-H%" if is_last else "H-"
        else:
            syllable.accent, syllables[end].edge = "L+H*", "" if is_last else "L-"
    syllables[-1].edge = syllables[-1].edge or ("L-H%" if melody.edge == "H-L%" else melody.edge)


def _keep_stated(syllables: list[Syllable], usual_edge: str) -> None:
    """Only the user's tones count, but a pause that was given none keeps its own."""
    for syllable, following in zip(syllables, [*syllables[1:], None], strict=True):
        word = syllable.word
        syllable.accent = (word.stated_accent or "") if syllable.is_accented else ""
        syllable.edge = word.stated_edge if following is None or following.word is not word else ""
    syllables[-1].edge = syllables[-1].edge or usual_edge


def _notes(phrase: Phrase, kind: str) -> list[RuleNote]:
    rule = "stated" if phrase.words[0].stated_accent is not None else kind
    tones = ((each, tone) for each in phrase.syllables for tone in (each.accent, each.edge) if tone)
    return [
        RuleNote("F0TARG", each.vowel, f"tone, {'focus' if each.word.is_emphasized else rule}", tone)
        for each, tone in tones
    ]
