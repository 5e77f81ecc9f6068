"""Whether a run of capitals is spelled or spoken as a word."""

from functools import lru_cache

from sonorant.formats import dictionary
from sonorant.text.reading_tables import compiled, word_list
from sonorant.text.verbalize.characters import character_name, letters
from sonorant.text.verbalize.numbers import digits

_ONSET = r"(?:[bcfgp][lr]|[dt]r|[cpstw]h|s[cklmnptw]|s[cpt]r|spl|thr|chr|[dt]w|qu|[^aeiou])"
_CODA = r"(?:[lmnr]?(?:[bdfgkmnptxz]|[cst]h?)|ck|ng|[cfps]t|s[kp]|ll|ff|ss|[lrvw])"
_SYLLABLES = rf"{_ONSET}?+[aeiouy]{{1,2}}(?:{_CODA}?{_ONSET}[aeiouy]{{1,2}}){{0,5}}{_CODA}?s?"
# Short unknown runs are mostly initials, so four letters make a word only in the commonest shapes.
_LIKELY_FOUR = r"[^aeiou][aeiou].[^aeiou]|[^aeiou][aeiou][^aeiou].|[^aeiou][lr][aeiou][^aeiou]|(?:[aeiou][^aeiou]){2}"
_LONGEST_ACRONYM = 8


def is_spelled(lower: str) -> bool:
    return _is_spelled(lower) if len(lower) <= _LONGEST_ACRONYM else frozenset(lower).isdisjoint("aeiouy")


@lru_cache(maxsize=1024)
def _is_spelled(lower: str) -> bool:
    if lower in word_list("acronyms") or lower in word_list("short words"):
        return False
    if len(lower) <= 2 or lower in word_list("spelled") or lower in word_list("initials"):
        return True
    if lower.upper() in word_list("time zones"):
        return True
    if frozenset(lower).isdisjoint("aeiouy"):
        return True
    if pronunciations := dictionary.look_up(lower):
        # A word cannot have a syllable for every letter, but a string of letter names does.
        syllables = sum(phone[-1].isdigit() for phone in pronunciations[0])
        return syllables >= len(lower)
    if len(lower) == 3 or (len(lower) == 4 and not compiled(_LIKELY_FOUR).fullmatch(lower)):
        return True
    return compiled(_SYLLABLES).fullmatch(lower) is None


def address_part(part: str, *, is_ending: bool = False) -> str:
    """A run of letters, a run of digits or one mark from a web address or a file name."""
    if part.isdigit():
        return digits(part)
    if not part.isalpha():
        return "ampersand" if part == "&" else character_name(part)
    lower = part.lower()
    if len(part) == 1 or (is_ending and len(part) == 2 and lower not in ("co", "me", "do", "py", "go")):
        return letters(part)
    if not part.isupper() and lower in word_list("initials"):
        return part
    if len(part) <= 3 or part.isupper() or frozenset(lower).isdisjoint("aeiouy") or lower in word_list("spelled"):
        return letters(part) if is_spelled(lower) and lower not in ("co", "py") else part
    return part
