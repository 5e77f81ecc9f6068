import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from sonorant import SonorantError
from sonorant.formats.pitch_tier import PitchTier, parse_pitch_tier, read_pitch_tier, write_pitch_tier

POINTS = [(0.1, 120.5), (0.25, 180.0), (1.5, 95.0)]
HEAD = 'File type = "ooTextFile"\nObject class = "PitchTier"\n\n'


@pytest.mark.parametrize("short", [False, True])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_praat_and_we_read_what_we_write(tmp_path, short, encoding):
    path, tier = tmp_path / "a.PitchTier", PitchTier(0.0, 2.0, POINTS)
    write_pitch_tier(tier, path, short=short, encoding=encoding)
    assert read_pitch_tier(path) == tier
    assert call(parselmouth.read(str(path)), "Get value at time", 0.25) == 180


@pytest.mark.parametrize("form", ["text", "short text", "PitchTier spreadsheet", "headerless spreadsheet", "binary"])
def test_we_read_what_praat_writes(tmp_path, form):
    tier, path = call("Create PitchTier", "a", 0, 2), tmp_path / "a"
    for point in POINTS:
        call(tier, "Add point", *point)
    call(tier, f"Save as {form} file", str(path))
    assert read_pitch_tier(path).points == POINTS


@pytest.mark.parametrize(
    "text",
    [
        "0.1 120.5\n0.25   180\n1.5 95",
        "# drawn on 3 May\n\n0.1,120.5\r\n0.25, 180\r\n\r\n1.5,95\r\n",
        "0,1;120,5\n0,25;180\n1,5;95\n",
        "0,1 120,5\n0,25 180\n1,5 95\n",
        "Take 2\nF0 (Hz)\tTime (ms)\tnote\n120.5\t100\ta\n180\t250\tb\n95\t1500\tc\n",
        "Time_s   F0_Hz\n0.05   --undefined--\n0.1   120.5\n0.25   180\n1.5   95\n",
    ],
)
def test_lists_of_points(text):
    assert parse_pitch_tier(text, "a").points == POINTS


@pytest.mark.parametrize("extension", [".csv", ".tsv", ".txt"])
def test_a_list_is_written_by_its_extension(tmp_path, extension):
    write_pitch_tier(PitchTier(0, 2, POINTS), path := tmp_path / f"a{extension}")
    assert path.read_text(encoding="utf-8").startswith("time") and read_pitch_tier(path).points == POINTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hello", "a: is neither"),
        ("# a\n0.1 100\n0.2 high", "a:3: 'high' is not a number"),
        ("0.2 100\n0.1 100", "a:2: the time 0.1 s is earlier"),
        ("0.1 100\n0.2", "a:2: a point needs a time and a pitch"),
        ("1 0.1 100\n2 0.2 100", "a: has more than two columns"),
        (HEAD + "0\n1\n2\n0.5\n100\n", "states 2 points, but holds 1"),
        (HEAD + "xmin = zero\n", "a:4: xmin must be a number"),
        (HEAD.replace("PitchTier", "TextGrid"), "holds a Praat TextGrid"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(SonorantError, match=message):
        parse_pitch_tier(text, "a")


@given(st.sampled_from(["", HEAD, "time,F0\n"]), st.text('0123456789.,; \t\n="e-![]x', max_size=40))
def test_any_text_gives_points_in_order_or_one_line(head, text):
    try:
        times_s = [time_s for time_s, _ in parse_pitch_tier(head + text, "a").points]
    except SonorantError as error:
        assert "\n" not in str(error)
    else:
        assert times_s == sorted(times_s)
