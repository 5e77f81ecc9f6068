"""The keywords of the public functions, checked and made into settings."""

import os
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, TypedDict

from sonorant.core.errors import SonorantError
from sonorant.lexicon import UserLexicon
from sonorant.pipeline.reading import read
from sonorant.pipeline.settings import ALPHABETS, INTONATIONS, Settings, TextOptions, TrackMaker
from sonorant.pipeline.stages import run
from sonorant.prosody.durations import check_rate
from sonorant.synthesis.echo import echo_level_db
from sonorant.voices.loading import VoiceChoice, load_voice
from sonorant.voices.voice import Voice

if TYPE_CHECKING:
    from sonorant.prosody.focus import Given

LexiconChoice = UserLexicon | str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
RulesChoice = str | os.PathLike[str] | None


class Options(TypedDict, total=False):
    """The keywords of `make_settings`, for type checkers."""

    voice: VoiceChoice
    wpm: float | None
    pitch: float | None
    literal: bool
    punctuation: str
    lexicon: LexiconChoice
    intonation: str | None
    context: str | None
    pitch_only: bool
    tree: bool
    pauses: float
    ssml: bool
    backend: str
    rules: RulesChoice
    rules_off: Collection[str]
    room: float | None
    phonetic: bool | str
    tones: str | os.PathLike[str] | None


def make_settings(
    voice: VoiceChoice = None,
    wpm: float | None = None,
    pitch: float | None = None,
    literal: bool = False,
    punctuation: str = "none",
    lexicon: LexiconChoice = None,
    intonation: str | None = None,
    context: str | None = None,
    pitch_only: bool = False,
    tree: bool = False,
    *,
    pauses: float = 100,
    ssml: bool = False,
    backend: str = "klatt",
    rules: RulesChoice = None,
    rules_off: Collection[str] = (),
    room: float | None = None,
    phonetic: bool | str = False,
    tones: str | os.PathLike[str] | None = None,
) -> Settings:
    """
    text: a string, a `Path`, an open file, or any iterable of strings, which may still be arriving.
    voice: a shipped voice's name, a voice folder, or the result of `load_voice`.
    wpm: words a minute, 60 to 900.
    pitch: the median pitch in Hz.
    literal: guess no dates, units or expansions.
    punctuation: which marks to speak: "none", "some", "most" or "all".
    lexicon: a file of your own pronunciations, or a list of them, in which a later one wins.
    intonation: the model, "fitted" (the default), "mitalk" or "junction".
    context: what was said before, such as a question. What is new in the text takes the focus.
    pitch_only: focus and trees change the pitch, and no duration, pause or level.
    tree: the text is one or more J-trees, in the notation of docs/intonation.md.
    pauses: the length of the pauses, as a percentage of what they are at that rate, 0 to 400.
    ssml: the text is SSML.
    backend: "klatt" takes every parameter from the voice; "hl" makes the consonants by articulation rules.
    rules: for "hl", a file of articulation rules in place of the standard ones.
    rules_off: the names of the voice's processes, or of articulation rules, to switch off.
    room: add the echo of a small room, this many dB under the voice: 26 is faint, 10 is strong, and 0 is none.
    phonetic: the whole text is IPA, and is said as it is written; with "x-sampa", it is X-SAMPA.
    tones: ToBI's, as in "Melanie:L+H* Manny:!H* L-L%", or a TextGrid with a tier of them. Other words get no accent.
    """
    check_rate(wpm, pauses)
    if room is not None:
        echo_level_db(room)
    if lexicon is not None and not isinstance(lexicon, UserLexicon):
        paths = lexicon if isinstance(lexicon, list | tuple) else [lexicon]
        if not all(isinstance(path, str | os.PathLike) for path in paths):
            raise SonorantError(f"the lexicon must be a file's path, not {type(lexicon).__name__}")
        lexicon = UserLexicon.load(*paths)
    if intonation is None:
        intonation = "junction" if tree else INTONATIONS[0]
    if intonation not in INTONATIONS:
        raise SonorantError(f"the intonation must be one of {', '.join(INTONATIONS)}, not {intonation!r}")
    if tree and (intonation != "junction" or context is not None):
        raise SonorantError("a tree states its own focus for the junction model: give no context or other intonation")
    if tree and ssml:
        raise SonorantError("the text is either trees or SSML, not both")
    speaker, plain = load_voice(voice, pitch=pitch), TextOptions(literal, punctuation, lexicon)
    if phonetic:
        english = {"trees": tree, "SSML": ssml, "a lexicon": lexicon is not None, "the backend 'hl'": backend == "hl"}
        plain = TextOptions(phonetic=_alphabet(phonetic, english | {"spoken punctuation": punctuation != "none"}))
    if rules_off:
        speaker, rules_off = _switch_off(speaker, rules_off, has_articulation=backend == "hl")
    marked = plain._replace(tree=bool(tree), ssml=bool(ssml)) if tree or ssml else plain
    if tones is not None:
        from sonorant.pipeline.stated_tones import read_tones

        if intonation != INTONATIONS[0] or context is not None:
            raise SonorantError(
                "tones state the whole tune, for the fitted model: give no tree, context or other intonation"
            )
        marked = marked._replace(tones=read_tones(tones))
    return Settings(
        speaker,
        wpm,
        marked,
        intonation=intonation,
        given=None if context is None else _find_given(context, Settings(speaker, text=plain)),
        pitch_only=bool(pitch_only),
        pause_percent=pauses,
        articulator=_find_articulator(backend, rules, rules_off),
        room=room,
    )


def _alphabet(phonetic: object, for_english: dict[str, bool]) -> str:
    if clash := next((name for name, is_given in for_english.items() if is_given), None):
        raise SonorantError(f"a phonetic text cannot go with {clash}, which only English has")
    alphabet = ALPHABETS[0] if phonetic is True else str(phonetic).lower()
    if alphabet not in ALPHABETS:
        raise SonorantError(f"phonetic must be True, 'ipa' or 'x-sampa', not {alphabet[:30]!r}")
    return alphabet


def _switch_off(voice: Voice, names: Collection[str], *, has_articulation: bool) -> tuple[Voice, list[str]]:
    """The voice without some of its processes, and the names that are left for articulation rules."""
    from sonorant.voices.processes import process_name, processes_of, without_processes

    names, known = [names] if isinstance(names, str) else names, processes_of(voice)
    others = [name for name in names if not isinstance(name, str) or process_name(name) not in known]
    if others and not has_articulation:
        raise SonorantError(
            f"the voice {voice.name} has no process named {str(others[0])[:40]!r}; there are {', '.join(known)}. "
            "Articulation rules belong to the backend 'hl'"
        )
    return without_processes(voice, [process_name(name) for name in names if name not in others]), others


def _find_given(context: str, settings: Settings) -> "Given":
    from sonorant.prosody.focus import find_given

    if not isinstance(context, str):
        raise SonorantError(f"the context must be a str, not {type(context).__name__}")
    return find_given(run(each, settings, last="syntax").words for each in read(context, settings))


def _find_articulator(backend: str, rules: RulesChoice, rules_off: Collection[str]) -> TrackMaker | None:
    if backend == "hl":
        from sonorant.pipeline.hl_backend import Articulator

        return Articulator(rules, rules_off)
    if backend != "klatt":
        raise SonorantError(f"the backend is 'klatt' or 'hl', not {backend!r}")
    if rules is not None:
        raise SonorantError("articulation rules belong to the backend 'hl'")
    return None
