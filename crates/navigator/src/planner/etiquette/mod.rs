//! The prices that people add to the robot's nominal strategy, before the game is played.

mod crush;
mod imminence;
mod sides;

use super::crowd::Neighbour;
use super::rollout::{Course, Rollout};
use crate::geometry::Point;

pub(super) struct Etiquette<'a> {
    pub course: &'a Course<'a>,
    pub neighbours: &'a [Neighbour],
    /// The last plan's way, if there was one.
    pub intended: Option<&'a [Point]>,
}

impl Etiquette<'_> {
    pub fn price(&self, rollouts: &mut [Rollout]) {
        let Self { course, neighbours, intended } = *self;
        sides::price(course, intended, neighbours, rollouts);
        imminence::price(course, neighbours, rollouts);
        crush::price(course, neighbours, rollouts);
    }
}
