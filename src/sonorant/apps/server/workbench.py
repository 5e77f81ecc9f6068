"""The private routes behind the page's Speak, Copy and Continuum."""

import asyncio
import io
import shutil
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

import sonorant
from sonorant import pipeline
from sonorant.apps.server import documents, reasons, views
from sonorant.apps.server.messages import Fields, Json, Refusal, json_response, read_body, taking_json
from sonorant.apps.server.speech_api import voice_rows
from sonorant.editing.blending import SCALES, TIMING
from sonorant.formats.audio import at_rate
from sonorant.pipeline import CORE_RATE
from sonorant.pipeline.trace import format_trace
from sonorant.stimuli import Continuum, continuum

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LARGEST_DOCUMENT_BYTES = 4 << 20
MOST_STEPS = 25
LONGEST_CONTINUUM_S = 300  # all its steps together
DOWNLOADS = ("wav", "csv", "TextGrid", "PitchTier", "KlattGrid", "json")
_MOVING = {
    "all": None,
    "formants": ["F1", "F2", "F3", "F4"],
    "pitch": ["F0"],
    "timing": [TIMING],
}
_WIDENING = 1.6
_DRAWING = threading.Lock()  # matplotlib's caches of fonts are not safe among threads


def as_svg(plot: Callable[[], "Figure"]) -> str:
    """Reshaped from a printed page to a wide screen, and without the title that the page already shows."""
    with _DRAWING:
        figure = plot()
        figure.suptitle("")
        figure.set_figwidth(_WIDENING * figure.get_figwidth())
        figure.savefig(picture := io.StringIO(), format="svg")
    return picture.getvalue()


class Workbench:
    def __init__(self, experiment_title: str | None) -> None:
        self._library, self._experiment_title = documents.Library(), experiment_title
        self._copying = asyncio.Lock()  # one at a time, so that memory is bounded

    def routes(self) -> list[Route]:
        posted = (self.speech, self.original, self.reason, self.structure, self.download, self.steps, self.steps_zip)
        return [
            Route("/setup", self.setup),
            Route("/recordings", self.upload, methods=["POST"]),
            *(Route(f"/{f.__name__}", taking_json(f, LARGEST_DOCUMENT_BYTES), methods=["POST"]) for f in posted),
        ]

    def setup(self, _: Request) -> Response:
        limits = {"text": documents.LONGEST_TEXT, "upload": documents.LARGEST_UPLOAD_BYTES}
        return json_response({"voices": voice_rows(), "experiment": self._experiment_title, "limits": limits})

    async def upload(self, request: Request) -> Response:
        options = documents.upload_options(Fields(dict(request.query_params), "the query"))
        data = await read_body(request, documents.LARGEST_UPLOAD_BYTES)
        async with self._copying:
            return json_response({"recording": await run_in_threadpool(self._library.add_recording, data, *options)})

    def speech(self, document: Fields) -> Json:
        return views.speech_view(self._library.open(document))

    def original(self, document: Fields) -> Json:
        recording = self._library.open(document).recording
        if recording is None:
            raise Refusal(400, "invalid_value", "this speech is not a copy of a recording", "source")
        return views.sound_view(at_rate(recording, CORE_RATE))

    def reason(self, document: Fields) -> Json:
        version = self._library.open(document)
        name, time_s = document.choice("track", version.speech.tracks.names), document.number("time", 0, 1e6)
        return reasons.explain(version, document.part("source"), name, time_s)

    def structure(self, document: Fields) -> Json:
        version, source = self._library.open(document), document.part("source")
        if version.recording:
            text, trace = source.text("text", documents.LONGEST_TEXT), None
        else:
            text, options = documents.text_options(source)
            trace = "\n".join(format_trace(text, pipeline.make_settings(**options)))
        junction = [
            {"j_svg": each.j_svg, "a_svg": each.a_svg, "j_tree": each.j_tree, "a_tree": each.a_tree}
            for each in (() if source.raw.get("phonetic") else sonorant.trees(text))
        ]
        return {"prosodic": views.tree_view(version.utterance), "junction": junction, "trace": trace}

    def download(self, document: Fields) -> Response:
        kind = document.choice("kind", DOWNLOADS)
        with tempfile.TemporaryDirectory() as folder:
            self._library.open(document).speech.save(path := Path(folder, f"speech.{kind}"))
            return Response(path.read_bytes(), media_type="application/octet-stream")

    def _continuum(self, fields: Fields) -> Continuum:
        steps = fields.whole("steps", 2, MOST_STEPS)
        first, second = (self._library.open(fields.part(end)).speech for end in ("first", "second"))
        if steps * max(first.duration, second.duration) > LONGEST_CONTINUUM_S:
            message = f"the steps together would be over the limit of {LONGEST_CONTINUUM_S} seconds; ask for fewer"
            raise Refusal(400, "sound_too_long", message, "steps")
        moving, scale = _MOVING[fields.choice("moving", _MOVING, "all")], fields.choice("scale", SCALES, "hz")
        return continuum(first, second, steps=steps, parameters=moving, scale=scale)

    def steps(self, fields: Fields) -> Json:
        made = self._continuum(fields)
        return {"sounds": [views.sound_view(sound) for sound in made.sounds()], "chart": as_svg(made.plot)}

    def steps_zip(self, fields: Fields) -> Response:
        with tempfile.TemporaryDirectory() as folder:
            self._continuum(fields).save(Path(folder, "continuum"))
            archive = shutil.make_archive(str(Path(folder, "steps")), "zip", folder, "continuum")
            return Response(Path(archive).read_bytes(), media_type="application/zip")
