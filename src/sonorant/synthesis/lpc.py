"""Linear prediction: a recording as a filter and a residual, and the pulses that take the residual's place."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sonorant.synthesis import lpc_kernel

Floats = NDArray[np.float64]

_EMPHASIS_HZ = 400.0  # the spectrum is tilted up from here before analysis, and down again after synthesis
_PULSE_REACH = 16  # samples


@dataclass(frozen=True, slots=True, eq=False)
class Prediction:
    rate: int
    hop: float  # samples from one frame to the next
    reflections: Floats  # frames by order
    residual: Floats

    def synthesize(self, excitation: Floats) -> Floats:
        """Pass an excitation through the filter. The residual itself gives the recording back."""
        from scipy import signal

        samples = np.array(excitation, np.float64)
        lpc_kernel.run_lattice(samples, self.hop, self.reflections, False)
        return np.asarray(signal.lfilter([1.0], _emphasis(self.rate), samples), np.float64)

    def power(self, places: Floats, widths: Floats) -> Floats:
        """The residual's mean square about each place. Soft edges keep a pulse from counting twice, or not at all."""
        energy = np.concatenate([[0.0], np.cumsum(self.residual**2)])
        index = np.arange(len(energy))
        centres = places + np.array([[-0.3], [0.0], [0.3]]) * widths
        sums = np.interp(centres + widths / 2, index, energy) - np.interp(centres - widths / 2, index, energy)
        return np.asarray(np.maximum(sums.mean(axis=0), 0) / widths)

    def pulses(self, places: Floats, periods: Floats, own_periods: Floats) -> Floats:
        """A train with the residual's power and no mean. A pulse may fall between two samples."""
        train, count = np.zeros(len(self.residual)), len(places)
        heights = np.sqrt(self.power(places, own_periods) * periods)
        impulse = np.ones(1)
        lpc_kernel.add_grains(impulse, np.zeros(count), places, np.full(count, float(_PULSE_REACH)), heights, train)
        middle = periods.max(initial=0) + _PULSE_REACH
        level = np.ones(2 * int(middle) + 2)
        lpc_kernel.add_grains(level, np.full(count, middle), places, periods, -heights / periods, train)
        return train


def predict(samples: Floats, rate: int, order: int, frame_s: float, windows_s: Floats, blurs_hz: Floats) -> Prediction:
    """Analyse a frame for each window. A frame's spectrum is first smoothed by a Gaussian of its `blurs_hz`."""
    residual = np.convolve(samples, _emphasis(rate))[: len(samples)]
    reflections = np.zeros((len(windows_s), order))
    centres = np.arange(len(windows_s), dtype=np.float64) * (frame_s * rate)
    lpc_kernel.predict(residual, centres, windows_s * rate, 2 * np.pi * blurs_hz / rate, reflections)
    lpc_kernel.run_lattice(residual, frame_s * rate, reflections, True)
    return Prediction(rate, frame_s * rate, reflections, residual)


def find_poles(samples: Floats, centres: Floats, width: float, order: int) -> NDArray[np.complex128]:
    """Those of the predictor about each centre. Places are in samples."""
    count = len(centres)
    reflections = np.zeros((count, order))
    if count:
        lpc_kernel.predict(
            samples, np.asarray(centres, np.float64), np.full(count, width), np.zeros(count), reflections
        )
    predictor = np.zeros((count, 0))
    for reflection in reflections.T[:, :, None]:
        predictor = np.hstack([predictor + reflection * predictor[:, ::-1], reflection])
    companions = np.tile(np.eye(order, k=-1), (count, 1, 1))
    companions[:, 0] = -predictor
    return np.linalg.eigvals(companions).astype(np.complex128)


def pulse_times(pitch_hz: Floats, frame_s: float) -> Floats:
    """When each cycle of a contour ends, in seconds."""
    cycles = np.concatenate([[0.0], np.cumsum((pitch_hz[:-1] + pitch_hz[1:]) / 2 * frame_s)])
    return np.asarray(np.interp(np.arange(1, cycles[-1]), cycles, np.arange(len(cycles)) * frame_s))


def _emphasis(rate: int) -> list[float]:
    return [1.0, -float(np.exp(-2 * np.pi * _EMPHASIS_HZ / rate))]
