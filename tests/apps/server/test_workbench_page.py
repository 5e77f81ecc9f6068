"""The workbench in Chromium, by pointer and by keyboard."""

import base64
import re
import zipfile

import pytest
import soundfile

import sonorant

expect = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the dev extra").expect


@pytest.fixture
def bench(page, server):
    page.goto(server.url)
    expect(page.locator(".tree")).to_be_visible()
    return page


def expect_edits(page, count):
    expect(page.get_by_role("status")).to_have_text(re.compile(rf", {count} edits?$"))


def part(page, tier, text):
    return page.get_by_role("toolbar", name=tier).get_by_role("button", name=re.compile(f"^{text},")).first


def ms_of(button):
    return int(re.search(r"(\d+) ms", button.get_attribute("aria-label"))[1])


def speak(page, text, first_word):
    page.get_by_label("Text", exact=True).fill(text)
    page.keyboard.press("Enter")
    expect(part(page, "Words", first_word)).to_be_visible()


def download(page, kind):
    page.get_by_label("What to download").select_option(kind)
    with page.expect_download() as coming:
        page.get_by_role("button", name="Download", exact=True).click()
    path = coming.value.path().with_name(coming.value.suggested_filename)
    coming.value.save_as(path)
    return path


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def point_over(page, track, phone):
    """Where on the screen the control point nearest to the middle of a phone is drawn."""
    lane = page.locator("#pitch" if track == "f0" else "#formants").bounding_box()
    drawn = re.findall(r"M([\d.]+) ([\d.]+)", page.locator(f".{track} .points").get_attribute("d"))
    wanted = middle_of(part(page, "Phones", phone))[0]
    return min(((lane["x"] + float(x), lane["y"] + float(y)) for x, y in drawn), key=lambda at: abs(at[0] - wanted))


def drag(page, start, right, down):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(start[0] + right, start[1] + down, steps=4)
    page.mouse.up()


def test_speaking_plays_and_shows_every_lane_and_tree(bench, axe_findings):
    bench.get_by_label("Voice").select_option("woman")
    speak(bench, "Ann sang.", "Ann")
    [played] = bench.evaluate("played")
    assert played["seconds"] == pytest.approx(sonorant.say("Ann sang.", voice="woman").duration, abs=0.01)
    assert played["energy"] > 1
    ink = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some((x, n) => n % 4 == 3 && x > 150)"
    assert bench.locator("#wave").evaluate(ink) and bench.locator("#spectrogram").evaluate(ink)
    for tab, text in (
        ("Prosodic tree", "sang"),
        ("J-tree", "J-tree: Ann"),
        ("A-tree", "V3"),
        ("MITalk trace", "PHONO2"),
    ):
        bench.get_by_role("tab", name=tab).click()
        expect(bench.get_by_role("tabpanel")).to_contain_text(text)
        if tab != "A-tree":
            assert axe_findings(bench) == []


def test_zooming_moves_the_lanes_together(bench):
    word = part(bench, "Words", "man")
    word.click(modifiers=["Shift"])
    narrow = word.bounding_box()["width"]
    bench.get_by_role("button", name="Zoom to it").click()
    box, band = word.bounding_box(), bench.locator("#pitch .band").bounding_box()
    assert box["width"] > 2 * narrow
    assert (band["x"], band["width"]) == pytest.approx((box["x"], box["width"]), abs=1)
    assert part(bench, "Phones", "M").bounding_box()["x"] == pytest.approx(box["x"], abs=1)
    bench.keyboard.press("0")
    assert word.bounding_box()["width"] == pytest.approx(narrow)


def test_a_click_moves_the_focus_and_the_edits_stay(bench):
    speak(bench, "\N{MATHEMATICAL BOLD CAPITAL A} old man sat.", "old")
    drag(bench, point_over(bench, "f2", "AE"), 0, 20)
    expect_edits(bench, 1)
    text = bench.get_by_label("Text", exact=True)
    for word, ending in (("old", " *old* man sat."), ("man", " old *man* sat."), ("man", " old man sat.")):
        part(bench, "Words", word).click()
        expect(text).to_have_value("\N{MATHEMATICAL BOLD CAPITAL A}" + ending)
        expect(part(bench, "Words", word)).to_have_attribute("aria-pressed", str("*" in ending).lower())
    expect_edits(bench, 1)


def test_the_focus_keeps_an_abbreviation_whole_and_replaces_any_other(bench):
    speak(bench, "Dr. Lee is _so_ **very late**.", "Doctor")
    part(bench, "Words", "Doctor").click()
    expect(bench.get_by_label("Text", exact=True)).to_have_value("*Dr.* Lee is so very late.")


