"""From any array to the contiguous planes of floats that the core takes, and back."""

import math
import numbers
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]


def real_array(picture: ArrayLike) -> NDArray[Any]:
    array = picture if isinstance(picture, np.ma.MaskedArray) else np.asarray(picture)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"The array must hold real numbers, not {array.dtype}.")
    return array


def real_number(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    return float(value)


def checked_axis(channel_axis: Any, ndim: int) -> int:
    try:
        axis = operator.index(channel_axis)
    except TypeError:
        raise TypeError(f"channel_axis must be an integer or None, not {channel_axis!r}.") from None
    if not -ndim <= axis < ndim:
        raise ValueError(f"channel_axis is {axis}, and the array has {ndim} axes.")
    return axis % ndim


def checked_spacing(spacing: Sequence[float] | NDArray[Any] | None, ndim: int) -> list[float]:
    if spacing is None:
        return [1.0] * ndim
    if np.ndim(spacing) != 1 or len(spacing) != ndim:
        raise ValueError(f"spacing must hold {ndim} numbers, one for each axis but the channels', not {spacing!r}.")
    steps = [real_number("Each spacing", step) for step in spacing]
    if not all(0 < step < math.inf and step <= 1e12 * min(steps) for step in steps):
        raise ValueError(f"Spacings must be positive, finite, and within a factor of 1e12, not {spacing!r}.")
    return steps


def strength_factors(strength_map: ArrayLike) -> NDArray[np.float64]:
    """Full scale is 1, as in a file. The core checks the size and the values."""
    array = np.asanyarray(strength_map)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"strength_map must hold real numbers, not {array.dtype}.")
    if array.ndim != 2:
        raise ValueError(f"strength_map has the shape {array.shape}. It must be grey: height × width.")
    full_scale = np.iinfo(array.dtype).max if array.dtype.kind == "u" and array.itemsize <= 2 else 1
    return np.asarray(np.ma.filled(array.astype(np.float64), np.nan) / full_scale)


def float_type(dtype: np.dtype[Any]) -> type[np.floating[Any]]:
    """The type of a result, by scikit-image's rule."""
    return np.float32 if dtype.kind == "f" and dtype.itemsize <= 4 else np.float64


def to_planes(array: NDArray[Any], axis: int | None) -> Floats:
    """A private copy with the channels first, and NaN where the array is masked."""
    moved = array[np.newaxis] if axis is None else np.moveaxis(array, axis, 0)
    with np.errstate(over="ignore", invalid="ignore"):
        planes = np.array(np.ma.getdata(moved), dtype=float_type(array.dtype), order="C")
    if np.ma.is_masked(moved):
        planes[np.ma.getmaskarray(moved)] = np.nan
    return planes


def from_planes(planes: Floats, array: NDArray[Any], axis: int | None) -> Floats:
    """In the shape of `array`, with its mask and what lay under that."""
    result = np.ascontiguousarray(planes if axis is None else np.moveaxis(planes, 0, axis)).reshape(array.shape)
    if not isinstance(array, np.ma.MaskedArray):
        return result
    mask = np.ma.getmaskarray(array)
    with np.errstate(over="ignore", invalid="ignore"):
        result[mask] = array.data[mask]
    # The default fill value depends on the type.
    fill_value = array.fill_value if array.dtype == result.dtype else None
    return np.ma.MaskedArray(result, mask=mask.copy(), fill_value=fill_value)
