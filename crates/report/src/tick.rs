//! What a driver hands over at each command.

use brne_navigator::{Input, Navigator, Output, Point, Pose, Twist};

/// Samples of each player that are shown.
pub(crate) const MOST_SAMPLES: usize = 12;

/// The true state, the estimates and the plan at one command, all in one fixed frame.
///
/// Start from [`Tick::of`] or `Tick::default()`, and fill in whatever else is known.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tick {
    /// s
    pub time: f64,
    /// Where the robot is. A tick without a pose shows the robot where it last was.
    pub pose: Option<Pose>,
    /// What the robot is told.
    pub command: Twist,
    /// The m/s to the left that go with `command`.
    pub side_speed: f64,
    /// `idle`, `moving`, `arrived` or `stopped`.
    pub status: String,
    /// What it is busy with, or why it has stopped.
    pub reason: Option<String>,
    /// Where it is going.
    pub goal: Option<Point>,
    /// The people that it tracks.
    pub tracks: Vec<Tracked>,
    /// Its planned path.
    pub plan: Vec<Point>,
    /// Where it would go instead if nobody made room.
    pub fallback: Vec<Point>,
    /// The plan's cost term by term, in seconds of delay.
    pub costs: Vec<(&'static str, f64)>,
    /// The players of its game.
    pub strategies: Vec<Samples>,
    /// Where the sensor last reported people.
    pub detections: Vec<Point>,
    /// The centre of each cell that holds a sensed obstacle.
    pub obstacles: Vec<Point>,
    /// What each sensor sees.
    pub views: Vec<View>,
    /// Everyone who is really there, with an id, where that is known.
    pub people: Vec<(i64, Point)>,
    /// The command that a bag holds for this moment.
    pub recorded: Option<Twist>,
    /// The m/s to the left that go with `recorded`.
    pub recorded_side_speed: f64,
    /// How the base really moves, where that is known.
    pub measured: Option<Twist>,
    /// The m/s to the left that go with `measured`.
    pub measured_side_speed: f64,
    /// The pose of the map's frame.
    pub map_frame: Pose,
}

/// A planner's estimate of one person.
#[derive(Clone, Copy, Debug)]
pub struct Tracked {
    /// The planner's own number for them.
    pub id: u64,
    /// m
    pub position: Point,
    /// m/s
    pub velocity: Point,
    /// m, or `None` for the size that the parameters give everyone.
    pub radius: Option<f64>,
    /// Standard deviation of the position, m.
    pub deviation: f64,
    /// s since they were last detected.
    pub unseen_for: f64,
    /// How much room they are expected to make, from 0 to 1, if they have played.
    pub cooperation: Option<f64>,
}

/// What one sensor sees.
#[derive(Clone, Debug)]
pub struct View {
    /// The sensor's name, which may be empty.
    pub source: String,
    /// Whether it measures ranges. If not, it detects people.
    pub is_ranging: bool,
    /// Whether its newest data is too old to drive on.
    pub is_late: bool,
    /// A polygon round its field of view, or round the space that it has found clear.
    pub outline: Vec<Point>,
}

/// The heaviest samples of one player's strategy.
#[derive(Clone, Debug)]
pub struct Samples {
    /// The [`Tracked::id`], or `None` for the robot.
    pub person: Option<u64>,
    /// Weights with their trajectories, heaviest first.
    pub samples: Vec<(f64, Vec<Point>)>,
}

impl Tick {
    /// Everything that `navigator` knows, having just given `output` for the time `now`.
    pub fn of(navigator: &Navigator, now: f64, output: &Output) -> Self {
        let tracks = navigator.tracks(now).into_iter().map(|track| Tracked {
            id: track.id,
            position: track.position,
            velocity: track.velocity,
            radius: Some(track.radius),
            deviation: track.position_sigma,
            unseen_for: track.unseen_for,
            cooperation: track.cooperation,
        });
        let timeouts = navigator.params().timeouts();
        let views = navigator.sensor_views(now).into_iter().map(|view| {
            let is_ranging = view.input == Input::Obstacles;
            let timeout = if is_ranging { timeouts.obstacles } else { timeouts.people };
            let is_late = view.age.is_none_or(|age| age > timeout);
            View { source: view.source, is_ranging, is_late, outline: view.outline }
        });
        let plan = navigator.plan();
        let strategies = plan.iter().flat_map(|plan| plan.strategies(MOST_SAMPLES));
        let strategies = strategies.map(|strategy| Samples {
            person: strategy.person,
            samples: strategy.samples.into_iter().map(|one| (one.weight, one.points)).collect(),
        });
        Self {
            time: now,
            pose: navigator.pose(),
            command: output.command,
            side_speed: output.side_speed,
            status: output.status.name().to_owned(),
            reason: output.status.reason(),
            goal: navigator.target().map(|target| target.position()),
            tracks: tracks.collect(),
            plan: plan.iter().flat_map(|plan| plan.poses()).map(Pose::position).collect(),
            fallback: plan.iter().flat_map(|plan| plan.fallback()).map(Pose::position).collect(),
            costs: plan.iter().flat_map(|plan| plan.costs()).copied().collect(),
            strategies: strategies.collect(),
            obstacles: navigator.obstacles(),
            views: views.collect(),
            ..Self::default()
        }
    }
}
