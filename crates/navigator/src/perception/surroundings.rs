//! Everything that the sensors have shown, joined into one picture.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::arrival::Arrival;
use super::map::{Obstacles, Walls};
use super::near_zone::NearZone;
use super::range::{Beams, CloudSlicer, RangeSensor, SeenSpace};
use super::sources::{SourceId, Sources};
use super::tracker::{Track, Tracker};
use super::view::{RecentViews, SensorView, View};
use super::visibility::Visibility;
use crate::geometry::{Point, Pose};
use crate::input::{Cloud, PeopleFrame, Scan};
use crate::params::Params;
use crate::status::Input;

/// The robot's near field reaches this many metres from its edge, plus the distance that it covers in
/// this many seconds and then braking. There, seen space is recorded, and something that may be a
/// walker is an obstacle too.
const NEAR: f64 = 1.0;
const NEAR_TIME: f64 = 2.0;

#[derive(Debug, Default)]
pub(crate) struct Surroundings {
    pub sources: Sources,
    pub tracker: Tracker,
    sensed: Sensed,
}

/// What is in the odometry frame, and so is void when that frame jumps.
#[derive(Debug, Default)]
struct Sensed {
    /// The stamp of each source's newest frame.
    newest: BTreeMap<SourceId, f64>,
    views: BTreeMap<SourceId, RecentViews>,
    near_zones: BTreeMap<SourceId, NearZone>,
    range_sensors: BTreeMap<SourceId, RangeSensor>,
    slicers: BTreeMap<SourceId, CloudSlicer>,
    obstacles: Option<Arc<Obstacles>>,
    /// `None` until a range sensor has been heard.
    seen: Option<Arc<SeenSpace>>,
}

impl Surroundings {
    /// Forgets all that was seen. The sources are still expected to send more.
    pub fn start_afresh(&mut self) {
        self.sources.forget_arrivals();
        self.tracker.clear();
        self.sensed = Sensed::default();
    }

    /// While other range sensors remain, its obstacles go with their next data.
    pub fn remove_source(&mut self, name: &str) {
        let sensed = &mut self.sensed;
        for source in self.sources.remove(name) {
            self.tracker.remove_source(source);
            sensed.newest.remove(&source);
            sensed.views.remove(&source);
            sensed.near_zones.remove(&source);
            sensed.range_sensors.remove(&source);
            sensed.slicers.remove(&source);
        }
        if sensed.range_sensors.is_empty() {
            (sensed.obstacles, sensed.seen) = (None, None);
        }
    }

    /// `viewpoint` is where the detector was, if that is known.
    pub fn observe_people(
        &mut self,
        now: f64,
        frame: &PeopleFrame,
        viewpoint: Option<Pose>,
        walls: &Walls,
        params: &Params,
    ) {
        let source = self.sources.entry(Input::People, &frame.source);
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
        let view = viewpoint.map(|pose| View::of_detector(frame.stamp, pose, &sensor, near));
        self.tracker.detect(source.id, frame, view, params);
        if frame.stamp == *newest {
            self.tracker.forget_the_absent(source.id, frame, view, walls, params);
            if let Some(view) = view.filter(|_| is_alone) {
                zone.note_find(frame.stamp, self.tracker.nearest_find(source.id, view));
                self.tracker.keep_the_near(source.id, frame, view, walls, params);
            }
            source.strangers.note(frame.stamp, self.tracker.misses_someone(source.id, frame));
            self.sensed.views.entry(source.id).or_default().extend(view);
        }
    }

    /// `robot` is where the robot was at the scan's stamp, if that is known.
    pub fn observe_scan(&mut self, now: f64, scan: &Scan, robot: Option<Pose>, params: &Params) {
        let beams = Beams::of_scan(scan, params.obstacles().missing_is_clear);
        self.observe_beams(now, &scan.source, beams, robot, params);
    }

    pub fn observe_cloud(&mut self, now: f64, cloud: &Cloud, robot: Option<Pose>, params: &Params) {
        let source = self.sources.entry(Input::Obstacles, &cloud.source).id;
        let centre = robot.map_or(cloud.pose.translation.vector.xy(), |pose| pose.position());
        let beams = self.sensed.slicers.entry(source).or_default().slice(cloud, centre, params);
        self.observe_beams(now, &cloud.source, beams, robot, params);
    }

    fn observe_beams(
        &mut self,
        now: f64,
        name: &str,
        beams: Beams,
        robot: Option<Pose>,
        params: &Params,
    ) {
        let (source, sensed) = (self.sources.entry(Input::Obstacles, name), &mut self.sensed);
        if sensed.newest.get(&source.id).is_some_and(|&newest| beams.stamp <= newest) {
            return;
        }
        sensed.newest.insert(source.id, beams.stamp);
        let robot = robot.map_or(beams.origin, |pose| pose.position());
        let sensor = sensed.range_sensors.entry(source.id).or_default();
        if sensor.is_frozen(&beams) {
            return;
        }
        sensor.observe(beams, source.id, robot, &mut self.tracker, params);

        let sees_anything = sensor.latest().filter(|beams| beams.sees_anything());
        source.is_blind = sees_anything.is_none();
        let Some(beams) = sees_anything else { return };
        Arrival::record(&mut source.arrival, now, beams.stamp);
        let (radius, speed) = (params.robot().radius, params.robot().max_speed);
        let braking = speed * speed / (2.0 * params.robot().max_acceleration);
        let near = radius + NEAR + speed * NEAR_TIME + braking;
        Arc::make_mut(sensed.seen.get_or_insert_default()).add(beams, robot, radius, near);
        let view = View::new(beams.stamp, beams.viewpoint(), beams.span() + beams.increment);
        sensed.views.entry(source.id).or_default().extend(Some(view));
        let points = sensed.range_sensors.values().flat_map(|it| it.obstacles(robot, near));
        sensed.obstacles = Obstacles::new(points, robot, radius).map(Arc::new);
    }

    pub fn obstacles(&self) -> Option<Arc<Obstacles>> {
        self.sensed.obstacles.clone()
    }

    pub fn visibility(&self) -> Visibility {
        let corners = self.sensed.range_sensors.values().flat_map(RangeSensor::corners);
        Visibility { seen: self.sensed.seen.clone(), blind_corners: corners.copied().collect() }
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
                outline: of_beams.map(Beams::outline).or_else(of_view).unwrap_or_default(),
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
