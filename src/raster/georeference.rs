//! From GeoTIFF's tags and keys (OGC 19-008r4) to the size of a cell on the ground.

const MODEL_TYPE: u16 = 1024;
const PROJECTED_CRS: u16 = 3072;
const LINEAR_UNITS: u16 = 3076;
const VERTICAL_UNITS: u16 = 4099;

const GEOGRAPHIC: u16 = 2;
const WEB_MERCATOR: u16 = 3857;

/// WGS 84.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

pub struct Georeference {
    /// The length of a step along a row, and the northward part of a step down a column, in the file's units.
    step: [f64; 2],
    /// The northing or latitude of the first row.
    top: f64,
    keys: Vec<u16>,
}

impl Georeference {
    pub fn new(scale: &[f64], tie_point: &[f64], matrix: &[f64], keys: Vec<u16>) -> Option<Self> {
        let (step, top) = match (scale, tie_point, matrix) {
            (&[dx, dy, ..], &[_, row, _, _, y, ..], _) => ([dx.abs(), -dy], y + row * dy),
            (&[dx, dy, ..], ..) => ([dx.abs(), -dy], 0.0),
            (.., &[xx, xy, _, _, yx, yy, _, y, ..]) => ([xx.hypot(yx), xy.hypot(yy).copysign(yy)], y),
            _ => return None,
        };
        Some(Self { step, top, keys })
    }

    pub fn south_first(&self) -> bool {
        self.step[1] > 0.0
    }

    /// Metres along x and z, in the middle of a raster of this many rows.
    pub fn cell_size(&self, rows: usize) -> Option<[f64; 2]> {
        let middle = self.top + self.step[1] * rows as f64 / 2.0;
        let metres_per_unit = if self.key(MODEL_TYPE) == Some(GEOGRAPHIC) {
            metres_per_radian(middle.to_radians()).map(|metres| metres * 1f64.to_radians())
        } else if self.key(PROJECTED_CRS) == Some(WEB_MERCATOR) {
            // Its "metres" are stretched by 1 / cos(latitude).
            let latitude = (middle / EQUATORIAL_RADIUS).sinh().atan();
            let [east, north] = metres_per_radian(latitude);
            [east / EQUATORIAL_RADIUS, north * latitude.cos() / EQUATORIAL_RADIUS]
        } else {
            [self.unit(LINEAR_UNITS); 2]
        };
        let size = [0, 1].map(|axis| self.step[axis].abs() * metres_per_unit[axis]);
        size.iter().all(|metres| metres.is_finite() && *metres > 0.0).then_some(size)
    }

    pub fn height_unit(&self) -> f32 {
        self.unit(VERTICAL_UNITS) as f32
    }

    fn unit(&self, key: u16) -> f64 {
        match self.key(key) {
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            Some(9036) => 1000.0,
            _ => 1.0,
        }
    }

    /// After a header, each key is four numbers: its id, where its value is (0 for here), a count, the value.
    fn key(&self, id: u16) -> Option<u16> {
        self.keys.chunks_exact(4).skip(1).find(|key| key[0] == id && key[1] == 0).map(|key| key[3])
    }
}

/// The ground covered by a radian of longitude and of latitude.
fn metres_per_radian(latitude: f64) -> [f64; 2] {
    let squash = 1.0 - ECCENTRICITY_SQUARED * latitude.sin().powi(2);
    let prime_vertical = EQUATORIAL_RADIUS / squash.sqrt();
    [prime_vertical * latitude.cos(), prime_vertical * (1.0 - ECCENTRICITY_SQUARED) / squash]
}
