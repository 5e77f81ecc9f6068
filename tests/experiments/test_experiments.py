import csv
import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from sonorant import SonorantError, Sound
from sonorant.stimuli import Experiment

CONDITIONS = '[stimuli]\nnatural = "natural"\nrule = "rule/*.wav"\n'


@pytest.fixture
def make(tmp_path):
    names = [f"{folder}/{item}" for folder in ("natural", "rule") for item in ("one", "two")]
    for name in (*names, *(f"steps/step-0{n}" for n in range(1, 6))):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        Sound(np.full(800, 0.25, np.float32), 8000).save(tmp_path / f"{name}.wav")
        (tmp_path / f"{name}.txt").write_text("What if you ride?")

    def write(text):
        (tmp_path / "test.toml").write_text(text, encoding="utf-8")
        return Experiment(tmp_path / "test.toml")

    return write


def take(experiment, listener, respond):
    session = experiment.session(listener)
    while trial := session.next_trial:
        session.answer(trial, respond(trial), rt_ms=700)


def files(experiment, listener):
    return [trial.stimuli[0].file for trial in experiment.trials(listener)]


@pytest.mark.parametrize(("stimuli", "listeners"), [(CONDITIONS, 4), ('stimuli = "steps"', 10)])
def test_counterbalancing_evens_out_places_and_neighbours(make, stimuli, listeners):
    experiment = make(f'task = "rating"\n{stimuli}')
    orders = [files(experiment, n + 1) for n in range(listeners)]
    count = len(orders[0])
    places = Counter(place for order in orders for place in enumerate(order))
    neighbours = Counter(pair for order in orders for pair in pairwise(order))
    assert (len(places), len(neighbours)) == (count * count, count * (count - 1))
    assert len(set(places.values())) == len(set(neighbours.values())) == 1


@pytest.mark.parametrize("order", ["random", "counterbalanced"])
def test_the_seed_decides_the_order(make, order):
    first, same, other = (
        files(make(f'task = "rating"\nseed = {seed}\nrepeats = 3\norder = "{order}"\nstimuli = "steps"'), 2)
        for seed in (1, 1, 2)
    )
    assert first == same != other
    assert sorted(first[:5]) == sorted(first[5:10]) and first[:5] != first[5:10]


def test_each_item_once_rotates_the_conditions(make):
    experiment = make(f'task = "transcription"\neach_item_once = true\n{CONDITIONS}')
    assert sorted(files(experiment, 1)) == ["natural/one.wav", "rule/two.wav"]
    assert sorted(files(experiment, 2)) == ["natural/two.wav", "rule/one.wav"]


def test_the_tape_has_its_pauses(make):
    experiment = make(
        'part_pause_ms = 2000\npause_ms = 300\nstimuli = {a = "natural/one.wav", b = "rule/one.wav"}\n'
        '[[part]]\ntask = "rating"\npreview = true\npreview_pause_ms = 100\n[[part]]\ntask = "pair"\ngap_ms = 200'
    )
    tape = experiment.tape()
    starts = np.flatnonzero(np.diff(tape.samples, prepend=0) > 0) / tape.rate
    assert starts == pytest.approx([1, 1.2, 3.4, 3.8, 6.2, 6.5, 6.9, 7.2])
    assert [(word.text, word.start) for word in tape.words] == [("1", 3.4), ("2", 3.8), ("3", 6.2), ("4", 6.9)]


def test_a_session_resumes_after_a_crash_in_the_middle_of_a_row(make):
    experiment = make('task = "rating"\nstimuli = "steps"')
    experiment.session("ben")
    session = experiment.session("anna")
    session.answer(1, 4)
    with pytest.raises(SonorantError, match="the next is 2"):
        session.answer(1, 4)
    with pytest.raises(SonorantError, match="not one of the choices"):
        session.answer(2, 6)
    with experiment.responses.open("a") as file:
        file.write("anna,2,2,rating,rat")
    resumed = Experiment(experiment.path).session("anna")
    assert (resumed.order, resumed.next_trial.number) == (2, 2)
    resumed.answer(2, "5", rt_ms=812.34)
    rows = list(csv.DictReader(experiment.responses.read_text().splitlines()))
    assert [(row["trial"], row["response"], row["rt_ms"]) for row in rows] == [("1", "4", ""), ("2", "5", "812.3")]
    assert session.next_trial.number == 3


def test_listeners_at_once_lose_nothing(make):
    experiment = make('task = "rating"\nstimuli = "steps"')
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda name: take(experiment, name, lambda _: 3), "abcdef"))
    assert experiment.results().responses == 30
    assert {experiment.session(name).order for name in "abcdef"} == set(range(1, 7))


def test_a_changed_design_cannot_misread_old_answers(make):
    take(make('task = "rating"\nstimuli = "steps"'), 1, lambda _: 3)
    with pytest.raises(SonorantError, match="put the design back"):
        make('task = "rating"\nseed = 9\nstimuli = "steps"').results()


