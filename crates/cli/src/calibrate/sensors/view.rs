//! The edges of a detector's view. That nobody was seen beyond some line does not make it an edge:
//! people must be seen to cross it and vanish, or appear there, at several places along it.

use std::f64::consts::{PI, TAU};

use nalgebra::Vector2;

use super::tracks::{Sighting, Track};
use crate::calibrate::statistics::{Estimate, STANDARD_ERRORS, mean, median, quantile, regress};

/// The most sightings, and seconds, at a track's end that show where it was going.
const END_SIGHTINGS: usize = 10;
const END_TIME: f64 = 1.0;
const LEAST_CROSSINGS: usize = 4;
/// m along an edge over which its crossings must be spread, so that it is not a door.
const LEAST_SPREAD: f64 = 1.0;
/// rad. The least margin of one side of the view, and the widest interval with which it is given.
const SIDE_MARGIN: f64 = 0.015;
const MAX_SIDE_WIDTH: f64 = 0.35;
/// Sightings that are averaged to find how far out anyone was seen.
const SMOOTHING: usize = 5;
/// A detector sees all round if it saw someone in each of this many sectors.
const SECTORS: usize = 24;
/// The value of `sensor.field_of_view` that means all round.
const ALL_ROUND: f64 = 6.3;

type Finding = Result<(Estimate, String), String>;

/// Where a track began or ended, by a measure that grows towards one edge.
struct Crossing {
    /// Half a frame beyond the sighting.
    place: f64,
    /// By how much the true place may differ, from noise and from the time between frames.
    doubt: f64,
    sighting: Sighting,
}

/// How far out anyone was seen, and the crossings there.
struct Edge {
    farthest: f64,
    crossings: Vec<Crossing>,
}

impl Edge {
    /// Only tracks that end at a sighting that `counts` are used.
    fn find(
        tracks: &[Track],
        outwards: &dyn Fn(&Sighting) -> f64,
        counts: impl Fn(&Sighting) -> bool,
    ) -> Self {
        let runs = tracks.iter().flat_map(|it| it.sightings.windows(SMOOTHING));
        let farthest = quantile(runs.map(|run| mean(run.iter().map(outwards))), 0.998);
        let mut crossings = Vec::new();
        for Track { sightings, has_ends } in tracks {
            let first: Vec<_> = sightings.iter().take(END_SIGHTINGS).collect();
            let last: Vec<_> = sightings.iter().rev().take(END_SIGHTINGS).collect();
            let ends = [first, last]
                .into_iter()
                .zip(has_ends)
                .filter(|(end, is_real)| **is_real && counts(end[0]));
            crossings.extend(ends.filter_map(|(end, _)| crossing(&end, outwards)));
        }
        crossings.retain(|it| it.place + it.doubt >= farthest);
        Self { farthest, crossings }
    }

    /// `along` gives the metres along the edge, and `margin` is the least that the interval has.
    fn estimate(
        &self,
        along: impl Fn(&Sighting) -> f64,
        least_spread: f64,
        margin: f64,
    ) -> Option<Estimate> {
        let places = || self.crossings.iter().map(|it| it.place);
        let spread = |share| quantile(self.crossings.iter().map(|it| along(&it.sighting)), share);
        if self.crossings.len() < LEAST_CROSSINGS || spread(1.0) - spread(0.0) < least_spread {
            return None;
        }
        let value = median(places());
        let scatter = mean(places().map(|it| (it - value).powi(2))).sqrt();
        let doubt = median(self.crossings.iter().map(|it| it.doubt));
        let error = (STANDARD_ERRORS * scatter).max(doubt) / (self.crossings.len() as f64).sqrt();
        Some(Estimate::around(value, 1.25 * error + margin))
    }

    fn comment(&self) -> String {
        format!("People crossed that edge {} times.", self.crossings.len())
    }
}

/// `end` runs from a track's end inwards. `None` unless the person was plainly on their way out.
fn crossing(end: &[&Sighting], outwards: &dyn Fn(&Sighting) -> f64) -> Option<Crossing> {
    let age = |it: &Sighting| (it.stamp - end[0].stamp).abs();
    let recent = end.iter().filter(|it| age(it) <= END_TIME);
    let rows: Vec<_> = recent.map(|it| (Vector2::new(1.0, -age(it)), outwards(it))).collect();
    let [place, speed] = regress(&rows);
    let period = median(end.windows(2).map(|pair| (pair[0].stamp - pair[1].stamp).abs()));
    let stride = speed.value * period;
    (rows.len() >= 4 && speed.low > 0.0).then(|| Crossing {
        place: place.value + stride / 2.0,
        doubt: place.width() / 2.0 + stride / 2.0,
        sighting: *end[0],
    })
}

