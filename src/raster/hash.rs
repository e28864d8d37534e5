//! An integer hash that gives each cell a repeatable random number, whatever the order in which cells are visited.

/// A uniform number from 0 to 1, which is the same on every machine.
pub fn hash_to_unit(cell: usize, salt: u32) -> f32 {
    let mixed = (cell as u32).wrapping_mul(0x8f3a_6c5d).wrapping_add(salt.wrapping_mul(0xd25c_84a7));
    let mixed = (mixed ^ mixed >> 16).wrapping_mul(0xa3c5_9ac5);
    ((mixed ^ mixed >> 15).wrapping_mul(0x6b2f_4d39) >> 8) as f32 / (1 << 24) as f32
}
