"""The package as it is installed, and its page of the manual."""

import inspect
import re
from importlib.metadata import files, version
from typing import Any

import numpy as np
import overrelax
from common import ROOT


def test_the_wheel_has_its_types_and_licences() -> None:
    assert {"py.typed", "_core.pyi", "LICENSE-MIT"} <= {file.name for file in files("overrelax") or []}
    assert overrelax.__version__ == version("overrelax")


def test_every_promised_name_is_there() -> None:
    """Add to these lists, and never take from them."""
    result = overrelax.restore(np.random.default_rng(0).random((40, 40)))
    for holder, names in [
        (overrelax, "denoise restore denoise_tv_chambolle Result Curve Findings Progress Settings OverrelaxWarning"),
        (result, "picture status bound claim curve iterations ms energy lambda_ epsilon data_range mode solver"),
        (result, "model color blur missing findings notes warnings channels as_input_type"),
        (result.curve, "iteration ms bound"),
        (overrelax.Progress, "iteration ms bound fraction"),
    ]:
        assert [name for name in names.split() if not hasattr(holder, name)] == []
    for function in (overrelax.denoise, overrelax.restore):
        assert "strength_map" in inspect.signature(function).parameters
    assert set(result.findings or {}) == set(overrelax.Findings.__annotations__)


def test_the_manuals_examples_run() -> None:
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    examples = re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    assert len(examples) >= 4
    names: dict[str, Any] = {}
    for example in examples:
        exec(example, names)  # noqa: S102
