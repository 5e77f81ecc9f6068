import threading
from itertools import pairwise

import numpy as np
import parselmouth
import pytest
from parselmouth.praat import call
from scipy.signal import welch

import sonorant
from sonorant import SonorantError, Tracks, render
from sonorant.core.parameters import KLATT
from sonorant.synthesis import klatt_kernel
from sonorant.synthesis.klatt import Synthesizer

AA = {"AV": 60, "F1": 700, "F2": 1220, "F3": 2600, "B1": 90, "B2": 70, "B3": 160}
SOURCES = [1, 2, 3]


def steady(seconds=1.0, rate=16000, **columns):
    return render(Tracks.from_columns([0, seconds], columns), rate=rate).samples.astype(float)


def db(power):
    return 10 * np.log10(power)


def harmonics_db(samples, pitch_hz=100, rate=16000):
    """From the last half second, which holds a whole number of periods."""
    spectrum = np.abs(np.fft.rfft(samples[-rate // 2 :])) / rate
    return 20 * np.log10(spectrum[pitch_hz // 2 :: pitch_hz // 2] + 1e-15)


def resonator_db(hz, centre_hz, bandwidth_hz):
    c = -np.exp(-2 * np.pi * bandwidth_hz / 16000)
    b = 2 * np.exp(-np.pi * bandwidth_hz / 16000) * np.cos(2 * np.pi * centre_hz / 16000)
    delay = np.exp(-2j * np.pi * hz / 16000)
    return 20 * np.log10(np.abs((1 - b - c) / (1 - b * delay - c * delay**2)))


def test_the_kernel_reads_every_parameter():
    assert len(KLATT) == klatt_kernel.COLUMN_COUNT


@pytest.mark.parametrize(
    ("suffix", "old", "new", "sign"),
    [
        ("1", (500, 60), (320, 110), 1),
        ("2", (1500, 90), (2100, 50), 1),
        ("3", (2500, 150), (1900, 300), 1),
        ("6", (5500, 460), (5100, 200), 1),
        ("NP", (280, 90), (400, 150), 1),
        ("NZ", (280, 90), (700, 120), -1),
        ("TP", (2150, 180), (1550, 200), 1),
        ("TZ", (2150, 180), (1800, 250), -1),
    ],
)
def test_each_section_follows_its_closed_form(suffix, old, new, sign):
    before, after = (harmonics_db(steady(AV=45, **{f"F{suffix}": f, f"B{suffix}": b}))[:60] for f, b in (old, new))
    hz = 100 * np.arange(1, 61)
    assert after - before == pytest.approx(sign * (resonator_db(hz, *new) - resonator_db(hz, *old)), abs=0.1)


def test_an_equal_pole_and_zero_cancel_even_as_they_move():
    glide = {"FNP": [250, 900], "FNZ": [250, 900], "FTP": [3000, 1200], "FTZ": [3000, 1200]}
    assert steady(**AA, **glide) == pytest.approx(steady(**AA), abs=2e-3)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    ("pitch_hz", "formants"), [(100, (310, 2020, 2960)), (120, (700, 1220, 2600)), (90, (450, 1100, 2350))]
)
def test_praat_recovers_pitch_and_formants(source, pitch_hz, formants):
    columns = dict(zip(("F1", "F2", "F3"), formants, strict=True))
    sound = parselmouth.Sound(steady(0.5, AV=58, F0=pitch_hz, SS=source, **columns), 16000)
    assert sound.to_pitch().get_value_at_time(0.25) == pytest.approx(pitch_hz, rel=0.01)
    found = sound.to_formant_burg(maximum_formant=5000)
    assert [found.get_value_at_time(n, 0.25) for n in (1, 2, 3)] == pytest.approx(formants, rel=0.05)


@pytest.mark.parametrize("source", SOURCES)
def test_sources_do_not_alias(source):
    pitch_hz = 417
    power = np.abs(np.fft.rfft(steady(2, **AA, F0=pitch_hz, SS=source)[16000:] * np.blackman(16000))) ** 2
    hz = np.arange(len(power))
    is_between = (np.abs(hz - np.round(hz / pitch_hz) * pitch_hz) > 6) & (hz < 7000)
    assert db(power[is_between].sum() / power.sum()) < -55


@pytest.mark.parametrize("source", SOURCES)
def test_sources_have_no_offset(source):
    assert abs(steady(**AA, SS=source)[8000:].mean()) < 1e-3


@pytest.mark.parametrize("tilt_db", [5, 20, 41])
def test_tilt_is_the_loss_at_3_khz(tilt_db):
    assert harmonics_db(steady(**AA))[29] - harmonics_db(steady(**AA, TL=tilt_db))[29] == pytest.approx(
        tilt_db, abs=0.1
    )


@pytest.mark.parametrize("source", [2, 3])
def test_a_longer_open_phase_strengthens_the_first_harmonic(source):
    short, long = (harmonics_db(steady(**AA, OQ=percent, SS=source)) for percent in (35, 75))
    assert long[0] - long[1] > short[0] - short[1] + 5


def test_flutter_follows_its_formula():
    pitch = parselmouth.Sound(steady(3, **AA, F0=200, FL=100), 16000).to_pitch(pitch_floor=150)
    expected = 200 + 4 * sum(np.sin(2 * np.pi * hz * (pitch.xs() - 0.006)) for hz in (12.7, 7.1, 4.7))
    assert pitch.selected_array["frequency"] == pytest.approx(expected, abs=1.5)


@pytest.mark.parametrize("percent", [0.5, 3])
def test_praat_measures_the_stated_jitter_and_pitch(percent):
    sound = parselmouth.Sound(steady(10, **AA, F0=110, JT=percent), 16000)
    pulses = call(sound, "To PointProcess (periodic, cc)", 75, 300)
    assert 100 * call(pulses, "Get jitter (local)", 0, 0, 0.0001, 0.02, 1.3) == pytest.approx(percent, rel=0.15)
    assert 1 / call(pulses, "Get mean period", 0, 0, 0.0001, 0.02, 1.3) == pytest.approx(110, rel=0.003)


def test_jitter_follows_the_seed_and_spares_the_first_pulse():
    tracks = Tracks.from_columns([0, 0.1, 0.1, 0.3], {**AA, "AV": [0, 0, 60, 60], "JT": 10})
    first, again, other = (render(tracks, seed=seed).samples for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert np.array_equal(first[:1720], render(tracks.with_columns({"JT": 0})).samples[:1720])


def test_a_table_of_the_first_fifty_columns_is_widened():
    tracks = Tracks.from_columns([0, 0.2], AA)
    for made in (Tracks(tracks.times, tracks.values[:, :50]), Tracks(tracks.times, tracks.values[:, :50], KLATT[:50])):
        assert made.parameters == KLATT
        assert np.array_equal(made.values, tracks.values)


def test_diplophonia_adds_half_harmonics():
    plain, rough = (harmonics_db(steady(**AA, F0=200, DI=percent)) for percent in (0, 40))
    assert plain[6] < plain[5] - 60
    assert rough[6] > rough[5] - 10


@pytest.mark.parametrize("noise", [{"AH": 60}, {"AF": 60, "AB": 60}])
def test_voicing_modulates_noise_by_half(noise):
    wide = {f"B{n}": 4000 for n in range(1, 9)}
    only_noise = steady(10, AV=45, **noise, **wide) - steady(10, AV=45, **wide)
    by_phase = only_noise.reshape(-1, 160).std(axis=0)
    assert by_phase[110:150].mean() / by_phase[30:80].mean() == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("centre_hz", [3000, 5500])
def test_a_noise_band_has_its_peak_gain_and_bandwidth(centre_hz):
    hz, flat = welch(steady(20, AF=60, AB=60), 16000, nperseg=640)
    _, band = welch(steady(20, AF=60, A6=60, F6=centre_hz, B6F=600), 16000, nperseg=640)
    found = db(np.interp(centre_hz + np.array([-300, 0, 300]), hz, band) / flat.mean())
    assert found == pytest.approx([-3, 0, -3], abs=1)


def test_a_burst_rises_within_a_millisecond():
    tracks = Tracks.from_columns([0, 0.0123, 0.0128, 0.03], {"AF": [0, 0, 60, 60], "AB": 60})
    samples = render(tracks).samples
    assert not samples[:197].any()
    assert samples[205:237].std() > 0.03


def test_voicing_starts_at_once():
    for onset_s in (0.1, 0.1033, 0.1071):
        tracks = Tracks.from_columns([0, onset_s, onset_s, 0.2], {**AA, "AV": [0, 0, 60, 60], "SS": 1})
        assert np.argmax(np.abs(render(tracks).samples) > 0.005) / 16000 == pytest.approx(onset_s, abs=0.0015)


def test_the_room_echo_has_its_level_and_dies_away():
    burst = {"AF": [60, 60, 0, 0], "AB": 60}
    dry, wet = (render(Tracks.from_columns([0, 1, 1, 2.5], {**burst, "RM": level})).samples for level in (0, 40))
    assert db(((wet - dry) ** 2).sum() / (dry**2).sum()) == pytest.approx(-20, abs=1)
    assert not wet[-1600:].any()


@pytest.mark.parametrize("rate", [8000, 12000, 22050, 44100, 48000])
def test_every_rate_has_the_same_levels(rate):
    samples = steady(rate=rate, **AA)
    assert len(samples) == rate
    at_16k = harmonics_db(steady(**AA)[:12000])[:34]
    assert harmonics_db(samples[: rate * 3 // 4], rate=rate)[:34] == pytest.approx(at_16k, abs=0.3)


@pytest.mark.parametrize("rate", [16000, 22050])
def test_chunks_equal_the_whole(rate):
    tracks = sonorant.tracks("She sells sea shells. Does he buy them?")
    synthesizer = Synthesizer(rate, seed=3)
    cuts = [0, 1, 2, 57, 58, 300, len(tracks.times)]
    pieces = [synthesizer.feed(Tracks(tracks.times[a:b], tracks.values[a:b])) for a, b in pairwise(cuts)]
    assert np.array_equal(np.concatenate([*pieces, synthesizer.finish()]), render(tracks, rate=rate, seed=3).samples)


def test_the_seed_chooses_the_noise():
    tracks = Tracks.from_columns([0, 1], {"AF": 60, "AB": 60})
    first, again, other = (render(tracks, seed=seed).samples for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.05


@pytest.mark.parametrize(
    ("name", "values"), [("F1", (300, 750)), ("F2", (900, 2100)), ("FNZ", (280, 500)), ("AV", (40, 60))]
)
def test_a_quick_move_makes_no_click(name, values):
    def high_peak(column):
        samples = render(Tracks.from_columns([0, 0.1, 0.105, 0.2], {**AA, "TL": 20, name: column})).samples
        return np.abs(np.diff(samples, 6)).max()

    assert high_peak(np.repeat(values, 2)) < 1.5 * max(map(high_peak, values))


def test_the_loudest_tracks_do_not_clip():
    samples = steady(AV=90, AF=90, AB=90, B1=20, F1=500, rate=44100)
    assert 0.9 < np.abs(samples).max() < 1
    assert (np.abs(samples) > 0.999 * np.abs(samples).max()).mean() < 0.02


def test_silence_is_exactly_zero_so_that_nothing_turns_denormal():
    tracks = Tracks.from_columns([0, 0.1, 0.1, 2], {"AV": [60, 60, 0, 0], "AF": [60, 60, 0, 0], "A3": 60, "TL": 30})
    samples = render(tracks).samples
    assert not samples[-16000:].any()
    assert np.abs(samples[samples != 0]).min() > np.finfo(np.float32).tiny


def test_any_values_in_range_give_finite_sound():
    lows, highs = np.array([(parameter.low, parameter.high) for parameter in KLATT]).T
    shares = np.random.default_rng(0).choice([0, 0.1, 0.5, 1], (400, len(KLATT)))
    samples = render(Tracks(np.arange(400) * 0.005, (lows + shares * (highs - lows)).astype(np.float32))).samples
    assert np.abs(samples).max() < 1


def test_another_thread_runs_while_it_renders():
    count = 16000 * 600
    out, rows = np.zeros(count, np.float32), Tracks.from_columns([0, 1], AA).values
    worker = threading.Thread(target=klatt_kernel.Kernel(0).render, args=(np.array([0, count / 16000]), rows, out))
    worker.start()
    seen_half_done = False
    while worker.is_alive():
        seen_half_done |= out[:400].any() and not out[-400:].any()
    assert seen_half_done


@pytest.mark.parametrize(
    ("times", "columns", "message"),
    [
        ([0, 0.25], {"F2": [1500, np.nan]}, "F2 is NaN at 0.250 s"),
        ([0, 0.25], {"B1": [-5, 60]}, "B1 is -5 at 0.000 s; its range is 20 to"),
        ([0, 0.25], {"AV": [60, np.inf]}, "AV is inf at 0.250 s"),
        ([0, 0.2, 0.1], {}, "time 0.1 s in row 3"),
        ([0, 1e6], {}, "the limit is 10800 s"),
        ([0, 1], {"F9": 1}, "no parameter is named 'F9'"),
        ([0, 1], {"F1": [1, 2, 3]}, "F1 needs one number, or one for each of 2 times"),
    ],
)
def test_bad_tracks_are_named(times, columns, message):
    with pytest.raises(SonorantError, match=message):
        render(Tracks.from_columns(times, columns))


@pytest.mark.parametrize("rate", [7999, 48001, 16000.5, "fast"])
def test_a_bad_rate_is_refused(rate):
    with pytest.raises(SonorantError, match="sample rate"):
        steady(rate=rate)
