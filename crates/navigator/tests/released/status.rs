//! Statuses, with the names and codes that programs match on.

use std::fmt::{Debug, Display};

use brne_navigator::{Activity, Input, Output, Status, StopReason, Twist};

implement!(Output, Status => Clone + Debug + PartialEq);
implement!(Activity, Input => Copy + Debug + Display + Eq);
implement!(StopReason => Clone + PartialEq + std::error::Error);
fields!(Output { command: Twist, status: Status, publish: bool });

const _: [Activity; 4] =
    [Activity::Driving, Activity::Waiting, Activity::BrakingForWall, Activity::FinalTurn];

functions! {
    Activity::BrakingForPerson => fn(u64) -> Activity;
    Status::Moving => fn(Activity) -> Status;
    Status::Stopped => fn(StopReason) -> Status;
    Status::name => fn(&Status) -> &'static str;
    Status::code => fn(&Status) -> &'static str;
    Status::reason => fn(&Status) -> Option<String>;
    StopReason::code => fn(&StopReason) -> &'static str;
}

#[test]
fn the_four_statuses_keep_their_names() {
    let (moving, stopped) = (Status::Moving(Activity::Driving), Status::Stopped(StopReason::Held));
    for status in [Status::Idle, moving, Status::Arrived, stopped] {
        let name_and_code = match status {
            Status::Idle => ("idle", ""),
            Status::Moving(_) => ("moving", ""),
            Status::Arrived => ("arrived", ""),
            Status::Stopped(_) => ("stopped", "held"),
        };
        assert_eq!((status.name(), status.code()), name_and_code);
    }
}

#[test]
fn every_reason_for_stopping_keeps_its_code() {
    for (reason, code) in [
        (StopReason::Held, "held"),
        (StopReason::Fault(String::new()), "fault"),
        (StopReason::Missing(Input::Odometry), "no_odometry"),
        (StopReason::Missing(Input::People), "no_people"),
        (StopReason::Stale(Input::Odometry, 1.0_f64), "stale_odometry"),
        (StopReason::Stale(Input::People, 1.0_f64), "stale_people"),
        (StopReason::OdometryJump, "odometry_jump"),
        (StopReason::NoPlan, "no_plan"),
        (StopReason::StalePlan(1.0_f64), "stale_plan"),
        (StopReason::Routing, "routing"),
        (StopReason::NoRoute, "no_route"),
        (StopReason::InObstacle, "in_obstacle"),
        (StopReason::Blocked, "blocked"),
        (StopReason::LimitBelowMinSpeed(0.1_f64), "limit_below_min_speed"),
        (StopReason::NoProgress, "no_progress"),
    ] {
        assert_eq!(reason.code(), code);
        assert_eq!(Status::Stopped(reason).code(), code);
    }
}
