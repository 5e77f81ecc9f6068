"""`sonorant splice`."""

import os
import re
from argparse import Namespace

from sonorant import stimuli
from sonorant.apps.cli.speech_sources import open_pair
from sonorant.apps.streams import check_output, deliver
from sonorant.core.errors import SonorantError
from sonorant.editing.sources import transcribed
from sonorant.editing.speech import material_of
from sonorant.editing.storage import EXTENSIONS


def run(options: Namespace) -> None:
    check_output(options.output, options.first, options.second, options.lexicon)
    places = [float(place) if re.fullmatch(r"\d+\.?\d*|\.\d+", place) else place for place in options.at or ()]
    if len(places) > 2:
        raise SonorantError("--at takes one place, or one for each of the two")
    first, second = open_pair(options)
    if options.resonance:
        first, second = (speech.with_resonance(options.resonance) for speech in (first, second))
    at = (places[0], places[1]) if len(places) == 2 else places[0] if places else None
    spliced = stimuli.splice(first, second, at=at, smooth_ms=options.smooth, room=options.room)
    if os.path.splitext(options.output or "")[1].lower() in EXTENSIONS:
        spliced.save(options.output, natural=options.natural)
    else:
        sound = spliced.render(rate=options.sample_rate, seed=options.seed, natural=options.natural)
        deliver([sound], sound.rate, options.output)
    if options.output not in (None, "-"):
        print(f"Spliced: {transcribed(material_of(spliced))}")
