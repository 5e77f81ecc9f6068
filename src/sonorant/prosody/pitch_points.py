# cython: language_level=3
"""The arithmetic on a contour's (seconds, pitch) points. There are four to a syllable, so this is compiled."""

import cython
from cython.cimports.libc.math import exp, exp2, log2

TICK_S = 1e-5
_TICK_S = cython.declare(cython.double, TICK_S)


def to_semitones(targets, reference_hz: cython.double, scale: cython.double):
    """Each syllable's four targets, at `scale` semitones to the octave."""
    zero: cython.double = log2(reference_hz)
    a: cython.double
    b: cython.double
    c: cython.double
    d: cython.double
    semitones: list = []
    for a, b, c, d in targets:
        if a > 1 and b > 1 and c > 1 and d > 1:
            semitones.append(
                (scale * (log2(a) - zero), scale * (log2(b) - zero), scale * (log2(c) - zero), scale * (log2(d) - zero))
            )
        else:
            semitones.append((-scale, -scale, -scale, -scale))
    return semitones


def to_hz(points, median_hz: cython.double, octaves: cython.double, low_hz: cython.double, high_hz: cython.double):
    """From semitones, of which each is `octaves`."""
    in_hz: list = []
    semitones: cython.double
    for time_s, semitones in points:
        hz: cython.double = median_hz * exp2(semitones * octaves)
        in_hz.append((time_s, min(max(hz, low_hz), high_hz)))
    return in_hz


def phrase_progress(phrase, onset_s: cython.double):
    """For each syllable, how far through the phrase it is (0 to 1), and how much of the onset is left (1 to 0)."""
    starts: list = [syllable.rime.nucleus.segment.start_s for syllable in phrase.syllables]
    first_s: cython.double = starts[0]
    length_s: cython.double = max(phrase.end_s - first_s, _TICK_S)
    start_s: cython.double
    progress: list = []
    for start_s in starts:
        progress.append(((start_s - first_s) / length_s, exp((first_s - start_s) / onset_s)))
    return progress


def add_terms(speaker, progress: list, targets: list, shapes: list):
    """A speaker's four targets for each syllable of `progress`: the sum of its terms, down to the floor."""
    zero: cython.double = speaker.level_st
    restore: cython.double = speaker.restore
    share: cython.double = speaker.mitalk_share
    floor: cython.double = speaker.floor_st
    onset_st: cython.double = speaker.onset_st
    declination_st: cython.double = speaker.declination_st
    way: cython.double
    onset: cython.double
    mitalk = cython.declare(cython.double[4])
    shape = cython.declare(cython.double[4])
    own = cython.declare(cython.double[4])
    number: cython.Py_ssize_t
    target: cython.int
    summed: list = []
    for number in range(len(progress)):
        way, onset = progress[number]
        level: cython.double = onset_st * onset - declination_st * way
        mitalk[0], mitalk[1], mitalk[2], mitalk[3] = targets[number]
        shape[0], shape[1], shape[2], shape[3] = shapes[number]
        for target in range(4):
            own[target] = max(zero + restore * (level + share * mitalk[target] + shape[target]), floor)
        summed.append((own[0], own[1], own[2], own[3]))
    return summed


def to_points(segments: list, spans: list, targets: list, dip_st):
    """A phrase's contour: each syllable's targets spread over its span, held to both ends, with the dips."""
    start_s: cython.double
    end_s: cython.double
    number: cython.Py_ssize_t
    points: list = [(segments[0].start_s, targets[0][0])]
    for number in range(len(spans)):
        start_s, end_s = spans[number]
        first, second, third, fourth = targets[number]
        step_s: cython.double = (end_s - start_s) / 3
        points.append((start_s, first))
        points.append((start_s + step_s, second))
        points.append((end_s - step_s, third))
        points.append((end_s, fourth))
    points.append((segments[-1].end_s, targets[-1][3]))
    return _with_dips(segments, points, dip_st)


