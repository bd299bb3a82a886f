//! Reads CDR, the byte format of ROS 2 messages.

use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};

/// Bytes before the body. Alignment is counted from their end.
const PREAMBLE: usize = 4;
const MAX_STRING: usize = 4096;

/// Why some bytes are not the message that they were said to be.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(super) enum DecodeError {
    #[error("its encoding is {0:#06x}, not plain CDR")]
    Encoding(u16),
    #[error("it ends after {0} bytes, inside a field")]
    Short(usize),
    #[error("the length {claimed} at byte {at} is more than it holds")]
    Length { at: usize, claimed: usize },
    #[error("it has {count} {what}; the limit is {limit}")]
    TooMany { what: &'static str, count: usize, limit: usize },
    #[error("{0}")]
    Invalid(String),
    #[error(transparent)]
    Input(#[from] brne_navigator::InputError),
}

pub(super) type Result<T> = std::result::Result<T, DecodeError>;

/// A `std_msgs/Header`.
pub(super) struct Header {
    /// `None` for a stamp of zero, which in ROS means "now".
    pub stamp: Option<f64>,
    pub frame: String,
}

/// A cursor over one message. It never allocates more than the message holds.
#[derive(Clone)]
pub(super) struct Reader<'a> {
    body: &'a [u8],
    at: usize,
    big_endian: bool,
}

macro_rules! read_numbers {
    ($($number:ident)*) => {$(
        pub fn $number(&mut self) -> Result<$number> {
            self.little_endian().map($number::from_le_bytes)
        }
    )*};
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let (preamble, body) =
            bytes.split_first_chunk::<PREAMBLE>().ok_or(DecodeError::Short(bytes.len()))?;
        match u16::from_be_bytes([preamble[0], preamble[1]]) {
            encoding @ (0 | 1) => Ok(Self { body, at: 0, big_endian: encoding == 0 }),
            other => Err(DecodeError::Encoding(other)),
        }
    }

    read_numbers!(u8 i16 i32 u32 i64 f32 f64);

    pub fn remaining(&self) -> usize {
        self.body.len() - self.at
    }

    /// The next `length` bytes, which start at a multiple of `alignment`.
    pub fn take(&mut self, alignment: usize, length: usize) -> Result<&'a [u8]> {
        let start = self.at.next_multiple_of(alignment);
        let bytes = self.body.get(start..).and_then(|rest| rest.get(..length));
        let bytes = bytes.ok_or(DecodeError::Short(PREAMBLE + self.body.len()))?;
        self.at = start + length;
        Ok(bytes)
    }

    fn little_endian<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N, N)?);
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// The length of a string or sequence, each element of which takes at least a byte.
    pub fn length(&mut self, what: &'static str, limit: usize) -> Result<usize> {
        let count = self.u32()? as usize;
        if count > self.remaining() {
            Err(DecodeError::Length { at: PREAMBLE + self.at - size_of::<u32>(), claimed: count })
        } else if count > limit {
            Err(DecodeError::TooMany { what, count, limit })
        } else {
            Ok(count)
        }
    }

    pub fn sequence<T>(
        &mut self,
        what: &'static str,
        limit: usize,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..self.length(what, limit)?).map(|_| element(self)).collect()
    }

    pub fn string(&mut self) -> Result<String> {
        let length = self.length("bytes in a string", MAX_STRING)?;
        let bytes = self.take(1, length)?;
        Ok(String::from_utf8_lossy(bytes.strip_suffix(b"\0").unwrap_or(bytes)).into_owned())
    }

    /// The name of a TF frame. ROS 1 began these with a slash, which bridges pass on.
    pub fn frame(&mut self) -> Result<String> {
        Ok(self.string()?.trim_start_matches('/').to_owned())
    }

    pub fn time(&mut self) -> Result<f64> {
        Ok(f64::from(self.i32()?) + f64::from(self.u32()?) * 1e-9)
    }

    pub fn header(&mut self) -> Result<Header> {
        Ok(Header { stamp: Some(self.time()?).filter(|&time| time != 0.0), frame: self.frame()? })
    }

    pub fn vector(&mut self) -> Result<Vector3<f64>> {
        Ok(Vector3::new(self.f64()?, self.f64()?, self.f64()?))
    }

    /// A `geometry_msgs/Pose` or `Transform`, which share a layout.
    pub fn pose(&mut self) -> Result<RawPose> {
        let position = self.vector()?;
        let imaginary = self.vector()?;
        Ok(RawPose { position, orientation: Quaternion::from_parts(self.f64()?, imaginary) })
    }
}

/// A pose as it was sent, which may not be a valid one.
pub(super) struct RawPose {
    pub position: Vector3<f64>,
    pub orientation: Quaternion<f64>,
}

impl RawPose {
    /// `None` for the all-zero quaternion that an unfilled field holds.
    pub fn rotation(&self) -> Option<UnitQuaternion<f64>> {
        UnitQuaternion::try_new(self.orientation, 1e-6)
    }

    /// The pose if it is finite. An unfilled orientation counts as no rotation.
    pub fn finite(&self, what: &str) -> Result<Isometry3<f64>> {
        if self.position.norm().is_finite() && self.orientation.norm().is_finite() {
            Ok(Isometry3::from_parts(self.position.into(), self.rotation().unwrap_or_default()))
        } else {
            Err(DecodeError::Invalid(format!("{what} is not finite")))
        }
    }
}
