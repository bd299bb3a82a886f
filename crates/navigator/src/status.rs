//! What the robot is doing, and why.

use std::fmt;

use crate::geometry::Twist;

/// The answer to one control tick.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// Always finite and within the limits; zero unless the status is [`Status::Moving`].
    pub command: Twist,
    /// m/s to the left, to be sent with the command. Zero unless `robot.max_side_speed` is set.
    pub side_speed: f64,
    /// What the robot is doing.
    pub status: Status,
    /// False once a robot with nothing to do has been sent a few zeros. Any `cmd_vel`, even zero,
    /// keeps a Go1 in walking mode, so it can only lie down in silence.
    pub publish: bool,
}

/// What the robot is doing.
#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    /// There is no target.
    Idle,
    /// On the way to the target, which includes waiting for someone.
    Moving(Activity),
    /// At the target, until it is replaced.
    Arrived,
    /// It is not safe or not possible to go on.
    Stopped(StopReason),
}

impl Status {
    /// `idle`, `moving`, `arrived` or `stopped`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Moving(_) => "moving",
            Self::Arrived => "arrived",
            Self::Stopped(_) => "stopped",
        }
    }

    /// The [`StopReason::code`] of a robot that has stopped, and otherwise nothing.
    pub fn code(&self) -> &'static str {
        if let Self::Stopped(reason) = self { reason.code() } else { "" }
    }

    /// The activity or the reason for stopping, in words.
    pub fn reason(&self) -> Option<String> {
        match self {
            Self::Idle | Self::Arrived => None,
            Self::Moving(activity) => Some(activity.to_string()),
            Self::Stopped(reason) => Some(reason.to_string()),
        }
    }
}

/// What a moving robot is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// Following the plan.
    Driving,
    /// The plan is to stand until people have passed.
    Waiting,
    /// The safety check is holding the speed below the plan's, for the track with this id.
    BrakingForPerson(u64),
    /// The safety check is holding the speed below the plan's, for a wall.
    BrakingForWall,
    /// At the goal, turning to the final heading.
    FinalTurn,
    /// The safety check is holding the speed below the plan's, because no scan or cloud has shown
    /// the space ahead.
    BrakingForUnseenSpace,
    /// The safety check is holding the speed below the plan's, for something in a scan that seems to
    /// be walking but has no track yet.
    BrakingForMovement,
    /// Sensed obstacles leave no way on, and the robot turns to see whether they are still there.
    LookingAgain,
    /// The track with this id was lost close to the camera, and its place has not been seen clear.
    WaitingForUnseenPerson(u64),
    /// The robot has got no further, and goes back a little to try again.
    BackingOff,
}

impl fmt::Display for Activity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Driving => f.write_str("following the plan"),
            Self::Waiting => f.write_str("waiting for people to pass"),
            Self::BrakingForPerson(id) => write!(f, "braking for person {id}"),
            Self::BrakingForWall => f.write_str("braking for a wall"),
            Self::BrakingForUnseenSpace => f.write_str("braking for space that no sensor has seen"),
            Self::BrakingForMovement => f.write_str("braking for something that moves"),
            Self::LookingAgain => f.write_str("turning to look at what is in the way"),
            Self::WaitingForUnseenPerson(id) => {
                write!(f, "waiting for person {id}, who may be too close to be seen")
            }
            Self::BackingOff => f.write_str("backing off to try again"),
            Self::FinalTurn => f.write_str("turning to the goal's heading"),
        }
    }
}

/// An input that the robot does not move without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The robot's pose.
    Odometry,
    /// Frames from a people detector.
    People,
    /// Scans or clouds.
    Obstacles,
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Odometry => "odometry",
            Self::People => "people data",
            Self::Obstacles => "scan or cloud",
        })
    }
}

