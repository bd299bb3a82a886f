//! Threads and memory.

use allocation_counter::measure;
use brne::{FastSolver, Logistic, Stop};

use crate::random_games::Game;
use crate::scenes::{ROBOT_RISK, circle, crowd};

fn results(game: &Game, solver: &mut FastSolver) -> (f64, Vec<Vec<f32>>) {
    let potential = game.solve(solver, Stop::after(5)).potential;
    let both = |player| [solver.weights(player), solver.expected_risk(player)].concat();
    (potential, (0..game.players.len()).map(both).collect())
}

fn varied_games() -> Vec<Game> {
    let mut games = vec![
        Game::with_one_risk(circle(4, 600, 20, 1), ROBOT_RISK),
        Game::with_one_risk(circle(3, 300, 9, 1), Logistic { height: 100.0, ..ROBOT_RISK }),
        Game::with_one_risk(crowd(31, 1), ROBOT_RISK),
    ];
    games.extend((0..10).map(Game::small));
    games
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let games = varied_games();
    let expected: Vec<_> = games.iter().map(|game| results(game, &mut FastSolver::new())).collect();
    for threads in [2, 3, 7] {
        let mut solver = FastSolver::new();
        solver.set_threads(threads).unwrap();
        for (index, (game, expected)) in games.iter().zip(&expected).enumerate() {
            assert!(results(game, &mut solver) == *expected, "game {index}, {threads} threads");
        }
    }
}

#[test]
fn nothing_of_an_earlier_game_reaches_a_later_one() {
    let (games, mut used) = (varied_games(), FastSolver::new());
    for (index, game) in games.iter().chain(games.iter().rev()).enumerate() {
        assert!(results(game, &mut used) == results(game, &mut FastSolver::new()), "solve {index}");
    }
}

#[test]
fn a_warm_solver_allocates_nothing_as_the_crowd_changes() {
    let mut solver = FastSolver::new();
    let risk = Logistic { height: 50.0, ..ROBOT_RISK };
    let crowds: Vec<_> = (0..20).map(|seed| crowd(31 - seed as usize, seed)).collect();
    let wide = Logistic { steepness: 0.01, ..risk };
    assert!(
        measure(|| assert!(solver.solve(&crowds[0], &wide, Stop::after(5)).is_ok())).count_total
            > 0
    );
    let warm = measure(|| {
        for players in crowds.iter().chain(crowds.iter().rev()) {
            solver.solve_with(players, |_, _| Some(risk), &[0.01; 16], Stop::after(5)).unwrap();
        }
    });
    assert_eq!(warm.count_total, 0);
}

#[test]
fn ten_times_the_people_at_the_same_density_take_at_most_fifteen_times_the_memory() {
    let [few, many] = [32, 320].map(|people| {
        let bytes = (0..4).map(|seed| {
            let players = crowd(people, seed);
            measure(|| {
                assert!(FastSolver::new().solve(&players, &ROBOT_RISK, Stop::after(1)).is_ok())
            })
            .bytes_max
        });
        bytes.sum::<u64>() / 4
    });
    println!("32 people take {few} bytes, and 320 take {many}");
    assert!(many <= 15 * few);
}

#[test]
fn a_solver_can_move_to_a_worker_thread() {
    let mut solver = FastSolver::new();
    let worker =
        std::thread::spawn(move || solver.solve(&circle(2, 5, 5, 1), &ROBOT_RISK, Stop::after(2)));
    assert_eq!(worker.join().unwrap().unwrap().sweeps, 2);
}
