import numpy as np
from numpy.typing import NDArray

from sonorant.analysis.klatt_fit.spectra import Spectra

_Floats = NDArray[np.float32]

def sweep(
    spectra: Spectra, values: _Floats, means: _Floats, precisions: _Floats, by_column: _Floats, is_backward: bool
) -> float: ...
def predict(spectra: Spectra, values: _Floats, powers: _Floats) -> None: ...
