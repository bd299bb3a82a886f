//! Everything that the sensors have shown, joined into one picture.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::arrival::Arrival;
use super::frozen::FrozenDetector;
use super::hull::Hull;
use super::map::{Obstacles, Walls};
use super::near_zone::NearZone;
use super::range::{Beams, CloudSlicer, Mark, RangeSensor, SeenSpace, reaches};
use super::sources::{SourceId, Sources};
use super::tracker::{Track, Tracker};
use super::view::{RecentViews, SensorView, View};
use super::visibility::Visibility;
use super::way_in::WayIn;
use crate::geometry::{Point, Pose};
use crate::input::{Cloud, PeopleFrame, Scan};
use crate::params::Params;
use crate::status::Input;

/// The robot's near field reaches this many metres from its edge, plus the distance that it covers in
/// this many seconds and then braking. There, seen space is recorded, and something that may be a
/// walker is an obstacle too.
const NEAR: f64 = 1.0;
const NEAR_TIME: f64 = 2.0;
/// s for which space counts as seen for going forwards, and for other ways, at least. What a forward
/// camera has seen takes a while to come alongside.
const SEEN_MEMORY: f64 = 1.0;
const LOOKED_AT_MEMORY: f64 = 1.5;
/// s of zero commands after which the base has come to rest.
const RESTING_TIME: f64 = 1.0;

#[derive(Debug, Default)]
pub(crate) struct Surroundings {
    pub sources: Sources,
    pub tracker: Tracker,
    sensed: Sensed,
    /// The range sensors as they were before the last fresh start, until their frame is known.
    set_aside: BTreeMap<SourceId, RangeSensor>,
    /// s until the base has surely come to rest.
    until_rest: f64,
}

/// What is in the odometry frame, and so is void when that frame jumps.
#[derive(Debug, Default)]
struct Sensed {
    /// The stamp of each source's newest frame.
    newest: BTreeMap<SourceId, f64>,
    views: BTreeMap<SourceId, RecentViews>,
    repeats: BTreeMap<SourceId, FrozenDetector>,
    near_zones: BTreeMap<SourceId, NearZone>,
    range_sensors: BTreeMap<SourceId, RangeSensor>,
    slicers: BTreeMap<SourceId, CloudSlicer>,
    obstacles: Option<Arc<Obstacles>>,
    /// `None` until a range sensor has been heard.
    seen: Option<Arc<SeenSpace>>,
    looked_at: Option<Arc<SeenSpace>>,
    way_in: Arc<WayIn>,
}

impl Sensed {
    /// Notes the space that a sensor `shows`, and that which the robot itself takes up.
    fn note_look(
        &mut self,
        stamp: f64,
        robot: &Hull,
        params: &Params,
        shows: impl Fn(Point) -> bool,
    ) {
        if params.robot().max_reverse_speed > 0.0 || params.robot().max_side_speed > 0.0 {
            let space =
                self.looked_at.get_or_insert_with(|| SeenSpace::new(LOOKED_AT_MEMORY).into());
            let is_seen = |point| robot.covers(point) || shows(point);
            Arc::make_mut(space).add(stamp, robot.centre, near_field(params), is_seen);
        }
    }
}

/// m from the robot's centre.
fn near_field(params: &Params) -> f64 {
    let robot = params.robot();
    let braking = robot.max_speed * robot.max_speed / (2.0 * robot.max_acceleration);
    robot.outline().reach() + NEAR + robot.max_speed * NEAR_TIME + braking
}

impl Surroundings {
    /// Forgets all that was seen. The sources are still expected to send more.
    pub fn start_afresh(&mut self) {
        self.sources.forget_arrivals();
        self.tracker.clear();
        self.set_aside.extend(std::mem::take(&mut self.sensed).range_sensors);
    }

    /// Brings back the obstacles that were within a stride of the robot before a fresh start, since it
    /// may not see them again before it moves. `shift` is the pose of their frame in the present one.
    /// Without it they are dropped.
    pub fn bring_back_obstacles(
        &mut self,
        shift: Option<Pose>,
        (stamp, robot): (f64, Pose),
        params: &Params,
    ) {
        let (set_aside, Some(shift)) = (std::mem::take(&mut self.set_aside), shift) else { return };
        let range = params.robot().outline().reach() + NEAR;
        let is_near = |point: Point| (point - robot.position()).norm() < range;
        for (source, sensor) in set_aside {
            let carried = sensor.carried(shift, stamp, is_near);
            self.sensed.range_sensors.entry(source).or_insert(carried);
        }
    }