def test_a_stored_edit_that_no_longer_fits_does_not_lock_the_page(bench):
    edits = [{"edit": {"kind": "stretch", "word": word, "ms": 900}} for word in (0, 5)]
    stored = {"version": 1, "value": {"count": 3, "entries": [{"source": {"text": "bad", "voice": "man"}}, *edits]}}
    bench.evaluate("stored => sessionStorage.setItem('sonorant speak', JSON.stringify(stored))", stored)
    bench.reload()
    expect(part(bench, "Words", "bad")).to_have_attribute("aria-label", "bad, 900 ms")
    expect(bench.get_by_role("alert")).to_contain_text("no word number 5")


def test_a_point_shows_its_rule_and_a_drag_moves_it(bench, axe_findings):
    bench.mouse.click(*point_over(bench, "f0", "AE"))
    expect(bench.locator("#reason")).to_contain_text("Fitted intonation")
    bench.mouse.click(*(at := point_over(bench, "f2", "AE")))
    expect(bench.locator("#reason")).to_contain_text(
        re.compile(r"(onset|nucleus|coda) \[.*\.rules, line \d+.* F2 ", re.S)
    )
    assert axe_findings(bench) == []
    hz = float(bench.get_by_label("Frequency").input_value())
    time_s = float(re.search(r"at ([\d.]+) s", bench.locator("#selected-where").inner_text())[1])
    drag(bench, at, 0, bench.locator("#formants").bounding_box()["height"] / 10)
    expect(bench.locator("#reason")).to_contain_text("Your edit")
    assert sonorant.read_tracks(download(bench, "csv")).at("F2", time_s) == pytest.approx(hz - 500, abs=25)
    bench.get_by_role("button", name="Before edits").click()
    expect(bench.locator("#play-before.playing")).to_be_visible()
    after, before = bench.evaluate("played")
    assert after["energy"] != before["energy"] and bench.locator(".f2 .before").get_attribute("d")


def test_drawing_stretching_undoing_and_reloading(bench):
    plain = download(bench, "wav").read_bytes()
    bench.get_by_label("Draw", exact=True).check()
    lane = bench.locator("#pitch").bounding_box()
    drag(bench, (lane["x"] + 0.1 * lane["width"], lane["y"] + 10), 0.5 * lane["width"], 0)
    expect_edits(bench, 1)
    tracks = sonorant.read_tracks(download(bench, "csv"))
    level = [tracks.at("F0", share * tracks.duration) for share in (0.15, 0.3, 0.55)]
    assert level == pytest.approx([level[0]] * 3, abs=1)

    phone = part(bench, "Phones", "AE")
    ms = ms_of(phone)
    drag(bench, middle_of(phone.locator(".grip")), phone.bounding_box()["width"], 0)
    expect_edits(bench, 2)
    assert ms_of(phone) == pytest.approx(2 * ms, rel=0.03)
    edited = download(bench, "wav")
    assert soundfile.info(edited).duration == pytest.approx(tracks.duration + ms / 1000, abs=0.01)
    edited = edited.read_bytes()
    assert '"rocker"' in download(bench, "TextGrid").read_text(encoding="utf-8")
    assert all(download(bench, kind).stat().st_size for kind in ("PitchTier", "KlattGrid", "json"))

    bench.reload()
    expect_edits(bench, 2)
    assert download(bench, "wav").read_bytes() == edited
    for _ in range(3):
        bench.keyboard.press("Control+z")
    expect_edits(bench, 0)
    assert download(bench, "wav").read_bytes() == plain
    bench.get_by_role("button", name="Redo").click()
    expect_edits(bench, 1)
    other_tab = bench.context.new_page()
    other_tab.goto(bench.url)
    expect_edits(other_tab, 1)


