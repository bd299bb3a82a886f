//! The importance-sampling solver in `f64`, written to be read beside the paper.

use nalgebra::{DMatrix, DVector};
use rand::RngCore;

use crate::error::Error;
use crate::player::{self, Player};
use crate::risk::{self, Risk};
use crate::stop::{Outcome, Stop};
use crate::strategy::{Strategy, Trajectory};

/// A player of [`PlainSolver`]: like [`Player`], but with samples of any type.
#[derive(Clone, Debug, PartialEq)]
pub struct PlainPlayer<S> {
    /// The pure strategies it chooses among.
    pub samples: Vec<S>,
    /// As [`Player::log_prior`].
    pub log_prior: Vec<f32>,
    /// As [`Player::cooperation`].
    pub cooperation: f32,
}

impl<S> PlainPlayer<S> {
    /// A fully cooperative player whose samples are equally likely.
    pub fn uniform(samples: Vec<S>) -> Self {
        Self { samples, log_prior: Vec::new(), cooperation: 1.0 }
    }

    /// A fully cooperative player with `count` draws from its nominal strategy.
    pub fn drawn(
        strategy: &impl Strategy<Sample = S>,
        count: usize,
        rng: &mut dyn RngCore,
    ) -> Self {
        Self::uniform((0..count).map(|_| strategy.draw(rng)).collect())
    }
}

impl From<&Player> for PlainPlayer<Trajectory> {
    fn from(player: &Player) -> Self {
        let samples =
            (0..player.samples.count()).map(|sample| player.samples.trajectory(sample).to_vec());
        Self {
            samples: samples.collect(),
            log_prior: player.log_prior.clone(),
            cooperation: player.cooperation,
        }
    }
}

/// The paper's Algorithm 2 on weighted samples, for any [`Risk`], with no shortcuts.
#[derive(Clone, Debug)]
pub struct PlainSolver {
    /// `risks[i][j]`, for j < i, is r between each sample of i (rows) and of j (columns).
    risks: Vec<Vec<DMatrix<f64>>>,
    cooperation: Vec<f64>,
    /// ln p′ᵢ
    log_nominal: Vec<DVector<f64>>,
    /// pᵢ
    weights: Vec<DVector<f64>>,
}

impl PlainSolver {
    /// Evaluates every risk, and starts each player at its nominal strategy.
    ///
    /// # Errors
    /// If a player has no allowed sample or a bad prior or cooperation, or if a risk is negative
    /// or not finite.
    pub fn new<S>(players: &[PlainPlayer<S>], risk: &impl Risk<S>) -> Result<Self, Error> {
        let mut solver =
            Self { risks: vec![], cooperation: vec![], log_nominal: vec![], weights: vec![] };
        for (i, PlainPlayer { samples, log_prior, cooperation }) in players.iter().enumerate() {
            player::validate_preferences(samples.len(), log_prior, *cooperation)
                .map_err(|cause| Error::Player { player: i, cause })?;
            let tables = players[..i].iter().map(|other| risk_table(samples, &other.samples, risk));
            solver.risks.push(tables.collect::<Result<_, _>>()?);
            let log_nominal = log_normalised(DVector::from_fn(samples.len(), |s, _| {
                log_prior.get(s).map_or(0.0, |&p| p.into())
            }));
            solver.weights.push(log_nominal.map(f64::exp));
            solver.log_nominal.push(log_nominal);
            solver.cooperation.push((*cooperation).into());
        }
        Ok(solver)
    }

    /// Sweeps from the present weights until `stop` says to stop.
    pub fn solve(&mut self, stop: Stop) -> Outcome {
        stop.run(self.potential(), || {
            (0..self.weights.len()).for_each(|i| self.respond(i));
            self.potential()
        })
    }

    /// The Bayesian update of one player: pᵢ(s) ∝ p′ᵢ(s) · exp(−βᵢ · Σⱼ E_pⱼ\[r\](s)).
    pub fn respond(&mut self, player: usize) {
        let cost = |risk: f64| (self.cooperation[player] * risk.min(f64::MAX)).min(f64::MAX);
        let costs = DVector::from(self.expected_risk(player)).map(cost);
        self.weights[player] = log_normalised(&self.log_nominal[player] - costs).map(f64::exp);
    }

    /// A player's weights, which sum to 1.
    pub fn weights(&self, player: usize) -> &[f64] {
        self.weights[player].as_slice()
    }

    /// Σⱼ E_pⱼ\[r\](s) for each sample s of a player, against the others' present weights.
    pub fn expected_risk(&self, player: usize) -> Vec<f64> {
        let others = (0..self.weights.len()).filter(|&j| j != player);
        others
            .fold(DVector::zeros(self.weights[player].len()), |sum, j| {
                sum + self.risk_from(player, j)
            })
            .data
            .into()
    }

    /// Σᵢ Σⱼ₍ⱼ<ᵢ₎ E_pᵢ,pⱼ\[r\], over the pairs in which someone cooperates.
    pub fn joint_risk(&self) -> f64 {
        let pairs = (0..self.weights.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let negotiating =
            pairs.filter(|&(i, j)| self.cooperation[i] > 0.0 || self.cooperation[j] > 0.0);
        negotiating.map(|(i, j)| self.weights[i].dot(&self.risk_from(i, j))).sum()
    }

    /// The KL divergence D(pᵢ ‖ p′ᵢ) of a player from its nominal strategy.
    pub fn divergence(&self, player: usize) -> f64 {
        let terms = self.weights[player].iter().zip(&self.log_nominal[player]);
        terms.filter(|(p, _)| **p > 0.0).map(|(p, log_nominal)| p * (p.ln() - log_nominal)).sum()
    }

    /// F = joint risk + Σᵢ D(pᵢ ‖ p′ᵢ) / βᵢ, which no update raises.
    pub fn potential(&self) -> f64 {
        let cooperating = self.cooperation.iter().enumerate().filter(|(_, beta)| **beta > 0.0);
        self.joint_risk() + cooperating.map(|(i, beta)| self.divergence(i) / beta).sum::<f64>()
    }

    /// E_pⱼ\[r\](s) for each sample s of player i.
    fn risk_from(&self, i: usize, j: usize) -> DVector<f64> {
        if j < i {
            &self.risks[i][j] * &self.weights[j]
        } else {
            self.risks[j][i].tr_mul(&self.weights[j])
        }
    }
}

fn risk_table<S>(rows: &[S], columns: &[S], risk: &impl Risk<S>) -> Result<DMatrix<f64>, Error> {
    let values = columns
        .iter()
        .flat_map(|column| rows.iter().map(move |row| risk::checked(risk, row, column)));
    Ok(DMatrix::from_vec(rows.len(), columns.len(), values.collect::<Result<_, _>>()?))
}

/// Shifts logarithms so that their exponentials sum to 1, without overflow or 0/0.
fn log_normalised(logs: DVector<f64>) -> DVector<f64> {
    let shifted = logs.add_scalar(-logs.max());
    shifted.add_scalar(-shifted.map(f64::exp).sum().ln())
}
