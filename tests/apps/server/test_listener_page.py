"""A listener takes an experiment in Chromium, through a closed tab and a killed server."""

import csv

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the dev extra").expect


def wait_for_trial(page, number):
    expect(page.locator("#count")).to_have_text(f"{number} of 4")
    expect(page.locator("#choices button").first).to_have_attribute("aria-disabled", "false")


def test_an_experiment_from_welcome_to_charts(page, token_server, axe_findings):
    def rows():
        with open(token_server.options[1].replace(".toml", "-responses.csv"), encoding="utf-8-sig", newline="") as file:
            return [row for row in csv.DictReader(file) if row["listener"].startswith("Zoë 7-")]

    link = token_server.links["Listeners"]
    page.goto(link)
    expect(page.get_by_role("heading", level=1)).to_have_text("Vowels <b>&amp;</b> voices")
    assert axe_findings(page) == []
    page.get_by_label("Your code").fill("Zoë 7")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Which word is it?")).to_be_visible()
    assert axe_findings(page) == []
    page.keyboard.press("Enter")
    wait_for_trial(page, 1)
    page.wait_for_timeout(300)
    page.keyboard.press("x")
    page.keyboard.press("f")
    wait_for_trial(page, 2)
    [first] = rows()
    assert first["response"] == "bad" and float(first["rt_ms"]) >= 300
    assert axe_findings(page) == []

    context = page.context
    page.close()
    page = context.new_page()
    page.goto(f"{token_server.url}/listen")
    expect(page.get_by_role("heading", name="Go on from 2 of 4")).to_be_visible()
    page.get_by_role("button", name="Go on").click()
    wait_for_trial(page, 2)
    token_server.kill()
    page.get_by_role("button", name="bed").click()
    expect(page.get_by_role("alert")).to_contain_text("Nothing is lost")
    token_server.start()

    page.get_by_role("button", name="Hear them all first").click()
    expect(page.locator("#preview.playing")).to_be_visible()
    own_link = page.locator("#own-link").input_value()
    page.evaluate("localStorage.clear(), sessionStorage.clear()")
    page.goto(own_link)
    page.get_by_role("button", name="Start").click()
    wait_for_trial(page, 3)
    page.keyboard.type("10")
    page.get_by_role("button", name="Start").click()
    expect(page.locator("#typed")).to_be_focused()
    page.keyboard.type("<i>ah</i>")
    expect(page.get_by_role("button", name="Next", exact=True)).to_be_enabled()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()
    assert [row["response"] for row in rows()] == ["bad", "bed", "10", "<i>ah</i>"]

    page.goto(token_server.links["Results"])
    expect(page.get_by_role("img", name="Charts of the results")).to_be_visible()
    expect(page.get_by_role("group", name="rating: means")).to_contain_text("secret-condition")
    assert page.locator("#results-chart").evaluate("image => image.decode().then(() => image.naturalWidth)")
    assert axe_findings(page) == []


def test_a_listener_at_the_servers_own_computer_cannot_open_the_results(page, server):
    page.goto(f"{server.url}/#view=experiment")
    expect(page.get_by_role("heading", name="The results are for the experimenter")).to_be_visible()
    page.goto(server.links["Results"])
    expect(page.get_by_role("button", name="Download responses")).to_be_visible()
