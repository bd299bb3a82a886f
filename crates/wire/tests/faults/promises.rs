//! What the robot is to do about each fault. `docs/faults.md` states the same.

use crate::faults::Fault;
use crate::faults::Kind::{self, *};
use crate::node::PERIOD;
use crate::streams::Stream::{self, *};
use crate::streams::{FIRST_TARGET, Kit};
use crate::world::{BRAKING, COMMAND_DELAY, SPEED, STEP};

/// s. The defaults of `timeouts.*` and of `ros.transform_timeout`.
const TIMEOUT: f64 = 0.5;
const TRANSFORM_TIMEOUT: f64 = 1.0;
/// s until the next reading comes, and has waited in vain for its transform.
const WAIT: f64 = 0.1 + 0.2;
/// m that it takes to show that a sensor repeats itself.
const TO_SHOW_A_REPEAT: f64 = 0.15;
/// s of commands for which a pose may repeat: under way, and then from rest at `robot.min_speed`.
const REPEAT_TIME: f64 = 0.6;
const STARTING_TIME: f64 = 2.0;
const CRAWL: f64 = 0.2;
/// s of commands for which a pose may jitter in one place: at full speed, and in all.
const DOUBT_TIME: f64 = 2.0;
const PROGRESS_TIMEOUT: f64 = 6.2;
/// m more in a pair. Timeouts do not run while the clock stands, nor begin while old data still comes.
pub const HIDDEN_BY_ANOTHER: f64 = SPEED * TIMEOUT;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// The robot does not even pause.
    Harmless,
    /// It may pause, and goes on.
    Jolt,
    /// The input is dead. The robot walks no further than this many metres, and names the cause.
    Dead(f64),
    /// Nothing shows that the input is false.
    Undetectable,
}

/// m that the robot covers if it takes `seconds` to notice, and then a tick, the delay and braking.
fn stopping_distance(seconds: f64) -> f64 {
    SPEED * (seconds + PERIOD + COMMAND_DELAY) + SPEED * SPEED / (2.0 * BRAKING)
}

/// How things stood when a fault began.
pub struct Setting {
    pub was_under_way: bool,
    /// Whether the input's last message showed nothing.
    pub was_empty: bool,
}

pub fn effect(fault: &Fault, Setting { was_under_way, was_empty }: Setting) -> Effect {
    let dead_after = |seconds| Effect::Dead(stopping_distance(seconds));
    match (fault.stream, fault.kind) {
        // The odometry's own messages are used, and a map or a target holds until the next.
        (OdomToBase | Map | Target, _)
        | (_, Lag | Burst | Sparse | Duplicate | Reorder | DropSome) => Effect::Harmless,
        (People, Reset) | (MapToOdom | CameraLink, Freeze) => Effect::Harmless,
        (Odometry | Clock, Reset) => Effect::Jolt,
        (MapToOdom | CameraLink, Reset) => Effect::Undetectable,
        (People | Scan | Cloud, Freeze) if was_empty => Effect::Undetectable,
        (People | Scan | Cloud, Freeze) => dead_after(TIMEOUT + TO_SHOW_A_REPEAT / SPEED),
        (Odometry, Freeze) if was_under_way => dead_after(REPEAT_TIME + PERIOD),
        (Odometry, Freeze) => dead_after(REPEAT_TIME + STARTING_TIME * CRAWL / SPEED),
        (Odometry, Hover) => {
            dead_after(DOUBT_TIME + (PROGRESS_TIMEOUT - DOUBT_TIME) * CRAWL / SPEED)
        }
        // It stands still, and then runs on through the time for which the inputs are still fresh.
        (Clock, Late) => Effect::Dead(2.0 * stopping_distance(TIMEOUT)),
        (MapToOdom, _) => dead_after(TRANSFORM_TIMEOUT),
        (CameraLink, _) => dead_after(TRANSFORM_TIMEOUT + WAIT),
        (Odometry | People | Scan | Cloud | Clock, _) => dead_after(TIMEOUT),
    }
}

/// Whether the faults leave no way to know where the goal and the map are. The robot must still touch
/// nothing that a sensor shows.
pub fn misleads(faults: &[Fault], kit: Kit) -> bool {
    let has = |stream, kinds: &[Kind]| {
        faults.iter().any(|it| it.stream == stream && kinds.contains(&it.kind))
    };
    let sets_off = f64::from(FIRST_TARGET) * STEP + 2.0 * COMMAND_DELAY;
    let is_hidden = |restart: &Fault| {
        // After the clock jumps there is no pose to compare with, and no target is part of a stream.
        let is_with_the_clock = has(Clock, &[Reset, ResetAfterGap, ResetStamps]);
        // A target that comes after a pause is taken to be in the new frame.
        let is_sent_anew = !kit.is_target_in_map
            && kit.is_resent
            && (has(Target, &[Late, Reorder, DropAll, DropSome])
                || has(Clock, &[Freeze, Stall, Late, DropAll]));
        // A target knows nothing of a jump from before it came.
        let is_before_the_target = restart.start < sets_off && has(MapToOdom, &[Freeze]);
        // A robot that was last heard of at the origin may never have left it.
        let is_unheard = |it: &Fault| it.stream == Odometry && it.kind != Reset;
        let is_at_the_origin = faults.iter().any(|it| is_unheard(it) && it.start < sets_off);
        is_with_the_clock || is_sent_anew || is_before_the_target || is_at_the_origin
    };
    let mut restarts =
        faults.iter().filter(|it| it.stream == Odometry && it.reset_time().is_some());
    has(MapToOdom, &[Reset]) || restarts.any(is_hidden)
}

/// Words of which one must be in the status of a robot that has stopped for this stream.
pub fn names(stream: Stream) -> &'static [&'static str] {
    match stream {
        Clock => &["clock"],
        Odometry => &["odometry", "/odom"],
        MapToOdom => &["'map' to 'odom'"],
        CameraLink => &["'base_link' to 'zed_left_camera_frame'"],
        People => &["/objects"],
        Scan => &["/scan"],
        Cloud => &["/points"],
        OdomToBase | Map | Target => &[],
    }
}
