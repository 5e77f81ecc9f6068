import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Ints = NDArray[np.int32]

def forward(
    cells: _Ints, links: _Ints, shares: _Floats, table: _Floats, shifts: _Floats, values: _Floats, picked: _Floats
) -> None: ...
def backward(
    cells: _Ints,
    links: _Ints,
    shares: _Floats,
    table: _Floats,
    shifts: _Floats,
    picked: _Floats,
    by_point: _Floats,
    by_table: _Floats,
) -> None: ...
