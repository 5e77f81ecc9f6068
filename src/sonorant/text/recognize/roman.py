"""Roman numerals, which are letters or words unless their neighbours say otherwise."""

from sonorant.text.reading_tables import word_list
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize.numbers import cardinal, ordinal, roman_value, year


def numeral(scan: Scanner) -> bool:
    found = scan.match(r"(?:[IVXLCDM]{1,15}|[ivx]{2,6})(?![\w&]|'(?!s\b))")
    value = found and roman_value(found[0])
    if not found or not value or scan.character(scan.position - 1).isalnum():
        return False
    written, end = found[0], found.end()
    previous = scan.before()
    is_small = not written.upper().strip("IVX")
    if len(written) == 1 and (not is_small or scan.match(r"-[A-Za-z]", end)):
        return False
    if previous.lower().rstrip(".") in word_list("numbered") and not scan.at_sentence_start:
        if written == "I" and _is_pronoun(scan, end, after_label=True):
            return False
        is_numeral = previous[0].isupper() or is_small or len(written) > 3
        return is_numeral and written not in ("CD", "DC", "MD", "CV") and scan.say(cardinal(value), end)
    if written.isupper() and value < 40 and follows_ruler(scan):
        if len(written) == 1 and (_is_initial(scan, end) or (written == "I" and _is_pronoun(scan, end))):
            return False
        return scan.say("the " + ordinal(value), end)
    follows_name = previous[:1].isupper() and previous.isalpha() and previous not in word_list("starters")
    if written == "IV" and (noun := scan.word_after(end)).islower() and len(scan.words) == 1:
        # The capital of a sentence's first word is no sign of a name: "Give IV fluids", but "Rocky IV was".
        follows_name = follows_name and (noun in word_list("open") or noun.endswith("ed"))
    if len(written) == 1 or (
        written.lower() in word_list("seldom numerals") and not (follows_name and written.isupper())
    ):
        return False
    return (is_small or len(written) > 4) and written != "XXX" and scan.say(year(value), end)


def follows_ruler(scan: Scanner) -> bool:
    """After "Henry", "Pope Anyname" or "John Smith", a numeral is an ordinal."""
    previous, earlier = scan.before(), scan.before(2)
    if not previous[:1].isupper() or not previous.isalpha():
        return False
    rulers = word_list("rulers")
    return previous.title() in rulers or earlier in rulers or earlier.lower() in word_list("royal titles")


def _is_initial(scan: Scanner, end: int) -> bool:
    found = scan.match(r"\. ([A-Z][a-z]*)", end)
    return found is not None and found[1] not in word_list("starters")


def _is_pronoun(scan: Scanner, end: int, *, after_label: bool = False) -> bool:
    """Tell "Charles I was king" from "I told Charles I was late", and "Part I is" from "the part I like"."""
    following = scan.word_after(end)
    if not following or following in word_list("after a letter") or following[0].isupper():
        return False
    if after_label:
        return not scan.before()[0].isupper()
    if following in word_list("after the pronoun"):
        return True
    earlier = scan.before(2).lower()
    is_subject = len(scan.words) == 1 or not earlier.isalpha() or earlier in word_list("before a ruler")
    return not is_subject and earlier not in word_list("royal titles")
