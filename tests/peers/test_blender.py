"""Blender imports a mesh the right way up."""

import json

import numpy as np
import pytest
from conftest import orogen, project, run
from PIL import Image

# A hill in the north-west, red above half its height.
GROUPS = """groups: {"hill": (outputs: [(name: "height", type: Float)], code: "fn eval(s: Sample) -> f32 {
    let d = s.position.xz + vec2f(250.0, 300.0); return 200.0 * exp(-dot(d, d) / 2e4); }")},"""
NODES = """
    "hill": (kind: "group/hill"),
    "green": (kind: "material/pbr", values: {"albedo": (0.1, 0.4, 0.1)}),
    "red": (kind: "material/pbr", values: {"albedo": (0.6, 0.05, 0.05)}),
    "ground": (kind: "surface/ground", links: {"height": "hill", "material": "green"}),
    "top": (kind: "surface/layer", values: {"altitude": (100, 900)}, links: {"below": "ground", "material": "red"}),
    "out": (kind: "output/terrain", links: {"surface": "top"}),
"""
# Seen from above with north, which is Blender's +y, at the top, under a sun in the north.
SCRIPT = """
import bpy, json, numpy, sys
numpy.bool = bool  # Blender 3.4's importer predates its removal.
mesh, picture = sys.argv[-2:]
bpy.ops.wm.read_factory_settings(use_empty=True)
(bpy.ops.import_scene.gltf if mesh.endswith("glb") else bpy.ops.wm.obj_import)(filepath=mesh)
land = bpy.context.selected_objects[0]
print("TOP", json.dumps(list(max((land.matrix_world @ it.co for it in land.data.vertices), key=lambda at: at.z))))
bpy.ops.object.light_add(type="SUN", rotation=(-0.8, 0, 0))
bpy.context.object.data.energy = 3
bpy.ops.object.camera_add(location=(0, 0, 500), rotation=(0, 0, 0))
scene, camera = bpy.context.scene, bpy.context.object
scene.camera, camera.data.type, camera.data.ortho_scale, camera.data.clip_end = camera, "ORTHO", 1000, 2000
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 8, False
scene.render.resolution_x = scene.render.resolution_y = 100
scene.view_settings.view_transform, scene.render.filepath = "Standard", picture
bpy.ops.render.render(write_still=True)
"""


@pytest.mark.blender
@pytest.mark.parametrize("format", ["glb", "obj"])
def test_the_hill_is_in_the_north_west_and_lit_from_the_north(format, tmp_path):
    orogen("bake", project(tmp_path / "p.ron", NODES, rest=GROUPS), "--size", 201, "--mesh", format, "-o", tmp_path)
    blender = ["blender", "--background", "--python-exit-code", 1, "--python-expr", SCRIPT, "--"]
    printed = run("env", "PATH=/usr/bin:/bin", *blender, tmp_path / f"terrain.{format}", tmp_path / "seen.png")
    top = json.loads(printed.split("TOP")[1].splitlines()[0])
    assert top == pytest.approx([-250, 300, 200], abs=6)
    seen = np.asarray(Image.open(tmp_path / "seen.png"), float)
    assert seen[20, 25, 0] > 2 * seen[20, 25, 1] and seen[80, 75, 1] > 1.5 * seen[80, 75, 0]
    assert seen[14, 25, 0] > 2 * seen[26, 25, 0]
