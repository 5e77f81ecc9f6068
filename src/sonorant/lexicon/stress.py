"""MITalk's lexical stress rules (chapter 6, after Halle and Keyser 1971).

Rules 1 to 3 place primary stresses, on the root and again as each suffix is added. Rules 4 to 8 run
once, and leave one primary. A syllable here is a vowel with all the consonants after it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sonorant.core.phones import PHONES
from sonorant.core.words import Morph, MorphKind, Word
from sonorant.lexicon.affixes import suffix_named
from sonorant.lexicon.lexicon_files import Phones

_SHORT = frozenset({"AA", "AE", "AH", "AO", "EH", "IH", "UH", "AX", "IX", "OH", "ER"})  # ER is a short vowel and an R
_SHORTENED = {"EY": "AE", "IY": "EH", "AY": "IH", "OW": "AA", "UW": "UH"}
_LONGEST_TRACED = 200  # phones; each step shows the whole word, so a trace grows as the square of its length


@dataclass(slots=True)
class _Syllable:
    place: int  # of its vowel among the word's phones
    vowel: str
    is_in_prefix: bool
    stress: int = 0

    @property
    def is_short(self) -> bool:
        return self.vowel in _SHORT


@dataclass(frozen=True, slots=True)
class Step:
    """A rule that applied, and the word after it."""

    rule: str
    phones: Phones


@dataclass(slots=True)
class Derivation:
    """The rules at work on one word. `phones` may end with MITalk's reduced vowels, AX0 and IX0."""

    symbols: list[str]
    syllables: list[_Syllable]
    steps: list[Step] = field(default_factory=list)

    @property
    def phones(self) -> Phones:
        phones = self.symbols.copy()
        for syllable in self.syllables:
            phones[syllable.place] = f"{syllable.vowel}{syllable.stress}"
        return tuple(phones)

    @property
    def stresses(self) -> list[int]:
        return [syllable.stress for syllable in self.syllables]

    def note(self, rule: str) -> None:
        if len(self.symbols) <= _LONGEST_TRACED:
            self.steps.append(Step(rule, self.phones))

    def stress(self, syllable: _Syllable, rule: str) -> None:
        syllable.stress = 1
        self.note(rule)

    def consonants_after(self, syllable: _Syllable, end: int) -> int:
        place = syllable.place + 1
        while place < end and not PHONES[self.symbols[place]].is_vowel:
            place += 1
        return place - syllable.place - 1 + (syllable.vowel == "ER")

    def is_weak_or_bare(self, syllable: _Syllable, end: int) -> bool:
        return self.consonants_after(syllable, end) <= (1 if syllable.is_short else 0)


def derive(phones: Sequence[str], morphs: Sequence[Morph] = ()) -> Derivation:
    """Run the rules on phones, ignoring any stress that they already have."""
    symbols = [phone.rstrip("012") for phone in phones]
    derivation = Derivation(symbols, [])
    domains: list[list[tuple[Morph, list[_Syllable], int]]] = []  # a root with its affixes: morph, syllables, end
    end, previous = 0, MorphKind.ROOT
    for morph in morphs or [Morph("", MorphKind.ROOT, len(symbols))]:
        start, end = end, end + morph.phone_count
        places = [place for place in range(start, end) if PHONES[symbols[place]].is_vowel]
        syllables = [_Syllable(place, symbols[place], morph.kind is MorphKind.PREFIX) for place in places]
        derivation.syllables += syllables
        if not domains or (morph.kind in (MorphKind.PREFIX, MorphKind.ROOT) and previous is not MorphKind.PREFIX):
            domains.append([])
        domains[-1].append((morph, syllables, end))
        previous = morph.kind
    for domain in domains:
        _stress_domain(derivation, domain)
    primaries = [syllable for syllable in derivation.syllables if syllable.stress == 1]
    if len(primaries) > 1:
        for syllable in primaries[1:]:
            syllable.stress = 2
        derivation.note("Compound: the leftmost root keeps its primary")
    _reduce(derivation)
    return derivation


def _stress_domain(derivation: Derivation, domain: list[tuple[Morph, list[_Syllable], int]]) -> None:
    seen: list[_Syllable] = []
    cycled_count = cycled_end = 0
    fixed = secondary = None
    for morph, syllables, end in domain:
        seen += syllables
        suffix = suffix_named(morph.spelling) if morph.kind is MorphKind.BOUND_SUFFIX else None
        treatment = suffix.stress if suffix else "skip" if morph.kind is MorphKind.NEUTRAL_SUFFIX else "cycle"
        if morph.kind is MorphKind.PREFIX or treatment == "skip" or not seen:
            continue
        cycled_count, cycled_end = len(seen), end
        fixed = secondary = None
        if treatment == "cycle" or not syllables or len(syllables) == len(seen):
            _main_stress(derivation, seen, end)
        else:
            target = seen[-len(syllables) - 1] if treatment == "before" else syllables[0]
            if suffix and "1" in suffix.sounds:  # the suffix's own stress need not be on its first vowel: -ization
                before = suffix.sounds.partition("1")[0].count("0")
                target = syllables[min(before, len(syllables) - 1)]
            derivation.stress(target, f"Special placement for -{morph.spelling}")
            fixed, secondary = (None, target) if treatment == "secondary" else (target, None)
        _stressed_syllable(derivation, seen, end)
        _alternating(derivation, seen, end)
    if cycled := seen[:cycled_count]:
        _destress(derivation, cycled, cycled_end, fixed)
        _compound(derivation, cycled, cycled_end, fixed, secondary)
        _strong_first_syllable(derivation, cycled[0], cycled_end)
        _cursory(derivation, cycled, cycled_end)


