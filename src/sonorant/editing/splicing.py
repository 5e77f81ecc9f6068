"""Cross-splicing: the beginning of one utterance with the end of another (Heid and Hawkins 1999, section 6)."""

from sonorant.core.checks import number
from sonorant.core.errors import SonorantError
from sonorant.editing.edits import SMOOTH_MS, smoothing_s
from sonorant.editing.joins import join_all
from sonorant.editing.opening import Source, as_speech
from sonorant.editing.speech import Selection, Speech, material_of, speech_of

Place = Selection | str | int | float


def splice(
    first: Source,
    second: Source,
    *,
    at: Place | tuple[Place, Place] | None = None,
    smooth_ms: float = SMOOTH_MS,
    room: float | None = None,
) -> Speech:
    """The first up to a place, and the second from there on. Each side bends for `smooth_ms` to meet the other.

    at: a word's spelling, a word's number (an int), a time in seconds (a float), or a selection, whose start is
        meant; or a pair, one for each. By default, the first word in which the two differ.
    room: give the whole an echo, this many dB under the voice.
    """
    head, tail = as_speech(first), as_speech(second)
    if at is None:
        pairs = enumerate(zip(head.words, tail.words, strict=False))
        at = next((index for index, (a, b) in pairs if a.text.casefold() != b.text.casefold()), None)
        if at is None:
            raise SonorantError("the two have no word that differs, so say where to splice them")
    if isinstance(at, str):  # it may be only one of the two that has this word
        owners = [one for one in (head, tail) if at.casefold() in (word.text.casefold() for word in one.words)]
        if len(owners) == 1:
            at = [word.start for word in owners[0].words].index(owners[0].word(at).start)
    in_head, in_tail = at if isinstance(at, tuple | list) and len(at) == 2 else (at, at)
    pieces = [(material_of(head), 0, _time_of(head, in_head)), (material_of(tail), _time_of(tail, in_tail), tail.end)]
    return speech_of(join_all(pieces, smoothing_s(smooth_ms))).with_room(room)


def _time_of(speech: Speech, place: object) -> float:
    if isinstance(place, Selection):
        return min(place.start, speech.duration)
    if isinstance(place, str | int):
        return speech.word(place).start
    return number("the time of the splice", place, 0, speech.duration)
