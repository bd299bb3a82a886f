//! Bad games are refused with the place and the cause.

use brne::{FastSolver, Logistic, PlainPlayer, PlainSolver, Player, Samples, Stop};

use crate::scenes::{ROBOT_RISK, circle};

fn refusal(players: &[Player], risk: Logistic, fade: &[f32]) -> String {
    let mut solver = FastSolver::new();
    solver.solve(&circle(2, 3, 4, 1), &ROBOT_RISK, Stop::after(1)).unwrap();
    let error = solver.solve_with(players, |_, _| Some(risk), fade, Stop::after(1)).unwrap_err();

    assert!(
        solver.weights(0).is_empty() && solver.expected_risk(0).is_empty(),
        "an earlier game's results are still offered"
    );
    error.to_string()
}

#[test]
fn a_bad_player_is_named() {
    let check = |spoil: fn(&mut Player), cause: &str| {
        let mut players = circle(3, 3, 4, 1);
        spoil(&mut players[2]);
        let message = refusal(&players, ROBOT_RISK, &[]);
        assert!(message.starts_with("player 2: ") && message.contains(cause), "{message}");
    };
    check(|player| player.samples.reset(0, 4), "no samples");
    check(|player| player.samples.reset(3, 0), "no steps");
    check(|player| player.samples.reset(3, 5), "has 5 steps, but player 0 has 4");
    check(
        |player| player.samples.trajectory_mut(1)[3] = [0.0, f32::NAN],
        "sample 1, step 3 has the coordinate NaN",
    );
    check(
        |player| player.samples.trajectory_mut(2)[0] = [-2e9, 0.0],
        "sample 2, step 0 has the coordinate -2e9",
    );
    check(|player| player.cooperation = -1.0, "cooperation is -1");
    check(|player| player.cooperation = f32::NAN, "cooperation is NaN");
    check(|player| player.log_prior = vec![0.0; 2], "has 3 samples, but a prior for 2");
    check(|player| player.log_prior = vec![0.0, f32::INFINITY, 0.0], "sample 1 is inf");
    check(|player| player.log_prior = vec![f32::NEG_INFINITY; 3], "every sample is forbidden");
}

#[test]
fn a_bad_risk_or_fade_is_named() {
    let players = circle(2, 3, 4, 1);
    assert!(
        refusal(&players, Logistic { steepness: 0.0, ..ROBOT_RISK }, &[])
            .contains("steepness is 0")
    );
    assert!(
        refusal(&players, Logistic { exponent: f64::NAN, ..ROBOT_RISK }, &[])
            .contains("exponent is NaN")
    );
    assert!(
        refusal(&players, Logistic { height: -1.0, ..ROBOT_RISK }, &[]).contains("height is -1")
    );
    assert!(refusal(&players, ROBOT_RISK, &[0.0; 3]).contains("length of fade is 3"));
    assert!(refusal(&players, ROBOT_RISK, &[0.0, -0.5, 0.0, 0.0]).contains("fade is -0.5"));
}

#[test]
fn a_game_past_the_limits_is_refused_before_its_tables_are_made() {
    let standing = |count, steps| {
        let mut player = Player::default();
        player.samples.reset(count, steps);
        player
    };
    let memory = allocation_counter::measure(|| {
        assert!(refusal(&vec![standing(30_000, 1); 2], ROBOT_RISK, &[]).contains("2 GiB"));
        assert!(refusal(&vec![standing(1, 1); 10_001], ROBOT_RISK, &[]).contains("10,000 players"));
        assert!(refusal(&[standing(1, 10_001)], ROBOT_RISK, &[]).contains("10,000 steps"));
        assert!(
            refusal(&vec![standing(1, 10_000); 700], ROBOT_RISK, &[])
                .contains("100 million points")
        );
    });
    assert!(memory.bytes_max < 100 << 20, "{memory:?}");
    assert!(
        FastSolver::new().set_threads(0).is_err() && FastSolver::new().set_threads(257).is_err()
    );
}

#[test]
fn uneven_trajectories_are_refused() {
    let error = Samples::from_trajectories(&[vec![[0.0; 2]; 3], vec![[0.0; 2]; 2]]).unwrap_err();
    assert_eq!(error.to_string(), "sample 1 has 2 steps, but sample 0 has 3");
}

#[test]
fn the_plain_solver_refuses_a_bad_player_and_a_callers_bad_risk() {
    let players = [PlainPlayer::uniform(vec![1.0]), PlainPlayer::uniform(vec![2.0])];
    for value in [f64::NAN, f64::INFINITY, -1.0] {
        let error = PlainSolver::new(&players, &|_: &f64, _: &f64| value).unwrap_err();
        assert!(
            error.to_string().starts_with(&format!("the risk between two samples is {value}")),
            "{error}"
        );
    }
    let error =
        PlainSolver::new(&[PlainPlayer::uniform(vec![])], &|_: &f64, _: &f64| 0.0).unwrap_err();
    assert_eq!(error.to_string(), "player 0: has no samples");
}
