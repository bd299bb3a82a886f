//! A people detector.

use std::collections::HashMap;
use std::f64::consts::TAU;

use brne_navigator::{Point, Pose, wrap_angle};
use rand::Rng;

use super::scenery::Scenery;
use crate::crowd::Person;
use crate::geometry::angle_of;
use crate::random::{Random, Stream, normal, random};

/// Half the width of the shadow that a person casts, in metres.
const SHADOW_RADIUS: f64 = 0.2;
/// m above the floor of the detector, and of the chest that it must see to detect someone.
const EYE_HEIGHT: f64 = 0.42;
const CHEST_HEIGHT: f64 = 1.3;

/// A people sensor at the robot's centre, looking forward.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sensor {
    /// Frames a second, at most one a step.
    pub rate: f64,
    /// Seconds from taking a frame to delivering it.
    pub delay: f64,
    /// The whole horizontal angle, in radians.
    pub field_of_view: f64,
    /// Nobody nearer than this many metres is seen.
    pub min_range: f64,
    /// Nobody further than this many metres is seen.
    pub range: f64,
    /// The standard deviation of each coordinate close up, in metres.
    pub noise: f64,
    /// Its growth with distance.
    pub noise_per_metre: f64,
    /// Whether people hide those behind them.
    pub occlusion: bool,
    /// The chance that a frame misses someone in plain view.
    pub miss_chance: f64,
    /// The chance that a frame gives someone a new id.
    pub new_id_chance: f64,
}

impl Sensor {
    /// Everyone's true position, all round and at once.
    pub const EXACT: Self = Self {
        rate: 10.0,
        delay: 0.0,
        field_of_view: TAU,
        min_range: 0.0,
        range: f64::INFINITY,
        noise: 0.0,
        noise_per_metre: 0.0,
        occlusion: false,
        miss_chance: 0.0,
        new_id_chance: 0.0,
    };

    /// A rough ZED 2i. The angle and ranges are the camera's; the rest are assumptions.
    pub const ZED: Self = Self {
        rate: 10.0,
        delay: 0.1,
        field_of_view: 93.0_f64.to_radians(),
        min_range: 0.3,
        range: 10.0,
        noise: 0.02,
        noise_per_metre: 0.01,
        occlusion: true,
        miss_chance: 0.1,
        new_id_chance: 0.01,
    };
}

/// Everyone that the sensor saw at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// When it was taken.
    pub stamp: f64,
    /// Where the robot was then.
    pub pose: Pose,
    /// In the world frame. A sensor that can change ids numbers people itself, from 0.
    pub people: Vec<Person>,
}

#[derive(Clone, Debug)]
pub(super) struct Detector {
    sensor: Sensor,
    rng: Random,
    labels: HashMap<i64, i64>,
    next_label: i64,
}

impl Detector {
    pub fn new(sensor: Sensor, seed: u64) -> Self {
        Self { sensor, rng: random(seed, Stream::Sensor), labels: HashMap::new(), next_label: 0 }
    }

    /// Nobody is seen who is behind something in `screens`.
    pub fn frame(
        &mut self,
        now: f64,
        pose: Pose,
        people: &[Person],
        screens: Option<Scenery>,
    ) -> Frame {
        let mut in_view = self.in_view(pose, people);
        in_view.retain(|person| {
            !screens.is_some_and(|it| hides(it, pose.position(), person.position))
        });
        let people = in_view.into_iter().filter_map(|person| self.detect(pose, person)).collect();
        Frame { stamp: now, pose, people }
    }

    fn in_view(&self, pose: Pose, people: &[Person]) -> Vec<Person> {
        let sensor = &self.sensor;
        let polar: Vec<(f64, f64)> =
            (people.iter().map(|person| person.position - pose.position()))
                .map(|offset| (offset.norm(), wrap_angle(angle_of(offset) - pose.yaw)))
                .collect();
        let is_visible = |&(distance, bearing): &(f64, f64)| {
            let hides = |&(nearer, other): &(f64, f64)| {
                nearer < distance && wrap_angle(bearing - other).abs() < SHADOW_RADIUS.atan2(nearer)
            };
            (sensor.min_range..sensor.range).contains(&distance)
                && bearing.abs() <= sensor.field_of_view / 2.0
                && !(sensor.occlusion && polar.iter().any(hides))
        };
        people.iter().zip(&polar).filter(|(_, place)| is_visible(place)).map(|(p, _)| *p).collect()
    }

    fn detect(&mut self, pose: Pose, person: Person) -> Option<Person> {
        if self.rng.random::<f64>() < self.sensor.miss_chance {
            return None;
        }
        let distance = (person.position - pose.position()).norm();
        let deviation = self.sensor.noise + self.sensor.noise_per_metre * distance;
        let error = Point::from_fn(|_, _| normal(&mut self.rng, 0.0, deviation));
        Some(Person { id: self.label(person.id), position: person.position + error })
    }

    fn label(&mut self, id: i64) -> i64 {
        if self.sensor.new_id_chance == 0.0 {
            return id;
        }
        if self.rng.random::<f64>() < self.sensor.new_id_chance {
            self.labels.remove(&id);
        }
        *self.labels.entry(id).or_insert_with(|| {
            self.next_label += 1;
            self.next_label - 1
        })
    }
}

fn hides(screens: Scenery, eye: Point, person: Point) -> bool {
    let distance = (person - eye).norm();
    let slope = (CHEST_HEIGHT - EYE_HEIGHT) / distance;
    screens.section(eye, (person - eye) / distance, distance).reach(EYE_HEIGHT, slope) < distance
}
