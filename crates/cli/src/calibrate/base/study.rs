//! Fits one axis of a drive, and decides whether the fit can be believed.

use nalgebra::Vector2;

use super::axis::{Axis, Step, leak_factors};
use super::model::{LEAST_TIMEOUT, Model, Order, Unknown};
use super::profile::Profile;
use super::search::best_fit;
use crate::calibrate::drive::{Drive, Move};
use crate::calibrate::record::Command;
use crate::calibrate::statistics::{Estimate, regress};

/// s after a command that the model does not cover, by which its effect has died away.
const SETTLING: f64 = 2.5;
/// The usual sizes of a camera's offset to the side (m), of veering (rad/m) and of a gyro's drift (rad/s).
const OFF_CENTRE: f64 = 0.08;
const VEER: f64 = 0.1;
const GYRO_DRIFT: f64 = 0.01;
const LEAST_STEPS: usize = 20;
/// m or rad that the base must be told to cover, and is then expected to.
const LEAST_TRAVEL: f64 = 0.15;
/// The least share of the motion's variance that a model must explain.
const LEAST_EXPLAINED: f64 = 0.8;
/// The most seconds that may be left out for each second of motion that is kept.
const MAX_DROPPED: f64 = 0.35;
/// A gain outside this is of something else than the commands' own base.
const GAINS: std::ops::RangeInclusive<f64> = 0.25..=3.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Forward,
    Turning,
}

/// What one axis shows. Delays include the odometry's lateness.
pub struct Study {
    pub axis: Axis,
    pub model: Model,
    pub delay: Estimate,
    pub gain: Estimate,
    /// Speeding up, and braking.
    pub accelerations: [Estimate; 2],
    pub least_speed: Estimate,
    /// s that were left out because the base did something else than it was told.
    pub dropped: f64,
}

impl Study {
    /// The error is the reason that the axis shows nothing. `forward` helps with the turning axis.
    pub fn of(drive: &Drive, way: Way, forward: Option<&Study>) -> Result<Self, String> {
        let (verb, unit) = if way == Way::Forward { ("drive", "m/s") } else { ("turn", "rad/s") };
        let mut axis = Axis::new(orders(drive, way), steps(drive, way, forward));
        let fastest = axis.fastest_command();
        let told: f64 = axis.blocks(&Model::plain()).iter().map(|it| it.modelled.abs()).sum();
        if axis.used() < LEAST_STEPS {
            return Err("there is too little odometry from the time of the commands".into());
        } else if told < LEAST_TRAVEL {
            return Err(format!("the robot was hardly told to {verb}, if at all"));
        }
        if !responds(&axis) {
            return Err(format!(
                "the odometry does not {verb} as the commands say, though they reach {fastest:.2} \
                 {unit}. The base may be off, or need more than that to start, or take another topic"
            ));
        }

        let (best, dropped) = best_fit(&mut axis);
        let blocks = axis.blocks(&best.model);
        let leaks = leak_factors(&blocks);
        let missed: f64 = blocks.iter().map(|it| it.miss(&leaks).powi(2)).sum();
        let modelled: f64 = blocks.iter().map(|it| it.modelled.powi(2)).sum();
        let moving = blocks.iter().filter(|it| it.modelled.abs() > 0.02).map(|it| it.duration);
        let is_explained = modelled / (modelled + missed) >= LEAST_EXPLAINED
            && dropped <= MAX_DROPPED * moving.sum::<f64>()
            && axis.used() >= LEAST_STEPS
            && GAINS.contains(&best.model[Unknown::Gain]);
        if !is_explained {
            return Err(format!(
                "the robot does not {verb} as these commands say for much of the time. Something \
                 else may have driven or held it, or the odometry may be at fault"
            ));
        }
        let profile = Profile::new(&axis, best);
        let (model, delay, gain) = (profile.model, profile.delay(), profile.gain());
        let (accelerations, least_speed) = (profile.accelerations(), profile.least_speed());
        Ok(Self { axis, model, delay, gain, accelerations, least_speed, dropped })
    }
}

/// Whether the odometry goes the way that it is told to, by any distance that is worth a fit.
fn responds(axis: &Axis) -> bool {
    [0.2, 1.0].into_iter().any(|delay| {
        let blocks = axis.blocks(&Model::plain().with(Unknown::Delay, delay));
        let rows: Vec<_> =
            blocks.iter().map(|it| (Vector2::new(it.modelled, 0.0), it.moved)).collect();
        let [gain, _] = regress(&rows);
        gain.value > 0.1 && gain.low > 0.0
    })
}

fn orders(drive: &Drive, way: Way) -> Vec<Order> {
    let (start, end) = drive.excerpt.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    let first =
        drive.commands.partition_point(|it| it.0 < start - 2.0 * SETTLING).saturating_sub(1);
    let mut orders: Vec<Order> = Vec::new();
    for &(time, Command { twist, side_speed, .. }) in
        drive.commands[first..].iter().take_while(|it| it.0 <= end)
    {
        let (speed, size) = match way {
            Way::Forward => (twist.v, twist.v.hypot(side_speed)),
            Way::Turning => (twist.w, twist.w.abs()),
        };
        match orders.last_mut() {
            Some(last)
                if (last.speed, last.size) == (speed, size)
                    && time - last.last_repeat < LEAST_TIMEOUT =>
            {
                last.last_repeat = time;
            }
            _ => orders.push(Order { time, last_repeat: time, speed, size }),
        }
    }
    orders
}

fn steps(drive: &Drive, way: Way, forward: Option<&Study>) -> Vec<Step> {
    // Sideways motion shares the limit on acceleration, and the model has none of it.
    let is_sideways = |it: &Command| it.side_speed.abs() > 0.02 + 0.3 * it.twist.v.abs();
    let known_from = known_from(drive);
    let driven = forward.map(|it| it.axis.modelled(&it.model));

    let step = |(k, each): (usize, &Move)| {
        let (moved, leaks) = match way {
            // A camera that is to one side of the centre goes forwards in a turn.
            Way::Forward => (each.travel.x, Vector2::new(OFF_CENTRE * each.turn, 0.0)),
            // A base may veer as it drives, and a gyro drifts.
            Way::Turning => {
                let driven = driven.as_ref().map_or(each.travel.x, |it| it[k]);
                (each.turn, Vector2::new(VEER * driven, GYRO_DRIFT * each.duration()))
            }
        };
        let is_used = each.is_sound()
            && each.start >= known_from
            && (way == Way::Turning
                || !drive.was_told(each.start - SETTLING, each.end, is_sideways));
        Step { start: each.start, end: each.end, moved, leaks, is_used }
    };
    drive.moves.iter().enumerate().map(step).collect()
}

/// The time from which the model's speed is right. It starts from rest, and the robot may not have.
fn known_from(drive: &Drive) -> f64 {
    /// s before the first command for which the robot must stay within these m and rad.
    const BEFORE: f64 = 0.6;
    const STILL: f64 = 0.04;
    let Some(&(first, _)) = drive.commands.first() else { return f64::INFINITY };
    let before = || drive.moves.iter().filter(|it| (first - BEFORE..=first).contains(&it.end));
    let sum = |part: fn(&Move) -> f64| before().map(part).sum::<f64>().abs();
    let stood = sum(Move::duration) > BEFORE / 2.0
        && sum(|it| it.travel.x) < STILL
        && sum(|it| it.turn) < STILL;
    let first_to_move = drive.commands.iter().find(|(_, it)| it.is_to_move());
    if stood || first_to_move.is_some_and(|it| it.0 > first + BEFORE) {
        first
    } else {
        first + SETTLING
    }
}