    /// While other range sensors remain, its obstacles go with their next data.
    pub fn remove_source(&mut self, name: &str) {
        let sensed = &mut self.sensed;
        for source in self.sources.remove(name) {
            self.tracker.remove_source(source);
            sensed.newest.remove(&source);
            sensed.views.remove(&source);
            sensed.repeats.remove(&source);
            sensed.near_zones.remove(&source);
            sensed.range_sensors.remove(&source);
            self.set_aside.remove(&source);
            sensed.slicers.remove(&source);
        }
        if sensed.range_sensors.is_empty() {
            (sensed.obstacles, sensed.seen) = (None, None);
        }
    }

    /// Counts a command that stands for `duration` seconds.
    pub fn note_command(&mut self, is_zero: bool, duration: f64) {
        self.until_rest = if is_zero { self.until_rest - duration } else { RESTING_TIME };
    }

    pub fn observe_pose(&mut self, pose: Pose) {
        if self.sensed.way_in.lacks(pose.position()) {
            Arc::make_mut(&mut self.sensed.way_in).add(pose.position());
        }
    }

    /// `robot` is where the robot was at the frame's stamp, if that is known.
    pub fn observe_people(
        &mut self,
        now: f64,
        frame: &PeopleFrame,
        robot: Option<Pose>,
        walls: &Walls,
        params: &Params,
    ) {
        let source = self.sources.entry(Input::People, &frame.source);
        let repeats = self.sensed.repeats.entry(source.id).or_default();
        if repeats.is_frozen(frame, self.until_rest <= 0.0) {
            return;
        }
        Arrival::record(&mut source.arrival, now, frame.stamp);
        let newest = self.sensed.newest.entry(source.id).or_insert(frame.stamp);
        *newest = newest.max(frame.stamp);
        if *newest - frame.stamp > params.timeouts().people {
            return;
        }
        let sensor = params.sensor_of(&frame.source);
        let is_alone = self.sensed.range_sensors.is_empty();
        let zone = self.sensed.near_zones.entry(source.id).or_default();
        // A range sensor would notice someone whom the detector misses close up.
        let near = if is_alone { zone.radius(frame.stamp, &sensor) } else { sensor.min_range };
        let view = frame
            .viewpoint
            .or(robot)
            .map(|pose| View::of_detector(frame.stamp, pose, &sensor, near));
        self.tracker.detect(source.id, frame, view, params);
        if frame.stamp == *newest {
            self.tracker.forget_the_absent(source.id, frame, view, walls, params);
            if let Some(view) = view.filter(|_| is_alone) {
                zone.note_find(frame.stamp, self.tracker.nearest_find(source.id, view));
                self.tracker.keep_the_near(source.id, frame, view, walls, params);
            }
            source.strangers.note(frame.stamp, self.tracker.misses_someone(source.id, frame));
            self.sensed.views.entry(source.id).or_default().extend(view);
            if let Some((view, pose)) = view.zip(robot).filter(|_| is_alone) {
                let robot = Hull::new(pose, params.robot().outline());
                self.sensed.note_look(frame.stamp, &robot, params, |point| view.faces(point, 0.0));
            }
        }
    }

    /// `robot` is where the robot was at the scan's stamp, if that is known.
    pub fn observe_scan(&mut self, now: f64, scan: &Scan, robot: Option<Pose>, params: &Params) {
        let beams = Beams::of_scan(scan, params.obstacles().missing_is_clear);
        let robot = Hull::new(robot.unwrap_or(scan.pose), params.robot().outline());
        self.observe_beams(now, &scan.source, (beams, Mark::Ranges), &robot, params);
    }

