"""Whether a voice shows the textbook effects of American English, as Praat measures them in its sound.

    python benchmarks/phonetics.py man woman ./my-voice [--only vot] [--words other] [--markdown] [-v]

The effects, with their words and their bounds, are in phonetics_effects.toml.
"""

import argparse
import functools
import itertools
import math
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from phonetics_measures import MEASURES, VOWEL_LETTERS, Speaker, Token

import sonorant

FRAMES = {"carrier": "Say {} again.", "alone": "{}."}
WORD_SETS = ("test", "other")
UNITS = {"ms": "ms", "hz": "Hz", "db": "dB", "st": "semitones", "percent": "%"}
CLASSES = {"vowel": f"[{VOWEL_LETTERS}][A-Z]+", "consonant": f"[^{VOWEL_LETTERS}# ][A-Z]*"}


@dataclass(frozen=True)
class Effect:
    """One table of phonetics_effects.toml, whose head explains the fields."""

    name: str
    measure: str | list[str]
    at: str | list[str]
    test: str
    other: str
    passes: list[float]
    usual: str
    source: str
    size: str = "difference"
    frames: dict[str, str | list[str]] | None = None
    rate_hz: int = 16000

    @property
    def frame_names(self):
        return list(self.frames or FRAMES)

    @property
    def unit(self):
        return {"percent": "%", "slope": ""}.get(self.size, UNITS[_both(self.measure)[0].rpartition("_")[2]])

    @property
    def bounds(self):
        low, high = self.passes
        if math.isinf(low) or math.isinf(high):
            return f"{low:g} or more" if math.isinf(high) else f"{high:g} or less"
        return f"{low:g} to {high:g}"

    def items(self, word_set):
        text = getattr(self, word_set)
        return [item.strip() for item in text.split("," if "," in text else None)]


@dataclass(frozen=True)
class Result:
    size: float
    fault: str  # empty for a pass
    values: dict[str, tuple[float, ...]]  # of each word, or pair of words

    def __str__(self):
        return ", ".join(f"{item} {'/'.join(map(_number, values))}" for item, values in self.values.items())


def _both(value):
    return [value, value] if isinstance(value, str) else value


def _number(value):
    return f"{value:.{2 if abs(value) < 1 else 1 if abs(value) < 10 else 0}f}"


def read_effects():
    tables = tomllib.loads(Path(__file__).with_name("phonetics_effects.toml").read_text(encoding="utf-8"))
    return {name: Effect(name, **table) for name, table in tables.items()}


def find_phone(pattern, words):
    """The place of the phone that a pattern marks, among some words' phones, or None."""
    parts = []
    for part in pattern.split():
        if part == "...":
            parts.append(r"(?:\S+ )*")
        else:
            choices = "|".join(CLASSES.get(choice, choice) for choice in part.strip("<>").split("|"))
            parts.append(f"{'()' if part[0] == '<' else ''}(?:{choices}) ")
    text = " # " + "".join(f"{' '.join(word)} # " for word in words)
    match = re.search(" " + "".join(parts), text)
    return match and len(text[: match.start(1)].replace("#", "").split())


def judge(effect, values):
    """The result of each item's one or two values."""
    rows = np.array([row for row in values.values() if not np.isnan(row).any()])
    if 3 * len(rows) < 2 * len(values):
        return Result(math.nan, "not measurable", values)
    first, second = rows[:, 0], rows[:, -1]
    if effect.size == "slope":  # Theil and Sen's, which one mistracked formant cannot tip
        steps = [b - a for a, b in itertools.combinations(rows, 2)]
        sizes = np.array([rise / run for rise, run in steps if abs(run) > 200] or [math.nan])
    elif effect.size == "percent":
        sizes = 100 * (first / second - 1)
    else:
        sizes = first if effect.size == "value" else first - second
    size, (low, high) = float(np.median(sizes)), effect.passes
    if not low <= size <= high:
        return Result(size, "too low" if size < low else "too high", values)
    is_steady = effect.size in ("value", "slope") or low <= 0 or 3 * np.sum(sizes > 0) >= 2 * len(sizes)
    return Result(size, "" if is_steady else "in too few words", values)


