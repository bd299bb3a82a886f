//! Ordinary scenes, while each input and transform fails, alone and in pairs. See `docs/faults.md`.
//!
//! `BRNE_FUZZ_ROUNDS` sets the number of runs in each test, and `BRNE_FUZZ_SEED` the first seed.
//! With one round, every command is printed. `BRNE_FUZZ_UNGUARDED` gives the baseline, which fails.

mod body;
mod checks;
mod faults;
#[allow(dead_code, reason = "shared with the other tests of this crate")]
#[path = "../wire/messages.rs"]
mod messages;
mod node;
mod promises;
mod run;
mod streams;
mod verdict;
mod world;

use std::ops::Range;

use brne_navigator::Params;
use brne_navigator::params::Value;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use checks::Breach;
use faults::{Kind, catalogue};
use promises::Effect;
use run::{Run, run};
use streams::Stream;
use verdict::judge;

fn seeds(rounds: usize) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("BRNE_FUZZ_SEED").unwrap_or(0);
    first..first + setting("BRNE_FUZZ_ROUNDS").unwrap_or(rounds as u64)
}

/// A robot that waits as long as its parameters allow for each input, and never doubts its odometry.
fn unguarded() -> Params {
    changed(&[
        ("timeouts.odometry", 10.0),
        ("timeouts.people", 10.0),
        ("timeouts.obstacles", 10.0),
        ("timeouts.progress", 0.0),
        ("ros.transform_timeout", 600.0),
    ])
}

fn params() -> Params {
    if std::env::var_os("BRNE_FUZZ_UNGUARDED").is_some() { unguarded() } else { Params::default() }
}

#[test]
fn with_no_fault_every_robot_arrives_without_a_stop() {
    let runs: Vec<_> = seeds(8).map(|seed| run(seed, &[], &params())).collect();
    let most = |of: fn(&Run) -> f64| runs.iter().map(of).fold(0.0, f64::max);
    let (reversed, sidestepped) = (most(|it| it.world.reversed), most(|it| it.world.sidestepped));
    judge("healthy", runs.into_iter());
    assert!(reversed > 0.1 && sidestepped > 0.1, "{reversed} m back and {sidestepped} m sideways");
}

#[test]
fn every_fault_alone_keeps_the_promises() {
    let (all, params) = (catalogue(), params());
    let alone = |seed| run(seed, &[all[seed as usize % all.len()]], &params);
    judge("alone", seeds(all.len()).map(alone));
}

/// The gaps make them seem to move just as they leave the camera's view.
#[test]
fn sparse_odometry_does_not_carry_a_standing_person_out_of_the_way() {
    judge("sparse", [run(455, &[(Stream::Odometry, Kind::Sparse)], &params())].into_iter());
}

/// Most freezes of a sensor are short, or show nothing. These are the others.
#[test]
fn each_sensor_that_freezes_for_good_stops_the_robot() {
    for stream in [Stream::People, Stream::Scan, Stream::Cloud] {
        let is_lasting = |run: &Run| {
            let mut begun = run.checks.begun.values();
            begun.any(|it| matches!(it.effect, Effect::Dead(_)) && it.fault.end.is_infinite())
        };
        let runs = (0..100).map(|seed| run(seed, &[(stream, Kind::Freeze)], &params()));
        let runs: Vec<_> = runs.filter(is_lasting).take(2).collect();
        assert!(runs.iter().any(|run| !run.has_arrived), "{stream:?}");
        judge("frozen", runs.into_iter());
    }
}

/// Seeds take each two streams in turn, and each stream with itself.
#[test]
fn pairs_of_faults_keep_the_promises() {
    let (all, params) = (catalogue(), params());
    let from = |first| Stream::ALL.into_iter().filter(move |it| *it >= first);
    let streams: Vec<_> =
        Stream::ALL.into_iter().flat_map(|one| from(one).map(move |other| [one, other])).collect();
    let pair = |seed: u64| {
        let rng = &mut Pcg64::seed_from_u64(!seed);
        let fault_of = |stream| {
            // Everything is placed by the odometry, so these have the most to combine with.
            let weight = |fault: &(Stream, Kind)| match fault {
                (other, _) if *other != stream => 0,
                (Stream::Odometry, Kind::Freeze | Kind::Reset | Kind::ResetAfterGap) => 4,
                _ => 1,
            };
            *all.choose_weighted(rng, weight).unwrap()
        };
        run(seed, &streams[seed as usize % streams.len()].map(fault_of), &params)
    };
    judge("pairs", seeds(streams.len()).map(pair));
}

/// Asserts that one of the first few seeds shows the `breach`.
#[track_caller]
fn is_caught(params: &Params, faults: &[(Stream, Kind)], breach: Breach) {
    let shows = |seed| run(seed, faults, params).checks.breaches.contains_key(&breach);
    assert!((0..20).any(shows), "no {breach:?} with {faults:?}");
}

fn changed(changes: &[(&str, f64)]) -> Params {
    let mut params = Params::default();
    changes.iter().for_each(|&(key, value)| params.set(key, value).unwrap());
    params
}

#[test]
fn the_checks_fail_a_robot_that_ignores_faults() {
    let params = unguarded();
    for stream in [Stream::People, Stream::MapToOdom] {
        is_caught(&params, &[(stream, Kind::DropAll)], Breach::WentTooFar);
    }
    is_caught(&params, &[(Stream::Scan, Kind::Late)], Breach::CauseNotNamed);
    is_caught(&params, &[(Stream::Odometry, Kind::Freeze)], Breach::Touched);
}

#[test]
fn the_checks_fail_a_robot_that_ignores_people() {
    let mut params = Params::default();
    params.set("ros.person_labels", Value::TextList(vec!["nobody".to_owned()])).unwrap();
    is_caught(&params, &[], Breach::Touched);
}

#[test]
fn the_checks_fail_a_robot_that_stops_short_or_for_nothing() {
    is_caught(&changed(&[("goal.tolerance", 1.0)]), &[], Breach::FalseArrival);
    let nervous = changed(&[("timeouts.people", 0.05)]);
    is_caught(&nervous, &[(Stream::People, Kind::Lag)], Breach::NeedlessStop);
    let slow = changed(&[("robot.min_speed", 0.0), ("robot.max_speed", 0.05)]);
    is_caught(&slow, &[], Breach::NeverArrived);
}
