"""Punctuation, operators, emoji, and the characters of other scripts."""
# ruff: noqa: RUF001  (typographic marks are the subject here)

import unicodedata
import warnings

from sonorant.core.errors import SonorantWarning
from sonorant.core.words import SENTENCE_ENDS, Punctuation
from sonorant.text.reading_tables import table, word_list
from sonorant.text.recognize.marks import begins_sentence
from sonorant.text.recognize.roman import follows_ruler
from sonorant.text.scanner import LONGEST_SENTENCE, Scanner
from sonorant.text.verbalize import numbers
from sonorant.text.verbalize.characters import character_name, letters

_SHORTEST_COUNTED_RUN = 4  # "four star", not "star star star star"
_CLOSERS = "\"')]}.,;:!?"


def possessive(scan: Scanner) -> bool:
    """The "'s" after something that was not read as a plain word: "Henry VIII's", "1999's"."""
    found = scan.match(r"'s\b")
    if not found or not scan.words or scan.pending is not Punctuation.NONE:
        return False
    word = scan.words[-1]
    if word.inline is not None:
        word = scan.write("'s", found.end())
        word.inline = "Z"
    elif not word.text.endswith("'s"):
        word.text += "'s"
    word.span = (word.span[0], scan.ends[found.end() - 1])
    return scan.skip(found.end())


def operator(scan: Scanner) -> bool:
    """Marks that mean something else beside numbers, and operators of several characters."""
    place = scan.position
    mark = scan.text[place]
    if mark in scan.audible:
        return False
    if (found := scan.match(r"[<>!=]=|[-=]>|<-(?!\d)|\+/-|[:;]-?[()D](?!\w)|<3\b")) and found[0] in table("idioms"):
        is_face = found[0][0] in ":;" or found[0] == "<3"
        if not is_face or (
            scan.character(place - 1) == " " and (not scan.before()[-1:].isdigit() or found[0][0] != "<")
        ):
            return scan.say(table("idioms")[found[0]][0], found.end())
    if (power := scan.match(r"(?<=[A-Za-z\d)])\^([23])(?![\w(]|\.\d)")) and scan.character(place - 1).isalpha():
        return scan.say("squared" if power[1] == "2" else "cubed", power.end())
    spoken = _beside_numbers(scan, mark)
    return bool(spoken) and scan.say(spoken, place + 1)


def letter_operator(scan: Scanner) -> bool:
    """The "x" of "12 x 4" and "1920x1080", and the "v" of "v2.1"."""
    place = scan.position
    if scan.match(r"v\d+\.\d") and not scan.character(place - 1).isalnum():
        return scan.say("version", place + 1)
    if not scan.match(r"[xX] ?\$?\.?\d") or not _follows_amount(scan):
        return False
    if scan.character(place - 1) == " " and scan.match(r"x(?:64|86)(?!\d)"):  # "Windows 10 x64"
        return False
    if scan.character(place - 1) != " " and scan.character(place + 1) == " ":  # "a 10x 4 core gain"
        return False
    is_size = scan.character(place - 1) != " " or not scan.before()[-1].isdigit()
    unit = scan.match(r". ?[\d.]+ ?([A-Za-z]+|[\"'])")
    is_size = is_size or bool(unit and (unit[1] in table("units") or unit[1] in word_list("lengths")))
    return scan.say("by" if is_size and not _is_in_equation(scan) else "times", place + 1)


def _beside_numbers(scan: Scanner, mark: str) -> str:
    place, previous = scan.position, scan.before()
    is_joined = scan.character(place - 1) != " "
    follows_number = previous[-1:].isdigit() or previous[-1:] in ("%", "°")
    precedes_number = scan.match(r" ?[$£€¥]?\.?\d", place + 1) is not None
    is_spaced = not is_joined and scan.character(place + 1) == " "
    if mark in "-–":
        if scan.character(place - 1) == "^" and scan.character(place + 1).isalnum():
            return "minus"
        if is_spaced or is_joined:
            if _is_in_equation(scan) and (precedes_number or scan.match(r" ?[a-z]\b", place + 1)):
                return "minus" if previous[-1:].isalnum() or previous.endswith(("=", ")", "(")) else ""
            if precedes_number and _follows_amount(scan):
                return "to"
            if is_joined and scan.match(r"[A-Z][a-z]{2}", place + 1) and scan.cue() in word_list("calendar"):
                return "to"
        return "minus" if precedes_number and not is_spaced and scan.character(place - 1) in ' ([{=:,^<>/*?!"' else ""
    if mark == ":":
        return "to" if follows_number and precedes_number and (is_spaced or scan.character(place + 1) != " ") else ""
    if mark == "!":  # an exclamation is followed by no sum
        is_sum = scan.match(r"! ?[=*/×+] ?[\d(a-z]|! (?:equals|ways)\b|!\)? ?/") or (
            _is_in_equation(scan) and not follows_number
        )
        return "factorial" if is_joined and _is_operand(previous) and is_sum else ""
    if mark == "#":
        return "number" if precedes_number and scan.cue() != "number" else ""
    if mark == "~":
        return ("to" if follows_number else "about") if precedes_number else ""
    is_between_operands = _is_operand(previous) and (precedes_number or scan.match(r" ?(?:[a-z]\b|\()", place + 1))
    if mark == "*":
        return "times" if is_between_operands else ""
    if mark == "/":
        return "divided by" if is_between_operands and _is_in_equation(scan) else ""
    if mark == "^":
        is_power = is_joined and previous[-1:].isalnum() and scan.match(r"\^-?\d|\^-[a-z]\b")
        return "to the power of" if is_between_operands or is_power else ""
    if mark in "<>" and (is_spaced or is_between_operands or (precedes_number and not is_joined)):
        return table("symbols")[mark][0]
    return ""


