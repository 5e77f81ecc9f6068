"""A voice's named processes, which can each be switched off."""

import functools
import re
from collections.abc import Collection
from dataclasses import replace

from sonorant.phonetics.exponency import Exponency
from sonorant.voices.voice import Voice


def processes_of(voice: Voice) -> dict[str, str]:
    """Each one's name, and the line that says what it is."""
    return dict(voice.exponency.rules.processes)


def process_name(typed: str) -> str:
    """ "Velar pinch" and velar-pinch are velar_pinch."""
    return re.sub(r"[\s-]+", "_", typed.strip().lower())


def without_processes(voice: Voice, names: Collection[str]) -> Voice:
    return replace(voice, exponency=_without(voice.exponency, frozenset(names))) if names else voice


@functools.lru_cache(maxsize=16)
def _without(exponency: Exponency, names: frozenset[str]) -> Exponency:
    return Exponency(exponency.files, exponency.constants, exponency.off | names)
