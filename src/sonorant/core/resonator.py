"""The response of Klatt's resonator, for code that must know what the synthesizer will do."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]


def resonator_gain(at_hz: Floats, hz: Floats, bandwidth_hz: Floats, rate: float) -> Floats:
    """As a ratio of amplitudes, which is 1 at 0 Hz (Klatt 1980, equations 1 to 3)."""
    radius, angle = np.exp(-np.pi * bandwidth_hz / rate), 2 * np.pi * at_hz / rate
    b, c = 2 * radius * np.cos(2 * np.pi * hz / rate), -(radius**2)
    gain: Floats = (1 - b - c) / np.hypot((1 - c) * np.cos(angle) - b, (1 + c) * np.sin(angle))
    return gain
