"""Times a peer, at its best settings, to a true RMS error of 0.1.

    peers.py skimage|proxtv NOISY.tiff EXACT.tiff    prints the winner as JSON
    peers.py error RESULT.tiff EXACT.tiff            prints the RMS distance
"""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np
import tifffile

LAMBDA = 30.0
TARGET = 0.1
# A setting that is this many times slower than the best so far is dropped unfinished.
HOPELESS = 3.0

Solver = Callable[[int], np.ndarray]


def read(path: str) -> np.ndarray:
    return tifffile.imread(path).astype(float) * 255


def rms(first: np.ndarray, second: np.ndarray) -> float:
    return float(np.sqrt(np.mean((first - second) ** 2)))


def skimage_settings(noisy: np.ndarray) -> Iterator[tuple[str, Solver]]:
    from skimage.restoration import denoise_tv_chambolle

    for kind in ("float32", "float64"):
        data = noisy.astype(kind)
        yield kind, lambda count: denoise_tv_chambolle(data, weight=LAMBDA, eps=0, max_num_iter=count)


def proxtv_settings(noisy: np.ndarray) -> Iterator[tuple[str, Solver]]:
    from prox_tv import tv1_2d

    data = np.asfortranarray(noisy)
    # Only the first two use threads.
    threaded = [(method, threads) for method in ("dr", "pd") for threads in sorted({os.cpu_count() or 1, 1}, reverse=True)]
    for method, threads in threaded + [(method, 1) for method in ("yang", "kolmogorov", "condat", "chambolle-pock")]:
        yield f"{method}, threads: {threads}", lambda count: tv1_2d(data, LAMBDA, n_threads=threads, max_iters=count, method=method)


def timed(solver: Solver, count: int, exact: np.ndarray) -> tuple[float, float]:
    begun = time.perf_counter()
    result = solver(count)
    return 1000 * (time.perf_counter() - begun), rms(result, exact)


def fewest_iterations(solver: Solver, exact: np.ndarray, limit_ms: float) -> int | None:
    """To within 2%, from below for the peer's benefit when it is not exact."""
    low, high = 0, 8
    while (run := timed(solver, high, exact))[1] > TARGET:
        if run[0] > limit_ms or high > 20_000:
            return None
        low, high = high, 2 * high
    while high - low > max(1, high // 50):
        middle = (low + high) // 2
        low, high = (low, middle) if timed(solver, middle, exact)[1] <= TARGET else (middle, high)
    return low + 1


def main(mode: str, picture_path: str, exact_path: str) -> None:
    picture, exact = read(picture_path), read(exact_path)
    if mode == "error":
        print(rms(picture, exact))
        return
    best_ms, best = float("inf"), None
    for name, solver in (skimage_settings if mode == "skimage" else proxtv_settings)(picture):
        count = fewest_iterations(solver, exact, HOPELESS * best_ms)
        if count is not None and (ms := statistics.median(timed(solver, count, exact)[0] for _ in range(3))) < best_ms:
            best_ms, best = ms, {"setting": name, "iterations": count, "ms": ms}
    print(json.dumps(best))


if __name__ == "__main__":
    main(*sys.argv[1:])
