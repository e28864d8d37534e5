//! Lays pictures out in a grid, each with its seed written in a small bitmap font.

use crate::render::SrgbImage;

const GAP: u32 = 4;
const BACKGROUND: [u8; 4] = [22, 23, 26, 255];
const INK: [u8; 4] = [235, 236, 238, 255];
const GLYPH_SIZE: [u32; 2] = [5, 7];

/// Each byte is a row from the top, with the leftmost pixel in bit 4.
fn glyph(letter: char) -> [u8; 7] {
    match letter {
        '0' => [14, 17, 17, 17, 17, 17, 14],
        '1' => [4, 12, 20, 4, 4, 4, 31],
        '2' => [14, 17, 1, 6, 8, 16, 31],
        '3' => [30, 1, 1, 14, 1, 1, 30],
        '4' => [2, 6, 10, 18, 31, 2, 2],
        '5' => [31, 16, 30, 1, 1, 1, 30],
        '6' => [14, 16, 16, 30, 17, 17, 14],
        '7' => [31, 1, 2, 2, 4, 4, 4],
        '8' => [14, 17, 17, 14, 17, 17, 14],
        '9' => [14, 17, 17, 15, 1, 1, 14],
        'd' => [1, 1, 15, 17, 17, 17, 15],
        'e' => [0, 0, 14, 17, 31, 16, 15],
        's' => [0, 0, 15, 16, 14, 1, 30],
        _ => [0; 7],
    }
}

pub struct ContactSheet {
    pub image: SrgbImage,
    columns: u32,
    picture_size: [u32; 2],
    /// The pixels along each side of a dot of the font.
    dot: u32,
}

impl ContactSheet {
    /// The columns and the size in pixels of a sheet that is as near square as it can be, and the size of its font's dots.
    fn layout(count: u32, [width, height]: [u32; 2]) -> (u32, [u64; 2], u32) {
        let columns = f64::from(count).sqrt().ceil() as u32;
        let dot = (width / 200).clamp(1, 4);
        let cell = [u64::from(width), u64::from(height) + u64::from((GLYPH_SIZE[1] + 4) * dot)];
        let side = |cells: u32, cell: u64| u64::from(cells) * (cell + u64::from(GAP)) + u64::from(GAP);
        (columns, [side(columns, cell[0]), side(count.div_ceil(columns), cell[1])], dot)
    }

    /// The size of the sheet for this many pictures of this size.
    pub fn size_for(count: u32, picture_size: [u32; 2]) -> [u32; 2] {
        Self::layout(count, picture_size).1.map(|side| side.try_into().unwrap_or(u32::MAX))
    }

    pub fn new(count: u32, picture_size: [u32; 2]) -> Self {
        let (columns, _, dot) = Self::layout(count, picture_size);
        let size = Self::size_for(count, picture_size);
        let image = SrgbImage { size, pixels: vec![BACKGROUND; size[0] as usize * size[1] as usize] };
        Self { image, columns, picture_size, dot }
    }

    /// Puts in the picture of this index, row by row, and writes its seed below it.
    pub fn place(&mut self, index: u32, pixels: &[[u8; 4]], seed: u32) {
        let Self { columns, picture_size: [width, height], dot, .. } = *self;
        let left = GAP + index % columns * (width + GAP);
        let top = GAP + index / columns * (height + (GLYPH_SIZE[1] + 4) * dot + GAP);
        let mut set = |x: u32, y: u32, color: [u8; 4]| {
            self.image.pixels[(top + y) as usize * self.image.size[0] as usize + (left + x) as usize] = color;
        };
        for (at, &color) in (0..).zip(pixels) {
            set(at % width, at / width, color);
        }
        let advance = (GLYPH_SIZE[0] + 1) * dot;
        let label = Some(format!("seed {seed}")).filter(|label| label.len() as u32 * advance <= width);
        let glyphs = Vec::from_iter(label.unwrap_or(seed.to_string()).chars().map(glyph));
        for y in 0..GLYPH_SIZE[1] * dot {
            for x in 0..(glyphs.len() as u32 * advance).min(width) {
                if u32::from(glyphs[(x / advance) as usize][(y / dot) as usize]) << (x % advance / dot) & 16 != 0 {
                    set(x, height + 2 * dot + y, INK);
                }
            }
        }
    }
}
