//! The layouts in which lasers and depth cameras publish.

use brne_navigator::limits::{MAX_BEAMS, MAX_CLOUD_POINTS};

use super::cdr::{DecodeError, Header, Reader, Result};
use crate::message::{RawScan, Reading, SensorData};

/// A larger cloud is thinned to this, which bounds the time and memory that it takes from then on.
/// The ZED's default of 448 by 256 is kept whole.
const MAX_KEPT_POINTS: usize = 1 << 17;
const MAX_FIELDS: usize = 256;

fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(DecodeError::Invalid(cause())) }
}

/// Ranges start at the sensor, so unlike people they mean nothing without its frame.
fn sensor_header(reader: &mut Reader) -> Result<Header> {
    let header = reader.header()?;
    require(!header.frame.is_empty(), || "it has no frame_id".into())?;
    Ok(header)
}

/// `sensor_msgs/LaserScan`. Drivers disagree on whether `angle_max` is a beam's, so it is not used.
pub(super) fn scan(reader: &mut Reader) -> Result<Reading> {
    let header = sensor_header(reader)?;
    let mut real = || reader.f32().map(f64::from);
    let (angle_min, _angle_max, angle_increment) = (real()?, real()?, real()?);
    let (_time_increment, _scan_time) = (real()?, real()?);
    let (range_min, range_max) = (real()?, real()?);
    require(angle_min.is_finite(), || format!("its angle_min is {angle_min}"))?;
    require(angle_increment.is_normal(), || format!("its angle_increment is {angle_increment}"))?;
    require((0.0..range_max).contains(&range_min), || {
        format!("its range_min is {range_min} and its range_max is {range_max}")
    })?;
    let ranges = reader.sequence("beams", MAX_BEAMS, Reader::f32)?;
    let intensities = reader.length("intensities", MAX_BEAMS)?;
    reader.take(4, 4 * intensities)?;
    let scan = RawScan { angle_min, angle_increment, range_min, range_max, ranges };
    Ok(Reading::new(header.stamp, header.frame, SensorData::Scan(scan)))
}

/// `sensor_msgs/PointCloud2`. Points with no measurement, which are not finite or are at the sensor
/// itself, are left out.
pub(super) fn cloud(reader: &mut Reader) -> Result<Reading> {
    let header = sensor_header(reader)?;
    let (height, width) = (reader.u32()? as usize, reader.u32()? as usize);
    let count = width.saturating_mul(height);
    if count > MAX_CLOUD_POINTS {
        return Err(DecodeError::TooMany { what: "points", count, limit: MAX_CLOUD_POINTS });
    }
    let fields = reader.sequence("fields", MAX_FIELDS, Field::read)?;
    let is_big_endian = reader.u8()? != 0;
    let (point_step, row_step) = (reader.u32()? as usize, reader.u32()? as usize);
    let size = reader.length("bytes of points", usize::MAX)?;
    let data = reader.take(1, size)?;
    let _is_dense = reader.u8()?;

    let mut points = Vec::with_capacity(count.min(MAX_KEPT_POINTS));
    if count > 0 {
        let axis = |name| Axis::find(&fields, name, point_step, is_big_endian);
        let axes = [axis("x")?, axis("y")?, axis("z")?];
        check_rows([width, height], point_step, row_step, size)?;
        let kept = (0..count).step_by(stride(count, width)).map(|index| {
            let point = &data[index / width * row_step + index % width * point_step..];
            axes.map(|axis| axis.read(point))
        });
        points.extend(kept.filter(|it| it.iter().all(|x| x.is_finite()) && *it != [0.0; 3]));
    }
    Ok(Reading::new(header.stamp, header.frame, SensorData::Cloud(points)))
}

/// Makes sure that every point lies within the `size` bytes of data. Senders often leave the
/// `row_step` of a single row unfilled.
fn check_rows(
    [width, height]: [usize; 2],
    point_step: usize,
    row_step: usize,
    size: usize,
) -> Result<()> {
    let row = width.saturating_mul(point_step);
    require(height == 1 || row_step >= row, || {
        format!("its row_step is {row_step}, but {width} points take {row} bytes")
    })?;
    let needed = (height - 1).saturating_mul(row_step).saturating_add(row);
    require(size >= needed, || {
        format!("its data has {size} bytes, but {width} by {height} points take {needed}")
    })
}

/// Every how many points one is kept. It shares no factor with the width, so every column of an
/// image keeps some points and a thin post is not lost. It is odd for the sake of a 3D laser, whose
/// rings take turns and number a power of two.
fn stride(count: usize, width: usize) -> usize {
    let is_coprime = |stride: usize| {
        (2..=stride)
            .all(|factor| !(stride.is_multiple_of(factor) && (2 * width).is_multiple_of(factor)))
    };
    (count.div_ceil(MAX_KEPT_POINTS)..).find(|&stride| is_coprime(stride)).unwrap_or(1)
}

/// A `sensor_msgs/PointField`.
struct Field {
    name: String,
    offset: usize,
    datatype: u8,
}

impl Field {
    fn read(reader: &mut Reader) -> Result<Self> {
        let (name, offset, datatype) = (reader.string()?, reader.u32()? as usize, reader.u8()?);
        let _count = reader.u32()?;
        Ok(Self { name, offset, datatype })
    }
}

/// Where one coordinate is within a point, and in what form.
#[derive(Clone, Copy)]
struct Axis {
    offset: usize,
    is_double: bool,
    is_big_endian: bool,
}

impl Axis {
    fn find(fields: &[Field], name: &str, point_step: usize, is_big_endian: bool) -> Result<Self> {
        const FLOAT32: u8 = 7;
        const FLOAT64: u8 = 8;
        let field = fields.iter().find(|field| field.name == name);
        let &Field { offset, datatype, .. } =
            field.ok_or_else(|| DecodeError::Invalid(format!("it has no field '{name}'")))?;
        require(matches!(datatype, FLOAT32 | FLOAT64), || {
            format!("its field '{name}' has datatype {datatype}, not FLOAT32 or FLOAT64")
        })?;
        let is_double = datatype == FLOAT64;
        require(offset.saturating_add(if is_double { 8 } else { 4 }) <= point_step, || {
            format!("its field '{name}' at offset {offset} overruns the point_step of {point_step}")
        })?;
        Ok(Self { offset, is_double, is_big_endian })
    }

    fn read(self, point: &[u8]) -> f32 {
        if self.is_double {
            f64::from_le_bytes(self.little_endian(point)) as f32
        } else {
            f32::from_le_bytes(self.little_endian(point))
        }
    }

    fn little_endian<const N: usize>(self, point: &[u8]) -> [u8; N] {
        let mut bytes = [0; N];
        bytes.copy_from_slice(&point[self.offset..][..N]);
        if self.is_big_endian {
            bytes.reverse();
        }
        bytes
    }
}
