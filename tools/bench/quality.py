"""Measures how well `lambda=auto` cleans pictures, and prints Markdown tables."""

import argparse
import io
import json
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image
from scipy.optimize import minimize_scalar
from skimage import data
from skimage.restoration import denoise_tv_chambolle

Levels = NDArray[np.floating]
# 8-bit samples, or unclipped grey levels.
Pixels = NDArray[np.uint8] | Levels
SAMPLES = Path(__file__).parents[2] / "www" / "samples"
COLOR_PHOTOS = ("astronaut", "chelsea", "coffee")
# These come inside the scikit-image package, so nothing is downloaded.
TEXTURES = ("grass", "gravel", "brick", "immunohistochemistry", "text")
COLOR_MODES = ("luma-chroma", "coupled", "per-channel")


def read(source: Path | io.BytesIO) -> Pixels:
    with Image.open(source) as picture:
        return np.asarray(picture.convert("L" if picture.mode == "L" else "RGB"))


def photo(name: str) -> Pixels:
    return np.asarray(getattr(data, name)()) if name in TEXTURES else read(SAMPLES / f"{name}.png")


def rounded(levels: Levels) -> Pixels:
    return np.clip(np.round(levels), 0, 255).astype(np.uint8)


def with_noise(clean: Pixels, sigma: float) -> Levels:
    return clean + np.random.default_rng(1).normal(0, sigma, clean.shape)


def with_shot_noise(clean: Pixels, levels_per_photon: float) -> Pixels:
    return rounded(np.random.default_rng(1).poisson(clean / levels_per_photon) * levels_per_photon)


def through_jpeg(pixels: Pixels, quality: int) -> Pixels:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=quality)
    return read(file)


def psnr(pixels: Pixels, truth: Pixels) -> float:
    error = float(np.mean((pixels.astype(np.float64) - truth) ** 2))
    return float(10 * np.log10(255**2 / error)) if error else float("inf")


def denoise(binary: Path, noisy: Pixels, color: str = COLOR_MODES[0]) -> tuple[Pixels, float]:
    """The command's result with its default settings, and the lambda that it chose."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.tiff"), Path(folder, "out.png")
        samples = noisy if noisy.dtype == np.uint8 else (noisy / 255).astype(np.float32)
        tifffile.imwrite(
            source, samples, photometric="rgb" if noisy.ndim == 3 else "minisblack", metadata=None
        )
        command = [str(binary), str(source), "-o", str(result), "--depth", "8", "--color", color, "--json"]
        run = subprocess.run(command, check=False, capture_output=True, text=True)
        if run.returncode:
            raise SystemExit(run.stderr)
        return read(result), float(json.loads(run.stdout)["lambda"])


def best_chambolle(noisy: Pixels, clean: Pixels, sigma: float) -> float:
    """scikit-image's PSNR at its best weight, with the better of its default stop and a tighter one."""

    def loss(weight: float, stop: float) -> float:
        result = denoise_tv_chambolle(noisy.astype(np.float32), weight=weight, eps=stop, channel_axis=-1)
        return -psnr(rounded(result), clean)

    search = {"bounds": (0.2 * sigma, 1.5 * sigma), "options": {"xatol": 0.02 * sigma}}
    return max(-float(minimize_scalar(loss, args=(stop,), **search).fun) for stop in (2e-4, 2e-5))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    print(f"### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(
            f"| {' | '.join(cell if isinstance(cell, str) else f'{cell:.2f}' for cell in row)} |", flush=True
        )
    print()


def white_noise(binary: Path, title: str, store: Callable[[Levels], Pixels]) -> None:
    def row(name: str, sigma: int) -> list[str | float]:
        clean = photo(name)
        noisy = store(with_noise(clean, sigma))
        (result, strength), theirs = denoise(binary, noisy), best_chambolle(noisy, clean, sigma)
        ours = psnr(result, clean)
        others = [psnr(denoise(binary, noisy, color)[0], clean) for color in COLOR_MODES[1:]]
        return [name, str(sigma), strength, psnr(noisy, clean), theirs, ours, ours - theirs, *others]

    header = ["Photo", "σ", "λ", "Noisy", "scikit-image", "Overrelax", "Lead", *COLOR_MODES[1:]]
    rows = (row(name, sigma) for sigma in (10, 25) for name in COLOR_PHOTOS)
    print_table(f"White noise, {title}: PSNR in dB", header, rows)


def other_noise(binary: Path) -> None:
    def row(name: str, noise: str, noisy: Pixels) -> list[str | float]:
        result, strength = denoise(binary, noisy)
        before = psnr(noisy, photo(name))
        return [name, noise, strength, before, psnr(result, photo(name)) - before]

    grey = [("camera", 10), ("camera", 25), ("gravel", 10)]
    rows = [row(name, f"σ = {sigma}", rounded(with_noise(photo(name), sigma))) for name, sigma in grey]
    rows.append(row("camera", "shot, 4 levels a photon", with_shot_noise(photo("camera"), 4)))
    for name in ("camera", "astronaut", "coffee"):
        for sigma, quality in ((10, 75), (25, 90)):
            noisy = through_jpeg(rounded(with_noise(photo(name), sigma)), quality)
            rows.append(row(name, f"σ = {sigma}, JPEG quality {quality}", noisy))
    print_table("Grey pictures and noisy JPEGs, in dB", ["Photo", "Noise", "λ", "Noisy", "Gain"], rows)


def clean_photos(binary: Path) -> None:
    def row(name: str) -> list[str | float]:
        result, strength = denoise(binary, photo(name))
        change = np.abs(result.astype(np.float64) - photo(name))
        return [name, strength, float(np.sqrt(np.mean(change**2))), f"{change.max():.0f}"]

    header = ["Photo", "λ", "RMS change", "Largest change"]
    print_table("Clean photos, in grey levels", header, map(row, (*COLOR_PHOTOS, "camera", *TEXTURES)))


def real_noise(binary: Path, folder: Path) -> None:
    pairs = [
        (path, path.with_stem(path.stem.removesuffix("real") + "mean")) for path in folder.glob("*_real.*")
    ]
    if not pairs:
        raise SystemExit(f"{folder} has no pairs of NAME_real and NAME_mean pictures.")

    def gain(noisy: Pixels, truth: Pixels, color: str) -> float:
        return psnr(denoise(binary, noisy, color)[0], truth) - psnr(noisy, truth)

    def row(color: str) -> list[str | float]:
        gains = [gain(read(noisy), read(truth), color) for noisy, truth in pairs]
        return [color, float(np.mean(gains)), min(gains), max(gains)]

    title = f"Real camera noise, gain in dB on {len(pairs)} pairs"
    print_table(title, ["Colour mode", "Mean", "Least", "Most"], map(row, COLOR_MODES))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the overrelax command")
    parser.add_argument("pairs", type=Path, nargs="?", help="a folder of NAME_real and NAME_mean pictures")
    arguments = parser.parse_args()
    binary = arguments.binary.resolve()
    white_noise(binary, "unclipped", np.asarray)
    white_noise(binary, "clipped to 8 bits", rounded)
    other_noise(binary)
    clean_photos(binary)
    if arguments.pairs:
        real_noise(binary, arguments.pairs)
    else:
        print("Real camera noise was skipped: no folder of pairs was given.")


if __name__ == "__main__":
    main()
