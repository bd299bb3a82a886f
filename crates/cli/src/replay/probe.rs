//! Tries the scans and clouds that nobody asked for, before they are replayed.
//!
//! A bag often holds some that are no sensor of this robot's, such as a SLAM system's map, and
//! others whose mounting was not recorded. Any of them would stop the robot from start to end.

use anyhow::Result;
use brne_bag::Recording;
use brne_navigator::{Navigator, Params};
use brne_wire::{Feed, MessageType};

use super::clock::seconds;
use super::survey::Survey;
use super::topics::{Selection, Source};

/// s between the messages of one topic that are tried, and the most that are tried.
const TRY_PERIOD: f64 = 0.5;
const MAX_TRIES: u32 = 240;

struct Trial<'a> {
    source: &'a Source,
    tries: u32,
    last_try: f64,
    /// The last warning that named it.
    cause: Option<String>,
}

/// Ends the reading of the bag early.
#[derive(Debug)]
struct Finished;

impl std::fmt::Display for Finished {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("every topic has been tried")
    }
}

/// The topics among `selection.unasked` of which the navigator takes nothing, each with the cause.
pub fn unusable(
    recording: &mut Recording,
    selection: &Selection,
    params: &Params,
    survey: &Survey,
) -> Result<Vec<(usize, String)>> {
    let unasked = selection.sources.iter().filter(|it| selection.unasked.contains(&it.index));
    let trial = |source| Trial { source, tries: 0, last_try: f64::NEG_INFINITY, cause: None };
    let mut trials: Vec<Trial> = unasked.map(trial).collect();
    if trials.is_empty() {
        return Ok(Vec::new());
    }
    let (mut navigator, mut feed) = (Navigator::new(params.clone())?, Feed::default());
    feed.take_track_log();
    let mut static_transforms = survey.static_transforms.iter().cloned();

    let places = |it| matches!(it, MessageType::Odometry | MessageType::Tf | MessageType::StaticTf);
    let indices = [selection.indices(places), selection.unasked.clone()].concat();
    let read = recording.for_each(&indices, |message| {
        let Some(source) = selection.source(message.topic) else { return Ok(()) };
        let logged = seconds(message.log_time);
        let now = survey.clock.at(logged);
        for transforms in static_transforms.by_ref() {
            feed.receive(&mut navigator, now, "", Ok(transforms));
        }
        match trials.iter_mut().find(|trial| trial.source.index == source.index) {
            Some(trial) if logged - trial.last_try >= TRY_PERIOD => {
                (trial.tries, trial.last_try) = (trial.tries + 1, logged);
            }
            _ if places(source.message_type) => {}
            _ => return Ok(()),
        }
        feed.receive(&mut navigator, now, &source.name, source.message_type.decode(message.bytes));
        for (frame, _) in feed.take_track_log() {
            trials.retain(|trial| trial.source.name != frame.source);
        }
        for warning in feed.take_warnings() {
            let names = |trial: &&mut Trial| warning.contains(&format!("{}:", trial.source.name));
            trials.iter_mut().filter(names).for_each(|trial| trial.cause = Some(warning.clone()));
        }
        anyhow::ensure!(trials.iter().any(|trial| trial.tries < MAX_TRIES), Finished);
        Ok(())
    });
    read.or_else(|error| error.downcast::<Finished>().map(drop))?;

    let verdict = |Trial { source, cause, .. }: Trial| {
        let untimely = || format!("no message on {} has a pose at its stamp", source.name);
        (source.index, cause.unwrap_or_else(untimely))
    };
    Ok(trials.into_iter().map(verdict).collect())
}
