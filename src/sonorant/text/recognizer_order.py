"""The recognizers in the order in which they are tried, by a token's first character. The last never declines."""

from collections.abc import Callable

from sonorant.text.recognize import (
    abbreviations,
    amounts,
    codes,
    dates,
    formulas,
    informal,
    internet,
    markup,
    numbers,
    references,
    roman,
    symbols,
    words,
)
from sonorant.text.scanner import Scanner

Rules = tuple[Callable[[Scanner], bool], ...]

_LETTER: Rules = (
    internet.address,
    words.idiom,
    references.verse,
    informal.stammer,
    informal.noise,
    symbols.letter_operator,
    abbreviations.direction,
    amounts.money,
    dates.month_first,
    abbreviations.dotted_letters,
    roman.numeral,
    codes.state_and_zip,
    abbreviations.weekday_range,
    abbreviations.abbreviation,
    words.word,
)
_DIGIT: Rules = (
    internet.address,
    words.idiom,
    references.verse,
    references.out_of,
    amounts.old_money,
    amounts.short_time,
    amounts.times_per,
    dates.numeric_date,
    dates.time,
    codes.telephone,
    codes.version,
    codes.serial,
    dates.day_first,
    codes.house_number,
    numbers.ordinal,
    numbers.plural,
    amounts.measure,
    numbers.fraction,
    codes.digit_string,
    numbers.year,
    numbers.number,
)
_SYMBOL: Rules = (
    markup.prepared,
    markup.typed_phones,
    markup.closing_mark,
    markup.html_tag,
    formulas.latex,
    references.footnote,
    references.stars,
    internet.hidden_name,
    markup.emphasis,
    markup.link,
    symbols.possessive,
    amounts.money,
    codes.telephone,
    amounts.bare_decimal_measure,
    numbers.bare_decimal,
    symbols.operator,
    symbols.symbol,
)
_LITERAL_LETTER: Rules = (words.word,)
_LITERAL_DIGIT: Rules = (numbers.ordinal, numbers.number)
_LITERAL_SYMBOL: Rules = (markup.prepared, symbols.possessive, symbols.symbol)


def read_token(scan: Scanner) -> None:
    first = scan.text[scan.position]
    if "0" <= first <= "9":
        rules = _LITERAL_DIGIT if scan.literal else _DIGIT
    elif first.isascii() and first.isalpha():
        rules = _LITERAL_LETTER if scan.literal else _LETTER
    else:
        rules = _LITERAL_SYMBOL if scan.literal else _SYMBOL
    for rule in rules:
        if rule(scan):
            return
