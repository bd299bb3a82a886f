//! A tick in the compact form that is kept, drawn and sent to the page; `web/run.js` reads it.
//! Positions are metres from the recording's origin, so single precision is enough anywhere.

use brne_navigator::{Point, Pose, Twist};
use serde::{Serialize, Serializer};

use crate::thinned::Weigh;
use crate::tick::{MOST_SAMPLES, Tick};

/// The most people of each kind in a frame; the nearest are kept.
const MOST_PEOPLE: usize = 300;
const MOST_PLAYERS: usize = 64;
const MOST_PLAN_POINTS: usize = 21;
const MOST_SAMPLE_POINTS: usize = 11;
const LONGEST_TEXT: usize = 400;

pub(crate) type Xy = [f32; 2];
/// The forward speed, the turn rate and the speed to the left.
type Speeds = [f32; 3];

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Frame {
    pub t: f64,
    pub pose: [f32; 3],
    pub command: Speeds,
    pub status: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<Xy>,
    pub tracks: Vec<Track>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub detections: Vec<Xy>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub people: Vec<(i64, Xy)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recorded: Option<Speeds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measured: Option<Speeds>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sights: Vec<Sight>,
    /// The pose of the map's first corner.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<[f32; 3]>,
    /// The [`Game::number`] in force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub game: Option<u64>,
}

/// A sensor's place in the run's list, whether its data is late, and the outline of what it sees.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Sight(pub usize, pub bool, pub Trace);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Track {
    pub id: u64,
    pub at: Xy,
    pub velocity: Xy,
    pub radius: f32,
    pub deviation: f32,
    pub unseen_for: f32,
    pub cooperation: Option<f32>,
}

/// Tracks are most of a page, so they go without their fields' names.
impl Serialize for Track {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self { id, at: [x, y], velocity: [vx, vy], .. } = self;
        (id, x, y, vx, vy, self.deviation, self.unseen_for, self.cooperation, self.radius)
            .serialize(to)
    }
}

/// One plan, and the strategies that it came from.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Game {
    pub number: u64,
    pub plan: Trace,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fallback: Option<Trace>,
    /// The terms of the plan's cost that are not zero, in seconds.
    pub costs: Vec<(&'static str, f32)>,
    pub players: Vec<Player>,
}

/// The person, or `None` for the robot, and their samples with weights relative to the heaviest.
pub(crate) type Player = (Option<u64>, Vec<(f32, Trace)>);

/// A first point, then each step's x and y in centimetres.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Trace(Option<Xy>, Box<[i16]>);

impl Trace {
    pub fn new(points: &[Point], most: usize, origin: Point) -> Self {
        let (last, kept) = (points.len().saturating_sub(1), points.len().min(most));
        let centimetres = |index: usize| {
            let point = points[index * last / (kept - 1).max(1)] - origin;
            (point * 100.0).map(f64::round)
        };
        let step = |index| <[f64; 2]>::from(centimetres(index) - centimetres(index - 1));
        let steps = (1..kept).flat_map(step).map(|length| length as i16).collect();
        Self(points.first().map(|first| xy(first - origin)), steps)
    }

    pub fn points(&self) -> Vec<Xy> {
        let mut points = Vec::from_iter(self.0);
        for &[dx, dy] in self.1.as_chunks().0 {
            let [x, y] = points[points.len() - 1];
            points.push([x + f32::from(dx) / 100.0, y + f32::from(dy) / 100.0]);
        }
        points
    }
}

impl Frame {
    /// `person_radius` is for tracks that have no size of their own.
    pub fn new(t: f64, pose: Pose, tick: &Tick, origin: Point, person_radius: f64) -> Self {
        let place = |point: Point| xy(point - origin);
        let tracks = nearest(&tick.tracks, |track| track.position, pose).map(|track| Track {
            id: track.id,
            at: place(track.position),
            velocity: xy(track.velocity),
            radius: rounded(track.radius.unwrap_or(person_radius).max(0.0), 1000.0),
            deviation: rounded(track.deviation, 100.0),
            unseen_for: rounded(track.unseen_for, 100.0),
            cooperation: track.cooperation.map(|share| rounded(share, 100.0)),
        });
        let people = nearest(&tick.people, |person| person.1, pose);
        let speeds = |Twist { v, w }, side| [v, w, side].map(|speed| rounded(speed, 1000.0));
        Self {
            t,
            pose: short_pose(pose, origin),
            command: speeds(tick.command, tick.side_speed),
            status: shortened(&tick.status),
            reason: shortened(tick.reason.as_deref().unwrap_or_default()),
            goal: tick.goal.map(place),
            tracks: tracks.collect(),
            detections: nearest(&tick.detections, |at| *at, pose).map(|at| place(*at)).collect(),
            people: people.map(|&(id, at)| (id, place(at))).collect(),
            recorded: tick.recorded.map(|twist| speeds(twist, tick.recorded_side_speed)),
            measured: tick.measured.map(|twist| speeds(twist, tick.measured_side_speed)),
            sights: Vec::new(),
            map: None,
            game: None,
        }
    }

