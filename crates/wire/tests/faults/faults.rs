//! What goes wrong with a sender, or with its messages on their way.

use std::collections::VecDeque;

use brne_navigator::Pose;
use rand::Rng;
use rand_pcg::Pcg64;

use crate::messages::{self, CAMERA};
use crate::streams::{CAMERA_AHEAD, FIRST_TARGET, Packet, Senders, Stream};
use crate::world::{STEP, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// The same content under fresh stamps.
    Freeze,
    /// Odometry stays in one place, and jitters there by up to a centimetre.
    Hover,
    /// Odometry is renewed only 2.5 times a second, and repeated under fresh stamps in between.
    Sparse,
    /// The same message, stamp and all.
    Stall,
    /// Odometry and transforms go back to zero, people get each other's ids, and all clocks jump.
    Reset,
    /// The same, after a silence.
    ResetAfterGap,
    /// Stamps count from zero again.
    ResetStamps,
    /// Delays within every timeout, and beyond them all. The stamps are honest.
    Lag,
    Late,
    /// Messages come in a bunch every 0.2 s.
    Burst,
    Duplicate,
    /// Every other message is overtaken by the next.
    Reorder,
    DropAll,
    /// A third of the messages are lost, but never two in a row.
    DropSome,
}

use Kind::*;

/// Every fault of every stream. Scans, clouds, maps and targets have nothing but stamps to reset.
pub fn catalogue() -> Vec<(Stream, Kind)> {
    let kinds =
        [Freeze, Stall, ResetStamps, Lag, Late, Burst, Duplicate, Reorder, DropAll, DropSome];
    let resets = Stream::ALL.into_iter().filter(|stream| *stream <= Stream::People);
    let resets = resets.flat_map(|stream| [(stream, Reset), (stream, ResetAfterGap)]);
    let common = Stream::ALL.into_iter().flat_map(|it| kinds.map(|kind| (it, kind)));
    common.chain(resets).chain([(Stream::Odometry, Hover), (Stream::Odometry, Sparse)]).collect()
}

/// Times are in seconds since the start of the scene.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub stream: Stream,
    pub kind: Kind,
    pub start: f64,
    /// Infinite if it never ends.
    pub end: f64,
    /// From 0 to 1: picks the length of a delay, or the way of a reset.
    size: f64,
}

impl Fault {
    pub fn new((stream, kind): (Stream, Kind), near: f64, rng: &mut Pcg64) -> Self {
        // The robot is always given its errand, and its map.
        let first = if stream >= Stream::Map { f64::from(FIRST_TARGET + 1) * STEP } else { 0.5 };
        let start = (near + rng.random_range(-1.0..1.0)).max(first);
        let ends = kind == ResetAfterGap || rng.random_bool(0.6);
        let end = if ends { start + rng.random_range(0.2..5.0) } else { f64::INFINITY };
        Self { stream, kind, start, end, size: rng.random() }
    }

    pub fn is_on(&self, time: f64) -> bool {
        (self.start..self.end).contains(&time)
    }

    /// s, for a fault that delays.
    pub fn delay(&self) -> f64 {
        if self.kind == Lag { 0.04 + 0.15 * self.size } else { 1.2 + self.size }
    }

    /// When the sender starts again, if it does.
    pub fn reset_time(&self) -> Option<f64> {
        match self.kind {
            Reset => Some(self.start),
            ResetAfterGap => Some(self.end),
            _ => None,
        }
    }

    /// Starts the sender again, if this is the step for that.
    pub fn reset(&self, senders: &mut Senders, world: &World) {
        if !self.reset_time().is_some_and(|time| (time..time + STEP).contains(&world.time)) {
            return;
        }
        match self.stream {
            Stream::Odometry => {
                // A camera's odometry puts the camera at zero, and the body behind it.
                let behind = if self.size < 0.5 { CAMERA_AHEAD } else { 0.0 };
                senders.frame = Pose::new(-behind, 0.0, 0.0).compose(&world.pose.inverse());
                senders.localiser_lags_until = world.time + (10.0 * self.size % 5.0 - 2.0).max(0.0);
            }
            Stream::People => senders.first_id += 1,
            Stream::Clock => senders.epoch += 200.0 * (self.size - 0.5),
            _ => {}
        }
    }
}

