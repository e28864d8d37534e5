// A graph's values, as data: one row for each, so that changing one builds no pipeline.

@group(0) @binding(0) var<storage> values: array<vec4u>;

fn table_row(index: u32) -> vec4f {
    return bitcast<vec4f>(values[index]);
}

fn value_float(row: u32) -> f32 {
    return bitcast<f32>(values[row].x);
}

fn value_vec2(row: u32) -> vec2f {
    return table_row(row).xy;
}

fn value_vec3(row: u32) -> vec3f {
    return table_row(row).xyz;
}

fn value_int(row: u32) -> i32 {
    return bitcast<i32>(values[row].x);
}

fn value_bool(row: u32) -> bool {
    return values[row].x != 0;
}

fn value_table(row: u32) -> Table {
    return Table(values[row].x, values[row].y);
}

fn value_raster(row: u32) -> Raster {
    return values[row];
}
