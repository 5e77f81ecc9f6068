"""A linear score for each reading. `tools/train_homographs.py` makes `weights.tsv`.

Each line of that file is an owner, a tab, and pairs of feature and weight. The owner is a stem and one of its
readings, or the verb reading of every noun and verb pair.
"""

from functools import cache

from sonorant.core.package_data import data_path
from sonorant.lexicon.homographs.context import Context
from sonorant.lexicon.homographs.readings import Entry

WEIGHTS_PATH = data_path(__file__, "weights.tsv")
_ANY_VERB = "*/verb"


def find_features(entry: Entry, context: Context) -> dict[str, list[str]]:
    """The features that each owner weighs. An owner's name ends with the reading that it speaks for."""
    (text, tag, capital, _), (before, before2, *_), (after, after2, *_) = context.own, context.left, context.right
    form = "s" if text.endswith("s") and text[-2] != "s" else ""
    own = [
        f"={text}",
        f"0{tag[:1]}",
        f"0{tag}",
        f"^{capital}",
        f"<{before[0]}",
        f">{after[0]}",
        f"<{before[1]}",
        f">{after[1]}",
        f"^{capital}<{before[2]}>{after[2]}",
    ]
    is_pair = "verb" in entry.readings and "noun" in entry.readings
    topic = [] if is_pair else sorted({f"~{t[0]}" for t in context.left + context.right if t[1][:1] in "NJV"})
    features = {f"{entry.stem}/{reading}": own + topic for reading in list(entry.readings)[1:]}
    if is_pair:
        features[_ANY_VERB] = [
            *own[1:],
            f"{form}<{before[1]}",
            f"{form}<{before[1]}>{after[1]}",
            f"{form}<{before[1]}<{before2[1]}",
            f"{form}>{after[1]}>{after2[1]}",
            f"0{tag}<{before[1]}",
            f"0{tag}>{after[1]}",
            f"<<{before2[0]}",
            f"{form}!{tag[:1]}{_has_verb(context)}",
        ]
    return features


def _has_verb(context: Context) -> str:
    """On which sides another tensed verb stands."""
    sides = (context.left, context.right)
    return "".join("y" if any(token[1] in ("VBD", "VBZ", "VBP", "MD") for token in side) else "n" for side in sides)


@cache
def _file() -> bytes:
    with open(WEIGHTS_PATH, "rb") as file:
        return file.read()


@cache
def _weights_of(owner: str) -> dict[str, str]:
    data = _file()
    start = data.find(f"\n{owner}\t".encode()) + 1
    items = data[start : data.index(b"\n", start)].decode().split()[1:] if start else []
    return dict(zip(items[::2], items[1::2], strict=True))


def best_reading(entry: Entry, context: Context) -> str:
    scores = dict.fromkeys(entry.readings, 0)
    for owner, features in find_features(entry, context).items():
        weights = _weights_of(owner)
        scores[owner.partition("/")[2]] += sum(int(weights[feature]) for feature in features if feature in weights)
    return max(scores, key=scores.__getitem__)
