"""How often words are pronounced right: unknown words, the stress rules alone, and the British accent.

    python benchmarks/pronunciation.py [DATA_FOLDER]

A word is right if it matches any of its reference pronunciations.
"""

import re
import sys
import time
from binascii import crc32
from collections import defaultdict
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tools"))

from train_letter_to_sound import HELD_OUT_FOLD, fold, plain_entries  # noqa: E402

from sonorant.core.utterance import Utterance  # noqa: E402
from sonorant.core.words import Word  # noqa: E402
from sonorant.formats import dictionary  # noqa: E402
from sonorant.lexicon import pronounce  # noqa: E402
from sonorant.lexicon.letter_to_sound import candidates, guess  # noqa: E402
from sonorant.lexicon.morphs import build_from_morphs, find_morphs  # noqa: E402
from sonorant.lexicon.phone_notation import parse_ipa  # noqa: E402
from sonorant.lexicon.stress import derive  # noqa: E402


def bare(phones):
    return tuple(phone.rstrip("012") for phone in phones)


def stresses(phones):
    return "".join(phone[-1] for phone in phones if phone[-1].isdigit())


def report(name, results):
    print(f"  {name:<62}{100 * sum(results) / len(results):5.1f}% of {len(results)}")


def report_words(name, said, entries):
    report(f"{name}, without stress", [bare(phones) in map(bare, entries[word]) for word, phones in said.items()])
    report(f"{name}, with stress", [phones in entries[word] for word, phones in said.items()])


def ruled_primary(word, phones):
    return stresses(derive(phones, find_morphs(word, phones)).phones).find("1")


def voted(word, bonus=0.5):
    """The model's choice if agreeing with the stress rules were worth `bonus` nats."""
    found = candidates(word)
    close = [(cost, phones) for cost, phones in found if cost < found[0][0] + bonus]
    if len(close) == 1:
        return guess(word)
    return min((cost - bonus * (ruled_primary(word, each) == stresses(each).find("1")), each) for cost, each in close)[
        1
    ]


def unknown_words():
    entries = plain_entries()
    held_out = {word: found for word, found in entries.items() if fold(word) == HELD_OUT_FOLD}
    print("Unknown words: the tenth of CMUdict that the model has not seen")
    start = time.process_time()
    guessed = {word: guess(word) for word in held_out}
    each_ms = 1000 * (time.process_time() - start) / len(guessed)
    report_words("letter-to-sound", guessed, entries)

    def look_up_seen(spelling):
        return [] if spelling in held_out else dictionary.look_up(spelling)

    coverings = {word: build_from_morphs(word, look_up_seen) for word in held_out}
    built = {word: covering.phones for word, covering in coverings.items() if covering}
    report_words("morphs, then letter-to-sound", guessed | built, entries)
    print(f"  letter-to-sound takes {each_ms:.2f} ms a word")

    print("New forms of known words: each of those words alone is hidden, and morphs cover it")
    coverings = {word: build_from_morphs(word) for word in held_out}
    built = {word: covering.phones for word, covering in coverings.items() if covering}
    report_words("morphs", built, entries)
    report_words("letter-to-sound", {word: guessed[word] for word in built}, entries)

    print("Place of the primary stress, in those words of two or more syllables")
    places = {
        word: {stresses(phones).find("1") for phones in found}
        for word, found in held_out.items()
        if len(stresses(found[0])) > 1 and stresses(found[0]).count("1") == 1 and guessed[word]
    }
    report("stress rules, given the right phones", [ruled_primary(w, entries[w][0]) in places[w] for w in places])
    report("stress rules, given the model's phones", [ruled_primary(w, guessed[w]) in places[w] for w in places])
    report("the model", [stresses(guessed[word]).find("1") in places[word] for word in places])
    report("the model, with a vote for the stress rules", [stresses(voted(w)).find("1") in places[w] for w in places])
    report("always the first syllable", [0 in places[word] for word in places])


@cache
def british_phone(symbol):
    """Symbols are read one at a time, so that the schwa and r of "gallery" stay two phones."""
    sound = symbol.lstrip("\N{MODIFIER LETTER VERTICAL LINE}\N{MODIFIER LETTER LOW VERTICAL LINE}")
    if sound == "ə":
        return "AH0"
    [phone] = parse_ipa(sound)
    return re.sub("[012]", "1" if sound != symbol or sound == "ɐ" else "0", phone.symbol)


def british_references(data):
    references = defaultdict(list)
    for line in (data / "britfone" / "britfone.main.3.0.1.csv").read_text(encoding="utf-8").splitlines():
        written, sounds = line.split(",")
        references[written.partition("(")[0].lower()].append(tuple(map(british_phone, sounds.split())))
    return references


def say(text, accent):
    utterance = Utterance([Word(text.replace("_", " "), (0, len(text)))])
    pronounce(utterance, accent)
    return utterance.words[0].phones


def merged(phones, weak_vowels):
    """Without stress, and with one symbol for all the weak vowels."""
    return tuple("weak" if phone in weak_vowels else phone.rstrip("012") for phone in phones)


def is_working_half(word):
    return crc32(word.encode()) % 2 == 0


def british(data):
    references = british_references(data)
    said = {word: say(word, "british") for word in references}

    def results(words, weak):
        return [merged(said[word], weak) in [merged(phones, weak) for phones in references[word]] for word in words]

    weak_vowels = {"AH0", "IH0", "IY0", "UH0", "UW0"}
    print("British accent: britfone's words, ignoring stress and the choice of weak vowel")
    report("the half watched while the rules were written", results(filter(is_working_half, said), weak_vowels))
    report("the other half", results([word for word in said if not is_working_half(word)], weak_vowels))
    report("all", results(said, weak_vowels))
    report("all, with only schwa and KIT as weak vowels", results(said, {"AH0", "IH0"}))
    report("all, with the weak vowel right too", results(said, {"AH0"}))


if __name__ == "__main__":
    unknown_words()
    british(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT.parent / "shared" / "data")