def _is_operand(token: str) -> bool:
    return token[-1:].isdigit() or token.endswith(")") or (token[-1:].isalpha() and not token[-2:-1].isalpha())


def _is_in_equation(scan: Scanner) -> bool:
    if scan.match(r"(?:[-+*/×÷^(). \d]|\b[a-z]\b){1,40}="):
        return True
    left = scan.text[max(0, scan.position - 24) : scan.position].rpartition(";")[2].rpartition(", ")[2]
    return "=" in left and not any(len(token) > 1 and token.isalpha() for token in left.rpartition("=")[2].split())


def _follows_amount(scan: Scanner) -> bool:
    """Whether a dash here ends the first part of a range, and not of a name such as "B2-4"."""
    token = scan.before().lstrip("$£€¥~-–")
    if token.lower() in ("am", "pm", "a.m.", "p.m.", "bc", "%"):
        return scan.before(2)[:1].isdigit()
    if any(each.isalpha() for each in token.rpartition("-")[2][:1]) and "-" in token:
        return False
    is_cited = token.startswith((".", "p.", "pp.")) and token[-1].isdigit()
    return is_cited or (token[:1].isdigit() and (token[-1].isalnum() or token[-1] in "%°.\"'"))


def symbol(scan: Scanner) -> bool:
    place = scan.position
    mark = scan.text[place]
    row = table("symbols").get(mark)
    if row is None:
        return _unlisted(scan)
    name, level, pause = row
    end = _end_of_run(scan)
    is_named = mark in scan.audible or level == "none" or (end == place + 1 and _joins_tokens(scan, mark))
    if mark == "." and end == place + 1:
        is_inner = scan.character(end).isalnum() and place != scan.quiet_period and not _is_missing_space(scan)
        if is_inner:
            return scan.say("dot", end)
        name = "period"
    elif mark in "-–" and scan.literal and not scan.character(place - 1).isalpha():
        is_named = True
        name = "minus" if scan.match(r"(?<![\w)])-\d") else name
    if end - place >= _SHORTEST_COUNTED_RUN and not scan.level:
        is_named = False  # a line drawn with marks
    if is_named:
        _name_run(scan, name, end)
    if pause and place != scan.quiet_period and (heard := _pause(scan, Punctuation(pause), place, end)):
        scan.pause(heard)
    return scan.skip(end)


def _end_of_run(scan: Scanner) -> int:
    end = scan.position + 1
    while scan.text.startswith(scan.text[scan.position], end) and end not in scan.markup:
        if scan.text.startswith("[[", end) and scan.character(end + 2) != "[":
            break
        end += 1
    return end


def _name_run(scan: Scanner, name: str, end: int) -> None:
    count = end - scan.position
    # The name of a closing mark belongs to the sentence that it closes.
    closes = scan.text[scan.position] in _CLOSERS and scan.character(scan.position - 1) != " "
    held = Punctuation.NONE
    if closes and len(scan.words) < LONGEST_SENTENCE // 2:
        held, scan.pending = scan.pending, held
    scan.say(f"{numbers.cardinal(count)} {name}" if count >= _SHORTEST_COUNTED_RUN else f"{name} " * count, end)
    scan.pause(held)


def _joins_tokens(scan: Scanner, mark: str) -> bool:
    """Whether a mark that is usually silent carries meaning here: in "/usr/bin" and "#tag", but not "and/or"."""
    before, after = scan.character(scan.position - 1), scan.character(scan.position + 1)
    if scan.literal and before.isalnum() and after.isalnum():
        return mark == ":" or (mark == "-" and (before.isdigit() or after.isdigit()))
    if mark == "/":
        is_pair = scan.match(r"/[A-Za-z]{2,}(?![\w/]|\.\w)") and before.isalpha() and scan.before().isalpha()
        return not (is_pair or before == "<" or after == ">")
    return mark == "\\" or (mark == "#" and after.isalpha())


