//! People's nominal strategies, and the choice of who plays.

use brne::Player;
use nalgebra::Vector3;

use super::departures::{BYSTANDER_SAMPLES, Departures, exposure, surged};
use super::rollout::Course;
use crate::geometry::{Point, closest_approach, direction};
use crate::params::Params;
use crate::plan::PlanRequest;
use crate::tracking::Track;

/// The most people that one plan reckons with. The safety check sees the rest.
const MAX_PEOPLE: usize = 256;
/// The share of `people.spread` that someone standing has, and the speed (m/s) that has all of it.
const STANDING_SPREAD: f64 = 0.4;
const WALKING_SPEED: f64 = 0.8;
/// The share of the tracker's doubt about velocity that goes into the spread.
const VELOCITY_DOUBT: f64 = 0.3;
/// The share of a person's unsteadiness that goes into it, and the most that it can add, m/s.
const UNSTEADINESS: f64 = 0.3;
const MOST_FROM_UNSTEADINESS: f64 = 0.6;
/// A slow walker who is speeding up is expected to gain this many times as much again, up to an
/// ordinary pace (m/s). The samples range from none of that to twice as much.
const SURGE: f64 = 25.0;
const ORDINARY_PACE: f64 = 1.2;
const SURGE_SPREAD: f64 = 0.6;
/// m/s of apparent gain that each metre of the sensor's noise explains away.
const SURGE_NOISE: f64 = 4.0;
/// m/s. Doubt beyond this means a track too young to have a velocity, and counts in full.
const SETTLED_DOUBT: f64 = 0.3;
/// m/s of spread from one head-on encounter with another person, and the miss (m) that adds none.
const JOSTLING: f64 = 0.22;
const JOSTLING_RANGE: f64 = 1.2;
/// m. Vaguer than this, a remembered person would thin out into nothing.
const MAX_POSITION_DOUBT: f64 = 0.6;
/// Standard deviations beyond which a person is taken not to go.
const REACH_SIGMAS: f64 = 2.5;
/// m that each second of look-ahead adds to closeness, so that the sooner meeting ranks first.
const REMOTENESS: f64 = 0.3;
/// The log odds against a sample that walks into a wall. Not infinite: maps miss doors.
const INTO_WALL: f32 = -3.0;

/// Someone whom the robot could meet within the horizon.
pub(super) struct Neighbour {
    pub track: Track,
    /// The standard deviation of their change of velocity, m/s.
    pub spread: f64,
    /// The velocity that they are expected to gain.
    surge: Point,
    /// m. The least distance to the robot's intended course, less their spread by then.
    closeness: f64,
    pub plays: bool,
    /// How much room they are expected to make, from 0 to 1.
    pub cooperation: f64,
}

impl Neighbour {
    pub fn mean_at(&self, time: f64) -> Point {
        self.track.position + self.track.velocity * time + self.surge * surged(time)
    }

    pub fn sigma_at(&self, time: f64) -> f64 {
        Point::new(self.doubt(), self.spread * exposure(time)).norm()
    }

    fn final_velocity(&self) -> Point {
        self.track.velocity + self.surge
    }

    fn doubt(&self) -> f64 {
        self.track.position_sigma.min(MAX_POSITION_DOUBT)
    }

    /// Writes this person's nominal strategy, as offsets from the robot.
    pub fn fill(&self, player: &mut Player, course: &Course, departures: &Departures) {
        let request = course.request;
        let count =
            if self.plays { request.params.planner.person_samples } else { BYSTANDER_SAMPLES };
        let origin = request.pose.position();
        let start = (self.track.position - origin).cast::<f32>();
        let stride = (self.track.velocity * course.step).cast::<f32>();
        let (surge, along) = (self.surge.cast::<f32>(), direction(self.surge).cast::<f32>());
        let (doubt, spread) = (self.doubt() as f32, self.spread as f32);
        player.samples.reset(count, course.steps);
        for (sample, offsets) in departures.offsets.chunks(course.steps).take(count).enumerate() {
            let drift = departures.drifts[sample];
            let eagerness = (1.0 + SURGE_SPREAD as f32 * (along.x * drift[0] + along.y * drift[1]))
                .clamp(0.0, 2.0);
            for (step, (point, offset)) in
                player.samples.trajectory_mut(sample).iter_mut().zip(offsets).enumerate()
            {
                // Errors of place and of course are independent, so they add in quadrature.
                let grown = spread * departures.exposures[step];
                let extra = (doubt * doubt + grown * grown).sqrt() - grown;
                *point = [0, 1].map(|axis| {
                    start[axis]
                        + stride[axis] * (step + 1) as f32
                        + surge[axis] * eagerness * departures.surges[step]
                        + spread * offset[axis]
                        + extra * drift[axis]
                });
            }
        }
        self.weigh_walls(player, request);
    }

