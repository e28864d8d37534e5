//! Converts an untyped value from a file to the type of its port, and checks it against the port's limits.

use std::sync::Arc;

use crate::document::{InputPort, Type, Value, shortest_decimal};
use crate::raster::brush::{Stroke, StrokeMode};
use crate::raster::layout::{LineTable, PathPoint, path_table};
use crate::raster::linear_from_srgb;
use crate::text::suggestion;

/// Enough for any drawn curve or fitted histogram, and few enough for a shader to walk.
pub const MAX_POINTS: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// A Float, vector or Color. Unused components are zero.
    Numbers(Type, [f32; 3]),
    Int(i32),
    Bool(bool),
    Choice(Arc<str>),
    /// A ramp's rows are `(at, r, g, b)` and a curve's are `(x, y, slope, 0)`, both sorted.
    Table(Arc<[[f32; 4]]>),
    Points(Arc<[PathPoint]>),
    Paths(Arc<[Vec<PathPoint>]>),
    Strokes(Arc<[Stroke]>),
    File(Arc<str>),
    Text(Arc<str>),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("expected {expected}, found {found}")]
    Shape { expected: &'static str, found: String },
    #[error("{0:?} is not a finite number that a GPU can hold")]
    NotFinite(f64),
    #[error("{value} is out of range: it must be from {low} to {high}")]
    OutOfRange { value: f64, low: f64, high: f64 },
    #[error("{0:?} is not one of the options{1}")]
    Option(String, String),
    #[error("it has {0} points, and must have from 1 to {MAX_POINTS}")]
    Points(usize),
    #[error("a {0} cannot be given as a value: wire one in")]
    WireOnly(Type),
}

impl Literal {
    /// Reads `value` for a port whose type, once inferred, is `ty`.
    pub fn read(port: &InputPort, ty: Type, value: &Value) -> Result<Self, ValueError> {
        let shape =
            || ValueError::Shape { expected: expected_syntax(ty), found: value.to_string().chars().take(60).collect() };
        let limited = |number: f64| check_range(number, port.limits.unwrap_or([f64::MIN, f64::MAX]));
        Ok(match ty {
            Type::Float | Type::Vec2 | Type::Vec3 | Type::Color | Type::Number | Type::Field => {
                let ty = if ty.is_generic() { Type::Float } else { ty };
                let given = read_numbers(ty, value).ok_or_else(shape)?;
                let mut numbers = [0.0; 3];
                for (slot, &number) in numbers.iter_mut().zip(&given).take(ty.components().unwrap_or(1)) {
                    *slot = limited(number)?;
                }
                Self::Numbers(ty, numbers)
            }
            Type::Int => {
                let whole =
                    value.number().filter(|number| !number.is_finite() || number.fract() == 0.0).ok_or_else(shape)?;
                limited(whole)?;
                check_range(whole, [i32::MIN.into(), i32::MAX.into()])?;
                Self::Int(whole as i32)
            }
            Type::Bool => match value {
                Value::Bool(flag) => Self::Bool(*flag),
                _ => return Err(shape()),
            },
            Type::Choice => {
                let word = value.text().ok_or_else(shape)?;
                if !port.options.iter().any(|option| option == word) {
                    return Err(ValueError::Option(
                        word.into(),
                        suggestion(word, port.options.iter().map(String::as_str)),
                    ));
                }
                Self::Choice(word.into())
            }
            Type::Ramp => Self::Table(read_rows(value, Type::Color).ok_or_else(shape).and_then(sorted_rows)?.into()),
            Type::Curve => {
                Self::Table(with_slopes(read_rows(value, Type::Float).ok_or_else(shape).and_then(sorted_rows)?).into())
            }
            Type::Points => Self::Points(read_points(value).ok_or_else(shape)??.into()),
            Type::Paths => {
                let paths = value.items().ok_or_else(shape)?.iter().map(|path| read_points(path).ok_or_else(shape)?);
                let paths: Arc<[Vec<PathPoint>]> = paths.collect::<Result<_, _>>()?;
                match paths.iter().map(Vec::len).sum() {
                    count if count > MAX_POINTS => return Err(ValueError::Points(count)),
                    _ => Self::Paths(paths),
                }
            }
            Type::File => Self::File(value.text().ok_or_else(shape)?.into()),
            Type::Text => Self::Text(value.text().ok_or_else(shape)?.into()),
            Type::Strokes => Self::Strokes(
                value.items().and_then(|items| items.iter().map(read_stroke).collect()).ok_or_else(shape)?,
            ),
            Type::Material
            | Type::Surface
            | Type::Blend
            | Type::Lighting
            | Type::Sun
            | Type::Sky
            | Type::Film
            | Type::Water
            | Type::Clouds
            | Type::Scatter
            | Type::Marcher
            | Type::Any => {
                return Err(ValueError::WireOnly(ty));
            }
        })
    }

