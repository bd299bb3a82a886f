//! What a controller needs from the process that it runs in.

use brne_wire::{HostTf, Lookup, TfBuffer};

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

/// Gives the name of the TF frame directly above another.
pub(crate) type ParentLookup = Box<dyn Fn(&str) -> Option<String> + Send>;

/// The host, with the names of the frames that the controller works in.
pub(crate) struct Environment {
    pub host: Box<dyn Host>,
    pub parent_lookup: Option<ParentLookup>,
    pub fixed_frame: String,
    pub base_frame: String,
}

impl Environment {
    pub fn new(host: Box<dyn Host>, fixed_frame: &str, base_frame: &str) -> Self {
        let [fixed_frame, base_frame] = [fixed_frame, base_frame].map(frame_name);
        Self { host, parent_lookup: None, fixed_frame, base_frame }
    }

    pub fn tf(&self) -> HostTf<'_> {
        HostTf { buffer: self, odometry_frame: &self.fixed_frame, base_frame: &self.base_frame }
    }
}

/// In C, as in tf2, a stamp of 0 asks for the newest transform and marks a static one.
impl TfBuffer for Environment {
    fn lookup(&self, parent: &str, child: &str, time: Option<f64>) -> Option<Lookup> {
        let Transform { stamp, translation, rotation } =
            self.host.lookup(parent, child, time.unwrap_or(0.0))?;
        Some(Lookup { stamp: (stamp != 0.0).then_some(stamp), translation, rotation })
    }

    fn parent(&self, frame: &str) -> Option<String> {
        self.parent_lookup.as_ref()?(frame)
    }
}

/// A frame's name without the slash that ROS 1 began it with.
pub(crate) fn frame_name(name: &str) -> String {
    name.trim_start_matches('/').to_owned()
}
