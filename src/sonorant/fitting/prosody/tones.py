"""Fit the height and the alignment of each tone, within bounds that keep it the tone that it is."""

from collections.abc import Mapping

from sonorant.core.phones import Phone
from sonorant.fitting.prosody.contours import Free, Heard, Points, fit_numbers
from sonorant.prosody.intonation import rime_spans
from sonorant.prosody.tones.choice import choose_tones
from sonorant.prosody.tones.contour import tone_points, tone_targets
from sonorant.prosody.tones.tone_table import Shape, ToneTable, usual_tones

# The bounds of each tone's second target, and of the others' distances from it. Least squares alone would flatten every
# accent, since no two readings rise in just the same place. Read prose has too few of the other tones to fit them to,
# so those are only brought to the speaker's range.
_HEIGHTS_ST: dict[str, tuple[tuple[float, float], ...]] = {
    "H*": ((-4, -0.8), (1, 8), (-5, 0)),
    "L+H*": ((-7, -2.3), (1.5, 9), (-5, 0)),
    "L-L%": ((0.3, 5), (-10, -2.5)),
    "L-H%": ((-5, -1.5), (0, 5)),
    "L-": ((-2, 2), (-6, -0.2)),
}
_ALIGNMENTS: dict[str, tuple[tuple[float, float], ...]] = {
    "H*": ((-100, -20), (20, 95), (120, 300)),
    "L+H*": ((-60, 10), (70, 105), (160, 300)),
    "L-L%": ((100, 300), (60, 90)),
    "L-H%": ((100, 300), (85, 100)),
    "L-": ((100, 300), (60, 100)),
}
# The pitch of a vowel's first pulses is too hard to track to be fitted freely (House and Fairbanks 1953).
_NUMBERS = {
    "start_st": (-4, 4), "declination_st": (0, 8), "downstep_st": (1.0, 3), "resumed_st": (-3, 0),
    "nuclear_percent": (40, 100), "crowded_percent": (10, 70), "close_vowel_st": (0.4, 2), "open_vowel_st": (-2, -0.3),
    "after_voiceless_st": (2.0, 4), "after_voiced_st": (-1, 0.3), "closing_st": (-2, 0), "settle_ms": (55, 90),
    "declination_ms": (300, 6000), "later_st": (-3, 1), "nuclear_st": (-1, 3),
}  # fmt: skip
_SPREADS = {"st": 1.5, "at": 30.0, "percent": 20.0, "ms": 20.0, "declination_ms": 700.0}


def fit_tones(heard: Heard, base: ToneTable, range_factor: float, dip_st: Mapping[Phone, float]) -> ToneTable:
    """`range_factor` is the speaker's range, where that of the usual tones is 1."""
    rare = usual_tones().widened(range_factor)
    free = {
        name: Free(base.numbers[name], *own, _SPREADS.get(name) or _SPREADS[name.rpartition("_")[2]])
        for name, own in _NUMBERS.items()
    }
    for field, bounds in (("st", _HEIGHTS_ST), ("at", _ALIGNMENTS)):
        for name, own in bounds.items():
            starts = _relative(base.shapes[name].st, -1) if field == "st" else base.shapes[name].at
            for n, (low, high) in enumerate(own):
                free[f"{name} {field} {n}"] = Free(starts[n], low, high, _SPREADS[field])
    plans = [list(zip(u.phrases, map(rime_spans, u.phrases), choose_tones(u), strict=True)) for u in heard.utterances]

    def table_of(found: Mapping[str, float]) -> ToneTable:
        shapes = {
            name: Shape(*(tuple(found[f"{name} {field} {n}"] for n in range(len(own))) for field in Shape._fields))
            for name, own in _HEIGHTS_ST.items()
        }
        shapes = {name: shape._replace(st=_relative(shape.st, 1)) for name, shape in shapes.items()}
        numbers = {name: found.get(name, value) for name, value in rare.numbers.items()}
        return ToneTable({**rare.shapes, **shapes}, numbers, base.registers)

    def contours_of(found: Mapping[str, float]) -> list[Points]:
        table = table_of(found)
        return [
            [
                point
                for phrase, spans, plan in own
                for point in tone_points(phrase, spans, tone_targets(phrase, spans, plan, table), plan, table, dip_st)
            ]
            for own in plans
        ]

    return table_of(fit_numbers(heard, free, contours_of))


def _relative(st: tuple[float, ...], sign: int) -> tuple[float, ...]:
    """With the second target taken from the others, or added to them again."""
    return tuple(each + sign * st[1] * (number != 1) for number, each in enumerate(st))
