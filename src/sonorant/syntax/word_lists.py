"""The closed word lists of `word_lists.txt`."""

from sonorant.core.package_data import data_lines, data_path


def _read() -> dict[str, frozenset[str]]:
    lists: dict[str, frozenset[str]] = {}
    for line in data_lines(data_path(__file__, "word_lists.txt")):
        name, _, words = line.partition(":")
        lists[name] = lists.get(name, frozenset()).union(words.split())
    return lists


LISTS = _read()
AUXILIARIES = LISTS["be"] | LISTS["have"] | LISTS["do"]
MODALS = LISTS["weak_modal"] | LISTS["strong_modal"]
