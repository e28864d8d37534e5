//! Where a raster lies on the Earth: its geotransform and coordinate reference system, as GeoTIFF stores them (OGC
//! 19-008r4). They are kept so that a bake can be georeferenced like its source.

use std::io::{Seek, Write};

use glam::{DAffine2, DMat2, DVec2};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, TiffKind};
use tiff::tags::Tag;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const PROJECTED_CRS: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const FIRST_VERTICAL: u16 = 4096;
const PIXEL_IS_POINT: u16 = 2;

pub(super) const GDAL_METADATA: Tag = Tag::Unknown(42112);
const IN_METRES: &str = r#"<GDALMetadata><Item name="UNITTYPE" sample="0" role="unittype">m</Item></GDALMetadata>"#;

#[derive(Clone, Debug, PartialEq)]
pub struct GeoPlacement {
    /// The geotransform: from a sample's column and row, north first, to map coordinates.
    pub to_map: DAffine2,
    pub size: [u32; 2],
    pub keys: GeoKeys,
    /// Whether the samples are heights in metres, whatever the unit of the map.
    pub is_in_metres: bool,
}

/// A coordinate system. After a header, each key is four numbers: its id, the tag that holds its value or else 0, a
/// count, and the value or its offset.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GeoKeys {
    pub directory: Vec<u16>,
    pub doubles: Vec<f64>,
    pub text: String,
}

impl GeoKeys {
    pub(super) fn wgs_84() -> Self {
        Self::from_keys(
            &[[MODEL_TYPE, 0, 1, 2], [RASTER_TYPE, 0, 1, PIXEL_IS_POINT], [GEOGRAPHIC_CRS, 0, 1, 4326]],
            String::new(),
        )
    }

    pub(super) fn web_mercator() -> Self {
        Self::from_keys(&[[MODEL_TYPE, 0, 1, 1], [RASTER_TYPE, 0, 1, 1], [PROJECTED_CRS, 0, 1, 3857]], String::new())
    }

    /// The coordinate system's EPSG code, if it has one.
    pub fn code(&self) -> Option<u16> {
        let key = if self.get(MODEL_TYPE) == Some(2) { GEOGRAPHIC_CRS } else { PROJECTED_CRS };
        self.get(key).filter(|code| (1..32767).contains(code))
    }

    /// From the text of a `.prj`, in the way that ArcGIS writes and GDAL reads.
    pub(super) fn from_well_known_text(text: &str) -> Option<Self> {
        let text = format!("ESRI PE String = {}|", text.trim());
        let length = u16::try_from(text.len()).ok().filter(|_| text.is_ascii() && text.contains('['))?;
        let citation = [PROJECTED_CITATION, Tag::GeoAsciiParamsTag.to_u16(), length, 0];
        Some(Self::from_keys(&[[MODEL_TYPE, 0, 1, 32767], [RASTER_TYPE, 0, 1, 1], citation], text))
    }

    fn from_keys(keys: &[[u16; 4]], text: String) -> Self {
        Self { directory: [&[1, 1, 0, keys.len() as u16], keys.as_flattened()].concat(), doubles: Vec::new(), text }
    }

    /// The value of a key that is stored inline.
    pub(super) fn get(&self, id: u16) -> Option<u16> {
        self.directory.chunks_exact(4).skip(1).find(|key| key[0] == id && key[1] == 0).map(|key| key[3])
    }

    /// The value of a key that points into the doubles.
    pub(super) fn number(&self, id: u16) -> Option<f64> {
        let key =
            self.directory.chunks_exact(4).skip(1).find(|key| key[..2] == [id, Tag::GeoDoubleParamsTag.to_u16()])?;
        self.doubles.get(usize::from(key[3])).copied()
    }

    /// Drops the keys of the vertical coordinate system. Keys are sorted, and those come last.
    pub(super) fn without_vertical_keys(mut self) -> Self {
        let kept = self.directory.chunks_exact(4).skip(1).take_while(|key| key[0] < FIRST_VERTICAL).count();
        self.directory.truncate(4 + 4 * kept);
        if let Some(count) = self.directory.get_mut(3) {
            *count = kept as u16;
        }
        self
    }

    /// From a sample's column and row to the file's own raster space.
    pub(super) fn raster_space(&self) -> DAffine2 {
        DAffine2::from_translation(DVec2::splat(if self.get(RASTER_TYPE) == Some(PIXEL_IS_POINT) { 0.0 } else { 0.5 }))
    }
}

impl GeoPlacement {
    /// For a grid whose first sample lies at `first` and whose samples are `step` apart, both in this one's cells.
    pub fn resampled(&self, first: DVec2, step: DVec2, size: [u32; 2]) -> Self {
        let to_map = self.to_map * DAffine2::from_mat2_translation(DMat2::from_diagonal(step), first);
        Self { to_map, size, ..self.clone() }
    }

    pub(super) fn write_tags<W: Write + Seek, K: TiffKind>(
        &self,
        tags: &mut DirectoryEncoder<'_, W, K>,
    ) -> TiffResult<()> {
        match (self.to_map * self.keys.raster_space().inverse()).to_cols_array() {
            [dx, 0.0, 0.0, dy, x, y] => {
                tags.write_tag(Tag::ModelPixelScaleTag, &[dx, -dy, 0.0][..])?;
                tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, x, y, 0.0][..])?;
            }
            [xx, yx, xy, yy, x, y] => {
                let matrix = [[xx, xy, 0.0, x], [yx, yy, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
                tags.write_tag(Tag::ModelTransformationTag, matrix.as_flattened())?;
            }
        }
        let GeoKeys { directory, doubles, text } = &self.keys;
        if !directory.is_empty() {
            tags.write_tag(Tag::GeoKeyDirectoryTag, &directory[..])?;
        }
        if !doubles.is_empty() {
            tags.write_tag(Tag::GeoDoubleParamsTag, &doubles[..])?;
        }
        if !text.is_empty() {
            // Keys point into it by the byte, and TIFF allows only ASCII.
            let ascii: String =
                text.bytes().map(|byte| if (1..128).contains(&byte) { byte.into() } else { '?' }).collect();
            tags.write_tag(Tag::GeoAsciiParamsTag, &*ascii)?;
        }
        if self.is_in_metres {
            tags.write_tag(GDAL_METADATA, IN_METRES)?;
        }
        Ok(())
    }
}
