"""Fit timing.toml: the numbers of MITalk's rules, the releases, the pauses, and the processes of the template."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from scipy import sparse

from sonorant import pipeline
from sonorant.core.descriptions import Context
from sonorant.core.errors import SonorantError
from sonorant.core.placing import Outline
from sonorant.core.toml_tables import Table
from sonorant.core.utterance import Segment, Utterance
from sonorant.fitting.prosody.duration_models import MitalkModel, ReleaseModel
from sonorant.fitting.prosody.least_squares import Floats, robust_weights, solve
from sonorant.fitting.prosody.observations import is_closure_hidden, measured_ms, measured_pauses, misphrased_words
from sonorant.fitting.prosody.writing import number, section
from sonorant.prosody.contexts import Fields, parse_prosodic
from sonorant.prosody.duration_clauses import RELEASE_KINDS, find_clauses, release_kind
from sonorant.prosody.duration_rules import FASTEST_WPM, SLOWEST_WPM, DurationRules, Percentages
from sonorant.prosody.facts import phrase_places, segment_contexts
from sonorant.voices.voice import Voice

_TEMPLATE = Path(__file__).parents[1] / "template" / "timing.toml"
_FITTED_LINE = re.compile(r'(?m)^"(?:(release) )?(?!fast )(.*)" = (\d+)$')
_PROCESS_SD = 0.15  # of the logarithm of a percentage
_STEPS = 12
_WPM = 192  # most speakers read faster than a rule voice is best understood
# Alignment squeezes a segment that the speaker left out to this. The voice says it, so at its spoken length.
_DROPPED_MS, _DROPPED_GLOTTAL_MS = 15.5, 5.5
_LONGEST_STEP = 0.5
_HUBER_SDS = 2.0
_PAUSE_PRIOR_CASES = 5
# Recordings of single sentences hold no pause between sentences, so those are at most so many commas long.
_MOST_COMMAS = {"group": 0.7, "colon": 1.6, "sentence": 2.0, "long_sentence": 2.5, "paragraph": 4.0}
_BEFORE_PAUSE = RELEASE_KINDS.index("before_pause")
# The least release of a stop, by RELEASE_KINDS. Readers hurry their aspiration, and there the textbook wins (Lisker
# and Abramson 1964; Klatt 1975). A last stop has nothing but its release to be heard by.
_LEAST_RELEASE_MS = {
    "P": (44, 50, 20, 0, 14, 65),
    "T": (54, 60, 28, 0, 0, 65),
    "K": (64, 68, 34, 0, 0, 65),
    "B": (0, 0, 0, 0, 0, 24),
    "D": (12, 0, 0, 0, 0, 24),
    "G": (22, 0, 0, 0, 0, 24),
}

# Fast speech is best understood when all of it shrinks alike, transitions too.
_RELEASE_POWER = 0.8
_RATE: dict[str, float | Sequence[float]] = {
    "vowel": (100, 104),
    "consonant": (102, 98),
    "release": (100 * _RELEASE_POWER, 95),
    "pause": (100, 130),
    "transition": 100,
}

_COMMENTS = {
    "rules": "MITalk's rules 2 to 11, in percent; classic/timing.toml says where each applies",
    "pause_ms": "by what ends the phrase",
    "rate": "each part's percent of a change of rate: [when slower, when faster]; transitions only shrink",
    "release_ms": f"burst and aspiration, or an affricate's noise\n[{', '.join(RELEASE_KINDS)}]",
    "inherent_ms": "[inherent, minimum]; of a stop or an affricate, the closure",
    "slow": "below this rate, a pause of at least this parts a content word from a function word after it",
}


@dataclass(slots=True)
class _Cases:
    """Measured times, with what the rules can see of each."""

    segments: list[Segment] = field(default_factory=list)
    codes: list[int] = field(default_factory=list)  # the clauses that apply, or the kind of release
    contexts: list[Fields] = field(default_factory=list)
    stretches: list[int] = field(default_factory=list)  # segments that are measured together share a number
    times_ms: list[float] = field(default_factory=list)

    def add(self, segment: Segment, code: int, context: Fields, time_ms: float, *, joins_last: bool = False) -> None:
        self.segments.append(segment)
        self.codes.append(code)
        self.contexts.append(context)
        self.stretches.append(self.stretches[-1] + (not joins_last) if self.stretches else 0)
        self.times_ms.append(time_ms)


def fit_timing(utterances: Sequence[Utterance], base_voice: Voice, base_share: float = 0) -> str:
    """The text of timing.toml, from utterances whose segments carry measured times."""
    base = base_voice.durations
    durations, releases = _collect(utterances)
    if not durations.segments:
        raise SonorantError("there are no aligned sentences to fit durations to")
    mitalk = MitalkModel(base, [base.row_of(s.phone, s.allophone) for s in durations.segments], durations.codes)
    template = _TEMPLATE.read_text(encoding="utf-8")
    lines = _FITTED_LINE.findall(template)
    usual, usual_of_releases = ({name: int(p) for kind, name, p in lines if kind == own} for own in ("", "release"))
    parameters, percentages = _fit(mitalk, durations, usual, base.duration_percent, base_share)
    rules, inherent_ms = mitalk.tables(parameters)
    table = ReleaseModel(base, [segment.phone for segment in releases.segments], releases.codes)
    parameters, of_releases = _fit(table, releases, usual_of_releases, base.release_percent, base_share)
    release_ms, pause_ms = table.table(parameters), _fit_pauses(utterances, base)

    def with_fitted(line: re.Match[str]) -> str:
        return f"{line[0].rpartition(' ')[0]} {number((of_releases if line[1] else percentages)[line[2]])}"

    processes = _FITTED_LINE.sub(with_fitted, template)

    def text_at(stretch: float) -> str:
        """With the speaker's times stretched, so that the file's own numbers are those of the default rate."""
        releases_ms = {symbol: np.multiply(row, stretch**_RELEASE_POWER) for symbol, row in release_ms.items()}
        tables: dict[str, Mapping[str, float | Sequence[float]]] = {
            "rules": rules | {"geminate": 100 * base.geminate},
            "pause_ms": pause_ms,
            "rate": _RATE,
            "slow": {"below_wpm": 150, "pause_ms": 60},
            "release_ms": {s: np.maximum(row, _LEAST_RELEASE_MS.get(s, 0)).tolist() for s, row in releases_ms.items()},
            "inherent_ms": {symbol: [max(stretch * ms, 1) for ms in row] for symbol, row in inherent_ms.items()},
        }
        sections = "\n".join(section(name, _COMMENTS[name], entries) for name, entries in tables.items())
        return (
            f"# Durations, fitted to {len(utterances)} recorded sentences.\n"
            "# duration = minimum + (inherent - minimum) x the product of the percentages of the rules that apply.\n\n"
            f"wpm = {_WPM}  # the default rate\n"
            f"natural_wpm = {_WPM}  # what these numbers give unscaled, on sentences of short words\n\n"
            f"{sections}\n{processes}"
        )

    stretch = 1.0
    for _ in range(3):
        unscaled = DurationRules.read(Table().extended("timing.toml", text_at(stretch)))
        stretch *= _natural_wpm(replace(base_voice, durations=unscaled)) / _WPM
    return text_at(stretch)


def _collect(utterances: Sequence[Utterance]) -> tuple[_Cases, _Cases]:
    durations, releases = _Cases(), _Cases()
    for utterance in utterances:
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
                    before = segments[place - 1]
                    joins_last = bool(place) and durations.segments[-1:] == [before] and _has_no_edge(before, segment)
                    durations.add(segment, clauses, context, duration_ms, joins_last=joins_last)
                if segment.phone.has_release and segment.is_released:
                    kind = release_kind(outline, place)
                    # A final stop is always released, for clarity, so only those that the speaker released count.
                    if release_ms > 0 or kind != _BEFORE_PAUSE:
                        releases.add(segment, kind, context, release_ms)
    return durations, releases


def _has_no_edge(before: Segment, segment: Segment) -> bool:
    """A vowel glides into /l/, /r/ or another vowel, so an aligner's edge between them means nothing."""
    return before.phone.is_vowel and (
        segment.phone.is_vowel or ("liquid" in segment.phone.features and not segment.stress)
    )


