// Reads the lines of roads, rivers and the like, which lie among the grids. A line's entry there holds the number of
// its points and its first row of the texture, and each row of its table is four numbers.

// The rows of lines are numbered from here, above those that are constants.
const FIRST_LINE_ROW = 1u << 30;

fn line_table(grid: Raster) -> Table {
    let entry = vec2u(grid_pair(256 * grid));
    return Table(FIRST_LINE_ROW + (entry.y << 11), entry.x);
}

// @override
fn table_row(index: u32) -> vec4f {
    if index < FIRST_LINE_ROW {
        return TABLE_ROWS[index];
    }
    let first = 4 * i32(index - FIRST_LINE_ROW);
    return vec4f(grid_pair(first), grid_pair(first + 2));
}
