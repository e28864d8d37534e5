"""A still's sunlight, sky occlusion and bounce light, against Blender's path tracer on the exported ground."""

import json

import pytest
from conftest import orogen, project, run

NODES = """
    "ridges": (kind: "noise/ridged", values: {"amplitude": 520, "wavelength": 1500, "octaves": 5, "seed": 2}),
    "patches": (kind: "noise/gradient", values: {"wavelength": 700, "amplitude": 1.5}),
    "red": (kind: "math/remap", values: {"from": (-1, 1), "to": (0.12, 0.55)}, links: {"value": "patches"}),
    "tint": (kind: "color/combine", values: {"green": 0.22, "blue": 0.1}, links: {"red": "red"}),
    "paint": (kind: "material/pbr", links: {"albedo": "tint"}),
    "lambert": (kind: "lighting/phong", values: {"specular": 0}),
    "sky": (kind: "sky/gradient", values: {"zenith": 0.2, "horizon": 0.2, "ground": 0, "visibility": 1e9}),
    "sun": (kind: "lighting/sun", values: {"azimuth": 250, "size": 0.5}),
    "film": (kind: "lighting/film", values: {"adaptation": 0, "warmth": 0.3}),
    "out": (kind: "output/terrain",
        links: {"height": "ridges", "material": "paint", "lighting": "lambert",
            "sky": "sky", "sun": "sun", "film": "film"}),
"""
# A gradient sky's radiance is half its colour, its sun's irradiance is 0.8 pi, and this film multiplies light by 1.32.
SCRIPT = """
import bpy, json, math, mathutils, numpy, sys
numpy.bool = bool  # Blender 3.4's importer predates its removal.
folder, elevation, pitch, distance = sys.argv[-4], *map(float, sys.argv[-3:])
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.gltf(filepath=folder + "/terrain.glb")
tree = bpy.context.selected_objects[0].active_material.node_tree
diffuse = tree.nodes.new("ShaderNodeBsdfDiffuse")
tree.links.new(tree.nodes["Principled BSDF"].inputs["Base Color"].links[0].from_socket, diffuse.inputs["Color"])
tree.links.new(diffuse.outputs[0], tree.nodes["Material Output"].inputs["Surface"])

bpy.ops.mesh.primitive_plane_add(size=1e6, location=(0, 0, -1000))
black = bpy.data.materials.new("black")
black.diffuse_color, black.specular_intensity = (0, 0, 0, 1), 0
bpy.context.object.active_material = black

scene = bpy.context.scene
scene.world = bpy.data.worlds.new("even")
scene.world.color = (0.1, 0.1, 0.1)
azimuth, elevation, pitch = map(math.radians, (250, elevation, pitch))
to_sun = mathutils.Vector((math.sin(azimuth), math.cos(azimuth), math.tan(elevation)))
bpy.ops.object.light_add(type="SUN", rotation=to_sun.to_track_quat("Z", "Y").to_euler())
bpy.context.object.data.energy, bpy.context.object.data.angle = 0.8 * math.pi, math.radians(0.5)
eye = (0, -distance * math.cos(pitch), distance * math.sin(pitch))
bpy.ops.object.camera_add(location=eye, rotation=(math.pi / 2 - pitch, 0, 0))
scene.camera = bpy.context.object
scene.camera.data.angle_x, scene.camera.data.clip_end = 2 * math.atan(0.62 * 16 / math.hypot(16, 9)), 1e5
scene.render.engine, scene.cycles.use_denoising, scene.cycles.diffuse_bounces = "CYCLES", False, 8
scene.cycles.pixel_filter_type, scene.render.film_transparent = "BOX", True
scene.render.resolution_x, scene.render.resolution_y = 320, 180
scene.render.image_settings.file_format = "OPEN_EXR"


def pixels(name):
    return numpy.array(bpy.data.images.load(f"{folder}/{name}.exr").pixels).reshape(-1, 4)[:, :3]


def render(name, samples):
    scene.cycles.samples, scene.render.filepath = samples, f"{folder}/{name}.exr"
    bpy.ops.render.render(write_still=True)
    return pixels(name)


truth, own = render("cycles", 64), pixels("own") / 1.32
scene.world.color, scene.cycles.diffuse_bounces = (0, 0, 0), 0
direct = render("direct", 16)[:, 1]
regions = {"sun": direct > 0.02, "shade": (direct == 0) & (truth[:, 1] > 1e-3)}
found = {name: [int(at.sum()), list(own[at].mean(0) / truth[at].mean(0))] for name, at in regions.items()}
print("RATIOS", json.dumps(found))
"""


@pytest.mark.blender
@pytest.mark.parametrize(("elevation", "pitch", "distance"), [(25, 60, 2600), (12, 35, 1700)])
def test_mean_brightness_agrees_in_the_sun_and_in_shade(elevation, pitch, distance, tmp_path):
    camera = f"camera: (target: (0, 0, 0), heading: 0, pitch: {pitch}, distance: {distance}),"
    path = project(tmp_path / "p.ron", NODES, size="(4000, 4000), beyond: Cut", rest=camera)
    orogen("bake", path, "--size", 769, "--mesh", "glb", "-o", tmp_path)
    orogen("render", path, "--set", f"sun.elevation={elevation}", "--size", "320x180", "-o", tmp_path / "own.exr")
    blender = ["blender", "--background", "--python-exit-code", 1, "--python-expr", SCRIPT, "--"]
    printed = run("env", "PATH=/usr/bin:/bin", *blender, tmp_path, elevation, pitch, distance)
    found = json.loads(printed.split("RATIOS")[1].splitlines()[0])
    print(found)
    for region, tolerance in [("sun", 0.1), ("shade", 0.2)]:
        count, ratios = found[region]
        assert count > 3000 and ratios == pytest.approx([1, 1, 1], abs=tolerance), found
