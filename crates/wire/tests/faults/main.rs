//! Ordinary scenes, while each input and transform fails, alone and in pairs. See `docs/faults.md`.
//!
//! `BRNE_FUZZ_ROUNDS` sets the number of runs in each test, and `BRNE_FUZZ_SEED` the first seed.
//! With one round, every command is printed.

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
mod world;

use std::collections::BTreeMap;
use std::ops::Range;

use brne_navigator::Params;
use brne_navigator::params::Value;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use checks::Breach;
use faults::{Kind, catalogue};
use promises::Effect;
use run::{Run, run};
use streams::Stream;

fn seeds(rounds: usize) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("BRNE_FUZZ_SEED").unwrap_or(0);
    first..first + setting("BRNE_FUZZ_ROUNDS").unwrap_or(rounds as u64)
}

/// Prints the figures, and fails if any run broke a promise.
fn judge(title: &str, runs: impl Iterator<Item = Run>) {
    let (mut count, mut arrivals, mut broken, mut worst_error) = (0, 0, 0, 0.0_f64);
    let mut dead = BTreeMap::<_, (u32, f64)>::new();
    for Run { description, checks, has_arrived, was_resumed, .. } in runs {
        if was_resumed {
            println!("{title}: waited for someone who had gone, in {description}");
        }
        (count, arrivals) = (count + 1, arrivals + u32::from(has_arrived));
        worst_error = worst_error.max(checks.arrival_error.unwrap_or(0.0));
        for it in checks.begun.values().filter(|it| matches!(it.effect, Effect::Dead(_))) {
            let state = match it.fault.kind {
                Kind::Freeze => "frozen",
                Kind::Hover => "hovering",
                _ => "dead",
            };
            let (count, worst) = dead.entry((it.fault.stream, state)).or_default();
            (*count, *worst) = (*count + 1, worst.max(it.walked));
        }
        if !checks.breaches.is_empty() {
            broken += 1;
            println!("{title}: {:?} in {description}", checks.breaches);
        }
    }
    println!("{title}: {count} runs, {arrivals} arrivals, at worst {worst_error:.2} m off");
    for ((stream, state), (count, worst)) in dead {
        println!("{title}: {stream:?} {state} {count} times, at worst {worst:.2} m");
    }
    assert_eq!(broken, 0, "runs that broke a promise");
}

#[test]
fn with_no_fault_every_robot_arrives_without_a_stop() {
    let runs: Vec<_> = seeds(8).map(|seed| run(seed, &[], &Params::default())).collect();
    let most = |of: fn(&Run) -> f64| runs.iter().map(of).fold(0.0, f64::max);
    let (reversed, sidestepped) = (most(|it| it.world.reversed), most(|it| it.world.sidestepped));
    judge("healthy", runs.into_iter());
    assert!(reversed > 0.1 && sidestepped > 0.1, "{reversed} m back and {sidestepped} m sideways");
}

#[test]
fn every_fault_alone_keeps_the_promises() {
    let (all, params) = (catalogue(), Params::default());
    let alone = |seed| run(seed, &[all[seed as usize % all.len()]], &params);
    judge("alone", seeds(all.len()).map(alone));
}

#[test]
fn pairs_of_faults_keep_the_promises() {
    let (all, params) = (catalogue(), Params::default());
    let pair = |seed: u64| {
        let rng = &mut Pcg64::seed_from_u64(!seed);
        let mut pair = [(); 2].map(|()| *all.choose(rng).unwrap());
        // Everything is placed by the odometry, so its faults have the most to combine with.
        if rng.random_bool(0.3) {
            let kinds = [Kind::Freeze, Kind::Reset, Kind::ResetAfterGap];
            pair[0] = (Stream::Odometry, *kinds.choose(rng).unwrap());
        }
        run(seed, &pair, &params)
    };
    judge("pairs", seeds(30).map(pair));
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
    let params = changed(&[
        ("timeouts.odometry", 10.0),
        ("timeouts.people", 10.0),
        ("timeouts.obstacles", 10.0),
        ("timeouts.progress", 0.0),
        ("ros.transform_timeout", 600.0),
    ]);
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
