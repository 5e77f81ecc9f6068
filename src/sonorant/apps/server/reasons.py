"""Why a control point lies where it does, for the page's inspector."""

from sonorant.apps.server.documents import Version, text_options
from sonorant.apps.server.messages import Fields, Json
from sonorant.pipeline import make_settings
from sonorant.pipeline.reasons import Reason, explain_pitch, explain_statement, quote_adjustments


def explain(version: Version, source: Fields, name: str, time_s: float) -> Json:
    """The rule's name, the place of its statement, and the lines to show."""
    return _find_reason(version, source, name, time_s)._asdict()


def _find_reason(version: Version, source: Fields, name: str, time_s: float) -> Reason:
    point = min(version.speech.control_points(name), key=lambda point: abs(point.time - time_s))
    if point.rule == "edit":
        return Reason("Your edit", "Undo takes it back.")
    stated = explain_statement(point.rule, name)
    if version.recording:
        return stated or Reason("Measured in the recording" if point.rule == "track" else point.rule, "")
    text, options = text_options(source)
    segment_number = sum(segment.start <= point.time + 1e-6 for segment in version.speech.segments[1:])
    if stated:
        added = quote_adjustments(point.rule, name, version.utterance, options["voice"], segment_number)
        return stated._replace(lines=(*stated.lines, *added))
    if name.upper() == "F0":
        return explain_pitch(text, make_settings(**options), segment_number)
    return Reason("The voice's resting value" if point.rule == "pause" else point.rule, "")
