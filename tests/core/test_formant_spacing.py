import numpy as np
import pytest
from parselmouth.praat import call

import sonorant
from sonorant import SonorantError, Tracks
from sonorant.core.parameters import KLATT
from sonorant.exchange.track_files import parse_tracks

WOMAN_I, CHILD_I = (310, 2790, 3310), (370, 3200, 3730)  # Peterson and Barney 1952


def named(formants_hz):
    return {f"F{n}": hz for n, hz in enumerate(formants_hz, 1)}


def from_columns(formants_hz, _):
    return Tracks.from_columns([0, 0.5], {"AV": 55, "F0": 220, **named(formants_hz)})


def from_csv(formants_hz, _):
    row = ",".join(map(str, formants_hz))
    return parse_tracks(f"time,AV,F0,{','.join(named(formants_hz))}\n0,55,220,{row}\n0.5,55,220,{row}\n", "a.csv")


def from_klsyn(formants_hz, _):
    return parse_tracks("f0 220\n" + "".join(f"{name} {hz}\n" for name, hz in named(formants_hz).items()), "a.klp")


def from_par(formants_hz, _):
    pairs = [number for pair in zip(formants_hz, (60, 90, 150), strict=False) for number in pair]
    frame = [2200, 55, *pairs, *[0] * (17 - len(pairs)), 23, *[0] * 19, 60]
    return parse_tracks(100 * f"{' '.join(map(str, frame))}\n", "a.par")


def from_klatt_grid(formants_hz, folder):
    grid = call("Create KlattGrid", "a", 0, 0.5, len(formants_hz), 0, 0, 0, 0, 0, 0)
    call(grid, "Add pitch point", 0.1, 220)
    call(grid, "Add voicing amplitude point", 0.1, 70)
    for n, hz in enumerate(formants_hz, 1):
        call(grid, "Add oral formant frequency point", n, 0.1, hz)
        call(grid, "Add oral formant bandwidth point", n, 0.1, 30 + 30 * n)
    grid.save(str(folder / "a.KlattGrid"))
    return sonorant.read_tracks(folder / "a.KlattGrid")


def peak_above_db(tracks, lowest_hz):
    """Against the strongest harmonic under 1000 Hz."""
    spectrum = np.abs(np.fft.rfft(sonorant.render(tracks).samples[2000:6000] * np.hanning(4000)))
    return 20 * np.log10(spectrum[lowest_hz // 4 :].max() / spectrum[:250].max())


@pytest.mark.parametrize("make", [from_columns, from_csv, from_klsyn, from_par, from_klatt_grid])
@pytest.mark.parametrize("formants_hz", [WOMAN_I, CHILD_I, WOMAN_I[:2]])
def test_a_high_voices_first_formant_is_its_strongest(make, formants_hz, tmp_path):
    tracks = make(formants_hz, tmp_path)
    found_hz = [tracks.at(f"F{n}", 0.2) for n in range(1, 7)]
    assert tuple(found_hz[: len(formants_hz)]) == formants_hz
    assert np.diff(found_hz).min() > 400
    assert peak_above_db(tracks, 1000) < -2
    assert peak_above_db(tracks, 5000) < -12


def test_a_two_formant_klatt_grid_has_no_others(tmp_path):
    assert peak_above_db(from_klatt_grid((730, 1090), tmp_path), 2200) < -55


@pytest.mark.parametrize("given", [named((270, 2290, 3010)), named((730, 1090)), {"F4": 3300, "F5": 3750}, {}])
def test_defaults_that_are_not_crowded_stay(given):
    tracks = Tracks.from_columns([0], given)
    assert tracks.values[0].tolist() == [given.get(parameter.name, parameter.default) for parameter in KLATT]


def test_a_formant_moves_down_from_one_above_and_between_two():
    assert Tracks.from_columns([0], {"F3": 1600})["F2"] < 1200
    assert Tracks.from_columns([0], {"F2": 2400, "F4": 3000})["F3"] == 2700


def test_a_glide_makes_no_jump():
    tracks = Tracks.from_columns(np.arange(1001) / 1000, {"F3": np.linspace(2800, 3800, 1001)})
    assert max(np.abs(np.diff(tracks[f"F{n}"])).max() for n in (4, 5)) < 20


@pytest.mark.parametrize("value", [np.nan, np.inf, -5, 1e6])
def test_the_wrong_value_is_the_one_named(value):
    with pytest.raises(SonorantError, match=r"^F3 is"):
        sonorant.render(Tracks.from_columns([0, 1], {"F3": value}))
