"""Timed labels, from a TextGrid or from the plain files of xwaves, HTK, TIMIT and Audacity."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.formats.textgrid import Label, Tier, is_textgrid, parse_textgrid

LIMIT_MB = 16
_SLACK_S = 0.0005  # of rounding, between one label's end and the next one's start
_HTK_RATE = 1e7
_NUMBER = r"[-+]?\d+[.,]?\d*(?:[eE][-+]?\d+)?"
_SPAN = re.compile(rf"\s*({_NUMBER})\s+({_NUMBER})(?:\s+(.*))?")
_END = re.compile(rf"\s*({_NUMBER})(?:\s+-?\d+(?=\s|$))?\s*(.*)")
# A comment (but not a spreadsheet's #N/A), a master label file's name of a recording, or Audacity's frequency range
_NO_LABEL = re.compile(r'|#(?![A-Z]+[!?/]).*|"[^"]*"|\\.*')
_FULL_CONTEXT = re.compile(r"[^-+]*-([^-+]+)(?:\+.*)?|([^-+]+)\+.*")
_PHONE_TIER = re.compile(r"phon|seg|^mau$|^ph$|arpa|sampa|^ipa$", re.IGNORECASE)
_WORD_TIER = re.compile(r"word|^ort|^wrd$|^text$|transcri|utterance|sentence|phrase", re.IGNORECASE)
_WORDS = re.compile(r"[^\W\d_]{2}\W* +\W*[^\W\d_]|[^\W\d_] +[^\W\d_]{2}|^[A-Za-z]{4,}[.,!?]?$(?<!silence)(?<!pause)")
_LEAST_WORDY_SHARE = 0.3


class Labels(NamedTuple):
    """Either list may be empty, but not both."""

    phones: list[Label]
    words: list[Label]
    speaker: str = ""  # from a tier's name


def has_times(text: str) -> bool:
    """Whether a file holds labels. Some aligners keep a plain transcript in a .lab file."""
    return is_textgrid(text) or any(line.strip() == "#" or _SPAN.fullmatch(line) for line in text.splitlines())


def is_transcript(text: str, name: str) -> bool:
    return name.lower().endswith((".lab", ".txt")) and bool(text.strip()) and not has_times(text)


def parse_labels(text: str, name: str, *, sample_rate: int, tier: str | None = None) -> Labels:
    """The kind of file is told from its text. `sample_rate` is the unit of TIMIT's .phn files."""
    lines = re.split(r"\r\n?|\n", text)
    if is_textgrid(text):
        labels = _choose_tiers(parse_textgrid(text, name), name, tier)
    elif tier is not None:
        raise SonorantError(f"{name}: only a TextGrid has tiers to choose from")
    elif any(line.strip() == "#" for line in lines):
        labels = Labels(_read_xwaves(lines, name), [])
    else:
        labels = _read_spans(lines, name, sample_rate if name.lower().endswith(".phn") else _HTK_RATE)
    if not any(label.text for own in labels[:2] for label in own):
        raise SonorantError(f"{name}: it has no labels")
    for own in labels[:2]:
        _check_order(own)
    return labels


def _choose_tiers(tiers: list[Tier], name: str, wanted: str | None) -> Labels:
    listed = ", ".join(repr(tier.name[:30]) for tier in tiers[:20]) or "none"
    if len({tier.name for tier in tiers}) < len(tiers):
        listed = ", ".join(f"{tier.number} {tier.name[:30]!r}" for tier in tiers[:20])
    used = [tier for tier in tiers if any(label.text for label in tier.labels)]
    phones = [tier for tier in used if _PHONE_TIER.search(tier.name) and not _has_words(tier)]
    words = [tier for tier in used if (_WORD_TIER.search(tier.name) or _has_words(tier)) and tier not in phones]
    if wanted is not None:
        phones = [tier for tier in tiers if tier.name == wanted] or [t for t in tiers if str(t.number) == str(wanted)]
        if not phones:
            raise SonorantError(f"{name}: no interval tier is named {wanted!r}; there are {listed}")
        if len(phones) > 1:
            raise SonorantError(f"{name}: {len(phones)} tiers are named {wanted!r}; give a number (--tier): {listed}")
        if _has_words(phones[0]):
            return Labels([], phones[0].labels)
        words = [tier for tier in words if tier not in phones]
    elif not phones:
        word_count = max((len(tier.labels) for tier in words), default=0)
        phones = [tier for tier in used if tier not in words and len(tier.labels) > word_count]
    words = [tier for tier in words if _WORD_TIER.search(tier.name)] or words  # others may be notes or translations
    if len(phones) > 1 or (not phones and _are_rivals(words)):
        raise SonorantError(f"{name}: say which tier holds the phones (--tier); there are {listed}")
    words.sort(key=lambda tier: -len(tier.labels))
    if phones:  # several speakers, as in "anna - phones" and "anna - words", or as pairs of tiers with the same names
        [own] = phones
        words.sort(key=lambda tier: (_speaker(tier) != _speaker(own), -round(_shared_edges(tier, own), 1)))
    speaker = next(map(_speaker, phones + words), "")
    return Labels(phones[0].labels if phones else [], words[0].labels if words else [], speaker)


