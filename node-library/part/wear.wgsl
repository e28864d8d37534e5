// Wears features down as their weight falls, and chips them where the wear map is low (Ferraris 2014, §3.4.10).

struct Worn {
    top: Material,
    intact: f32,
}

const CHIPPED_BELOW = 0.3;

fn eval(s: Sample, top: Material, wear: f32, map: Material, weight: f32) -> Worn {
    let age = saturate(3.0 * wear * (1.0 - weight));
    var worn = top;
    worn.bump += age * map.bump;
    worn.occlusion *= mix(1.0, map.occlusion, age);
    // Once chips are too small to see, the threshold widens to take their share of the stone.
    let blur = mix(1.4 * age, 0.05, resolved(s, 0.2 * top.feature.size));
    return Worn(worn, soft_step(CHIPPED_BELOW, blur, mix(1.0, map.height, age)));
}