/// The sides of a view need not meet at the sensor's frame: a camera finds someone close up whose
/// centre is outside its picture. So each apex near it is tried, and judged by its crossings.
fn side(tracks: &[Track]) -> Edge {
    /// m ahead of the sensor.
    const APEXES: [f64; 6] = [-0.15, 0.15, -0.3, 0.3, -0.45, 0.45];
    /// The factor by which an apex must have more crossings than one that is nearer.
    const MORE: f64 = 1.15;
    let edge = |apex: f64| {
        let bearing = |it: &Sighting| {
            let local = it.viewpoint.inverse().transform(it.position);
            local.y.atan2(local.x - apex).abs()
        };
        Edge::find(tracks, &bearing, |_| true)
    };
    APEXES.into_iter().map(edge).fold(edge(0.0), |best, other| {
        if other.crossings.len() as f64 > MORE * best.crossings.len() as f64 { other } else { best }
    })
}

/// Allows for what is left of an error in the apex, which fades with distance.
fn from_afar(half: Estimate, side: &Edge) -> Estimate {
    let row = |it: &Crossing| (Vector2::new(1.0, it.sighting.range().max(0.5).recip()), it.place);
    let [afar, close_up] = regress(&side.crossings.iter().map(row).collect::<Vec<_>>());
    if close_up.low > 0.0 || close_up.high < 0.0 {
        afar.widened(SIDE_MARGIN)
    } else {
        Estimate { low: half.low.min(afar.low), high: half.high.max(afar.high), ..half }
    }
}

pub struct Edges {
    is_all_round: bool,
    side: Edge,
    far: Edge,
    near: Edge,
}

impl Edges {
    pub fn of(tracks: &[Track]) -> Self {
        /// rad. Someone who vanishes this near the side of the view may have left by that.
        const CORNER: f64 = 0.15;
        let mut sectors = [0; SECTORS];
        for sighting in tracks.iter().flat_map(|it| it.sightings).filter(|it| it.range() > 1.0) {
            sectors[((sighting.bearing() + PI) / TAU * SECTORS as f64) as usize % SECTORS] += 1;
        }
        let is_all_round = sectors.iter().all(|count| *count >= 2);
        let side = side(tracks);
        let is_inside = |it: &Sighting| is_all_round || it.bearing().abs() < side.farthest - CORNER;
        let far = Edge::find(tracks, &Sighting::range, is_inside);
        let near = Edge::find(tracks, &|it| -it.range(), is_inside);
        Self { is_all_round, side, far, near }
    }

    pub fn field_of_view(&self) -> Finding {
        if self.is_all_round {
            let estimate =
                Estimate { value: ALL_ROUND, low: TAU - TAU / SECTORS as f64, high: ALL_ROUND };
            return Ok((estimate, "People were seen all round.".to_owned()));
        }
        // The navigator takes the view to be the same on both sides, so both must be shown.
        let side = &self.side;
        let has_side =
            |sign: f64| side.crossings.iter().any(|it| sign * it.sighting.bearing() > 0.0);
        match side
            .estimate(Sighting::range, LEAST_SPREAD, SIDE_MARGIN)
            .map(|it| from_afar(it, side))
        {
            Some(half) if has_side(1.0) && has_side(-1.0) && half.width() <= MAX_SIDE_WIDTH => {
                Ok((half.map(|it| 2.0 * it), side.comment()))
            }
            _ => Err(format!(
                "people were seen up to {:.2} rad from straight ahead, but too few left the view by \
                 each side, near and far",
                side.farthest
            )),
        }
    }

    pub fn range(&self) -> Finding {
        let found = self.far.estimate(|it| it.bearing() * it.range(), 2.0 * LEAST_SPREAD, 0.1);
        found.map(|it| (it, self.far.comment())).ok_or_else(|| {
            format!(
                "people were seen up to {:.1} m away, but too few walked out of range",
                self.far.farthest
            )
        })
    }

    pub fn min_range(&self) -> Finding {
        /// m. Farther off, the nearest that people came may be the end of a path.
        const MAX_BLIND_ZONE: f64 = 2.5;
        let found = self.near.estimate(|_| 0.0, 0.0, 0.04).map(|it| it.map(|it| (-it).max(0.0)));
        found
            .filter(|it| it.value <= MAX_BLIND_ZONE)
            .map(|it| (it, self.near.comment()))
            .ok_or_else(|| {
                format!(
                    "people were seen as near as {:.1} m, but too few walked into a blind zone",
                    -self.near.farthest
                )
            })
    }
}
