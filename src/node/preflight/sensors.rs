//! Each input: whether it comes, how often, how late and in which frame.

use brne_navigator::{Input as Kind, Status, StopReason};
use brne_wire::{MessageType, Problem};

use super::Evidence;
use super::finding::Finding;
use super::survey::Heard;
use crate::node::inputs::Input;

pub(super) fn check(evidence: &Evidence) -> Vec<Finding> {
    let measuring = evidence.measuring().filter_map(|(input, it)| check_topic(evidence, input, it));
    let others = evidence.inputs.iter().filter_map(|input| check_unmeasured(evidence, input));
    measuring.chain(lacks(evidence)).chain(others).collect()
}

/// `None` for a topic that the robot does not have, and need not.
fn check_topic(evidence: &Evidence, input: &Input, usual: MessageType) -> Option<Finding> {
    let topic = &input.topic;
    let heard = evidence.survey.heard(topic);
    let Some(heard) = heard.filter(|heard| heard.traffic.count > 0) else {
        let is_needed = heard.is_some()
            || usual == MessageType::Odometry
            || evidence.shared.topics.required.contains(topic);
        return check_silence(evidence, input, usual, is_needed);
    };
    let figures = format!("{topic}: {}", figures(heard));
    let failed = |cause: &str, cure: &str| Finding::failed(format!("{figures}; {cause}"), cure);
    let (age, (timeout, key)) = (heard.traffic.greatest_age, evidence.timeout(usual));
    let is_late = heard.traffic.delay().is_some_and(|delay| delay > timeout);
    let senders = evidence.graph.publishers(topic);
    Some(match (&heard.refusal, evidence.feed.sensors().problem(topic)) {
        (Some(cause), _) | (_, Some(Problem::Unreadable(cause))) => {
            failed(cause, "mend the sender's messages; docs/topics.md says what they must hold")
        }
        (_, Some(Problem::Unplaced(_))) => failed("it cannot be placed", "see TF below"),
        (_, Some(Problem::BadStamp(_))) => failed("its stamps are off", "see Clocks below"),
        _ if is_late => failed("its stamps are off", "see Clocks below"),
        _ if age.is_infinite() && usual == MessageType::Odometry => {
            failed("it gives no pose of the body", "see TF and Clocks below")
        }
        _ if age.is_infinite() => failed(
            "it measures nothing",
            "uncover the sensor. If a laser gives 0 or NaN where it meets nothing, set \
             obstacles.missing_is_clear",
        ),
        _ if age > timeout => failed(
            &format!("its data got {age:.2} s old, and {key} is {timeout} s"),
            &format!("make it come more often and with new stamps, or raise {key}"),
        ),
        _ if senders.len() > 1 => {
            let names: Vec<_> = senders.iter().map(|it| it.node.as_str()).collect();
            let text = format!("{figures}; it has several publishers: {}", names.join(", "));
            Finding::warning(text, "give each its own topic, since a topic counts as one sensor")
        }
        _ => Finding::passed(figures),
    })
}

