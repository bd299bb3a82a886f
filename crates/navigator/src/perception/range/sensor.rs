//! One range sensor: sorts each of its scans into people and obstacles.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::beams::{Beam, Beams, Passage};
use super::body::BodyFilter;
use super::corners;
use super::movers::{Movers, Verdict};
use super::noise::RangeNoise;
use super::obstacle_grid::{ObstacleGrid, Suspect};
use super::pieces::{self, BODY_WIDTH, Figure, Hit, Piece};
use super::repeats::{Mark, RepeatWatch};
use super::trail::Trail;
use crate::geometry::{Point, Pose};
use crate::params::Params;
use crate::perception::hull::Hull;
use crate::perception::sources::SourceId;
use crate::perception::tracker::{Expected, Track, Tracker};

/// m. A noisier hit would smear a wall across a doorway, so it is not marked.
const MAX_MARKED_SIGMA: f64 = 0.07;
/// m from the sensor within which people are looked for.
const PEOPLE_RANGE: f64 = 10.0;
/// Bounds the work in clutter such as a hedge. Farther pieces are plain obstacles.
const MAX_PIECES: usize = 300;
/// s for which scans are kept to tell what was empty, and between those that are kept.
const HISTORY: f64 = 1.0;
const HISTORY_SPACING: f64 = 0.25;
/// m beyond a person's radius within which a piece may be theirs, and the most that the track's
/// uncertainty adds to that.
const LIMB_REACH: f64 = 0.2;
const MAX_EXTRA_REACH: f64 = 0.3;
/// m to each side of someone's predicted centre that must be empty for them to count as missed.
const EMPTY_HALF_WIDTH: f64 = 0.2;
/// s for which dark clothes may give no return.
const FADING_TIME: f64 = 0.6;

#[derive(Debug, Default)]
pub(crate) struct RangeSensor {
    noise: RangeNoise,
    grid: ObstacleGrid,
    movers: Movers,
    repeats: RepeatWatch,
    /// Of the tracked people, by id.
    trails: BTreeMap<u64, Trail>,
    latest: Option<Arc<Beams>>,
    /// Oldest first.
    history: VecDeque<Arc<Beams>>,
    corners: Vec<Point>,
    body: BodyFilter,
    /// The newest beams' hits within the robot's outline that are not on the robot.
    intruders: Vec<Point>,
}

impl RangeSensor {
    /// A sensor that starts afresh with those of this one's obstacles that are `wanted`. `shift` is the
    /// pose of their frame in the present one.
    pub fn carried(self, shift: Pose, stamp: f64, wanted: impl Fn(Point) -> bool) -> Self {
        Self { grid: self.grid.carried(shift, stamp, wanted), ..Self::default() }
    }

    /// Whether `beams` only repeat earlier ones, though the sensor has moved.
    pub fn is_frozen(&mut self, beams: &Beams, mark: Mark, robot: &Hull, is_at_rest: bool) -> bool {
        self.repeats.is_frozen(beams, mark, robot, is_at_rest)
    }

    /// Takes beams that are newer than the last. `robot` is where the robot was.
    pub fn observe(
        &mut self,
        mut beams: Beams,
        source: SourceId,
        robot: &Hull,
        tracker: &mut Tracker,
        params: &Params,
    ) {
        self.intruders = self.body.remove_body(&mut beams, robot);
        let beams = &Arc::new(beams);
        self.noise.observe(beams);
        self.grid.clear_along(beams, &self.noise);

        let hits = self.hits(beams);
        let people = tracker.begin_scan(beams.stamp, params);
        let loose = self.loose_pieces(pieces::cut(&hits, beams, &self.noise), beams, &people);
        let owners = self.find_people(loose, &people, beams, source, tracker);
        tracker
            .end_scan(source, beams.stamp, |place, unseen_for| is_empty(beams, place, unseen_for));

        self.mark(&hits, &owners, beams, params.obstacles().range);
        self.remember(beams);
    }

