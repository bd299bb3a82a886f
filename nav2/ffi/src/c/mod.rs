//! The functions of `brne.h`. Each trusts its caller for one thing: a pointer that is not null points
//! to what the header says, for as long as the header says.

#[cfg(test)]
mod header_check;
mod types;

use std::ffi::{c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use brne_navigator::{Input, Params, Point, SpeedLimit, Twist};
use brne_wire::MessageType;

use crate::controller::Controller;
use crate::failure::{Code, Result};
use crate::host::Environment;
use crate::parameters;
use types::{CCycle, CHost, CParameter, CResult, CTwist, ParentOf, c_text, changes, slice, text};

type Handle = Mutex<Controller>;

/// Runs `call`, and turns a panic into a failure and a fresh start.
fn guarded(handle: Option<&Handle>, call: impl FnOnce(&mut Controller) -> Result) -> CResult {
    let Some(handle) = handle else {
        return Err(Code::Failed.because("the controller is null")).into();
    };
    let mut controller = handle.lock().unwrap_or_else(PoisonError::into_inner);
    let outcome = catch_unwind(AssertUnwindSafe(|| call(&mut controller)));
    CResult::from(outcome.unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        let message = format!("the navigator failed and was restarted: {cause}");
        controller.recover(&message).and(Err(Code::Failed.because(message)))
    }))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_create(
    host: Option<&CHost>,
    fixed_frame: *const c_char,
    base_frame: *const c_char,
) -> Option<Box<Handle>> {
    // SAFETY: the caller's promise.
    let (fixed, base) = unsafe { (text(fixed_frame).ok()?, text(base_frame).ok()?) };
    let environment = Environment::new(Box::new(host?.complete()?), &fixed, &base);
    let controller = catch_unwind(AssertUnwindSafe(|| Controller::new(environment))).ok()?.ok()?;
    Some(Box::new(Mutex::new(controller)))
}

