//! Erosion by water and by gravity.

mod fans;
mod hydraulic;
mod slide;

pub use hydraulic::{Eroded, Hydraulic};
pub use slide::{drifted, settled};

/// The sizes of the grids on the way up to `size`, each about twice the last. The first has about
/// `coarsest` cells along its longer side. Any two resolutions share their rungs, and so their landforms.
fn ladder(size: [usize; 2], coarsest: usize) -> Vec<[usize; 2]> {
    let longest = size[0].max(size[1]) - 1;
    let rungs =
        std::iter::successors(Some(coarsest), |cells| Some(2 * cells)).take_while(|cells| 4 * cells < 3 * longest);
    let sized = |cells: usize| size.map(|count| (((count - 1) * cells + longest / 2) / longest).max(1) + 1);
    rungs.map(sized).chain([size]).collect()
}
