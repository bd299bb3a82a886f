//! Builds messages field by field from their published layouts.

pub struct Cdr {
    bytes: Vec<u8>,
    big_endian: bool,
}

impl Cdr {
    pub fn new() -> Self {
        Self { bytes: vec![0, 1, 0, 0], big_endian: false }
    }

    pub fn big_endian() -> Self {
        Self { bytes: vec![0; 4], big_endian: true }
    }

    pub fn done(self) -> Vec<u8> {
        self.bytes
    }

    /// Padding is filled with rubbish, as real serialisers leave it.
    pub fn put<const N: usize>(mut self, mut little_endian: [u8; N]) -> Self {
        while !(self.bytes.len() - 4).is_multiple_of(N) {
            self.bytes.push(0x03);
        }
        if self.big_endian {
            little_endian.reverse();
        }
        self.bytes.extend(little_endian);
        self
    }

    pub fn count(self, count: usize) -> Self {
        self.put((count as u32).to_le_bytes())
    }

    pub fn doubles(self, values: &[f64]) -> Self {
        values.iter().fold(self, |cdr, value| cdr.put(value.to_le_bytes()))
    }

    pub fn floats(self, values: &[f32]) -> Self {
        values.iter().fold(self, |cdr, value| cdr.put(value.to_le_bytes()))
    }

    pub fn text(self, text: &str) -> Self {
        text.bytes().chain([0]).fold(self.count(text.len() + 1), |cdr, byte| cdr.put([byte]))
    }

    pub fn header(self, stamp: f64, frame: &str) -> Self {
        self.count(stamp as usize).count((stamp.fract() * 1e9) as usize).text(frame)
    }

    pub fn pose(self, [x, y, yaw]: [f64; 3]) -> Self {
        self.doubles(&[x, y, 0.0, 0.0, 0.0, (yaw / 2.0).sin(), (yaw / 2.0).cos()])
    }
}

pub fn odometry(stamp: f64, child: &str, pose: [f64; 3]) -> Vec<u8> {
    Cdr::new().header(stamp, "odom").text(child).pose(pose).doubles(&[0.0; 36 + 6 + 36]).done()
}

pub fn tf(stamp: f64, parent: &str, child: &str, pose: [f64; 3]) -> Vec<u8> {
    Cdr::new().count(1).header(stamp, parent).text(child).pose(pose).done()
}

pub fn goal(frame: &str, pose: [f64; 3]) -> Vec<u8> {
    Cdr::new().header(0.0, frame).pose(pose).done()
}

pub fn path(frame: &str, points: &[[f64; 2]]) -> Vec<u8> {
    let start = Cdr::new().header(0.0, frame).count(points.len());
    points.iter().fold(start, |cdr, &[x, y]| cdr.header(0.0, "").pose([x, y, 0.0])).done()
}

/// A square of one-metre cells with its corner at the frame's origin.
pub fn map(frame: &str, side: usize, cells: &[i8]) -> Vec<u8> {
    let info = Cdr::new().header(0.0, frame).count(0).count(0).floats(&[1.0]);
    let start = info.count(side).count(side).pose([0.0; 3]).count(cells.len());
    cells.iter().fold(start, |cdr, cell| cdr.put(cell.to_le_bytes())).done()
}

pub fn pedestrians(stamp: f64, frame: &str, people: &[[f64; 2]]) -> Vec<u8> {
    let start = Cdr::new().header(stamp, frame).count(people.len());
    let add = |cdr: Cdr, (id, &[x, y]): (i64, &[f64; 2])| {
        cdr.put(id.to_le_bytes()).doubles(&[x, y, 0.0, 0.0, 0.0, 0.0]).put([0])
    };
    (0..).zip(people).fold(start, add).done()
}

#[derive(Clone, Copy)]
pub struct Object {
    pub label: &'static str,
    pub id: i16,
    pub confidence: f32,
    pub position: [f32; 3],
    pub state: u8,
}

impl Object {
    pub fn person(id: i16, x: f64, y: f64) -> Self {
        let position = [x as f32, y as f32, 0.4];
        Self { label: "Person", id, confidence: 80.0, position, state: 1 }
    }
}

pub const CAMERA: &str = "zed_left_camera_frame";

pub fn objects(stamp: f64, objects: &[Object]) -> Vec<u8> {
    objects_in(Cdr::new().header(stamp, CAMERA), 70, objects)
}

/// Every object's velocity is NaN, as the camera may give it.
pub fn objects_in(header: Cdr, keypoints: usize, objects: &[Object]) -> Vec<u8> {
    let later_field = |cdr: Cdr| if keypoints > 18 { cdr.put([1]) } else { cdr };
    let add = |cdr: Cdr, object: &Object| {
        let cdr = cdr.text(object.label).put(object.id.to_le_bytes()).text("sub");
        let cdr = cdr.floats(&[object.confidence]).floats(&object.position).floats(&[0.0; 6]);
        let cdr = later_field(cdr.floats(&[f32::NAN; 3])).put([object.state]).put([0]);
        let cdr = later_field(cdr.floats(&[0.0; 8]).floats(&[0.0; 24]).floats(&[0.5; 3]).put([0]));
        let cdr = cdr.floats(&[0.0; 8]).floats(&[0.0; 24]).floats(&[f32::NAN; 3]);
        cdr.floats(&vec![0.0; 2 * keypoints]).floats(&vec![0.0; 3 * keypoints])
    };
    objects.iter().fold(header.count(objects.len()), add).done()
}