    /// The rows that WGSL reads through a `Table`, if it is given one.
    pub fn table(&self) -> Option<LineTable> {
        match self {
            Self::Table(rows) => Some(LineTable { count: rows.len(), rows: rows.clone() }),
            Self::Points(points) => Some(path_table(points)),
            _ => None,
        }
    }

    /// Widens this value to an inner port's type and clamps it to that port's limits, as it enters a group.
    pub fn coerced_to(&self, port: &InputPort, ty: Type) -> Self {
        let [low, high] = port.limits.unwrap_or([f64::MIN, f64::MAX]);
        match *self {
            Self::Numbers(from, numbers) => {
                let numbers = if from == Type::Float { [numbers[0]; 3] } else { numbers };
                let used = |axis| axis < ty.components().unwrap_or(1);
                Self::Numbers(
                    ty,
                    [0, 1, 2].map(|axis| if used(axis) { numbers[axis].clamp(low as f32, high as f32) } else { 0.0 }),
                )
            }
            Self::Int(whole) => Self::Int(f64::from(whole).clamp(low, high) as i32),
            _ => self.clone(),
        }
    }
}

fn expected_syntax(ty: Type) -> &'static str {
    match ty {
        Type::Vec2 => "a number or a pair like (1.0, 2.0)",
        Type::Vec3 => "a number or a triple like (1.0, 2.0, 3.0)",
        Type::Color => "a colour: linear like (0.2, 0.1, 0.05), or sRGB like \"#7c5940\"",
        Type::Int => "a whole number",
        Type::Bool => "true or false",
        Type::Choice => "the name of an option, in quotes",
        Type::Ramp => "a list of stops like [(0.0, (0.1, 0.1, 0.1)), (1.0, \"#ffffff\")]",
        Type::Curve => "a list of points like [(0.0, 0.0), (1.0, 1.0)]",
        Type::Points => {
            "a list of places like [(-500.0, 0.0), (500.0, 200.0)], each of which may go on with a height or None, and \
             a width above 0"
        }
        Type::Paths => "a list of paths like [[(0.0, 0.0, 300.0)], [(-500.0, 400.0, 20.0), (500.0, 600.0, 0.0)]]",
        Type::Strokes => {
            "a list of strokes like [(\"add\", 50.0, 200.0, 0.5, 1.0, [(0.0, 0.0)])]: add, set, erase, smooth, \
             roughen or ramp; a value, or two for a ramp; a radius above 0; a hardness and an opacity from 0 to \
             1; and a path"
        }
        Type::File => "a path in quotes",
        Type::Text => "text in quotes",
        _ => "a number",
    }
}

fn check_range(value: f64, [low, high]: [f64; 2]) -> Result<f32, ValueError> {
    if !(value as f32).is_finite() {
        return Err(ValueError::NotFinite(value));
    }
    if (low..=high).contains(&value) { Ok(value as f32) } else { Err(ValueError::OutOfRange { value, low, high }) }
}

