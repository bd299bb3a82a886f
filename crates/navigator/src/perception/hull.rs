//! The robot's own body at one moment, which is no obstacle.

use brne_params::Outline;

use crate::geometry::{Point, Pose, unrotate};

#[derive(Clone, Copy)]
pub(crate) struct Hull<'a> {
    pub centre: Point,
    /// m from the centre to the farthest part.
    pub reach: f64,
    heading: Point,
    outline: Outline<'a>,
}

impl<'a> Hull<'a> {
    pub fn new(pose: Pose, outline: Outline<'a>) -> Self {
        Self { centre: pose.position(), reach: outline.reach(), heading: pose.heading(), outline }
    }

    /// The same body, as seen from `frame`.
    pub fn seen_from(&self, frame: Pose) -> Self {
        let (centre, heading) =
            (frame.inverse().transform(self.centre), unrotate(self.heading, frame.heading()));
        Self { centre, heading, ..*self }
    }

    pub fn covers(&self, point: Point) -> bool {
        let offset = point - self.centre;
        offset.norm_squared() <= self.reach * self.reach
            && self.outline.distance(unrotate(offset, self.heading).into()) <= 0.0
    }
}
