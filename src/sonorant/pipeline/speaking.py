"""`say`, `stream`, `tracks` and `analyze`."""

import inspect
from collections.abc import Callable, Iterator
from typing import TypeVar, Unpack

from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks, join_tracks
from sonorant.core.utterance import Utterance
from sonorant.pipeline.keywords import Options, make_settings
from sonorant.pipeline.reading import read
from sonorant.pipeline.sentences import Sentence, interpret, join, prepare
from sonorant.pipeline.streaming import speak_in_pieces, speak_whole
from sonorant.synthesis.echo import with_room
from sonorant.synthesis.klatt import CORE_RATE, Synthesizer
from sonorant.text.sources import Text

_Function = TypeVar("_Function", bound=Callable[..., object])
_KEYWORDS = [each.replace(kind=each.KEYWORD_ONLY) for each in inspect.signature(make_settings).parameters.values()]


def _takes_options(function: _Function) -> _Function:
    """Spell out `**options` in the function's signature and help."""
    signature = inspect.signature(function)
    text, *own, _ = signature.parameters.values()
    function.__signature__ = signature.replace(parameters=[text, *_KEYWORDS, *own])  # type: ignore[attr-defined]
    summary, _, own_help = inspect.cleandoc(function.__doc__ or "").partition("\n\n")
    function.__doc__ = f"{summary}\n\n{inspect.cleandoc(make_settings.__doc__ or '')}\n{own_help}"
    return function


@_takes_options
def say(text: Text, *, rate: int = CORE_RATE, seed: int = 0, **options: Unpack[Options]) -> Sound:
    """Speak a text. The same arguments give the same samples.

    rate: samples a second, 8000 to 48000.
    seed: for the noise sources.
    """
    return speak_whole(_sentences(text, options), Synthesizer(rate, seed))


@_takes_options
def stream(text: Text, *, rate: int = CORE_RATE, seed: int = 0, **options: Unpack[Options]) -> Iterator[Sound]:
    """The sound of `say` in pieces of a few words, each made when it is asked for.

    rate: samples a second, 8000 to 48000.
    seed: for the noise sources.
    """
    return speak_in_pieces(_sentences(text, options), Synthesizer(rate, seed))


@_takes_options
def tracks(text: Text, **options: Unpack[Options]) -> Tracks:
    """The synthesizer's parameters for a text. `render` turns them into the sound of `say`."""
    settings = make_settings(**options)
    sentences = prepare(read(text, settings), settings)
    if not settings.articulator:
        return join_tracks([interpret(sentence) for sentence in sentences])
    from sonorant.core.hl import join_hl_tracks

    return with_room(join_hl_tracks([settings.articulator(*sentence) for sentence in sentences]), settings.room)


@_takes_options
def analyze(text: Text, **options: Unpack[Options]) -> Utterance:
    """The words of a text, and its prosodic tree with the times and pitch that `say` gives it."""
    return join(_sentences(text, options))


def _sentences(text: Text, options: Options) -> Iterator[Sentence]:
    settings = make_settings(**options)
    return prepare(read(text, settings), settings)
