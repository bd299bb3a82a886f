//! Writes little-endian CDR.

use brne_navigator::{Point, Pose};

const PREAMBLE: [u8; 4] = [0, 1, 0, 0];

pub(super) struct Writer {
    bytes: Vec<u8>,
}

impl Writer {
    pub fn new() -> Self {
        Self { bytes: PREAMBLE.to_vec() }
    }

    /// Fast DDS expects a whole number of words.
    pub fn finish(mut self) -> Vec<u8> {
        self.align(4);
        self.bytes
    }

    fn align(&mut self, size: usize) {
        let body = self.bytes.len() - PREAMBLE.len();
        self.bytes.resize(PREAMBLE.len() + body.next_multiple_of(size), 0);
    }

    /// One number, given as its little-endian bytes.
    pub fn number<const N: usize>(&mut self, bytes: [u8; N]) {
        self.align(N);
        self.bytes.extend(bytes);
    }

    pub fn flag(&mut self, flag: bool) {
        self.number([u8::from(flag)]);
    }

    pub fn length(&mut self, length: usize) {
        self.number((length as u32).to_le_bytes());
    }

    pub fn reals(&mut self, values: &[f64]) {
        values.iter().for_each(|value| self.number(value.to_le_bytes()));
    }

    /// A NUL would end the string early for its reader, so any is left out.
    pub fn string(&mut self, text: &str) {
        let bytes = text.bytes().filter(|&byte| byte != 0).chain([0]);
        self.length(bytes.clone().count());
        self.bytes.extend(bytes);
    }

    /// A `Time` or a `Duration`, to the microsecond that an epoch time in an f64 resolves.
    pub fn time(&mut self, seconds: f64) {
        let micros = (seconds.clamp(0.0, i32::MAX.into()) * 1e6).round() as i64;
        self.number(((micros / 1_000_000) as i32).to_le_bytes());
        self.number(((micros % 1_000_000) as u32 * 1000).to_le_bytes());
    }

    pub fn header(&mut self, stamp: f64, frame: &str) {
        self.time(stamp);
        self.string(frame);
    }

    pub fn point(&mut self, point: Point, height: f64) {
        self.reals(&[point.x, point.y, height]);
    }

    pub fn pose(&mut self, pose: Pose, height: f64) {
        let (sin, cos) = (pose.yaw / 2.0).sin_cos();
        self.point(pose.position(), height);
        self.reals(&[0.0, 0.0, sin, cos]);
    }
}
