//! The solver that the robot uses.

use crate::error::require_not_negative;
use crate::simd::vectorised;
use crate::{Error, Logistic, Outcome, Player, Stop, player};

type Block = [f32; 16];

#[derive(Clone, Debug, Default)]
struct Seat {
    /// x and y of 16 samples, by block and then step.
    points: Vec<[Block; 2]>,
    /// The least and greatest x and y at each step.
    bounds: Vec<[f32; 4]>,
    prior: Vec<f64>,
    weights: Vec<f32>,
    risks: Vec<f32>,
}

#[derive(Clone, Debug)]
struct Pair {
    players: [usize; 2],
    start: usize,
}

/// The importance-sampling solver in `f32` and SIMD.
#[derive(Clone, Debug, Default)]
pub struct FastSolver {
    seats: Vec<Seat>,
    pairs: Vec<Pair>,
    tables: Vec<Block>,
    near: Vec<(usize, f32)>,
}

impl FastSolver {
    /// A solver with empty buffers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Solves the game in which every pair of players has the same risk.
    pub fn solve(
        &mut self,
        players: &[Player],
        risk: &Logistic,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        self.solve_with(players, |_, _| Some(*risk), &[], stop)
    }

    /// Solves with a risk for each pair, and `fade[step]` m² added to squared distances.
    pub fn solve_with(
        &mut self,
        players: &[Player],
        pair_risk: impl Fn(usize, usize) -> Option<Logistic>,
        fade: &[f32],
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let steps = player::validate(players)?;
        fade.iter().try_for_each(|&value| require_not_negative("fade", value.into()))?;
        self.seats.resize_with(players.len(), Seat::default);
        self.seats.iter_mut().zip(players).for_each(|(seat, player)| seat.load(player));
        self.pairs.clear();
        self.tables.clear();
        for a in 0..players.len() {
            for b in a + 1..players.len() {
                let Some(risk) = pair_risk(a, b) else { continue };
                risk.validate()?;
                let reach = ((2e6 * risk.height).ln().max(0.0) / risk.steepness)
                    .powf(1.0 / risk.exponent) as f32;
                self.near.clear();
                self.near.extend(
                    (0..steps).map(|t| (t, fade.get(t).copied().unwrap_or(0.0))).filter(
                        |&(t, fade)| {
                            let (p, q) = (self.seats[a].bounds[t], self.seats[b].bounds[t]);
                            let gap =
                                |k: usize| (p[k] - q[k + 2]).max(q[k] - p[k + 2]).max(0.0).powi(2);
                            gap(0) + gap(1) + fade < reach
                        },
                    ),
                );
                if !self.near.is_empty() {
                    self.pairs.push(Pair { players: [a, b], start: self.tables.len() });
                    vectorised(
                        #[inline(always)]
                        || self.fill_table(&players[a], b, &risk),
                    );
                }
            }
        }
        let mut sweep = |respond| {
            vectorised(
                #[inline(always)]
                || self.sweep(players, respond),
            )
        };
        Ok(stop.run(sweep(false), || sweep(true)))
    }

