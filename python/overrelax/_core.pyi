from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._units import Units

VERSION: str
SETTINGS: list[str]

def solve(
    buffers: tuple[Floats, Floats],
    apart: bool,
    units: Units,
    settings: tuple[list[tuple[str, str]], NDArray[np.float64] | None],
    spacing: Sequence[float] | None,
    progress: Callable[[int, float, float, float], object] | None,
) -> str: ...
def flattening_weight(samples: NDArray[np.float64], spacing: Sequence[float]) -> tuple[float, float]: ...