/// Applies one fault to the messages that pass through it.
pub struct Injector {
    pub fault: Fault,
    /// The last message before the fault began.
    pub last: Option<Packet>,
    /// Messages that are held back, each with the time at which it is due.
    held: VecDeque<(f64, Packet)>,
    has_dropped: bool,
    rng: Pcg64,
}

impl Injector {
    pub fn new(fault: Fault, rng: Pcg64) -> Self {
        Self { fault, last: None, held: VecDeque::new(), has_dropped: false, rng }
    }

    /// Takes one step's messages, and gives those that arrive. `stamp` is `time` on the senders' clock.
    pub fn pass(&mut self, packets: Vec<Packet>, time: f64, stamp: f64) -> Vec<Packet> {
        let mut out = Vec::new();
        let is_over = time >= self.fault.end;
        while self.held.front().is_some_and(|(due, _)| is_over || *due <= time) {
            out.extend(self.held.pop_front().map(|(_, packet)| packet));
        }
        for packet in packets {
            if packet.stream != self.fault.stream {
                out.push(packet);
            } else if self.fault.is_on(time) {
                out.extend(self.damage(packet, time, stamp));
            } else {
                if !is_over {
                    self.last = Some(packet.clone());
                }
                out.push(packet);
            }
        }
        out.sort_by_key(|packet| packet.stream != Stream::Clock);
        out
    }

    fn damage(&mut self, packet: Packet, time: f64, stamp: f64) -> Vec<Packet> {
        let Fault { stream, kind, start, .. } = self.fault;
        let old = || Packet { shows: Vec::new(), ..self.last.clone().unwrap_or(packet.clone()) };
        let at_zero = |parent, child| {
            vec![Packet { bytes: messages::tf(stamp, parent, child, [0.0; 3]), ..packet.clone() }]
        };
        match (kind, stream) {
            // A clock has no content but its stamp.
            (Stall, _) | (Freeze, Stream::Clock) => vec![old()],
            (Freeze, _) => vec![old().stamped(stamp)],
            (Hover, _) => {
                let jitter = [(); 2].map(|()| self.rng.random_range(-0.01..0.01));
                vec![old().stamped(stamp).moved(jitter)]
            }
            (Sparse, _) if ((time - start) / STEP) as u32 % 8 != 7 => vec![old().stamped(stamp)],
            (Sparse, _) => vec![self.last.insert(packet).clone()],
            (Burst, _) => {
                self.held.push_back((((time / 0.2).floor() + 1.0) * 0.2, packet));
                Vec::new()
            }
            (Reset, Stream::MapToOdom) => at_zero("map", "odom"),
            (Reset, Stream::OdomToBase) => at_zero("odom", "base_link"),
            (Reset, Stream::CameraLink) => at_zero("base_link", CAMERA),
            (Reset, _) => vec![packet],
            (ResetStamps, _) => vec![packet.stamped(1.0 + time - start)],
            (Lag | Late, _) => {
                self.held.push_back((time + self.fault.delay(), packet));
                Vec::new()
            }
            (Duplicate, _) => vec![packet; 3],
            (Reorder, _) => match self.held.pop_front() {
                Some((_, earlier)) => vec![packet, earlier],
                None => {
                    self.held.push_back((f64::INFINITY, packet));
                    Vec::new()
                }
            },
            (DropAll | ResetAfterGap, _) => Vec::new(),
            (DropSome, _) => {
                self.has_dropped = !self.has_dropped && self.rng.random();
                if self.has_dropped { Vec::new() } else { vec![packet] }
            }
        }
    }
}
