//! Intervals by profile likelihood: how far one unknown can be moved, with the others fitted anew,
//! before the model is plainly worse.

use super::axis::{Axis, Fit};
use super::least_squares::refine;
use super::model::Unknown::{DeadBand, Delay, Fall, Gain, Lag, Rise};
use super::model::{Band, Model, Response, Unknown};
use super::search::{needs_limit, recast, simplest, with_nearby_band};
use crate::calibrate::statistics::Estimate;

/// Rounds of least squares from a start that is near.
const ROUNDS: usize = 5;
/// Standard errors by which a fit may fall short and still be saved by another dead band.
const NEAR_MISS: f64 = 6.0;
const BISECTIONS: usize = 2;

pub struct Profile<'a> {
    axis: &'a Axis,
    best: Fit,
    /// The best model, and that with the other response if the moves allow it.
    rivals: Vec<Model>,
    /// The one that gives the values.
    pub model: Model,
}

impl<'a> Profile<'a> {
    pub fn new(axis: &'a Axis, best: Fit) -> Self {
        let response = match best.model.response {
            Response::LimitedLag => Response::LaggedRamp,
            Response::LaggedRamp | Response::SmoothedCommand => Response::LimitedLag,
        };
        let other = recast(axis, best.model, response);
        let rivals = [&best, &other].into_iter().filter(|it| axis.allows(it, &best));
        Self {
            axis,
            rivals: rivals.map(|it| it.model).collect(),
            model: simplest(axis, &best),
            best,
        }
    }

    /// The first value that the moves rule out, in strides from `model` that start at `stride` and
    /// double. It is the unknown's bound if there is none.
    fn limit(&self, mut model: Model, unknown: Unknown, mut stride: f64) -> f64 {
        let attempt = |from: Model, value: f64| {
            let mut start = from.with(unknown, value);
            if unknown == Delay && value > from[Delay] && from.response != Response::LaggedRamp {
                // A short lag hardly shows behind the limit, so a longer delay may be all lag.
                let lagged = start.with(Lag, from.lag() + value - from[Delay]);
                if self.axis.judge(lagged).cost < self.axis.judge(start).cost {
                    start = lagged;
                }
            }
            let allowed = |fit: &Fit| self.axis.allows(fit, &self.best).then_some(fit.model);
            allowed(&self.axis.judge(start)).or_else(|| {
                let fit = refine(self.axis, start, &[unknown], ROUNDS);
                let is_near = self.axis.shortfall(&fit, &self.best) < NEAR_MISS;
                if allowed(&fit).is_some() || unknown == DeadBand || !is_near {
                    return allowed(&fit);
                }
                let moved = with_nearby_band(self.axis, &fit, &[unknown]);
                allowed(&refine(self.axis, moved, &[unknown], ROUNDS))
            })
        };
        let (origin, (least, most)) = (model[unknown], unknown.bounds());
        let mut outside = loop {
            let value = (origin + stride).max(least).min(most);
            match attempt(model, value) {
                Some(_) if value <= least || value >= most => return value,
                Some(allowed) => (model, stride) = (allowed, 2.0 * stride),
                None if model[unknown] == origin => return value,
                None => break value,
            }
        };
        for _ in 0..BISECTIONS {
            let value = (model[unknown] + outside) / 2.0;
            match attempt(model, value) {
                Some(allowed) => model = allowed,
                None => outside = value,
            }
        }
        outside
    }

    /// The interval reaches at least `stride` to each side of each model's value.
    fn interval(&self, models: &[Model], unknown: Unknown, stride: f64) -> Estimate {
        let mut found = Estimate::around(self.model[unknown], 0.0);
        if unknown != DeadBand {
            found = found.widened(stride);
            found.low = found.low.max(unknown.bounds().0);
        }
        for &model in models {
            found.low = found.low.min(self.limit(model, unknown, -stride));
            found.high = found.high.max(self.limit(model, unknown, stride));
        }
        found
    }

    pub fn delay(&self) -> Estimate {
        self.interval(&self.rivals, Delay, 0.015)
    }

    pub fn gain(&self) -> Estimate {
        self.interval(&[self.best.model], Gain, 0.01)
    }

    /// The limits on speeding up and on braking.
    pub fn accelerations(&self) -> [Estimate; 2] {
        let mut models = self.rivals.clone();
        let best = self.best.model;
        if self.model.lag() > 0.0 && best.response != Response::SmoothedCommand {
            // A lag that comes before the limit looks much like a higher limit.
            let smoothed = recast(self.axis, best, Response::SmoothedCommand);
            models.extend(self.axis.allows(&smoothed, &self.best).then_some(smoothed.model));
        }
        let stride = |unknown| 0.06 * best[unknown].max(0.1);
        let limits = [Rise, Fall].map(|it| self.interval(&models, it, stride(it)).map(f64::recip));
        let least_high = if needs_limit(self.axis, &self.best) { 0.0 } else { 2.0 };
        limits.map(|it| Estimate { high: it.high.max(least_high * it.value), ..it })
    }

    /// From the fastest command that surely left the base standing, or zero, to the slowest that
    /// surely started it. The value is the latter, and is infinite if there is none.
    pub fn least_speed(&self) -> Estimate {
        let best = self.best.model;
        let other = match best.band {
            Band::Subtracted => return self.subtracted_band(),
            Band::IgnoredAtRest => Band::Ignored,
            Band::Ignored => Band::IgnoredAtRest,
        };
        let other = refine(self.axis, best.with_band(other, best[DeadBand]), &[], ROUNDS);
        let models = [&self.best, &other].into_iter().filter(|it| self.axis.allows(it, &self.best));
        let width = self.interval(&models.map(|it| it.model).collect::<Vec<_>>(), DeadBand, 0.005);

        // Each end is ruled out because it has just passed a command, which is what the bag shows.
        let sizes = || self.axis.orders.iter().map(|it| it.size).filter(|size| *size > 0.0);
        let obeyed = sizes().filter(|size| *size < width.high).fold(0.0, f64::max);
        let is_known = width.high < DeadBand.bounds().1 && obeyed > 0.0;
        let high = if is_known { obeyed } else { f64::INFINITY };
        let ignored = sizes().filter(|size| *size >= width.low).fold(high, f64::min);
        Estimate { value: high, low: if width.low > 0.0 { ignored } else { 0.0 }, high }
    }

    fn subtracted_band(&self) -> Estimate {
        /// m/s. Any less is no start to speak of.
        const CRAWL: f64 = 0.01;
        let width = self.interval(&[self.best.model], DeadBand, 0.005);
        Estimate { value: width.high + CRAWL, low: width.low, high: width.high + CRAWL }
    }
}
