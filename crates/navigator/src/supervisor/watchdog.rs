//! Stops the robot when an input that it needs is missing or old.

use crate::perception::Sources;
use crate::status::{Input, StopReason};

/// s. Ages are differences of large stamps, so one that equals its timeout may round to more.
const ROUNDING: f64 = 1e-6;

/// Says why the robot may not move on an input of this `age`, which is `None` if it never came.
pub(crate) fn check_age(input: Input, age: Option<f64>, timeout: f64) -> Result<(), StopReason> {
    match age {
        None => Err(StopReason::Missing(input)),
        Some(age) if age > timeout + ROUNDING => Err(StopReason::Stale(input, age)),
        Some(_) => Ok(()),
    }
}

/// Every source of `input` that has been heard must be fresh, since each covers what the others may
/// not. If the input `is_required`, there must be one.
pub(crate) fn check_sources(
    sources: &Sources,
    input: Input,
    is_required: bool,
    now: f64,
    timeout: f64,
) -> Result<(), StopReason> {
    let mut lapses = sources.of(input).filter_map(|source| {
        check_age(input, source.age(now), timeout).err().map(|reason| (source, reason))
    });
    let Some((source, reason)) = lapses.next() else {
        let is_missing = is_required && sources.of(input).next().is_none();
        return if is_missing { Err(StopReason::Missing(input)) } else { Ok(()) };
    };
    let name = source.label();
    Err(match input {
        _ if source.is_blind => StopReason::Blind(name),
        // The only detector needs no name.
        Input::People if sources.of(input).count() == 1 => reason,
        _ => StopReason::Silent { input, name, age: source.age(now) },
    })
}
