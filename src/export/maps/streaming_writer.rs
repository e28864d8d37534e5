//! Writes several map files from one pass over a region, as a pipeline: each file has a thread, which encodes one band
//! of rows while the next is sampled.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use super::map_file::{MapContent, MapFile};
use super::row_band::{BandSampler, RowBand, split_into_bands};
use crate::eval::{EvalError, Evaluator, SampleRegion};
use crate::export::error::ExportError;
use crate::files::FileError;
use crate::raster::{GeoPlacement, RasterLayout, write_rows};
use crate::task::Task;

pub struct StreamingMapWriter<'a> {
    pub sampler: &'a BandSampler,
    pub region: SampleRegion,
    pub georeference: Option<GeoPlacement>,
    pub outputs: Vec<MapDestination<'a>>,
}

pub struct MapDestination<'a> {
    pub map: &'a MapFile,
    pub path: PathBuf,
}

impl StreamingMapWriter<'_> {
    /// `on_band` sees each band, and stops the work if it fails. A file that has not had all its rows does not appear.
    pub fn run(
        &self,
        evaluator: &mut Evaluator,
        task: &Task,
        mut on_band: impl FnMut(&RowBand) -> Result<(), EvalError>,
    ) -> Result<(), ExportError> {
        std::thread::scope(|scope| {
            let mut senders = Vec::new();
            let mut writers = Vec::new();
            for MapDestination { map, path } in &self.outputs {
                let (sender, receiver) = mpsc::sync_channel::<Arc<RowBand>>(1);
                let layout = self.layout_of(map);
                let rows = move |band: Arc<RowBand>| band.rows.clone().map(move |row| map.encode_row(&band, row));
                senders.push(sender);
                writers.push(scope.spawn(move || write_rows(path, &layout, receiver.into_iter().flat_map(rows))));
            }
            let mut send_bands = || -> Result<(), EvalError> {
                for region in split_into_bands(self.region) {
                    let band = Arc::new(self.sampler.sample(evaluator, region, &task.quiet())?);
                    on_band(&band)?;
                    if senders.iter().any(|sender| sender.send(band.clone()).is_err()) {
                        // A writer has failed, and gives the reason when it is joined.
                        break;
                    }
                }
                Ok(())
            };
            let sampled = send_bands();
            drop(senders);
            let written = writers
                .into_iter()
                .map(|writer| writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            let root_cause = written.filter_map(Result::err).min_by_key(ran_out_of_rows);
            sampled?;
            root_cause.map_or(Ok(()), |error| Err(error.into()))
        })
    }

    fn layout_of(&self, map: &MapFile) -> RasterLayout {
        let is_in_metres = matches!(map.content, MapContent::Height);
        let placement = self.georeference.clone().map(|placement| GeoPlacement { is_in_metres, ..placement });
        RasterLayout { size: self.region.size, channels: map.channels, format: map.format, placement }
    }
}

/// When one writer fails, all the others fail in this way as a result.
fn ran_out_of_rows(error: &FileError) -> bool {
    matches!(error, FileError::Write { source, .. } if source.kind() == ErrorKind::UnexpectedEof)
}
