#import bevy_pbr::{forward_io, pbr_fragment, pbr_functions}

@fragment
fn viewer_fragment(vertex: forward_io::VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let position = vertex.world_position.xyz;
    let footprint = sqrt(length(dpdx(position)) * length(dpdy(position)));
    let surface = PREFIX_surface(sample_at(vec3f(position.x, 0.0, position.z), footprint));

    var lit = pbr_fragment::pbr_input_from_standard_material(vertex, is_front);
    lit.material.base_color *= vec4f(surface.material.albedo, 1.0);
    lit.material.perceptual_roughness = surface.material.roughness;
    lit.material.metallic = surface.material.metallic;
    lit.diffuse_occlusion *= surface.material.occlusion;
    lit.N = shading_normal(surface);
    return pbr_functions::main_pass_post_lighting_processing(lit, pbr_functions::apply_pbr_lighting(lit));
}