def _main_stress(derivation: Derivation, syllables: list[_Syllable], end: int) -> None:
    last = syllables[-1]
    is_light = last.is_short or derivation.consonants_after(last, end) == 0
    may_take = [not syllable.is_in_prefix for syllable in reversed(syllables[-3:])] + [False, False]
    if is_light and may_take[2] and derivation.is_weak_or_bare(syllables[-2], end):
        derivation.stress(syllables[-3], "Main Stress 1a")
    elif is_light and may_take[1]:
        derivation.stress(syllables[-2], "Main Stress 1b")
    else:
        derivation.stress(last, "Main Stress 1c")


def _stressed_syllable(derivation: Derivation, syllables: list[_Syllable], end: int) -> None:
    rightmost = next(index for index in reversed(range(len(syllables))) if syllables[index].stress)
    left = [
        syllable for syllable in reversed(syllables[max(rightmost - 3, 0) : rightmost]) if not syllable.is_in_prefix
    ]
    if len(left) == 3 and derivation.is_weak_or_bare(left[1], end):
        derivation.stress(left[2], "Stressed Syllable 2a")
    elif len(left) >= 2:
        derivation.stress(left[1], "Stressed Syllable 2b")
    elif left:
        derivation.stress(left[0], "Stressed Syllable 2c")


def _alternating(derivation: Derivation, syllables: list[_Syllable], end: int) -> None:
    if not syllables[-1].stress or len(syllables) < 3:
        return
    if len(syllables) > 3 and derivation.consonants_after(syllables[-3], end) == 0:
        derivation.stress(syllables[-4], "Alternating Stress 3a")
    else:
        derivation.stress(syllables[-3], "Alternating Stress 3b")


def _weaken(syllable: _Syllable) -> bool:
    """Take away its stress and shorten its vowel; say whether that changed it."""
    before = (syllable.vowel, syllable.stress)
    syllable.vowel, syllable.stress = _SHORTENED.get(syllable.vowel, syllable.vowel), 0
    return before != (syllable.vowel, 0)


def _destress(derivation: Derivation, syllables: list[_Syllable], end: int, fixed: _Syllable | None) -> None:
    for index in reversed(range(len(syllables) - 1)):
        syllable = syllables[index]
        is_before_stress = syllables[index + 1].stress and derivation.consonants_after(syllable, end) == 1
        if is_before_stress and syllable is not fixed and (index or syllable.is_short) and _weaken(syllable):
            derivation.note("Destressing 4a" if index else "Destressing 4b")


def _compound(
    derivation: Derivation, syllables: list[_Syllable], end: int, fixed: _Syllable | None, secondary: _Syllable | None
) -> None:
    primaries = [index for index, syllable in enumerate(syllables) if syllable.stress]
    last = syllables[-1]
    ends_in_y = last.vowel == "IY" and not last.stress and last.place == end - 1
    ends_like_y = secondary is not None and secondary is not last  # the -ive of -ative counts for as little
    before_y = [index for index in primaries if (ends_in_y or ends_like_y) and index < len(syllables) - 2]
    before_last = [index for index in primaries if index < len(syllables) - 1]
    if fixed:
        kept, rule = fixed, "Compound Stress, as the suffix fixes it"
    elif before_y:
        kept, rule = syllables[before_y[-1]], "Compound Stress 5a"
    elif before_last:
        kept, rule = syllables[before_last[-1]], "Compound Stress 5b"
    else:
        kept, rule = last, "Compound Stress 5c"
    for index in primaries:
        syllables[index].stress = 2
    derivation.stress(kept, rule)


def _strong_first_syllable(derivation: Derivation, first: _Syllable, end: int) -> None:
    if not first.stress and (not first.is_short or derivation.consonants_after(first, end) >= 2):
        first.stress = 2
        derivation.note("Strong First Syllable 6")


def _cursory(derivation: Derivation, syllables: list[_Syllable], end: int) -> None:
    after = next(index for index, syllable in enumerate(syllables) if syllable.stress == 1) + 1
    # A vowel directly before another stays long, as in "heliotrope".
    if after < len(syllables) - 1 and derivation.consonants_after(syllables[after], end) and _weaken(syllables[after]):
        derivation.note("Cursory 7")


def _reduce(derivation: Derivation) -> None:
    weak = [each for each in derivation.syllables if not each.stress and each.is_short and each.vowel != "ER"]
    for syllable in weak:
        syllable.vowel = "IX" if syllable.vowel in ("EH", "IH", "IX") else "AX"
    if weak:
        derivation.note("Vowel Reduction 8")


def stress_derivation(word: Word) -> list[str]:
    """The stress rules run on a word that has its phones, as a line for each rule that applies.

    The word may be spoken otherwise: the dictionary and letter-to-sound are right more often.
    """
    steps = derive(word.phones, word.morphs).steps
    width = max((len(step.rule) for step in steps), default=0)
    return [f"{step.rule:<{width}}  {' '.join(step.phones)}" for step in steps]
