//! Notices a sender whose clock disagrees with ours.

use std::collections::BTreeMap;

use brne_navigator::limits::CLOCK_SLACK;

/// Describes the fault if a message that came on `topic` at `now` is stamped in the future, or more than
/// `timeout` seconds ago. An offset cannot be told from a delay, so it is never corrected for.
fn clock_fault(topic: &str, now: f64, stamp: f64, timeout: f64) -> Option<String> {
    let (side, cause) = match now - stamp {
        lag if lag < -CLOCK_SLACK => ("ahead of", "its sender's clock is off"),
        lag if lag > timeout => ("behind", "its sender's clock is off, or its data is stale"),
        _ => return None,
    };
    Some(format!(
        "stamps on {topic} are {:.1} s {side} this computer's clock: {cause} \
         (synchronise the clocks, or check use_sim_time)",
        (now - stamp).abs()
    ))
}

/// How the stamps of each sensor topic have lately compared with our clock.
#[derive(Debug, Default)]
pub(super) struct ClockWatch {
    topics: BTreeMap<String, Watched>,
}

#[derive(Debug, Default)]
struct Watched {
    /// Until this time, a bad stamp is taken for a stray one, because a recent message was on time.
    trusted_until: Option<f64>,
    /// The fault of the newest message, and until when it stands.
    fault: Option<(String, f64)>,
}

impl ClockWatch {
    /// Takes one message's stamp, and says what is wrong with it, if anything.
    pub fn observe(&mut self, topic: &str, now: f64, stamp: f64, timeout: f64) -> Option<String> {
        let watched = self.topics.entry(topic.to_owned()).or_default();
        watched.fault = clock_fault(topic, now, stamp, timeout).map(|fault| (fault, now + timeout));
        if watched.fault.is_none() {
            watched.trusted_until = Some(now + timeout);
        }
        watched.fault.as_ref().map(|(fault, _)| fault.clone())
    }

    pub fn forget(&mut self, topic: &str) {
        self.topics.remove(topic);
    }

    /// The fault of a topic whose stamps are all bad of late. One stray stamp is no fault, and the
    /// navigator itself reports a topic that has gone silent.
    pub fn fault(&self, now: f64) -> Option<String> {
        self.topics.values().find_map(|watched| {
            let (fault, until) = watched.fault.as_ref()?;
            let is_trusted = watched.trusted_until.is_some_and(|until| now <= until);
            (now <= *until && !is_trusted).then(|| fault.clone())
        })
    }
}
