"""Web and e-mail addresses, paths and file names, in which every mark is spoken."""

from sonorant.text.reading_tables import compiled, word_list
from sonorant.text.recognize.plain import LONGEST_WORD
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize.acronyms import address_part

_TAIL = r"[\w/?#=&%+~:@.,;!$*-]*[\w/=]"
_ADDRESS = (
    rf"(?:[a-zA-Z]{{2,8}} ?: ?//|www\.|mailto:){_TAIL}"
    r"|[\w.+&%-]{1,64}@[\w-]{1,64}(?:\.[\w-]{1,64}){1,8}"
    rf"|(?:[\w-]{{1,64}}\.){{1,8}}(?P<ending>[a-z][a-z\d]{{0,5}}|COM|ORG|NET)\b(?:(?:/|:\d)(?:{_TAIL})?)?"
)
_PART = r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^ ]"


def address(scan: Scanner) -> bool:
    found = scan.match(_ADDRESS)
    if not found:
        return False
    if ending := found["ending"]:
        is_abbreviation = scan.match(r"[A-Za-z]\.[a-z]\.|[\d.]+[a-z]")
        if is_abbreviation or ending.lower() not in word_list("address endings"):
            return False
    for part in compiled(_PART).finditer(scan.text, *found.span()):
        for start in range(part.start(), part.end(), LONGEST_WORD):
            end = min(start + LONGEST_WORD, part.end())
            scan.skip(start)
            is_last_label = scan.character(start - 1) == "." and scan.character(end) != "."
            scan.say(address_part(scan.text[start:end], is_ending=is_last_label), end)
    return True


def hidden_name(scan: Scanner) -> bool:
    """A file name that begins with a mark: "__init__.py"."""
    return scan.match(r"_\w{1,64}\.[a-z]") is not None and address(scan)
