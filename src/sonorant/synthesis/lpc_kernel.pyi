import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def predict(samples: _Floats, centres: _Floats, widths: _Floats, blurs: _Floats, reflections: _Floats) -> None: ...
def run_lattice(samples: _Floats, hop: float, reflections: _Floats, is_inverse: bool) -> None: ...
def add_grains(
    source: _Floats, origins: _Floats, places: _Floats, reaches: _Floats, gains: _Floats, out: _Floats
) -> None: ...
