"""Fit timing.toml: the numbers of MITalk's rules, the releases, the pauses, and any further rules that pay."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from sonorant import pipeline
from sonorant.core.errors import SonorantError
from sonorant.core.placing import Outline
from sonorant.core.toml_tables import Table
from sonorant.core.utterance import Segment, Utterance
from sonorant.fitting.prosody.clear_timing import CLEAR_DURATIONS, CLEAR_RELEASES
from sonorant.fitting.prosody.duration_models import MitalkModel, ReleaseModel
from sonorant.fitting.prosody.observations import is_closure_hidden, measured_ms, measured_pauses, misphrased_words
from sonorant.fitting.prosody.search import Floats, RuleSearch, robust_weights, solve
from sonorant.fitting.prosody.writing import by_description, number, section
from sonorant.prosody.contexts import Fields
from sonorant.prosody.duration_clauses import RELEASE_KINDS, find_clauses, release_kind
from sonorant.prosody.duration_rules import FASTEST_WPM, SLOWEST_WPM, DurationRules, Percentages
from sonorant.prosody.facts import phrase_places, segment_contexts
from sonorant.voices.voice import Voice

_MOST_DURATION_RULES, _MOST_RELEASE_RULES = 230, 40  # which keeps the file under 18 kB
_ROUNDS, _RULES_A_ROUND = 12, 40
_NEW_RULE_SD, _BASE_RULE_SD = 0.15, 0.06  # of the logarithm of a rule's factor
_CLEAR_WPM = 180  # the fastest default rate; most speakers read faster than a rule voice is best understood
# Alignment squeezes a segment that the speaker left out to this. The voice says it, so at its spoken length.
_DROPPED_MS, _DROPPED_GLOTTAL_MS = 15.5, 5.5
_LONGEST_STEP = 0.5
_HUBER_SDS = 2.0
_PAUSE_PRIOR_CASES = 5
# Recordings of single sentences hold no pause between sentences, so those are at most so many commas long.
_MOST_COMMAS = {"group": 0.7, "colon": 1.6, "sentence": 2.0, "long_sentence": 2.5, "paragraph": 4.0}
_BEFORE_PAUSE = RELEASE_KINDS.index("before_pause")
_FINAL_RELEASE_MS = (63.0, 22.0)  # the least, voiceless and voiced: a last stop has nothing else to be heard by

_COMMENTS = {
    "rules": "MITalk's rules 2 to 11, in percent; classic/timing.toml says where each applies",
    "pause_ms": "by what ends the phrase",
    "rate": "how much of a change of rate each part takes, in percent: [when slower, when faster]",
    "release_ms": f"burst and aspiration, or an affricate's noise\n[{', '.join(RELEASE_KINDS)}]",
    "inherent_ms": "[inherent, minimum]; of a stop or an affricate, the closure",
    "duration_percent": "each description that matches a segment multiplies its duration",
    "release_percent": "the same for releases",
}


@dataclass(slots=True)
class _Cases:
    """Measured times, with what the rules can see of each."""

    segments: list[Segment] = field(default_factory=list)
    codes: list[int] = field(default_factory=list)  # the clauses that apply, or the kind of release
    contexts: list[Fields] = field(default_factory=list)
    sentences: list[int] = field(default_factory=list)
    times_ms: list[float] = field(default_factory=list)

    def add(self, segment: Segment, code: int, context: Fields, sentence: int, time_ms: float) -> None:
        self.segments.append(segment)
        self.codes.append(code)
        self.contexts.append(context)
        self.sentences.append(sentence)
        self.times_ms.append(time_ms)


def fit_timing(utterances: Sequence[Utterance], base_voice: Voice) -> str:
    """The text of timing.toml, from utterances whose segments carry measured times."""
    base = base_voice.durations
    durations, releases = _collect(utterances)
    if not durations.segments:
        raise SonorantError("there are no aligned sentences to fit durations to")
    mitalk = MitalkModel(base, [base.row_of(s.phone, s.allophone) for s in durations.segments], durations.codes)
    parameters, duration_percent = _fit(
        mitalk, durations, _unclear(base.duration_percent, CLEAR_DURATIONS), _MOST_DURATION_RULES
    )
    rules, inherent_ms = mitalk.tables(parameters)
    table = ReleaseModel(base, [segment.phone for segment in releases.segments], releases.codes)
    parameters, release_percent = _fit(
        table, releases, _unclear(base.release_percent, CLEAR_RELEASES), _MOST_RELEASE_RULES
    )
    elasticity = {name: [100 * power for power in powers] for name, powers in base.elasticity.items()}
    release_ms = table.table(parameters)
    for phone, row in base.release_ms.items():
        fitted = release_ms[phone.symbol]
        fitted[_BEFORE_PAUSE] = max(
            fitted[_BEFORE_PAUSE], min(row[_BEFORE_PAUSE], _FINAL_RELEASE_MS["voiced" in phone.features])
        )
    tables: dict[str, Mapping[str, float | Sequence[float]]] = {
        "rules": rules,
        "pause_ms": _fit_pauses(utterances, base),
        "rate": elasticity,
        "release_ms": release_ms,
        "inherent_ms": inherent_ms,
        "duration_percent": _clear(duration_percent, CLEAR_DURATIONS),
        "release_percent": _clear(release_percent, CLEAR_RELEASES),
    }
    sections = "\n".join(section(name, _COMMENTS[name], entries) for name, entries in tables.items())
    unscaled = DurationRules.read(Table().extended("timing.toml", f"wpm = 180\nnatural_wpm = 180\n{sections}"))
    return (
        f"# Durations, fitted to {len(utterances)} recorded sentences.\n"
        "# duration = minimum + (inherent - minimum) x the product of the percentages of the rules that apply.\n\n"
        f"wpm = {number(min(base.wpm, _CLEAR_WPM))}  # the default rate\n"
        f"natural_wpm = {number(_natural_wpm(replace(base_voice, durations=unscaled)))}"
        f"  # the speaker's rate: what these numbers give unscaled, on sentences of short words\n\n{sections}"
    )


def _clear(fitted: Mapping[str, float], clear: Mapping[str, float]) -> dict[str, float]:
    """The fitted percentages, and then those of clear speech. Where both have a description, they multiply."""
    return by_description(list(fitted), list(fitted.values())) | {
        name: fitted.get(name, 100) * factor for name, factor in clear.items()
    }


def _unclear(rules: Percentages, clear: Mapping[str, float]) -> dict[str, float]:
    """A base voice's factors less those of clear speech, which would otherwise be laid on twice."""
    factors = {name: factor / clear.get(name, 1) for name, factor in zip(rules.names, rules.factors, strict=True)}
    return {name: factor for name, factor in factors.items() if name not in clear or abs(factor - 1) > 0.02}


