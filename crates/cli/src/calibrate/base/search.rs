//! Finds the model that explains an axis best.

use super::axis::{Axis, Fit, leak_factors};
use super::least_squares::{most_promising, refine};
use super::model::Unknown::{DeadBand, Delay, Fall, Gain, Lag, Rise, Timeout, TopSpeed};
use super::model::{Band, Model, Response, Unknown};
use crate::calibrate::statistics::{mean, median};

/// Rounds of least squares from a start that may be far off.
const ROUNDS: usize = 15;
/// Standard errors by which a feature must improve a model to be believed.
const EVIDENCE: f64 = 3.5;
/// The same for a smoothed command, which adds no unknown.
const HINT: f64 = 2.0;
/// m/s between the dead bands that are tried, and how many are.
const BAND_STEP: f64 = 0.01;
const BANDS: u32 = 60;
/// s of silence that show whether the base has a timeout.
const SILENCE: f64 = 0.3;

fn cheapest(first: Fit, others: impl IntoIterator<Item = Fit>) -> Fit {
    others.into_iter().fold(first, |best, other| if other.cost < best.cost { other } else { best })
}

/// The best of `model` and some changes to it, as they are.
fn scan(axis: &Axis, model: Model, changed: impl Iterator<Item = Model>) -> Model {
    cheapest(axis.judge(model), changed.map(|it| axis.judge(it))).model
}

/// A plain model near the best one, from a coarse search over the delay and the limit.
fn first_guess(axis: &Axis) -> Model {
    let delays = (0..24).map(|k| 0.1 * f64::from(k));
    let grid = delays.flat_map(|delay| {
        [0.2, 0.8, 2.5].map(|rise| Model::plain().with(Delay, delay).with(Rise, rise))
    });
    let guess = scan(axis, Model::plain(), grid.flat_map(|it| timeouts(axis, it, &[0.4])));
    refine(axis, guess, &[Lag], ROUNDS).model
}

/// The model with no timeout and, if the commands could show one, with each of these.
fn timeouts(axis: &Axis, model: Model, tried: &[f64]) -> Vec<Model> {
    let ends =
        axis.orders.iter().skip(1).map(|it| it.time).chain(axis.steps.last().map(|it| it.end));
    let shows = axis
        .orders
        .iter()
        .zip(ends)
        .any(|(it, end)| it.speed != 0.0 && end - it.last_repeat > SILENCE);
    let with = tried.iter().filter(|_| shows).map(|&timeout| model.with(Timeout, timeout));
    [model.without(Timeout)].into_iter().chain(with).collect()
}

/// Moves the dead band past the commands that are nearest to it, if that promises a better fit. On a
/// slow ramp each of them shifts the start by a good part of the delay.
pub fn with_nearby_band(axis: &Axis, fit: &Fit, fixed: &[Unknown]) -> Model {
    const NEAREST: usize = 24;
    let distance = |width: &f64| (width - fit.model[DeadBand]).abs();
    let widths = axis.orders.iter().map(|it| it.size + 1e-9).chain([fit.model[DeadBand]]);
    let mut widths: Vec<f64> = widths.filter(|it| distance(it) <= 1.5 * BAND_STEP).collect();
    widths.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    widths.dedup();
    most_promising(
        axis,
        fit,
        fixed,
        widths.iter().take(NEAREST).map(|&it| fit.model.with(DeadBand, it)),
    )
}

/// Fits the smooth unknowns and the dead band by turns.
fn polish(axis: &Axis, model: Model, fixed: &[Unknown]) -> Fit {
    let mut fit = refine(axis, model, fixed, ROUNDS);
    for _ in 0..4 {
        let moved = with_nearby_band(axis, &fit, fixed);
        if moved[DeadBand] == fit.model[DeadBand] {
            break;
        }
        let next = refine(axis, moved, fixed, ROUNDS);
        if next.cost >= fit.cost {
            break;
        }
        fit = next;
    }
    fit
}

/// The best fit with a dead band that ignores commands.
fn with_best_band(axis: &Axis, model: Model, fixed: &[Unknown]) -> Fit {
    let mut widths: Vec<f64> = (0..=BANDS).map(|k| (f64::from(k) - 0.5) * BAND_STEP).collect();
    widths.dedup_by_key(|width| {
        axis.orders.iter().filter(|it| it.size < *width && it.size > 0.0).count()
    });
    let start =
        if model.band == Band::Subtracted { model.with_band(Band::Ignored, 0.0) } else { model };
    let fit = refine(axis, start, fixed, ROUNDS);
    let banded = [Band::IgnoredAtRest, Band::Ignored].map(|band| {
        let changed = widths.iter().map(|&width| fit.model.with_band(band, width));
        polish(axis, most_promising(axis, &fit, fixed, changed), fixed)
    });
    cheapest(fit, banded)
}

/// The best fit with another response. A lag after the limit adds to the time of a ramp, and one
/// elsewhere does not, so the limits start from values that keep that time.
pub fn recast(axis: &Axis, model: Model, response: Response) -> Fit {
    let lag = model.lag().max(0.05);
    let worth = 1.5 * lag / (model[Gain] * axis.fastest_command()).max(0.1);
    let slowness = |old: f64| match (model.response, response) {
        (_, Response::LaggedRamp) => (old - worth).max(old / 3.0),
        (Response::LaggedRamp, _) => old + worth,
        // A limit that is never reached would not be moved.
        _ => old.max(worth),
    };
    let start = model.with_response(response).with(Lag, lag);
    polish(axis, start.with(Rise, slowness(model[Rise])).with(Fall, slowness(model[Fall])), &[])
}

