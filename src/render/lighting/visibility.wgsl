// Finds how much of the sun and of the sky each pixel sees.
//
// The horizon maps shadow all the land, with true penumbrae. Near the eye the terrain's shadow map adds the shadows
// that are too fine for them, and the darker of the two counts, so they meet without a seam.

const HAS_SHADOW_TOPS = true;
const HAS_TERRAIN_SHADOW_MAP = true;
const HAS_MESH_SHADOW_MAP = true;

var terrain_shadow_map: texture_depth_2d_array;
var mesh_shadow_map: texture_depth_2d_array;

struct SunCascades {
    terrain: ShadowCascades,
    meshes: ShadowCascades,
}

var<uniform> sun_cascades: SunCascades;
// The share of the sun that the terrain leaves, the share that all else leaves, and the share of the sky.
var visibility_out: texture_storage_2d<rgba16float, write>;

// The same three shares, from the land and the meshes on it. A planet overrides it.
fn land_visibility(pixel: vec2u, texel: vec4u, position: vec3f) -> vec3f {
    var shares = vec3f(horizon_visibility(position.xz), 1.0).xzy;
    if HAS_SHADOW_TOPS && kind_of(texel) == KIND_INSTANCE {
        shares.x = max(shares.x, visibility_by_height(position));
    }
    let receiver = shadow_receiver(pixel, texel, position);
    if HAS_TERRAIN_SHADOW_MAP {
        let near = shadow_map_visibility(terrain_shadow_map, sun_cascades.terrain, receiver, 2.0 * frame.sun_radius);
        shares.x = min(shares.x, near);
    }
    if HAS_MESH_SHADOW_MAP {
        shares.y = shadow_map_visibility(mesh_shadow_map, sun_cascades.meshes, receiver, 0.0);
    }
    return select(shares, vec3f(1.0), kind_of(texel) == KIND_WALL);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let position = shading_position(pixel, texel);
    let ball = ball_visibility(position);
    let shares = land_visibility(pixel, texel, position.xyz) * vec3f(1.0, ball.x * cloud_sunlight_at(pixel), ball.y);
    textureStore(visibility_out, pixel, vec4f(shares, 0.0));
}
