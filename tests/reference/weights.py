"""Writes reference-weights.json: exact minimisers of small pictures under a strength map.

A group's cost is multiplied by the mean of the map over the pixels that its edges touch.
Needs numpy and cvxpy.
"""

import json
from pathlib import Path

import cvxpy as cp
import holes
import numpy as np
import oracle
import scipy.sparse as sp
from holes import LAMBDA, Levels


def solve(picture: Levels, strength: Levels, epsilon: float, model: str, coupled: bool) -> tuple[Levels, float]:
    """The minimiser, with NaN where the picture has it, and its energy."""
    missing = np.isnan(picture.ravel())
    matrix, size = oracle._differences(picture.shape, model, coupled)
    matrix = sp.diags((abs(matrix) @ missing == 0).astype(float)) @ matrix
    touched = abs(matrix).toarray().reshape(-1, size, picture.size).any(axis=1)
    weights = touched @ np.broadcast_to(strength, picture.shape).ravel() / touched.sum(axis=1).clip(1)
    matrix = matrix[np.repeat(weights > 0, size)][:, ~missing]
    weights = weights[weights > 0]
    data = picture.ravel()[~missing] / LAMBDA

    levels = cp.Variable(data.size)
    groups = cp.reshape(matrix @ levels, (weights.size, size), order="C")
    cost = cp.sum_squares(levels - data) / 2
    if epsilon > 0:
        smooth = cp.Variable(groups.shape)
        cost += weights @ cp.sum(cp.square(smooth), axis=1) * (epsilon / LAMBDA) / 2
        groups = groups - (epsilon / LAMBDA) * smooth
    cost += oracle.RADIUS[model] * weights @ cp.norm(groups, 2, axis=1)
    oracle.minimise(cost)

    solution = np.full(picture.size, np.nan)
    solution[~missing] = LAMBDA * levels.value
    return solution.reshape(picture.shape), LAMBDA * float(cost.value)


def strength_map(seed: int, shape: tuple[int, int, int]) -> Levels:
    """Factors up to 2.5, with a block of zeros, and one of factors near zero."""
    strength = np.random.default_rng(seed).uniform(0, 2.5, shape).round(2)
    strength[4:, :3] = 0
    strength[:2, 5:] = 0.001
    return strength


def main() -> None:
    cases: list[dict[str, object]] = []
    for model in oracle.RADIUS:
        for channels, coupled, epsilon, has_holes in (
            (1, True, 0.0, False),
            (1, True, 2.0, False),
            (1, True, 1.0, True),
            (3, True, 0.5, False),
            (3, True, 0.0, True),
            (3, False, 1.0, True),
        ):
            picture = holes.holed(len(cases), channels, coupled)
            if not has_holes:
                # Sides of the other parity.
                picture = np.nan_to_num(picture, nan=120.0)[:7, :8]
            height, width, _ = picture.shape
            strength = strength_map(len(cases), (height, width, 1 if coupled else channels))
            solution, energy = solve(picture, strength, epsilon, model, coupled)
            case = {"name": f"{model} with weights {len(cases)}", "height": height, "width": width}
            case |= {"channels": channels, "model": model, "coupled": coupled, "lambda": LAMBDA, "epsilon": epsilon}
            arrays = {"input": picture, "weights": strength, "solution": solution}
            cases.append(case | {"energy": energy} | {name: holes.listed(array) for name, array in arrays.items()})
    lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)
    Path(__file__).with_name("reference-weights.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()
