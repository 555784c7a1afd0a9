"""A factor on λ for each pixel."""

from typing import Any

import numpy as np
import pytest
from common import references, rms, scene
from overrelax import OverrelaxWarning, denoise, restore


def test_it_reaches_the_conic_solvers_minimisers() -> None:
    cases = [case for case in references("weights") if case["coupled"]]
    assert len(cases) == 15
    for case in cases:
        given = {"lambda": case["lambda"], "epsilon": case["epsilon"], "model": case["model"], "data_range": 255}
        factors = np.reshape(case["weights"], case["input"].shape[:2])
        result = denoise(case["input"], color="coupled", tol=0.01, strength_map=factors, **given)
        assert rms(result.picture, case["solution"]) <= result.bound + 1e-5 <= 0.01 + 1e-5, case["name"]
        assert result.energy == pytest.approx(case["energy"], rel=1e-3), case["name"]


@pytest.mark.parametrize(("dtype", "one"), [("?", 1), ("u1", 255), (">u2", 65535), ("i8", 1), ("f4", 1)])
def test_full_scale_is_one_in_any_type_and_order(dtype: str, one: int) -> None:
    noisy, lower = scene(20, 30), np.tri(30, 20).T
    expected = denoise(noisy, strength_map=lower.copy()).picture
    assert np.array_equal(denoise(noisy, strength_map=(one * lower).astype(dtype)).picture, expected)


def test_it_applies_to_every_slice_and_restore_keeps_what_is_under_zero() -> None:
    stack, right = scene(5, 40, 48), np.indices((40, 48))[1] >= 24
    change = restore(stack, channel_axis=0, strength_map=right).picture - stack
    assert not change[:, ~right].any()
    assert (change[:, right].std(axis=1) > 10).all()


@pytest.mark.parametrize(
    ("strength_map", "error", "words"),
    [
        (np.ones((30, 20)), ValueError, "20 pixels wide and 30 high"),
        (np.ones((20, 30, 3)), ValueError, "must be grey"),
        (-np.ones((20, 30)), ValueError, "holds -1"),
        (np.ma.masked_equal(np.eye(20, 30), 1), ValueError, "holds NaN in row 0, column 0"),
        ("map.png", TypeError, "real numbers"),
    ],
)
def test_a_bad_map_is_named(strength_map: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        denoise(scene(20, 30), strength_map=strength_map)


def test_a_volume_refuses_it_and_zeros_give_the_input() -> None:
    with pytest.raises(ValueError, match="only for pictures"):
        denoise(scene(5, 20, 30), strength_map=np.ones((20, 30)))
    with pytest.warns(OverrelaxWarning, match="0 everywhere"):
        assert np.array_equal(denoise(scene(20, 30), strength_map=np.zeros((20, 30))).picture, scene(20, 30))
