//! The predictor in use: a steady walk, with noise that suits each person.

use brne::Player;
use nalgebra::Vector3;
use rand_pcg::Pcg64Mcg;

use super::forecast::{Forecast, Predictor};
use super::noise::{BYSTANDER_SAMPLES, Noise, distance_gained, growth};
use crate::geometry::{Point, closest_approach, direction};
use crate::params::Params;
use crate::perception::Track;
use crate::snapshot::{Horizon, Snapshot};

/// The most people that one plan reckons with. The safety check sees the rest.
const MAX_PEOPLE: usize = 256;
/// The share of `people.spread` that someone standing has, and the speed (m/s) that has all of it.
const STANDING_SPREAD: f64 = 0.4;
const WALKING_SPEED: f64 = 0.8;
/// The share of the tracker's uncertainty about velocity that goes into the spread.
const VELOCITY_SIGMA_SHARE: f64 = 0.3;
/// m/s. Uncertainty beyond this means a track too young to have a velocity, and counts in full.
const SETTLED_VELOCITY_SIGMA: f64 = 0.3;
/// The share of a person's unsteadiness that goes into the spread, and the most that it adds, m/s.
const UNSTEADINESS_SHARE: f64 = 0.3;
const MOST_FROM_UNSTEADINESS: f64 = 0.6;
/// A slow walker who is speeding up is expected to gain this many times the speed that they have
/// just gained, up to an ordinary pace (m/s).
const SPEED_UP_FACTOR: f64 = 25.0;
const ORDINARY_PACE: f64 = 1.2;
/// The standard deviation of that gain among the samples, as a share of it.
const SPEED_UP_SPREAD: f64 = 0.6;
/// m/s of apparent gain that is put down to each metre of the sensor's noise.
const SPEED_UP_NOISE: f64 = 4.0;
/// m/s of spread from one head-on encounter with another person, and the miss (m) that adds none.
const INTERACTION_SPREAD: f64 = 0.22;
const INTERACTION_RANGE: f64 = 1.2;
/// m. With a larger standard deviation, a remembered person's samples would be too thin to avoid.
const MAX_POSITION_SIGMA: f64 = 0.6;
/// Standard deviations beyond which a person is taken not to go.
const REACH_SIGMAS: f64 = 2.5;
/// m added to a meeting's distance for each second until it, so that the sooner one ranks first.
const DISTANCE_PER_SECOND: f64 = 0.3;
/// The log odds against a sample that walks into a wall. Not infinite: maps miss doors.
const INTO_WALL: f32 = -3.0;

#[derive(Default)]
pub(crate) struct SteadyWalk {
    noise: Noise,
}

impl Predictor for SteadyWalk {
    /// Players are chosen by predicted closeness: someone near but walking away matters less than
    /// someone far on a collision course.
    fn forecast(
        &mut self,
        snapshot: &Snapshot,
        intended: &[Point],
        rng: &mut Pcg64Mcg,
    ) -> Result<Vec<Forecast>, brne::Error> {
        self.noise.prepare(snapshot, rng)?;
        let rank = |&track: &Track| {
            let walk = Walk::of(track, intended[0], &snapshot.params);
            Some((walk.closeness(snapshot, intended)?, walk))
        };
        let mut ranked: Vec<(f64, Walk)> = snapshot.people.iter().filter_map(rank).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut walks: Vec<Walk> = ranked.into_iter().take(MAX_PEOPLE).map(|it| it.1).collect();
        let planner = snapshot.params.planner();
        add_interaction_noise(&mut walks, planner.horizon);
        let forecast = |(walk, place): (&Walk, usize)| {
            walk.forecast(snapshot.horizon(), place < planner.max_players)
        };
        // The robot is player 0.
        Ok(walks.iter().zip(1..).map(forecast).collect())
    }

    fn sample(&self, snapshot: &Snapshot, person: &Forecast, player: &mut Player) {
        let (noise, horizon) = (&self.noise, snapshot.horizon());
        let count =
            if person.plays { snapshot.params.planner().person_samples } else { BYSTANDER_SAMPLES };
        let start = (person.track.position - snapshot.pose.position()).cast::<f32>();
        let stride = (person.track.velocity * horizon.step).cast::<f32>();
        let (speed_up, along) =
            (person.speed_up.cast::<f32>(), direction(person.speed_up).cast::<f32>());
        let (sigma, spread) = (position_sigma(&person.track) as f32, person.spread as f32);
        player.samples.reset(count, horizon.steps);
        for (sample, offsets) in noise.offsets.chunks(horizon.steps).take(count).enumerate() {
            let drift = noise.drifts[sample];
            let share = (1.0 + SPEED_UP_SPREAD as f32 * (along.x * drift[0] + along.y * drift[1]))
                .clamp(0.0, 2.0);
            for (step, (point, offset)) in
                player.samples.trajectory_mut(sample).iter_mut().zip(offsets).enumerate()
            {
                // Errors of position and of velocity are independent, so they add in quadrature.
                let grown = spread * noise.growths[step];
                let extra = (sigma * sigma + grown * grown).sqrt() - grown;
                *point = [0, 1].map(|axis| {
                    start[axis]
                        + stride[axis] * (step + 1) as f32
                        + speed_up[axis] * share * noise.distances_gained[step]
                        + spread * offset[axis]
                        + extra * drift[axis]
                });
            }
        }
        weigh_walls(snapshot, person, player);
    }
}

