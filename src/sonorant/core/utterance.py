"""The utterance: words, and the prosodic tree over their segments.

Each stage fills in its own fields and leaves earlier stages' fields alone. Times are seconds from
the start of the utterance. They are reference points: a constituent's exponents may reach past them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.phones import Phone
from sonorant.core.tones import Target
from sonorant.core.words import SENTENCE_ENDS, Boundary, Shown, Word

if TYPE_CHECKING:
    from sonorant.core.junction_trees import Reading

LEAD_S = 0.03  # MITalk's opening silence, in which the first onset's exponents begin


@dataclass(slots=True, eq=False, repr=False)
class Segment(Shown):
    """A phone as it is spoken. One that two syllables share stands in both."""

    phone: Phone
    word: Word = field(repr=False)
    allophone: str  # MITalk's symbol, such as LX or TQ
    stress: int  # 1 primary, 2 secondary, 0 none; a consonant has that of the vowel that it leads into
    citation: range  # which of `word.phones` it stands for; empty if a rule inserted it
    is_word_initial: bool = False
    is_word_final: bool = False
    is_released: bool = True  # False for a stop whose burst a rule takes away

    # The duration stage
    duration_ms: float = 0.0  # of a stop or an affricate, the closure
    release_ms: float = 0.0  # burst and aspiration, or an affricate's noise; 0 if unreleased

    # Temporal interpretation. For a phone with no release, release_s equals end_s.
    start_s: float = 0.0
    release_s: float = 0.0
    end_s: float = 0.0

    transition_scale: float = 1.0  # of the milliseconds in its statements; under 1 in fast speech


def is_geminate(segment: Segment) -> bool:
    """Whether it is one consonant for two, as in "tileless"."""
    return len(segment.citation) > 1 and not segment.phone.is_vowel


@dataclass(slots=True, eq=False, repr=False)
class Margin(Shown):
    """An onset or a coda, which may be empty."""

    segments: list[Segment]
    voc: Phone  # inherited from the nucleus, whose resonance the consonants take
    start_s: float = 0.0
    end_s: float = 0.0


@dataclass(slots=True, eq=False, repr=False)
class Nucleus(Shown):
    """A syllable's vowel."""

    segment: Segment
    start_s: float = 0.0
    end_s: float = 0.0


@dataclass(slots=True, eq=False, repr=False)
class Rime(Shown):
    """A nucleus and its coda."""

    nucleus: Nucleus
    coda: Margin
    start_s: float = 0.0
    end_s: float = 0.0

    @property
    def head(self) -> Nucleus:
        return self.nucleus

    @property
    def is_heavy(self) -> bool:
        """Whether the nucleus or the coda branches."""
        return "long" in self.nucleus.segment.phone.features or len(self.coda.segments) > 1


@dataclass(slots=True, eq=False, repr=False)
class Syllable(Shown):
    """An onset and a rime."""

    onset: Margin
    rime: Rime
    shared_count: int = 0  # how many of the onset's first segments also end the previous coda
    is_accented: bool = False  # it heads an accent group, and so takes a pitch accent
    start_s: float = 0.0
    end_s: float = 0.0
    boundary: Boundary = Boundary.NONE  # the syntactic boundary after it, as PHONO1 leaves it
    accent: str = ""  # ToBI's tones, from the intonation stage under the fitted model
    edge: str = ""

    @property
    def head(self) -> Rime:
        return self.rime

    @property
    def vowel(self) -> Segment:
        return self.rime.nucleus.segment

    @property
    def stress(self) -> int:
        return self.vowel.stress

    @property
    def word(self) -> Word:
        return self.vowel.word


@dataclass(slots=True, eq=False, repr=False)
class Foot(Shown):
    """A stressed syllable and the weak ones after it. Leading weak syllables make a headless foot."""

    syllables: list[Syllable]

    @property
    def head(self) -> Syllable | None:
        return self.syllables[0] if self.syllables[0].stress else None

    @property
    def start_s(self) -> float:
        return self.syllables[0].start_s

    @property
    def end_s(self) -> float:
        return self.syllables[-1].end_s


