// Dynamic patch tessellation (DPT; Ferraris 2014, §4.4). Each layer is a lattice of patches that are on or off at
// random, by the weight. Their interpolated masks are summed, and fade to their analytic mean with distance.

struct Blend {
    material: Material,
    mask: f32,
}

// Each layer is turned against the last, and none lies along the axes.
fn lattice_of(s: Sample, layer: i32, size: f32, seed: i32) -> Weave {
    let turn = normalize(vec2f(0.9 - 0.37 * f32(layer), 0.35 + 0.3 * f32(layer)));
    return weave_of(s, turn, vec2f(size), scramble(key_of(seed) + u32(layer)));
}

fn weight_count(layers: i32) -> i32 {
    return 4 * layers;
}

fn weight_at(
    s: Sample,
    tap: i32,
    seed: i32,
    patch_size: f32,
    patch_size_2: f32,
    patch_size_3: f32,
    patch_size_4: f32,
) -> Sample {
    let size = vec4f(patch_size, patch_size_2, patch_size_3, patch_size_4)[tap / 4];
    let weave = lattice_of(s, tap / 4, size, seed);
    let centre = weave_place(weave, floor(weave.lattice.point.xz) + vec2f(vec2(tap & 1, (tap >> 1) & 1)));
    return moved_to(blurred_to(s, size), vec3f(centre.x, s.position.y, centre.y));
}

alias Weight_centres = array<f32, 16>;
alias Weight_pixel = f32;

// The weights of a layer's four nearest patches.
fn weights_centres(weight: Weight_centres, layer: i32) -> vec4f {
    return vec4f(weight[4 * layer], weight[4 * layer + 1], weight[4 * layer + 2], weight[4 * layer + 3]);
}

fn weights_pixel(weight: Weight_pixel, layer: i32) -> vec4f {
    return vec4f(weight);
}

// The range of probability over which a patch fades in. When the weight is read at the pixel it changes within a patch,
// and a step would show.
const fade_centres = 0.0;
const fade_pixel = 0.1;

fn raised(x: vec4f, power: f32) -> vec4f {
    return select(pow(max(x, vec4f(1e-30)), vec4f(power)), vec4f(), x <= vec4f());
}

// A layer's mask before it is tightened: its gradient, and then its value. r^R ≤ p^P is r ≤ p^(P/R), the chance.
fn patches_at(weave: Weave, chances: vec4f, power: f32) -> vec3f {
    let cell = floor(weave.lattice.point.xz);
    let a = unit3(weave_bits(weave, cell));
    let b = unit3(weave_bits(weave, cell + vec2f(1.0, 0.0)));
    let c = unit3(weave_bits(weave, cell + vec2f(0.0, 1.0)));
    let d = unit3(weave_bits(weave, cell + 1.0));
    let random = (vec4f(a.x, b.x, c.x, d.x) * 2047.0 + 0.5) / 2048.0;
    let fade = min(vec4f(fade_SAMPLING), 2.0 * min(chances, 1.0 - chances));
    // This is biased against the tightening power, so that a patch which is half on covers about half as much.
    let partly = saturate((chances - random) / max(fade, vec4f(1e-9)) + 0.5);
    let on = partly * power / (1.0 + partly * (power - 1.0));
    // The corners' other random numbers warp the outlines, which hides the lattice and leaves the mean alone.
    let even = weave.lattice.point.xz - cell;
    let push = mix(mix(a.yz, b.yz, even.x), mix(c.yz, d.yz, even.x), even.y) - 0.5;
    let t = even + 2.0 * push * even * (1.0 - even);
    let rows = mix(on.xz, on.yw, t.x);
    let rise = vec2f(mix(on.y - on.x, on.w - on.z, t.y), rows.y - rows.x);
    return vec3f(weave.axes * rise, mix(rows.x, rows.y, t.y));
}

