//! The two classic rules of local avoidance. Simulated people and baseline robots share them.

mod body;
mod orca;
mod social_force;

use brne_navigator::Point;

pub(crate) use body::{Body, Neighbour};

/// An agent heeds this many others at most, within this many metres.
const MAX_NEIGHBOURS: usize = 10;
const NEIGHBOUR_RANGE: f64 = 10.0;
/// Walls further than this many metres from an agent's edge do not matter to it.
const WALL_RANGE: f64 = 1.0;

/// Metres added to every radius. ORCA steers to touch, so rounding would decide a collision.
pub(crate) const ORCA_MARGIN: f64 = 0.01;

/// How an agent avoids the others.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Avoidance {
    /// ORCA, looking `horizon` seconds ahead.
    Orca {
        horizon: f64,
    },
    SocialForce,
}

/// What an agent wants for the next `step` seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Intent {
    pub velocity: Point,
    pub max_speed: f64,
    pub step: f64,
}

impl Avoidance {
    /// With the horizon that is usual in crowd-navigation benchmarks.
    pub const STANDARD_ORCA: Self = Self::Orca { horizon: 5.0 };

    /// The velocity with which `me` goes on. `walls` gives the nearest point of each fixed thing
    /// within a range of a place.
    pub fn velocity(
        self,
        me: &Body,
        intent: Intent,
        others: impl Iterator<Item = Neighbour>,
        walls: impl FnOnce(Point, f64) -> Vec<Point>,
    ) -> Point {
        let distance = |other: &Neighbour| (other.body.position - me.position).norm_squared();
        let mut near: Vec<_> = others.filter(|o| distance(o) < NEIGHBOUR_RANGE.powi(2)).collect();
        if near.len() > MAX_NEIGHBOURS {
            near.select_nth_unstable_by(MAX_NEIGHBOURS, |a, b| distance(a).total_cmp(&distance(b)));
            near.truncate(MAX_NEIGHBOURS);
        }
        let walls = walls(me.position, me.radius + WALL_RANGE);
        let Intent { velocity: preferred, max_speed, step } = intent;
        match self {
            Self::Orca { horizon } => {
                orca::Orca { me, horizon, step, max_speed }.velocity(preferred, &near, &walls)
            }
            Self::SocialForce => {
                let acceleration = social_force::acceleration(me, preferred, &near, &walls);
                (me.velocity + acceleration * step).cap_magnitude(max_speed)
            }
        }
    }
}

/// The velocity towards a goal `offset` away: `speed`, or what gets there in a second if less.
pub(crate) fn approach(offset: Point, speed: f64) -> Point {
    offset.cap_magnitude(speed)
}
