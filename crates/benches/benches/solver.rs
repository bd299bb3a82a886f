//! Times whole solves: `cargo bench -p brne-benches [FILTER]`.
//!
//! Criterion reports the typical time. A control loop also needs the worst, so each solve is timed
//! singly and the spread is printed below criterion's lines.

#[path = "../../brne/tests/game/scenes.rs"]
mod scenes;

use std::hint::black_box;
use std::time::{Duration, Instant};

use brne::{FastSolver, InstructionSet, Logistic, Player, Stop};
use criterion::{Criterion, SamplingMode};
use scenes::{CROSSING_RISK, ROBOT_RISK, circle, crowd};

fn time(
    criterion: &mut Criterion,
    name: &str,
    mut solver: FastSolver,
    players: &[Player],
    risk: Logistic,
    sweeps: usize,
) {
    let mut solve = || {
        let start = Instant::now();
        black_box(
            solver
                .solve(black_box(players), &risk, Stop::after(sweeps))
                .expect("the scene is a valid game"),
        );
        start.elapsed()
    };
    let mut times: Vec<Duration> = Vec::new();
    criterion.benchmark_group("solve").sampling_mode(SamplingMode::Flat).bench_function(
        name,
        |bencher| {
            if times.is_empty() {
                // The first solve allocates the buffers.
                solve();
            }
            bencher.iter_custom(|repeats| {
                (0..repeats).map(|_| solve()).inspect(|&time| times.push(time)).sum()
            });
        },
    );
    times.sort();
    if let Some(last) = times.len().checked_sub(1) {
        let [best, median, high, worst] =
            [0, 50, 99, 100].map(|percent| times[last * percent / 100]);
        println!(
            "{name}: best {best:.2?}, median {median:.2?}, 99 % {high:.2?}, worst {worst:.2?} of {}\n",
            last + 1
        );
    }
}

fn main() {
    let brief = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(200));
    let criterion = &mut brief.measurement_time(Duration::from_secs(2)).configure_from_args();

    for (name, players, risk) in [
        ("robot", circle(5, 200, 20, 1), ROBOT_RISK),
        ("crossing", circle(8, 100, 50, 1), CROSSING_RISK),
    ] {
        for instructions in InstructionSet::available() {
            let mut solver = FastSolver::new();
            solver.set_instructions(instructions);
            time(criterion, &format!("{name}, {instructions}"), solver, &players, risk, 10);
        }
    }
    for people in [32, 320] {
        time(
            criterion,
            &format!("crowd of {people}"),
            FastSolver::new(),
            &crowd(people, 1),
            ROBOT_RISK,
            5,
        );
    }
    let large = circle(12, 500, 30, 1);
    for threads in [1, 2] {
        let mut solver = FastSolver::new();
        solver.set_threads(threads).expect("two threads can start");
        time(criterion, &format!("large, threads {threads}"), solver, &large, ROBOT_RISK, 10);
    }
    criterion.final_summary();
}