def _has_words(tier: Tier) -> bool:
    """Whether its labels are words or sentences, whatever its name says."""
    texts = [label.text for label in tier.labels if label.text.strip()]
    return sum(_WORDS.search(text) is not None for text in texts) > _LEAST_WORDY_SHARE * len(texts)


def _are_rivals(words: list[Tier]) -> bool:
    """Whether tiers of words are those of different speakers, and not two views of the same speech."""
    spellings = [set(re.findall(r"\w+", " ".join(label.text for label in tier.labels).lower())) for tier in words]
    return any(len(own & spellings[0]) < len(own | spellings[0]) / 2 for own in spellings)


def _speaker(tier: Tier) -> str:
    return tier.name.partition(" - ")[0] if " - " in tier.name else ""


def _shared_edges(words: Tier, phones: Tier) -> float:
    """The share of the words that start with a phone."""
    starts_s = {round(label.start_s, 2) for label in phones.labels if label.text}
    spoken = [round(label.start_s, 2) in starts_s for label in words.labels if label.text]
    return sum(spoken) / max(len(spoken), 1)


def _read_xwaves(lines: list[str], name: str) -> list[Label]:
    """After a header that ends with #, each line has an end time, a colour and a label."""
    first = next(number for number, line in enumerate(lines, 1) if line.strip() == "#")
    separator = next((line.split()[1] for line in lines[:first] if re.match(r"separator +\S", line)), ";")
    labels: list[Label] = []
    for number, line in enumerate(lines[first:], first + 1):
        if not line.strip():
            continue
        if not (found := _END.fullmatch(line)):
            raise SonorantError(f"{name}:{number}: an xwaves label is an end time, a colour and a name")
        start_s = labels[-1].end_s if labels else 0.0
        labels.append(Label(start_s, _number(found[1]), found[2].split(separator)[0].strip(), f"{name}:{number}"))
    return labels


def _read_spans(lines: list[str], name: str, whole_number_rate: float) -> Labels:
    """Each line has a start, an end and a label. HTK may add a score, and the word that starts there."""
    rows = []
    for number, line in enumerate(lines, 1):
        plain = line.strip()
        if plain == "///" or (plain == "." and not any(map(str.strip, lines[number:]))):
            break  # alternative transcriptions follow, or the one entry of a master label file ends
        if plain == ".":
            raise SonorantError(f"{name}:{number}: this master label file covers several recordings; split it")
        if _NO_LABEL.fullmatch(plain):
            continue
        if plain[0] == '"':  # a spreadsheet has quoted every cell
            plain = "\t".join(cell.removeprefix('"').removesuffix('"').replace('""', '"') for cell in plain.split("\t"))
        if not (found := _SPAN.fullmatch(plain)):
            raise SonorantError(
                f"{name}:{number}: a label is a start, an end and a name; "
                "the file is not a TextGrid, xwaves or HTK labels, or Sonorant's XML"
            )
        is_one_name = plain.count("\t") == 2 and not found[2].isdigit()  # Audacity's may have spaces
        fields = [found[3].strip()] if is_one_name and found[3] else (found[3] or "").split()
        rows.append((found[1], found[2], fields, f"{name}:{number}"))
    is_counted = all(row[0].isdigit() and row[1].isdigit() for row in rows) or any(_number(r[1]) > 1e5 for r in rows)
    rate = whole_number_rate if is_counted else 1
    phones: list[Label] = []
    words: list[Label] = []
    for start, end, fields, place in rows:
        label = Label(_number(start) / rate, _number(end) / rate, fields[0] if fields else "", place)
        if context := _FULL_CONTEXT.fullmatch(label.text):
            label = label._replace(text=context[1] or context[2])
        phones.append(label)
        if named := [field for field in fields[1:] if not re.fullmatch(_NUMBER, field)]:
            words.append(label._replace(text=named[-1]))
        elif words:
            words[-1] = words[-1]._replace(end_s=label.end_s)
    return Labels(phones, words)


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _check_order(labels: list[Label]) -> None:
    for label in labels:
        if not math.isfinite(label.start_s + label.end_s) or label.start_s < 0:
            raise SonorantError(f"{label.place}: a time must be a number of seconds, 0 or more")
        if label.end_s < label.start_s:
            raise SonorantError(
                f"{label.place}: {label.text[:20]!r} ends at {label.end_s:g} s, before it starts at "
                f"{label.start_s:g} s; labels may not overlap or run backwards"
            )
    for before, after in pairwise(labels):
        if after.start_s < before.end_s - _SLACK_S:
            raise SonorantError(
                f"{after.place}: labels overlap: {after.text[:20]!r} starts at {after.start_s:g} s, "
                f"before {before.text[:20]!r} ends at {before.end_s:g} s"
            )
