"""Times a peer, at its best settings, to a true RMS error of 0.1.

    peers.py best skimage|proxtv NOISY.tiff EXACT.tiff      prints the quickest setting as JSON
    peers.py time skimage|proxtv NOISY.tiff SETTING COUNT   prints the milliseconds of one run
    peers.py error RESULT.tiff EXACT.tiff                   prints the RMS distance
"""

import json
import math
import os
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np
import tifffile

LAMBDA = 30.0
TARGET = 0.1
# A setting that is heading for this many times the best time so far is dropped unfinished.
HOPELESS = 1.5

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


PEERS = {"skimage": skimage_settings, "proxtv": proxtv_settings}


def timed(solver: Solver, count: int) -> tuple[float, np.ndarray]:
    begun = time.perf_counter()
    result = solver(count)
    return 1000 * (time.perf_counter() - begun), result


def fewest_iterations(solver: Solver, exact: np.ndarray, limit_ms: float) -> tuple[int, float] | None:
    """A count that is at most 2% too low, which favours the peer, and about what it takes.

    Errors fall like a power of the count, so a secant on logarithmic axes needs few of these long runs.
    """
    too_few, enough, count, previous = 0, math.inf, 4, None
    while True:
        ms, result = timed(solver, count)
        error = rms(result, exact)
        too_few, enough = (count, enough) if error > TARGET else (too_few, count)
        if enough - too_few <= max(1, too_few // 50):
            return too_few + 1, ms * (too_few + 1) / count
        if ms * too_few / count > limit_ms:
            return None
        slope = math.log(previous[1] / error) / math.log(count / previous[0]) if previous else 0
        growth = math.exp(min(math.log(error / TARGET) / slope, math.log(8))) if slope > 0 else 2
        # Aiming a little past the target closes the bracket from its other side.
        aim = round(count * growth * (1.009 if error > TARGET else 0.991))
        previous, count = (count, error), int(min(max(aim, too_few + 1), enough - 1, 1.2 * count * limit_ms / ms + 1))


def best(peer: str, noisy_path: str, exact_path: str) -> dict[str, object]:
    exact, best_ms, winner = read(exact_path), math.inf, {}
    for setting, solver in PEERS[peer](read(noisy_path)):
        solver(2)
        found = fewest_iterations(solver, exact, HOPELESS * best_ms)
        if found and found[1] < best_ms:
            best_ms, winner = found[1], {"setting": setting, "iterations": found[0]}
    return winner


def time_once(peer: str, noisy_path: str, setting: str, count: str) -> float:
    solver = next(solver for name, solver in PEERS[peer](read(noisy_path)) if name == setting)
    solver(min(int(count), 20))
    return timed(solver, int(count))[0]


COMMANDS = {"best": best, "time": time_once, "error": lambda *paths: rms(*map(read, paths))}

if __name__ == "__main__":
    print(json.dumps(COMMANDS[sys.argv[1]](*sys.argv[2:])))