def _is_missing_space(scan: Scanner) -> bool:
    found = scan.match(r"(?<=[a-z)\"])\.([A-Z][a-z]*)\b(?![.(])")
    return not scan.literal and found is not None and found[1] in word_list("starters")


def _pause(scan: Scanner, usual: Punctuation, start: int, end: int) -> Punctuation | None:
    mark, before, after = scan.text[start], scan.character(start - 1), scan.character(end)
    if mark in "-–":
        return usual if end - start > 1 or before == after == " " else None
    if mark in "([{" and before.isalnum():
        return None  # "f(x)", "friend(s)"
    if mark in ")]}" and scan.match(r"(?<=[a-z]\(s)\)", start):
        return None
    if mark == ":" and after != " " and not scan.match(r"[A-Z\"*_]", end):
        return None
    if mark == "…" or (
        mark == "." and (end - start > 1 or scan.text.startswith(" .", end) or _ends_spaced_dots(scan, start))
    ):
        ends_sentence = begins_sentence(scan, end) and scan.word_after(end) != "I"
        return Punctuation.PERIOD if ends_sentence else Punctuation.COMMA
    if usual in SENTENCE_ENDS and (scan.match(r"[\"')\]]+(?: [a-z]|[,;])|,|[a-z=]", end) or after.isdigit()):
        return Punctuation.COMMA  # '"Why?" he asked.'
    return usual


def _ends_spaced_dots(scan: Scanner, start: int) -> bool:
    return start >= 4 and scan.text.startswith(". . ", start - 4)


def _unlisted(scan: Scanner) -> bool:
    place = scan.position
    character = scan.text[place]
    category = unicodedata.category(character)
    if found := scan.match("[\u2160-\u217f]+"):
        numeral = unicodedata.normalize("NFKC", found[0])
        value = numbers.roman_value(numeral)
        if value and not scan.literal and follows_ruler(scan):
            return scan.say("the " + numbers.ordinal(value), found.end())
        return scan.say(numbers.cardinal(value) if value else letters(numeral), found.end())
    if found := scan.match("(⁻?)([⁰¹²³⁴-⁹]+)"):
        return scan.say(_superscript(scan, found[1], unicodedata.normalize("NFKC", found[2])), found.end())
    if found := scan.match("[\U0001f1e6-\U0001f1ff]{2}"):
        return scan.say("flag " + " ".join(chr(ord(each) - 0x1F1E6 + ord("A")) for each in found[0]), found.end())
    is_greek_symbol = "\u0391" <= character <= "\u03c9" and not _is_foreign(scan.character(place + 1))
    if category[0] in "LMC" and not is_greek_symbol:
        return _name_script(scan)
    end = _end_of_run(scan)
    is_decoration = category[0] == "P" or "\u2500" <= character <= "\u25ff"
    if not is_decoration or scan.level >= 2:
        _name_run(scan, character_name(character), end)
    return scan.skip(end)


def _superscript(scan: Scanner, sign: str, digits: str) -> str:
    spoken = ("minus " if sign else "") + numbers.decimal(digits)
    if scan.literal or not _is_operand(scan.before()):
        return spoken if not scan.literal else "superscript " + spoken
    return {"two": "squared", "three": "cubed"}.get(spoken, "to the power of " + spoken)


def _is_foreign(character: str) -> bool:
    return not character.isascii() and unicodedata.category(character)[0] in "LMC"


def _name_script(scan: Scanner) -> bool:
    """Words that cannot be said are never silent: their script is named, or one letter's name is said."""
    start = end = scan.position
    script = _script_of(scan.text[start])
    while _is_foreign(scan.character(end)):
        end += 1
        gap = scan.match(r",? ", end)
        if gap and _is_foreign(scan.character(gap.end())) and _script_of(scan.character(gap.end())) == script:
            end = gap.end()
    if end == start + 1 and script != "Chinese" and (name := character_name(scan.text[start])):
        return scan.say(name, end)
    if script not in scan.warned:
        scan.warned.add(script)
        sample = scan.text[start:end][:12]
        place = scan.offset + scan.starts[start] + 1
        message = f"skipped {script} text, first {sample!r} at character {place}: only English is spoken"
        # warnings.warn would remember every distinct message for ever.
        warnings.warn_explicit(message, SonorantWarning, __file__, 0, module=__name__)
    scan.pause(Punctuation.GROUP)
    return scan.say(f"{script} text |", end)


def _script_of(character: str) -> str:
    name = unicodedata.name(character, "unknown").split()[0].split("-")[0].title()
    return {"Cjk": "Chinese", "Hiragana": "Japanese", "Katakana": "Japanese", "Hangul": "Korean"}.get(name, name)
