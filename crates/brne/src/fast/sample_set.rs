//! One player's samples, arranged for the risk tables.

use super::envelope::{Bounds, Envelope, Fade, within_reach};
use crate::player::Samples;
use crate::simd::{Block, LANES, Vector, greater, greatest, lesser, read_padded, transpose};

/// x, y and x² + y² of sixteen samples at one step, measured from the sample set's centre.
pub(super) type Points = [Block; 3];

/// A sample, and the point by which it is sorted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub sample: usize,
    /// Whole millimetres, which compare faster than floats.
    place: [i32; 2],
}

/// Samples in blocks of sixteen that keep close together, so that each block has tight bounds.
/// The last block is filled up with copies of its last sample.
#[derive(Clone, Debug, Default)]
pub(super) struct SampleSet {
    /// The samples in their new order.
    pub slots: Vec<Slot>,
    /// The middle of the sample set at each step.
    pub centres: Vec<[f32; 2]>,
    /// The furthest that any sample gets from the centre, in metres.
    pub radius: f32,
    /// By block, then step.
    points: Vec<Points>,
    /// By block, then chunk of sixteen steps.
    envelopes: Vec<Envelope>,
    /// All the samples, by chunk of sixteen steps.
    bounds: Vec<Bounds>,
    /// The least and greatest x and y over all the samples and steps.
    extent: [[f32; 2]; 2],
}

impl SampleSet {
    #[inline(always)]
    pub fn arrange<V: Vector>(&mut self, samples: &Samples) {
        // Late enough for the samples to have spread, and early enough to be near most meetings.
        let sorting_step = samples.steps() * 3 / 5;
        self.slots.clear();
        let place =
            |sample| samples.trajectory(sample)[sorting_step].map(|metres| (metres * 1e3) as i32);
        self.slots.extend((0..samples.count()).map(|sample| Slot { sample, place: place(sample) }));
        sort_into_blocks(&mut self.slots);
        self.bound_blocks::<V>(samples);
        self.bound_whole::<V>(samples.steps());
        self.lay_out_points::<V>(samples);
    }

    pub fn blocks(&self) -> usize {
        self.slots.len().div_ceil(LANES)
    }

    #[inline(always)]
    pub fn points(&self, block: usize) -> &[Points] {
        &self.points[block * self.centres.len()..][..self.centres.len()]
    }

    #[inline(always)]
    pub fn envelopes(&self, block: usize) -> &[Envelope] {
        &self.envelopes[block * self.bounds.len()..][..self.bounds.len()]
    }

    /// False if no sample comes within `reach` (m²) of one of `other` at the same step.
    #[inline(always)]
    pub fn may_meet<V: Vector>(&self, other: &Self, fades: &[Fade], reach: f32) -> bool {
        let mut squared = 0.0;
        for (own, others) in self.extent.iter().zip(&other.extent) {
            let gap = greater(greater(own[0] - others[1], others[0] - own[1]), 0.0);
            squared += gap * gap;
        }
        if squared >= reach {
            return false;
        }
        let mut steps = 0;
        for ((own, others), fade) in self.bounds.iter().zip(&other.bounds).zip(fades) {
            steps |= within_reach::<V>(own, others, fade, reach);
        }
        steps != 0
    }

    /// Where each sample of a block begins among the coordinates.
    #[inline(always)]
    fn starts(&self, block: usize, steps: usize) -> [usize; LANES] {
        let slots = &self.slots[block * LANES..];
        std::array::from_fn(|lane| slots[lane.min(slots.len() - 1)].sample * steps * 2)
    }

    #[inline(always)]
    fn bound_blocks<V: Vector>(&mut self, samples: &Samples) {
        self.envelopes.clear();
        for block in 0..self.blocks() {
            let starts = self.starts(block, samples.steps());
            for first_step in (0..samples.steps()).step_by(LANES) {
                self.envelopes.push(Envelope::around::<V>(
                    samples.coordinates(),
                    &starts,
                    first_step,
                ));
            }
        }
    }

    #[inline(always)]
    fn bound_whole<V: Vector>(&mut self, steps: usize) {
        let chunks = steps.div_ceil(LANES);
        self.bounds.clear();
        self.bounds.extend(self.envelopes[..chunks].iter().map(|envelope| envelope.position));
        for block in self.envelopes[chunks..].chunks_exact(chunks) {
            for (whole, envelope) in self.bounds.iter_mut().zip(block) {
                for (whole, part) in whole.iter_mut().zip(&envelope.position) {
                    whole.low = V::load(&whole.low).min(V::load(&part.low)).block();
                    whole.high = V::load(&whole.high).max(V::load(&part.high)).block();
                }
            }
        }
        self.centres.resize(steps, [0.0; 2]);
        self.extent = [[f32::MAX, f32::MIN]; 2];
        for (step, centre) in self.centres.iter_mut().enumerate() {
            for (axis, interval) in self.bounds[step / LANES].iter().enumerate() {
                let (low, high) = (interval.low.0[step % LANES], interval.high.0[step % LANES]);
                centre[axis] = 0.5 * (low + high);
                self.extent[axis] =
                    [lesser(self.extent[axis][0], low), greater(self.extent[axis][1], high)];
            }
        }
    }

    #[inline(always)]
    fn lay_out_points<V: Vector>(&mut self, samples: &Samples) {
        const STEPS_IN_A_VECTOR: usize = LANES / 2;
        let steps = samples.steps();
        self.points.resize(self.blocks() * steps, Points::default());
        let mut furthest = V::splat(0.0);
        for block in 0..self.blocks() {
            let starts = self.starts(block, steps);
            for (chunk, points) in
                self.points[block * steps..][..steps].chunks_mut(STEPS_IN_A_VECTOR).enumerate()
            {
                let centres: V = read_padded(self.centres.as_flattened(), chunk * LANES);
                let mut by_sample = [centres; LANES];
                for (vector, start) in by_sample.iter_mut().zip(starts) {
                    *vector =
                        read_padded::<V>(samples.coordinates(), start + chunk * LANES) - centres;
                }
                for (points, &[x, y]) in points.iter_mut().zip(transpose(by_sample).as_chunks().0) {
                    let squared = x.mul_add(x, y * y);
                    *points = [x.block(), y.block(), squared.block()];
                    furthest = furthest.max(squared);
                }
            }
        }
        self.radius = greatest(furthest).sqrt();
    }
}

/// Halves the samples across their longer side, again and again, down to single blocks.
fn sort_into_blocks(slots: &mut [Slot]) {
    if slots.len() <= LANES {
        return;
    }
    let (mut low, mut high) = ([i32::MAX; 2], [i32::MIN; 2]);
    for Slot { place, .. } in &*slots {
        low = [low[0].min(place[0]), low[1].min(place[1])];
        high = [high[0].max(place[0]), high[1].max(place[1])];
    }
    let axis = usize::from(high[1].abs_diff(low[1]) > high[0].abs_diff(low[0]));
    let middle = slots.len().div_ceil(LANES) / 2 * LANES;
    slots.select_nth_unstable_by_key(middle, |slot| slot.place[axis]);
    let (first, second) = slots.split_at_mut(middle);
    sort_into_blocks(first);
    sort_into_blocks(second);
}
