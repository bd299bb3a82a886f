//! One run, kept in bounded memory.

use brne_navigator::{Map, Params, Point, Pose};
use serde::Serialize;

use crate::floor::Floor;
use crate::frame::{Frame, Game, Xy, short_pose, shortened, xy};
use crate::obstacles::ObstacleLog;
use crate::sensors::Sensors;
use crate::thinned::Thinned;
use crate::tick::Tick;

/// Bytes for a run's frames, and as many again for its plans and samples.
const BUDGET: usize = 5 << 20;
/// Bytes for its sensed obstacles.
const OBSTACLE_BUDGET: usize = 2 << 20;
const MOST_MARKS: usize = 200;
/// s. A clock beyond this is a date, and the run's times count from its first tick.
const LATEST_PLAIN_TIME: f64 = 1e6;
/// s. A longer gap between ticks is a jump of the clock, and is left out.
const LONGEST_GAP: f64 = 3600.0;
/// m, body to body. Moments with someone nearer keep their detail longest.
const NEAR: f32 = 0.5;

/// One run of one planner.
///
/// A run too long to keep whole is thinned. Changes of status and close passes go last.
#[derive(Clone, Debug)]
pub struct Recording {
    pub(crate) name: String,
    pub(crate) summary: String,
    pub(crate) params: Params,
    pub(crate) frames: Thinned<Frame>,
    pub(crate) games: Thinned<Game>,
    pub(crate) marks: Vec<(f64, String)>,
    pub(crate) obstacles: ObstacleLog,
    pub(crate) sensors: Sensors,
    map: Option<Map>,
    furniture: Vec<Vec<Point>>,
    /// The first pose's position, and the latest pose.
    place: Option<(Point, Pose)>,
    /// Seconds to subtract from the driver's time to get the run's.
    clock_offset: Option<f64>,
}

impl Recording {
    /// The parameters give the bodies' sizes and the sensor's view.
    pub fn new(name: impl Into<String>, params: &Params) -> Self {
        Self {
            name: name.into(),
            summary: String::new(),
            params: params.clone(),
            frames: Thinned::new(BUDGET),
            games: Thinned::new(BUDGET),
            marks: Vec::new(),
            obstacles: ObstacleLog::new(OBSTACLE_BUDGET),
            sensors: Sensors::default(),
            map: None,
            furniture: Vec::new(),
            place: None,
            clock_offset: None,
        }
    }

    /// Sets the walls, from the next tick on. Of several maps, the last is shown.
    pub fn set_map(&mut self, map: &Map) {
        self.map = Some(map.clone());
    }

    /// Sets the outlines of the things that are really there and on no map, in the ticks' frame.
    pub fn set_furniture(&mut self, outlines: impl IntoIterator<Item = Vec<Point>>) {
        self.furniture = outlines.into_iter().collect();
    }

    /// Says in a line how the run went.
    pub fn set_summary(&mut self, summary: impl Into<String>) {
        self.summary = summary.into();
    }

    /// Flags a moment, such as a collision, on the time line. The first 200 are kept.
    pub fn mark(&mut self, time: f64, text: &str) {
        if self.marks.len() < MOST_MARKS && time.is_finite() {
            let t = time - self.offset(time);
            self.marks.push((t, shortened(text)));
        }
    }

