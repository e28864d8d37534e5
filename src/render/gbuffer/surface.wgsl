// Evaluates the graph's surface at each pixel, with parallax occlusion mapping and self-shadowing where its material
// has lift.

// 1 if `geometry` holds plain positions and footprints instead. Points that are no pixels are evaluated that way, so
// that the graph is compiled once for both.
var<uniform> holds_positions: u32;

fn as_surface_T(surface: Surface) -> Surface {
    return surface;
}

fn as_surface_material(material: Material) -> Surface {
    return Surface(0.0, vec2f(), material, 1.0);
}

// How far east and south a ray moves for each metre that it rises off the ground. Grazing rays are
// held back, since a few steps cannot follow them across many stones.
fn parallax_slope(direction: vec3f, normal: vec3f, least_rise: f32) -> vec2f {
    let rise = dot(direction, normal);
    return (direction - normal * rise).xz / max(rise, least_rise);
}

// The search for the lift at which the eye's ray meets the material (Kuenlin 2018, §10.8). Each end is a
// lift and how far the material stands above it; an end that is not known yet has 0 for that.
struct ParallaxSearch {
    under: vec2f,
    over: vec2f,
    lift: f32,
}

// The paper's step alone swings to and fro on steep relief. Once the answer is bracketed, this cuts across.
fn refine_search(last: ParallaxSearch, miss: f32) -> ParallaxSearch {
    let here = vec2f(last.lift, miss);
    let under = select(last.under, here, miss > 0.0);
    let over = select(here, last.over, miss > 0.0);
    let between = mix(under.x, over.x, clamp(under.y / max(under.y - over.y, 1e-20), 0.2, 0.8));
    return ParallaxSearch(under, over, select(last.lift + miss, between, under.y > 0.0 && over.y < 0.0));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let position = select(position_of(pixel, texel), bitcast<vec4f>(texel), holds_positions != 0);
    let surface_point = surface_point_at(position);
    let to_eye = normalize(frame.eye - position.xyz) * surface_point.turn;
    let footprint = surface_point.sample.footprint;
    // Each sample of a pixel looks for a shadow at another distance.
    let reach = pixel_jitter(pixel);

    // One loop serves the eye's ray and then the sun's, so that the graph is compiled once.
    var search = ParallaxSearch();
    var seen: Surface;
    var offset = vec2f();
    var ceiling = 0.0;
    var unshadowed = 1.0;
    var steps = 0u;
    var is_found = false;
    loop {
        let surface = as_surface_T(field(moved_by(surface_point.sample, offset)));
        if is_found {
            let shadow = soft_step(0.0, 0.1 * seen.material.depth, surface.material.lift - ceiling);
            unshadowed = 1.0 - shadow * smoothstep(1.0, 3.0, seen.material.depth / footprint);
            break;
        }
        seen = surface;
        steps += 1;
        if seen.material.depth < footprint || steps > frame.parallax_steps {
            break;
        }
        let normal = normal_of(seen.gradient);
        let slide = parallax_slope(to_eye, normal, 0.35);
        let miss = seen.material.lift - search.lift;
        is_found = abs(miss) * length(slide) < footprint || steps == frame.parallax_steps;
        search = refine_search(search, miss);
        let climb = seen.material.depth * mix(0.06, 0.4, reach);
        ceiling = seen.material.lift + climb;
        offset = select(
            slide * search.lift,
            offset + parallax_slope(frame.to_sun * surface_point.turn, normal, 0.2) * climb,
            is_found,
        );
    }
    let it = seen.material;
    let normal = surface_point.turn * shading_normal(seen);
    let rise = select(seen.height - altitude_of(position.xyz), 0.0, is_on_ball(position));
    let tilt = (normal - normal_of(seen.gradient)).xz;
    let surface_sample =
        GBufferSample(it.albedo, normal, rise, tilt, it.height, it.roughness, it.metallic, it.occlusion, unshadowed);
    if holds_positions != 0 || kind_of(texel) != KIND_INSTANCE {
        let bits = select(pack_gbuffer(surface_sample), pack_gbuffer(wall_sample(position.xyz)), position.w < 0.0);
        textureStore(surfaces_out, pixel, bits);
    }
    finish();
}
