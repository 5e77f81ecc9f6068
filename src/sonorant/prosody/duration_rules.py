"""The numbers of a voice's timing.toml."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.phones import PHONES, Phone
from sonorant.prosody.duration_clauses import CLAUSE_BIT, CLAUSES, RELEASE_KINDS, WEAKENED
from sonorant.prosody.rule_matcher import Matcher

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table

SLOWEST_WPM, FASTEST_WPM = 60, 900
ALLOPHONES = ("LX", "RX", "HX", "KP", "GP", "TQ")  # these may have durations of their own
PAUSES = ("group", "breath", "main_clause", "comma", "colon", "sentence", "long_sentence", "paragraph")
RATE_CLASSES = ("vowel", "consonant", "release", "pause")
_OTHER_NUMBERS = ("unstressed_minimum", "weakened_postvocalic", "after_aspiration_ms", "round_up_ms")
_SECTIONS = ("rules", "inherent_ms", "release_ms", "pause_ms", "rate", "duration_percent", "release_percent")


class Percentages(NamedTuple):
    """Further rules: every description that matches a segment multiplies its time by a percentage."""

    names: tuple[str, ...]
    factors: tuple[float, ...]
    matcher: Matcher

    @classmethod
    def read(cls, table: "Table") -> "Percentages":
        from sonorant.prosody.contexts import read_matcher  # a voice that is already compiled needs no reading

        names = tuple(table.keys())
        factors = tuple(table.number(name, 10, 1000) / 100 for name in names)
        return cls(names, factors, read_matcher(table, factors))


class DurationRules(NamedTuple):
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

    @classmethod
    def read(cls, table: "Table") -> "DurationRules":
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
        factors = {
            name: factor for name, factor in zip(CLAUSES, self.factors, strict=True) if clauses & CLAUSE_BIT[name]
        }
        if clauses & WEAKENED:
            factors |= {
                name: 1 + self.weakened_postvocalic * (factor - 1)
                for name, factor in factors.items()
                if CLAUSES[name] == 9
            }
        return factors
