"""Orogen's exports, as other programs read them. Run them with scripts/check-exports."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
OROGEN = ROOT / "target/debug/orogen"
EXAMPLES = sorted((ROOT / "projects").glob("*.ron"))


def pytest_configure(config):
    config.addinivalue_line("markers", "blender: needs Blender")
    config.addinivalue_line("markers", "trial: takes minutes, or gigabytes")


def run(*command):
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    assert result.returncode == 0, f"{command}\n{result.stdout[-3000:]}\n{result.stderr[-3000:]}"
    return result.stdout


def orogen(*arguments):
    return run(OROGEN, *arguments)


def project(path, nodes, size=(1000, 1000), rest=""):
    path.write_text(f"Project(version: 1, world: (size: {size}), {rest} nodes: {{{nodes}}})")
    return path


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["OROGEN_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def everything(tmp_path_factory):
    """A project with each kind of binding: uniforms, a raster, a cache and two scanned sets of different sizes."""
    import numpy as np
    from PIL import Image

    folder = tmp_path_factory.mktemp("everything")
    for name, side in [("fine", 64), ("coarse", 16)]:
        (folder / name).mkdir()
        texels = np.random.default_rng(side).integers(40, 220, (side, side, 3), dtype=np.uint8)
        Image.fromarray(texels).save(folder / name / "rock_color.png")
    name = '"</script>\\"горы"'
    nodes = f"""
        {name}: (kind: "noise/fbm", values: {{"amplitude": 90, "wavelength": 500}}, exposed: ["amplitude", "seed"]),
        "bumps": (kind: "noise/fbm", values: {{"amplitude": 60, "wavelength": 300, "octaves": 3, "seed": 4}}),
        "soft": (kind: "filter/blur", values: {{"radius": 9, "resolution": 200}}, links: {{"source": "bumps"}}),
        "s1": (kind: "terrain/slope", links: {{"height": "soft"}}),
        "s2": (kind: "terrain/slope", links: {{"height": "s1"}}),
        "s3": (kind: "terrain/slope", links: {{"height": "s2"}}),
        "s4": (kind: "terrain/slope", links: {{"height": "s3"}}),
        "rough": (kind: "math/multiply", values: {{"b": 0.02}}, links: {{"a": "s4"}}, exposed: ["b"]),
        "land": (kind: "math/add", links: {{"a": {name}, "b": "soft"}}),
        "fine": (kind: "material/scan", values: {{"path": "fine", "size": 400}}),
        "coarse": (kind: "material/scan", values: {{"path": "coarse", "size": 300}}),
        "ground": (kind: "surface/ground", links: {{"height": "land", "material": "fine"}}),
        "top": (kind: "surface/layer", values: {{"altitude": (0, 900)}}, exposed: ["altitude"],
            links: {{"below": "ground", "material": "coarse", "mask": "rough"}}),
        "out": (kind: "output/terrain", links: {{"surface": "top"}}),
    """
    return project(folder / '<script>"горы.ron', nodes, size=(1030, 600))


@pytest.fixture(scope="session", params=[*EXAMPLES, None], ids=lambda path: path.stem if path else "everything")
def example(request):
    return request.param or request.getfixturevalue("everything")
