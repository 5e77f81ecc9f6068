"""The names of the phonological rules, and which of them a voice uses."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table

RULES = {
    "destress": "a function word loses its stress",
    "weak_form": "a function word takes its weak vowel",
    "the": '"the" has IY before a vowel, else AX',
    "r_colour": "a vowel and the R that closes its syllable become one segment",
    "linking_r": "a silent final r is spoken before a vowel",
    "dark_l": "L after a vowel is velarized, unless a stressed vowel of its word follows",
    "front_velar": "K and G are fronted before a front vowel",
    "voiced_h": "HH is voiced between a vowel and an unstressed vowel",
    "flap": "T and D are flapped between a vowel or R and a weak vowel",
    "glottal_t": "T is glottalized before a word that starts with a stressed sonorant, or before a syllabic N",
    "unreleased": "a voiceless plosive is not released before another in its clause",
    "glottal_stop": "a glottal stop goes before a word that starts with a stressed vowel",
}


class PhonologyRules(NamedTuple):
    off: frozenset[str] = frozenset()

    @classmethod
    def read(cls, table: "Table") -> "PhonologyRules":
        """From the `[phonology]` section of voice.toml."""
        table.allow_only(["off"])
        return cls(frozenset(table.texts("off", RULES) if "off" in table else ()))