    pub fn observe_cloud(&mut self, now: f64, cloud: &Cloud, robot: Option<Pose>, params: &Params) {
        let source = self.sources.entry(Input::Obstacles, &cloud.source).id;
        let sensor = cloud.pose.translation.vector;
        let robot = &Hull::new(
            robot.unwrap_or(Pose::new(sensor.x, sensor.y, 0.0)),
            params.robot().outline(),
        );
        let beams = self.sensed.slicers.entry(source).or_default().slice(cloud, robot, params);
        self.observe_beams(now, &cloud.source, (beams, Mark::of_cloud(cloud)), robot, params);
    }

    fn observe_beams(
        &mut self,
        now: f64,
        name: &str,
        (beams, mark): (Beams, Mark),
        robot: &Hull,
        params: &Params,
    ) {
        let (source, sensed) = (self.sources.entry(Input::Obstacles, name), &mut self.sensed);
        if sensed.newest.get(&source.id).is_some_and(|&newest| beams.stamp <= newest) {
            return;
        }
        sensed.newest.insert(source.id, beams.stamp);
        let sensor = sensed.range_sensors.entry(source.id).or_default();
        if sensor.is_frozen(&beams, mark, robot, self.until_rest <= 0.0) {
            return;
        }
        sensor.observe(beams, source.id, robot, &mut self.tracker, params);

        let sees_anything = sensor.latest().filter(|beams| beams.sees_anything()).cloned();
        source.is_blind = sees_anything.is_none();
        let Some(beams) = &sees_anything else { return };
        Arrival::record(&mut source.arrival, now, beams.stamp);
        let near = near_field(params);
        let seen =
            Arc::make_mut(sensed.seen.get_or_insert_with(|| SeenSpace::new(SEEN_MEMORY).into()));
        seen.add(beams.stamp, robot.centre, near, |point| reaches(beams, point, Some(robot.reach)));
        sensed.note_look(beams.stamp, robot, params, |point| reaches(beams, point, None));
        let view = View::new(beams.stamp, beams.viewpoint(), beams.span() + beams.increment);
        sensed.views.entry(source.id).or_default().extend(Some(view));
        let points = sensed.range_sensors.values().flat_map(|it| it.obstacles(robot.centre, near));
        sensed.obstacles = Obstacles::new(points, robot).map(Arc::new);
    }

    pub fn obstacles(&self) -> Option<Arc<Obstacles>> {
        self.sensed.obstacles.clone()
    }

    pub fn visibility(&self) -> Visibility {
        let corners = self.sensed.range_sensors.values().flat_map(RangeSensor::corners);
        Visibility {
            seen: self.sensed.seen.clone(),
            looked_at: self.sensed.looked_at.clone(),
            way_in: self.sensed.way_in.clone(),
            blind_corners: corners.copied().collect(),
        }
    }

    pub fn possible_walkers(&self, time: f64, params: &Params) -> Vec<Track> {
        let sensors = self.sensed.range_sensors.values();
        sensors.flat_map(|sensor| sensor.possible_walkers(time, params.people().radius)).collect()
    }

    /// What every sensor has looked at lately.
    pub fn views(&self) -> Vec<View> {
        self.sensed.views.values().flat_map(RecentViews::iter).collect()
    }

    /// The centre of each cell that some sensor has an obstacle in.
    pub fn obstacle_cells(&self) -> Vec<Point> {
        distinct(self.sensed.range_sensors.values().flat_map(RangeSensor::cell_centres))
    }

    pub fn take_new_obstacle_cells(&mut self, now: f64) -> Vec<Point> {
        distinct(
            self.sensed.range_sensors.values_mut().flat_map(|sensor| sensor.take_new_cells(now)),
        )
    }

    pub fn sensor_views(&self, now: f64) -> Vec<SensorView> {
        let views = self.sources.iter().map(|source| {
            let of_beams = self.sensed.range_sensors.get(&source.id).and_then(RangeSensor::latest);
            let of_view = || Some(self.sensed.views.get(&source.id)?.iter().last()?.outline());
            SensorView {
                source: source.name.clone(),
                input: source.input,
                age: source.age(now),
                outline: of_beams.map(|beams| beams.outline()).or_else(of_view).unwrap_or_default(),
            }
        });
        views.collect()
    }
}

/// In order, and each once.
fn distinct(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut points: Vec<Point> = points.collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points.dedup();
    points
}