/// Tries each feature that least squares would not find from where the model is.
fn explore(axis: &Axis, model: Model) -> Fit {
    let polished = |model: Model| polish(axis, model, &[]);
    let tried = timeouts(axis, model, &[0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0]);
    let fit = with_best_band(axis, scan(axis, model, tried.into_iter()).untied(), &[]);

    let dead_time = fit.model[Delay] - fit.model.lag();
    let lagged = [Response::LimitedLag, Response::LaggedRamp].map(|response| {
        let model = fit.model.with_response(response).with(Lag, 0.15).with(Delay, dead_time + 0.1);
        polished(model.with(Rise, 0.8 * model[Rise]).with(Fall, 0.8 * model[Fall]))
    });
    let mut fit = cheapest(fit, lagged);

    if fit.model.lag() > 0.0 {
        let others = [Response::LimitedLag, Response::LaggedRamp]
            .into_iter()
            .filter(|it| *it != fit.model.response);
        let others: Vec<Fit> = others.map(|it| recast(axis, fit.model, it)).collect();
        fit = cheapest(fit, others);
    }

    let believed = |fit: Fit, richer: Fit, evidence: f64| {
        if axis.shortfall(&fit, &richer) > evidence { richer } else { fit }
    };
    let smoothed = recast(axis, fit.model, Response::SmoothedCommand);
    fit = believed(fit, smoothed, HINT);
    let fastest = fit.model[TopSpeed].min(fit.model[Gain] * axis.fastest_command());
    let capped = polished(fit.model.with(TopSpeed, 0.9 * fastest));
    fit = believed(fit, capped, EVIDENCE);
    let rubbing = polished(fit.model.with_band(Band::Subtracted, 0.7 * fit.model[DeadBand]));
    believed(fit, rubbing, EVIDENCE)
}

/// Stops using the seconds that the model is far from explaining, as when the robot was blocked or
/// driven by its remote. Returns how many seconds that is.
fn drop_outliers(axis: &mut Axis, model: &Model) -> f64 {
    /// A block must miss by this many usual misses, and by this share of the usual speed.
    const MISSES: f64 = 7.0;
    const SHARE: f64 = 0.2;
    let blocks = axis.blocks(model);
    let leaks = leak_factors(&blocks);
    let misses: Vec<f64> = blocks.iter().map(|it| it.miss(&leaks).abs()).collect();
    let moving = || blocks.iter().zip(&misses).filter(|(it, _)| it.modelled.abs() > 0.02);
    let speed = mean(moving().map(|(it, _)| it.modelled.abs() / it.duration));
    let limit = (MISSES * median(moving().map(|(_, miss)| *miss))).max(SHARE * speed);
    let mut dropped = 0.0;
    for k in (0..blocks.len()).filter(|&k| misses[k] > limit) {
        dropped += blocks[k].duration;
        // The trouble begins and ends somewhere in the blocks on each side.
        for block in &blocks[k.saturating_sub(1)..blocks.len().min(k + 2)] {
            axis.steps[block.steps.clone()].iter_mut().for_each(|it| it.is_used = false);
        }
    }
    dropped
}

/// The best fit, and the seconds that it had to leave out.
pub fn best_fit(axis: &mut Axis) -> (Fit, f64) {
    let all_steps = axis.steps.clone();
    let (mut model, mut dropped) = (first_guess(axis), 0.0);
    for round in 0..5 {
        axis.learn_noise(model);
        model = explore(axis, model).model;
        // What an earlier model could not explain gets a hearing again.
        let (used, was_whole) = (axis.used(), dropped == 0.0);
        axis.steps.clone_from(&all_steps);
        dropped = drop_outliers(axis, &model);
        if was_whole && dropped > 0.0 {
            // What the outliers bent the model into is no place to start from.
            axis.learn_noise(model);
            model = first_guess(axis);
        } else if round > 0 && axis.used() == used {
            break;
        }
    }
    axis.learn_noise(model);
    (with_settled_band(axis, model), dropped)
}

fn with_settled_band(axis: &Axis, model: Model) -> Fit {
    let fit = refine(axis, model.untied(), &[], ROUNDS);
    if model.band == Band::Subtracted { fit } else { with_best_band(axis, fit.model, &[]) }
}

/// Whether a base with twice the limits is plainly worse, whatever its delay and dead band. Where
/// commands ramp, those two can pass for a limit near the commands' own, in a minimum of their own.
pub fn needs_limit(axis: &Axis, best: &Fit) -> bool {
    let model = best.model;
    let quicker = model.with(Rise, model[Rise] / 2.0).with(Fall, model[Fall] / 2.0);
    let rival = with_best_band(axis, quicker, &[Rise, Fall]);
    axis.shortfall(&rival, best) > EVIDENCE
}

/// The fit without a lag, or with braking like speeding up, where the moves allow that. It gives
/// steadier values than the `best` fit, in which those features follow the noise.
pub fn simplest(axis: &Axis, best: &Fit) -> Model {
    let symmetric = best.model.tied();
    let prompt = |model: Model| model.with(Delay, model[Delay] - model.lag() / 2.0).with(Lag, 0.0);
    let simpler: [(Model, &[Unknown]); 3] =
        [(prompt(symmetric), &[Lag]), (symmetric, &[]), (prompt(best.model), &[Lag])];
    let mut fits = simpler.into_iter().map(|(model, fixed)| polish(axis, model, fixed));
    fits.find(|fit| axis.shortfall(fit, best) <= EVIDENCE).map_or(best.model, |fit| fit.model)
}
