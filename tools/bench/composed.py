"""Seeded pictures with a known truth: a scene, a kind of noise, and a container, each drawn on its own."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage
from skimage import data

# Height × width × 3, with 255 as full scale.
Levels = NDArray[np.float64]
Size = tuple[int, int]

PHOTOS = ("astronaut", "brick", "camera", "chelsea", "coffee", "coins", "immunohistochemistry", "moon", "rocket")


def tinted(random: Generator, grey: NDArray[Any]) -> Levels:
    return np.asarray(grey[..., None] * random.uniform(0.6, 1, 3), np.float64)


@cache
def whole_photo(name: str) -> Levels:
    levels = getattr(data, name)().astype(np.float64)
    return np.asarray(levels if levels.ndim == 3 else np.dstack([levels] * 3))


def photo(random: Generator, size: Size) -> Levels:
    whole = whole_photo(str(random.choice(PHOTOS)))
    top, left = (random.integers(0, length - side + 1) for length, side in zip(whole.shape, size, strict=False))
    return whole[top : top + size[0], left : left + size[1]].copy()


def points(random: Generator, size: Size) -> Levels:
    width, density = random.uniform(0.7, 2), 10 ** random.uniform(-3.5, -2.2)
    peaks = (random.random(size) < density) * np.exp(random.uniform(np.log(10), np.log(220), size))
    return tinted(random, 25 + np.minimum(ndimage.gaussian_filter(peaks, width) * 2 * np.pi * width**2, 230))


def pattern(random: Generator, size: Size) -> Levels:
    """Fringes, a weave or a zone plate."""
    y, x = np.mgrid[: size[0], : size[1]]
    angle, frequency = random.uniform(0, np.pi), 2 * np.pi / random.uniform(2.5, 10)
    along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    waves = [
        np.sin(frequency * along),
        np.sin(frequency * along) * np.sin(frequency * across),
        np.sin(frequency * (x * x + y * y) / (2 * np.hypot(*size))),
    ]
    return tinted(random, 128 + random.uniform(15, 90) * waves[random.integers(3)])


def drawing(random: Generator, size: Size, draw: Callable[[Any], None]) -> Levels:
    """Ink on paper, with two levels or with smooth edges."""
    page = Image.new("L", size[::-1], 255)
    pen = ImageDraw.Draw(page)
    pen.fontmode = "1" if random.random() < 0.5 else "L"
    draw(pen)
    ink, paper = (0, 255) if random.random() < 0.5 else (random.uniform(20, 70), random.uniform(190, 235))
    return np.dstack([ink + (paper - ink) / 255 * np.asarray(page, np.float64)] * 3)


def text(random: Generator, size: Size) -> Levels:
    height = int(random.integers(9, 20))
    words = ["It", "is", "fine,", "if", "its", "limit", "is", "1.25;", "i.e.", "six", "lilies", ". . . ."]

    def draw(pen: Any) -> None:
        for top in range(0, size[0], height + 4):
            pen.text((2, top), " ".join(random.choice(words, 30)), font=ImageFont.load_default(height), fill=0)

    return drawing(random, size, draw)


def line_art(random: Generator, size: Size) -> Levels:
    def draw(pen: Any) -> None:
        for _ in range(random.integers(5, 40)):
            (left, right), (top, bottom) = (np.sort(random.integers(0, side, 2)).tolist() for side in size[::-1])
            shape, role = ((pen.line, "fill"), (pen.ellipse, "outline"), (pen.rectangle, "outline"))[random.integers(3)]
            shape((left, top, right, bottom), width=int(random.integers(1, 3)), **{role: 0})

    return drawing(random, size, draw)


def gradient(random: Generator, size: Size) -> Levels:
    corners = random.uniform(30, 225, (2, 2, 3))
    return np.asarray(ndimage.zoom(corners, (size[0] / 2, size[1] / 2, 1), order=1))


SCENES: list[Callable[[Generator, Size], Levels]] = [photo, photo, photo, points, pattern, text, line_art, gradient]


def white(random: Generator, clean: Levels, sigma: float) -> Levels:
    return clean + random.normal(0, sigma, clean.shape)


def shot(random: Generator, clean: Levels, sigma: float) -> Levels:
    photon = sigma**2 / np.median(np.maximum(clean, 10))
    return np.asarray(photon * random.poisson(np.maximum(clean, 0) / photon), np.float64)


def coloured(random: Generator, clean: Levels, sigma: float) -> Levels:
    width = random.uniform(0.6, 1.6)
    noise = ndimage.gaussian_filter(random.normal(size=clean.shape), (width, width, 0))
    return np.asarray(clean + 0.6 * sigma * noise / noise.std())


def uneven(random: Generator, clean: Levels, sigma: float) -> Levels:
    """A seam between two exposures, or noise that grows towards the corners."""
    y, x = np.mgrid[-1 : 1 : clean.shape[0] * 1j, -1 : 1 : clean.shape[1] * 1j]  # type: ignore[misc]
    gain = np.where(x < random.uniform(-0.5, 0.5), 0.15, 1) if random.random() < 0.5 else 0.2 + 0.5 * (x * x + y * y)
    return np.asarray(clean + gain[..., None] * random.normal(0, sigma, clean.shape))


def specks(random: Generator, clean: Levels, sigma: float) -> Levels:
    draw, share = random.random(clean.shape), 10 ** random.uniform(-2.7, -1.2)
    return np.where(draw < share / 2, 0, np.where(draw > 1 - share / 2, 255, white(random, clean, sigma / 3)))


def jpeg(random: Generator, clean: Levels, sigma: float) -> Levels:
    file = io.BytesIO()
    noisy = np.clip(np.rint(white(random, clean, sigma)), 0, 255).astype(np.uint8)
    Image.fromarray(noisy.squeeze(2) if noisy.shape[2] == 1 else noisy).save(
        file, "JPEG", quality=int(random.integers(60, 95))
    )
    return np.asarray(Image.open(file), np.float64).reshape(clean.shape)


def none(random: Generator, clean: Levels, sigma: float) -> Levels:
    return clean.copy()


NOISES: list[Callable[[Generator, Levels, float], Levels]] = [none, white, white, shot, coloured, uneven, specks, jpeg]


@dataclass(frozen=True)
class Case:
    seed: int
    scene: str
    noise: str
    container: str
    # Planes × height × width × channels, as the file holds them.
    samples: NDArray[Any]
    truth: NDArray[np.float64]
    # The file's units in one of the scene's grey levels, and in one of the settings'.
    level: float
    setting_level: float

    def __str__(self) -> str:
        return f"seed {self.seed}: {self.scene}, {self.noise}, {self.container}"


def draw_case(seed: int) -> Case:
    random = np.random.default_rng(seed)
    low, high = (24, 80) if random.random() < 0.12 else (120, 280)
    size = (int(random.integers(low, high)), int(random.integers(low, high)))
    scene, noise = SCENES[random.integers(len(SCENES))], NOISES[random.integers(len(NOISES))]
    clean, name = scene(random, size), scene.__name__
    if random.random() < 0.25:
        other, cut = SCENES[random.integers(len(SCENES))], int(size[1] * random.uniform(0.3, 0.7))
        clean[:, cut:], name = other(random, size)[:, cut:], f"{name} and {other.__name__}"
    if random.random() < 0.5:
        clean = clean.mean(axis=2, keepdims=True)

    depth = ("8-bit", "8-bit", "16-bit", "float")[random.integers(4)]
    if depth == "float" and noise not in (specks, jpeg) and random.random() < 0.4:
        y, x = np.mgrid[: size[0], : size[1]]
        lamp = np.exp(-((x - 0.7 * size[1]) ** 2 + (y - 0.3 * size[0]) ** 2) / (0.03 * min(size)) ** 2)
        clean, name = clean + 10 ** random.uniform(3.5, 5) * lamp[..., None], f"{name} with a lamp"
    count, sigma = 4 if random.random() < 0.1 else 1, 10 ** random.uniform(0.5, 1.5)
    truth, noisy = np.stack([clean] * count), np.stack([noise(random, clean, sigma) for _ in range(count)])
    if random.random() < 0.2:
        bar, across = max(2, int(min(size) * random.uniform(0.05, 0.25))), int(random.integers(2))
        pad = ((0, 0), (bar, bar), (across * bar, across * bar), (0, 0))
        level = float(random.choice([0, 16, 235]))
        truth, noisy = (np.pad(each, pad, constant_values=level) for each in (truth, noisy))
        name += " in a frame"

    container = f"{depth} {'grey' if truth.shape[3] == 1 else 'colour'}{' stack' if count > 1 else ''}"
    if depth == "float":
        return Case(
            seed, name, noise.__name__, container, (noisy / 255).astype(np.float32), truth / 255, 1 / 255, 1 / 255
        )
    dtype, gain, offset = (
        (np.uint8, 1.0, 0.0) if depth == "8-bit" else (np.uint16, float(random.choice([16, 200])), 800.0)
    )
    most = np.iinfo(dtype).max
    samples = np.clip(np.rint(gain * noisy + offset), 0, most).astype(dtype)
    exact = samples.astype(np.float64) if noise is none else gain * truth + offset
    return Case(seed, name, noise.__name__, container, samples, exact, gain, most / 255)