/// One person's expected walk.
struct Walk {
    track: Track,
    /// As in a [`Forecast`].
    spread: f64,
    speed_up: Point,
}

impl Walk {
    fn of(track: Track, robot: Point, params: &Params) -> Self {
        let speed = track.velocity.norm();
        let walking = (speed / WALKING_SPEED).min(1.0);
        let intent = params.people().spread * (STANDING_SPREAD + (1.0 - STANDING_SPREAD) * walking);
        let tracking = (VELOCITY_SIGMA_SHARE * track.velocity_sigma)
            .max(track.velocity_sigma - SETTLED_VELOCITY_SIGMA);
        let gait = (UNSTEADINESS_SHARE * track.unsteadiness).min(MOST_FROM_UNSTEADINESS);

        let noise = params.sensor().noise_at((track.position - robot).norm());
        let gained = speed - track.trend.norm() - SPEED_UP_NOISE * noise;
        let to_gain = (SPEED_UP_FACTOR * gained).min(ORDINARY_PACE - speed).max(0.0);
        Self {
            track,
            spread: Vector3::new(intent, tracking, gait).norm(),
            speed_up: direction(track.velocity) * to_gain,
        }
    }

    fn mean_at(&self, time: f64) -> Point {
        self.track.position + self.track.velocity * time + self.speed_up * distance_gained(time)
    }

    fn sigma_at(&self, time: f64) -> f64 {
        Point::new(position_sigma(&self.track), self.spread * growth(time)).norm()
    }

    fn final_velocity(&self) -> Point {
        self.track.velocity + self.speed_up
    }

    /// The least distance to `intended`, less the spread by then, in metres. `None` for someone
    /// whom no trajectory of the robot could come near.
    fn closeness(&self, snapshot: &Snapshot, intended: &[Point]) -> Option<f64> {
        let (horizon, range) = (snapshot.horizon(), snapshot.risk_range(&self.track));
        let (mut closeness, mut within_reach) = (f64::INFINITY, false);
        for (step, robot) in intended.iter().enumerate() {
            let time = horizon.time(step);
            let (at, sigma) = (self.mean_at(time), self.sigma_at(time));
            let reach = snapshot.limits.reach(time) + range + REACH_SIGMAS * sigma;
            within_reach |= (at - intended[0]).norm_squared() < reach * reach;
            closeness = closeness.min((at - robot).norm() - sigma + DISTANCE_PER_SECOND * time);
        }
        within_reach.then_some(closeness)
    }

    fn forecast(&self, horizon: Horizon, plays: bool) -> Forecast {
        let times = || (0..=horizon.steps).map(|step| horizon.time(step));
        Forecast {
            track: self.track,
            means: times().map(|time| self.mean_at(time)).collect(),
            sigmas: times().map(|time| self.sigma_at(time)).collect(),
            spread: self.spread,
            speed_up: self.speed_up,
            plays,
            cooperation: 0.0,
        }
    }
}

fn position_sigma(track: &Track) -> f64 {
    track.position_sigma.min(MAX_POSITION_SIGMA)
}

/// Widens the spread of people who are about to have to dodge each other.
fn add_interaction_noise(people: &mut [Walk], horizon: f64) {
    let mut conflicts = vec![0.0; people.len()];
    for (a, one) in people.iter().enumerate() {
        for (b, other) in people[..a].iter().enumerate() {
            let (apart, closing) = (
                one.track.position - other.track.position,
                one.final_velocity() - other.final_velocity(),
            );
            let miss = closest_approach(apart, closing, horizon);
            let conflict =
                (1.0 - miss / INTERACTION_RANGE).max(0.0) * closing.norm_squared().min(1.0);
            conflicts[a] += conflict;
            conflicts[b] += conflict;
        }
    }
    for (person, conflict) in people.iter_mut().zip(conflicts) {
        person.spread = person.spread.hypot(INTERACTION_SPREAD * f64::sqrt(conflict));
    }
}

/// Makes a player's samples unlikely where they walk into a wall.
fn weigh_walls(snapshot: &Snapshot, person: &Forecast, player: &mut Player) {
    let (walls, origin, last) = (&snapshot.walls, snapshot.pose.position(), person.means.len() - 1);
    player.log_prior.clear();
    if !person.plays || walls.is_clear(person.means[0], person.means[last], person.sigmas[last]) {
        return;
    }
    let in_wall = |&[x, y]: &[f32; 2]| walls.contains(origin + Point::new(x.into(), y.into()));
    let meets_wall = |sample| player.samples.trajectory(sample).iter().step_by(3).any(in_wall);
    let prior = |sample| if meets_wall(sample) { INTO_WALL } else { 0.0 };
    player.log_prior.extend((0..player.samples.count()).map(prior));
}
