"""What markup asks of timing, pitch and loudness, laid over the voice's own rules."""

from itertools import groupby, pairwise
from operator import attrgetter

from sonorant.core.styles import Shape, Style
from sonorant.core.utterance import Segment, Utterance
from sonorant.prosody.intonation import HIGHEST_HZ, LOWEST_HZ, IntonationRules
from sonorant.prosody.overlap import OverlapRules, interpret_time

_PLAIN = Style()
_style_of = attrgetter("style")
_GLIDE_S = 0.01  # on each side of a change of style
_RANGE_SHARE = 0.6  # of the median pitch: what a range in Hz is measured against
_WIDEST_RANGE = 4.0
_SHORTEST_SEGMENT_MS = 5.0
_FITTING_PASSES = 4  # overlap and the shortest pause do not scale, so one pass falls a little short


def has_styles(utterance: Utterance) -> bool:
    return any(map(_style_of, utterance.words))


def fit_durations(utterance: Utterance, rules: OverlapRules) -> None:
    """Keep stated pauses, and stretch what lies under each stated duration until it fills it. An inner one wins."""
    for phrase in utterance.phrases:
        if phrase.words[-1].pause_ms is not None:
            phrase.pause_ms = phrase.words[-1].pause_ms
    if not has_styles(utterance):
        return
    settled: set[Segment] = set()
    for shape, segments in reversed(_shaped(utterance).items()):
        if shape.duration_s is None:
            continue
        free = [segment for segment in segments if segment not in settled]
        inner = set(free) - {segments[-1]}
        paused = [p for p in utterance.phrases if p.segments[-1] in inner and p.words[-1].pause_ms is None]
        for _ in range(_FITTING_PASSES if free else 0):
            interpret_time(utterance, rules)
            excess_ms = 1000 * (segments[-1].end_s - segments[0].start_s - shape.duration_s)
            free_ms = sum(s.duration_ms + s.release_ms for s in free) + sum(phrase.pause_ms for phrase in paused)
            factor = max(1 - excess_ms / free_ms, 0.0)
            for segment in free:
                segment.duration_ms = max(segment.duration_ms * factor, _SHORTEST_SEGMENT_MS)
                segment.release_ms *= min(factor, factor**0.3)  # a long burst would sound like a fricative
            for phrase in paused:
                phrase.pause_ms *= factor
        settled.update(free)


def restyle_pitch(utterance: Utterance, rules: IntonationRules) -> None:
    """Move and scale the contour of each styled stretch, and replace it where a contour is stated."""
    if not utterance.pitch or not has_styles(utterance):
        return
    from bisect import bisect_left  # plain text starts sooner without these

    from sonorant.prosody.lines import interpolate

    styles, edges_s = _stretches(utterance)
    shaped = _shaped(utterance)
    contour_times = {
        shape: [segments[0].start_s + share * (segments[-1].end_s - segments[0].start_s) for share, _ in shape.contour]
        for shape, segments in shaped.items()
        if shape.contour
    }
    old_times, old_hz = zip(*utterance.pitch, strict=True)
    wanted = [edge_s + glide_s for edge_s in edges_s for glide_s in (-_GLIDE_S, _GLIDE_S)]
    wanted += (time_s for own in contour_times.values() for time_s in own)
    for time_s in old_times:
        after = bisect_left(edges_s, time_s)
        if all(abs(time_s - edge_s) > _GLIDE_S for edge_s in edges_s[max(after - 1, 0) : after + 1]):
            wanted.append(time_s)
    times = sorted({min(max(time_s, 0.0), utterance.duration_s) for time_s in wanted})
    pitch_hz = interpolate(times, old_times, old_hz)
    bounds = [0, *(bisect_left(times, edge_s) for edge_s in edges_s), len(times)]
    own_range_hz = _RANGE_SHARE * rules.median_hz * max(rules.range_percent, 1) / 100
    for style, start, end in zip(styles, bounds, bounds[1:], strict=False):
        median_hz = min(max(style.pitch.applied_to(rules.median_hz), LOWEST_HZ), HIGHEST_HZ)
        if shape := next((shape for shape in reversed(style.shapes) if shape.contour), None):
            targets_hz = [level.applied_to(median_hz) for _, level in shape.contour]
            pitch_hz[start:end] = interpolate(times[start:end], contour_times[shape], targets_hz)
        else:
            spread = min(max(style.range.applied_to(own_range_hz) / own_range_hz, 0), _WIDEST_RANGE)
            pitch_hz[start:end] = [median_hz * (hz / rules.median_hz) ** spread for hz in pitch_hz[start:end]]
    utterance.pitch = [
        (time_s, min(max(hz, LOWEST_HZ), HIGHEST_HZ)) for time_s, hz in zip(times, pitch_hz, strict=True)
    ]


def volume_points(utterance: Utterance, volume_db: float) -> list[tuple[float, float]]:
    """How far the sources are turned up or down, as a whole and by style, in (seconds, dB). None if nothing changes."""
    if not utterance.phrases or not (volume_db or has_styles(utterance)):
        return []
    styles, edges_s = _stretches(utterance)
    gains_db = [volume_db + style.volume_db for style in styles]
    steps = [(edge_s, gain_db) for edge_s, pair in zip(edges_s, pairwise(gains_db), strict=True) for gain_db in pair]
    return [(0.0, gains_db[0]), *steps] if any(gains_db) else []


def _stretches(utterance: Utterance) -> tuple[list[Style], list[float]]:
    """The style of each run of like words, and the times at which one run gives way to the next."""
    runs = [(style, list(run)) for style, run in groupby(utterance.segments, lambda s: s.word.style or _PLAIN)]
    edges_s = [(before[-1].end_s + after[0].start_s) / 2 for (_, before), (_, after) in pairwise(runs)]
    return [style for style, _ in runs], edges_s


def _shaped(utterance: Utterance) -> dict[Shape, list[Segment]]:
    """The segments under each shape. An outer shape comes before those inside it."""
    shaped: dict[Shape, list[Segment]] = {}
    for segment in utterance.segments:
        for shape in (segment.word.style or _PLAIN).shapes:
            shaped.setdefault(shape, []).append(segment)
    return shaped