    /// Adds the next tick. Those before the first pose are left out.
    pub fn record(&mut self, tick: &Tick) {
        let is_finite = |pose: &Pose| (pose.x + pose.y + pose.yaw).is_finite();
        if let Some(pose) = tick.pose.filter(is_finite) {
            self.place = Some((self.place.map_or(pose.position(), |(origin, _)| origin), pose));
        }
        let Some((origin, pose)) = self.place.filter(|_| tick.time.is_finite()) else { return };

        let t = self.run_time(tick.time);
        let mut frame = Frame::new(t, pose, tick, origin, self.params.people().radius);
        frame.sights = self.sensors.sights(&tick.views, origin);
        self.obstacles.record(t, &tick.obstacles, pose.position(), origin);
        let corner = self.map.as_ref().map(|map| tick.map_frame.compose(&map.origin()));
        frame.map = corner.map(|corner| short_pose(corner, origin));

        let contact = (self.params.robot().outline().reach() + self.params.people().radius) as f32;
        let is_change = self.frames.last().is_some_and(|earlier| !frame.continues(earlier));
        let is_close = frame.status == "moving" && frame.closest() < contact + NEAR;
        let importance = if is_change { 5 } else { 2 * u32::from(is_close) };

        let latest = self.games.last().map_or(0, |game| game.number);
        if let Some(game) = Game::new(latest, tick, origin) {
            if self.games.last() != Some(&game) {
                self.games.push(Game { number: latest + 1, ..game }, importance);
            }
            frame.game = self.games.last().map(|game| game.number);
        }
        self.frames.push(frame, importance);
    }

    /// Thins the run to a `share` of the room that a run alone may take.
    pub(crate) fn shrink(&mut self, share: f64) {
        let part = |budget: usize| (budget as f64 * share) as usize;
        self.frames.fit(part(BUDGET));
        self.games.fit(part(BUDGET));
        self.obstacles.fit(part(OBSTACLE_BUDGET));
    }

    /// Each piece of furniture, in metres from the recording's origin.
    pub(crate) fn furniture(&self) -> Vec<Vec<Xy>> {
        let origin = self.place.map_or(Point::zeros(), |(origin, _)| origin);
        let placed = |outline: &Vec<Point>| outline.iter().map(|at| xy(at - origin)).collect();
        self.furniture.iter().map(placed).collect()
    }

    fn offset(&mut self, time: f64) -> f64 {
        *self.clock_offset.get_or_insert(if time.abs() > LATEST_PLAIN_TIME { time } else { 0.0 })
    }

    /// The run's own time, which goes on steadily when the driver's clock jumps.
    fn run_time(&mut self, time: f64) -> f64 {
        let to_milliseconds = |t: f64| (t * 1000.0).round() / 1000.0;
        let t = to_milliseconds(time - self.offset(time));
        match self.frames.last().map(|frame| frame.t) {
            Some(before) if !(0.0..=LONGEST_GAP).contains(&(t - before)) => {
                let resumed = to_milliseconds(before + 0.1);
                self.clock_offset = Some(time - resumed);
                self.mark(time, &format!("the clock jumped by {:+.1} s", t - before));
                resumed
            }
            _ => t,
        }
    }

    pub(crate) fn floor(&self) -> Option<Floor> {
        Floor::new(self.map.as_ref()?, self.frames.iter())
    }

    /// What the page's script gets.
    pub(crate) fn data(&self) -> impl Serialize {
        let value = |key| self.params.get(key).map(|value| value.to_string());
        Data {
            name: &self.name,
            summary: &self.summary,
            origin: self.place.map_or([0.0; 2], |(origin, _)| origin.into()),
            clock: self.clock_offset,
            params: Params::table().iter().map(|spec| (&*spec.key, value(&spec.key))).collect(),
            footprint: self.params.robot().outline().corners(),
            floor: self.floor(),
            thinned: self.frames.is_thinned()
                || self.games.is_thinned()
                || self.obstacles.is_thinned(),
            furniture: self.furniture(),
            sensors: &self.sensors,
            obstacles: &self.obstacles,
            marks: &self.marks,
            frames: &self.frames,
            games: &self.games,
        }
    }
}

#[derive(Serialize)]
struct Data<'a> {
    name: &'a str,
    summary: &'a str,
    origin: [f64; 2],
    clock: Option<f64>,
    params: Vec<(&'static str, Option<String>)>,
    footprint: &'a [[f64; 2]],
    floor: Option<Floor>,
    thinned: bool,
    furniture: Vec<Vec<Xy>>,
    sensors: &'a Sensors,
    obstacles: &'a ObstacleLog,
    marks: &'a [(f64, String)],
    frames: &'a Thinned<Frame>,
    games: &'a Thinned<Game>,
}