class Talker:
    """A voice that says each text once. `options` are those of `sonorant.say`."""

    def __init__(self, voice, **options):
        self.say = functools.cache(functools.partial(sonorant.say, voice=sonorant.load_voice(voice), **options))
        self.speaker = Speaker.of(self.say("We were away a year ago, and nobody knew."))
        self.value = functools.cache(self._value)

    def _value(self, measure, pattern, item, frame, rate_hz):
        sound = self.say(frame.format(item), rate=rate_hz)
        first = frame.index("{")
        inside = [i for i, phone in enumerate(sound.phones) if first <= phone.span[0] < first + len(item)]
        words = itertools.groupby((sound.phones[i] for i in inside), lambda phone: phone.span)
        place = find_phone(pattern, [[phone.text for phone in phones] for _, phones in words])
        return math.nan if place is None else float(MEASURES[measure](Token(sound, inside[place], self.speaker)))

    def result(self, effect, frame_name, word_set="test"):
        frames = _both((effect.frames or FRAMES)[frame_name])
        values = {}
        for item in effect.items(word_set):
            words = item.split("/") if "/" in item else [item, item]
            sides = list(zip(_both(effect.measure), _both(effect.at), words, frames, strict=True))
            values[item] = tuple(self.value(*side, effect.rate_hz) for side in sides[: 1 + (effect.size != "value")])
        return judge(effect, values)


def print_plain(voice, effects, results, is_verbose):
    print(f"{voice}:")
    for effect in effects:
        own = results[effect.name]
        cells = "".join(
            f"{name:>9} {_number(one.size):>5} {'FAIL' if one.fault else 'pass'}" for name, one in own.items()
        )
        notes = {one.fault for one in own.values()} - {"", "too low", "too high"}
        usual = "; ".join([f"usually {effect.usual}", *sorted(notes)])
        print(f"  {effect.name:<32}{cells:<41}{effect.unit:<10}{effect.bounds:<14}{usual}")
        if is_verbose:
            for name, one in own.items():
                print(f"      {name}: {one}")
    print(f"{voice} shows {count_shown(results)} of {len(effects)} effects\n")


def print_markdown(effects, results_by_voice):
    voices = " | ".join(f"`{voice}`: carrier, alone" for voice in results_by_voice)
    print(f"| Effect | Unit | {voices} | Passes | Usual size | Source |\n" + "|---" * (5 + len(results_by_voice)) + "|")
    for effect in effects:
        cells = [
            ", ".join(_number(one.size) + " (fails)" * bool(one.fault) for one in results[effect.name].values())
            for results in results_by_voice.values()
        ]
        row = [f"`{effect.name}`", effect.unit, *cells, effect.bounds, effect.usual, effect.source]
        print(f"| {' | '.join(row)} |")
    counts = " | ".join(f"{count_shown(results)} of {len(effects)}" for results in results_by_voice.values())
    print(f"| Shown | | {counts} | | | |")


def count_shown(results):
    return sum(not any(one.fault for one in own.values()) for own in results.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("voices", nargs="*", default=["man", "woman"], metavar="VOICE_OR_FOLDER")
    parser.add_argument("--only", action="append", metavar="NAME", help="effects whose names hold this; may repeat")
    parser.add_argument("--words", choices=WORD_SETS, default="test", help="`other` is kept for a final check")
    parser.add_argument("--backend", choices=("klatt", "hl"), default="klatt")
    parser.add_argument("--markdown", action="store_true", help="one table of all the voices")
    parser.add_argument("-v", "--verbose", action="store_true", help="each token's values")
    arguments = parser.parse_args()
    effects = [one for name, one in read_effects().items() if any(part in name for part in arguments.only or [""])]
    if not effects:
        parser.error(f"no effect's name holds {' or '.join(arguments.only)}")

    results_by_voice = {}
    for voice in arguments.voices:
        try:
            talker = Talker(voice, backend=arguments.backend)
        except sonorant.SonorantError as error:
            parser.error(str(error))
        results_by_voice[voice] = {
            effect.name: {name: talker.result(effect, name, arguments.words) for name in effect.frame_names}
            for effect in effects
        }
        if not arguments.markdown:
            print_plain(voice, effects, results_by_voice[voice], arguments.verbose)
    if arguments.markdown:
        print_markdown(effects, results_by_voice)


if __name__ == "__main__":
    main()