/// Why the robot has stopped. It goes on by itself when the cause has gone.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StopReason {
    /// See [`Navigator::set_hold`](crate::Navigator::set_hold).
    #[error("a stop was requested")]
    Held,
    /// See [`Navigator::report_fault`](crate::Navigator::report_fault).
    #[error("{0}")]
    Fault(String),
    /// The input has never arrived.
    #[error("no {0} has arrived")]
    Missing(Input),
    /// The input, whose age in seconds is given, is older than its timeout.
    #[error("{0} is stale: {1:.2} s old")]
    Stale(Input, f64),
    /// The pose changed faster than a robot moves.
    #[error("odometry jumped; waiting for it to settle")]
    OdometryJump,
    /// The planner has not answered since the robot last had nothing to do or lost its place.
    #[error("waiting for the planner's first plan")]
    NoPlan,
    /// The planner's last answer, whose age in seconds is given, is older than its timeout.
    #[error("the planner has stalled: its plan is {0:.2} s old")]
    StalePlan(f64),
    /// The search of a large map is spread over several planning cycles.
    #[error("searching the map for a route")]
    Routing,
    /// The map and the obstacles leave no way to the goal that is wide enough.
    #[error("there is no route to the goal")]
    NoRoute,
    /// The robot's centre is in a wall or off the map.
    #[error("the robot is inside an obstacle or off the map")]
    InObstacle,
    /// Walls leave no way forward.
    #[error("the way is blocked by an obstacle")]
    Blocked,
    /// The speed limit, given in m/s, is too low for the base to start.
    #[error("the speed limit of {0:.2} m/s is below robot.min_speed")]
    LimitBelowMinSpeed(f64),
    /// Lasts until the pose changes, the target is sent again or the hold is switched off.
    #[error("no progress: the pose does not follow the commands (stuck base or frozen odometry)")]
    NoProgress,
    /// A sensor that has been heard has fallen silent, or sends only late data.
    #[error("{name} has sent no fresh {input} {}", since(*age))]
    Silent {
        /// What it reports.
        input: Input,
        /// Its name, as its data gave it.
        name: String,
        /// s; `None` if it has sent nothing since the clock or the odometry jumped.
        age: Option<f64>,
    },
    /// The range sensor of this name sends data with no measurement in it.
    #[error("{0} measures nothing: it may be covered or dazzled")]
    Blind(String),
    /// The range sensors show nothing of the space in front of the robot.
    #[error(
        "no scan or cloud shows the way ahead; if the laser gives 0 or NaN for open space, set obstacles.missing_is_clear"
    )]
    Unseen,
    /// The robot's centre is on cells of the map that are unknown.
    #[error(
        "the robot is on unknown cells of the map; set map.unknown_is_free to drive through them"
    )]
    InUnknownSpace,
    /// The odometry came back from a gap in another frame. Lasts until the target is sent again.
    #[error("odometry jumped across a gap, so the goal's place is no longer known; send it again")]
    TargetLost,
    /// The detector of this name reports someone new with no position.
    #[error("{0} sees someone whom it cannot place; they may be too close to measure")]
    Unplaced(String),
    /// Backing off has not helped. Lasts until the robot is moved, the target is sent again or the hold
    /// is switched off.
    #[error("the robot is wedged: it has backed off and tried again, and gets no further")]
    Wedged,
    /// The robot is at the goal, and walls keep it from turning either way to the goal's heading.
    #[error("there is no room to turn to the goal's heading")]
    NoRoomToTurn,
    /// The way on is behind the robot, which can neither turn round nor back out.
    #[error(
        "there is no room to turn round, and the robot may not reverse or has not seen the space behind it"
    )]
    NoWayBack,
}

fn since(age: Option<f64>) -> String {
    age.map_or("since the clock or the odometry jumped".to_owned(), |age| format!("for {age:.2} s"))
}

impl StopReason {
    /// A fixed word for programs to match on; the sentence that `Display` gives may change.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Held => "held",
            Self::Fault(_) => "fault",
            Self::Missing(Input::Odometry) => "no_odometry",
            Self::Missing(Input::People) => "no_people",
            Self::Stale(Input::Odometry, _) => "stale_odometry",
            Self::Missing(Input::Obstacles) => "no_obstacles",
            Self::Stale(Input::People, _) | Self::Silent { input: Input::People, .. } => {
                "stale_people"
            }
            Self::Stale(Input::Obstacles, _) | Self::Silent { .. } => "stale_obstacles",
            Self::Unseen => "unseen",
            Self::Blind(_) => "blind",
            Self::OdometryJump => "odometry_jump",
            Self::NoPlan => "no_plan",
            Self::StalePlan(_) => "stale_plan",
            Self::Routing => "routing",
            Self::NoRoute => "no_route",
            Self::InObstacle | Self::InUnknownSpace => "in_obstacle",
            Self::TargetLost => "goal_lost",
            Self::Unplaced(_) => "unplaced_person",
            Self::Blocked | Self::NoRoomToTurn | Self::NoWayBack => "blocked",
            Self::Wedged => "wedged",
            Self::LimitBelowMinSpeed(_) => "limit_below_min_speed",
            Self::NoProgress => "no_progress",
        }
    }
}
