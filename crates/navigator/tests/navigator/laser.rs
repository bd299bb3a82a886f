//! A flat world of round things, and a laser that scans it.

use std::f64::consts::TAU;

use brne_navigator::{Output, Params, Point, Pose, Scan};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::rig::{Rig, Step, at, params, with};

const RANGE: f64 = 10.0;

/// A centre and a radius.
pub type Disc = (Point, f64);

/// A wall 0.1 m thick between two places.
pub fn wall(from: Point, to: Point) -> Vec<Disc> {
    let count = ((to - from).norm() / 0.04).ceil();
    (0..=count as u32).map(|k| (from.lerp(&to, f64::from(k) / count), 0.05)).collect()
}

/// A room from (-2, -3) to (6, 3), with a wall across it at x = 2 that has doors of these widths and
/// centres, from right to left.
pub fn room_with_doors(doors: &[(f64, f64)]) -> Vec<Disc> {
    let corners = [at(-2.0, -3.0), at(6.0, -3.0), at(6.0, 3.0), at(-2.0, 3.0), at(-2.0, -3.0)];
    let jambs =
        doors.iter().flat_map(|(width, y)| [y - width / 2.0 - 0.05, y + width / 2.0 + 0.05]);
    let ends: Vec<_> = [-3.0].into_iter().chain(jambs).chain([3.0]).map(|y| at(2.0, y)).collect();
    corners.windows(2).chain(ends.chunks(2)).flat_map(|ends| wall(ends[0], ends[1])).collect()
}

/// An aisle 0.6 m wide along the x axis, open at x = -1.5 and shut at x = 1.
pub fn aisle() -> Vec<Disc> {
    let corners = [at(-1.5, -0.35), at(1.0, -0.35), at(1.0, 0.35), at(-1.5, 0.35)];
    corners.windows(2).flat_map(|ends| wall(ends[0], ends[1])).collect()
}

/// Two legs that swing as their owner walks.
pub fn legs(&(position, velocity): &(Point, Point), time: f64) -> [Disc; 2] {
    let ahead = velocity.try_normalize(1e-6).unwrap_or(Point::x());
    let swing = ahead * (0.2 * velocity.norm() * (6.0 * time).sin());
    let foot = swing + at(-ahead.y, ahead.x) * 0.1;
    [(position + foot, 0.06), (position - foot, 0.06)]
}

/// m from `eye` along the unit vector `ray` to the first of `discs`.
pub fn distance_along(eye: Point, ray: Point, discs: &[Disc]) -> f64 {
    let entry = |&(centre, radius): &Disc| {
        let (along, aside) = (ray.dot(&(centre - eye)), ray.perp(&(centre - eye)));
        (aside.abs() < radius && along > 0.0)
            .then(|| along - (radius * radius - aside * aside).sqrt())
    };
    discs.iter().filter_map(entry).fold(f64::INFINITY, f64::min)
}

pub struct Laser {
    pub name: &'static str,
    pub field_of_view: f64,
    rng: Pcg64Mcg,
}

impl Laser {
    pub fn new(name: &'static str, field_of_view: f64) -> Self {
        Self { name, field_of_view, rng: Pcg64Mcg::seed_from_u64(1) }
    }

    pub fn all_round() -> Self {
        Self::new("laser", TAU)
    }

    /// A beam every half degree, with a centimetre of noise and one in fifty lost.
    pub fn scan(&mut self, time: f64, pose: Pose, discs: &[Disc]) -> Scan {
        let (first, increment) = (-self.field_of_view / 2.0, TAU / 720.0);
        let range = |beam: u32| {
            let ray =
                Pose { yaw: pose.yaw + first + increment * f64::from(beam), ..pose }.heading();
            let range = distance_along(pose.position(), ray, discs)
                + 0.01 * self.rng.sample::<f64, _>(StandardNormal);
            if self.rng.random_bool(0.02) { f32::NAN } else { range as f32 }
        };
        let ranges = (0..(self.field_of_view / increment).round() as u32).map(range).collect();
        Scan::new(self.name, time, pose, [first, increment], RANGE, ranges)
    }
}

/// A Go1 with a laser and no people detector.
pub struct Scanned {
    pub rig: Rig,
    pub laser: Laser,
    pub things: Vec<Disc>,
}

impl Scanned {
    pub fn among(things: Vec<Disc>) -> Self {
        Self::seeded(params(&[]), 0, things)
    }

    pub fn seeded(params: Params, seed: u64, things: Vec<Disc>) -> Self {
        Self::on(Rig::seeded(with(params, "people.required", false), seed), things)
    }

    pub fn on(mut rig: Rig, things: Vec<Disc>) -> Self {
        rig.sends_people = rig.robot.navigator.params().people().required;
        Self { rig, laser: Laser::all_round(), things }
    }

    pub fn to(self, x: f64, y: f64) -> Self {
        Self { rig: self.rig.to(x, y), ..self }
    }

    pub fn walker(self, position: Point, velocity: Point) -> Self {
        Self { rig: self.rig.person(position, velocity), ..self }
    }

    /// The things and everyone's legs.
    pub fn discs(&self) -> Vec<Disc> {
        let legs = self.rig.people.iter().flat_map(|person| legs(person, self.rig.time));
        self.things.iter().copied().chain(legs).collect()
    }

    /// One tick, with a scan that `spoil` may change.
    pub fn tick_with(&mut self, spoil: impl FnOnce(&mut Scan)) -> Output {
        let mut scan = self.laser.scan(self.rig.time, self.rig.pose, &self.discs());
        spoil(&mut scan);
        self.rig.sense();
        self.rig.robot.navigator.observe_scan(self.rig.time, &scan).unwrap();
        let output = self.rig.robot.tick(self.rig.time);
        self.rig.act(output)
    }

    pub fn run_with(&mut self, seconds: f64, spoil: impl Fn(&mut Scan)) -> Output {
        let ticks = (0..(seconds * 10.0).round() as u32).map(|_| self.tick_with(&spoil));
        ticks.reduce(|_, last| last).unwrap()
    }

    pub fn run(&mut self, seconds: f64) -> Output {
        self.run_with(seconds, |_| ())
    }

    #[track_caller]
    pub fn arrive_within(&mut self, seconds: f64) {
        let deadline = self.rig.time + seconds;
        while self.tick_with(|_| ()).status.name() != "arrived" {
            let Step { pose, output } = self.rig.log.last().unwrap();
            assert!(self.rig.time < deadline, "still at {pose:?}: {:?}", output.status);
        }
    }

    /// The least gap, body to thing, that the robot has had.
    pub fn least_gap(&self) -> f64 {
        let gaps = self.rig.poses().flat_map(|pose| {
            self.things.iter().map(move |&(centre, size)| self.rig.gap(pose, centre) - size)
        });
        gaps.fold(f64::INFINITY, f64::min)
    }

    /// How many obstacle cells are within `distance` of `place`.
    pub fn cells_near(&self, place: Point, distance: f64) -> usize {
        let cells = self.rig.robot.navigator.obstacles();
        cells.iter().filter(|&cell| (cell - place).norm() < distance).count()
    }
}
