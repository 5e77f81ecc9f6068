"""Which stop, vowel or fricative a continuum is about: the one in which its ends differ, or the one that is named."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sonorant.core.checks import shown
from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.ipa import find_phone
from sonorant.editing.correspondence import Path
from sonorant.editing.edits import Material
from sonorant.editing.labels import Label, of_kind
from sonorant.editing.vot import released_stops

Choice = str | int | None


class Focus(NamedTuple):
    """A segment of one end, and what answers to it in the other."""

    times_s: tuple[float, float]  # its middle, in each end
    segments: tuple[Label | None, Label | None]
    words: tuple[str, str]

    @property
    def differs(self) -> bool:
        first, second = self.segments
        return first is None or second is None or first.text != second.text

    @property
    def stress(self) -> int:
        return max(label.stress == 1 for label in self.segments if label)

    def index_in(self, made: Material, timing: float) -> int | None:
        """Its number among the segments of a step whose timing is that far from the first end's."""
        return _index_at(of_kind(made.labels, "segment"), float(np.interp(timing, (0, 1), self.times_s)))

    def __str__(self) -> str:
        phones = "/".join(dict.fromkeys(label.text for label in self.segments if label))
        words = "/".join(dict.fromkeys(filter(None, self.words)))
        return f"the {phones}" + f" of {words!r}" * bool(words) + f" at {self.times_s[0]:.2f} s"


def candidates(ends: Sequence[Material], path: Path, kind: str) -> list[Focus]:
    """In order of time. `kind` is a feature; a "stop" must lead into a sonorant."""
    segments, words = ([of_kind(made.labels, own) for made in ends] for own in ("segment", "word"))
    found: list[Focus] = []
    for side, own in enumerate(segments):
        numbers = (
            released_stops(own) if kind == "stop" else [n for n, label in enumerate(own) if kind in label.features]
        )
        for label in (own[number] for number in numbers):
            if any(focus.segments[side] is label for focus in found):
                continue
            first_s, second_s = (float(np.interp(label.middle, path[side], times)) for times in path)
            pair = _at(segments[0], first_s), _at(segments[1], second_s)
            one, other = _at(words[0], first_s), _at(words[1], second_s)
            found.append(Focus((first_s, second_s), pair, (one.text if one else "", other.text if other else "")))
    return sorted(found, key=lambda focus: focus.times_s)


def choose(found: list[Focus], kind: str, choice: Choice, *, is_stepped: bool) -> Focus | None:
    """`choice` is a word, a phone, or a number from 1. Where one `is_stepped`, a doubt is never settled in silence."""
    listed = "; ".join(f"{number}, {focus}" for number, focus in enumerate(found[:8], 1))
    if not found and (is_stepped or choice is not None):
        needed = "a stop that is released into a vowel or another sonorant" if kind == "stop" else "a labelled vowel"
        raise SonorantError(f"{'VOT' if kind == 'stop' else 'a stated value'} needs {needed}, and there is none")
    if choice is not None:
        name = str(choice).strip()
        phone = find_phone(name) or find_phone(name.upper())
        found = (
            [focus for number, focus in enumerate(found, 1) if name == str(number)]
            or [focus for focus in found if name.casefold() in map(str.casefold, focus.words)]
            or [f for f in found if phone and any(label and label.text == phone.symbol for label in f.segments)]
        )
        if not found:
            raise SonorantError(f"no {kind} answers to {shown(choice)}; there are {listed}")
    found = [focus for focus in found if focus.differs] or found
    if kind == "vowel":
        found = [focus for focus in found if focus.stress] or found
    if len(found) > 1 and is_stepped:
        message = f"{found[0]} is stepped, but another {kind} may be meant; choose with --{kind} ({kind}=): {listed}"
        warnings.warn(message, SonorantWarning, stacklevel=4)
    return found[0] if found else None


def _index_at(labels: Sequence[Label], time_s: float) -> int | None:
    return next((number for number, label in enumerate(labels) if label.start <= time_s < label.end), None)


def _at(labels: Sequence[Label], time_s: float) -> Label | None:
    return None if (index := _index_at(labels, time_s)) is None else labels[index]