    pub fn position(&self) -> Xy {
        [self.pose[0], self.pose[1]]
    }

    /// From the robot's centre to the nearest person's: a real one, or else a tracked one.
    pub fn closest(&self) -> f32 {
        let real = self.people.iter().map(|person| person.1);
        let tracked = self.tracks.iter().filter(|_| self.people.is_empty()).map(|track| track.at);
        real.chain(tracked).map(|at| distance(at, self.position())).fold(f32::INFINITY, f32::min)
    }

    /// Whether the robot is doing the same thing for the same reason, ignoring its numbers.
    pub fn continues(&self, earlier: &Self) -> bool {
        let is_word = |letter: &char| !letter.is_ascii_digit();
        self.status == earlier.status
            && self.reason.chars().filter(is_word).eq(earlier.reason.chars().filter(is_word))
    }
}

impl Game {
    /// `None` if the tick has neither a plan nor samples.
    pub fn new(number: u64, tick: &Tick, origin: Point) -> Option<Self> {
        let players = tick.strategies.iter().take(MOST_PLAYERS).map(|player| {
            let shown = &player.samples[..player.samples.len().min(MOST_SAMPLES)];
            let heaviest = shown.iter().map(|sample| sample.0).fold(0.0, f64::max);
            let samples = shown.iter().map(|(weight, points)| {
                (rounded(weight / heaviest, 100.0), Trace::new(points, MOST_SAMPLE_POINTS, origin))
            });
            (player.person, samples.collect())
        });
        let plan = Trace::new(&tick.plan, MOST_PLAN_POINTS, origin);
        let is_empty = tick.plan.is_empty() && tick.strategies.is_empty();
        let costs = tick.costs.iter().map(|&(term, cost)| (term, rounded(cost, 100.0)));
        (!is_empty).then(|| Self {
            number,
            plan,
            fallback: (!tick.fallback.is_empty())
                .then(|| Trace::new(&tick.fallback, MOST_SAMPLE_POINTS, origin)),
            costs: costs.filter(|(_, cost)| *cost != 0.0).collect(),
            players: players.collect(),
        })
    }
}

impl Weigh for Frame {
    fn bytes(&self) -> usize {
        let people = 50 * self.tracks.len() + 20 * (self.people.len() + self.detections.len());
        let sights: usize = self.sights.iter().map(|Sight(.., outline)| outline.bytes()).sum();
        size_of::<Self>() + self.status.len() + self.reason.len() + people + sights
    }
}

impl Weigh for Trace {
    fn bytes(&self) -> usize {
        40 + 3 * self.1.len()
    }
}

impl Weigh for Game {
    fn bytes(&self) -> usize {
        let traces = self.players.iter().flat_map(|player| &player.1).map(|sample| &sample.1);
        let traces = traces.chain([&self.plan]).chain(&self.fallback);
        size_of::<Self>() + 24 * self.costs.len() + traces.map(Weigh::bytes).sum::<usize>()
    }
}

fn nearest<T>(all: &[T], position: fn(&T) -> Point, robot: Pose) -> impl Iterator<Item = &T> {
    let mut kept: Vec<&T> = all.iter().collect();
    if kept.len() > MOST_PEOPLE {
        let away = |one: &T| (position(one) - robot.position()).norm_squared();
        kept.sort_by(|a, b| away(a).total_cmp(&away(b)));
        kept.truncate(MOST_PEOPLE);
    }
    kept.into_iter()
}

pub(crate) fn shortened(text: &str) -> String {
    text.chars().take(LONGEST_TEXT).collect()
}

pub(crate) fn short_pose(pose: Pose, origin: Point) -> [f32; 3] {
    [pose.x - origin.x, pose.y - origin.y, pose.yaw].map(|value| rounded(value, 1000.0))
}

pub(crate) fn distance(a: Xy, b: Xy) -> f32 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub(crate) fn xy(point: Point) -> Xy {
    [rounded(point.x, 100.0), rounded(point.y, 100.0)]
}

/// Rounds a number so that it prints short, and makes it finite whatever a planner gave.
fn rounded(value: f64, per_unit: f64) -> f32 {
    if value.is_nan() {
        0.0
    } else {
        ((value.clamp(-1e9, 1e9) * per_unit).round() / per_unit) as f32
    }
}
