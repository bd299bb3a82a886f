//! Where the frame of a target or a map is in the odometry frame, through jumps of that frame.
//!
//! A localiser makes up for a jump by moving its frame, but it may do so a little before the jump is
//! heard of, seconds after, or never. Until it has, the frame is carried across like any other.

use crate::geometry::{Point, Pose, wrap_angle};
use crate::supervisor::Jump;

/// s. A frame as it was this long before a jump knows nothing of that jump.
const LEAD: f64 = 0.5;
/// s that a localiser is given to make up for a jump that may have been the robot's true motion.
const LOCALISER_TIME: f64 = 5.0;
/// m that one radian counts for, when two poses of a frame are compared.
const LEVER: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placement {
    /// As the driver last gave it. Until then it is the odometry frame.
    given: Option<Pose>,
    /// As given at two earlier times, `LEAD` apart, and the later of those times.
    earlier: Option<([Pose; 2], f64)>,
    carried: Option<Carried>,
    /// A frame that has been seen to move has a localiser.
    pub is_localised: bool,
}

/// A frame that has been carried across jumps which the driver's word does not show yet.
#[derive(Clone, Copy, Debug)]
struct Carried {
    pose: Pose,
    /// The driver's word from before the first jump.
    outdated: Pose,
    last: Jump,
    /// Whether `pose` is only a guess, because a jump came after a gap.
    is_lost: bool,
}

impl Carried {
    /// Whether `frame` is still much as it was before the jumps.
    fn is_unknown_to(&self, frame: Pose) -> bool {
        let from_outdated = |other| apart(self.outdated, other, self.last.robot);
        from_outdated(frame) <= from_outdated(self.pose) / 2.0
    }

    /// Whether the pose may only have caught up with the robot, so that the frame has not changed.
    fn may_be_needless(&self) -> bool {
        !self.last.is_restart
    }
}

/// m between the places in a frame that two poses of that frame give to the `robot`.
fn apart(one: Pose, other: Pose, robot: Point) -> f64 {
    let offset = one.inverse().transform(robot) - other.inverse().transform(robot);
    offset.norm() + LEVER * wrap_angle(one.yaw - other.yaw).abs()
}

impl Placement {
    pub fn new(given: Pose) -> Self {
        Self { given: Some(given), ..Self::default() }
    }

    pub fn pose(&self) -> Pose {
        self.carried.map(|carried| carried.pose).or(self.given).unwrap_or_default()
    }

    /// Whether it could not be carried across a jump.
    pub fn is_lost(&self) -> bool {
        self.carried.is_some_and(|carried| carried.is_lost)
    }

    /// Takes the driver's word for where the frame is.
    pub fn place(&mut self, frame: Pose) {
        self.is_localised |= self.given.is_some_and(|given| given != frame);
        if self.given.replace(frame).is_none() {
            (self.earlier, self.carried) = (None, None);
        }
        if self.carried.take_if(|carried| !carried.is_unknown_to(frame)).is_some() {
            self.earlier = None;
        }
    }

    /// Takes the stamp of each pose of the robot.
    pub fn note_time(&mut self, stamp: f64) {
        let given = self.given.unwrap_or_default();
        let (frames, since) = self.earlier.get_or_insert(([given; 2], stamp));
        if (stamp - *since).abs() >= LEAD {
            (*frames, *since) = ([frames[1], given], stamp);
        }
        let is_overdue = |it: &mut Carried| (stamp - it.last.stamp).abs() > LOCALISER_TIME;
        self.carried.take_if(|it| self.is_localised && it.may_be_needless() && is_overdue(it));
    }

    pub fn carry_across(&mut self, jump: Jump) {
        let given = self.given.unwrap_or_default();
        let before = self.earlier.map_or(given, |([frame, _], _)| frame);
        let (pose, outdated) = self.carried.map_or((before, before), |it| (it.pose, it.outdated));
        let is_lost = self.is_lost() || jump.follows_gap;
        self.carried =
            Some(Carried { pose: jump.shift.compose(&pose), outdated, last: jump, is_lost });
        if self.carried.take_if(|carried| !carried.is_unknown_to(given)).is_some() {
            self.earlier = None;
        }
    }

    /// Takes the frame to be where the driver said, whatever has happened since, unless that is the
    /// word of a localiser which is known to be behind.
    pub fn renew(&mut self) {
        let kept = self.carried.filter(|it| self.is_localised && !it.may_be_needless());
        self.carried = kept.map(|carried| Carried { is_lost: false, ..carried });
    }
}