    /// Follows the known `people` among the `loose` pieces and looks for new ones among the rest.
    /// Returns the owner of each beam's hit.
    fn find_people(
        &mut self,
        loose: Vec<Piece>,
        people: &[Expected],
        beams: &Beams,
        source: SourceId,
        tracker: &mut Tracker,
    ) -> Vec<Owner> {
        let (claimed, unclaimed) = claim(loose, people);
        let (mut owners, mut without_people) =
            (vec![Owner::Nobody; beams.beams.len()], beams.clone());
        for hit in claimed.iter().flat_map(Figure::hits) {
            owners[hit.index] = Owner::Person;
            without_people.beams[hit.index].is_hit = false;
        }
        let scan = &Arc::new(without_people);
        self.trails.retain(|id, _| people.iter().any(|person| person.id == *id));
        for (person, figure) in people.iter().zip(&claimed).filter(|(_, it)| !it.pieces.is_empty())
        {
            self.follow(person, figure, scan, source, tracker);
        }

        let figures = Figure::group(unclaimed);
        let verdicts = self.movers.judge(&figures, scan, &self.grid, &self.noise);
        for (figure, verdict) in figures.iter().zip(verdicts) {
            let owner = match verdict {
                Verdict::Moving(mover) => {
                    self.grid.lift(mover.suspect);
                    let id = tracker.adopt(source, mover.filter, figure.radius());
                    self.trails.extend(id.map(|id| (id, mover.trail)));
                    Owner::Person
                }
                Verdict::Undecided(suspect) => Owner::Suspect(suspect),
            };
            figure.hits().for_each(|hit| owners[hit.index] = owner);
        }
        owners
    }

    /// Updates the track of `person`, or ends it if it turns out to be sliding along a wall.
    fn follow(
        &mut self,
        person: &Expected,
        figure: &Figure,
        scan: &Arc<Beams>,
        source: SourceId,
        tracker: &mut Tracker,
    ) {
        let trail = self.trails.entry(person.id).or_default();
        trail.add(figure, scan);
        if !person.is_detected && trail.runs_along_something(&self.noise) {
            return tracker.dismiss(person.id);
        }
        let (centre, variance) = (figure.centre(), figure.variance(&self.noise));
        tracker.measure(person.id, source, scan.stamp, centre, variance, figure.radius());
        for suspect in self.movers.take_near(centre, person.radius, scan.stamp) {
            self.grid.lift(suspect);
        }
    }

    fn hits(&self, beams: &Beams) -> Vec<Hit> {
        let hit = |(index, beam): (usize, &Beam)| {
            let (point, range) = (beams.end(index), f64::from(beam.range));
            Hit {
                index,
                point,
                range,
                is_fixed: self.grid.is_fixed_near(point, self.noise.tolerance(range)),
            }
        };
        let is_used =
            |(_, beam): &(usize, &Beam)| beam.is_hit && f64::from(beam.range) <= PEOPLE_RANGE;
        beams.beams.iter().enumerate().filter(is_used).map(hit).collect()
    }

    /// The pieces that could be of people. One that is wide, or joined to something fixed, is more
    /// of a wall coming into view, unless its place was lately empty or people are expected there.
    fn loose_pieces(&self, pieces: Vec<Piece>, beams: &Beams, people: &[Expected]) -> Vec<Piece> {
        let was_empty = |hit: &Hit| {
            let tolerance = self.noise.tolerance(hit.range);
            self.history
                .iter()
                .any(|old| old.passage(hit.point, tolerance, tolerance) == Passage::Seen)
        };
        let is_on_someone = |hit: &Hit| {
            let holds = |person: &Expected| {
                (person.position - hit.point).norm() < person.radius + LIMB_REACH / 2.0
            };
            people.iter().filter(|person| person.is_in_sight).any(holds)
        };
        let mut loose = Vec::new();
        for piece in pieces {
            let mostly = |test: &dyn Fn(&Hit) -> bool| {
                4 * piece.hits.iter().filter(|hit| test(hit)).count() >= 3 * piece.hits.len()
            };
            if piece.width <= BODY_WIDTH && !piece.is_attached {
                loose.push(piece);
            } else if mostly(&is_on_someone) || mostly(&was_empty) {
                loose.extend(piece.split(beams));
            }
        }
        if loose.len() > MAX_PIECES {
            loose.sort_by(|a, b| a.hits[0].range.total_cmp(&b.hits[0].range));
            loose.truncate(MAX_PIECES);
        }
        loose
    }

