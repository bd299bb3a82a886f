//! The node's one clock, for stamps, ages and ticks: the system's, or `/clock`.

use std::time::{Duration, SystemTime};

use tokio::sync::watch;
use tokio::time::{Instant, sleep_until, timeout_at};

/// Real time for which `/clock` may stand still before it counts as not running.
const STANDSTILL: Duration = Duration::from_millis(500);

pub(super) struct Clock {
    simulated: Option<watch::Sender<Reading>>,
}

#[derive(Clone, Copy, Default)]
struct Reading {
    seconds: f64,
    changed: Option<Instant>,
}

/// When the last tick was due, by each clock.
pub(super) struct Ticker {
    real: Instant,
    simulated: f64,
}

impl Ticker {
    pub fn new() -> Self {
        Self { real: Instant::now(), simulated: 0.0 }
    }
}

impl Clock {
    pub fn new(is_simulated: bool) -> Self {
        Self { simulated: is_simulated.then(watch::Sender::default) }
    }

    pub fn is_simulated(&self) -> bool {
        self.simulated.is_some()
    }

    /// Seconds. Simulated time is 0 until the first `/clock`.
    pub fn now(&self) -> f64 {
        match &self.simulated {
            Some(reading) => reading.borrow().seconds,
            None => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
        }
    }

    /// Takes a message from `/clock`.
    pub fn set(&self, seconds: f64) {
        // A paused bag keeps sending the same time.
        if let Some(reading) = self.simulated.as_ref().filter(|_| seconds != self.now()) {
            reading.send_replace(Reading { seconds, changed: Some(Instant::now()) });
        }
    }

    /// Says so if the clock is not running.
    pub fn fault(&self) -> Option<&'static str> {
        match self.simulated.as_ref()?.borrow().changed {
            None => Some("the clock is not running: use_sim_time is set, but /clock is silent"),
            Some(changed) => (changed.elapsed() >= STANDSTILL)
                .then_some("the clock is not running: /clock has stopped advancing"),
        }
    }

    /// Waits until `period` seconds after the last tick was due; missed ticks are not made up. While
    /// simulated time stands still, ticks follow real time so that the robot can be stopped.
    pub async fn tick(&self, ticker: &mut Ticker, period: f64) {
        let real_period = Duration::from_secs_f64(period);
        let real_due = ticker.real + real_period;
        let Some(reading) = &self.simulated else {
            sleep_until(real_due).await;
            let is_on_time = real_due.elapsed() < real_period / 2;
            ticker.real = if is_on_time { real_due } else { Instant::now() };
            return;
        };

        let mut reading = reading.subscribe();
        let due = ticker.simulated + period;
        loop {
            let Reading { seconds, changed } = *reading.borrow_and_update();
            if !(ticker.simulated - period..due - 1e-6).contains(&seconds) {
                ticker.simulated = if (seconds - due).abs() < period / 2.0 { due } else { seconds };
                break;
            }
            let standstill = changed.map_or(real_due, |at| real_due.max(at + STANDSTILL));
            if timeout_at(standstill, reading.changed()).await.is_err() {
                break;
            }
        }
        ticker.real = Instant::now();
    }
}
