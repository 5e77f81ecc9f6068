"""The legal onsets of English, by which syllables are parted and stress marks are placed."""

from collections.abc import Sequence
from functools import cache

from sonorant.core.package_data import data_lines, data_path


def is_onset(consonants: Sequence[str], *, marginal: bool) -> bool:
    """Whether a syllable can begin with these. `marginal` admits such rare clusters as the S F of "sphere"."""
    if len(consonants) < 2:
        return "NG" not in consonants
    cluster = "-".join(consonants)
    return cluster in _clusters() or (marginal and f"({cluster})" in _clusters())


@cache
def _clusters() -> frozenset[str]:
    return frozenset(" ".join(data_lines(data_path(__file__, "onsets.txt"))).split())
