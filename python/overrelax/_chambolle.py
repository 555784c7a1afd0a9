"""The drop-in replacement for `skimage.restoration.denoise_tv_chambolle`."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Floats, checked_axis, checked_spacing, from_planes, real_array, real_number, to_planes
from ._denoise import Task
from ._result import OverrelaxWarning
from ._units import Extent, Units

USUAL_EPS = 2.0e-4
USUAL_ITERATIONS = 200
# In grey levels: what the usual eps asks for, and the least that any does.
USUAL_TOL = 0.15
MIN_TOL = 0.005


def denoise_tv_chambolle(
    image: ArrayLike,
    weight: float = 0.1,
    eps: float = USUAL_EPS,
    max_num_iter: int = USUAL_ITERATIONS,
    *,
    channel_axis: int | None = None,
    spacing: Sequence[float] | NDArray[Any] | None = None,
) -> Floats:
    """Total-variation denoising in any number of dimensions, as scikit-image's function of this name.

    It minimises weight · Σ|∇u| + ½ Σ(u − image)², each channel alone. By default the result is proven to be within
    0.15 grey levels (RMS) of the minimiser, and for a signal it is exact.

    Parameters
    ----------
    image
        Integers are scaled as by `skimage.img_as_float`. NaN and masked samples are left out, and come back.
    weight
        How hard to smooth, in the units of that float image.
    eps
        The tolerance is 0.15 · √(eps / 2e-4) grey levels, and at least 0.005.
    max_num_iter
        Under the default of 200, a limit on the iterations. From 200 up, the limit is a hundred times this, so that
        the tolerance decides. A run that ends short of it gives an `OverrelaxWarning`.
    channel_axis
        The axis of the channels, or None if there is none.
    spacing
        The distance between samples along each other axis. Only the ratios count: `weight` keeps its meaning along
        the finest. scikit-image has no such argument.

    Returns
    -------
    An array of the same shape: float32 for float16 and float32, and otherwise float64.
    """
    array = real_array(image)
    weight, eps = real_number("weight", weight), real_number("eps", eps)
    limit = real_number("max_num_iter", max_num_iter)
    for name, number in (("weight", weight), ("eps", eps), ("max_num_iter", limit)):
        if not number >= 0:
            raise ValueError(f"{name} must be 0 or more, not {number:g}.")
    iterations = math.ceil(min(limit if limit < USUAL_ITERATIONS else 100 * limit, 1e9))
    tol = min(max(USUAL_TOL * math.sqrt(eps / USUAL_EPS), MIN_TOL), 255.0)

    axis = None if channel_axis is None else checked_axis(channel_axis, array.ndim)
    planes = to_planes(array, axis)
    steps = checked_spacing(spacing, planes.ndim - 1)
    if array.dtype.kind in "iu":
        planes *= 1.0 / np.iinfo(array.dtype).max
        np.maximum(planes, -1.0, out=planes)
    out = planes.copy()
    # An axis of one sample has no edges, so a single row is a signal.
    kept = [index for index, length in enumerate(planes.shape[1:]) if length > 1]
    if kept and planes.size > 0 and weight > 0:
        shape, steps = (1, *(planes.shape[index + 1] for index in kept)), [steps[index] for index in kept]
        for plane, result in zip(planes, out, strict=True):
            for trouble in _solve(plane.reshape(shape), result.reshape(shape), steps, weight, tol, iterations):
                warnings.warn(trouble, OverrelaxWarning, stacklevel=2)
    return from_planes(out, array, axis)


def _solve(plane: Floats, out: Floats, spacing: list[float], weight: float, tol: float, iterations: int) -> list[str]:
    extent = Extent.of(plane)
    if extent.span == 0:
        return []
    if extent.is_complete and weight >= extent.span:
        enough, mean = _core.flattening_weight(plane[0].astype(np.float64), spacing)
        if weight >= enough:
            out[...] = mean
            return []
    # A grey level is 1/255 of the usual full scale, unless the samples span less than that or are far larger. A few
    # large ones count only as far as the weight does, since they may be wild.
    full = min(max(extent.float_range, extent.top / 4, min(weight, extent.span / 8)), extent.span, 1e300)
    strength = min(255 * weight / full, 9e5 * (extent.span / full))
    settings: dict[str, float | str] = {
        "lambda": strength,
        "epsilon": 0.0,
        # Otherwise a small weight could leave the input as it is.
        "tol": tol * min(max(strength / 3, 1e-4), 1.0),
        "iterations": float(iterations),
        "missing": "none" if extent.is_complete else "auto",
    }
    units = Units(0.0, max(full, 1e-300), True, 8 * plane.itemsize, is_full=True)
    # The volumes' kernels serve two axes too. They know only this model, and are quicker at it than the pictures'.
    result, _ = Task(units, settings, spacing).solve(plane, out)
    if result.status == "converged":
        return []
    return [
        f"After {result.iterations} iterations, the result is only proven to be {result.claim}. Raise max_num_iter."
    ]
