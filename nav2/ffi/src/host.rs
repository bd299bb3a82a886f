//! What a controller needs from the process that it runs in.

use brne_navigator::Pose;

use crate::failure::{Code, Result};

/// `brne_output`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) enum Output {
    Status,
    Markers,
    Plan,
}

/// `brne_transform`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Transform {
    pub stamp: f64,
    pub translation: [f64; 3],
    pub rotation: [f64; 4],
}

impl Transform {
    pub const IDENTITY: Self =
        Self { stamp: 0.0, translation: [0.0; 3], rotation: [0.0, 0.0, 0.0, 1.0] };

    pub fn is_static(&self) -> bool {
        self.stamp == 0.0
    }

    /// The pose as seen from above.
    pub fn planar(&self) -> Pose {
        let [x, y, z, w] = self.rotation;
        let yaw = (2.0 * (w * z + x * y)).atan2(w * w + x * x - y * y - z * z);
        Pose::new(self.translation[0], self.translation[1], yaw)
    }
}

/// `brne_host`.
pub(crate) trait Host: Send {
    fn now(&self) -> f64;
    /// The pose of `child` in `parent` at `stamp`, or with 0 the newest.
    fn lookup(&self, parent: &str, child: &str, stamp: f64) -> Option<Transform>;
    fn has_subscribers(&self, output: Output) -> bool;
    fn publish(&self, output: Output, cdr: &[u8]);
    fn warn(&self, message: &str);
}

/// The host, with the names of the frames that the controller works in.
pub(crate) struct Surroundings {
    pub host: Box<dyn Host>,
    pub fixed_frame: String,
    pub base_frame: String,
}

impl Surroundings {
    /// The pose of `frame` in the fixed frame, which an empty name also stands for.
    pub fn locate(&self, frame: &str, stamp: f64) -> Result<Transform> {
        let (fixed, frame) = (&self.fixed_frame, frame.trim_start_matches('/'));
        if frame.is_empty() || frame == fixed {
            return Ok(Transform::IDENTITY);
        }
        self.host.lookup(fixed, frame, stamp).ok_or_else(|| {
            let when = if stamp == 0.0 { "" } else { " at the message's stamp" };
            Code::TfError.because(format!("TF does not connect '{frame}' to '{fixed}'{when}"))
        })
    }

    /// The newest pose of `frame`, unless it is from before `oldest`.
    pub fn locate_since(&self, frame: &str, oldest: f64) -> Result<Transform> {
        let newest = self.locate(frame, 0.0)?;
        if newest.is_static() || newest.stamp >= oldest {
            return Ok(newest);
        }
        let fixed = &self.fixed_frame;
        Err(Code::TfError
            .because(format!("the transform from '{frame}' to '{fixed}' is out of date")))
    }

    /// Whether `frame` is bolted to the robot, as a camera is.
    pub fn is_on_robot(&self, frame: &str) -> bool {
        let frame = frame.trim_start_matches('/');
        let mount = || self.host.lookup(&self.base_frame, frame, 0.0);
        frame == self.base_frame || !frame.is_empty() && mount().is_some_and(|it| it.is_static())
    }
}
