"""The Khronos validators."""

import json

from conftest import ROOT, orogen, run

VALIDATE_GLB = """
require(process.argv[1]).validateBytes(new Uint8Array(require("fs").readFileSync(process.argv[2])))
    .then((report) => console.log(JSON.stringify(report)));
"""


def test_glsl_passes_glslang(example, tmp_path):
    orogen("compile", example, "--lang", "glsl", "-o", tmp_path / "terrain.frag.glsl")
    run("glslangValidator", tmp_path / "terrain.frag.glsl")


def test_spirv_passes_spirv_val(example, tmp_path):
    orogen("compile", example, "--lang", "spirv", "-o", tmp_path / "terrain.spv")
    run("spirv-val", "--target-env", "vulkan1.0", tmp_path / "terrain.spv")


def test_hlsl_and_msl_are_written(example):
    assert all("terrain_fragment(" in orogen("compile", example, "--lang", language) for language in ["hlsl", "msl"])


def test_a_glb_passes_the_gltf_validator(example, tmp_path):
    orogen("bake", example, "--size", 128, "--preset", "gltf", "-o", tmp_path)
    if "period_m" in json.loads((tmp_path / "manifest.json").read_text())["maps"]:
        assert sorted(path.stem for path in tmp_path.iterdir()) == ["albedo", "manifest", "normal", "orm"]
        return
    validator = ROOT / "target/node/node_modules/gltf-validator"
    report = json.loads(run("node", "-e", VALIDATE_GLB, validator, tmp_path / "terrain.glb"))
    assert report["issues"]["messages"] == [] and report["info"]["hasTextures"]
