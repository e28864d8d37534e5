// A procedural wear map: breaks each feature into Voronoi fragments, which are weakest towards its rim.

fn eval(s: Sample, top: Material) -> Material {
    let size = 0.42 * top.feature.size;
    let fragment = mosaic_at(s, size, 1.0, 0.0, wobble(s, size, top.feature.id), top.feature.id);
    let random = unit3(fragment.id);
    let crack = shoulder(fragment.edge, max(0.07, s.footprint / size));
    let from_rim = distance(fragment.centre, top.feature.centre) / top.feature.size;
    let firmness = saturate(1.9 - 2.6 * from_rim - 0.8 * random.z);
    let tilt = 0.5 * (random.xy - 0.5) + 0.025 * crack.y * fragment.inwards;
    let near = vec4f(firmness * mix(0.1, 1.0, crack.x), mix(0.4, 1.0, crack.x), tilt);
    return relief_material(near, vec2f(0.6, 0.95), resolved(s, 0.5 * size), top.feature);
}