def with_segment_effects(phrase, spans: list, targets: list, numbers, share: cython.double, dip_st):
    """The line through the targets, with what the segments do to it. `share` is how much consonants count."""
    close_st: cython.double = numbers["close_vowel_st"]
    open_st: cython.double = numbers["open_vowel_st"]
    voiceless_st: cython.double = share * numbers["after_voiceless_st"]
    voiced_st: cython.double = share * numbers["after_voiced_st"]
    closing_st: cython.double = share * numbers["closing_st"]
    settle_s: cython.double = numbers["settle_ms"] / 1000
    effects: list = []
    start_s: cython.double
    end_s: cython.double
    number: cython.Py_ssize_t
    for number, syllable in enumerate(phrase.syllables):
        start_s, end_s = spans[number]
        features, onset = syllable.rime.nucleus.segment.phone.features, syllable.onset.segments
        own_st: cython.double = close_st if "close" in features else open_st if "open" in features else 0
        before = onset[len(onset) - 1].phone.features if onset else features
        if "sonorant" in before or "checked" in before:
            effects.append(((2 * start_s + end_s) / 3, own_st))
        else:
            effects.append((start_s, own_st + (voiced_st if "voiced" in before else voiceless_st)))
            effects.append((start_s + min(settle_s, 0.6 * (end_s - start_s)), own_st))
        is_closing: cython.bint = number + 1 < len(spans) and spans[number + 1][0] > end_s + _TICK_S
        effects.append((end_s, own_st + closing_st * is_closing))
    points: list = [(phrase.start_s, targets[0][1] + effects[0][1])]
    at_target: cython.Py_ssize_t = 1
    at_effect: cython.Py_ssize_t = 0
    last_s: cython.double = phrase.end_s
    while at_target < len(targets) or at_effect < len(effects):
        is_target: cython.bint = at_effect == len(effects) or (
            at_target < len(targets) and targets[at_target][0] < effects[at_effect][0]
        )
        time_s: cython.double = (targets[at_target] if is_target else effects[at_effect])[0]
        points.append((min(time_s, last_s), _height(targets, at_target, time_s) + _height(effects, at_effect, time_s)))
        at_target, at_effect = at_target + is_target, at_effect + (not is_target)
    points.append((last_s, points[len(points) - 1][1]))
    return _with_dips(phrase.segments, points, dip_st)


@cython.cfunc
def _height(line: list, after: cython.Py_ssize_t, time_s: cython.double) -> cython.double:
    """At a time between a point and the one before it."""
    earlier, later = line[max(after - 1, 0)], line[min(after, len(line) - 1)]
    from_s: cython.double = earlier[0]
    from_st: cython.double = earlier[1]
    to_s: cython.double = later[0]
    to_st: cython.double = later[1]
    return from_st + (to_st - from_st) * (time_s - from_s) / (to_s - from_s) if to_s > from_s else to_st


@cython.cfunc
def _with_dips(segments: list, points: list, dip_st):
    """Add a point below the line in the middle of each voiced obstruent and glottal stop."""
    merged: list = []
    taken: cython.Py_ssize_t = 0
    from_s: cython.double
    to_s: cython.double
    from_st: cython.double
    to_st: cython.double
    for segment in segments:
        phone = segment.phone
        if phone in dip_st and (dip := dip_st[phone]):
            time_s: cython.double = (segment.start_s + segment.release_s) / 2
            after: cython.Py_ssize_t = max(taken, 1)
            while after + 1 < len(points) and cython.cast(cython.double, points[after][0]) < time_s:
                after += 1
            (from_s, from_st), (to_s, to_st) = points[after - 1], points[after]
            merged += points[taken:after]
            merged.append((time_s, dip + from_st + (to_st - from_st) * (time_s - from_s) / max(to_s - from_s, _TICK_S)))
            taken = after
    return merged + points[taken:]


def rising(points: list, duration_s: cython.double):
    """Cover the whole utterance, with one point at any one time. Where two meet, the pitch is their mean."""
    if not points:
        return []
    last_s: cython.double = 0
    last_hz: cython.double = points[0][1]
    time_s: cython.double
    hz: cython.double
    kept: list = [(last_s, last_hz)]
    for point in points:
        time_s, hz = point
        if time_s > last_s + _TICK_S:
            kept.append(point)
            last_s, last_hz = time_s, hz
        elif hz != last_hz:
            last_hz = (last_hz + hz) / 2
            kept[-1] = (last_s, last_hz)
    if duration_s > last_s:
        kept.append((duration_s, last_hz))
    return kept
