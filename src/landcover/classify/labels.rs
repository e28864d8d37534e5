//! The training labels: read from a raster of codes, rasterised from GeoJSON polygons by even-odd scanline fill, or
//! painted with a brush.

use std::collections::BTreeSet;
use std::path::Path;

use geojson::{Feature, GeoJson, GeometryValue};
use glam::DVec2;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files;
use crate::landcover::error::{LandCoverError, refuse};
use crate::landcover::reprojection::{Crs, ReprojectionError};
use crate::landcover::study_area::StudyArea;

/// Stands in place of a class's index where a pixel has no class.
pub const UNLABELLED: u8 = u8::MAX;
/// The properties that may hold a polygon's class, in the order tried.
const PROPERTIES: [&str; 7] = ["class", "label", "code", "landcover", "type", "name", "id"];

/// The codes of the USGS's National Land Cover Database and of ESA WorldCover. Labels that keep to one get its names.
#[rustfmt::skip]
const LEGENDS: [&[(u32, &str)]; 2] = [
    &[
        (11, "water"), (12, "ice"), (21, "open space"), (22, "town"), (23, "town"), (24, "town"), (31, "barren"),
        (41, "deciduous forest"), (42, "evergreen forest"), (43, "mixed forest"), (52, "shrubs on soil"), (71, "grass"),
        (81, "pasture"), (82, "crops"), (90, "woody wetland"), (95, "wetland"),
    ],
    &[
        (10, "trees"), (20, "shrubs"), (30, "grass"), (40, "crops"), (50, "town"), (60, "barren"), (70, "snow"),
        (80, "water"), (90, "wetland"), (95, "mangrove forest"), (100, "moss"),
    ],
];

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct LandCoverClass {
    /// The class's value in `classes.tif`. It is never 0.
    pub code: u16,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LabelMap {
    pub classes: Vec<LandCoverClass>,
    /// Each pixel's index into `classes`.
    pub cells: Vec<u8>,
}

fn too_many_classes<T>(path: &Path) -> Result<T, LandCoverError> {
    refuse(format!("{} has more than the limit of {UNLABELLED} classes", path.display()))
}

impl LabelMap {
    /// Reads a raster or a GeoJSON file. `property` names the property of the polygons that holds their class.
    pub fn read(area: &StudyArea, path: &Path, property: Option<&str>) -> Result<Self, LandCoverError> {
        let is_json = path
            .extension()
            .is_some_and(|extension| ["json", "geojson"].iter().any(|known| extension.eq_ignore_ascii_case(known)));
        if is_json { Self::from_polygons(area, path, property) } else { Self::from_raster(area, path) }
    }

    /// Colours, and any other codes too large for 16 bits, are numbered from 1.
    fn from_raster(area: &StudyArea, path: &Path) -> Result<Self, LandCoverError> {
        let grid = area.resample_codes(path)?;
        let mut codes = BTreeSet::new();
        for &code in grid.cells().iter().filter(|code| code.abs() > 0.0) {
            if code < 0.0 || code.fract() != 0.0 {
                return refuse(format!(
                    "{} holds {code}, and labels are whole numbers from 1, with 0 for none",
                    path.display()
                ));
            }
            if codes.insert(code as u32) && codes.len() > usize::from(UNLABELLED) {
                return too_many_classes(path);
            }
        }
        let is_large = codes.last() > Some(&u16::MAX.into());
        let codes = Vec::from_iter(codes);
        let named = |legend: &[(u32, &'static str)], code: u32| {
            legend.iter().find(|(own, _)| *own == code).map(|(_, name)| *name)
        };
        let legend = LEGENDS
            .into_iter()
            .find(|legend| codes.len() > 3 && codes.iter().all(|&code| named(legend, code).is_some()));
        let class = |(number, &code): (u16, &u32)| match is_large {
            true => LandCoverClass { code: number, name: format!("#{code:06x}") },
            false => LandCoverClass {
                code: code as u16,
                name: legend
                    .and_then(|legend| named(legend, code))
                    .map_or(code.to_string(), |name| format!("{code} {name}")),
            },
        };
        let cells = grid
            .cells()
            .iter()
            .map(|&code| codes.binary_search(&(code as u32)).map_or(UNLABELLED, |index| index as u8));
        Ok(Self { cells: cells.collect(), classes: (1..).zip(&codes).map(class).collect() })
    }

    /// Classes that are words are numbered from 1, in the order of the alphabet. Later polygons cover earlier ones.
    fn from_polygons(area: &StudyArea, path: &Path, property: Option<&str>) -> Result<Self, LandCoverError> {
        let fault = |reason: String| LandCoverError::Refused(format!("cannot read {}: {reason}", path.display()));
        let (features, members) =
            match files::read_text(path)?.parse::<GeoJson>().map_err(|error| fault(error.to_string()))? {
                GeoJson::FeatureCollection(all) => (all.features, all.foreign_members),
                GeoJson::Feature(one) => (vec![one], None),
                GeoJson::Geometry(_) => return Err(fault("it is a bare shape, with no class".into())),
            };
        let wanted = if property.is_some() { property.as_slice() } else { &PROPERTIES[..] }.iter();
        let word = |feature: &Feature, key: &str| {
            let (_, value) = feature.properties_iter().find(|(name, _)| name.eq_ignore_ascii_case(key))?;
            match value {
                Value::String(text) => Some(text.trim().to_owned()),
                other => Some(other.as_f64()?.to_string()),
            }
        };
        let key = wanted.clone().find(|key| features.iter().any(|feature| word(feature, key).is_some()));
        let key =
            key.ok_or_else(|| fault(format!("no polygon has any of the properties {:?}", Vec::from_iter(wanted))))?;
        let named = Vec::from_iter(features.iter().filter_map(|feature| {
            Some((word(feature, key).filter(|word| word != "0")?, &feature.geometry.as_ref()?.value))
        }));
        let words = BTreeSet::from_iter(named.iter().map(|(word, _)| word));
        if words.len() > usize::from(UNLABELLED) {
            return too_many_classes(path);
        }
        let codes: Option<Vec<u16>> =
            words.iter().map(|word| word.parse::<u16>().ok().filter(|code| *code > 0)).collect();
        let codes = codes.unwrap_or_else(|| (1..=words.len() as u16).collect());
        let mut classes =
            Vec::from_iter(words.iter().zip(codes).map(|(name, code)| LandCoverClass { code, name: name.to_string() }));
        classes.sort_by_key(|class| class.code);

        // Before RFC 7946 a file could name another system than longitude and latitude, and GIS programs still do.
        let stated = members
            .as_ref()
            .and_then(|members| members.get("crs")?["properties"]["name"].as_str()?.rsplit(':').next()?.parse().ok());
        let crs_fault = |error: ReprojectionError| fault(error.to_string());
        let own = Crs::from_epsg(stated.unwrap_or(4326)).map_err(crs_fault)?;
        let target = area
            .placement
            .as_ref()
            .and_then(|placement| placement.keys.code())
            .map(Crs::from_epsg)
            .transpose()
            .map_err(crs_fault)?;
        let to_pixel = |point: &geojson::Position| {
            let point = DVec2::from([0, 1].map(|axis| point.as_slice().get(axis).copied().unwrap_or(f64::NAN)));
            let on_map = target.as_ref().map_or(point, |target| own.transform(point, target));
            area.placement.as_ref().map_or(point - 0.5, |placement| placement.to_map.inverse().transform_point2(on_map))
        };
        let mut labels = Self { classes, cells: vec![UNLABELLED; area.has_data.len()] };
        for (word, shape) in named {
            let class =
                labels.classes.iter().position(|class| class.name == word).map_or(UNLABELLED, |index| index as u8);
            let polygons = match shape {
                GeometryValue::Polygon { coordinates } => std::slice::from_ref(coordinates),
                GeometryValue::MultiPolygon { coordinates } => coordinates,
                _ => return Err(fault(format!("an example of {word} is no polygon"))),
            };
            for rings in polygons {
                let rings = Vec::from_iter(rings.iter().map(|ring| ring.iter().map(to_pixel).collect()));
                labels.fill_polygon(area.size(), &rings, class);
            }
        }
        if labels.cells.iter().all(|class| *class == UNLABELLED) {
            Err(fault("none of its polygons lies on the image".into()))
        } else {
            Ok(labels)
        }
    }

    /// Labels the pixels whose centres lie within an odd number of the rings.
    fn fill_polygon(&mut self, [width, height]: [usize; 2], rings: &[Vec<DVec2>], class: u8) {
        let edges = Vec::from_iter(rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))));
        let (top, bottom) =
            edges.iter().fold((f64::MAX, f64::MIN), |(top, bottom), (from, _)| (top.min(from.y), bottom.max(from.y)));
        for row in top.ceil() as usize..(bottom.ceil() as usize).min(height) {
            let crossed = edges.iter().filter(|(from, to)| (from.y <= row as f64) != (to.y <= row as f64));
            let mut columns = Vec::from_iter(crossed.map(|(from, to)| {
                (from.lerp(**to, (row as f64 - from.y) / (to.y - from.y)).x.ceil() as usize).min(width)
            }));
            columns.sort_unstable();
            for ends in columns.chunks_exact(2) {
                self.cells[row * width..][ends[0]..ends[1]].fill(class);
            }
        }
    }

    /// Paints with a round brush from one point to another. They and the radius are in pixels.
    pub fn paint(&mut self, width: usize, [from, to]: [glam::Vec2; 2], radius: f32, class: u8) {
        let low = (from.min(to) - radius).as_uvec2();
        let high = (from.max(to) + radius).as_uvec2();
        for (y, row) in self.cells.chunks_mut(width).enumerate().take(high.y as usize + 1).skip(low.y as usize) {
            for (x, cell) in row.iter_mut().enumerate().take(high.x as usize + 1).skip(low.x as usize) {
                let middle = glam::Vec2::new(x as f32, y as f32) + 0.5;
                let along = ((middle - from).dot(to - from) / from.distance_squared(to).max(1e-9)).clamp(0.0, 1.0);
                *cell = if middle.distance(from.lerp(to, along)) <= radius { class } else { *cell };
            }
        }
    }
}
