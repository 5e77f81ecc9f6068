"""Reading the lexicon's data files, which are rows of columns with `#` comments."""

from sonorant.core.package_data import data_lines, data_path

Phones = tuple[str, ...]


def read_lines(name: str) -> list[str]:
    """The lines of a data file, without comments and blank lines."""
    return data_lines(data_path(__file__, f"data/{name}"))


def read_pronunciations(name: str) -> dict[str, str]:
    """A table of `spelling PHONES`. The phones are split only when a word is used, to keep the start quick."""
    return dict(line.split(None, 1) for line in read_lines(name))


def is_vowel(phone: str) -> bool:
    return phone[-1] in "012"
