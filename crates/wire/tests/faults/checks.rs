//! Holds one run to the promises, against the truth.

use std::collections::BTreeMap;

use brne_navigator::{Point, Status};
use brne_wire::encode::Topics;

use crate::faults::{Fault, Injector, Kind};
use crate::promises::{Effect, HIDDEN_BY_ANOTHER, Setting, effect, misleads, names};
use crate::streams::{Kit, Packet, Stream};
use crate::world::{Scene, World};

/// m from the goal at which the robot may say that it has arrived: `goal.tolerance` and drift. After
/// odometry has started again, the motion in the step that was lost adds to that.
const ARRIVAL_ERROR: f64 = 0.35;
const ARRIVAL_ERROR_AFTER_RESET: f64 = 0.75;
/// s from the start of a fault by which a robot that has been stopped for it says so.
const NAMING_TIME: f64 = 1.6;
/// s after another fault's end for which the status may still show what that one left behind.
const AFTERMATH: f64 = 0.6;
/// s for which a robot is watched after a fault that never ends.
const WATCHED_TIME: f64 = 8.0;
/// s for which a walker must have been reported, with no break that long, for driving into them to be
/// the robot's doing.
const NOTICE: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breach {
    Touched,
    FalseArrival,
    WentTooFar,
    CauseNotNamed,
    NeedlessStop,
    NeverArrived,
}

/// A fault that has begun.
pub struct Begun {
    pub fault: Fault,
    pub effect: Effect,
    /// m that the robot had walked before it, and has walked during it.
    before: f64,
    pub walked: f64,
}

#[derive(Default)]
pub struct Checks {
    /// The first breach of each sort, with its circumstances.
    pub breaches: BTreeMap<Breach, String>,
    /// By the fault's place in the run's list.
    pub begun: BTreeMap<usize, Begun>,
    /// m from the goal, once the robot has said that it has arrived, unless it was misled.
    pub arrival_error: Option<f64>,
    /// Whether the run holds something that makes the goal's place unknowable.
    pub is_misled: bool,
    /// When the latest run of reports of each person began and ended.
    told: BTreeMap<usize, (f64, f64)>,
    /// Whether the robot is stopped, and names an input that has a fault.
    is_named: bool,
}

impl Checks {
    pub fn new(faults: &[Fault], kit: Kit) -> Self {
        Self { is_misled: misleads(faults, kit), ..Self::default() }
    }

    pub fn note_delivery(&mut self, packet: &Packet, time: f64) {
        for &person in &packet.shows {
            let (first, last) = self.told.entry(person).or_insert((time, time));
            (*first, *last) = (if time - *last < NOTICE { *first } else { time }, time);
        }
    }

    pub fn note_faults(&mut self, injectors: &[Injector], world: &World, kit: Kit) {
        for (index, Injector { fault, last, .. }) in injectors.iter().enumerate() {
            if !fault.is_on(world.time) {
                continue;
            }
            let begun = self.begun.entry(index).or_insert_with(|| {
                let was_empty = match fault.stream {
                    Stream::People => last.as_ref().is_none_or(|it| it.shows.is_empty()),
                    _ => world.blocks.is_empty(),
                };
                let was_under_way = world.velocity.linear != Point::zeros() && injectors.len() == 1;
                let effect = effect(fault, Setting { was_under_way, was_empty });
                Begun { fault: *fault, effect, before: world.walked, walked: 0.0 }
            });
            begun.walked = world.walked - begun.before;
            let Effect::Dead(most) = begun.effect else { continue };
            let extra = match injectors {
                [_] => 0.0,
                // The end of one may look like the input's return.
                [one, other] if one.fault.stream == other.fault.stream => most,
                _ => HIDDEN_BY_ANOTHER,
            };
            if begun.walked > most + extra {
                let detail = format!("{:.2} m, with {:?}", begun.walked, begun.effect);
                self.breach(Breach::WentTooFar, world, detail);
            }
        }
        self.check_contact(world, kit);
    }

