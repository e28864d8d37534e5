//! Bins items by a counting sort, into the one table that a shader reads from a texture.

use wgpu::{TextureFormat, TextureUsages};

use crate::gpu::{Target, TextureDescriptor};
use crate::render::pass::RenderContext;

/// The width of a texture that stands for a long array. `scatter/shapes.wgsl` has it too.
const ROW: usize = 4096;

/// Entry n is where the list of bin n starts, and so entry n + 1 is where it ends. Each list keeps the order in which
/// its items came, and holds the first `most` of them.
pub fn binned<B: Iterator<Item = usize>>(count: usize, most: u32, items: impl Iterator<Item = B> + Clone) -> Vec<u32> {
    let mut lengths = vec![0; count];
    items.clone().for_each(|bins| bins.for_each(|bin| lengths[bin] += u32::from(lengths[bin] < most)));
    let mut table = vec![count as u32 + 1];
    lengths.iter().for_each(|length| table.push(table[table.len() - 1] + length));
    let mut ends = table.clone();
    table.resize(table[count] as usize, 0);
    for (item, bins) in (0..).zip(items) {
        bins.for_each(|bin| {
            if ends[bin] < table[bin + 1] {
                table[ends[bin] as usize] = item;
                ends[bin] += 1;
            }
        });
    }
    table
}

/// Its height is rounded up, so that the pool's texture suits later frames too.
pub fn array_texture<T: bytemuck::Pod>(
    context: &mut RenderContext,
    label: &'static str,
    format: TextureFormat,
    mut texels: Vec<T>,
) -> Target {
    let rows = texels.len().div_ceil(ROW).max(1);
    texels.resize(rows * ROW, T::zeroed());
    let size = [ROW as u32, rows.next_power_of_two() as u32];
    let target = context.encoder.target(TextureDescriptor::new(label, size, format, TextureUsages::COPY_DST));
    context.gpu().write_texels(&target, [0, 0], ROW as u32, &texels);
    target
}

#[cfg(test)]
mod tests {
    #[test]
    fn lists_keep_their_order_and_their_limit() {
        let items = [vec![2], vec![0, 2], vec![], vec![2]];
        let table = super::binned(3, 2, items.iter().map(|bins| bins.iter().copied()));
        assert_eq!(table, [4, 5, 5, 7, 1, 0, 1]);
    }
}
