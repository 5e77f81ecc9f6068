"""LaTeX between its usual delimiters, which prices must not be taken for."""

from sonorant.text.reading_tables import compiled
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize.latex import formula

_DELIMITED = (
    r"\$\$([^$]{1,600})\$\$|\\\(([^$]{1,600}?)\\\)|\\\[([^$]{1,600}?)\\\]"
    r"|(?<![\w$])\$(?! )((?:[^$\\]|\\.){1,300})(?<![ (/-])\$(?![\w{(])"
)
_PLAINLY_MATHS = r".*(?:\\[A-Za-z]|[\^_]).*|(?:[\d.,+*/=<>()!' -]|[A-Za-z]{1,3}(?![A-Za-z]))+"
_TWO_PRICES = r"\d[\d.,]*(?:[.,] |.* [A-Z]{1,2}$)"  # as in "$6. US$"


def latex(scan: Scanner) -> bool:
    found = scan.match_whole(_DELIMITED)
    if not found or not found.lastindex:
        return False
    written = found[found.lastindex]
    if found[4] and (not compiled(_PLAINLY_MATHS).fullmatch(written) or compiled(_TWO_PRICES).match(written)):
        return False
    scan.say(formula(written), found.end())
    if written.rstrip().endswith("."):
        scan.end_sentence(ends_paragraph=False)
    return True
