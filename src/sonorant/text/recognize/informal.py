"""Speech as people write it down: stammers, stretched words and noises."""

from itertools import groupby, product

from sonorant.formats import dictionary
from sonorant.text.reading_tables import compiled, word_list
from sonorant.text.scanner import Scanner

# However long they are drawn out, the dictionary has them in these spellings.
_NOISES = (
    ("s+h{2,}", "shh"), ("h+m{2,}", "hmm"), ("m{3,}", "mmm"), ("m+h+m+", "mhm"), ("g+r{2,}", "grr"),
    ("b+r{2,}", "brr"), ("p+s{2,}t+", "psst"), ("p+f{2,}t*", "pfft"), ("z{3,}", "zzz"), ("a{2,}h+", "ah"),
)  # fmt: skip
_MOST_RUNS = 4


def stammer(scan: Scanner) -> bool:
    """The false starts of "w-w-what" are left out, since a letter's name would be another word."""
    found = scan.match_whole(r"(?i)(?<![\w-])([b-df-hj-np-tv-z]{1,3})-(?:\1-){0,5}(?=(\1[a-z']+))")
    if not found or not found[2][1:].islower() or not dictionary.contains(found[2].lower()):
        return False
    return (found[0] + found[2]).lower() not in word_list("not stammers") and scan.skip(found.end())


def noise(scan: Scanner) -> bool:
    if found := scan.match_whole(r"[Mm]m+-hm+\b"):
        scan.write("mmm", scan.text.index("-", scan.position))
        scan.write("hmm", found.end())
    return bool(found)


def unstretched(written: str) -> str:
    """ "Nooooo" is "no". Anything else comes back as it is."""
    lower = written.lower()
    if written.isupper() and len(set(lower)) == 1:
        return written
    if spelling := next((own for pattern, own in _NOISES if compiled(pattern).fullmatch(lower)), None):
        return spelling
    runs = [(letter, len(list(own))) for letter, own in groupby(lower)]
    if len(runs) < 2 or not 0 < sum(count > 2 for _, count in runs) <= _MOST_RUNS or dictionary.contains(lower):
        return written
    # Inside a word, a stretched vowel is most often one that is doubled already, as in "good".
    choices = [
        [letter * count]
        if count < 3
        else [letter, letter * 2][:: -1 if letter in "eo" and place < len(runs) - 1 else 1]
        for place, (letter, count) in enumerate(runs)
    ]
    known = [spelling for parts in product(*choices) if dictionary.contains(spelling := "".join(parts))]
    return next((each for each in known if each in word_list("stretched")), known[0] if known else written)