def _collect(utterances: Sequence[Utterance]) -> tuple[_Cases, _Cases]:
    durations, releases = _Cases(), _Cases()
    for sentence, utterance in enumerate(utterances):
        misphrased = misphrased_words(utterance)
        for phrase, order in zip(utterance.phrases, phrase_places(utterance.phrases), strict=True):
            segments, outline = phrase.segments, Outline(phrase)
            for place, (clauses, context) in enumerate(
                zip(find_clauses(outline), segment_contexts(outline, order > 0), strict=True)
            ):
                segment = segments[place]
                duration_ms, release_ms = measured_ms(segment)
                is_hidden_nucleus = segment.phone.is_vowel and not segment.citation
                is_dropped = duration_ms + release_ms <= (
                    _DROPPED_GLOTTAL_MS if segment.phone.symbol == "Q" else _DROPPED_MS
                )
                if segment.word in misphrased or is_hidden_nucleus or is_dropped:
                    continue
                if not is_closure_hidden(phrase, place):
                    durations.add(segment, clauses, context, sentence, duration_ms)
                if segment.phone.has_release and segment.is_released:
                    kind = release_kind(outline, place)
                    # A final stop is always released, for clarity, so only those that the speaker released count.
                    if release_ms > 0 or kind != _BEFORE_PAUSE:
                        releases.add(segment, kind, context, sentence, release_ms)
    return durations, releases


