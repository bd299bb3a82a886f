//! One axis's commands and measured moves, and how well a model explains them.

use nalgebra::Vector2;

use super::filter::Filter;
use super::model::{Model, Order};
use super::simulation::Ramp;
use crate::calibrate::statistics::{STANDARD_ERRORS, inverse_moments, median, regress};

/// s over which errors may be related, as those of a gait or of a wrong model are.
const BLOCK: f64 = 1.0;
/// s for which the filter may trust the model over the odometry, from the least to the most.
const MEMORIES: [f64; 8] = [0.0, 0.015, 0.03, 0.06, 0.12, 0.25, 0.5, 1.0];
/// Hz. Gaits are looked for in these steps, over this range of their multiples.
const GAIT_STEP: f64 = 0.125;
const GAITS: std::ops::RangeInclusive<u32> = 8..=40;
/// The most of the cost that a notch may leave, for there to be a gait.
const GAIT_LEAVES: f64 = 0.8;
/// That of the filtered errors, until a first fit has shown it.
const FIRST_DEVIATION: f64 = 0.02;
/// m/s. No base follows a model more closely, however clean its odometry is.
const LEAST_ERROR: f64 = 0.004;

/// One move, along the axis.
#[derive(Clone, Copy)]
pub struct Step {
    pub start: f64,
    pub end: f64,
    pub moved: f64,
    /// What may leak into `moved`, each by an unknown factor whose standard deviation is 1.
    pub leaks: Vector2<f64>,
    pub is_used: bool,
}

/// A model, with its filtered errors.
#[derive(Clone)]
pub struct Fit {
    pub model: Model,
    pub errors: Vec<f64>,
    /// The sum of their squares.
    pub cost: f64,
}

/// What was measured and modelled over one [`BLOCK`], in the steps that are used.
#[derive(Default)]
pub struct Block {
    pub steps: std::ops::Range<usize>,
    pub duration: f64,
    pub moved: f64,
    pub modelled: f64,
    pub leaks: Vector2<f64>,
}

impl Block {
    /// What neither the model nor the leaks, with these factors, explain.
    pub fn miss(&self, factors: &Vector2<f64>) -> f64 {
        self.moved - self.modelled - factors.dot(&self.leaks)
    }
}

/// The factors of the leaks that explain the most of what a model does not.
pub fn leak_factors(blocks: &[Block]) -> Vector2<f64> {
    let rows: Vec<_> = blocks.iter().map(|it| (it.leaks, it.moved - it.modelled)).collect();
    regress(&rows).map(|it| it.value).into()
}

pub struct Axis {
    pub orders: Vec<Order>,
    pub steps: Vec<Step>,
    /// The first step's start, and each step's end.
    times: Vec<f64>,
    /// s, the usual length of a step.
    period: f64,
    filter: Filter,
    /// The steps' leaks after the filter, and what gives their factors from the errors. Two last
    /// rows hold the factors near zero, where the moves say little of them.
    leaks: Vec<(Vector2<f64>, Vector2<f64>)>,
}

impl Axis {
    pub fn new(orders: Vec<Order>, steps: Vec<Step>) -> Self {
        let start = steps.first().map(|it| it.start);
        let times = start.into_iter().chain(steps.iter().map(|it| it.end)).collect();
        let period = median(steps.iter().map(|it| it.end - it.start));
        let mut axis =
            Self { orders, steps, times, period, filter: Filter::default(), leaks: Vec::new() };
        axis.set_filter(
            Filter::new(&axis.steps, period, MEMORIES[MEMORIES.len() / 2]),
            FIRST_DEVIATION,
        );
        axis
    }

    /// `deviation` is that of the errors which the filter gives.
    fn set_filter(&mut self, filter: Filter, deviation: f64) {
        let [first, second] = [0, 1].map(|k| filter.apply(self.steps.iter().map(|it| it.leaks[k])));
        let leaks = first.into_iter().zip(second).map(|(a, b)| Vector2::new(a, b));
        let leaks = leaks.chain([Vector2::x() * deviation, Vector2::y() * deviation]);
        let inverse = inverse_moments(leaks.clone());
        self.leaks = leaks.map(|leak| (leak, inverse * leak)).collect();
        self.filter = filter;
    }

