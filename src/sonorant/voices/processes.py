"""A voice's named processes, which can each be switched off."""

import functools
import re
from collections.abc import Collection
from dataclasses import replace

from sonorant.phonetics.exponency import Exponency
from sonorant.phonology.rule_switches import RULES, PhonologyRules
from sonorant.voices.voice import Voice


def processes_of(voice: Voice) -> dict[str, str]:
    """Each one's name, and the line that says what it is: those of its statements, its timing and its phonology."""
    return {**voice.exponency.rules.processes, **voice.durations.processes, **RULES}


def process_name(typed: str) -> str:
    """ "Velar pinch" and velar-pinch are velar_pinch."""
    return re.sub(r"[\s-]+", "_", typed.strip().lower())


def without_processes(voice: Voice, names: Collection[str]) -> Voice:
    if not names:
        return voice
    of_statements = frozenset(voice.exponency.rules.processes.keys() & names)
    return replace(
        voice,
        exponency=_without(voice.exponency, of_statements) if of_statements else voice.exponency,
        durations=voice.durations.without(names),
        phonology=PhonologyRules(voice.phonology.off | (RULES.keys() & names)),
    )


@functools.lru_cache(maxsize=16)
def _without(exponency: Exponency, names: frozenset[str]) -> Exponency:
    return Exponency(exponency.files, exponency.constants, exponency.off | names)
