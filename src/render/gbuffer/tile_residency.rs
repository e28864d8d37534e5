//! Which of the surface cache's tiles are in its atlas, which to make next, and the page table that finds them.
//!
//! The hash is mirrored in `cache_resolve.wgsl`.

use std::collections::HashMap;

use glam::{IVec2, UVec2};
use lru::LruCache;

pub const PAGES_ACROSS: usize = 256;
/// A tile that fewer pixels want is not worth making. This also keeps ground that is seen edge-on coarse.
const MIN_PIXELS: u32 = 48;
/// A tile is urgent if the picture would otherwise be more than this many levels too coarse.
const MAX_LEVEL_LAG: i32 = 2;

/// Level n has a texel every 2ⁿ metres from the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SurfaceTile {
    pub level: i32,
    pub coords: IVec2,
}

impl SurfaceTile {
    fn parent(self) -> Self {
        Self { level: self.level + 1, coords: self.coords >> 1 }
    }
}

pub struct TileResidency {
    slots: LruCache<SurfaceTile, u32>,
    slots_across: u32,
}

impl TileResidency {
    pub fn new(slots_across: u32) -> Self {
        Self { slots: LruCache::unbounded(), slots_across }
    }

    pub fn capacity(&self) -> usize {
        self.slots_across.pow(2) as usize
    }

    pub fn count(&self) -> usize {
        self.slots.len()
    }

    /// The page table is at most half full.
    pub fn page_count(&self) -> usize {
        (2 * self.capacity()).next_power_of_two().max(PAGES_ACROSS)
    }

    pub fn clear(&mut self) {
        self.slots.clear();
    }

    /// Gives a tile a slot, which is that of the least recently used if all are taken. Returns its column and row.
    pub fn insert(&mut self, tile: SurfaceTile) -> UVec2 {
        let is_full = self.count() == self.capacity();
        let evicted = is_full.then(|| self.slots.pop_lru()).flatten();
        let slot = evicted.map_or(self.count() as u32, |(_, slot)| slot);
        self.slots.put(tile, slot);
        UVec2::new(slot % self.slots_across, slot / self.slots_across)
    }

    /// The missing tiles in the order to make them, how many of those cannot wait, and how many others are in use.
    pub fn choose(&mut self, requests: &HashMap<SurfaceTile, u32>, top: i32) -> (Vec<SurfaceTile>, usize, usize) {
        // The four tiles at the top lie under every pixel of any view.
        let roots =
            [[-1, -1], [0, -1], [-1, 0], [0, 0]].map(|coords| SurfaceTile { level: top, coords: coords.into() });
        let requests = requests.iter().map(|(&tile, &pixels)| (tile, pixels)).chain(roots.map(|tile| (tile, 1)));
        // For each, the pixels that it would sharpen, and those of them that are far too coarse without it.
        let mut missing: HashMap<SurfaceTile, [u32; 2]> = HashMap::new();
        let mut in_use = std::collections::HashSet::new();
        for (request, pixels) in requests {
            for tile in std::iter::successors(Some(request), |tile| Some(tile.parent()).filter(|_| tile.level < top)) {
                if self.slots.get(&tile).is_some() {
                    in_use.insert(tile);
                    break;
                }
                let counts = missing.entry(tile).or_default();
                counts[0] += pixels;
                counts[1] += match tile.level - request.level {
                    _ if tile.level >= top => MIN_PIXELS,
                    MAX_LEVEL_LAG => pixels,
                    _ => 0,
                };
            }
        }
        let is_urgent = |counts: &[u32; 2]| counts[1] >= MIN_PIXELS;
        let mut missing: Vec<_> =
            missing.into_iter().filter(|(_, counts)| is_urgent(counts) || counts[0] >= MIN_PIXELS).collect();
        missing.sort_by_key(|(tile, counts)| {
            std::cmp::Reverse((is_urgent(counts), counts[0], tile.level, tile.coords.to_array()))
        });
        let urgent = missing.partition_point(|(_, counts)| is_urgent(counts));
        (missing.into_iter().map(|(tile, _)| tile).collect(), urgent, in_use.len())
    }

    /// Open addressing with linear probing. A page's last number is 0 if it is empty.
    pub fn page_table(&self) -> Vec<[u32; 4]> {
        let mut pages = vec![[0; 4]; self.page_count()];
        for (tile, slot) in &self.slots {
            let [x, z, level] = tile.coords.extend(tile.level).to_array().map(i32::cast_unsigned);
            let mixed = x.wrapping_mul(0x8f3a_6c5d) ^ z.wrapping_mul(0xd25c_84a7) ^ level.wrapping_mul(0x47b1_e29b);
            let mut page = (mixed >> 14) as usize % pages.len();
            while pages[page][3] != 0 {
                page = (page + 1) % pages.len();
            }
            pages[page] = [x, z, level, (1 << 16) | ((slot / self.slots_across) << 8) | (slot % self.slots_across)];
        }
        pages
    }
}
