"""A spoken word, and what the text, syntax and lexicon stages know about it."""

from dataclasses import dataclass, fields
from enum import Enum, IntEnum

from sonorant.core.styles import Style


class Shown:
    """Gives a dataclass its usual repr. One that is generated for each class takes long to compile at every start."""

    __slots__ = ()

    def __repr__(self) -> str:
        shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)  # type: ignore[arg-type]
        return f"{type(self).__qualname__}({', '.join(shown)})"


class _Kind(Enum):
    __hash__ = object.__hash__  # Enum's own is written in Python, and these are looked up for every word


class Punctuation(_Kind):
    """What the written text puts after a word, by its effect on speech."""

    NONE = ""
    GROUP = "|"  # no mark, but a short break: between the groups of a telephone number
    COMMA = ","  # also brackets and dashes
    COLON = ":"  # also a semicolon
    PERIOD = "."  # also the end of a heading, a list item or the text
    EXCLAMATION = "!"
    QUESTION = "?"


NO_MARK = Punctuation.NONE  # Python 3.11 is slow to find a member in its class, and every word asks for this one
SENTENCE_ENDS = frozenset({Punctuation.PERIOD, Punctuation.EXCLAMATION, Punctuation.QUESTION})


class Boundary(IntEnum):
    """The syntactic boundary after a word, weakest first."""

    NONE = 0
    GROUP = 1  # the end of a verb group or another minor group
    NOUN_PHRASE = 2  # MITalk's )N
    CLAUSE = 3  # MITalk's )C, with no pause: before a relative or complement clause
    BREATH = 4  # MITalk's )P: a pause put into a long unpunctuated stretch
    MAIN_CLAUSE = 5  # before a main clause inside the sentence, which takes a pause


class WordClass(_Kind):
    """The classes by which MITalk reduces and accents words."""

    ARTICLE = "article"
    CONJUNCTION = "conjunction"  # also relative pronouns
    PREPOSITION = "preposition"  # also infinitival "to"
    AUXILIARY = "auxiliary"  # also weak modals
    PRONOUN = "pronoun"  # personal and possessive
    VERB = "verb"  # also verb particles
    DEMONSTRATIVE = "demonstrative"
    NOUN = "noun"  # also numbers, letters and interjections
    ADJECTIVE = "adjective"
    ADVERB = "adverb"
    REFLEXIVE = "reflexive"
    MODAL = "modal"  # one that takes stress: might, must, ought
    QUANTIFIER = "quantifier"
    INTERROGATIVE = "interrogative"
    NEGATIVE = "negative"
    SENTENCE_ADVERB = "sentence_adverb"


FUNCTION_CLASSES = frozenset(
    {WordClass.ARTICLE, WordClass.CONJUNCTION, WordClass.PREPOSITION, WordClass.AUXILIARY, WordClass.PRONOUN}
)


class MorphKind(_Kind):
    PREFIX = "prefix"
    ROOT = "root"
    BOUND_SUFFIX = "bound suffix"  # joins the root's last syllable: -ation, -ic, -ity
    NEUTRAL_SUFFIX = "neutral suffix"  # leaves the root as it is: -er, -less, -ing, -s


@dataclass(frozen=True, slots=True, repr=False)
class Morph(Shown):
    """A prefix, root or suffix of a word."""

    spelling: str
    kind: MorphKind
    phone_count: int  # how many of the word's phones are this morph's


@dataclass(frozen=True, slots=True, repr=False)
class TypedPhone(Shown):
    """A phone typed inline as `[[...]]`, or in a transcription."""

    symbol: str  # as in `Word.phones`
    duration_ms: float | None = None
    pitch_hz: float | None = None
    tone: tuple[float, ...] = ()  # of a vowel: the levels that it passes through, from 1 (lowest) to 5
    starts_syllable: bool = False  # a dot or a stress mark says so


@dataclass(slots=True, eq=False, repr=False)
class Word(Shown):
    """One spoken word. "12" gives the word "twelve", whose span covers the digits."""

    text: str
    span: tuple[int, int]  # start and end in the source text, in characters

    # The text stage
    punctuation: Punctuation = Punctuation.NONE
    ends_paragraph: bool = False
    is_letter: bool = False  # said by its name: "A" in "USA". "A's" is the name's plural.
    is_emphasized: bool = False
    inline: str | None = None  # what stood between [[ and ]]

    # The syntax stage
    tag: str = ""  # Penn Treebank
    word_class: WordClass = WordClass.NOUN
    boundary: Boundary = Boundary.NONE
    is_compound_tail: bool = False  # "station" in "police station", which gives up its accent

    # The lexicon stage
    phones: tuple[str, ...] = ()  # citation form: ARPAbet or IPA, with a stress digit on each nucleus
    morphs: tuple[Morph, ...] = ()
    typed_phones: tuple[TypedPhone, ...] = ()  # one for each phone of an inline word
    has_linking_r: bool = False  # a non-rhotic accent sounds an R after it, if a vowel follows

    # Markup
    style: Style | None = None
    pause_ms: float | None = None  # the silence after it, whatever the rules would give; 0 is no pause

    # Intonation
    part: str = ""  # "heading", "aside", "quoted question" or "after quotation", from the text stage
    stated_accent: str | None = None  # the user's tone; None unless tones are stated, and empty for none
    stated_edge: str = ""

    @property
    def is_function_word(self) -> bool:
        return self.word_class in FUNCTION_CLASSES
