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

/// What a detector of any class says of one object. Lengths are in metres, or in pixels.
#[derive(Clone, Copy)]
pub struct Boxed {
    pub class: &'static str,
    pub score: f64,
    pub id: &'static str,
    pub centre: [f64; 3],
    pub size: [f64; 3],
    /// The position in a `vision_msgs` hypothesis.
    pub stated: [f64; 3],
}

const UNTURNED: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

impl Boxed {
    pub fn person(centre: [f64; 3]) -> Self {
        Self { class: "person", score: 0.9, id: "7", centre, size: [0.0; 3], stated: [0.0; 3] }
    }
}

/// Each object's first hypothesis is an unlikely one.
pub fn vision_detections(header: Cdr, objects: &[Boxed]) -> Vec<u8> {
    let hypothesis = |cdr: Cdr, class, score, at: [f64; 3]| {
        cdr.text(class).doubles(&[score]).doubles(&at).doubles(&UNTURNED).doubles(&[0.0; 36])
    };
    let add = |cdr: Cdr, it: &Boxed| {
        let cdr = hypothesis(cdr.header(0.0, "").count(2), "dog", 0.01, [9.0; 3]);
        let cdr = hypothesis(cdr, it.class, it.score, it.stated);
        cdr.doubles(&it.centre).doubles(&UNTURNED).doubles(&it.size).text(it.id)
    };
    objects.iter().fold(header.count(objects.len()), add).done()
}

/// The boxes are in `frame`. Each object has a mask and keypoints.
pub fn yolo_detections(header: Cdr, frame: &str, objects: &[Boxed]) -> Vec<u8> {
    let add = |cdr: Cdr, it: &Boxed| {
        let cdr = cdr.count(0).text(it.class).doubles(&[it.score]).text(it.id).doubles(&[99.0; 5]);
        let cdr = cdr.doubles(&it.centre).doubles(&UNTURNED).doubles(&it.size).text(frame);
        let cdr = cdr.count(480).count(640).count(3).doubles(&[5.0; 6]);
        cdr.count(1).count(1).doubles(&[0.5; 3]).count(1).count(1).doubles(&[0.5; 4]).text(frame)
    };
    objects.iter().fold(header.count(objects.len()), add).done()
}

/// `angles` holds `angle_min` and `angle_increment`. The laser measures from 0.1 to 20 m.
pub fn scan(stamp: f64, frame: &str, [first, step]: [f32; 2], ranges: &[f32]) -> Vec<u8> {
    let last = first + step * ranges.len() as f32;
    let start = Cdr::new().header(stamp, frame).floats(&[first, last, step, 0.0, 0.1, 0.1, 20.0]);
    start.count(ranges.len()).floats(ranges).count(0).done()
}

/// How a cloud's points lie in its bytes.
#[derive(Clone)]
pub struct Layout {
    /// Each field's name, offset and datatype.
    pub fields: Vec<(&'static str, usize, u8)>,
    pub is_big_endian: bool,
    pub width: usize,
    pub height: usize,
    pub point_step: usize,
    pub row_step: usize,
}

pub const FLOAT32: u8 = 7;
pub const FLOAT64: u8 = 8;

impl Layout {
    pub fn zed(width: usize, height: usize) -> Self {
        let fields = ["x", "y", "z", "rgb"].into_iter().zip((0..).step_by(4));
        let fields = fields.map(|(name, offset)| (name, offset, FLOAT32)).collect();
        Self { fields, is_big_endian: false, width, height, point_step: 16, row_step: 16 * width }
    }

    pub fn pack(&self, points: &[[f32; 3]]) -> Vec<u8> {
        let mut data = vec![0x7f; self.height * self.row_step];
        for (index, point) in points.iter().enumerate() {
            let start = index / self.width * self.row_step + index % self.width * self.point_step;
            for &(name, offset, datatype) in &self.fields {
                let Some(axis) = ["x", "y", "z"].iter().position(|it| *it == name) else {
                    continue;
                };
                let mut bytes = match datatype {
                    FLOAT64 => f64::from(point[axis]).to_le_bytes().to_vec(),
                    _ => point[axis].to_le_bytes().to_vec(),
                };
                if self.is_big_endian {
                    bytes.reverse();
                }
                data[start + offset..][..bytes.len()].copy_from_slice(&bytes);
            }
        }
        data
    }

    pub fn cloud(&self, stamp: f64, frame: &str, data: &[u8]) -> Vec<u8> {
        let start = Cdr::new().header(stamp, frame).count(self.height).count(self.width);
        let add = |cdr: Cdr, &(name, offset, datatype): &(&str, usize, u8)| {
            cdr.text(name).count(offset).put([datatype]).count(1)
        };
        let cdr = self.fields.iter().fold(start.count(self.fields.len()), add);
        let cdr = cdr.put([self.is_big_endian.into()]).count(self.point_step).count(self.row_step);
        [&cdr.count(data.len()).done(), data, &[0]].concat()
    }
}
