// The second half of the G-buffer, in 128 bits: each pixel's material and shading normal.

var surfaces: texture_2d<u32>;
var surfaces_out: texture_storage_2d<rgba32uint, write>;

struct GBufferSample {
    albedo: vec3f,
    normal: vec3f,
    // How far the true ground lies above the mesh, which only comes near it.
    rise: f32,
    // How far east and south the material has tilted the ground's own normal.
    tilt: vec2f,
    // The material's height within its own relief.
    relief: f32,
    roughness: f32,
    metallic: f32,
    occlusion: f32,
    // The share of the sun that the material's own lift leaves.
    unshadowed: f32,
}

// Turns the lower half of an octahedron out over the corners of the square, or back.
fn oct_wrap(across: vec2f, is_lower: bool) -> vec2f {
    return select(across, (1.0 - abs(across.yx)) * select(vec2f(-1.0), vec2f(1.0), across >= vec2f()), is_lower);
}

// The octahedral encoding of a unit vector, from 0 to 1.
fn oct_encode(normal: vec3f) -> vec2f {
    return 0.5 + 0.5 * oct_wrap(normal.xz / dot(abs(normal), vec3f(1.0)), normal.y < 0.0);
}

fn oct_decode(square: vec2f) -> vec3f {
    let centred = 2.0 * square - 1.0;
    let up = 1.0 - abs(centred.x) - abs(centred.y);
    let across = oct_wrap(centred, up < 0.0);
    return normalize(vec3f(across.x, up, across.y));
}

// The largest number of each field. A normal's is even, so that level ground is exactly level.
const ALBEDO_STEPS = vec3f(2047.0, 2047.0, 1023.0);
const NORMAL_STEPS = vec3f(4094.0, 4094.0, 255.0);

// Albedo is stored by its square root, which spends the bits where the eye needs them.
fn pack_gbuffer(surface_sample: GBufferSample) -> vec4u {
    let albedo = vec3u(sqrt(saturate(surface_sample.albedo)) * ALBEDO_STEPS + 0.5) << vec3u(0, 11, 22);
    let normal = vec3u(
        saturate(vec3f(oct_encode(surface_sample.normal), surface_sample.relief)) * NORMAL_STEPS + 0.5,
    ) << vec3u(0, 12, 24);
    return vec4(
        albedo.x | albedo.y | albedo.z,
        normal.x | normal.y | normal.z,
        pack_halves(vec2f(surface_sample.rise, 0.0))
            | pack4x8snorm(vec4f(0.0, 0.0, surface_sample.tilt)),
        pack4x8unorm(
            vec4f(
                surface_sample.roughness,
                surface_sample.metallic,
                surface_sample.occlusion,
                surface_sample.unshadowed,
            ),
        ),
    );
}

fn unpack_gbuffer(bits: vec4u) -> GBufferSample {
    let albedo = vec3f((vec3(bits.x) >> vec3u(0, 11, 22)) & vec3(2047)) / ALBEDO_STEPS;
    let normal = vec3f((vec3(bits.y) >> vec3u(0, 12, 24)) & vec3(4095)) / NORMAL_STEPS;
    let rest = unpack4x8unorm(bits.w);
    return GBufferSample(
        albedo * albedo,
        oct_decode(normal.xy),
        unpack_halves(bits.z).x,
        unpack4x8snorm(bits.z).zw,
        normal.z,
        rest.x,
        rest.y,
        rest.z,
        rest.w,
    );
}

// A rough surface of one colour.
fn matte_sample(albedo: vec3f, normal: vec3f) -> GBufferSample {
    return GBufferSample(albedo, normal, 0.0, vec2f(), 0.5, 0.9, 0.0, 1.0, 1.0);
}

// The cut side of the block, facing out of the nearest edge.
fn wall_sample(position: vec3f) -> GBufferSample {
    let across = position.xz / frame.extent;
    let outwards = sign(across) * step(abs(across.yx), abs(across));
    return matte_sample(vec3f(0.05, 0.046, 0.042), vec3f(outwards.x, 1e-6, outwards.y));
}
