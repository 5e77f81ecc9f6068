"""The phones and their feature bundles: the one feature system of every rule notation."""

from dataclasses import dataclass

# Symbols are ARPAbet, with MITalk's reduced and r-coloured vowels and four British ones.
_BUNDLES = {
    "IY": "vowel front close long to_front",
    "IH": "vowel front close",
    "EY": "vowel front mid long to_front",
    "EH": "vowel front mid",
    "AE": "vowel front open",
    "AA": "vowel back open long",
    "AO": "vowel back round mid long",
    "AH": "vowel central open",
    "OW": "vowel back round mid long to_round",
    "UH": "vowel back round close",
    "UW": "vowel back round close long to_round",
    "ER": "vowel central mid long rhotic to_rhotic",
    "AY": "vowel central open long to_front",
    "AW": "vowel central open long to_round",
    "OY": "vowel back round mid long to_front",
    "AX": "vowel central mid reduced",
    "IX": "vowel front close reduced",
    "IXR": "vowel front close long to_rhotic",
    "EXR": "vowel front mid long to_rhotic",
    "AXR": "vowel back open long to_rhotic",
    "OXR": "vowel back round mid long to_rhotic",
    "UXR": "vowel back round close long to_rhotic",
    "OH": "vowel back round open",
    "IA": "vowel front close long to_centre",
    "EA": "vowel front mid long to_centre",
    "UA": "vowel back round close long to_centre",
    "P": "stop labial",
    "B": "stop labial voiced",
    "T": "stop alveolar",
    "D": "stop alveolar voiced",
    "K": "stop velar",
    "G": "stop velar voiced",
    "CH": "affricate palatal strident",
    "JH": "affricate palatal strident voiced",
    "F": "fricative labial",
    "V": "fricative labial voiced",
    "TH": "fricative dental",
    "DH": "fricative dental voiced",
    "S": "fricative alveolar strident",
    "Z": "fricative alveolar strident voiced",
    "SH": "fricative palatal strident",
    "ZH": "fricative palatal strident voiced",
    "M": "nasal labial",
    "N": "nasal alveolar",
    "NG": "nasal velar",
    "L": "liquid lateral alveolar",
    "R": "liquid rhotic",
    "W": "glide labial round",
    "Y": "glide palatal",
    "DX": "flap alveolar",
    "HH": "glottal",
    "Q": "glottal checked",
}
_OBSTRUENT_MANNERS = {"stop", "affricate", "fricative"}
_SONORANT_MANNERS = {"vowel", "nasal", "liquid", "glide", "flap", "trill"}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Phone:
    """A phone. There is one object for each, in `PHONES`, so compare with `is`."""

    symbol: str
    features: frozenset[str]
    index: int
    is_vowel: bool
    has_release: bool  # stops and affricates: a closure, then a burst and its noise

    def __repr__(self) -> str:
        return f"Phone({self.symbol})"

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return _phone_named, (self.symbol,)


def _phone_named(symbol: str) -> Phone:
    return PHONES.get(symbol, PAUSE)


def implied_features(features: set[str]) -> set[str]:
    """Add the classes that follow from a place and a manner."""
    if "vowel" not in features:
        features.add("consonant")
    if features & _OBSTRUENT_MANNERS:
        features.add("obstruent")
    if features & _SONORANT_MANNERS:
        features |= {"sonorant", "voiced"}
    if "consonant" in features and features & {"dental", "alveolar", "palatal", "rhotic"}:
        features.add("coronal")
    if features & {"liquid", "glide"}:
        features.add("approximant")
    return features


def _make_phone(index: int, symbol: str, bundle: str) -> Phone:
    features = implied_features(set(bundle.split()))
    has_release = "stop" in features or "affricate" in features
    return Phone(symbol, frozenset(features), index, "vowel" in features, has_release)


PHONES = {symbol: _make_phone(index, symbol, bundle) for index, (symbol, bundle) in enumerate(_BUNDLES.items())}
PAUSE = Phone("_", frozenset({"pause"}), len(PHONES), False, False)
"""What a rule sees beside a segment at the edge of a phrase."""
FEATURES = PAUSE.features.union(*[phone.features for phone in PHONES.values()])
