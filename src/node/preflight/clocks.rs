//! The node's clock, and how far each sender's is from it.

use brne_navigator::limits::CLOCK_SLACK;

use super::Evidence;
use super::finding::Finding;

/// Seconds by which a stamp may lie in the future before that is worth a warning. At a walker's pace
/// it is 3 cm.
const SLIGHT: f64 = 0.02;
const SYNCHRONISE: &str = "synchronise the two computers' clocks, as with chrony";

pub(super) fn check(evidence: &Evidence) -> Vec<Finding> {
    let clock = &evidence.shared.clock;
    let has_other_time = !clock.is_simulated() && !evidence.graph.publishers("/clock").is_empty();
    let mut findings = vec![match clock.fault() {
        Some(fault) => {
            Finding::failed(fault, "run the simulator or the bag, or unset use_sim_time")
        }
        None if clock.is_simulated() => Finding::passed("the node's time comes from /clock"),
        None if has_other_time => Finding::warning(
            "/clock is published, but the node's time is this computer's",
            "if the robot is simulated, give use_sim_time:=true",
        ),
        None => Finding::passed("the node's time is this computer's"),
    }];
    let cure = if has_other_time { "give use_sim_time:=true" } else { SYNCHRONISE };

    for (input, usual) in evidence.measuring() {
        let topic = &input.topic;
        let heard = evidence.survey.heard(topic).filter(|it| it.refusal.is_none());
        let Some(traffic) = heard.map(|it| &it.traffic).filter(|it| it.count > 0) else { continue };
        let Some((least, mean)) = traffic.least_delay.zip(traffic.delay()) else {
            let text = format!("{topic} has no stamps, so its delay cannot be allowed for");
            findings.push(Finding::warning(text, "have its sender fill in header.stamp"));
            continue;
        };
        // An offset cannot be told from a delay, but the quickest message bounds it.
        let (timeout, key) = evidence.timeout(usual);
        let ahead =
            format!("{topic}: its stamps are up to {:.3} s ahead of the node's time", -least);
        findings.push(if least < -CLOCK_SLACK {
            Finding::failed(ahead, cure)
        } else if mean > timeout {
            Finding::failed(
                format!("{topic}: its stamps are {mean:.3} s behind, and {key} is {timeout} s"),
                format!("{cure}. If the clocks agree, the data itself is that late"),
            )
        } else if least < -SLIGHT {
            Finding::warning(ahead, cure)
        } else {
            let least = least.max(0.0);
            Finding::passed(format!("{topic}: its sender's clock is at most {least:.3} s behind"))
        });
    }
    findings
}