    #[inline(always)]
    fn fill_table(&mut self, first: &Player, second: usize, risk: &Logistic) {
        for sample in 0..first.samples.count() {
            let path = first.samples.trajectory(sample);
            for block in self.seats[second].points.chunks_exact(path.len()) {
                let mut least = [f32::MAX; 16];
                for &(t, fade) in &self.near {
                    let ([xs, ys], [x, y]) = (&block[t], path[t]);
                    for l in 0..16 {
                        let squared = (xs[l] - x).powi(2) + (ys[l] - y).powi(2) + fade;
                        least[l] = if squared < least[l] { squared } else { least[l] };
                    }
                }
                for value in &mut least {
                    *value = match risk.exponent {
                        1.0 => *value,
                        2.0 => value.powi(2),
                        3.0 => value.powi(3),
                        other => value.powf(other as f32),
                    };
                }
                for value in &mut least {
                    let x = (*value * risk.steepness as f32).min(40.0) * -std::f32::consts::LOG2_E;
                    let shifted = x + 12_582_912.0;
                    let r = (x - (shifted - 12_582_912.0)) * std::f32::consts::LN_2;
                    let series =
                        ((((r * (1.0 / 120.0) + 1.0 / 24.0) * r + 1.0 / 6.0) * r + 0.5) * r + 1.0)
                            * r
                            + 1.0;
                    let decay =
                        f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23));
                    *value = 2.0 * risk.height as f32 * decay / (1.0 + decay);
                }
                self.tables.push(least);
            }
        }
    }

    #[inline(always)]
    fn sweep(&mut self, players: &[Player], respond: bool) -> f64 {
        let mut potential = 0.0;
        for (index, player) in players.iter().enumerate() {
            let mut risks = std::mem::take(&mut self.seats[index].risks);
            risks.fill(0.0);
            let mut earlier = Vec::new();
            for later in [false, true] {
                for pair in
                    self.pairs.iter().filter(|pair| pair.players[usize::from(!later)] == index)
                {
                    self.add_risk(pair, index, &mut risks);
                }
                if !later {
                    earlier.clone_from(&risks);
                }
            }
            let seat = &mut self.seats[index];
            let beta = f64::from(player.cooperation);
            if respond && beta > 0.0 {
                let score = |i: usize| seat.prior[i] - beta * f64::from(risks[i]);
                let best = (0..risks.len()).map(score).fold(f64::MIN, f64::max);
                let total: f64 = (0..risks.len()).map(|i| (score(i) - best).exp()).sum();
                for (i, risk) in risks.iter().enumerate() {
                    let weight = (score(i) - best).exp() / total;
                    seat.weights[i] = if weight < 1e-15 { 0.0 } else { weight as f32 };
                    potential -= weight * f64::from(*risk);
                }
                potential -= (best + total.ln()) / beta;
            }
            potential +=
                earlier.iter().zip(&seat.weights).map(|(r, w)| f64::from(r * w)).sum::<f64>();
            seat.risks = risks;
        }
        potential
    }

    #[inline(always)]
    fn add_risk(&self, pair: &Pair, player: usize, out: &mut [f32]) {
        let [first, second] = pair.players.map(|index| &self.seats[index].weights);
        let rows = self.tables[pair.start..]
            .as_flattened()
            .chunks_exact(second.len().next_multiple_of(16));
        if player == pair.players[0] {
            for (risk, row) in out.iter_mut().zip(rows) {
                let mut sums = [0.0; 16];
                for (values, weights) in row.chunks(16).zip(second.chunks(16)) {
                    sums.iter_mut()
                        .zip(values)
                        .zip(weights)
                        .for_each(|((sum, v), w)| *sum += v * w);
                }
                *risk += sums.iter().sum::<f32>();
            }
        } else {
            for (weight, row) in first.iter().zip(rows) {
                out.iter_mut().zip(row).for_each(|(risk, value)| *risk += weight * value);
            }
        }
    }

    /// A player's weights after the last solve. They sum to 1.
    pub fn weights(&self, player: usize) -> &[f32] {
        &self.seats[player].weights
    }

    /// Each sample's expected risk, summed over the others, at the player's last update.
    pub fn expected_risk(&self, player: usize) -> &[f32] {
        &self.seats[player].risks
    }

    /// Writes the expected risk of each of `player`'s samples against `other`'s final weights.
    pub fn expected_risk_between(&self, player: usize, other: usize, out: &mut [f32]) {
        out.fill(0.0);
        if let Some(pair) =
            self.pairs.iter().find(|pair| pair.players == [player.min(other), player.max(other)])
        {
            vectorised(
                #[inline(always)]
                || self.add_risk(pair, player, out),
            );
        }
    }
}

impl Seat {
    fn load(&mut self, player: &Player) {
        let (count, steps) = (player.samples.count(), player.samples.steps());
        self.points.clear();
        self.points.resize(count.div_ceil(16) * steps, [[0.0; 16]; 2]);
        self.bounds.clear();
        self.bounds.resize(steps, [f32::MAX, f32::MAX, f32::MIN, f32::MIN]);
        for sample in 0..count {
            for (t, &[x, y]) in player.samples.trajectory(sample).iter().enumerate() {
                let [xs, ys] = &mut self.points[sample / 16 * steps + t];
                (xs[sample % 16], ys[sample % 16]) = (x, y);
                let b = self.bounds[t];
                self.bounds[t] = [b[0].min(x), b[1].min(y), b[2].max(x), b[3].max(y)];
            }
        }
        self.prior.clear();
        self.prior.extend((0..count).map(|sample| f64::from(player.log_prior_of(sample))));
        let best = self.prior.iter().copied().fold(f64::MIN, f64::max);
        let log_total = self.prior.iter().map(|p| (p - best).exp()).sum::<f64>().ln();
        self.prior.iter_mut().for_each(|p| *p = *p - best - log_total);
        self.weights.clear();
        self.weights.extend(self.prior.iter().map(|p| p.exp() as f32));
        self.risks.clear();
        self.risks.resize(count, 0.0);
    }
}
