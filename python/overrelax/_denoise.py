"""`denoise` and `restore`."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Floats, checked_axis, checked_spacing, from_planes, real_array, strength_factors, to_planes
from ._result import Curve, OverrelaxWarning, Progress, Result
from ._settings import Settings, as_text, checked, keyword
from ._units import Extent, Units, doubts, units_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

IN_GREY_LEVELS = ("lambda", "epsilon", "tol")


def denoise(
    picture: ArrayLike,
    *,
    channel_axis: int | Literal["auto"] | None = "auto",
    data_range: float | None = None,
    spacing: Sequence[float] | NDArray[Any] | None = None,
    strength_map: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Minimises TV(u) + |u − picture|²/2λ, until the duality gap proves that the result is within `tol`.

    Parameters
    ----------
    picture
        A picture, a signal or a volume, of any real type. NaN and masked samples are left out, and come back.
    channel_axis
        The axis of the channels, or None. "auto" takes the last of three axes if it is at most 4 long. A picture's
        three channels are RGB and four are RGBA. Any others are solved one by one.
    data_range
        How much of the array's own units count as 255 grey levels, the unit of `lambda_`, `epsilon`, `tol` and the
        bound. The default is the full scale of 8-bit and 16-bit integers, 1 for floats that lie about 0 to 1, and
        otherwise 255.
    spacing
        The distance between samples along each axis but the channels'. Only the ratios count.
    strength_map
        A factor on λ for each pixel, height × width. It is 1 at the full scale of uint8 and uint16, and other types
        hold the factor itself.
    progress
        Called with a `Progress` about every 50 ms, and at the end. An exception from it ends the run.
    **settings
        Those of the command line, with underscores for hyphens, and `lambda_` for the strength.

    Raises
    ------
    TypeError, ValueError, MemoryError
        With the cause.
    """
    return _run(picture, channel_axis, data_range, spacing, strength_map, progress, checked(settings))


def restore(
    picture: ArrayLike,
    *,
    channel_axis: int | Literal["auto"] | None = "auto",
    data_range: float | None = None,
    strength_map: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """The best picture that Overrelax can make, with nothing to set. This is `denoise` with mode="restore".

    It examines the noise, and puts stages around the certified solve. The bound is on that solve, not on the picture.
    """
    given = checked(settings)
    if given.setdefault("mode", "restore") != "restore":
        raise ValueError(f"restore cannot take mode={given['mode']!r}. Call denoise.")
    return _run(picture, channel_axis, data_range, None, strength_map, progress, given)


def _run(
    picture: ArrayLike,
    channel_axis: object,
    data_range: float | None,
    spacing: Sequence[float] | NDArray[Any] | None,
    strength_map: ArrayLike | None,
    progress: Callable[[Progress], object] | None,
    settings: Mapping[str, float | str],
) -> Result:
    array = real_array(picture)
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, not {type(progress).__name__}.")
    axis = _channel_axis(channel_axis, array.shape)
    planes = to_planes(array, axis)
    if planes.size == 0 or planes.ndim == 1:
        raise ValueError(f"The array has the shape {array.shape}. It needs samples, and an axis beside the channels'.")
    steps = checked_spacing(spacing, planes.ndim - 1)
    extent = Extent.of(planes, settings.get("missing"))
    units = units_of(array.dtype, extent, data_range)
    is_guessed = data_range is None and any(settings.get(name) not in (None, "auto", 0) for name in IN_GREY_LEVELS)
    cautions = doubts(units, extent, settings.get("lambda")) if is_guessed else []

    is_picture = len(steps) == 2 and steps[0] == steps[1]
    if strength_map is not None and not is_picture:
        raise ValueError("strength_map is only for pictures with square pixels. channel_axis takes a stack by slices.")
    factors = None if strength_map is None else strength_factors(strength_map)
    task = Task(units, settings, None if is_picture else steps, progress, factors)
    is_rgba = is_picture and len(planes) == 4 and settings.get("color") != "per-channel"
    if is_rgba and np.mean((planes[3] == units.zero) | (planes[3] == units.zero + units.data_range)) < 0.5:
        cautions.append(
            'The fourth channel was taken as alpha, and comes back unchanged. color="per-channel" denoises all four.'
        )
    # Before the work, so that a filter which makes them errors saves it.
    _warn(cautions)
    out = planes.copy()
    apart = not (len(planes) == 1 or is_rgba or (is_picture and len(planes) == 3))
    result, alerts = task.solve(planes, out, apart)
    idle = []
    if apart and settings.get("color", "per-channel") != "per-channel":
        idle.append(f"color has no effect on {len(planes)} channels, each of which is solved alone.")
    _warn(alerts + idle)
    return replace(
        result,
        picture=from_planes(out, array, axis),
        warnings=cautions + result.warnings + idle,
        channels=tuple(channel and replace(channel, _input_type=array.dtype) for channel in result.channels),
        _input_type=array.dtype,
    )


def _warn(sentences: list[str]) -> None:
    for sentence in sentences:
        warnings.warn(sentence, OverrelaxWarning, stacklevel=4)


def _channel_axis(given: object, shape: tuple[int, ...]) -> int | None:
    if not (isinstance(given, str) and given == "auto"):
        return None if given is None else checked_axis(given, len(shape))
    if len(shape) == 3 and shape[2] <= 4:
        return 2
    if len(shape) > 2 and {shape[0], shape[-1]} & {3, 4}:
        raise ValueError(
            f"An array of the shape {shape} may or may not have channels. Give channel_axis, or None if it has none."
        )
    return None


@dataclass(frozen=True)
class Task:
    """All that the core needs beside the samples."""

    units: Units
    settings: Mapping[str, float | str]
    # None for a picture with square pixels.
    spacing: list[float] | None
    progress: Callable[[Progress], object] | None = None
    strength_map: NDArray[np.float64] | None = None

    def solve(self, planes: Floats, out: Floats, apart: bool = False) -> tuple[Result, list[str]]:
        """Overwrites `out`, and gives the result with those of its warnings that are more than suggestions."""
        progress = self.progress
        watcher = None if progress is None else lambda *standing: progress(Progress(*standing))
        settings = (as_text(self.settings), self.strength_map)
        answer = json.loads(_core.solve((planes, out), apart, self.units, settings, self.spacing, watcher))
        results = [
            plane and self._result(out[index], plane["outcome"], plane["curve"])
            for index, plane in enumerate(answer["planes"])
        ]
        if not apart:
            return results[0], answer["alerts"]
        merged = _with_infinities(answer["merged"])
        merged["missing"] += planes[0].size * results.count(None)
        totals = {name: merged[name] for name in ("bound", "ms", "energy", "missing", "notes", "warnings")}
        worst = results[answer["worst"]]
        return replace(worst, **totals, color="per-channel", channels=tuple(results)), answer["alerts"]

    def _result(self, picture: Floats, outcome: dict[str, Any], measurements: list[list[float | None]]) -> Result:
        iteration, ms, bound = np.array(measurements, dtype=np.float64).T
        curve = Curve(iteration.astype(np.int64), ms, np.where(np.isnan(bound), np.inf, bound))
        fields = {keyword(name): value for name, value in _with_infinities(outcome).items()}
        return Result(picture=picture, curve=curve, data_range=self.units.data_range, **fields)


def _with_infinities(outcome: dict[str, Any]) -> dict[str, Any]:
    """JSON has none, and gives null in their place."""
    return outcome | {name: np.inf for name in ("bound", "energy") if outcome[name] is None}
