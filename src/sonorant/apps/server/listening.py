"""The private routes of an experiment: a listener's trials, and the experimenter's results.

A listener's browser makes a secret, and their name in the files ends with a digest of it. So the server has nothing
to remember across a restart, and knowing another listener's code or name opens nothing.
"""

import hashlib
import io
import re
from collections.abc import Callable

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from sonorant.apps.server.messages import Fields, Json, Refusal, json_response, taking_json
from sonorant.apps.server.workbench import as_svg
from sonorant.apps.streams import report
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound, join_sounds
from sonorant.editing.loudness import pad
from sonorant.experiments.design import MOST_TRIALS, Part
from sonorant.experiments.scoring import LONGEST_RESPONSE, read_response
from sonorant.formats.audio import at_rate, write_wav
from sonorant.stimuli import Experiment, Session, Trial

Work = Callable[[Fields], Json | Response]

_CODE = re.compile(r"(\w[\w .-]{0,39})?")
_SECRET = re.compile(r"[0-9a-f]{32}")


class Listening:
    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment

    def routes(self) -> list[Route]:
        posted = (self.trial, self.sound, self.preview, self.answer)
        return [
            Route("/listen/about", self.about),
            *(Route(f"/listen/{f.__name__}", taking_json(self._discreet(f)), methods=["POST"]) for f in posted),
            Route("/results", self.results),
            Route("/results/responses", self.responses),
        ]

    @staticmethod
    def _discreet(work: Work) -> Work:
        """The library's messages name files, which would give answers away. They go to the terminal."""

        def guarded(fields: Fields) -> Json | Response:
            try:
                return work(fields)
            except Refusal:
                raise
            except (SonorantError, OSError) as error:
                report(str(error))
                raise Refusal(500, "experiment_fault", "the experiment cannot go on; tell the experimenter") from None

        return guarded

    def about(self, _: Request) -> Response:
        return json_response({"title": self._experiment.title, "trials": len(self._experiment.trials())})

    def _session(self, fields: Fields) -> Session:
        code, secret = " ".join(fields.text("code", 200, "").split()), fields.text("secret", 200)
        if not _CODE.fullmatch(code):
            message = "a code may have up to 40 letters, digits, spaces, dots and hyphens"
            raise Refusal(400, "invalid_value", message, "code")
        if not _SECRET.fullmatch(secret):
            raise Refusal(400, "invalid_value", "this link is not whole; copy all of it", "secret")
        digest = hashlib.sha256(f"{secret}{code}".encode()).hexdigest()[:12]
        return self._experiment.session(f"{code or 'listener'}-{digest}")

    def _due(self, fields: Fields) -> tuple[Session, Trial]:
        session = self._session(fields)
        trial = session.next_trial
        if trial is None or trial.number != fields.whole("trial", 1, MOST_TRIALS):
            raise Refusal(409, "wrong_trial", "this is not the trial that comes next", "trial")
        return session, trial

    def _part(self, trial: Trial) -> Part:
        return next(part for part in self._experiment._design.parts if part.name == trial.part)

    def _progress(self, session: Session) -> Json:
        """Only what a listener may see: never the stimuli, nor the part's name."""
        trial = session.next_trial
        if trial is None:
            return {"total": len(session.trials), "trial": None}
        opening = next(each for each in session.trials if each.part == trial.part)
        shown = {name: getattr(trial, name) for name in ("number", "task", "question", "choices", "keys", "labels")}
        shown |= {"instructions": opening.instructions, "opens_part": trial.number == opening.number}
        return {"total": len(session.trials), "trial": shown | {"has_preview": self._part(trial).preview}}

    def trial(self, fields: Fields) -> Json:
        return self._progress(self._session(fields))

    def sound(self, fields: Fields) -> Response:
        """Written afresh, so that no name or tag of the file goes with it."""
        return _wav(self._experiment.sound(self._due(fields)[1]))

    def preview(self, fields: Fields) -> Response:
        """All of a part's stimuli, where its design lets listeners hear them first."""
        session, due = self._due(fields)
        part = self._part(due)
        if not part.preview:
            raise Refusal(403, "no_preview", "this part has no preview")
        sounds = [self._experiment.sound(t) for t in session.trials if t.part == due.part and t.repeat == 1]
        rate = max(sound.rate for sound in sounds)
        return _wav(join_sounds([pad(at_rate(sound, rate), 0, part.preview_pause_ms) for sound in sounds], rate))

    def answer(self, fields: Fields) -> Json:
        """The answer is on the disk before the reply, which holds the next trial, is sent."""
        session, trial = self._due(fields)
        rt_ms = fields.number("rt_ms", 0, 1e9)
        try:
            response = read_response(trial, fields.text("response", LONGEST_RESPONSE))
        except SonorantError as error:
            raise Refusal(400, "invalid_value", str(error), "response") from None
        try:
            session.answer(trial, response, rt_ms=rt_ms)
        except SonorantError:
            self._due(fields)  # another tab may have answered in the same moment
            raise
        return self._progress(session)

    def results(self, _: Request) -> Response:
        results = self._experiment.results()
        try:
            chart = as_svg(results.plot)
        except SonorantError:  # there is nothing to draw yet
            chart = None
        counts = {"listeners": results.listeners, "responses": results.responses}
        return json_response({"title": results.title, **counts, "tables": results.tables, "chart": chart})

    def responses(self, _: Request) -> Response:
        if not self._experiment.responses.exists():
            raise Refusal(404, "no_responses", "nobody has answered yet")
        return Response(self._experiment.responses.read_bytes(), media_type="text/csv")


def _wav(sound: Sound) -> Response:
    write_wav([sound], sound.rate, file := io.BytesIO())
    return Response(file.getvalue(), media_type="audio/wav")
