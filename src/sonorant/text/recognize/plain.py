"""Words that pass through as they are written."""

from functools import cache, lru_cache

from sonorant.text.reading_tables import compiled, table, word_list
from sonorant.text.scanner import Scanner

LONGEST_WORD = 48  # letters; a longer run is said in pieces
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[a-z]*"
DATE_OR_TIME = rf", \d| \d\d?(?:[:/]\d| ?[ap]m| {_MONTH})|,? {_MONTH}\.? \d"  # after a weekday
STRETCHED = r"(.)\1\1"
_MOST_CLOSING_MARKS = 4
_PLAIN_WORD = r" *([A-Za-z][a-z]*(?:'[a-z]{1,2})?)(?=[,.;:!?]?\"?(?: |$))(?!\.? \d{1,3}:\d)"
_VOWELS = frozenset("aeiouy")


def ordinary_words(scan: Scanner) -> bool:
    """The fast path, for words that no rule could change. It stops where a sentence ends."""
    text, first, match, suspects = scan.text, scan.position, compiled(_PLAIN_WORD).match, _suspects()
    is_stretched, has_accents = compiled(STRETCHED).search, not scan.source.isascii()
    is_one_by_one = scan.protected != ()  # each may be in the user's lexicon
    while found := match(text, scan.position):
        scan.position, end = found.span(1)
        word = found[1]
        lower = word.lower()
        is_odd = lower in suspects or "'" in lower or _VOWELS.isdisjoint(lower) or not lower.strip("ivx")
        if len(word) > LONGEST_WORD or is_stretched(lower) or (is_odd and not _is_ordinary_here(scan, word, end)):
            break
        if has_accents and not scan.original(scan.position, end).isascii():
            break
        scan.write(word, end)
        if is_one_by_one or scan.finished:
            break
    return scan.position > first


@cache
def _suspects() -> frozenset[str]:
    return word_list("spelled").union(table("months"), table("abbreviations"), _VOWELS)


def _is_ordinary_here(scan: Scanner, word: str, end: int) -> bool:
    if not _is_ordinary(word) or (len(word) == 1 and not _is_plainly_a_word(scan, word, end)):
        return False
    return word.lower() not in table("abbreviations") or not _may_be_abbreviated(scan, end)


def _may_be_abbreviated(scan: Scanner, end: int) -> bool:
    return scan.text[end : end + 3].lstrip().startswith(".") or scan.match(DATE_OR_TIME, end) is not None


@lru_cache(maxsize=4096)
def _is_ordinary(word: str) -> bool:
    stem = word.lower().partition("'")[0]
    if stem in table("months") or (stem in table("abbreviations") and table("abbreviations")[stem][2] != "word"):
        return False
    if len(word) == 1:
        return word in "aAI"
    return stem not in word_list("spelled") and bool(stem.strip("ivx") or stem != word) and has_vowel(stem)


def has_vowel(letters: str) -> bool:
    return not _VOWELS.isdisjoint(letters)


def _is_plainly_a_word(scan: Scanner, word: str, end: int) -> bool:
    following = scan.text[end + 1 : end + 3]
    if scan.character(end) != " " or not (following.isalpha() and following.islower()):
        return False
    return word == "a" or scan.at_sentence_start or (word == "I" and not scan.words[-1].text[0].isupper())


def protected_token(scan: Scanner) -> bool:
    """The longest token here that the user's lexicon has: "C++" in "(C++)," and "SQL" in "SQL-based"."""
    start = scan.position
    found = scan.match(r"[^ ]{1,80}")
    if not found or (scan.character(start - 1).isalnum() and scan.text[start].isalnum()):
        return False
    ends = [found.end()]
    if not found[0].isalnum():
        edges = [start + mark.start() for mark in compiled(r"\W").finditer(found[0], 1)]
        ends += sorted({*edges[:_MOST_CLOSING_MARKS], *edges[-_MOST_CLOSING_MARKS:]}, reverse=True)
    for end in ends:
        for token in (scan.original(start, end), scan.text[start:end]):
            if token in scan.protected:
                scan.write(token, end)
                if token.endswith(".") and scan.word_after(end) in word_list("starters"):
                    scan.end_sentence(ends_paragraph=False)
                elif token.lower() in word_list("titles"):
                    scan.quiet_period = end
                return True
    return False