def test_every_edit_can_be_made_by_keyboard(bench):
    def tab_to(locator):
        for _ in range(40):
            if locator.evaluate("element => element === document.activeElement"):
                return
            bench.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {locator}")

    def press(*keys):
        for key in keys:
            bench.keyboard.press(key)

    tab_to(track := bench.get_by_role("slider", name="F2"))
    press("PageDown", "ArrowRight")
    hz = int(track.get_attribute("aria-valuenow"))
    press("ArrowUp", "Shift+ArrowUp")
    expect(track).to_have_attribute("aria-valuetext", re.compile(rf"^{hz + 120} Hz at [\d.]+ s, in \w+ of"))
    expect_edits(bench, 1)
    tab_to(part(bench, "Phones", "DH"))
    ms = ms_of(part(bench, "Phones", "IY"))
    press("ArrowRight", "ArrowUp")
    expect(part(bench, "Phones", "IY")).to_have_attribute("aria-label", f"IY, {ms + 10} ms")
    press("Tab", "ArrowRight", "Enter")
    expect(part(bench, "Words", "old")).to_have_attribute("aria-pressed", "true")
    tab_to(bench.get_by_label("Pitch contour"))
    bench.keyboard.type("100 180 90\n")
    expect_edits(bench, 3)
    expect(bench.get_by_label("Pitch contour")).to_have_value("100 180 90")


def test_typed_markup_stays_text_and_a_refusal_loses_nothing(bench):
    text = 'Say <img src=x onerror="window.ran=1"> [[AA1]] </text><script>window.ran=1</script> & &lt;b&gt; now'
    speak(bench, text, "Say")
    for tab in bench.get_by_role("tab").all():
        tab.click()
        expect(bench.get_by_role("tabpanel")).to_contain_text(re.compile("now", re.I))
        assert bench.locator("main img[src=x], main script, parsererror").count() == 0
    bench.get_by_label("Text", exact=True).fill("...")
    bench.get_by_role("button", name="Speak").click()
    expect(bench.get_by_role("alert")).to_contain_text("no words")
    bench.reload()
    expect(bench.get_by_label("Text", exact=True)).to_have_value(text)
    assert bench.evaluate("window.ran") is None


def test_a_dropped_recording_is_copied_edited_and_outlasts_the_server(page, token_server, recording_file, axe_findings):
    page.goto(token_server.url)
    expect(page.get_by_role("alert")).to_contain_text("token")
    page.goto(token_server.links["Workbench"])
    expect_edits(page, 0)
    assert "token" not in page.url
    files = {"lamb.wav": recording_file.read_bytes(), "lamb.txt": "We saw a lamb.".encode("utf-16")}
    dropped = page.evaluate_handle(
        """files => {
          const transfer = new DataTransfer();
          for (const [name, data] of Object.entries(files))
            transfer.items.add(new File([Uint8Array.from(atob(data), c => c.charCodeAt(0))], name));
          return transfer;
        }""",
        {name: base64.b64encode(data).decode() for name, data in files.items()},
    )
    page.dispatch_event("main", "drop", {"dataTransfer": dropped})
    expect(page.get_by_role("img", name="Spectrogram of the original")).to_be_visible()
    page.get_by_role("button", name="Original").click()
    drag(page, point_over(page, "f2", "AE"), 0, -20)
    expect_edits(page, 1)
    seconds = soundfile.info(recording_file).duration
    assert [sound["seconds"] for sound in page.evaluate("played")] == pytest.approx([seconds] * 3, abs=0.02)
    assert axe_findings(page) == []
    edited = download(page, "wav").read_bytes()

    token_server.kill()
    token_server.start()
    page.reload()
    expect_edits(page, 1)
    assert download(page, "wav").read_bytes() == edited
    page.get_by_role("link", name="Continuum").click()
    page.get_by_role("button", name="Make the continuum").click()
    expect(page.get_by_role("button", name="Play step 7")).to_be_visible()


def test_a_continuum_between_two_versions(bench, axe_findings):
    speak(bench, "bad", "bad")
    bench.get_by_role("button", name="Keep this version").click()
    speak(bench, "bed", "bed")
    bench.get_by_role("link", name="Continuum").click()
    bench.get_by_label("Steps").first.fill("3")
    bench.get_by_role("button", name="Make the continuum").click()
    bench.get_by_role("button", name="Play all").click()
    expect(bench.locator("#step-buttons :last-child.playing")).to_be_visible()
    first, middle, last = (sound["seconds"] for sound in bench.evaluate("played")[-3:])
    assert [first, last] == pytest.approx([sonorant.say(word).duration for word in ("bad", "bed")], abs=0.01)
    assert middle == pytest.approx((first + last) / 2, abs=0.01)
    assert bench.locator("#continuum-chart").evaluate("image => image.naturalWidth")
    assert axe_findings(bench) == []
    with bench.expect_download() as coming:
        bench.get_by_role("button", name="Download (ZIP)").click()
    with zipfile.ZipFile(coming.value.path()) as archive:
        assert {"continuum/step-03.wav", "continuum/manifest.json"} <= set(archive.namelist())
