//! Tests of the game through its public interface.

use brne::{FastSolver, Logistic, Player, Stop};

#[test]
fn a_player_moves_its_weight_away_from_one_who_stands_still() {
    let mut players = [Player::default(), Player::default()];
    players[0].samples.reset(2, 1);
    players[0].samples.set(1, 0, [0.5, 0.0]);
    players[1].samples.reset(1, 1);
    let risk = Logistic { steepness: 4.0, exponent: 1.0, height: 2.0 };
    let mut solver = FastSolver::new();
    solver.solve(&players, &risk, Stop::after(3)).unwrap();
    let expected = 1.0 / (1.0 + (risk.at(0.5) - risk.at(0.0)).exp());
    assert!((f64::from(solver.weights(0)[1]) - expected).abs() < 1e-5);
}
