//! Prints the milliseconds that `simdnoise` takes for eight octaves at 2048 by 2048, on two threads.

use std::time::Instant;

fn main() {
    let half = |top: f32| simdnoise::NoiseBuilder::fbm_2d_offset(0.0, 2048, top, 1024).with_octaves(8).generate();
    let run = |_| {
        let began = Instant::now();
        std::thread::scope(|scope| {
            for top in [0.0, 1024.0] {
                scope.spawn(move || std::hint::black_box(half(top)));
            }
        });
        1e3 * began.elapsed().as_secs_f64()
    };
    println!("{}", (0..9).map(run).fold(f64::MAX, f64::min));
}
