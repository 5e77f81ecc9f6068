from sonorant import stimuli as stimuli
from sonorant.copying.folder import copy_folder as copy_folder
from sonorant.copying.options import Copy as Copy
from sonorant.copying.recording import copy as copy
from sonorant.copying.repitch import repitch as repitch
from sonorant.core.errors import SonorantError as SonorantError
from sonorant.core.errors import SonorantWarning as SonorantWarning
from sonorant.core.sound import Sound as Sound
from sonorant.core.tracks import Tracks as Tracks
from sonorant.core.utterance import Utterance as Utterance
from sonorant.exchange.track_files import read_tracks as read_tracks
from sonorant.exchange.track_files import write_tracks as write_tracks
from sonorant.formats.prosynth_xml import read_utterance as read_utterance
from sonorant.formats.prosynth_xml import write_utterance as write_utterance
from sonorant.measuring.recordings import measure as measure
from sonorant.measuring.table import Measurements as Measurements
from sonorant.pipeline.speaking import analyze as analyze
from sonorant.pipeline.speaking import say as say
from sonorant.pipeline.speaking import stream as stream
from sonorant.pipeline.speaking import tracks as tracks
from sonorant.pipeline.trees import trees as trees
from sonorant.synthesis.rendering import render as render
from sonorant.voices.loading import list_voices as list_voices
from sonorant.voices.loading import load_voice as load_voice
from sonorant.voices.voice import Voice as Voice

__version__: str