#[unsafe(no_mangle)]
extern "C" fn brne_destroy(handle: Option<Box<Handle>>) {
    drop(handle);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_set_parent_lookup(
    handle: Option<&Handle>,
    parent_of: Option<ParentOf>,
    context: *mut c_void,
) -> CResult {
    guarded(handle, |controller| {
        let parent_of = parent_of.ok_or_else(types::null)?;
        // SAFETY: the caller's promise; the controller drops the lookup in `brne_destroy`.
        controller.set_parent_lookup(unsafe { types::parent_lookup(parent_of, context) });
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_list_parameters(
    visit: Option<unsafe extern "C" fn(*mut c_void, *const CParameter, *const c_char)>,
    context: *mut c_void,
) {
    let (Some(visit), defaults) = (visit, Params::default()) else { return };
    for (spec, value) in parameters::table().filter_map(|it| Some((it, defaults.get(&it.key)?))) {
        let unit = if spec.unit.is_empty() { String::new() } else { format!(" {}", spec.unit) };
        let description = c_text(&format!("{} Must be {}{unit}.", spec.description, spec.kind));
        // SAFETY: the caller's promise; the parameter and description outlive the call.
        CParameter::lend(&spec.key, &value, |it| unsafe {
            visit(context, it, description.as_ptr())
        });
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_set_parameters(
    handle: Option<&Handle>,
    parameters: *const CParameter,
    count: usize,
) -> CResult {
    // SAFETY: the caller's promise.
    guarded(handle, |it| it.set_parameters(unsafe { changes(parameters, count) }?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_check_parameters(
    handle: Option<&Handle>,
    parameters: *const CParameter,
    count: usize,
) -> CResult {
    // SAFETY: the caller's promise.
    guarded(handle, |it| it.check_parameters(unsafe { changes(parameters, count) }?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_reads_people(type_name: *const c_char) -> bool {
    // SAFETY: the caller's promise.
    let message_type = unsafe { text(type_name) }.ok().and_then(|name| MessageType::of(&name));
    message_type.is_some_and(|it| MessageType::PEOPLE.contains(&it))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_set_people_topic(
    handle: Option<&Handle>,
    topic: *const c_char,
    problem: *const c_char,
) -> CResult {
    guarded(handle, |controller| {
        // SAFETY: the caller's promise.
        let (topic, problem) = unsafe { (text(topic)?, text(problem)?) };
        controller.set_people_topic(&topic, &problem);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_observe_people(
    handle: Option<&Handle>,
    type_name: *const c_char,
    cdr: *const u8,
    size: usize,
) -> CResult {
    guarded(handle, |controller| {
        // SAFETY: the caller's promise.
        let (type_name, cdr) = unsafe { (text(type_name)?, slice(cdr, size)?) };
        controller.observe_people(&type_name, cdr);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_reads_obstacles(type_name: *const c_char) -> bool {
    // SAFETY: the caller's promise.
    let message_type = unsafe { text(type_name) }.ok().and_then(|name| MessageType::of(&name));
    message_type.is_some_and(|it| MessageType::OBSTACLES.contains(&it))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_add_sensor_topic(
    handle: Option<&Handle>,
    topic: *const c_char,
    is_people: bool,
    problem: *const c_char,
) -> CResult {
    let input = if is_people { Input::People } else { Input::Obstacles };
    guarded(handle, |controller| {
        // SAFETY: the caller's promise.
        let (topic, problem) = unsafe { (text(topic)?, text(problem)?) };
        controller.add_topic(&topic, input, &problem);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_remove_sensor_topic(
    handle: Option<&Handle>,
    topic: *const c_char,
) -> CResult {
    guarded(handle, |controller| {
        // SAFETY: the caller's promise.
        controller.remove_topic(&unsafe { text(topic) }?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_observe_sensor(
    handle: Option<&Handle>,
    topic: *const c_char,
    type_name: *const c_char,
    cdr: *const u8,
    size: usize,
) -> CResult {
    guarded(handle, |controller| {
        // SAFETY: the caller's promise.
        let (topic, type_name, cdr) =
            unsafe { (text(topic)?, text(type_name)?, slice(cdr, size)?) };
        controller.observe(&topic, &type_name, cdr);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_set_path(
    handle: Option<&Handle>,
    frame: *const c_char,
    points: *const f64,
    count: usize,
    yaw: f64,
) -> CResult {
    guarded(handle, |controller| {
        let mut set = || {
            // SAFETY: the caller's promise.
            let (frame, points) =
                unsafe { (text(frame)?, slice(points.cast::<[f64; 2]>(), count)?) };
            controller.set_path(&frame, points.iter().copied().map(Point::from).collect(), yaw)
        };
        set().map_err(|failure| controller.fail(failure))
    })
}

#[unsafe(no_mangle)]
extern "C" fn brne_set_speed_limit(
    handle: Option<&Handle>,
    limit: f64,
    is_percentage: bool,
) -> CResult {
    let limit =
        if is_percentage { SpeedLimit::Percent(limit) } else { SpeedLimit::Absolute(limit) };
    guarded(handle, |controller| controller.set_speed_limit(limit))
}

#[unsafe(no_mangle)]
extern "C" fn brne_note_restraint(handle: Option<&Handle>) -> CResult {
    guarded(handle, |controller| {
        controller.note_restraint();
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_set_footprint(
    handle: Option<&Handle>,
    corners: *const f64,
    count: usize,
) -> CResult {
    // SAFETY: the caller's promise.
    guarded(handle, |it| it.set_footprint(unsafe { slice(corners.cast::<[f64; 2]>(), count) }?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_command(
    handle: Option<&Handle>,
    cycle: Option<&CCycle>,
    command: *mut CTwist,
) -> CResult {
    // SAFETY: the caller's promise.
    unsafe { run_cycle(handle, cycle, command, None) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn brne_command_with_side_speed(
    handle: Option<&Handle>,
    cycle: Option<&CCycle>,
    command: *mut CTwist,
    side_speed: *mut f64,
) -> CResult {
    // SAFETY: the caller's promise.
    unsafe { run_cycle(handle, cycle, command, Some(side_speed)) }
}

/// `side_speed` is `None` for a caller that cannot take one.
///
/// # Safety
/// Each pointer, and the costs in `cycle`, is null or valid.
unsafe fn run_cycle(
    handle: Option<&Handle>,
    cycle: Option<&CCycle>,
    command: *mut CTwist,
    side_speed: Option<*mut f64>,
) -> CResult {
    let (mut twist, mut leftward) = (Twist::ZERO, 0.0);
    let can_answer = !command.is_null() && side_speed.is_none_or(|it| !it.is_null());
    let result = guarded(handle, |controller| {
        let cycle = cycle.filter(|_| can_answer).ok_or_else(types::null);
        // SAFETY: the caller's promise.
        let cycle = cycle.and_then(|cycle| unsafe { cycle.read() });
        let cycle = cycle.map_err(|failure| controller.fail(failure))?;
        (twist, leftward) = controller.command(cycle, side_speed.is_some())?;
        Ok(())
    });
    if !command.is_null() {
        // SAFETY: the caller's promise. It is written without being read, as it may hold nothing yet.
        unsafe { command.write(CTwist { v: twist.v, w: twist.w }) };
    }
    if let Some(side_speed) = side_speed.filter(|it| !it.is_null()) {
        // SAFETY: as above.
        unsafe { side_speed.write(leftward) };
    }
    result
}

#[unsafe(no_mangle)]
extern "C" fn brne_end_task(handle: Option<&Handle>) -> CResult {
    guarded(handle, |controller| {
        controller.end_task();
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn brne_report(handle: Option<&Handle>) -> CResult {
    guarded(handle, |controller| {
        controller.report();
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::{Host, Output, Transform};

    struct Nowhere;

    impl Host for Nowhere {
        fn now(&self) -> f64 {
            1.0
        }
        fn lookup(&self, _: &str, _: &str, _: f64) -> Option<Transform> {
            None
        }
        fn has_subscribers(&self, _: Output) -> bool {
            false
        }
        fn publish(&self, _: Output, _: &[u8]) {}
        fn warn(&self, _: &str) {}
    }

    #[test]
    fn a_panic_becomes_a_failure_and_the_settings_survive_it() {
        let environment = Environment::new(Box::new(Nowhere), "odom", "base_link");
        let handle = Mutex::new(Controller::new(environment).unwrap());
        let change = |key: &str, value: f64| vec![(key.to_owned(), Some(value.into()))];
        guarded(Some(&handle), |it| it.set_parameters(change("robot.max_speed", 0.3)));

        let result = guarded(Some(&handle), |_| panic!("{}", "é".repeat(600)));

        assert_eq!(result.code, Code::Failed);
        let message = std::ffi::CStr::from_bytes_until_nul(&result.message).unwrap();
        assert!(message.to_str().unwrap().starts_with("the navigator failed and was restarted: é"));
        let check = |speed| {
            guarded(Some(&handle), |it| it.check_parameters(change("robot.min_speed", speed))).code
        };
        assert_eq!((check(0.25), check(0.35)), (Code::Ok, Code::Failed));
    }
}
