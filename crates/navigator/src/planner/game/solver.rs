//! The paper's Bayesian update, for players who may not be answering at all.
//!
//! With the chance `cooperation` a player best-responds, and otherwise keeps to a fixed strategy.
//! Others face the mixture of the two. Risks come as tables, and only for pairs who can meet.

use nalgebra::{DMatrix, DVector};

pub(super) struct Player {
    /// The logarithm of the nominal strategy, up to a constant.
    pub log_prior: DVector<f32>,
    /// 1/s: nats of aversion for each second of risk.
    pub aversion: f32,
    pub cooperation: f32,
    /// Their weights if they do not respond, and if they do.
    pub fixed: DVector<f32>,
    pub response: DVector<f32>,
    /// The mixture that others face.
    pub weights: DVector<f32>,
}

/// s of risk between each sample of one player (rows) and each sample of another (columns).
pub(super) struct Link {
    pub rows: usize,
    pub columns: usize,
    pub risks: DMatrix<f32>,
}

impl Player {
    /// A player who starts at the nominal strategy, and always responds.
    pub fn new(log_prior: DVector<f32>, aversion: f32) -> Self {
        let weights = softmax(log_prior.clone());
        let (fixed, response) = (weights.clone(), weights.clone());
        Self { log_prior, aversion, cooperation: 1.0, fixed, response, weights }
    }

    /// From now on they respond only with this chance, and otherwise keep their present weights.
    pub fn doubt(&mut self, cooperation: f32) {
        self.fixed.copy_from(&self.weights);
        self.cooperation = cooperation;
    }

    /// p(s) ∝ p′(s) · exp(−β · risk(s))
    pub fn response_to(&self, risks: DVector<f32>) -> DVector<f32> {
        softmax(&self.log_prior - risks * self.aversion)
    }

    /// s: the risk that is left once they have answered `risks` from their fixed strategy, plus the
    /// effort of the answer.
    pub fn free_energy(&self, risks: &[f32]) -> f32 {
        let kept = |(weight, &risk): (&f32, &f32)| {
            if risk > 0.0 { weight * (-self.aversion * risk).exp() } else { *weight }
        };
        let kept: f32 = self.fixed.iter().zip(risks).map(kept).sum();
        if kept > 1e-30 {
            -kept.ln() / self.aversion
        } else {
            // Every answer is so bad that the effort is nothing beside it.
            let least = risks.iter().copied().fold(f32::INFINITY, f32::min);
            least.max(-(1e-30_f32.ln()) / self.aversion)
        }
    }
}

/// The risk of each of a player's samples against the others' present weights.
pub(super) fn expected_risks<'a>(
    players: &[Player],
    links: impl IntoIterator<Item = &'a Link>,
    player: usize,
) -> DVector<f32> {
    let mut risks = DVector::zeros(players[player].weights.len());
    for link in links {
        if link.rows == player {
            let weighted = link.risks.column_iter().zip(&players[link.columns].weights);
            for (column, &weight) in weighted.filter(|(_, weight)| **weight > 1e-7) {
                risks.axpy(weight, &column, 1.0);
            }
        } else if link.columns == player {
            risks.gemv_tr(1.0, &link.risks, &players[link.rows].weights, 1.0);
        }
    }
    risks
}

/// Updates one player. No update raises the game's potential.
pub(super) fn respond(players: &mut [Player], links: &[Link], player: usize) {
    let risks = expected_risks(players, links, player);
    let player = &mut players[player];
    player.response = player.response_to(risks);
    player.weights = player.fixed.lerp(&player.response, player.cooperation);
}

fn softmax(mut logs: DVector<f32>) -> DVector<f32> {
    let most = logs.max();
    // Weights too small to matter would be subnormal, and slow.
    logs.apply(|log| *log = if *log > most - 40.0 { (*log - most).exp() } else { 0.0 });
    let total = logs.sum();
    logs / total
}

#[cfg(test)]
mod tests {
    use brne::{PlainPlayer, PlainSolver};
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;

    const PLAYERS: usize = 5;
    const SAMPLES: usize = 7;

    fn random_game(rng: &mut Pcg64Mcg) -> (Vec<Player>, Vec<Link>) {
        let mut player = |_| {
            let log_prior = DVector::from_fn(SAMPLES, |_, _| rng.random_range(-3.0..0.0));
            Player::new(log_prior, rng.random_range(0.5..10.0))
        };
        let players = (0..PLAYERS).map(&mut player).collect();
        let pairs = (0..PLAYERS).flat_map(|rows| (0..rows).map(move |columns| (rows, columns)));
        let link = |(rows, columns)| {
            let risks = DMatrix::from_fn(SAMPLES, SAMPLES, |_, _| rng.random::<f32>().powi(3));
            Link { rows, columns, risks }
        };
        (players, pairs.map(link).collect())
    }

    /// The expected risk over all pairs, plus each response's divergence, weighted by its chance.
    fn potential(players: &[Player], links: &[Link]) -> f32 {
        let risk =
            |it: &Link| players[it.rows].weights.dot(&(&it.risks * &players[it.columns].weights));
        let effort = |player: &Player| {
            let pairs =
                player.response.zip_map(&softmax(player.log_prior.clone()), |p, nominal| {
                    if p > 0.0 { p * (p / nominal).ln() } else { 0.0 }
                });
            player.cooperation * pairs.sum() / player.aversion
        };
        links.iter().map(risk).sum::<f32>() + players.iter().map(effort).sum::<f32>()
    }

    #[test]
    fn with_no_doubt_it_is_the_papers_algorithm() {
        let (mut players, links) = random_game(&mut Pcg64Mcg::seed_from_u64(0));
        let plain = |(index, player): (usize, &Player)| PlainPlayer {
            samples: (0..SAMPLES).map(|sample| (index, sample)).collect(),
            log_prior: player.log_prior.as_slice().to_vec(),
            cooperation: player.aversion,
        };
        let risk = |a: &(usize, usize), b: &(usize, usize)| {
            let (row, column) = (a.max(b), a.min(b));
            let link = links.iter().find(|it| (it.rows, it.columns) == (row.0, column.0));
            f64::from(link.unwrap().risks[(row.1, column.1)])
        };
        let plain: Vec<_> = players.iter().enumerate().map(plain).collect();
        let mut paper = PlainSolver::new(&plain, &risk).unwrap();
        for player in (0..PLAYERS).cycle().take(3 * PLAYERS) {
            respond(&mut players, &links, player);
            paper.respond(player);
            let mut pairs = players[player].weights.iter().zip(paper.weights(player));
            assert!(pairs.all(|(ours, theirs)| (f64::from(*ours) - theirs).abs() < 1e-4));
        }
    }

    #[test]
    fn no_update_raises_the_potential_whoever_is_doubted() {
        for seed in 0..50 {
            let rng = &mut Pcg64Mcg::seed_from_u64(seed);
            let (mut players, links) = random_game(rng);
            players.iter_mut().for_each(|player| player.doubt(rng.random()));
            let first = potential(&players, &links);
            for player in (0..PLAYERS).cycle().take(3 * PLAYERS) {
                let before = potential(&players, &links);
                respond(&mut players, &links, player);
                assert!(potential(&players, &links) <= before + 1e-5, "seed {seed}");
            }
            assert!(potential(&players, &links) < first - 1e-3, "seed {seed}");
        }
    }
}
