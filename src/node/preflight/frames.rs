//! The chain of TF to the body, to each sensor and to the map.

use brne_wire::{MessageType, Problem, Unplaced};

use super::Evidence;
use super::finding::Finding;

/// Nav2's programs give their goals in this frame.
const MAP_FRAME: &str = "map";

pub(super) fn check(evidence: &Evidence) -> Vec<Finding> {
    let Evidence { feed, params, survey, .. } = evidence;
    let (Some(odometry), Some(body)) = (feed.odometry_frame(), feed.body_frame(params)) else {
        return vec![Finding::failed(
            "nothing can be placed without odometry",
            "mend the odometry",
        )];
    };
    let mut findings = vec![match (feed.body_fault(), feed.trace(params, body)) {
        (None, Ok(chain)) => Finding::passed(format!("the body: {chain}")),
        (Some(fault), Ok(_)) => Finding::failed(fault, ONE_PARENT),
        (_, Err(cause)) => unplaced("the body", &cause),
    }];

    for input in evidence.inputs.iter() {
        let Some(frame) = survey.heard(&input.topic).and_then(|it| it.frame.as_ref()) else {
            continue;
        };
        if input.types.iter().any(|(it, _)| *it == MessageType::Odometry) {
            continue;
        }
        findings.push(match (feed.trace(params, frame), feed.sensors().problem(&input.topic)) {
            (Err(cause), _) => unplaced(&input.topic, &cause),
            (_, Some(Problem::Unplaced(cause))) => Finding::failed(
                cause,
                "give its messages the sensor's own frame, mount that frame in TF as the sensor is \
                 on the robot, and stamp them by the odometry's clock",
            ),
            (Ok(chain), _) => Finding::passed(format!("{}: {chain}", input.topic)),
        });
    }

    findings.push(match feed.trace(params, MAP_FRAME) {
        Ok(chain) => Finding::passed(format!("goals may be in '{MAP_FRAME}': {chain}")),
        Err(Unplaced::Disconnected(..)) => Finding::passed(format!(
            "TF has no '{MAP_FRAME}', so give goals in '{odometry}' or '{body}'"
        )),
        Err(cause) => {
            Finding::warning(format!("a goal in '{MAP_FRAME}' would fail: {cause}"), cure(&cause))
        }
    });
    findings
}

const ONE_PARENT: &str =
    "a frame may have one parent, so end one of the two senders of its transform";

fn unplaced(subject: &str, cause: &Unplaced) -> Finding {
    Finding::failed(format!("{subject}: {cause}"), cure(cause))
}

fn cure(cause: &Unplaced) -> &'static str {
    match cause {
        Unplaced::Disconnected(frame, _) if frame == MAP_FRAME => "start the localiser",
        Unplaced::Disconnected(..) => {
            "check the frame's name, and publish its mounting: with robot_state_publisher, with \
             static_transform_publisher, or for a ZED with camera_pose:="
        }
        Unplaced::Stale(..) => {
            "restart the transform's sender or set its clock right; if it is only slow, raise \
             ros.transform_timeout"
        }
        Unplaced::TwoParents { .. } => ONE_PARENT,
        _ => "mend that frame's transform",
    }
}