    fn weigh_walls(&self, player: &mut Player, request: &PlanRequest) {
        let (origin, count) = (request.pose.position(), player.samples.count());
        player.log_prior.clear();
        let horizon = request.params.planner.horizon;
        let width = self.sigma_at(horizon);
        if self.plays && !request.walls.is_clear(self.track.position, self.mean_at(horizon), width)
        {
            let in_wall = |point: &[f32; 2]| {
                request.walls.contains(origin + Point::new(point[0].into(), point[1].into()))
            };
            let prior = |sample| {
                if player.samples.trajectory(sample).iter().step_by(3).any(in_wall) {
                    INTO_WALL
                } else {
                    0.0
                }
            };
            player.log_prior.extend((0..count).map(prior));
        }
    }
}

fn spread_of(track: &Track, params: &Params) -> f64 {
    let walking = (track.velocity.norm() / WALKING_SPEED).min(1.0);
    let intent = params.people.spread * (STANDING_SPREAD + (1.0 - STANDING_SPREAD) * walking);
    let doubt = (VELOCITY_DOUBT * track.velocity_sigma).max(track.velocity_sigma - SETTLED_DOUBT);
    Vector3::new(intent, doubt, (UNSTEADINESS * track.unsteadiness).min(MOST_FROM_UNSTEADINESS))
        .norm()
}

fn surge_of(track: &Track, distance: f64, params: &Params) -> Point {
    let speed = track.velocity.norm();
    let gained = speed - track.trend.norm() - SURGE_NOISE * params.noise_at(distance);
    direction(track.velocity) * (SURGE * gained).min(ORDINARY_PACE - speed).max(0.0)
}

/// Widens the spread of people who are about to have to dodge each other.
fn jostle(people: &mut [Neighbour], horizon: f64) {
    let mut conflicts = vec![0.0; people.len()];
    for (a, one) in people.iter().enumerate() {
        for (b, other) in people[..a].iter().enumerate() {
            let (apart, closing) = (
                one.track.position - other.track.position,
                one.final_velocity() - other.final_velocity(),
            );
            let miss = closest_approach(apart, closing, horizon);
            let conflict = (1.0 - miss / JOSTLING_RANGE).max(0.0) * closing.norm_squared().min(1.0);
            conflicts[a] += conflict;
            conflicts[b] += conflict;
        }
    }
    for (person, conflict) in people.iter_mut().zip(conflicts) {
        person.spread = person.spread.hypot(JOSTLING * f64::sqrt(conflict));
    }
}

/// Everyone who could come within range of any sample, the closest to `intended` first. Players
/// are chosen by predicted closeness: someone near but walking away matters less than someone far
/// on a collision course.
pub(super) fn neighbours(course: &Course, intended: &[Point]) -> Vec<Neighbour> {
    let (request, range) = (course.request, course.request.params.risk_range());
    let mut found: Vec<Neighbour> = Vec::new();
    for &track in &request.people {
        let spread = spread_of(&track, &request.params);
        let surge = surge_of(&track, (track.position - intended[0]).norm(), &request.params);
        let mut person = Neighbour {
            track,
            spread,
            surge,
            closeness: f64::INFINITY,
            plays: false,
            cooperation: 0.0,
        };
        let mut within_reach = false;
        for (step, robot) in intended.iter().enumerate() {
            let time = course.time(step);
            let (at, sigma) = (person.mean_at(time), person.sigma_at(time));
            let reach = request.limits.reach(time) + range + REACH_SIGMAS * sigma;
            within_reach |= (at - intended[0]).norm_squared() < reach * reach;
            person.closeness =
                person.closeness.min((at - robot).norm() - sigma + REMOTENESS * time);
        }
        if within_reach {
            found.push(person);
        }
    }
    found.sort_by(|a, b| a.closeness.total_cmp(&b.closeness));
    found.truncate(MAX_PEOPLE);
    jostle(&mut found, request.params.planner.horizon);
    found
        .iter_mut()
        .take(request.params.planner.max_players - 1)
        .for_each(|person| person.plays = true);
    found
}
