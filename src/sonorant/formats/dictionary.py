"""The pronouncing dictionary: a hash table, mapped into memory. tools/build_dictionary.py gives the layout."""

from binascii import crc32
from functools import cache, lru_cache
from typing import Any

from sonorant.core.errors import SonorantError
from sonorant.core.package_data import data_path, mapped
from sonorant.core.words import Morph, MorphKind

PATH = data_path(__file__, "dictionary.bin")
MAGIC = b"sonorant dictionary 3  \n"
FIRST_PHONE_CODE = 128
_VOWELS = "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW"
_CONSONANTS = "B CH D DH F G HH JH K L M N NG P R S SH T TH V W Y Z ZH"
SYMBOLS = [vowel + stress for vowel in _VOWELS.split() for stress in "012"] + _CONSONANTS.split()
MORPH_KINDS = {kind.name[0]: kind for kind in MorphKind}
_symbol_of = ([""] * FIRST_PHONE_CODE + SYMBOLS).__getitem__


@cache
def _table() -> tuple[Any, memoryview]:
    """The file, and its slots."""
    try:
        table = mapped(PATH)
    except OSError:
        table = b""
    start = len(MAGIC) + 4
    end = start + 4 * int.from_bytes(table[len(MAGIC) : start], "little")
    if table[: len(MAGIC)] != MAGIC or end >= len(table):
        raise SonorantError(
            f"the dictionary {PATH} is missing or out of date: reinstall, or run tools/build_dictionary.py"
        )
    return table, memoryview(table)[start:end].cast("I")


def _find(spelling: str) -> list[bytes]:
    """The fields after a spelling: its classes, its morphs, and each pronunciation. None if it is unknown."""
    if not spelling.isascii():
        return []
    table, slots = _table()
    key = spelling.encode() + b"|"
    slot = crc32(key) % len(slots)
    while start := slots[slot]:
        end = start + len(key)
        if table[start:end] == key and "|" not in spelling:
            fields: list[bytes] = table[end : table.find(b"\n", end)].split(b"|")
            return fields
        slot = (slot + 1) % len(slots)
    return []


_fields = lru_cache(maxsize=256)(_find)  # finding a word's morphs asks about the same few spellings again and again


def contains(spelling: str) -> bool:
    """Whether the dictionary has this lower-case spelling."""
    return bool(_fields(spelling))


def root_classes(spelling: str) -> str:
    """Its classes in the lexicon's roots.txt; empty unless it is a free root."""
    fields = _fields(spelling)
    return fields[0].decode() if fields else ""


def look_up(spelling: str) -> list[tuple[str, ...]]:
    """The pronunciations of a lower-case spelling, the default first; none if it is unknown."""
    return [tuple(map(_symbol_of, codes)) for codes in _fields(spelling)[2:]]


def ends_in_ay(spelling: str) -> bool:
    """Whether its last vowel is that of a French e with an acute accent, as in "cafe" but not "rose"."""
    phones = next(iter(look_up(spelling)), ())
    return any(phone.startswith("EY") for phone in phones[-1 - spelling.endswith("s") :])


def default_form(spelling: str) -> tuple[tuple[str, ...], tuple[Morph, ...]] | None:
    """The first of `look_up`, with the morphs that were found for it when the dictionary was built."""
    fields = _find(spelling)
    if not fields:
        return None
    phones = tuple(map(_symbol_of, fields[2]))
    if not fields[1]:
        return phones, (Morph(spelling, MORPH_KINDS["R"], len(phones)),)
    return phones, tuple(map(_morph, fields[1].split()))


@lru_cache(maxsize=256)  # most are the same few affixes
def _morph(field: bytes) -> Morph:
    written = field.decode()
    head = written.rstrip("0123456789")
    return Morph(head[:-1], MORPH_KINDS[head[-1]], int(written[len(head) :]))
