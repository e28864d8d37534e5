//! Carries the georeferencing of an imported heightmap over to exported rasters, so that a GIS lines them up with it.

use glam::DVec2;

use super::job::ExportJob;
use crate::eval::SampleRegion;
use crate::files;
use crate::library::RasterOperation;
use crate::raster::{GeoPlacement, import};

/// Where the world lies on the Earth, according to an imported file.
#[derive(Debug)]
pub struct WorldGeoreference {
    placement: GeoPlacement,
    /// The size of the file in the world, in metres.
    extent: DVec2,
}

impl WorldGeoreference {
    /// Takes it from the first georeferenced heightmap. A file that cannot be read is passed over here, because it is
    /// either unused or reported by the node that uses it.
    pub fn find(job: ExportJob<'_>) -> Option<Self> {
        let world = job.network.checked.world.extent();
        job.network.files().filter(|file| file.operation == RasterOperation::HEIGHTMAP).find_map(|file| {
            let placement = import::placement(&files::resolve(job.project_folder, file.stored)).ok()??;
            let extent =
                [0, 1].map(|axis| f64::from(if file.size[axis] > 0.0 { file.size[axis] } else { world[axis] }));
            Some(Self { placement, extent: extent.into() })
        })
    }

    /// Georeferences the samples of `region`. `spacing` is the region's step before it was rounded to `f32`.
    pub fn of_region(&self, region: &SampleRegion, spacing: DVec2) -> GeoPlacement {
        let cells = DVec2::from(self.placement.size.map(|count| f64::from(count.max(2) - 1)));
        let step = spacing / self.extent * cells;
        self.placement.resampled(DVec2::from(region.first.map(f64::from)) * step + cells / 2.0, step, region.size)
    }
}