def _fit(
    model: MitalkModel | ReleaseModel, cases: _Cases, base: dict[str, float], most_rules: int
) -> tuple[Floats, dict[str, float]]:
    """Gauss-Newton steps on all numbers, by turns with a search for further rules.

    A duration's variance is taken to grow with its mean, so the fit keeps the mean of every class.
    The base voice's rules are all refitted, so that none shows through from a voice that is inherited.
    """
    if not cases.segments:
        return model.prior, {name: 100 * factor for name, factor in base.items()}
    times_ms = np.array(cases.times_ms)
    search = RuleSearch(cases.contexts, cases.sentences, list(base))
    own_count = len(model.prior)
    prior = np.concatenate([model.prior, np.log(list(base.values()))])
    precision = np.concatenate([model.precision, np.full(len(base), _BASE_RULE_SD**-2)])
    parameters = prior.copy()

    def linearize() -> tuple[Floats, Floats, Floats]:
        predicted_ms, slopes = model.predict(parameters[:own_count])
        rules = search.design
        predicted_ms = predicted_ms * np.exp(rules @ parameters[own_count:])
        deviations = np.abs(times_ms - predicted_ms) / np.sqrt(predicted_ms)
        spread = max(1.25 * float(deviations.mean()), 0.1)
        weights = predicted_ms * robust_weights(deviations, _HUBER_SDS * spread) / spread**2
        return np.hstack([slopes, rules]), weights, (times_ms / predicted_ms - 1)[:, None]

    def improve(steps: int) -> None:
        for _ in range(steps):
            step = solve(*linearize(), precision, (parameters - prior)[:, None])[:, 0]
            parameters[:] += step / max(1, np.abs(step).max() / _LONGEST_STEP)

    improve(8)
    for _ in range(_ROUNDS):
        design, weights, residual = linearize()
        room = min(_RULES_A_ROUND, most_rules - len(search.names))
        added = search.grow(design, precision, weights, residual, _NEW_RULE_SD**-2, room) if room > 0 else 0
        if not added:
            break
        prior, parameters = np.pad(prior, (0, added)), np.pad(parameters, (0, added))
        precision = np.pad(precision, (0, added), constant_values=_NEW_RULE_SD**-2)
        improve(2)
        design, weights, residual = linearize()
        stays = np.append(
            np.ones(own_count, bool), search.prune(design, precision, weights, residual, parameters[:, None])
        )
        prior, precision, parameters = prior[stays], precision[stays], parameters[stays]
        improve(1)
    improve(2)
    percentages = np.clip(100 * np.exp(parameters[own_count:]), 10, 1000).tolist()
    return parameters[:own_count], dict(zip(search.names, percentages, strict=True))


def _fit_pauses(utterances: Sequence[Utterance], base: DurationRules) -> dict[str, float]:
    measured = [pause for utterance in utterances for pause in measured_pauses(utterance)]

    def typical_ms(kind: str, prior_ms: float) -> float:
        lengths_ms = [length_ms for name, length_ms in measured if name == kind]
        trust = len(lengths_ms) / (len(lengths_ms) + _PAUSE_PRIOR_CASES)
        return min(prior_ms + trust * (float(np.median(lengths_ms or [prior_ms])) - prior_ms), 10_000)

    comma_ms = typical_ms("comma", base.pause_ms["comma"])
    return {
        kind: typical_ms(kind, min(prior_ms, comma_ms * _MOST_COMMAS.get(kind, 1.0))) if kind != "comma" else comma_ms
        for kind, prior_ms in base.pause_ms.items()
    }


def _natural_wpm(voice: Voice) -> float:
    """Words over speech time, on plain sentences, so that a rate means the same in every voice."""
    lines = (Path(__file__).parent / "rate_sentences.txt").read_text(encoding="utf-8").splitlines()
    text = " ".join(line for line in lines if not line.startswith("#"))
    settings = pipeline.Settings(voice)
    total_ms = 0.0
    for utterance in pipeline.read(text, settings):
        pipeline.run(utterance, settings, last="durations")
        total_ms += sum(segment.duration_ms + segment.release_ms for segment in utterance.segments)
        total_ms += sum(phrase.pause_ms for phrase in utterance.phrases[:-1])
    return float(np.clip(len(text.split()) * 60_000 / total_ms, SLOWEST_WPM, FASTEST_WPM))
