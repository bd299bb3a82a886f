//! What a model of the base does with some commands.

use super::model::{Band, Model, Order, Response, Unknown};

/// m/s below which a base that is told to stand counts as being at rest.
const REST: f64 = 0.01;

/// Speeds, in m/s.
#[derive(Default)]
struct State {
    target: f64,
    /// What the limit on acceleration acts on.
    set_point: f64,
    speed: f64,
    /// The target after the lag, where that comes before the limit.
    smoothed: f64,
}

/// What a command leaves the base to do.
#[derive(Clone, Copy)]
pub struct Ramp {
    /// m/s and s.
    pub height: f64,
    pub duration: f64,
}

impl Model {
    /// The metres covered by each of the `times`, from rest. It goes from event to event, and not
    /// by a fixed step, so that they change smoothly with the unknowns. `on_ramp` hears of each
    /// command, and of how many of the times are before it takes effect.
    pub fn run(
        &self,
        orders: &[Order],
        times: &[f64],
        mut on_ramp: impl FnMut(usize, Ramp),
    ) -> Vec<f64> {
        let dead_time = self[Unknown::Delay] - self.lag();
        let mut places = Vec::with_capacity(times.len());
        let (mut state, mut place) = (State::default(), 0.0);
        let (mut now, mut lapse) = (orders.first().map_or(0.0, |it| it.time), f64::INFINITY);
        let mut orders = orders.iter().peekable();
        for until in times.iter().map(|time| time - dead_time) {
            loop {
                let event = orders.peek().map_or(lapse, |it| it.time.min(lapse));
                if event.min(until) > now {
                    place += self.advance(&mut state, event.min(until) - now);
                    now = event.min(until);
                }
                if event > until {
                    break;
                }
                (state.target, lapse) = match orders.next_if(|it| it.time <= lapse) {
                    Some(order) => {
                        (self.target(order, &state), order.last_repeat + self[Unknown::Timeout])
                    }
                    None => (0.0, f64::INFINITY),
                };
                let height = (state.target - state.set_point).abs();
                on_ramp(places.len(), Ramp { height, duration: height * self.slowness(&state) });
            }
            places.push(place);
        }
        places
    }

    fn target(&self, order: &Order, state: &State) -> f64 {
        let width = self[Unknown::DeadBand];
        let is_at_rest = state.target == 0.0 && state.speed.abs() < REST;
        let speed = match self.band {
            Band::Subtracted => (order.speed.abs() - width).max(0.0),
            Band::Ignored if order.size < width => 0.0,
            Band::IgnoredAtRest if order.size < width && is_at_rest => 0.0,
            _ => order.speed.abs(),
        };
        (self[Unknown::Gain] * speed).min(self[Unknown::TopSpeed]).copysign(order.speed)
    }

    /// s for each m/s of the change that is under way.
    fn slowness(&self, state: &State) -> f64 {
        let is_braking = (state.target - state.set_point) * state.set_point < 0.0;
        self[if is_braking { Unknown::Fall } else { Unknown::Rise }]
    }

    /// As [`Self::advance`], for a smoothed command. That has no closed form, so it takes small steps.
    fn follow(&self, state: &mut State, duration: f64) -> f64 {
        const STEP: f64 = 0.02;
        let (mut left, mut covered) = (duration, 0.0);
        let step = duration / (duration / STEP).ceil();
        let decay = (-step / self.lag().max(1e-9)).exp();
        while left > step / 2.0
            && (state.speed - state.target).abs() + (state.smoothed - state.target).abs() > 1e-6
        {
            state.smoothed = state.target + (state.smoothed - state.target) * decay;
            let most = step / self.slowness(state);
            let change = (state.smoothed - state.speed).clamp(-most, most);
            covered += (state.speed + change / 2.0) * step;
            state.speed += change;
            state.set_point = state.speed;
            left -= step;
        }
        covered + state.target * left
    }

    /// Returns the metres covered.
    fn advance(&self, state: &mut State, mut duration: f64) -> f64 {
        if self.response == Response::SmoothedCommand {
            return self.follow(state, duration);
        }
        let (lag, mut covered) = (self.lag(), 0.0);
        // A reversal is two ramps: one down to rest, and one up from there.
        for _ in 0..2 {
            let (gap, slowness) = (state.target - state.set_point, self.slowness(state));
            let mut change = gap.abs();
            if self.response == Response::LimitedLag {
                change -= lag / slowness;
            }
            if state.target * state.set_point < 0.0 {
                change = change.min(state.set_point.abs());
            }
            if change <= 0.0 || duration <= 0.0 {
                break;
            }
            let change = change.min(duration / slowness).copysign(gap);
            let (time, slope) = (change.abs() * slowness, gap.signum() / slowness);
            covered += (state.set_point + change / 2.0) * time;
            if self.response == Response::LaggedRamp && lag > 0.0 {
                let excess = state.speed - state.set_point + slope * lag;
                let speed = state.set_point + change - slope * lag + excess * (-time / lag).exp();
                covered -= lag * (speed - state.speed);
                state.speed = speed;
            } else {
                state.speed = state.set_point + change;
            }
            state.set_point += change;
            duration -= time;
        }
        if duration > 1e-12 {
            let excess = state.speed - state.target;
            let is_settled = lag <= 0.0 || excess.abs() < 1e-7;
            let speed =
                state.target + if is_settled { 0.0 } else { excess * (-duration / lag).exp() };
            covered += state.target * duration - lag * (speed - state.speed);
            state.speed = speed;
            state.set_point =
                if self.response == Response::LimitedLag { speed } else { state.target };
        }
        covered
    }
}

#[cfg(test)]
mod tests {
    use super::Unknown::{Delay, Fall, Lag, Rise};
    use super::*;

    /// The same base in small steps.
    fn stepped(model: &Model, orders: &[Order], end: f64) -> f64 {
        const STEP: f64 = 1e-5;
        let (mut set_point, mut speed, mut place) = (0.0, 0.0, 0.0);
        for step in 0..(end / STEP) as usize {
            let sent = step as f64 * STEP - (model[Delay] - model[Lag]);
            let target = orders.iter().rfind(|it| it.time <= sent).map_or(0.0, |it| it.speed);
            let gap: f64 = target - set_point;
            let most = STEP / model[if gap * set_point < 0.0 { Fall } else { Rise }];
            if model.response == Response::LimitedLag {
                set_point += (gap * STEP / model[Lag]).clamp(-most, most);
                speed = set_point;
            } else {
                set_point += gap.clamp(-most, most);
                speed += (set_point - speed) * STEP / model[Lag];
            }
            place += speed * STEP;
        }
        place
    }

    #[test]
    fn the_exact_solution_agrees_with_small_steps() {
        let orders = [(0.1, 0.6), (1.5, -0.5), (3.0, 0.05), (3.3, 0.4), (3.5, 0.0)]
            .map(|(time, speed)| Order { time, last_repeat: time, speed, size: speed.abs() });
        let times = [0.0, 0.7, 1.0, 2.1, 2.6, 3.65, 6.0];
        for response in [Response::LimitedLag, Response::LaggedRamp] {
            let model = Model::plain().untied().with_response(response);
            let model = model.with(Delay, 0.35).with(Lag, 0.12).with(Rise, 1.2).with(Fall, 0.7);
            for (time, place) in times.iter().zip(model.run(&orders, &times, |_, _| ())) {
                let error = place - stepped(&model, &orders, *time);
                assert!(error.abs() < 1e-3, "{response:?} is {error} m off at {time} s");
            }
        }
    }
}
