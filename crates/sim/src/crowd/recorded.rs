//! Recorded tracks, and the files that hold them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use brne_files::Table;
use brne_navigator::Point;

use super::person::Person;
use crate::error::Error;

const MAX_PEOPLE: usize = 100_000;
/// Metres and seconds: beyond any earth-fixed frame and any date, and within the navigator's limits.
pub(crate) const MAX_COORDINATE: f64 = 1e8;
const MAX_TIME: f64 = 1e10;

/// People who walk as they once did, whatever the robot does.
#[derive(Clone, Debug, Default)]
pub struct RecordedCrowd {
    tracks: Arc<[Track]>,
}

/// One person, who exists from their first point to their last.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub id: i64,
    /// Times in rising order, with positions. Never empty.
    pub points: Vec<(f64, Point)>,
}

impl Track {
    pub fn span(&self) -> (f64, f64) {
        (self.points[0].0, self.points[self.points.len() - 1].0)
    }

    pub fn at(&self, time: f64) -> Option<Point> {
        let (first, last) = self.span();
        if !(first..=last).contains(&time) {
            return None;
        }
        let next = self.points.partition_point(|&(t, _)| t <= time);
        let (t0, from) = self.points[next - 1];
        Some(
            self.points
                .get(next)
                .map_or(from, |&(t1, to)| (to - from) / (t1 - t0) * (time - t0) + from),
        )
    }
}

impl RecordedCrowd {
    pub(crate) fn new(tracks: impl IntoIterator<Item = Track>) -> Self {
        Self { tracks: tracks.into_iter().collect() }
    }

    /// Reads a table with the columns `t`, `id`, `x` and `y`, or one that counts frames at
    /// `frame_rate` a second: with a column called `frame`, or in one of the two layouts without a
    /// header in which the ETH and UCY recordings circulate.
    pub fn read(path: impl AsRef<Path>, frame_rate: Option<f64>) -> Result<Self, Error> {
        let path = path.as_ref();
        let table = Table::read(path)?;
        let (columns, per_second) = layout(&table, path, frame_rate)?;
        let [times, ids, xs, ys] = columns.map(|column| table.numbers(column));
        let (times, ids, xs, ys) = (times?, ids?, xs?, ys?);

        let mut rows_of: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
        for (row, &id) in ids.iter().enumerate() {
            if id.fract() != 0.0 || id.abs() > 1e15 {
                let cause = format!("the id {id} is not a whole number of at most 15 digits");
                return Err(table.error(row, cause).into());
            }
            if times[row].abs() > MAX_TIME || xs[row].abs().max(ys[row].abs()) > MAX_COORDINATE {
                let cause =
                    format!("holds a value past {MAX_TIME:e} seconds or {MAX_COORDINATE:e} metres");
                return Err(table.error(row, cause).into());
            }
            rows_of.entry(id as i64).or_default().push(row);
            if rows_of.len() > MAX_PEOPLE {
                return Err(table.error(row, format!("has more than {MAX_PEOPLE} people")).into());
            }
        }
        let point = |row: usize| (times[row] / per_second, Point::new(xs[row], ys[row]));
        let mut tracks = Vec::with_capacity(rows_of.len());
        for (id, mut rows) in rows_of {
            rows.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
            rows.dedup_by_key(|row| point(*row));
            if let Some(pair) = rows.windows(2).find(|pair| point(pair[0]).0 == point(pair[1]).0) {
                let cause = format!("person {id} is in two places at time {}", times[pair[1]]);
                return Err(table.error(pair[1], cause).into());
            }
            tracks.push(Track { id, points: rows.into_iter().map(point).collect() });
        }
        Ok(Self::new(tracks))
    }

    pub(crate) fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The first and last times at which anybody is there.
    pub(crate) fn span(&self) -> Option<(f64, f64)> {
        self.tracks.iter().map(Track::span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    pub(crate) fn people(&self, time: f64) -> impl Iterator<Item = Person> {
        self.tracks
            .iter()
            .filter_map(move |track| Some(Person { id: track.id, position: track.at(time)? }))
    }

    /// The people who are there between `from` and `to`, with `from` as their time 0.
    pub(crate) fn excerpt(&self, from: f64, to: f64) -> Self {
        let overlaps = |track: &&Track| track.span().0 <= to && from <= track.span().1;
        Self::new(self.tracks.iter().filter(overlaps).map(|track| retimed(track, |t| t - from)))
    }

    /// The same walks, `speed` times as fast.
    pub(crate) fn played_at(&self, speed: f64) -> Self {
        Self::new(self.tracks.iter().map(|track| retimed(track, |t| t / speed)))
    }
}

fn retimed(track: &Track, new_time: impl Fn(f64) -> f64) -> Track {
    Track { id: track.id, points: track.points.iter().map(|&(t, at)| (new_time(t), at)).collect() }
}

/// The columns of time, id, x and y, and how many of the first one's units make a second.
fn layout(table: &Table, path: &Path, frame_rate: Option<f64>) -> Result<([usize; 4], f64), Error> {
    let fault = |cause: &str| Error::from(brne_files::Error::new(path, cause));
    let rate = |why: &str| match frame_rate {
        Some(rate) if (1e-3..=1e6).contains(&rate) => Ok(rate),
        Some(rate) => {
            Err(fault(&format!("the frame rate is {rate}, but must be from 0.001 to 1e6")))
        }
        None => Err(fault(&format!(
            "{why}; give the frames a second (`frame_rate` in an episode, or --frame-rate)"
        ))),
    };
    if !table.has_header() {
        let columns = match table.width() {
            4 => [0, 1, 2, 3],
            // ETH's obsmat has the height between x and y, and then velocities.
            8 => [0, 1, 2, 4],
            _ => {
                return Err(fault(
                    "needs a header (t, id, x, y), or the 4 or 8 columns of ETH and UCY",
                ));
            }
        };
        let why = "has no header (t, id, x, y), so its first column is taken to count frames";
        return Ok((columns, rate(why)?));
    }
    let id = table.column(&["id", "person", "person_id", "pedestrian", "ped_id", "track_id"])?;
    let (x, y) = (table.column(&["x", "pos_x"])?, table.column(&["y", "pos_y"])?);
    match (table.column(&["t", "time"]), table.column(&["frame", "frame_id", "frame_number"])) {
        (Ok(time), _) => Ok(([time, id, x, y], 1.0)),
        (Err(_), Ok(frame)) => Ok(([frame, id, x, y], rate("counts frames, not seconds")?)),
        (Err(error), Err(_)) => Err(error.into()),
    }
}