// The means of the mask to two powers, summed over how many of the four patches are on.
fn mean_powers(chance: f32, power: vec2f) -> vec2f {
    let ramp = 1.0 / (power + 1.0);
    // Two opposite corners have no closed form; this is a three-point Gauss rule.
    let saddle = 0.1543 * (exp2(-2.3219 * power) + exp2(-0.3219 * power)) + 0.6914 * exp2(-power);
    let harmonic = log(power + 1.5) + 0.57722 + 1.0 / (24.0 * (power + 1.5) * (power + 1.5));
    let off = 1.0 - chance;
    let some = 4.0 * off * off * ramp * ramp
        + off * chance * (4.0 * ramp + 2.0 * saddle)
        + 4.0 * chance * chance * harmonic * ramp;
    return chance * (off * some + chance * chance * chance);
}

// Each argument is a mask's mean, and the mean of mask × (1 − mask). This gives both for the clamped sum of the two
// masks. It is exact if each is a mixture of 0, 1 and a uniform distribution between them.
fn added(a: vec2f, b: vec2f) -> vec2f {
    let mean = a.x + b.x - a.x * b.x + 3.0 * a.y * b.y;
    return vec2f(mean, max(a.y * (1.0 - b.x) + b.y * (1.0 - a.x) - 3.0 * a.y * b.y, 0.0));
}

fn eval(
    s: Sample,
    base: Material,
    top: Material,
    weight: Weight_SAMPLING,
    layers: i32,
    thickness: f32,
    seed: i32,
    map: f32,
    contrast: f32,
    patch_size: f32, patch_size_2: f32, patch_size_3: f32, patch_size_4: f32,
    sparseness: f32, sparseness_2: f32, sparseness_3: f32, sparseness_4: f32,
    density: f32, density_2: f32, density_3: f32, density_4: f32,
    tightness: f32, tightness_2: f32, tightness_3: f32, tightness_4: f32,
    height_share: f32, height_share_2: f32, height_share_3: f32, height_share_4: f32,
) -> Blend {
    var sizes = vec4f(patch_size, patch_size_2, patch_size_3, patch_size_4);
    var exponents = vec4f(sparseness, sparseness_2, sparseness_3, sparseness_4)
        / vec4f(density, density_2, density_3, density_4);
    var powers = vec4f(tightness, tightness_2, tightness_3, tightness_4);
    var shares = vec4f(height_share, height_share_2, height_share_3, height_share_4);
    var sum = 0.0;
    var moments = vec2f();
    var all_seen = 1.0;
    // The gradient and the value of the patches' height.
    var relief = vec3f();
    var layer = 0;
    loop {
        let chances = raised(weights_SAMPLING(weight, layer), exponents.x);
        let patches = patches_at(lattice_of(s, layer, sizes.x, seed), chances, powers.x);
        let near = raised(patches.zzzz, powers.x).x;
        let far = mean_powers(dot(chances, vec4f(0.25)), vec2f(1.0, 2.0) * powers.x);
        let seen = resolved(s, 1.5 * sizes.x);
        let own = mix(vec2f(far.x, far.x - far.y), vec2f(near, near * (1.0 - near)), seen);
        sum += near;
        moments = added(moments, own);
        all_seen *= seen;
        relief += shares.x * vec3f(seen * powers.x * near / max(patches.z, 0.03) * patches.xy, own.x);
        layer += 1;
        if layer >= layers {
            break;
        }
        sizes = sizes.yzwx;
        exponents = exponents.yzwx;
        powers = powers.yzwx;
        shares = shares.yzwx;
    }
    let exact = min(sum, 1.0);
    let cover = mix(vec2f(moments.x, 1.5 * moments.y), vec2f(exact, min(exact, 1.0 - exact)), all_seen);
    let mask = by_blend_map(cover.x, cover.y, map, contrast);

    var material = mix_material(base, top, mask);
    material.bump += thickness * vec3f(relief.x, 0.0, relief.y) * (1.0 - soft_step(1.0, 0.2, relief.z));
    material.lift += thickness * min(relief.z, 1.0);
    material.depth += abs(thickness) * saturate(20.0 * weights_SAMPLING(weight, 0).x);
    return Blend(material, mask);
}
