from sonorant.core.utterance import Phrase

STRUCTURE: dict[str, str]
STRUCTURE_BIT: dict[str, int]

class Outline:
    phrase: Phrase
    def __init__(self, phrase: Phrase) -> None: ...

def placed_contexts(phrase: Phrase) -> list[tuple[int, int, int, int, int]]: ...
