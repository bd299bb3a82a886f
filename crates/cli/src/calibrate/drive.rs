//! The commands and the robot's moves on one clock: that of the odometry's stamps.

use brne_navigator::limits::MAX_COORDINATE;
use brne_navigator::{Point, Pose, wrap_angle};

use super::record::{Command, Record};
use super::statistics::{median, quantile};
use super::timing::{MAX_EARLINESS, MAX_LATENESS, Times};
use crate::replay::clock::Clock;

/// s. Faster odometry is thinned, as its extra poses cost more time than they are worth.
const LEAST_SPACING: f64 = 0.018;
/// s. How the robot went between poses that are further apart is not known.
const MAX_SPACING: f64 = 1.1;
/// s for which a slow estimator behind a fast publisher may repeat a pose.
const MAX_REPEAT: f64 = 0.3;
/// s by which a stamp may be out of order before the clock counts as having jumped.
const CLOCK_JUMP: f64 = 1.0;
/// s of log, of which the promptest odometry shows how the two clocks stand.
const CLOCK_WINDOW: f64 = 2.0;
/// s by which the offset of two clocks may vary if they are really one.
const CLOCK_WANDER: f64 = 0.2;
/// The most seconds that are used. It bounds the time that a fit takes.
pub const MAX_DURATION: f64 = 300.0;

/// The motion from one pose to the next, in the robot's frame.
#[derive(Clone, Copy)]
pub struct Move {
    pub start: f64,
    pub end: f64,
    /// m along the arc, forwards and to the left.
    pub travel: Point,
    /// rad to the left.
    pub turn: f64,
    /// Whether it is the odometry that moved, and not the robot.
    pub is_jump: bool,
}

impl Move {
    fn between((start, from): (f64, Pose), (end, to): (f64, Pose)) -> Self {
        let turn = wrap_angle(to.yaw - from.yaw);
        let midway = Pose { yaw: from.yaw + turn / 2.0, ..from };
        let chord = midway.inverse().transform(to.position());
        let stretch = if turn.abs() > 1e-6 { turn / 2.0 / (turn / 2.0).sin() } else { 1.0 };
        Self { start, end, travel: chord * stretch, turn, is_jump: false }
    }

    pub fn duration(&self) -> f64 {
        self.end - self.start
    }

    pub fn is_sound(&self) -> bool {
        !self.is_jump && self.duration() <= MAX_SPACING
    }
}

/// Times are seconds from the first pose.
#[derive(Default)]
pub struct Drive {
    /// Each starts where the last one ended.
    pub moves: Vec<Move>,
    /// In order, each with the stamp of odometry that would have come just as it was sent. A delay
    /// against these times includes the odometry's `lateness`.
    pub commands: Vec<(f64, Command)>,
    /// s from the odometry's stamp to its arrival, at best. `None` if the clocks do not show it.
    pub lateness: Option<f64>,
    /// The part that `moves` covers, if the drive was too long to use it all.
    pub excerpt: Option<(f64, f64)>,
}

impl Drive {
    pub fn of(record: &Record) -> Self {
        let run = longest_run(&record.poses);
        let (Some(&(first, _)), Some(&(last, _))) = (run.first(), run.last()) else {
            return Self::default();
        };
        let logged = first.logged - MAX_DURATION..=last.logged;
        let commands: Vec<_> =
            record.commands.iter().filter(|it| logged.contains(&it.times.logged)).collect();
        let (times, lateness) = align(&commands, &prompt_clock(&run));
        let mut commands: Vec<_> =
            times.iter().map(|it| it - first.taken()).zip(commands.into_iter().copied()).collect();
        commands.sort_by(|a, b| a.0.total_cmp(&b.0));

        let poses = run.iter().map(|(times, pose)| (times.taken() - first.taken(), *pose));
        let poses = distinct(poses.collect());
        let mut moves: Vec<_> = poses.windows(2).map(|it| Move::between(it[0], it[1])).collect();
        mark_jumps(&mut moves);
        let excerpt = (last.taken() - first.taken() > MAX_DURATION).then(|| busiest(&commands));
        if let Some((start, end)) = excerpt {
            moves.retain(|it| it.start >= start && it.end <= end);
        }
        Self { moves, commands, lateness, excerpt }
    }

    /// Whether any command that stood between the two times passes the `test`.
    pub fn was_told(&self, from: f64, to: f64, test: impl Fn(&Command) -> bool) -> bool {
        let after = |time: f64| self.commands.partition_point(|it| it.0 <= time);
        self.commands[after(from).saturating_sub(1)..after(to)].iter().any(|it| test(&it.1))
    }
}

/// The most poses in a row whose stamps neither go back nor leap, without any stray stamp.
fn longest_run(poses: &[(Times, Pose)]) -> Vec<(Times, Pose)> {
    let agree = |a: usize, b: usize| {
        poses.get(b).is_some_and(|other| (poses[a].0.lag() - other.0.lag()).abs() <= CLOCK_JUMP)
    };
    let is_usable = |&k: &usize| {
        (agree(k, k + 1) || agree(k, k.wrapping_sub(1)))
            && poses[k].1.position().norm() <= MAX_COORDINATE
    };
    let kept: Vec<_> = (0..poses.len()).filter(is_usable).map(|k| poses[k]).collect();
    let runs = kept.chunk_by(|(a, _), (b, _)| {
        b.taken() > a.taken() - CLOCK_JUMP && b.lag() > a.lag() - MAX_DURATION
    });
    runs.max_by_key(|run| run.len()).unwrap_or_default().to_vec()
}

