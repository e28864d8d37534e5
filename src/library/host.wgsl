// What every host of generated code provides, as stubs, so that a node can be validated on its own.

alias Raster = u32;

const SCAN_GROUP = 0;
const SCAN_BINDING = 0;

// A row of a ramp or a curve.
fn table_row(index: u32) -> vec4f {
    return vec4f();
}

// How many samples the raster has along each axis.
fn raster_size(raster: Raster) -> vec2f {
    return vec2f(2.0);
}

// Whether the project asks for rasters to be mirrored beyond the world.
fn raster_mirrors(raster: Raster) -> bool {
    return false;
}

// The raster at a fractional column and row, averaged over a footprint given in cells.
fn raster_at(raster: Raster, cell: vec2f, footprint: f32) -> f32 {
    return 0.0;
}
