"""The numbers of a voice's timing.toml."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sonorant.core.phones import PHONES, Phone
from sonorant.core.toml_tables import Table
from sonorant.prosody.contexts import bits_of, read_matcher
from sonorant.prosody.duration_clauses import AFTER_ASPIRATION, CLAUSES, LOW_MINIMUM, RELEASE_KINDS, WEAKENED
from sonorant.prosody.rule_matcher import Matcher

SLOWEST_WPM, FASTEST_WPM = 60, 900
ALLOPHONES = ("LX", "RX", "HX", "KP", "GP", "TQ")  # these may have durations of their own
PAUSES = ("group", "breath", "main_clause", "comma", "colon", "sentence", "long_sentence", "paragraph")
RATE_CLASSES = ("vowel", "consonant", "release", "pause")
_OTHER_NUMBERS = ("unstressed_minimum", "weakened_postvocalic", "after_aspiration_ms", "round_up_ms")
_SECTIONS = ("rules", "inherent_ms", "release_ms", "pause_ms", "rate", "duration_percent", "release_percent")
_CLAUSE_NAMES = tuple(CLAUSES)
_CACHE_SIZE = 20_000


class Percentages(NamedTuple):
    """Further rules: every description that matches a segment multiplies its time by a percentage."""

    names: tuple[str, ...]
    factors: tuple[float, ...]
    matcher: Matcher

    @classmethod
    def read(cls, table: Table) -> "Percentages":
        names = tuple(table.keys())
        return cls(names, tuple(table.number(name, 10, 1000) / 100 for name in names), read_matcher(table))


@dataclass(frozen=True, slots=True)
class DurationRules:
    wpm: float  # the voice's default rate
    natural_wpm: float  # the rate that its numbers give unscaled
    inherent_ms: Mapping[str, tuple[float, ...]]  # inherent and minimum, by phone or allophone
    factors: tuple[float, ...]  # one for each of CLAUSES
    unstressed_minimum: float
    weakened_postvocalic: float
    after_aspiration_ms: float
    round_up_ms: float
    release_ms: Mapping[Phone, tuple[float, ...]]  # one for each of RELEASE_KINDS
    pause_ms: Mapping[str, float]
    elasticity: Mapping[str, tuple[float, ...]]  # by RATE_CLASSES: when slower, and when faster
    duration_percent: Percentages
    release_percent: Percentages
    _known: dict[tuple[str, int], float] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def read(cls, table: Table) -> "DurationRules":
        """From timing.toml."""
        table.allow_only(["wpm", "natural_wpm", *_SECTIONS])
        rules, inherent, releases, pauses, rate, duration_percent, release_percent = map(table.section, _SECTIONS)
        stops = [symbol for symbol, phone in PHONES.items() if phone.has_release]
        rules.allow_only([*CLAUSES, *_OTHER_NUMBERS])
        inherent.allow_only([*PHONES, *ALLOPHONES])
        releases.allow_only(stops)
        pauses.allow_only(PAUSES)
        rate.allow_only(RATE_CLASSES)
        symbols = [*PHONES, *(symbol for symbol in ALLOPHONES if symbol in inherent)]
        inherent_ms = {symbol: inherent.numbers(symbol, 2, 1, 2000) for symbol in symbols}
        for symbol, (usual_ms, least_ms) in inherent_ms.items():
            if least_ms > usual_ms:
                inherent.fail(symbol, f"the minimum of {symbol} is above its inherent duration")
        return cls(
            wpm=table.number("wpm", SLOWEST_WPM, FASTEST_WPM),
            natural_wpm=table.number("natural_wpm", SLOWEST_WPM, FASTEST_WPM),
            inherent_ms=inherent_ms,
            factors=tuple(rules.number(name, 1, 1000) / 100 for name in CLAUSES),
            unstressed_minimum=rules.number("unstressed_minimum", 1, 100) / 100,
            weakened_postvocalic=rules.number("weakened_postvocalic", 0, 100) / 100,
            after_aspiration_ms=rules.number("after_aspiration_ms", -50, 200),
            round_up_ms=rules.number("round_up_ms", 0, 50),
            release_ms={PHONES[symbol]: releases.numbers(symbol, len(RELEASE_KINDS), 0, 500) for symbol in stops},
            pause_ms={name: pauses.number(name, 0, 10_000) for name in PAUSES},
            elasticity={name: tuple(value / 100 for value in rate.numbers(name, 2, 0, 300)) for name in RATE_CLASSES},
            duration_percent=Percentages.read(duration_percent),
            release_percent=Percentages.read(release_percent),
        )

    def row_of(self, phone: Phone, allophone: str) -> str:
        """Which row of the table of inherent durations a segment takes."""
        return allophone if allophone in self.inherent_ms else phone.symbol

    def clause_factors(self, clauses: int) -> dict[str, float]:
        """What each clause that applies multiplies PRCNT by."""
        factors = {_CLAUSE_NAMES[bit]: self.factors[bit] for bit in bits_of(clauses & (WEAKENED - 1))}
        if clauses & WEAKENED:
            factors |= {
                name: 1 + self.weakened_postvocalic * (factor - 1)
                for name, factor in factors.items()
                if CLAUSES[name] == 9
            }
        return factors

    def mitalk_ms(self, phone: Phone, allophone: str, clauses: int) -> float:
        """MITalk's DUR = MINDUR + (INHDUR - MINDUR) x PRCNT / 100, and then rule 11."""
        duration_ms = self._known.get((allophone, clauses))
        if duration_ms is None:
            inherent_ms, minimum_ms = self.inherent_ms[self.row_of(phone, allophone)]
            if clauses & LOW_MINIMUM:
                minimum_ms *= self.unstressed_minimum
            stretch_ms = inherent_ms - minimum_ms
            for factor in self.clause_factors(clauses).values():
                stretch_ms *= factor
            duration_ms = minimum_ms + stretch_ms
            if clauses & AFTER_ASPIRATION:
                duration_ms = max(duration_ms + self.after_aspiration_ms, duration_ms / 2)
            if len(self._known) > _CACHE_SIZE:
                self._known.clear()
            self._known[allophone, clauses] = duration_ms
        return duration_ms
