"""What a response means: which choice it names, and how right it is."""

import re
import unicodedata

from sonorant.core.checks import shown
from sonorant.core.errors import SonorantError
from sonorant.experiments.orders import Trial

LONGEST_RESPONSE = 1000  # characters


def read_response(trial: Trial, response: object) -> str:
    """A choice as the design spells it, from the choice or its key; or typed text, on one line."""
    if isinstance(response, bool) or not isinstance(response, str | int):
        raise SonorantError(f"a response is text or a whole number, not {shown(response)}")
    if len(text := str(response)) > LONGEST_RESPONSE:
        raise SonorantError(f"a response may have {LONGEST_RESPONSE} characters")
    text = " ".join("".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text).split())
    if not trial.choices:
        return text
    for spelling in (text, re.sub(r"^(-?\d+)[.,]0+$", r"\1", text)):
        for names in (trial.choices, trial.keys):
            for name, choice in zip(names, trial.choices, strict=True):
                if name.casefold() == spelling.casefold():
                    return choice
    raise SonorantError(f"{shown(text)} is not one of the choices: {', '.join(trial.choices)}")


def score(trial: Trial, response: str) -> float | None:
    """1 or 0 for a choice, and the share of the words that are right, in order, for a transcription."""
    answer = trial.stimuli[0].answer
    if not answer or (trial.choices and not response):
        return None
    if trial.choices:
        return float(response == answer)
    said, typed = _words(answer), _words(response)
    return _longest_common(said, typed) / len(said) if said else None


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", re.sub("['\N{RIGHT SINGLE QUOTATION MARK}]", "", text.casefold()))


def _longest_common(said: list[str], typed: list[str]) -> int:
    lengths = [0] * (len(typed) + 1)
    for word in said:
        above, lengths = lengths, [0]
        for place, other in enumerate(typed):
            lengths.append(above[place] + 1 if word == other else max(above[place + 1], lengths[-1]))
    return lengths[-1]
