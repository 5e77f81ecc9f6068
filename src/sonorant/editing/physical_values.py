"""A step's values in Hz, ms and dB: setting those that are stated, and reading them all for the manifest."""

from collections.abc import Iterable, Mapping

import numpy as np

from sonorant.analysis.spectral_measures import moments
from sonorant.core import track_rows
from sonorant.core.checks import number, shown
from sonorant.core.errors import SonorantError
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.sound import Sound
from sonorant.editing import edits
from sonorant.editing.blending import TIMING
from sonorant.editing.edits import SMOOTH_MS, Material
from sonorant.editing.labels import Label, of_kind
from sonorant.formats.channels import one_channel

ONSET_F0 = "onset_F0"
_ONSET_HELD_S, _ONSET_GLIDE_S = 0.01, 0.08  # a stop's effect on pitch is over within 100 ms (Hombert and others 1979)
_OWN = {TIMING: ("ms", 10, 10_000), ONSET_F0: ("Hz", 40, 800)}


def value_name(name: object) -> str:
    """As we spell it."""
    known = {own.lower(): own for own in (*_OWN, *KLATT_COLUMN)}
    if (found := known.get(str(name).lower().replace("-", "_"))) is None:
        raise SonorantError(f"a value is {', '.join(_OWN)} or a Klatt parameter such as F1, not {shown(name)}")
    return found


def checked_value(name: str, value: object) -> float:
    low, high = _OWN[name][1:] if name in _OWN else (KLATT[KLATT_COLUMN[name]].low, KLATT[KLATT_COLUMN[name]].high)
    return number(f"{name} in {unit_of(name)}" if unit_of(name) else name, value, low, high)


def unit_of(name: str) -> str:
    return _OWN[name][0] if name in _OWN else KLATT[KLATT_COLUMN[name]].unit


def column_name(name: str) -> str:
    unit = unit_of(name).lower().replace("%", "percent")
    return "vowel_ms" if name == TIMING else f"{name}_{unit}".rstrip("_")


def with_vowel_values(made: Material, index: int, values: Mapping[str, float]) -> Material:
    if TIMING in values:
        vowel = of_kind(made.labels, "segment")[index]
        made = edits.set_duration(made, vowel.start, vowel.end, values[TIMING] / 1000, 0)
    vowel = of_kind(made.labels, "segment")[index]
    held = {name: value for name, value in values.items() if name not in _OWN}
    return edits.arithmetic(made, vowel.start, vowel.end, "set", held, SMOOTH_MS) if held else made


def with_onset_pitch(made: Material, index: int, hz: float, vot_ms: float | None) -> Material:
    """The voice starts on this pitch, and glides back to its own. `index` is that of a stop, or else of a vowel.

    It comes before the VOT is set, which needs the pitch to place the first pulse. So it allows for that change.
    """
    made = made.as_klatt()
    own, *later = of_kind(made.labels, "segment")[index:]
    start_s, onset_s, pace = own.start - _ONSET_HELD_S, own.start, 1.0
    if "stop" in own.features:
        wanted_s = own.end if vot_ms is None else own.inner_start + max(vot_ms, 0) / 1000
        start_s, onset_s = (
            max(own.start, own.inner_start + min(vot_ms or 0, 0) / 1000 - _ONSET_HELD_S),
            max(own.end, wanted_s),
        )
        pace = min((later[0].end - own.end) / max(later[0].end - wanted_s, 1e-3), 1)
    glide_s = (
        onset_s + pace * _ONSET_HELD_S,
        min(onset_s + pace * (_ONSET_HELD_S + _ONSET_GLIDE_S), made.tracks.duration),
    )

    def glide(times_s: track_rows.Floats, old: track_rows.Floats) -> track_rows.Floats:
        return np.where(old > 0, hz + np.interp(times_s, glide_s, (0, 1)) * (old - hz), 0)

    return edits.change(made, max(start_s, 0), glide_s[1], {"F0": glide}, 0, glide_s)


def vowel_values(made: Material, vowel: Label | None, names: Iterable[str]) -> dict[str, float]:
    """At the vowel's middle; or with no labels, at the middle of the voicing."""
    tracks = made.as_klatt().tracks
    voiced_s = tracks.times[tracks["AV"] >= tracks["AV"].max() - 6]
    [row] = track_rows.values_at(tracks, [vowel.middle if vowel else (voiced_s[0] + voiced_s[-1]) / 2])
    shown_names = dict.fromkeys(("F0", "F1", "F2", "F3", *(name for name in names if name in KLATT_COLUMN)))
    found = {column_name(name): round(float(row[KLATT_COLUMN[name]]), 1) for name in shown_names}
    return found | ({column_name(TIMING): round(1000 * (vowel.end - vowel.start), 1)} if vowel else {})


def centre_of_gravity_hz(sound: Sound, fricative: Label) -> float:
    """Of the middle of a fricative."""
    margin_s = (fricative.end - fricative.start) / 5
    samples = one_channel(sound)[0].samples
    own = samples[round((fricative.start + margin_s) * sound.rate) : round((fricative.end - margin_s) * sound.rate)]
    return moments(own.astype(np.float64), sound.rate)[0]