fn read_numbers(ty: Type, value: &Value) -> Option<[f64; 3]> {
    match (ty, value) {
        (_, Value::Int(_) | Value::Float(_)) => value.number().map(|number| [number; 3]),
        (Type::Vec2, _) => value.numbers().map(|[x, y]| [x, y, 0.0]),
        (Type::Color, Value::Text(text)) => {
            let digits = text
                .strip_prefix('#')
                .filter(|digits| digits.len() == 6 && digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
            let [_, codes @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
            Some(codes.map(|code| linear_from_srgb(f64::from(code) / 255.0)))
        }
        (Type::Vec3 | Type::Color, _) => value.numbers(),
        _ => None,
    }
}

fn read_stroke(value: &Value) -> Option<Stroke> {
    let [tool, value, radius, hardness, opacity, path] = value.items()? else { return None };
    let number = |value: &Value, limits| check_range(value.number()?, limits).ok();
    let place = |value: &Value| match value.items()? {
        [east, south] => Some(glam::Vec2::new(number(east, [-1e9, 1e9])?, number(south, [-1e9, 1e9])?)),
        _ => None,
    };
    let tool = StrokeMode::NAMES.iter().find(|(name, _)| tool.text() == Some(name))?.1;
    let [value, end_value] = match value.items() {
        Some([from, to]) if tool == StrokeMode::Ramp => [from, to],
        _ => [value; 2],
    };
    Some(Stroke {
        tool,
        value: number(value, [-1e9, 1e9])?,
        end_value: number(end_value, [-1e9, 1e9])?,
        radius: number(radius, [1e-9, 1e9])?,
        hardness: number(hardness, [0.0, 1.0])?,
        opacity: number(opacity, [0.0, 1.0])?,
        path: path.items()?.iter().map(place).collect::<Option<_>>()?,
    })
}

/// `None` if it is not a list of points at all.
fn read_points(value: &Value) -> Option<Result<Vec<PathPoint>, ValueError>> {
    let optional = |value: Option<&Value>| match value {
        None => Some(None),
        Some(Value::Other(word)) if word == "None" => Some(None),
        Some(value) => value.number().map(Some),
    };
    let numbers = |point: &Value| {
        let items = point.items().filter(|items| (2..=4).contains(&items.len()))?;
        let width = optional(items.get(3)).filter(|width| width.is_none_or(|width| width > 0.0))?;
        Some((items[0].number()?, items[1].number()?, optional(items.get(2))?, width))
    };
    let points: Vec<_> = value.items()?.iter().map(numbers).collect::<Option<_>>()?;
    if !(1..=MAX_POINTS).contains(&points.len()) {
        return Some(Err(ValueError::Points(points.len())));
    }
    let point = |(east, south, height, width): (f64, f64, Option<f64>, Option<f64>)| {
        let metres = |number: f64| check_range(number, [-1e15, 1e15]);
        Ok(PathPoint {
            place: glam::Vec2::new(metres(east)?, metres(south)?),
            height: height.map(|height| check_range(height, [-1e7, 1e7])).transpose()?,
            width: width.map(|width| check_range(width, [1e-3, 1e7])).transpose()?,
        })
    };
    Some(points.into_iter().map(point).collect())
}

/// Points as a project holds them, without the heights and widths that they lack.
pub fn points_value(points: &[PathPoint]) -> Value {
    let written = |point: &PathPoint| {
        let mut numbers = vec![Some(point.place.x), Some(point.place.y), point.height, point.width];
        while numbers.pop_if(|last| last.is_none()).is_some() {}
        let item =
            |number: Option<f32>| number.map_or(Value::Other("None".into()), |it| Value::Float(shortest_decimal(it)));
        Value::Tuple(numbers.into_iter().map(item).collect())
    };
    Value::List(points.iter().map(written).collect())
}

/// A list of `(number, item)` pairs.
fn read_rows(value: &Value, item: Type) -> Option<Vec<[f64; 4]>> {
    let row = |pair: &Value| match pair.items()? {
        [at, value] => read_numbers(item, value).zip(at.number()).map(|([a, b, c], at)| [at, a, b, c]),
        _ => None,
    };
    value.items()?.iter().map(row).collect()
}

fn sorted_rows(rows: Vec<[f64; 4]>) -> Result<Vec<[f32; 4]>, ValueError> {
    if !(1..=MAX_POINTS).contains(&rows.len()) {
        return Err(ValueError::Points(rows.len()));
    }
    rows.as_flattened().iter().try_for_each(|&number| check_range(number, [-1e15, 1e15]).map(drop))?;
    let mut rows = Vec::from_iter(rows.into_iter().map(|row| row.map(|number| number as f32)));
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(rows)
}

/// Tangents for monotone cubic interpolation, which never overshoots its points. Each is the harmonic mean of the
/// slopes to the point's neighbours, or zero at a peak or a trough.
fn with_slopes(points: Vec<[f32; 4]>) -> Vec<[f32; 4]> {
    let secant = |i: usize| {
        let from = points.get(i)?;
        let to = points.get(i + 1)?;
        Some(((to[1] - from[1]) / (to[0] - from[0]).max(1e-12)).clamp(-1e15, 1e15))
    };
    let slope = |i: usize| match (i.checked_sub(1).and_then(secant), secant(i)) {
        (Some(before), Some(after)) if before * after > 0.0 => 2.0 * before * after / (before + after),
        (Some(only), None) | (None, Some(only)) => only,
        _ => 0.0,
    };
    points.iter().enumerate().map(|(i, point)| [point[0], point[1], slope(i), 0.0]).collect()
}