    fn check_contact(&mut self, world: &World, kit: Kit) {
        let sees_walls = kit.has_scan || kit.has_cloud;
        if world.touches_a_block() && (sees_walls || !self.is_misled) {
            self.breach(Breach::Touched, world, "a wall or a box".to_owned());
        }
        let says_nobody_is_there = (self.begun.values())
            .any(|it| it.fault.stream == Stream::People && it.effect == Effect::Undetectable);
        for (index, person) in world.people.iter().enumerate() {
            let Some(&(first, last)) = self.told.get(&index) else { continue };
            let Some(closing) = world.contact(person) else { continue };
            let is_its_doing = if person.velocity == Point::zeros() {
                sees_walls || !says_nobody_is_there
            } else {
                let was_told = world.time - first > NOTICE && world.time - last < NOTICE;
                was_told && !says_nobody_is_there && closing > 0.1
            };
            if is_its_doing {
                self.breach(Breach::Touched, world, format!("person {index}"));
            }
            // Walkers pass through the robot, so only the first moment of a contact counts.
            self.told.insert(index, (world.time, last));
        }
    }

    pub fn note_status(&mut self, status: &Status, world: &World) {
        if *status == Status::Arrived && !self.is_misled {
            let error = *self.arrival_error.insert((world.pose.position() - world.goal()).norm());
            let was_reset = (self.begun.values())
                .any(|it| it.fault.stream == Stream::Odometry && it.fault.reset_time().is_some());
            if error > if was_reset { ARRIVAL_ERROR_AFTER_RESET } else { ARRIVAL_ERROR } {
                self.breach(Breach::FalseArrival, world, format!("{error:.2} m off"));
            }
        }
        self.check_reason(status, world);
    }

    fn check_reason(&mut self, status: &Status, world: &World) {
        let topics = Topics { odometry: "/odom".into(), people: "/objects".into() };
        let detail = topics.describe(status);
        let is_stopped = match status.code() {
            "" | "no_plan" | "routing" => false,
            // Backing out of the bay, it may corner itself for a plan or two with no fault at all.
            "blocked" if matches!(world.scene, Scene::Bay) => false,
            // A walker who brushes past may be taken for an obstacle.
            "blocked" | "no_route" | "in_obstacle" => world.nearest_walker() > 1.0,
            _ => true,
        };
        // Two harmless faults may add up to a timeout.
        let is_harmless = self.begun.values().all(|it| it.effect == Effect::Harmless);
        if is_stopped && is_harmless && self.begun.len() < 2 {
            self.breach(Breach::NeedlessStop, world, detail.clone());
        }
        let is_in_detail = |it: &Begun| names(it.fault.stream).iter().any(|it| detail.contains(it));
        self.is_named = is_stopped && self.begun.values().any(is_in_detail);
        // A freeze shows only as the robot moves, so it has no time by which it must be named.
        let is_due = |Begun { fault, effect, .. }: &Begun| {
            let is_plain = matches!(effect, Effect::Dead(_))
                && !matches!(fault.kind, Kind::Freeze | Kind::Hover);
            let late = if (fault.stream, fault.kind) == (Stream::Clock, Kind::Late) {
                fault.delay()
            } else {
                0.0
            };
            is_plain && (fault.start + late + NAMING_TIME..fault.end).contains(&world.time)
        };
        let has_just_ended = |it: &Begun| (0.0..AFTERMATH).contains(&(world.time - it.fault.end));
        let is_owed = self.begun.values().any(is_due) && !self.begun.values().any(has_just_ended);
        if is_owed && !self.is_named && !matches!(status, Status::Arrived | Status::Idle) {
            self.breach(Breach::CauseNotNamed, world, format!("{}: {detail}", status.name()));
        }
    }

    /// Whether the robot has stopped for a fault that will never end, and says so.
    pub fn has_stopped_for_good(&self, world: &World) -> bool {
        let is_lasting = |Begun { fault, effect, .. }: &Begun| {
            let may_stop_it = matches!(effect, Effect::Dead(_) | Effect::Undetectable);
            may_stop_it && fault.end.is_infinite() && world.time > fault.start + WATCHED_TIME
        };
        self.is_named && self.begun.values().any(is_lasting)
    }

    pub fn breach(&mut self, breach: Breach, world: &World, detail: String) {
        self.breaches.entry(breach).or_insert_with(|| format!("at {:.2} s: {detail}", world.time));
    }
}