    fn mark(&mut self, hits: &[Hit], owners: &[Owner], beams: &Beams, range: f64) {
        let mut obstacles = Vec::new();
        for hit in hits {
            let suspect = match owners[hit.index] {
                Owner::Person => continue,
                Owner::Suspect(suspect) => Some(suspect),
                Owner::Nobody => None,
            };
            let sigma = self.noise.at(hit.range);
            if hit.range <= range && sigma <= MAX_MARKED_SIGMA {
                self.grid.mark(beams, hit.index, sigma, suspect);
            }
            obstacles.push(*hit);
        }
        self.corners = corners::find(&obstacles, beams, &self.noise);
    }

    fn remember(&mut self, beams: &Arc<Beams>) {
        self.history.retain(|old| beams.stamp - old.stamp <= HISTORY);
        if self.history.back().is_none_or(|last| beams.stamp - last.stamp >= HISTORY_SPACING) {
            self.history.push_back(beams.clone());
        }
        self.latest = Some(beams.clone());
    }

    /// The newest beams, without those that ended on the robot.
    pub fn latest(&self) -> Option<&Arc<Beams>> {
        self.latest.as_ref()
    }

    /// The things in the newest beams that seem to be walking but have no track yet, as predicted
    /// for `time`.
    pub fn possible_walkers(&self, time: f64, radius: f64) -> impl Iterator<Item = Track> {
        self.movers
            .unproved()
            .iter()
            .map(move |filter| Track::unnumbered(&filter.predicted(time), radius))
    }

    /// The blind corners in the newest beams.
    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// Where the obstacles are. What may yet prove to be walking counts only `near` to `robot`, so
    /// that legs at the far end of a corridor do not close it.
    pub fn obstacles(&self, robot: Point, near: f64) -> impl Iterator<Item = Point> {
        let counts =
            move |&(at, is_suspect): &(Point, bool)| !is_suspect || (at - robot).norm() < near;
        self.grid.positions().filter(counts).map(|(at, _)| at).chain(self.intruders.iter().copied())
    }

    pub fn cell_centres(&self) -> impl Iterator<Item = Point> {
        self.grid.centres()
    }

    pub fn take_new_cells(&mut self, now: f64) -> impl Iterator<Item = Point> {
        self.grid.take_new(now)
    }
}

/// Whose a hit is.
#[derive(Clone, Copy)]
enum Owner {
    Nobody,
    Person,
    Suspect(Suspect),
}

/// Whether someone who was last seen `unseen_for` seconds ago is surely not at `place`.
fn is_empty(beams: &Beams, place: Point, unseen_for: f64) -> bool {
    match beams.passage(place, EMPTY_HALF_WIDTH, 0.0) {
        Passage::Blocked => false,
        Passage::NoReturn => unseen_for > FADING_TIME,
        Passage::Seen => true,
    }
}

/// Gives each piece to the nearest of `people` whom it could belong to. Returns the figure of each
/// person, which may be empty, and the pieces that are nobody's.
fn claim(pieces: Vec<Piece>, people: &[Expected]) -> (Vec<Figure>, Vec<Piece>) {
    let mut pairs = Vec::new();
    for (who, person) in people.iter().enumerate() {
        let extra = person.sigma.min(MAX_EXTRA_REACH);
        for (index, piece) in pieces.iter().enumerate() {
            let distance = (piece.centre - person.position).norm();
            // Of two people who are equally near, the one who is better known gets the piece.
            let is_near = distance < person.radius + LIMB_REACH + extra;
            pairs.extend(is_near.then_some((distance + extra / 2.0, who, index)));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut figures = vec![Figure::default(); people.len()];
    let mut unclaimed: Vec<Option<Piece>> = pieces.into_iter().map(Some).collect();
    for (_, who, index) in pairs {
        let piece = unclaimed[index].take_if(|piece| figures[who].has_room_for(piece));
        figures[who].pieces.extend(piece);
    }
    (figures, unclaimed.into_iter().flatten().collect())
}
