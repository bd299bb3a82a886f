//! One seeded scene with its faults, in a closed loop.

use brne_navigator::{Activity, Output, Params, Pose, Status};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::checks::{Breach, Checks};
use crate::faults::{Fault, Injector, Kind};
use crate::node::Node;
use crate::streams::{FIRST_TARGET, Kit, Senders, Stream};
use crate::world::{Scene, World};

/// s. The walk takes 12 s, and the last fault that ends is over by 16 s.
const TIME_LIMIT: f64 = 50.0;
/// s for which the robot must have asked for its goal, before the operator sends it again.
const OPERATOR_TIME: f64 = 2.0;
/// s for which it may wait for someone who has gone, before the operator tells it to go on.
const PATIENCE: f64 = 10.0;

pub struct Run {
    /// The seed, the scene, the kit and the faults.
    pub description: String,
    pub checks: Checks,
    pub has_arrived: bool,
    pub was_resumed: bool,
    pub world: World,
}

pub fn run(seed: u64, faults: &[(Stream, Kind)], params: &Params) -> Run {
    let rng = &mut Pcg64::seed_from_u64(seed);
    let mut world = World::new(rng);
    // A robot backs only into space that it has seen.
    let to_look_back = matches!(world.scene, Scene::Bay).then_some(Stream::Scan);
    let needed: Vec<_> = faults.iter().map(|(stream, _)| *stream).chain(to_look_back).collect();
    let kit = Kit::new(rng, &needed);
    let mut senders = Senders::new(kit, &world, Pcg64::from_rng(rng));
    let near = rng.random_range(0.5..10.0);
    let faults: Vec<_> = faults.iter().map(|&fault| Fault::new(fault, near, rng)).collect();
    let description = format!(
        "seed {seed}: {:?}, {:?}, sway {}, {kit:?}, {faults:.2?}",
        world.scene, world.body, world.sway
    );
    let mut injectors: Vec<_> =
        faults.iter().map(|&fault| Injector::new(fault, Pcg64::from_rng(rng))).collect();
    let (mut node, mut checks) =
        (Node::new(world.body.fit(params.clone()), seed), Checks::new(&faults, kit));
    let (mut status, mut has_goal_since) = (Status::Idle, 0.0);
    let (mut waits_since, mut was_resumed) = (0.0, false);
    let is_traced = std::env::var("BRNE_FUZZ_ROUNDS").is_ok_and(|rounds| rounds == "1");

    for step in 0.. {
        faults.iter().for_each(|fault| fault.reset(&mut senders, &world));
        senders.step(&world);
        let is_asked = world.time - has_goal_since > OPERATOR_TIME;
        if is_asked || step <= FIRST_TARGET {
            (senders.frame_of_target, has_goal_since) = (senders.frame, world.time);
        }
        let is_due = |it: &Stream| kit.sends(*it, step) || is_asked && *it == Stream::Target;
        let mut packets: Vec<_> =
            Stream::ALL.into_iter().filter(is_due).map(|it| senders.packet(it, &world)).collect();
        for injector in &mut injectors {
            packets = injector.pass(packets, world.time, senders.epoch + world.time);
        }
        checks.note_faults(&injectors, &world, kit);
        for packet in &packets {
            node.receive(packet, world.time);
            checks.note_delivery(packet, world.time);
        }
        if let Some(output) = node.tick(world.time) {
            checks.note_status(&output.status, &world);
            if output.publish {
                world.command(&output);
            }
            if is_traced {
                trace(&world, &output);
            }
            status = output.status;
        }
        if status.code() != "goal_lost" {
            has_goal_since = world.time;
        }
        let says_so = matches!(status, Status::Moving(Activity::WaitingForUnseenPerson(_)));
        if world.velocity.linear.norm() > 0.0 || !(says_so || node.misses_someone()) {
            waits_since = world.time;
        } else if world.time - waits_since > PATIENCE && world.nearest_walker() > 2.0 {
            node.resume();
            (waits_since, was_resumed) = (world.time, true);
        }
        if status == Status::Arrived || checks.has_stopped_for_good(&world) {
            break;
        }
        if world.time > TIME_LIMIT {
            // A robot that has lost its goal says so, and a fault may keep a new one from it.
            if !checks.is_misled && status.code() != "goal_lost" {
                checks.breach(Breach::NeverArrived, &world, format!("{status:?}"));
            }
            break;
        }
        world.step();
    }
    Run { description, checks, has_arrived: status == Status::Arrived, was_resumed, world }
}

/// Prints the true pose, the command, the status, and the people nearby as seen from the robot.
fn trace(world: &World, Output { command, side_speed, status, .. }: &Output) {
    let Pose { x, y, yaw } = world.pose;
    let people = world.people.iter().map(|it| world.pose.inverse().transform(it.place));
    let near: Vec<[f64; 2]> = people.filter(|it| it.norm() < 2.0).map(Into::into).collect();
    let (time, command) = (world.time, [command.v, *side_speed, command.w]);
    println!(
        "{time:.2} s: at {:.2?}, told {command:.2?}, {status:.2?}, near {near:.2?}",
        [x, y, yaw]
    );
}
