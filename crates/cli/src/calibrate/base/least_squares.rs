//! Fits the unknowns that act smoothly on a model.

use nalgebra::{SMatrix, SVector};

use super::axis::{Axis, Fit};
use super::model::Unknown::{DeadBand, Delay, Fall, Gain, Lag, Rise, Timeout, TopSpeed};
use super::model::{Band, Model, Unknown};

/// Those that act smoothly on `model`, but for the `fixed` ones.
fn free_unknowns(model: &Model, fixed: &[Unknown]) -> Vec<Unknown> {
    let is_free = |unknown: &Unknown| match unknown {
        _ if fixed.contains(unknown) => false,
        Fall => !model.is_symmetric,
        TopSpeed | Timeout => model.has(*unknown),
        DeadBand => model.band == Band::Subtracted,
        _ => true,
    };
    [Delay, Lag, Rise, Fall, Gain, TopSpeed, DeadBand, Timeout]
        .into_iter()
        .filter(is_free)
        .collect()
}

/// How each error changes with one unknown.
fn slope(axis: &Axis, fit: &Fit, unknown: Unknown) -> Vec<f64> {
    let mut nudged = fit.model.with(Lag, fit.model.lag());
    let step = 1e-4 * nudged[unknown].abs().max(0.5);
    // The lag may be at its most, where only a step down has any effect.
    let step = if unknown == Lag && nudged[Lag] > step { -step } else { step };
    nudged[unknown] += step;
    axis.judge(nudged).errors.iter().zip(&fit.errors).map(|(a, b)| (a - b) / step).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Levenberg–Marquardt, within the unknowns' bounds.
pub fn refine(axis: &Axis, start: Model, fixed: &[Unknown], rounds: usize) -> Fit {
    const N: usize = Unknown::COUNT;
    let free = free_unknowns(&start, fixed);
    let (mut fit, mut damping) = (axis.judge(start), 1e-3);
    for _ in 0..rounds {
        let model = fit.model.with(Lag, fit.model.lag());
        let slopes: Vec<_> = free.iter().map(|&unknown| slope(axis, &fit, unknown)).collect();
        let (mut curvature, mut descent) =
            (SMatrix::<f64, N, N>::zeros(), SVector::<f64, N>::zeros());
        let mut moving: Vec<usize> = Vec::new();
        for (k, &unknown) in free.iter().enumerate() {
            let (push, (least, most)) = (-dot(&slopes[k], &fit.errors), unknown.bounds());
            let most = if unknown == Lag { model.with(Lag, most).lag() } else { most };
            if model[unknown] <= least && push < 0.0 || model[unknown] >= most && push > 0.0 {
                continue;
            }
            descent[k] = push;
            moving.push(k);
            for &other in &moving {
                curvature[(k, other)] = dot(&slopes[k], &slopes[other]);
            }
        }
        // The constant keeps an unknown that has next to no effect from leaping.
        let scale = curvature.diagonal().add_scalar(1e-4 * curvature.trace() + 1e-12);
        let better = (0..6).find_map(|_| {
            let damped = curvature + SMatrix::from_diagonal(&(scale * damping));
            damping *= 8.0;
            let step = damped.cholesky()?.solve(&descent);
            let moved =
                free.iter().zip(&step).fold(model, |it, (&k, by)| it.with(k, model[k] + by));
            Some(axis.judge(moved)).filter(|it| it.cost < fit.cost)
        });
        let Some(better) = better else { break };
        damping /= 40.0;
        let gain = (fit.cost - better.cost) / fit.cost * axis.steps.len() as f64;
        fit = better;
        if gain < 0.05 {
            break;
        }
    }
    fit
}

/// Of some changes to a fit, the one that promises the least cost once the delay, the limits and
/// the gain have been fitted anew. That is judged from their slopes, which spares a fit of each.
pub fn most_promising(
    axis: &Axis,
    fit: &Fit,
    fixed: &[Unknown],
    changed: impl Iterator<Item = Model>,
) -> Model {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for unknown in free_unknowns(&fit.model, &[&[TopSpeed, DeadBand, Timeout], fixed].concat()) {
        let mut direction = slope(axis, fit, unknown);
        for earlier in &basis {
            let share = dot(earlier, &direction);
            direction.iter_mut().zip(earlier).for_each(|(it, along)| *it -= share * along);
        }
        let length = dot(&direction, &direction).sqrt();
        if length > 1e-6 {
            basis.push(direction.iter().map(|it| it / length).collect());
        }
    }
    let promise = |model: Model| {
        let Fit { errors, cost, .. } = axis.judge(model);
        (cost - basis.iter().map(|it| dot(it, &errors).powi(2)).sum::<f64>(), model)
    };
    changed.map(promise).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(fit.model, |it| it.1)
}
