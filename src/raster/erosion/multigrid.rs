//! Chooses the grid sizes for a coarse-to-fine (multigrid) simulation.

/// The sizes of the grids on the way up to `size`, each about twice the last. The first has about
/// `coarsest` cells along its longer side. Any two resolutions share their levels, and so their landforms.
pub fn level_sizes(size: [usize; 2], coarsest: usize) -> Vec<[usize; 2]> {
    let longest = size[0].max(size[1]) - 1;
    let levels =
        std::iter::successors(Some(coarsest), |cells| Some(2 * cells)).take_while(|cells| 4 * cells < 3 * longest);
    let sized = |cells: usize| size.map(|count| (((count - 1) * cells + longest / 2) / longest).max(1) + 1);
    levels.map(sized).chain([size]).collect()
}