fn figures(Heard { frame, traffic, .. }: &Heard) -> String {
    let rate = traffic.rate().map_or("no rate".to_owned(), |rate| format!("{rate:.1} Hz"));
    let delay = traffic.delay().map(|delay| format!("delay {:.0} ms", 1e3 * delay));
    let frame = frame.as_ref().map(|frame| format!("frame '{frame}'"));
    [Some(rate), delay, frame].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn check_silence(
    evidence: &Evidence,
    input: &Input,
    usual: MessageType,
    is_needed: bool,
) -> Option<Finding> {
    let topic = &input.topic;
    if let Some(complaint) = &input.complaint {
        let cure =
            format!("give the node a topic of the right type{}", hint(evidence, input, usual));
        return Some(Finding::failed(complaint, cure));
    }
    if let Some(sender) = evidence.graph.publishers(topic).first() {
        let text = format!("{topic}: {} offers it, but nothing comes", sender.node);
        let cure =
            "see that node's log. If it is on another computer, the network may drop its data";
        return Some(if is_needed {
            Finding::failed(text, cure)
        } else {
            Finding::warning(text, cure)
        });
    }
    let cure = format!(
        "start its driver in this ROS_DOMAIN_ID, or name the right topic{}",
        hint(evidence, input, usual)
    );
    is_needed.then(|| Finding::failed(format!("{topic}: nobody publishes it"), cure))
}

/// The launch argument that names `input`, and the topics that could be meant.
fn hint(evidence: &Evidence, input: &Input, usual: MessageType) -> String {
    let has_argument = ["odom", "objects", "scan", "points"].contains(&input.name.as_str());
    let argument =
        if has_argument { format!(" with {}_topic:=", input.name) } else { String::new() };
    let types =
        if MessageType::PEOPLE.contains(&usual) { &MessageType::PEOPLE[..] } else { &[usual] };
    argument + &unread(evidence, types)
}

/// A sentence to add to a cure, if topics of these `types` are published and not read.
fn unread(evidence: &Evidence, types: &[MessageType]) -> String {
    let is_candidate = |topic: &String| {
        evidence.inputs.iter().all(|input| input.topic != *topic)
            && (evidence.graph.publishers(topic).iter())
                .any(|it| MessageType::of(&it.type_name).is_some_and(|it| types.contains(&it)))
    };
    let topics: Vec<_> = evidence.graph.topics().into_iter().filter(is_candidate).collect();
    if topics.is_empty() { String::new() } else { format!(". On offer: {}", topics.join(", ")) }
}

/// The sorts of sensor of which there is none.
fn lacks(evidence: &Evidence) -> Vec<Finding> {
    let is_missing = |kind| {
        let checked = evidence.state.navigator.check_input(kind, evidence.shared.clock.now());
        matches!(checked, Err(StopReason::Missing(_)))
    };
    let has_none = |types: &[MessageType]| {
        let mut inputs = evidence.measuring().filter(|(_, usual)| types.contains(usual));
        inputs.all(|(input, _)| evidence.survey.heard(&input.topic).is_none())
    };
    let lack = |kind| evidence.shared.topics.describe(&Status::Stopped(StopReason::Missing(kind)));
    let mut findings = Vec::new();
    if has_none(&MessageType::PEOPLE) && is_missing(Kind::People) {
        let cure = "start the detector, name its topic with objects_topic:=, or do without one \
                    with detector:=false";
        let cure = cure.to_owned() + &unread(evidence, &MessageType::PEOPLE);
        findings.push(Finding::failed(lack(Kind::People), cure));
    }
    if has_none(&MessageType::OBSTACLES) {
        let cure = "add a laser with scan_topic:=, or a depth camera with points_topic:=";
        let cure = cure.to_owned() + &unread(evidence, &MessageType::OBSTACLES);
        // A required topic that is silent has a line of its own.
        let is_named = evidence.measuring().any(|(input, usual)| {
            MessageType::OBSTACLES.contains(&usual)
                && evidence.shared.topics.required.contains(&input.topic)
        });
        if !is_missing(Kind::Obstacles) {
            let text = "there is no scan or cloud, so the robot sees only people and a map's walls";
            findings.push(Finding::warning(text, cure));
        } else if !is_named {
            findings.push(Finding::failed(lack(Kind::Obstacles), cure));
        }
    }
    findings
}

/// The map, TF, the clock and the topics of goals, none of which need come at a rate.
fn check_unmeasured(evidence: &Evidence, input: &Input) -> Option<Finding> {
    let topic = &input.topic;
    if evidence.measuring().any(|(measuring, _)| measuring.name == input.name) {
        return None;
    }
    if let Some(complaint) = &input.complaint {
        return Some(Finding::failed(
            complaint,
            "make the two agree, or move one of them to another topic",
        ));
    }
    match evidence.survey.heard(topic)? {
        Heard { refusal: Some(cause), .. } => {
            Some(Finding::failed(format!("{topic}: {cause}"), "mend the sender's messages"))
        }
        Heard { frame: Some(frame), .. } => {
            Some(Finding::passed(format!("{topic}: a map, frame '{frame}'")))
        }
        _ => None,
    }
}