    /// Sets the filter to the likeliest mix of noise, slip and sway. Earlier fits are then out of date.
    pub fn learn_noise(&mut self, model: Model) {
        let leaks = leak_factors(&self.blocks(&model));
        let miss = |(step, modelled): (&Step, f64)| step.moved - modelled - leaks.dot(&step.leaks);
        let misses: Vec<f64> = self.steps.iter().zip(self.modelled(&model)).map(miss).collect();
        let count = self.used() as f64;
        let cost = |filter: &Filter| {
            filter.apply(misses.iter().copied()).iter().map(|it| it * it).sum::<f64>()
        };
        let likeliest = |filters: &mut dyn Iterator<Item = Filter>| {
            let misfit =
                |filter: Filter| (filter.log_variances / count + cost(&filter).ln(), filter);
            filters.map(misfit).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        };
        let plain = MEMORIES.map(|memory| Filter::new(&self.steps, self.period, memory));
        let gaits = || GAITS.map(|k| GAIT_STEP * f64::from(k)).filter(|it| it * self.period <= 0.5);
        let mut notched =
            plain.iter().flat_map(|it| gaits().map(|gait| it.with_notch(self.period, gait)));
        let (swaying, steady) = (likeliest(&mut notched), likeliest(&mut plain.iter().cloned()));
        let sways = gaits().next().is_some() && swaying.0 < steady.0 + GAIT_LEAVES.ln();
        let (_, filter) = if sways { swaying } else { steady };
        let deviation = (cost(&filter) / count.max(1.0)).sqrt();
        self.set_filter(filter, deviation);
    }

    pub fn fastest_command(&self) -> f64 {
        self.orders.iter().map(|it| it.speed.abs()).fold(0.0, f64::max)
    }

    pub fn used(&self) -> usize {
        self.steps.iter().filter(|it| it.is_used).count()
    }

    /// The distance that the model covers in each step.
    pub fn modelled(&self, model: &Model) -> Vec<f64> {
        self.places(model).windows(2).map(|it| it[1] - it[0]).collect()
    }

    fn places(&self, model: &Model) -> Vec<f64> {
        model.run(&self.orders, &self.times, |_, _| ())
    }

    /// Whether the model makes a ramp that passes the `test`, in a step that is used.
    pub fn has_ramp(&self, model: &Model, test: impl Fn(Ramp) -> bool) -> bool {
        let mut found = false;
        model.run(&self.orders, &self.times, |passed, ramp| {
            found |=
                test(ramp) && self.steps.get(passed.wrapping_sub(1)).is_some_and(|it| it.is_used);
        });
        found
    }

    /// The leaks take whatever factors suit the model best.
    pub fn judge(&self, model: Model) -> Fit {
        let places = self.places(&model);
        let misses = self.steps.iter().zip(places.windows(2));
        let mut errors = self.filter.apply(misses.map(|(step, at)| step.moved - (at[1] - at[0])));
        errors.resize(self.leaks.len(), 0.0);
        let factors: Vector2<f64> = self.leaks.iter().zip(&errors).map(|(it, e)| it.1 * *e).sum();
        errors.iter_mut().zip(&self.leaks).for_each(|(error, it)| *error -= factors.dot(&it.0));
        Fit { model, cost: errors.iter().map(|it| it * it).sum(), errors }
    }

    fn block_ranges(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut next = 0;
        let is_same = |a: &Step, b: &Step| (a.end / BLOCK).floor() == (b.end / BLOCK).floor();
        self.steps.chunk_by(is_same).map(move |steps| {
            next += steps.len();
            next - steps.len()..next
        })
    }

    /// Those that have a step in use.
    pub fn blocks(&self, model: &Model) -> Vec<Block> {
        let modelled = self.modelled(model);
        let sum = |steps: std::ops::Range<usize>| {
            let mut block = Block { steps: steps.clone(), ..Block::default() };
            for k in steps.filter(|&k| self.steps[k].is_used) {
                block.duration += self.steps[k].end - self.steps[k].start;
                block.moved += self.steps[k].moved;
                block.modelled += modelled[k];
                block.leaks += self.steps[k].leaks;
            }
            block
        };
        self.block_ranges().map(sum).filter(|it| it.duration > 0.0).collect()
    }

    /// By how many standard errors `other` is worse than `best`.
    ///
    /// Errors are larger at some moments than at others, and come in runs. So their variance is
    /// taken where the two models differ, singly and in blocks, if that is more than it is overall.
    pub fn shortfall(&self, other: &Fit, best: &Fit) -> f64 {
        let (mut difference, mut singly, mut in_blocks) = (f64::MIN_POSITIVE, 0.0, 0.0);
        for steps in self.block_ranges() {
            let mut block = 0.0;
            for k in steps {
                let change = other.errors[k] - best.errors[k];
                difference += change * change;
                singly += (change * best.errors[k]).powi(2);
                block += change * best.errors[k];
            }
            in_blocks += block * block;
        }
        let least = (LEAST_ERROR * self.period).powi(2) * self.filter.power();
        let overall = (best.cost / self.used() as f64).max(least);
        ((other.cost - best.cost).max(0.0) / overall.max(singly.max(in_blocks) / difference)).sqrt()
    }

    /// Whether the moves fail to tell `other` from the `best` fit.
    pub fn allows(&self, other: &Fit, best: &Fit) -> bool {
        self.shortfall(other, best) <= STANDARD_ERRORS
    }
}
