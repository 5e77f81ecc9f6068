"""Fit a voice's timing.toml and pitch.toml to aligned recordings."""

from sonorant.fitting.prosody.pitch import fit_pitch
from sonorant.fitting.prosody.timing import fit_timing

__all__ = ["fit_pitch", "fit_timing"]
