"""Run within Blender: prints the milliseconds that Cycles takes to bake eight octaves of noise at 2048 by 2048."""

import time

import bpy

bpy.context.scene.render.engine = "CYCLES"
bpy.context.scene.cycles.samples = 1
bpy.context.scene.cycles.use_denoising = False
bpy.data.objects.remove(bpy.data.objects["Cube"])
bpy.ops.mesh.primitive_plane_add()
material = bpy.data.materials.new("noise")
material.use_nodes = True
bpy.context.object.data.materials.append(material)
nodes = material.node_tree.nodes
noise = nodes.new("ShaderNodeTexNoise")
noise.noise_dimensions = "2D"
noise.inputs["Detail"].default_value = 7
material.node_tree.links.new(noise.outputs["Fac"], nodes["Material Output"].inputs["Surface"])
nodes.active = nodes.new("ShaderNodeTexImage")
nodes.active.image = bpy.data.images.new("heights", 2048, 2048, float_buffer=True)

times = []
for _ in range(3):
    began = time.perf_counter()
    bpy.ops.object.bake(type="EMIT", margin=0)
    times.append(time.perf_counter() - began)
print(1e3 * min(times))
