"""The shipped voices, as other programs' lists describe them."""

from typing import NamedTuple

from sonorant.voices.loading import list_voices, load_voice

_LOWEST_FEMALE_HZ = 160


class Listed(NamedTuple):
    name: str
    language: str
    gender: str  # M or F, by the pitch


def describe_voices() -> list[Listed]:
    return [
        Listed(
            voice.name,
            "en-GB" if voice.accent == "british" else "en-US",
            "F" if voice.intonation.median_hz >= _LOWEST_FEMALE_HZ else "M",
        )
        for voice in map(load_voice, list_voices())
    ]
