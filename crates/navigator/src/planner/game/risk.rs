//! The risk between a trajectory of the robot and each answer of a person.
//!
//! It is the cube of how far they come into a band round the robot's personal space, summed over
//! time. So a blow costs more than a graze, and a robot with no good option takes the least bad.
//! It fades with look-ahead time, because a conflict that is far off can still be avoided later.

use crate::geometry::{Point, direction, unrotate};
use crate::motion::RoundedBox;
use crate::planner::rollout::Rollout;
use crate::prediction::{Forecast, displacement};
use crate::snapshot::Snapshot;

/// m of band round the personal space of someone whose place is certain, and the standard deviations
/// of doubt that add to it.
const BAND: f64 = 0.15;
const BAND_SIGMAS: f64 = 4.5;

/// The band at one moment. Its `nearness` is the cube root of a risk, so that it is linear in the gap.
#[derive(Clone, Copy)]
pub(super) struct Band {
    /// m between the two shapes' cores at which it begins, and its nearness for each metre further in.
    pub range: f64,
    pub slope: f64,
}

impl Band {
    /// For shapes that are too close at `distance`, and whose places are in doubt by `blur`.
    pub fn new(snapshot: &Snapshot, time: f64, distance: f64, blur: f64) -> Self {
        let costs = snapshot.params.costs();
        let width = BAND + BAND_SIGMAS * blur;
        // A slow robot cannot leave for later what it takes so long to get out of.
        let dodge = snapshot.limits.time_to_move_aside(snapshot.personal_distance());
        let foresight = costs.foresight.max(dodge + snapshot.params.robot().command_delay);
        let height = costs.close_call * (-time / foresight).exp();
        Self { range: distance + width, slope: height.cbrt() / width }
    }
}

/// One person over the horizon.
pub(super) struct Threat {
    shape: RoundedBox,
    moments: Vec<Moment>,
}

struct Moment {
    step: usize,
    /// Half the number of steps that it stands for.
    half_steps: f64,
    /// Where a steady walk has them, and how far it takes them in those steps.
    position: Point,
    half_stride: Point,
    displacement: f64,
    band: Band,
    /// m from the robot's centre beyond which no answer comes into the band.
    reach: f64,
}

impl Threat {
    pub fn new(snapshot: &Snapshot, person: &Forecast) -> Self {
        let (horizon, shape, walk) =
            (snapshot.horizon(), snapshot.footprint.outline(), &person.walk);
        let distance = shape.radius + walk.track.radius + snapshot.params.people().personal_space;
        let moment = |(step, half_steps): (usize, f64)| {
            let (time, half_span) = (horizon.time(step), horizon.step * half_steps);
            let band = Band::new(snapshot, time, distance, walk.blur_at(time));
            let band = Band { slope: band.slope * (2.0 * half_span).cbrt(), ..band };
            let (position, displacement) = (walk.position_at(time), displacement(time));
            let half_stride = walk.position_at(time + half_span) - position;
            let reach = band.range
                + shape.centre.norm()
                + shape.half_size.norm()
                + person.answers.largest * displacement;
            let away = (position - snapshot.pose.position()).norm() - half_stride.norm();
            (away < reach + snapshot.limits.reach(time + half_span)).then_some(Moment {
                step,
                half_steps,
                position,
                half_stride,
                displacement,
                band,
                reach,
            })
        };
        // Far ahead the band is wide, and every other step is enough.
        let near = horizon.steps / 4;
        let (soon, later) = (1..=near, (near + 1..=horizon.steps).step_by(2));
        let steps = soon.map(|step| (step, 0.5)).chain(later.map(|step| (step, 1.0)));
        Self { shape, moments: steps.filter_map(moment).collect() }
    }

    /// Writes the risk of `rollout` against each answer of `person`, in seconds.
    pub fn risks(&self, person: &Forecast, rollout: &Rollout, risks: &mut [f32]) {
        risks.fill(0.0);
        let [half_length, half_width] = self.shape.half_size.cast::<f32>().into();
        // After the goal the robot stands, whoever comes.
        for moment in self.moments.iter().take_while(|it| it.step <= rollout.stages.len()) {
            let state = &rollout.stages[moment.step - 1].state;
            let offset = moment.position - state.position;
            // Between steps the two slide past each other.
            let stride = state.position - rollout.points[moment.step - 1];
            let slide = moment.half_stride - stride * moment.half_steps;
            let length = slide.norm();
            if offset.norm_squared() > (moment.reach + length).powi(2) {
                continue;
            }
            let local = |vector| <[f32; 2]>::from(unrotate(vector, state.heading).cast::<f32>());
            let ([x, y], [along_x, along_y]) = (local(offset), local(direction(slide)));
            let (x, y) = (x - self.shape.centre.x as f32, y - self.shape.centre.y as f32);
            let [cos, sin] = (state.heading * moment.displacement).cast::<f32>().into();
            let (length, slope) = (length as f32, moment.band.slope as f32);
            let top = moment.band.range as f32 * slope;
            let answers = person.answers.x.iter().zip(&person.answers.y);
            for (risk, (change_x, change_y)) in risks.iter_mut().zip(answers) {
                let x = x + cos * change_x + sin * change_y;
                let y = y + cos * change_y - sin * change_x;
                let slid = larger(-length, -larger(-length, -(x * along_x + y * along_y)));
                let x = larger((x - slid * along_x).abs() - half_length, 0.0);
                let y = larger((y - slid * along_y).abs() - half_width, 0.0);
                let near = larger(top - slope * (x * x + y * y).sqrt(), 0.0);
                *risk += near * near * near;
            }
        }
    }
}

/// Unlike `f32::max`, this is one vector instruction.
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
