"""Each listener's order of trials. It depends only on the design, its seed and the listener's number."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from sonorant.experiments.design import Design, Part, Stimulus

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class Trial:
    """One question to a listener. `stimuli` gives the answer away; the rest may be shown."""

    number: int  # from 1, through the whole experiment
    part: str
    task: str  # "identification", "rating", "pair" or "transcription"
    instructions: str  # only in the first trial of a part
    question: str
    choices: tuple[str, ...]  # none for a transcription
    keys: tuple[str, ...]  # one for each choice
    labels: tuple[str, ...]  # of a rating scale, spread from its lowest point to its highest
    repeat: int
    stimuli: tuple[Stimulus, ...] = field(repr=False)


def shuffled(items: Sequence[Item], *seeds: object) -> list[Item]:
    """By a hash, which no release of Python or numpy can change."""
    prefix = "/".join(map(str, seeds))
    places = sorted(range(len(items)), key=lambda place: hashlib.sha256(f"{prefix}/{place}".encode()).digest())
    return [items[place] for place in places]


def williams_row(count: int, row: int) -> list[int]:
    """A row of a balanced Latin square: over all rows, each number stands in each place, and follows each other
    number, equally often. An odd count needs twice as many rows, and every second one runs backward."""
    shift, is_backward = divmod(row, 2) if count % 2 else (row, 0)
    numbers = [((place + 1) // 2 * (1 if place % 2 else -1) + shift) % count for place in range(count)]
    return numbers[::-1] if is_backward else numbers


def _ordered(items: Sequence[Item], order: str, row: int, *seeds: object) -> list[Item]:
    if order == "counterbalanced":
        base = shuffled(items, *seeds)
        return [base[place] for place in williams_row(len(base), row)]
    return shuffled(items, *seeds, row) if order == "random" else list(items)


def _heard_by(part: Part, row: int) -> tuple[Sequence[tuple[Stimulus, ...]], int]:
    """The listener's share of a part, and their row among those who get the same share."""
    if not part.each_item_once:
        return part.plays, row
    by_item: dict[str, list[tuple[Stimulus, ...]]] = {}
    for play in part.plays:
        by_item.setdefault(play[0].item, []).append(play)
    share = [own[(place + row) % len(own)] for place, own in enumerate(by_item.values())]
    return share, row // max(map(len, by_item.values()))


def list_trials(design: Design, listener: int) -> list[Trial]:
    trials: list[Trial] = []
    for part in _ordered(design.parts, design.part_order, listener - 1, design.seed):
        plays, row = _heard_by(part, listener - 1)
        instructions = part.instructions
        for repeat in range(1, part.repeats + 1):
            for play in _ordered(plays, part.order, row, design.seed, part.name, repeat):
                choices = play[0].choices
                keys = part.keys or _default_keys(part.task, choices)
                number = len(trials) + 1
                trials.append(
                    Trial(
                        number,
                        part.name,
                        part.task,
                        instructions,
                        part.question,
                        choices,
                        keys,
                        part.labels,
                        repeat,
                        play,
                    )
                )
                instructions = ""
    return trials


def _default_keys(task: str, choices: tuple[str, ...]) -> tuple[str, ...]:
    if task == "rating" or all(choice.isdigit() or len(choice) == 1 for choice in choices):
        return choices
    return tuple(("123456789" if len(choices) < 10 else "abcdefghijklmnopqrstuvwxyz")[: len(choices)])
