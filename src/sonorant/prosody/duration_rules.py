"""The numbers of a voice's timing.toml."""

from collections.abc import Container, Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.phones import PHONES, Phone
from sonorant.prosody.duration_clauses import CLAUSE_BIT, CLAUSES, RELEASE_KINDS, WEAKENED
from sonorant.prosody.rule_matcher import Matcher

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table
    from sonorant.prosody.ipa_timing import IpaTiming

SLOWEST_WPM, FASTEST_WPM = 60, 900
ALLOPHONES = ("LX", "RX", "HX", "KP", "GP", "TQ")  # these may have durations of their own
PAUSES = ("group", "breath", "main_clause", "comma", "colon", "sentence", "long_sentence", "paragraph")
RATE_CLASSES = ("vowel", "consonant", "release", "pause")
_OTHER_NUMBERS = ("unstressed_minimum", "weakened_postvocalic", "after_aspiration_ms", "round_up_ms", "geminate")
_SECTIONS = ("rules", "inherent_ms", "release_ms", "pause_ms", "rate")
_OPTIONAL_SECTIONS = ("duration_percent", "release_percent", "processes", "slow", "ipa")
_USUAL_GEMINATE = 1.6
_KINDS = ("", "release", "fast")  # the word before a description says what its percentage is of


class Percentage(NamedTuple):
    """A further rule, which multiplies the time of every segment that it describes."""

    name: str  # the description, as it is written
    masks: tuple[int, ...]
    factor: float
    process: str


class Percentages(NamedTuple):
    rules: tuple[Percentage, ...]
    matcher: Matcher

    @classmethod
    def of(cls, rules: Iterable[Percentage]) -> "Percentages":
        listed = tuple(rules)
        return cls(listed, Matcher([mask for rule in listed for mask in rule.masks], [rule.factor for rule in listed]))


def read_percentages(table: "Table") -> tuple[dict[str, str], list[Percentages]]:
    """The processes with what each is about, and the rules of each of the three kinds."""
    from sonorant.prosody.contexts import read_description  # a voice that is already compiled needs no reading

    found: dict[str, list[Percentage]] = {kind: [] for kind in _KINDS}

    def add(section: "Table", key: str, kind: str, name: str, process: str) -> None:
        masks = tuple(read_description(section, key, name))
        found[kind].append(Percentage(name, masks, section.number(key, 10, 1000) / 100, process))

    for kind, section in (("", table.section("duration_percent")), ("release", table.section("release_percent"))):
        for key in section.keys():  # noqa: SIM118
            add(section, key, kind, key, "")
    abouts = {}
    for process in table.section("processes").keys():  # noqa: SIM118
        section = table.section("processes").section(process)
        abouts[process] = section.text("about")
        for key in (key for key in section.keys() if key != "about"):  # noqa: SIM118
            first, _, rest = key.partition(" ")
            add(section, key, *((first, rest) if first in _KINDS else ("", key)), process)
    return abouts, [Percentages.of(found[kind]) for kind in _KINDS]


def _read_ipa(table: "Table") -> "IpaTiming":
    from sonorant.prosody.ipa_timing import IpaTiming

    return IpaTiming.read(table)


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
    fast_percent: Percentages
    processes: Mapping[str, str]  # each one's name, and the line that says what it is
    geminate: float  # a double consonant's length, over a single one's
    slow_below_wpm: float  # slower speech has pauses between words
    slow_pause_ms: float
    transition_elasticity: float  # how much of a faster rate the statements' milliseconds take
    ipa: "IpaTiming | None" = None  # if the voice restates any of the shared numbers

    @classmethod
    def read(cls, table: "Table") -> "DurationRules":
        """From timing.toml."""
        table.allow_only(["wpm", "natural_wpm", *_SECTIONS, *_OPTIONAL_SECTIONS])
        rules, inherent, releases, pauses, rate = map(table.section, _SECTIONS)
        processes, (duration_percent, release_percent, fast_percent) = read_percentages(table)
        slow = table.section("slow")
        slow.allow_only(["below_wpm", "pause_ms"])
        stops = [symbol for symbol, phone in PHONES.items() if phone.has_release]
        rules.allow_only([*CLAUSES, *_OTHER_NUMBERS])
        inherent.allow_only([*PHONES, *ALLOPHONES])
        releases.allow_only(stops)
        pauses.allow_only(PAUSES)
        rate.allow_only([*RATE_CLASSES, "transition"])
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
            duration_percent=duration_percent,
            release_percent=release_percent,
            fast_percent=fast_percent,
            processes=processes,
            geminate=rules.number("geminate", 100, 300) / 100 if "geminate" in rules else _USUAL_GEMINATE,
            slow_below_wpm=slow.number("below_wpm", 0, FASTEST_WPM) if slow.keys() else 0,
            slow_pause_ms=slow.number("pause_ms", 50, 2000) if slow.keys() else 0,
            transition_elasticity=rate.number("transition", 0, 300) / 100 if "transition" in rate else 0,
            ipa=_read_ipa(table) if "ipa" in table else None,
        )

    def without(self, processes: Container[str]) -> "DurationRules":
        tables = (self.duration_percent, self.release_percent, self.fast_percent)
        plain, release, fast = (Percentages.of(r for r in each.rules if r.process not in processes) for each in tables)
        return self._replace(duration_percent=plain, release_percent=release, fast_percent=fast)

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
