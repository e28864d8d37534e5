"""Exported shaders in Chromium, whose compiler and driver are not those that Orogen runs on."""

import functools
import http.server
import io
import json
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import ROOT, orogen, run
from PIL import Image
from playwright.sync_api import sync_playwright

SIDE = 128
PICTURE = (320, 180)
PROBE = (Path(__file__).parent / "probe.js").read_text()


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def browser():
    flags = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--disable-gpu-watchdog"]
    flags += ["--enable-features=Vulkan", "--use-vulkan=swiftshader", "--use-angle=swiftshader"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": PICTURE[0], "height": PICTURE[1]})
    page.set_default_timeout(600_000)
    yield page
    page.close()


@pytest.fixture
def served(tmp_path):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def drawn(page):
    page.wait_for_selector("body:is([data-state=drawn], [data-state=failed])")
    assert page.get_attribute("body", "data-state") == "drawn", page.inner_text("p")
    return np.asarray(Image.open(io.BytesIO(page.screenshot(style="aside { display: none }"))).convert("RGB"), float)


def compare(page, served, folder, project, changes=None, settings=()):
    orogen(
        "bake", project, *settings, "--size", SIDE, "--maps", "height,albedo", "--height-format", "tif", "-o", folder
    )
    maps = json.loads((folder / "manifest.json").read_text())["maps"]
    step = maps.get("cell_size_m") or [maps["period_m"] / SIDE] * 2
    page.goto(f"{served}/manifest.json")
    arguments = {"side": SIDE, "step": step, "footprint": max(step), "changes": changes or {}}
    probed = np.array(page.evaluate(PROBE, arguments)).reshape(SIDE, SIDE, 4)
    heights, linear = tifffile.imread(folder / "height.tif"), probed[..., :3].clip(0, 1)
    albedo = 255 * np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    height_error = np.abs(probed[..., 3] - heights).max() / max(np.ptp(heights), 1e-3)
    albedo_error = np.abs(albedo - np.asarray(Image.open(folder / "albedo.png"))).mean()
    print(f"{project.stem}: heights within {height_error:.4%} of their range, albedo within {albedo_error:.2f}/255")
    assert height_error <= 0.001 and albedo_error <= 2 and albedo.std() > 4
    return heights


def test_it_computes_what_a_bake_gives_and_its_page_draws(example, page, served, tmp_path):
    orogen("export", example, "-o", tmp_path)
    compare(page, served, tmp_path, example)
    page.goto(f"{served}/index.html")
    picture = drawn(page)
    assert page.title() == example.stem and picture[PICTURE[1] // 2 :].std(axis=(0, 1)).min() > 4


def test_a_uniform_does_what_the_value_does(everything, page, served, tmp_path):
    orogen("export", everything, "-o", tmp_path)
    assert "_CACHE" in (tmp_path / "terrain.wgsl").read_text()
    changes = {"script_gory_amplitude": [200], "script_gory_seed": [7], "top_altitude": [40, 900]}
    settings = ['</script>"горы.amplitude=200', '</script>"горы.seed=7', "top.altitude=(40, 900)"]
    compare(page, served, tmp_path, everything, changes, [word for it in settings for word in ("--set", it)])


def test_the_page_works_from_the_disk_and_looks_like_the_viewport(page, tmp_path):
    text = (
        (ROOT / "projects/first-hills.ron")
        .read_text()
        .replace('"noise/fbm", at', '"noise/fbm", exposed: ["amplitude"], at')
    )
    (tmp_path / "p.ron").write_text(text)
    orogen("export", tmp_path / "p.ron", "-o", tmp_path)
    orogen("render", tmp_path / "p.ron", "--size", "{}x{}".format(*PICTURE), "-o", tmp_path / "own.png")
    page.goto((tmp_path / "index.html").as_uri())
    picture, own = drawn(page), np.asarray(Image.open(tmp_path / "own.png"), float)
    print(f"the page differs from the viewport by {np.abs(picture - own).mean():.1f}/255")
    assert np.abs(picture - own).mean() < 10
    page.locator("input").first.press("Home")
    assert np.abs(drawn(page) - picture).mean() > 10


def test_the_wgpu_example_draws_the_same_ground(everything, tmp_path, monkeypatch):
    monkeypatch.setenv("GALLIVM_PERF", "nopt")
    orogen("export", everything, "-o", tmp_path)
    orogen("bake", everything, "--size", 512, "--maps", "albedo", "-o", tmp_path)
    run(ROOT / "target/debug/examples/draw_export", tmp_path, tmp_path / "drawn.png")
    # Light is nearly grey, so it leaves the hue as it was.
    drawn, baked = (np.asarray(Image.open(tmp_path / name), float)[..., :2] + 1 for name in ["drawn.png", "albedo.png"])
    assert np.corrcoef(*((it[..., 0] / it[..., 1]).ravel() for it in [drawn, baked]))[0, 1] > 0.8