/// Gives the stamp of odometry that is logged at any moment with the least delay.
fn prompt_clock(run: &[(Times, Pose)]) -> Clock {
    let mut clock = Clock::default();
    let window = |times: &Times| (times.logged / CLOCK_WINDOW).floor();
    for poses in run.chunk_by(|a, b| window(&a.0) == window(&b.0)) {
        let times = poses.iter().map(|(times, _)| times);
        if let Some(promptest) = times.min_by(|a, b| a.lag().total_cmp(&b.lag())) {
            clock.observe(promptest.logged, promptest.taken());
        }
    }
    clock
}

/// The commands' times and the odometry's lateness, as [`Drive`] has them. The commands' own stamps
/// are used if they are on the odometry's clock, and failing that the times in the log.
fn align(commands: &[&Command], clock: &Clock) -> (Vec<f64>, Option<f64>) {
    let arrivals: Vec<f64> = commands.iter().map(|it| clock.at(it.times.logged)).collect();
    for sent in [Times::taken, |times: Times| times.logged] {
        let offsets = || commands.iter().zip(&arrivals).map(|(it, at)| sent(it.times) - at);
        let lateness = median(offsets());
        if quantile(offsets(), 0.97) - quantile(offsets(), 0.03) <= CLOCK_WANDER
            && (-MAX_EARLINESS..=MAX_LATENESS).contains(&lateness)
        {
            let time = |(command, &arrival): (&&Command, &f64)| {
                let time = sent(command.times) - lateness;
                if (time - arrival).abs() <= CLOCK_JUMP { time } else { arrival }
            };
            return (commands.iter().zip(&arrivals).map(time).collect(), Some(lateness));
        }
    }
    (arrivals, None)
}

/// In order of time, thinned, and without the repeats of a pose that is soon replaced.
fn distinct(mut poses: Vec<(f64, Pose)>) -> Vec<(f64, Pose)> {
    poses.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut kept = Vec::new();
    for same in poses.chunk_by(|a, b| a.1 == b.1) {
        let is_standing = same[same.len() - 1].0 - same[0].0 > MAX_REPEAT;
        kept.extend_from_slice(if is_standing { same } else { &same[..1] });
    }
    kept.dedup_by(|next, last| next.0 - last.0 < LEAST_SPACING);
    kept
}

/// A jump is far from what the moves round it suggest, by the measure of the odometry's own noise.
fn mark_jumps(moves: &mut [Move]) {
    const NEIGHBOURS: usize = 3;
    /// m or rad, and m/s² or rad/s², that a robot's own change of speed may account for.
    const LEAST_JUMP: f64 = 0.015;
    const SURGE: f64 = 2.0;
    /// In the surprise that one move in ten exceeds. For normal noise it is six standard deviations.
    const JUMP: f64 = 3.6;
    for part in [|it: &Move| it.travel.x, |it: &Move| it.travel.y, |it: &Move| it.turn] {
        let surprise = |k: usize| {
            let near = &moves[k.saturating_sub(NEIGHBOURS)..moves.len().min(k + NEIGHBOURS + 1)];
            let speed = median(near.iter().map(|it| part(it) / it.duration()));
            (part(&moves[k]) - speed * moves[k].duration()).abs()
        };
        let surprises: Vec<f64> = (0..moves.len()).map(surprise).collect();
        let limit = LEAST_JUMP + JUMP * quantile(surprises.iter().copied(), 0.9);
        for (each, surprise) in moves.iter_mut().zip(surprises) {
            each.is_jump |= surprise > limit + SURGE * each.duration().powi(2);
        }
    }
}

/// The stretch of [`MAX_DURATION`] in which the commands change the most.
fn busiest(commands: &[(f64, Command)]) -> (f64, f64) {
    /// s kept before the first change, to show the robot as it was.
    const LEAD_IN: f64 = 3.0;
    let mut total = 0.0;
    let add = |pair: &[(f64, Command)]| {
        let (from, to) = (pair[0].1.twist, pair[1].1.twist);
        total += (to.v - from.v).abs() + 0.3 * (to.w - from.w).abs();
        (pair[1].0, total)
    };
    let totals: Vec<(f64, f64)> = commands.windows(2).map(add).collect();
    let change = |&(start, before): &(f64, f64)| {
        let end = totals.partition_point(|it| it.0 <= start + MAX_DURATION - 2.0 * LEAD_IN);
        totals[end.saturating_sub(1)].1 - before
    };
    let best = totals.iter().min_by(|a, b| change(b).total_cmp(&change(a)));
    let start = best.map_or(0.0, |it| (it.0 - LEAD_IN).max(0.0));
    (start, start + MAX_DURATION)
}
