"""Each example bakes and draws the same on Chromium's SwiftShader as on the usual driver."""

import numpy as np
import pytest
from conftest import EXAMPLES, ROOT, orogen, run
from PIL import Image

pytestmark = pytest.mark.trial


def use_swiftshader(monkeypatch):
    files = run("dpkg", "-L", "chromium", "chromium-common").split()
    monkeypatch.setenv("VK_ICD_FILENAMES", next(file for file in files if "swiftshader_icd" in file))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_swiftshader_agrees(path, tmp_path, monkeypatch):
    def bake(name):
        orogen("bake", path, "--no-cache", "--size", "129", "-o", tmp_path / name)
        files = [next((tmp_path / name).glob(pattern)) for pattern in ["height.*", "albedo.*"]]
        return [np.asarray(Image.open(file), float) for file in files]

    usual = bake("usual")
    use_swiftshader(monkeypatch)
    for name, ours, theirs in zip(["height", "albedo"], usual, bake("swiftshader"), strict=True):
        span = 255 if name == "albedo" else max(np.ptp(ours), 1e-3)
        rms, most = np.sqrt(np.mean((ours - theirs) ** 2)) / span, np.abs(ours - theirs).max() / span
        print(f"{path.stem} {name}: {rms:.5%} RMS, at most {most:.5%}")
        assert rms < 1e-3


def test_the_reference_pictures_hold_on_swiftshader(monkeypatch):
    use_swiftshader(monkeypatch)
    tests = run("cargo", "test", "--manifest-path", ROOT / "Cargo.toml", "--test", "suite", "its_reference_picture")
    assert "1 passed" in tests