def test_transcriptions_are_scored_and_stay_text(make):
    experiment = make(f'task = "transcription"\n{CONDITIONS}')
    take(
        experiment, 1, lambda trial: '=what if, "you"\nRIDE' if trial.stimuli[0].condition == "natural" else "if I hide"
    )
    take(experiment, 2, lambda _: "")
    assert "'=what if" in experiment.responses.read_text()
    means = experiment.results().tables["transcription"]["means"]
    assert [(row["condition"], row["mean"]) for row in means] == [("natural", 0.5), ("rule", 0.125)]


def test_ratings_are_compared_listener_by_listener(make):
    experiment = make(f'task = "rating"\n{CONDITIONS}')
    natural, rule = [5, 4, 4, 3, 5], [3, 4, 2, 1, 4]
    for n, own in enumerate(zip(natural, rule, strict=True), 1):
        take(experiment, n, lambda trial, own=own: own[trial.stimuli[0].condition == "rule"])
    tables = experiment.results().tables["rating"]
    [comparison] = tables["comparisons"]
    assert [row["mean"] for row in tables["means"]] == pytest.approx([4.2, 2.8])
    assert comparison["p"] == pytest.approx(stats.ttest_rel(natural, rule).pvalue)
    assert (comparison["higher"], comparison["lower"], comparison["sign_p"]) == (4, 0, pytest.approx(0.125))


def test_pairs_come_in_both_orders_and_give_the_papers_sign_test(make):
    experiment = make(f'task = "pair"\n{CONDITIONS}')
    for n in range(1, 18):  # four of the 17 always say "first" of one item, and five of the other

        def respond(trial, n=n):
            is_careless = n <= (4 if trial.stimuli[0].item == "one" else 5)
            return "first" if is_careless or trial.stimuli[0].condition == "natural" else "second"

        take(experiment, n, respond)
    tables = experiment.results().tables["pair"]
    assert [(row["votes"], row["of"]) for row in tables["votes"]] == [(59, 68), (9, 68)]
    assert [(row["changed"], row["consistent"]) for row in tables["consistency"]] == [(4, True), (5, False)]


def test_confusions(make):
    experiment = make(
        'task = "identification"\nchoices = ["a", "b", "c"]\nrepeats = 34\norder = "fixed"\n'
        'stimuli = [{file = "rule/one.wav", answer = "a"}, {file = "rule/two.wav", answer = "b"}]'
    )
    take(experiment, 1, lambda t: t.stimuli[0].answer if t.repeat <= 23 + (t.stimuli[0].answer == "a") else "c")
    results = experiment.results()
    tables = results.tables["identification"]
    assert [row["count"] for row in tables["confusions"]] == [24, 0, 10, 0, 23, 11]
    assert [row["transmitted"] for row in tables["transmission"]] == [True, False]
    assert "a  24 | b   0 | c  10" in str(results) and json.dumps(results.tables, allow_nan=False)
    assert len(results.plot().axes) == 2


def test_sheets_saved_by_a_spreadsheet_give_a_boundary(make, tmp_path):
    experiment = make('task = "identification"\nchoices = ["bed", "bad"]\nstimuli = "steps"')
    sheets = [tmp_path / f"{n}.csv" for n in (1, 2)]
    for n, sheet in enumerate(sheets, 1):
        experiment.save_sheet(sheet, n)
        assert "step" not in sheet.read_text()
        rows = [f"{n},0;{t.number};{'BAD' if t.stimuli[0].step > 1 + n else 1}" for t in experiment.trials(n)]
        sheet.write_text("\r\n".join(["My class", "Listener;Trial;Response", ";;", *rows]), encoding="utf-8-sig")
    results = experiment.results(*sheets)
    assert results.tables["identification"]["boundaries"][0]["boundary"] == pytest.approx(3)
    experiment.save_responses(tmp_path / "all.csv", *sheets)
    assert experiment.results(tmp_path / "all.csv") == results


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("task = ", r"test\.toml: Invalid value"),
        ("format = 2", "needs a newer Sonorant"),
        ('task = "rating"', "stimuli is missing"),
        ('task = "abx"', "task must be one of"),
        ('task = "rating"\nstimuli = "steps"\nrepeat = 2', "unknown key 'repeat'"),
        ('task = "rating"\nstimuli = "gone"', "no audio file is at"),
        ('task = "rating"\nstimuli = [[[1]]]', "a stimulus is a path"),
        ('task = "rating"\nstimuli = "steps"\nscale = [5, 1]', "highest rating"),
        ('task = "rating"\nstimuli = "steps"\nchoices = ["a", "b"]', "belongs to the task identification"),
        ('task = "identification"\nstimuli = "steps"', "has no choices"),
        ('task = "identification"\nstimuli = "steps"\nchoices = ["a", "A"]', "texts that differ"),
        ('task = "pair"\nstimuli = {a = "steps", b = "rule"}', "nothing to be paired with"),
        ('stimuli = "steps"\n[[part]]\ntask = "rating"\n[[part]]\ntask = "rating"', "part 2: an earlier part"),
        ('task = "pair"\nstimuli = "steps/*"\nrepeats = 1001', "repeats must be"),
    ],
)
def test_mistakes_in_a_design(make, text, message):
    with pytest.raises(SonorantError, match=message):
        make(text)
