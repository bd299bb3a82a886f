//! The figures of many runs.

use std::collections::BTreeMap;

use crate::faults::Kind;
use crate::promises::Effect;
use crate::run::Run;

/// Prints the figures, and fails if any run broke a promise.
pub fn judge(title: &str, runs: impl Iterator<Item = Run>) {
    let (mut count, mut arrivals, mut broken, mut worst_error) = (0, 0, 0, 0.0_f64);
    let (mut misled, mut resumed) = (0, 0);
    let mut breaches = BTreeMap::<_, u32>::new();
    let mut dead = BTreeMap::<_, (u32, f64)>::new();
    for Run { description, checks, has_arrived, was_resumed, .. } in runs {
        (count, arrivals) = (count + 1, arrivals + u32::from(has_arrived));
        misled += u32::from(checks.is_misled);
        resumed += u32::from(was_resumed);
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
        checks.breaches.keys().for_each(|&breach| *breaches.entry(breach).or_default() += 1);
        if !checks.breaches.is_empty() {
            broken += 1;
            println!("{title}: {:?} in {description}", checks.breaches);
        }
    }
    println!("{title}: {count} runs, {arrivals} arrivals, at worst {worst_error:.2} m off");
    println!("{title}: {misled} misled, {resumed} resumed, {broken} broke a promise {breaches:?}");
    for ((stream, state), (count, worst)) in dead {
        println!("{title}: {stream:?} {state} {count} times, at worst {worst:.2} m");
    }
    assert_eq!(broken, 0, "runs that broke a promise");
}
