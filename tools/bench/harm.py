"""Measures whether `mode=restore` does harm, on composed pictures, and prints a Markdown table."""

import argparse
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from composed import Case, draw_case
from numpy.typing import NDArray

# Seeds below this one may be fitted on.
FIRST_HELD_OUT = 1_000_000
# A picture that changes by fewer grey levels (RMS) is as good as unchanged.
UNSEEN_CHANGE = 2.0
MOST_LOSS_DB = 0.5
NEAR_BEST_DB = 1.5
# The strengths that a hand would try, in multiples of the noise's RMS.
BY_HAND = (0.25, 0.5, 0.9, 1.6)


@dataclass(frozen=True)
class Score:
    name: str
    noise: str
    change: float
    # In dB. Both are NaN for a clean picture.
    gain: float
    best_gain: float

    @property
    def is_harm(self) -> bool:
        return self.change > UNSEEN_CHANGE and not self.gain >= -MOST_LOSS_DB


def rms(difference: NDArray[Any]) -> float:
    return float(np.sqrt(np.mean(np.square(difference, dtype=np.float64))))


def score(binary: Path, case: Case, by_hand: bool) -> Score:
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.tiff"), Path(folder, "out.tiff")
        is_grey = case.samples.shape[3] == 1
        planes = case.samples[..., 0] if is_grey else case.samples
        tifffile.imwrite(source, planes, photometric="minisblack" if is_grey else "rgb")

        def restored(*settings: str) -> NDArray[np.float64]:
            command: list[str | Path] = [binary, source, "-o", result, "--mode=restore", "--threads=1", *settings]
            subprocess.run(command, check=True, capture_output=True)
            return np.asarray(tifffile.imread(result), np.float64).reshape(case.samples.shape)

        automatic, before = restored(), rms(case.samples - case.truth)
        change = rms(automatic - case.samples) / case.level
        if case.noise == "none":
            return Score(str(case), case.noise, change, np.nan, np.nan)
        tries = [restored(f"--lambda={share * before / case.setting_level:.3g}") for share in BY_HAND if by_hand]
        gains = [20 * np.log10(before / max(rms(each - case.truth), 1e-3 * before)) for each in [automatic, *tries]]
    return Score(str(case), case.noise, change, gains[0], max(0, *gains))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the overrelax command")
    parser.add_argument("--first", type=int, default=FIRST_HELD_OUT, help="the first seed")
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--no-hand", action="store_true", help="do not look for the best strength")
    parser.add_argument("--list", action="store_true", help="print every case")
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.cases)
    with ThreadPoolExecutor(2) as pool:
        scores = list(pool.map(lambda seed: score(arguments.binary, draw_case(seed), not arguments.no_hand), seeds))

    print("### Composed pictures\n")
    print(f"| Noise | Cases | Harmed | Mean gain, dB | Worst | Within {NEAR_BEST_DB} dB of the best by hand |")
    print("|---|---|---|---|---|---|")
    for noise in [*sorted({each.noise for each in scores}), "all"]:
        group = [each for each in scores if noise in (each.noise, "all")]
        noisy = [each for each in group if each.noise != "none"]
        cells = ["", f"changed by {max(each.change for each in group):.1f}", ""]
        if noisy:
            near = np.mean([each.gain >= each.best_gain - NEAR_BEST_DB for each in noisy])
            gains = [each.gain for each in noisy]
            cells = [f"{np.mean(gains):.2f}", f"{min(gains):.2f}", "" if arguments.no_hand else f"{near:.0%}"]
        print(f"| {noise} | {len(group)} | {sum(each.is_harm for each in group)} | {' | '.join(cells)} |")
    for each in scores if arguments.list else []:
        verdict = "HARM" if each.is_harm else "ok"
        print(f"{verdict} {each.name}: gain {each.gain:.2f} of {each.best_gain:.2f}, change {each.change:.2f}")


if __name__ == "__main__":
    main()
