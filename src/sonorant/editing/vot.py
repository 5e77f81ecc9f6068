"""Voice onset time, by cutback: aspiration takes the place of voicing, and the rest stays where it is."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sonorant.core import track_rows
from sonorant.core.checks import number
from sonorant.core.errors import SonorantError
from sonorant.core.parameters import KLATT_COLUMN as COLUMN
from sonorant.core.sound import Sound
from sonorant.core.track_rows import STEP_S, Floats
from sonorant.core.tracks import Tracks
from sonorant.editing.edits import Material, retime
from sonorant.editing.labels import SLACK_S, Label, of_kind, warped
from sonorant.synthesis.klatt import render

ASPIRATION_DB = -16.0
_BURST_S = 0.010
_TRANSIENT_S = 0.005  # the burst proper, which a voice may make with AH and so is left as it is
_SETTLED_S = 0.025  # into the next segment, where its voice is taken as the model
_VOICING_TAIL_S = 0.015  # of the sound before, into the closure
_LEAST_SILENCE_S = 0.025  # the last pulse of that tail must be over before the next can be timed
_LEAST_VOICED_SHARE = 0.4
_ASPIRATED_B1_HZ = 300  # Klatt 1980
_VOICE_BAR = {"F1": 200, "B1": 90, "TL": 28}
_WEAKEST_ONSET_DB = 8
_VOICE_BAR_DB = -18.0
_INAUDIBLE_DB = 0.01
_PULSE_DELAY_S = 0.00075  # in the synthesizer's band-limited source
_CLOSURE_AFTER_ONSET_S = 0.0008
_VOICE = np.array([COLUMN[name] for name in ("AV", "TL", "OQ")])
_BREATH = np.array([COLUMN[name] for name in ("AH", "B1")])
_NOISE = np.array([column for name, column in COLUMN.items() if name[0] == "A" and name != "AV"])
_AV, _AH, _AF, _F0, _B1 = (COLUMN[name] for name in ("AV", "AH", "AF", "F0", "B1"))


def find_stop(labels: tuple[Label, ...], start_s: float, end_s: float) -> int:
    """The number, among all segments, of the first stop here that is released into a sonorant."""
    segments = of_kind(labels, "segment")
    for index in released_stops(segments):
        if start_s <= segments[index].middle <= end_s:
            return index
    raise SonorantError("VOT needs a stop that is released into a vowel or another sonorant, and none is selected")


def released_stops(segments: Sequence[Label]) -> list[int]:
    return [
        index
        for index, (stop, after) in enumerate(pairwise(segments))
        if "stop" in stop.features and "sonorant" in after.features
        and stop.inner_start < stop.end and after.start < stop.end + SLACK_S
    ]  # fmt: skip


def set_vot(
    made: Material,
    index: int,
    vot_ms: float,
    aspiration_db: float = ASPIRATION_DB,
    lenders: Sequence[tuple[Material, int]] = (),
) -> Material:
    """`lenders` are other recordings of the same words, each with its stop, whose aspiration may be spliced in."""
    vot_s = number("VOT", vot_ms, -300, 300) / 1000
    aspiration_db = number("aspiration_db", aspiration_db, -60, 0)
    edited = _with_vot(made, index, vot_s, aspiration_db)

    def natural() -> Sound:
        from sonorant.editing.natural.cutback import Take, with_vot  # it needs scipy

        own, *others = (
            Take(each.natural(), each.tracks, of_kind(each.labels, "segment"), stop)
            for each, stop in ((made, index), *lenders)
        )
        return with_vot(own, others, of_kind(edited.labels, "segment")[index : index + 2], vot_s, aspiration_db)

    return edited.remade(natural, made)


def _with_vot(made: Material, index: int, vot_s: float, aspiration_db: float) -> Material:
    made = _make_room(made.as_klatt(), index, vot_s)
    segments = of_kind(made.labels, "segment")
    stop, after = segments[index : index + 2]
    release_s, onset_s = stop.inner_start, stop.inner_start + vot_s
    settled_s = min(max(stop.end, onset_s) + _SETTLED_S, after.end)
    model = track_rows.values_at(made.tracks, [settled_s])[0]
    # A sonorant may start voiceless, as in "play", but from the onset on it must be voiced in earnest.
    strongest_db = track_rows.values_at(made.tracks, np.linspace(settled_s, after.end, 8))[:, _AV].max()
    model[_AV] = max(model[_AV], strongest_db - _WEAKEST_ONSET_DB)
    if model[_AV] == 0 or model[_F0] == 0:
        raise SonorantError(f"VOT needs voicing after the {stop.text}, and there is none at {settled_s:.3f} s")
    is_initial = index == 0 or segments[index - 1].end < stop.start - SLACK_S
    if is_initial:
        quiet_s = (segments[index - 1].end + stop.start) / 2 if index else -1.0
    else:
        quiet_s = min(stop.start + _VOICING_TAIL_S, min(onset_s, release_s) - _LEAST_SILENCE_S)

    # The folds start to open unheard, so that the first pulse and the first sound of voicing come together.
    pitch_hz = track_rows.values_at(made.tracks, [onset_s])[0, _F0] or model[_F0]
    opening_s = onset_s + _CLOSURE_AFTER_ONSET_S - _PULSE_DELAY_S - model[COLUMN["OQ"]] / 100 / pitch_hz
    steps = np.array([opening_s, onset_s, release_s])
    tracks = track_rows.with_times(
        made.tracks, [quiet_s, settled_s, release_s + _TRANSIENT_S, *steps, *(steps - STEP_S)]
    )
    times, values = tracks.times + STEP_S / 2, tracks.values.astype(np.float64)

    def during(start_s: float, end_s: float) -> np.ndarray:
        return (times >= start_s) & (times < end_s)

    own_shares = track_rows.eased((times - stop.end) / max(settled_s - stop.end, STEP_S))
    for columns, earliest_s in ((_VOICE, release_s), (_BREATH, release_s + _TRANSIENT_S)):
        voiced = during(max(onset_s, earliest_s), settled_s)
        for column in columns:
            values[voiced, column] = model[column] + own_shares[voiced] * (values[voiced, column] - model[column])
    values[during(quiet_s, onset_s), _AV] = 0
    if vot_s > 0:
        aspirated = during(release_s + _TRANSIENT_S, onset_s)
        noisy = model.copy()
        noisy[[_AV, _AH, _B1]] = 0, 60, max(model[_B1], _ASPIRATED_B1_HZ)
        values[aspirated, _AH] = np.clip(60 + _level_db(model) + aspiration_db - _level_db(noisy), 1, 90)
        values[aspirated, _B1] = np.maximum(values[aspirated, _B1], _ASPIRATED_B1_HZ)
    elif vot_s < 0:
        bar = model.copy()
        bar[[_AH, *(COLUMN[name] for name in _VOICE_BAR)]] = 0, *_VOICE_BAR.values()
        bar[_AV] = np.clip(bar[_AV] + _level_db(model) + _VOICE_BAR_DB - _level_db(bar), 1, 90)
        columns = np.array([_AV, *(COLUMN[name] for name in _VOICE_BAR)])
        values[np.ix_(during(onset_s, release_s), columns)] = bar[columns]
    unheard = during(opening_s, onset_s)
    values[unheard, _AV], values[unheard, _F0], values[unheard, COLUMN["OQ"]] = (
        _INAUDIBLE_DB,
        pitch_hz,
        model[COLUMN["OQ"]],
    )
    values[during(onset_s, settled_s) & (values[:, _F0] == 0), _F0] = pitch_hz

    end_s = max(onset_s, release_s + 0.001)
    labels = warped(made.labels, lambda at: np.where(np.abs(at - stop.end) < SLACK_S, end_s, at))
    return made._replace(tracks=track_rows.with_rows(tracks, tracks.times, values), labels=labels)


def _make_room(made: Material, index: int, vot_s: float) -> Material:
    """Shorten a release that is too long, and lengthen a closure or a vowel that is too short."""
    stop, after = of_kind(made.labels, "segment")[index : index + 2]
    release_s, wanted_s = stop.inner_start, stop.inner_start + max(vot_s, _BURST_S)
    if wanted_s < stop.end:
        before = made.tracks
        made = retime(made, [release_s, stop.end, after.end], [release_s, wanted_s, after.end])
        tracks = track_rows.with_times(
            made.tracks, before.times[(before.times > release_s) & (before.times < wanted_s)]
        )
        values = tracks.values.copy()
        burst = (tracks.times >= release_s) & (tracks.times < wanted_s)  # which keeps its own pace
        values[np.ix_(burst, _NOISE)] = track_rows.values_at(before, tracks.times[burst])[:, _NOISE]
        made = made._replace(tracks=track_rows.with_rows(tracks, tracks.times, values))
    least_end_s = wanted_s + _LEAST_VOICED_SHARE * (after.end - after.start)
    if least_end_s > after.end:
        made = retime(made, [stop.end, after.end], [stop.end, least_end_s])
    lacking_s = _LEAST_SILENCE_S - min(vot_s, 0) - (release_s - stop.start)
    if lacking_s > 0:
        first_s = min(stop.start, release_s - 2 * SLACK_S)
        made = retime(made, [first_s, release_s], [first_s, release_s + lacking_s])
    return made


def _level_db(row: Floats) -> float:
    """The level of one row held steady, without its frication."""
    held = np.tile(row.astype(np.float32), (2, 1))
    held[:, [_AF, COLUMN["RM"]]] = 0
    held[:, [_AV, _AH]] = np.where(held[:, [_AV, _AH]] > 0, np.maximum(held[:, [_AV, _AH]] - 20, 0.01), 0)  # unlimited
    samples = render(Tracks(np.array([0, 0.12]), held), warns=False).samples[320:]
    return float(10 * np.log10(np.mean(np.square(samples, dtype=np.float64)) + 1e-20))
