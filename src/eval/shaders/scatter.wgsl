// Decides what stands in each cell of a scatter's jittered grid, and writes it as an `Instance` of `scatter.rs`.

// @override
@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    begin(id);
    let this_patch = patches[group.z];
    let cell = this_patch.first + vec2f(vec2i(id.xy));
    let bits = cell_bits(Lattice(vec3f(), vec2f(), 0), vec3f(cell.x, this_patch.step.x * 1000.0, cell.y));
    let place = (cell + mix(vec2f(0.04), vec2f(0.96), unit3(bits).xy)) * this_patch.step;
    let scatter = field(sample_at(vec3f(place.x, 0.0, place.y), this_patch.footprint));

    let randoms = unit3(scramble(bits ^ scatter.key));
    let variation = unit3(scramble(bits + scatter.key + 1));
    let is_second = randoms.y < scatter.share;
    let form = select(scatter.first.form, scatter.second.form, is_second);
    let is_rock = form == FORM_BOULDER;
    // Most trees are grown, and most rocks are small.
    let age = 1.0 - scatter.variety * select(randoms.z * randoms.z, 1.0 - pow(randoms.z, 5.0), is_rock);
    let height = select(scatter.first.height, scatter.second.height, is_second) * mix(0.1, 1.0, age)
        * (1.0 - 0.3 * scatter.variety * variation.z);
    // Young leaves are paler and yellower.
    let yellowing = select(
        scatter.variety * (variation.y - 0.5) + 0.6 * (0.8 - age),
        0.1 * scatter.variety * (variation.y - 0.5),
        is_rock,
    );
    let tint = exp2(scatter.variety * (variation.x - 0.5) + yellowing * vec3f(0.9, 0.45, -0.1));
    let radius = height * breadth_of(form) * mix(0.85, 1.2, unit1(scramble(bits + 2)));

    let first = 13 * ((id.z * PATCH_SIDE + id.y) * PATCH_SIDE + id.x);
    store_three(first, vec3f(place.x, scatter.shape.x, place.y));
    store_three(
        first + 3,
        vec3f(select(0.0, height, randoms.x * 0.9999 < scatter.density), radius, 360.0 * unit1(scramble(bits + 3))),
    );
    store_three(first + 6, saturate(select(scatter.first.color, scatter.second.color, is_second) * tint));
    store_three(first + 9, vec3f(age, scatter.shape.yz));
    results[first + 12] = f32(form);
    finish();
}
