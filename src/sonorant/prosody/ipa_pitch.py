"""What a transcription does to the pitch: its tones, and the effects of its sounds."""

from collections.abc import Mapping

from sonorant.core.ipa import IpaPhone, english_like
from sonorant.core.phones import Phone
from sonorant.core.utterance import Phrase, Segment
from sonorant.prosody.lines import interpolate

Point = tuple[float, float]

LEVEL_ST = 2.5  # between two of Chao's five levels, of which the third is the voice's median
_TONE_SHARES = (0.1, 0.8)  # of the voiced rime, where a tone's first and last levels lie: the voice may fade after that
# Creak lowers the pitch, and an implosive raises it (Ladefoged and Maddieson 1996). The sizes are guesses.
_SHIFTS_ST = {"creaky": -4.0, "glottalized": -2.0, "breathy": -0.7, "breathy_release": -1.5, "implosive": 1.5}


def with_transcribed(
    phrase: Phrase, spans: list[Point], contour: list[Point], dip_st: Mapping[Phone, float]
) -> list[Point]:
    """The contour, in semitones, with each tone in the place of its syllable's own points."""
    points: list[Point] = []
    taken = 0
    ends_s = [*(syllable.onset.start_s for syllable in phrase.syllables[1:]), phrase.end_s + 1]
    for number, (syllable, (start_s, end_s)) in enumerate(zip(phrase.syllables, spans, strict=True)):
        tone, first = _tone_of(syllable.vowel), taken
        while taken < len(contour) and contour[taken][0] < (max(ends_s[number], end_s) + 1e-4):
            taken += 1
        if not tone:
            points += contour[first:taken]
            continue
        levels = tone * 2 if len(tone) == 1 else tone
        for step, level in enumerate(levels):
            share = _TONE_SHARES[0] + (_TONE_SHARES[1] - _TONE_SHARES[0]) * step / (len(levels) - 1)
            points.append((start_s + share * (end_s - start_s), LEVEL_ST * (level - 3)))
    return _with_shifts(phrase.segments, points, dip_st)


def _tone_of(vowel: Segment) -> tuple[float, ...]:
    typed = vowel.word.typed_phones
    return typed[vowel.citation.start].tone if typed and vowel.citation else ()


def _with_shifts(segments: list[Segment], points: list[Point], dip_st: Mapping[Phone, float]) -> list[Point]:
    shifts: list[Point] = []
    for segment in (segment for segment in segments if isinstance(segment.phone, IpaPhone)):
        own = [st for name, st in _SHIFTS_ST.items() if name in segment.phone.features]
        if shift_st := sum(own) or dip_st.get(english_like(segment.phone)):
            step_s = (segment.end_s - segment.start_s) / 4
            shifts += ((segment.start_s + n * step_s, shift_st * (0 < n < 4)) for n in range(5))
    if not shifts:
        return points
    times_s = sorted({time_s for time_s, _ in (*points, *shifts)})
    heights = (interpolate(times_s, *zip(*line, strict=True)) for line in (points, shifts))
    return [(time_s, st + shift_st) for time_s, st, shift_st in zip(times_s, *heights, strict=True)]
