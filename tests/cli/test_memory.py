"""A caller's own settings of the garbage collector survive a check."""

import gc

import pytest

import lassa
from lassa.cli import main


@pytest.mark.parametrize("thresholds", [(700, 10, 10), (0, 10, 10), (5_000_000, 3, 4)])
def test_the_thresholds_are_put_back_even_after_an_error(thresholds, tmp_path):
    before = gc.get_threshold()
    gc.set_threshold(*thresholds)
    chosen = gc.get_threshold()
    try:
        assert lassa.check("osisiogu").one("47").verdict == "fails"
        assert main(["check", str(tmp_path / "missing.toml")]) == 2
        assert gc.get_threshold() == chosen
    finally:
        gc.set_threshold(*before)
