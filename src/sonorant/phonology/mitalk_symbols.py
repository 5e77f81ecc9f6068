"""MITalk's symbols for segments, and the reading of a dictionary symbol as a phone."""

from sonorant.core.phones import PHONES, Phone

_REDUCED = {"AH0": "AX", "IH0": "IX"}
STRESS_MARKS = ("", "'", '"')


def read_symbol(symbol: str) -> tuple[Phone, int]:
    """The phone and the stress of one of `Word.phones`."""
    stress = int(symbol[-1]) if symbol[-1] in "012" else 0
    bare = _REDUCED.get(symbol) or symbol.rstrip("012")
    if bare in PHONES:
        return PHONES[bare], stress
    from sonorant.core.ipa import phone_named  # plain English starts sooner without it

    return phone_named(bare, bare != symbol), stress


def mitalk_symbol(phone: Phone) -> str:
    """MITalk writes every segment with two letters at least."""
    if phone.symbol not in PHONES:
        return phone.symbol
    return "JJ" if phone.symbol == "JH" else phone.symbol * 2 if len(phone.symbol) == 1 else phone.symbol
