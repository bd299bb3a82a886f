//! The paper's planner: Gaussian-process samples about the meta-planner's route and about each
//! person's constant velocity, the game, and the robot's weighted mean as the plan.

use brne::{FastSolver, GaussianProcess, Player, Stop};
use brne_navigator::{Params, Point, Pose};
use brne_report::{Samples, Tick};

use super::interface::{Decision, Policy};
use super::route::Route;
use super::sightings::Sightings;
use crate::base::Command;
use crate::error::Error;
use crate::published::{self, GameSettings, STEPS, SWEEPS};
use crate::random::{Random, Stream, random};
use crate::scene::Scene;
use crate::sensing::Readings;
use crate::time::INSTANT;

/// Seconds between the steps of a trajectory.
const STEP: f64 = 0.05;
/// The nearest this many people play.
const PEOPLE: usize = 5;
/// The robot heads for where the plan has it this many seconds on.
const LOOK_AHEAD: f64 = 0.2;
/// The heaviest this many samples of each player go into a report.
const SAMPLES_SHOWN: usize = 12;

pub(super) struct Paper {
    speed: f64,
    max_speed: f64,
    period: f64,
    route: Route,
    sightings: Sightings,
    process: GaussianProcess,
    solver: FastSolver,
    rng: Random,
    game: Game,
}

/// The last game played. Its trajectories are relative to `origin`, where the robot was.
#[derive(Default)]
struct Game {
    stamp: f64,
    origin: Point,
    /// The robot first.
    players: Vec<Player>,
    people: Vec<u64>,
    plan: Vec<Point>,
}

impl Paper {
    pub fn new(scene: &Scene, params: &Params, seed: u64) -> Result<Self, Error> {
        let speed = params.robot().max_speed;
        Ok(Self {
            speed,
            // The authors' robot cruises at 1 m/s and dodges at up to 1.2.
            max_speed: if scene.base.holonomic { scene.base.max_speed } else { speed },
            period: 1.0 / params.planner().rate,
            route: Route::new(scene)?,
            sightings: Sightings::new(scene.sensors.detector),
            process: GameSettings::default().process(STEP, &[0])?,
            solver: FastSolver::new(),
            rng: random(seed, Stream::Policy),
            game: Game { stamp: f64::NEG_INFINITY, ..Game::default() },
        })
    }

    fn play(&mut self, now: f64, origin: Point) -> Result<(), Error> {
        let settings = GameSettings::default();
        self.route.update(origin);
        let mut people = self.sightings.at(now);
        people
            .sort_by(|a, b| (a.position - origin).norm().total_cmp(&(b.position - origin).norm()));
        people.truncate(PEOPLE);

        let robot = published::trajectory(|step| {
            self.route.point_at(origin, self.speed * step * STEP) - origin
        });
        let walks = people.iter().map(|person| {
            published::trajectory(|step| person.position + person.velocity * step * STEP - origin)
        });
        let players = (std::iter::once(robot).chain(walks))
            .map(|mean| Player::drawn(&self.process.around(mean)?, settings.samples, &mut self.rng))
            .collect::<Result<Vec<_>, _>>()?;
        self.solver.solve(&players, &settings.risk(), Stop::after(SWEEPS))?;

        let mean =
            published::weighted_mean(published::weighted(&players[0], self.solver.weights(0)));
        let plan = mean.into_iter().map(|point| point + origin).collect();
        let people = people.iter().map(|person| person.id).collect();
        self.game = Game { stamp: now, origin, players, people, plan };
        Ok(())
    }
}

impl Policy for Paper {
    fn decide(&mut self, now: f64, pose: Pose, readings: &Readings) -> Result<Decision, Error> {
        self.sightings.observe(&readings.frames);
        let planned = now + INSTANT >= self.game.stamp + self.period;
        if planned {
            self.play(now, pose.position())?;
        }
        let step = ((now - self.game.stamp + LOOK_AHEAD) / STEP).round() as usize;
        let velocity = (self.game.plan[step.min(STEPS - 1)] - pose.position()) / LOOK_AHEAD;
        let command = Command::Velocity(velocity.cap_magnitude(self.max_speed));
        Ok(Decision { planned, ..Decision::moving(command) })
    }

    fn explain(&self, now: f64) -> Tick {
        let game = &self.game;
        let place = |&[x, y]: &[f32; 2]| game.origin + Point::new(x.into(), y.into());
        let strategy = |(index, player): (usize, &Player)| {
            let mut samples: Vec<_> =
                published::weighted(player, self.solver.weights(index)).collect();
            samples.sort_by(|a, b| b.0.total_cmp(&a.0));
            let shown = samples.iter().take(SAMPLES_SHOWN);
            Samples {
                person: index.checked_sub(1).map(|person| game.people[person]),
                samples: shown
                    .map(|(w, points)| (*w, points.iter().step_by(4).map(place).collect()))
                    .collect(),
            }
        };
        let mut tick = Tick::default();
        tick.tracks = self.sightings.at(now);
        for track in &mut tick.tracks {
            track.cooperation = game.people.contains(&track.id).then_some(1.0);
        }
        tick.strategies = game.players.iter().enumerate().map(strategy).collect();
        tick.plan.clone_from(&game.plan);
        tick
    }
}