def _fit(
    model: MitalkModel | ReleaseModel, cases: _Cases, usual: dict[str, int], base: Percentages, base_share: float
) -> tuple[Floats, dict[str, float]]:
    """Gauss-Newton steps on the model's numbers and the processes' percentages.

    Each percentage keeps its `usual` direction, and starts from the base voice's if that has one.
    A duration's variance is taken to grow with its mean, so the fit keeps the mean of every class.
    """
    if not cases.segments:
        return model.prior, dict(usual)
    descriptions = [parse_prosodic(name) for name in usual]
    applies = np.array(
        [[each.matches(Context(*fields)) for each in descriptions] for fields in cases.contexts], np.float32
    )
    summed = sparse.csr_array((np.ones(len(applies), np.float32), (cases.stretches, np.arange(len(applies)))))
    times_ms, own_count = summed @ np.array(cases.times_ms), len(model.prior)
    directions = np.log(np.array(list(usual.values())) / 100)
    known = {rule.name: np.log(rule.factor) for rule in base.rules}
    start = np.concatenate([model.prior, [known.get(*each) for each in zip(usual, directions, strict=True)]])
    prior = start.copy()
    precision = np.concatenate([model.precision, np.full(len(usual), _PROCESS_SD**-2)])
    parameters = prior.copy()
    for _ in range(_STEPS):
        each_ms, slopes = model.predict(parameters[:own_count])
        each_ms = each_ms * np.exp(applies @ parameters[own_count:])
        predicted_ms = summed @ each_ms
        design = summed @ (np.hstack([slopes, applies]) * each_ms[:, None].astype(np.float32)) / predicted_ms[:, None]
        deviations = np.abs(times_ms - predicted_ms) / np.sqrt(predicted_ms)
        spread = max(1.25 * float(deviations.mean()), 0.1)
        weights = predicted_ms * robust_weights(deviations, _HUBER_SDS * spread) / spread**2
        step = solve(design, weights, (times_ms / predicted_ms - 1)[:, None], precision, (parameters - prior)[:, None])
        parameters += step[:, 0] / max(1, np.abs(step).max() / _LONGEST_STEP)
        is_reversed = np.append(np.zeros(own_count, bool), parameters[own_count:] * directions < 0)
        parameters[is_reversed] = prior[is_reversed] = 0  # the speaker lacks this process
        precision[is_reversed] = 1e9
    parameters += base_share * (start - parameters)
    percentages = np.clip(100 * np.exp(parameters[own_count:]), 10, 1000).tolist()
    return parameters[:own_count], dict(zip(usual, percentages, strict=True))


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