@dataclass(slots=True, eq=False, repr=False)
class AccentGroup(Shown):
    """An accented foot and the feet after it. Leading unaccented feet make a headless group."""

    feet: list[Foot]

    @property
    def head(self) -> Foot | None:
        return self.feet[0] if self.feet[0].syllables[0].is_accented else None

    @property
    def start_s(self) -> float:
        return self.feet[0].start_s

    @property
    def end_s(self) -> float:
        return self.feet[-1].end_s


class Tune(Enum):
    STATEMENT = "statement"
    YES_NO_QUESTION = "yes/no question"
    WH_QUESTION = "wh-question"
    ALTERNATIVE_QUESTION = "alternative question"
    CONTINUATION = "continuation"


@dataclass(slots=True, eq=False, repr=False)
class Phrase(Shown):
    """An intonational phrase: the speech between two pauses."""

    accent_groups: list[AccentGroup]
    tune: Tune
    words: list[Word]
    syllables: list[Syllable]  # those of the accent groups, in order
    segments: list[Segment]  # those of the syllables, in order, each once
    pause_ms: float = 0.0  # the silence after it, set by the duration stage

    @property
    def head(self) -> AccentGroup:
        return self.accent_groups[-1]

    @property
    def start_s(self) -> float:
        return self.segments[0].start_s

    @property
    def end_s(self) -> float:
        return self.segments[-1].end_s


@dataclass(frozen=True, slots=True, repr=False)
class RuleNote(Shown):
    """A rule that fired, for `sonorant trace`."""

    stage: str
    subject: Word | Segment
    rule: str
    effect: str


class MarkPlace(NamedTuple):
    """Where a mark of the markup falls."""

    name: str
    span: tuple[int, int]
    word: Word | None  # None is the start of the utterance
    is_after: bool = False  # it counts from the word's end, and not from its start
    delay_s: float = 0.0


@dataclass(slots=True, eq=False, repr=False)
class Utterance(Shown):
    """One or more sentences, with all that the stages so far have made of them."""

    words: list[Word]
    phrases: list[Phrase] = field(default_factory=list)
    duration_s: float = 0.0
    pitch: list[tuple[float, float]] = field(default_factory=list)  # (seconds, Hz), times rising
    notes: list[RuleNote] | None = None  # stages record their rules only when this is a list
    readings: list["Reading"] = field(default_factory=list, repr=False)  # under the junction model, one a sentence
    marks: list[MarkPlace] = field(default_factory=list)
    lead_s: float = LEAD_S  # the silence before the first phrase
    tail_s: float | None = None  # that after the last, if it is not to be the whole pause
    paragraph_place: int = 0  # how many sentences of its paragraph come before it
    targets: list[Target] = field(default_factory=list, repr=False)  # of stated tones, for a continuum between tunes

    @property
    def syllables(self) -> list[Syllable]:
        return [syllable for phrase in self.phrases for syllable in phrase.syllables]

    @property
    def segments(self) -> list[Segment]:
        return [segment for phrase in self.phrases for segment in phrase.segments]

    def sentences(self) -> Iterator[list[Word]]:
        sentence = []
        for word in self.words:
            sentence.append(word)
            if word.punctuation in SENTENCE_ENDS:
                yield sentence
                sentence = []
        if sentence:
            yield sentence


def has_ipa(words: list[Word]) -> bool:
    """Whether any sound is not one of the English phones, whose names are all in ASCII capitals."""
    names = "".join(["".join(word.phones) for word in words])
    return not names.isascii() or names != names.upper()


def placed_tones(utterance: Utterance) -> list[tuple[float, str, Syllable]]:
    """As a labeller places them: an accent in the middle of its vowel, and a phrase tone at the end of its word."""
    placed = []
    for phrase in utterance.phrases:
        for syllable in phrase.syllables:
            if syllable.accent:
                nucleus = syllable.rime.nucleus
                placed.append(((nucleus.start_s + nucleus.end_s) / 2, syllable.accent, syllable))
            if syllable.edge:
                placed.append((syllable.end_s, syllable.edge, syllable))
    return placed
