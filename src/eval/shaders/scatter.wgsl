// In place of the `main` of `grid.wgsl`: decides what stands in each cell of a scatter's lattice, as a `Thing` of `scatter.rs`.

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    begin(id);
    let area = patches[group.z];
    let cell = area.first + vec2f(vec2i(id.xy));
    let bits = cell_bits(Lattice(vec3f(), vec2f(), 0), vec3f(cell.x, area.step.x * 1000.0, cell.y));
    let place = (cell + mix(vec2f(0.04), vec2f(0.96), unit3(bits).xy)) * area.step;
    let it = field(sample_at(vec3f(place.x, 0.0, place.y), area.footprint));

    let lots = unit3(scramble(bits ^ it.key));
    let looks = unit3(scramble(bits + it.key + 1));
    let is_second = lots.y < it.share;
    let form = select(it.first.form, it.second.form, is_second);
    let is_rock = form == FORM_BOULDER;
    // Most trees are grown, and most rocks are small.
    let age = 1.0 - it.variety * select(lots.z * lots.z, 1.0 - pow(lots.z, 5.0), is_rock);
    let height = select(it.first.height, it.second.height, is_second) * mix(0.1, 1.0, age) * (1.0 - 0.3 * it.variety * looks.z);
    // Young leaves are paler and yellower.
    let yellowing = select(it.variety * (looks.y - 0.5) + 0.6 * (0.8 - age), 0.1 * it.variety * (looks.y - 0.5), is_rock);
    let tint = exp2(it.variety * (looks.x - 0.5) + yellowing * vec3f(0.9, 0.45, -0.1));
    let radius = height * breadth_of(form) * mix(0.85, 1.2, unit1(scramble(bits + 2)));

    let first = 13 * ((id.z * PATCH_SIDE + id.y) * PATCH_SIDE + id.x);
    store_three(first, vec3f(place.x, it.shape.x, place.y));
    store_three(first + 3, vec3f(select(0.0, height, lots.x * 0.9999 < it.density), radius, 360.0 * unit1(scramble(bits + 3))));
    store_three(first + 6, saturate(select(it.first.color, it.second.color, is_second) * tint));
    store_three(first + 9, vec3f(age, it.shape.yz));
    results[first + 12] = f32(form);
    finish();
}
