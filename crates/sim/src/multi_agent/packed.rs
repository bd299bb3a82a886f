//! Trajectories laid out for the solvers that take risks one pair at a time. Rejection sampling
//! needs some ten million of those for one game, and this layout lets the compiler vectorise each.

use brne::{Logistic, Risk, Trajectory};

use crate::published::STEPS;

const LANES: usize = 4;
const BLOCKS: usize = STEPS.div_ceil(LANES);
/// Entries of the table of risks. Interpolation between them is good to one part in 200,000.
const ENTRIES: usize = 4096;
/// The table ends where steepness times the squared distance is this, at 3e-11 of the height.
const TAIL: f64 = 25.0;

/// Blocks of x and y; the last point is repeated to fill the last block.
pub(super) struct Packed([[[f32; LANES]; 2]; BLOCKS]);

impl Packed {
    pub fn new(points: &Trajectory) -> Self {
        use std::array::from_fn;
        let point = |step: usize| points[step.min(STEPS - 1)];
        Self(from_fn(|block| from_fn(|axis| from_fn(|lane| point(block * LANES + lane)[axis]))))
    }

    pub fn points(&self) -> Trajectory {
        let points = self.0.iter().flat_map(|[xs, ys]| xs.iter().zip(ys).map(|(&x, &y)| [x, y]));
        points.take(STEPS).collect()
    }
}

/// A [`Logistic`] of exponent 1, tabulated by squared distance.
pub(super) struct TabulatedRisk {
    entries_per_square_metre: f64,
    table: Vec<f64>,
}

impl TabulatedRisk {
    pub fn new(risk: &Logistic) -> Self {
        let entries_per_square_metre = ENTRIES as f64 * risk.steepness / TAIL;
        let entry = |index: usize| risk.at((index as f64 / entries_per_square_metre).sqrt());
        Self { entries_per_square_metre, table: (0..ENTRIES).map(entry).collect() }
    }
}

impl Risk<Packed> for TabulatedRisk {
    fn between(&self, a: &Packed, b: &Packed) -> f64 {
        let mut least = [f32::MAX; LANES];
        for ([ax, ay], [bx, by]) in a.0.iter().zip(&b.0) {
            least = std::array::from_fn(|lane| {
                let (dx, dy) = (ax[lane] - bx[lane], ay[lane] - by[lane]);
                let squared = dx * dx + dy * dy;
                if squared < least[lane] { squared } else { least[lane] }
            });
        }
        let squared = least.into_iter().fold(f32::MAX, |a, b| if b < a { b } else { a });
        let place = f64::from(squared) * self.entries_per_square_metre;
        let index = place as u32;
        match self.table.get(index as usize..) {
            Some(&[below, above, ..]) => below + (above - below) * (place - f64::from(index)),
            _ => 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::published::{GameSettings, trajectory};
    use brne_navigator::Point;

    #[test]
    fn the_tabulated_risk_is_the_logistic() {
        let exact = GameSettings::default().risk();
        let tabulated = TabulatedRisk::new(&exact);
        let walk = trajectory(|step| Point::new(0.1 * step, 1.0));
        assert_eq!(Packed::new(&walk).points(), walk);
        for number in 0..200 {
            let place = Point::new(0.03 * f64::from(number), 1.0 + 0.01 * f64::from(number));
            let stand = trajectory(|_| place);
            let expected = exact.between(&walk, &stand);
            let found = tabulated.between(&Packed::new(&walk), &Packed::new(&stand));
            assert!((found - expected).abs() < 1e-4 * expected + 1e-8, "{found}, {expected}");
        }
    }
}
