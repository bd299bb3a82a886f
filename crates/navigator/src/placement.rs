//! Where the frame of a target or a map is in the odometry frame, through jumps of that frame.

use crate::geometry::Pose;
use crate::supervisor::Jump;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placement {
    /// As the driver last gave it. Until then it is the odometry frame.
    given: Option<Pose>,
    /// The jumps that it has been carried across since.
    carried: Pose,
    /// A frame that has been seen to move has a localiser, which makes up for jumps itself.
    pub is_localised: bool,
    /// Whether it could not be carried across a jump.
    pub is_lost: bool,
}

impl Placement {
    pub fn new(given: Pose) -> Self {
        Self { given: Some(given), ..Self::default() }
    }

    pub fn pose(&self) -> Pose {
        let given = self.given.unwrap_or_default();
        if self.carried == Pose::default() { given } else { self.carried.compose(&given) }
    }

    /// Takes the driver's word for where the frame is. The same word again is no news.
    pub fn place(&mut self, frame: Pose) {
        if Some(frame) != self.given {
            *self = Self { is_localised: self.given.is_some(), ..Self::new(frame) };
        }
    }

    pub fn carry_across(&mut self, jump: Jump) {
        match jump.shift {
            _ if self.is_localised => {}
            Some(shift) => self.carried = shift.compose(&self.carried),
            None => self.is_lost = true,
        }
    }

    /// Takes the frame to be where the driver said, whatever has happened since.
    pub fn renew(&mut self) {
        (self.carried, self.is_lost) = (Pose::default(), false);
    }
}
