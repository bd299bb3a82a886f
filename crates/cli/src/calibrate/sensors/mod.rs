//! What a bag shows of each people detector, laser and depth camera.

mod cloud;
mod laser;
mod noise;
mod tracks;
mod view;

use brne_navigator::params::Value;
use brne_wire::{MessageType, Reading, Sight};

use super::record::{Record, Stream};
use super::sheet::Sheet;
use super::timing;
use cloud::Clouds;
use laser::Scans;
use tracks::Tracks;

/// The parameters' groups for people detectors, in the order in which they are given out.
const GROUPS: [&str; 3] = ["sensor", "sensor2", "sensor3"];

/// What is kept of one sensor's readings.
pub enum Observations {
    People(Tracks),
    Scans(Scans),
    Clouds(Clouds),
}

impl Observations {
    /// `None` if the type is no sensor's.
    pub fn new(message_type: MessageType) -> Option<Self> {
        match message_type {
            MessageType::Scan => Some(Self::Scans(Scans::default())),
            MessageType::Cloud => Some(Self::Clouds(Clouds::default())),
            other => other.is_sensor().then(|| Self::People(Tracks::default())),
        }
    }

    /// Takes a reading as it was sent. Returns whether it should be placed and observed too.
    pub fn offer(&mut self, logged: f64, reading: &Reading) -> bool {
        match self {
            Self::People(_) => true,
            Self::Scans(scans) => {
                reading.scan().into_iter().for_each(|scan| scans.observe(scan));
                false
            }
            Self::Clouds(clouds) => clouds.is_due(logged),
        }
    }

    pub fn observe(&mut self, stamp: f64, sight: Sight) {
        match self {
            Self::People(tracks) => tracks.observe(stamp, sight),
            Self::Clouds(clouds) => clouds.observe(&sight),
            Self::Scans(_) => {}
        }
    }
}

pub fn measure(record: &Record, sheet: &mut Sheet) {
    let mut groups = GROUPS.into_iter();
    for (place, observations) in &record.sensors {
        let stream = &record.streams[*place];
        let (what, timeout, sentences) = match observations {
            Observations::People(tracks) => {
                measure_detector(stream, tracks, groups.next(), sheet);
                ("People", "timeouts.people", Vec::new())
            }
            Observations::Scans(scans) => ("Scans", "timeouts.obstacles", scans.describe()),
            Observations::Clouds(clouds) => ("Clouds", "timeouts.obstacles", clouds.describe()),
        };
        let subject = format!("{what} on {}", stream.source.name);
        timing::describe(stream, Some(timeout), &subject, sheet);
        sentences.into_iter().for_each(|sentence| sheet.remark(&subject, sentence));
    }
    if groups.len() == GROUPS.len() {
        sheet.leave_out("sensor.*", "the bag has no people detector");
    }
}

fn measure_detector(stream: &Stream, tracks: &Tracks, group: Option<&str>, sheet: &mut Sheet) {
    let name = &stream.source.name;
    let Some(group) = group else {
        return sheet.leave_out(name, "the parameters describe only three detectors");
    };
    let tracks = tracks.long();
    if tracks.is_empty() {
        let cause = match &stream.unused {
            Some((count, cause)) if 2 * count >= stream.times.len() => {
                format!("{name} is of no use: {cause}")
            }
            _ => format!("{name} followed nobody for long enough"),
        };
        return sheet.leave_out(&format!("{group}.*"), &cause);
    }
    let key = |field: &str| format!("{group}.{field}");
    if group != GROUPS[0] {
        let comment = "The topic that this group describes.".to_owned();
        sheet.set(&key("sources"), Value::TextList(vec![name.clone()]), comment);
    }
    let edges = view::Edges::of(&tracks);
    sheet.report(&key("field_of_view"), 2, edges.field_of_view());
    sheet.report(&key("range"), 1, edges.range());
    sheet.report(&key("min_range"), 2, edges.min_range());
    match noise::measure(&tracks) {
        Ok([near, growth]) => {
            sheet.report(&key("noise"), 3, Ok(near));
            sheet.report(&key("noise_per_metre"), 4, Ok(growth));
        }
        Err(cause) => {
            sheet.leave_out(&format!("{}, {}", key("noise"), key("noise_per_metre")), &cause)
        }
    }
}
