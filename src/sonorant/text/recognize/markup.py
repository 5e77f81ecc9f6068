"""Markdown's marks, inline HTML, and phones typed between double brackets."""
# ruff: noqa: RUF001  (typographic marks are the subject here)

from sonorant.core.words import Punctuation
from sonorant.text.reading_tables import compiled, word_list
from sonorant.text.scanner import MOST_TYPED, Scanner
from sonorant.text.verbalize.numbers import cardinal

# Up to a bar; or if that is too far, to a space before a phone.
_TYPED_WORD = rf"[^|]{{1,{MOST_TYPED}}}(?:(?![^|])|(?=\s[^<]))|[^|]{{1,{MOST_TYPED}}}"


def line_opening(scan: Scanner) -> None:
    """Pass over a rule, a code fence, or the marks that open a heading, a quotation or a list item."""
    if scan.literal:
        return
    if found := scan.match_whole(r"[-=_*~|:+ ]{3,}$| *(?:```|~~~)[\w+#-]* *$"):
        scan.skip(found.end())
        return
    scan.skip_spaces()
    for opening in (r"(?:> ?(?![\d=]))+", r"#{1,6} |[-*+–—·] |[•◦▪▫‣⁃●○■□|] ?"):
        if found := scan.match_whole(opening):
            scan.skip(found.end())
    if found := scan.match_whole(r"\[([ xX])\] "):
        scan.say("unchecked |" if found[1] == " " else "checked |", found.end() - 1)
    if found := scan.match_whole(r"(?:([1-9]\d{0,2})[.)]|\(?([a-z])\))(?= \S)"):
        scan.say(cardinal(int(found[1])) if found[1] else found[2].upper(), found.end())
        scan.pause(Punctuation.COMMA)


def prepared(scan: Scanner) -> bool:
    """Words that SSML has settled already."""
    found = scan.prepared.get(scan.starts[scan.position])
    if found is None:
        return False
    if found.phones is None:
        return scan.say(found.spoken, scan.position + 1)
    scan.write_phones(found.spoken, found.phones, scan.position + 1)
    return True


def typed_phones(scan: Scanner) -> bool:
    start = scan.position
    if not scan.text.startswith("[[", start) or scan.character(start + 2) == "[":
        return False
    closing = scan.text.find("]]", start + 2)
    if closing < 0 or scan.text.find("[[", start + 2, closing) >= 0:
        return False
    # Folding would spoil IPA, so the phones come from the source.
    for part in compiled(_TYPED_WORD).finditer(scan.source, scan.ends[start + 1], scan.starts[closing]):
        if phones := part[0].strip():
            scan.position = start
            first = part.start() + part[0].index(phones)
            scan.write_phones(" ".join(phones.split()), phones, closing + 2).span = (first, first + len(phones))
    return scan.skip(closing + 2)


def emphasis(scan: Scanner) -> bool:
    """`*word*`, `**a phrase**` or `_word_`. A mark with no partner is an ordinary symbol."""
    found = scan.match(r"(?<![\w*])(\*{1,3}|_{1,3})(?=[^ *_.,)/]).{0,300}?[^ *_/](\1)(?![A-Za-z\d]|\1)")
    if not found:
        return False
    scan.emphasis_end = max(scan.emphasis_end, found.start(2))
    if found[1][0] in scan.audible:
        return False
    scan.markup[found.start(2)] = found.end()
    return scan.skip(found.end(1))


def link(scan: Scanner) -> bool:
    """Of `[text](address)` and `![text](picture)`, only the text is read."""
    found = scan.match_whole(
        r"(!?\[)(?:[^][]|\[[^][]{0,200}\]){0,300}(\]\((?:[^ ()]|\([^ ()]{0,80}\)){1,500}(?: \"[^\"]{0,200}\")?\))"
    )
    if not found or (found[1] == "[" and scan.character(scan.position - 1).isalnum()):
        return False
    scan.markup[found.start(2)] = found.end()
    return scan.skip(found.end(1))


def html_tag(scan: Scanner) -> bool:
    """A tag is silent, unless the text is about it. One that opens must close, or it may be "less than"."""
    found = scan.match_whole(
        r"<(/?)([A-Za-z]{1,10}[1-6]?)(?: +[a-z-]{1,30}=(?:\"[^\"]{0,500}\"|'[^']{0,500}')){0,12} ?/?>"
    )
    name = found[2].lower() if found else ""
    is_block = name in word_list("html blocks")
    if not found or not (is_block or name in word_list("html inline")):
        return False
    if scan.character(scan.position - 1) == "`" or scan.word_after(found.end()) in ("tag", "tags", "element"):
        return False
    if not (
        found[1] or is_block or name == "wbr" or f"</{name}>" in scan.text[found.end() : found.end() + 2000].lower()
    ):
        return False
    if is_block:
        scan.pause(Punctuation.COMMA if name in ("br", "td", "th") else Punctuation.PERIOD)
    return scan.skip(found.end())


def closing_mark(scan: Scanner) -> bool:
    return scan.position in scan.markup and scan.skip(scan.markup.pop(scan.position))
