"""Phone labels in ARPAbet, IPA or SAMPA, as dictionary symbols."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.core.words import TypedPhone
from sonorant.formats.textgrid import Label
from sonorant.lexicon.phone_notation import NotationError, parse_ipa, parse_symbols
from sonorant.lexicon.phonetic_text import typed_phone
from sonorant.lexicon.transcription import read_transcription
from sonorant.lexicon.x_sampa import from_x_sampa

NOTATIONS = {"arpabet": "ARPAbet", "ipa": "IPA", "sampa": "SAMPA"}
_STRESS_MARKS = re.compile("['\"\N{MODIFIER LETTER VERTICAL LINE}\N{MODIFIER LETTER LOW VERTICAL LINE}012]")
_ALIGNER_LABEL = re.compile(r"[^'\u02c8\u02cc012]+")  # without its stress
_PLAINLY_ENGLISH = frozenset(("aj", "aw", "ej", "ow", "\u0254j", "\u0259w", "\u0279", "\u025a", "\u025d"))


class Reading(NamedTuple):
    symbols: tuple[str, ...]  # as in `Word.phones`; none for a pause
    is_marked: bool = False  # the label says what its stress is
    is_closure: bool = False  # of a stop whose release has a label of its own


@functools.cache
def _table(section: str) -> dict[str, str]:
    text = (Path(__file__).parent / "label_notation.txt").read_text(encoding="utf-8")
    lines = text.partition(f"\n[{section}]\n")[2].partition("\n\n")[0].splitlines()
    return {unicodedata.normalize("NFC", line.split()[0]): " ".join(line.split()[1:]) for line in lines}


def is_pause(text: str) -> bool:
    return not text.strip() or text.strip().lower() in _table("pauses")


def is_unknown(text: str) -> bool:
    return text.strip().lower() in _table("unknown")


def read_labels(
    labels: Sequence[Label], notation: str | None, alphabet: str = "", *, is_strict: bool = True
) -> list[Reading]:
    """With no notation given, the one that reads most of the labels is taken. With an `alphabet`, none is English.

    Unknown speech has no symbols. Nor has a label that cannot be read, unless `is_strict` refuses it.
    """
    if alphabet:
        if notation not in (None, own := "ipa" if alphabet == "ipa" else "sampa"):
            raise SonorantError(f"phonetic labels in {alphabet} cannot have the notation {notation!r}")
        notation = own
    if notation is not None and notation not in NOTATIONS:
        raise SonorantError(f"the notation is one of {', '.join(NOTATIONS)}, not {notation!r}")
    texts = {label.text for label in labels}
    tried = {
        each: {text: _read(text, each, bool(alphabet)) for text in texts}
        for each in ([notation] if notation else NOTATIONS)
    }
    cases = {text.isupper() for text in texts if re.fullmatch("[A-Za-z]{2}[012]?", text) and not is_pause(text)}
    if "arpabet" in tried and cases == {True} and any(re.fullmatch("[A-Z]{2}[012]", text) for text in texts):
        # As in our own TextGrid of "Bach": beside ARPAbet in capitals, what has none is a sound that English lacks.
        foreign = {text: _read(text, "ipa", True) for text in texts if text == text.lower()}
        tried["arpabet"] |= {text: reading for text, reading in foreign.items() if reading}
    if "ipa" in tried and not alphabet and texts & _PLAINLY_ENGLISH:
        tried["ipa"] |= {text: _read(plain, "ipa", False) for text, plain in _table("allophones").items()}
    best = min(tried, key=lambda each: sum(tried[each][label.text] is None for label in labels))
    readings = []
    for label in labels:
        if (reading := tried[best][label.text]) is None and is_strict:
            raise SonorantError(
                f"{label.place}: unknown phone {label.text[:20]!r} at {label.start_s:.3f} s"
                f" (the labels were read as {NOTATIONS[best]})"
            )
        readings.append(reading or Reading(()))
    return readings


def _read(text: str, notation: str, is_as_written: bool) -> Reading | None:
    text = unicodedata.normalize("NFC", text.strip())
    if is_pause(text) or is_unknown(text):
        return Reading(())
    try:
        if notation == "arpabet":
            plain = re.sub(r"_[BIES]$", "", text).lower()  # Kaldi marks the place in the word
            if plain in _table("closures"):
                return Reading((_table("closures")[plain],), is_closure=True)
            if not re.fullmatch(r"[a-z]+(-h)?[012]?", plain):
                return None
            phones = parse_symbols(_table("arpabet").get(plain, plain))
        else:
            text = _sampa_to_ipa(text, is_as_written) if notation == "sampa" else text
            phones = _as_written(text) if is_as_written else parse_ipa(_ALIGNER_LABEL.sub(_as_english, text))
    except NotationError:
        return None
    return Reading(tuple(phone.symbol for phone in phones), bool(_STRESS_MARKS.search(text))) if phones else None


def _as_english(found: re.Match[str]) -> str:
    return _table("aligner").get(found[0], found[0])


def _as_written(text: str) -> tuple[TypedPhone, ...]:
    return tuple(typed_phone(sound) for word in read_transcription(text) for sound in word.sounds)


def _sampa_to_ipa(text: str, is_as_written: bool) -> str:
    return from_x_sampa(text if is_as_written else _table("sampa").get(text, text))[0]
