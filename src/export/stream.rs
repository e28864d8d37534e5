//! Writes several files from one pass over a region. Each has a thread, which encodes while the next band is made.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use super::band::{Band, Fields, bands};
use super::job::ExportError;
use super::sheet::{Content, Sheet};
use crate::eval::{EvalError, Evaluator, Region};
use crate::files::FileError;
use crate::raster::{Layout, Placement, write_rows};
use crate::task::Task;

pub struct Stream<'a> {
    pub fields: &'a Fields,
    pub region: Region,
    pub placement: Option<Placement>,
    pub files: Vec<(&'a Sheet, PathBuf)>,
}

impl Stream<'_> {
    /// `watch` sees each band, and can stop the work. A file that has not had all its rows does not appear.
    pub fn run(
        &self,
        evaluator: &mut Evaluator,
        task: &Task,
        mut watch: impl FnMut(&Band) -> Result<(), EvalError>,
    ) -> Result<(), ExportError> {
        std::thread::scope(|scope| {
            let (mut senders, mut writers) = (Vec::new(), Vec::new());
            for (sheet, path) in &self.files {
                let (sender, receiver) = mpsc::sync_channel::<Arc<Band>>(1);
                let is_in_metres = matches!(sheet.content, Content::Height);
                let placement = self.placement.clone().map(|placement| Placement { is_in_metres, ..placement });
                let layout =
                    Layout { size: self.region.size, channels: sheet.channels, format: sheet.format, placement };
                let rows = move |band: Arc<Band>| band.rows.clone().map(move |row| sheet.row(&band, row));
                senders.push(sender);
                writers.push(scope.spawn(move || write_rows(path, &layout, receiver.into_iter().flat_map(rows))));
            }
            let mut made = Ok(());
            for (top, region) in bands(self.region) {
                match self
                    .fields
                    .band(evaluator, top, region, &task.quiet())
                    .and_then(|band| watch(&band).map(|()| Arc::new(band)))
                {
                    Ok(band) if senders.iter().all(|sender| sender.send(band.clone()).is_ok()) => continue,
                    // A writer has failed, and has the reason.
                    Ok(_) => {}
                    Err(error) => made = Err(error),
                }
                break;
            }
            drop(senders);
            let joined = writers
                .into_iter()
                .map(|writer| writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            let is_knock_on = |error: &FileError| matches!(error, FileError::Write { source, .. } if source.kind() == ErrorKind::UnexpectedEof);
            let failure = joined.filter_map(Result::err).min_by_key(is_knock_on);
            made?;
            failure.map_or(Ok(()), |error| Err(error.into()))
        })
    }
}
