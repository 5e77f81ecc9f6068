"""`sonorant trace --parameter`: where each value of one parameter comes from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sonorant.core.errors import ParameterError
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.utterance import Segment
from sonorant.phonetics.quality import Quality
from sonorant.phonetics.shares import Share, Shares
from sonorant.pipeline.reasons import Noted
from sonorant.pipeline.stages import make_tracks

_PLACES = (0.1, 0.5, 0.9)  # of the way through a segment
_LEAST_SHOWN = 0.5
_F0 = "F0"


def check_parameter(name: str) -> str:
    if name.upper() not in KLATT_COLUMN:
        raise ParameterError(f"no parameter is named {name[:30]!r}; there are {', '.join(KLATT_COLUMN)}")
    return name.upper()


def explain_numbers(noted: Noted, segments: Sequence[Segment], name: str) -> Iterator[str]:
    """A table for each segment. Its rows add up to the result, which is read from the tracks."""
    voice, column = noted.settings.voice, KLATT_COLUMN[name]
    tracks = make_tracks(noted.utterance, noted.settings)
    unchanged = make_tracks(
        noted.utterance, noted.settings._replace(voice=replace(voice, quality=Quality()), pitch_only=True)
    )
    shares = Shares(noted.utterance, voice.exponency, column)
    for segment in segments:
        wanted_s = [segment.start_s + place * (segment.end_s - segment.start_s) for place in _PLACES]
        rows = [int(abs(tracks.times - time_s).argmin()) for time_s in wanted_s]
        times_s = tracks.times[rows].tolist()
        ruled, results = unchanged[name][rows].tolist(), tracks[name][rows].tolist()
        unit = f", in {KLATT[column].unit}" * bool(KLATT[column].unit)
        yield f'{name} of {segment.phone.symbol} in "{segment.word.text}"{unit}'
        yield f"  {'at ms':10}" + "".join(f"{1000 * time_s:7.0f}" for time_s in times_s)
        if name == _F0:
            yield from (f"  {line}" for line in noted.rules("F0TARG", [segment]))
        else:
            found = shares.of(segment, times_s)
            for share in found:
                if share.is_gesture or _is_shown(share.amounts):
                    yield _row(*_describe(share, segment), share.amounts, is_value=share.is_gesture)
            rest = [value - sum(share.amounts[at] for share in found) for at, value in enumerate(ruled)]
            if _is_shown(rest) or not found:
                yield _row(
                    "constant",
                    "voice.toml's or the default, a pause, or the limit of the range",
                    rest,
                    is_value=not found,
                )
            if _is_shown(changes := [result - value for result, value in zip(results, ruled, strict=True)]):
                yield _row("settings", "tract length, voice quality or the J-tree's loudness", changes)
        yield _row("result", "", results, is_value=True)
        yield ""


def _is_shown(amounts: list[float]) -> bool:
    return max(map(abs, amounts)) >= _LEAST_SHOWN


def _describe(share: Share, segment: Segment) -> tuple[str, str]:
    statement, other = share.statement, share.placed.segment
    text = statement.name
    if other is not segment:
        return "neighbour", f'{text}, of {other.phone.symbol} in "{other.word.text}"'
    return (
        "gesture" if share.is_gesture else "process" if statement.process or statement.is_adjustment else "overlay",
        text,
    )


def _row(kind: str, note: str, amounts: list[float], *, is_value: bool = False) -> str:
    numbers = "".join(f"{round(amount):{'' if is_value else '+'}7d}" for amount in amounts)
    return f"  {kind:10}{numbers}  {note}".rstrip()
