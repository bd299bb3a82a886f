"""`brne_node --preflight` on a good robot and on miswired ones, which all run at once."""

import contextlib
import itertools
import math
import re
from array import array
from typing import NamedTuple

import pytest
import rclpy
from geometry_msgs.msg import TransformStamped, Twist, TwistStamped
from harness import LATCHED, PATIENCE, PROGRAMS, Process, Robot, free_domain, header, pose
from nav2_msgs.action import FollowPath
from nav_msgs.msg import MapMetaData, OccupancyGrid, Odometry
from rclpy.action import ActionServer
from room import Room
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

# So that a busy machine fails no check that should pass.
LENIENT = [f"timeouts.{name}:=2.0" for name in ("odometry", "people", "obstacles", "plan")]
LENIENT += ["ros.transform_timeout:=2.0"]
# Seconds to wait for a robot that will never be ready: enough for DDS to find it.
BRIEF = 3


def add_scan(robot, topic, frame="base_link", late=0.0, every=1, ranges=(5.0,) * 90, step=None):
    turns = itertools.count()

    def send(now):
        step_used = math.tau / len(ranges) if step is None else step
        scan = LaserScan(angle_increment=step_used, range_min=0.1, range_max=9.0, ranges=ranges)
        scan.header = header(0 if late is None else now - late, frame)
        if next(turns) % every == 0:
            robot.sense(topic, scan)

    robot.senders[topic] = send


def latch(robot, *links):
    """Each link is a parent, a child, and the child's x and its rotation as x, y, z, w."""
    message = TFMessage(transforms=[link(0, *it) for it in links])
    robot.publisher(TFMessage, "/tf_static", LATCHED).publish(message)


def link(now, parent, child, x=0.0, rotation=(0.0, 0.0, 0.0, 1.0)):
    result = TransformStamped(header=header(now, parent), child_frame_id=child)
    result.transform.translation.x, turn = x, result.transform.rotation
    turn.x, turn.y, turn.z, turn.w = rotation
    return result


def add_map(robot, frame, cell):
    info = MapMetaData(resolution=0.1, width=60, height=60, origin=pose(-3, -3))
    grid = OccupancyGrid(header=header(0, frame), info=info, data=array("b", [cell] * 3600))
    robot.publisher(OccupancyGrid, "map", LATCHED).publish(grid)


def drop_base(robot):
    robot.node.destroy_subscription(next(robot.node.subscriptions))


# Each of these wires a robot, and gives the seconds to wait for it and the node's parameters.


def good(robot):
    latch(robot, ("map", "odom"), ("base_link", "laser", -0.2, (0.0, 0.0, 1.0, 0.0)))
    add_scan(robot, "scan", "laser", late=0.3, every=2)
    Room(robot).add_camera(width=32, height=24)
    add_map(robot, "map", 0)
    return int(PATIENCE), ["ros.required_topics:=[scan, points]"]


def doubtful(robot):
    robot.senders["people"] = lambda now: robot.send_pedestrians(0)
    robot.senders["odometry"] = lambda now: robot.send_odometry(now + 0.15)
    robot.publisher(Twist, "cmd_vel")
    robot.publisher(Clock, "/clock")
    robot.node.create_publisher(Odometry, "odom", 1)
    ActionServer(robot.node, FollowPath, "follow_path", id)
    return int(PATIENCE), []


def bad_sensors(robot):
    latch(robot, ("base_link", "steep", 0.0, (0.0, 0.5, 0.0, 0.866)))
    scans = {
        "sound": {},
        "unmounted": {"frame": "laser"},
        "on_a_dead_arm": {"frame": "arm"},
        "in_the_world": {"frame": "odom"},
        "tilted": {"frame": "steep"},
        "ahead": {"late": -3.0},
        "behind": {"late": 4.0},
        "slow": {"every": 60},
        "covered": {"ranges": (0.0,) * 90},
        "malformed": {"step": math.nan},
    }
    for topic, faults in scans.items():
        add_scan(robot, topic, **faults)
    add_scan(robot, "spare", every=10)
    old = TFMessage(transforms=[link(robot.now() - 9, "base_link", "arm")])
    robot.senders["arm"] = lambda now: robot.sense("/tf", old)
    robot.publisher(LaserScan, "mute")
    robot.publisher(String, "wrong_type")
    topics = ",".join([*scans, "mute", "wrong_type", "misspelt"])
    return BRIEF, [f"ros.scan_topics:=[{topics}]"]


def misnamed(robot):
    robot.senders = {"odometry": lambda now: robot.send_odometry(now, "wheel/odom")}
    drop_base(robot)
    robot.node.create_subscription(Twist, "base/cmd_vel", id, 1)
    robot.recorder = rclpy.create_node("rosbag2_recorder", context=robot.context)
    robot.recorder.create_subscription(Twist, "cmd_vel", id, 1)
    return BRIEF, ["use_sim_time:=true", "obstacles.required:=true"]


def crossed(robot):
    def send(now):
        parents = [link(now, "odom", "base_link"), link(now, "camera", "base_link")]
        robot.sense("/tf", TFMessage(transforms=parents))
        robot.sense("cmd_vel", Twist())
        robot.sense("/clock", Clock())

    robot.senders["others"] = send
    add_scan(robot, "scan", "odom", late=1e6)
    add_map(robot, "map", 0)
    drop_base(robot)
    robot.node.create_subscription(Twist, "cmd_vel", id, LATCHED)
    return BRIEF, []


def in_a_wall(robot):
    """Nothing is wrong with its inputs, so only the navigator can tell."""
    add_map(robot, "odom", 100)
    # So wide that a robot would have arrived at a goal close by, and asked no more.
    return BRIEF, ["goal.tolerance:=3.0"]


def zeros_ahead(robot):
    add_scan(robot, "scan", ranges=(0.0,) * 40 + (2.0,) * 10 + (0.0,) * 40)
    return BRIEF, []


class Run(NamedTuple):
    code: int
    log: str
    commands: list
    # The most publishers of cmd_vel that there were at once.
    publishers: int


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        started, publishers = {}, {}
        for wire in (good, doubtful, bad_sensors, misnamed, crossed, in_a_wall, zeros_ahead):
            domain = stack.enter_context(free_domain())
            robot = Robot(domain, command_type=TwistStamped if wire is bad_sensors else Twist)
            stack.callback(robot.close)
            wait, settings = wire(robot)
            seen = publishers[wire] = set()
            robot.senders["count"] = lambda now, node=robot.node, seen=seen: seen.add(
                node.count_publishers("cmd_vel")
            )
            command = [str(PROGRAMS / "brne_node"), "--preflight", str(wait), "--ros-args"]
            command += [word for setting in LENIENT + settings for word in ("-p", setting)]
            started[wire] = robot.start(), Process(command, tmp_path_factory.mktemp("run"), domain)
            stack.callback(started[wire][1].end)
        return {
            wire: Run(
                node.child.wait(2 * PATIENCE), node.log, robot.commands, max(publishers[wire])
            )
            for wire, (robot, node) in started.items()
        }


def findings(run):
    """Each line of the report, with its cure."""
    return re.findall(r"^  (?:ok|WARN|FAIL) .*", run.log.replace("\n        Cure", " Cure"), re.M)


def test_a_good_robot_passes_and_is_never_commanded(runs):
    run = runs[good]
    assert run.code == 0 and "Preflight passed. Failures: 0. Warnings: 0." in run.log, run.log
    assert (run.commands, run.publishers) == ([], 0)
    rate = {topic: float(hz) for topic, hz in re.findall(r"/(\w+): ([\d.]+) Hz", run.log)}
    assert set(rate) == {"odom", "pedestrians", "scan", "points"}
    assert rate["scan"] / rate["odom"] == pytest.approx(0.5, abs=0.1)
    assert int(re.search(r"/scan: .* delay (\d+) ms, frame 'laser'", run.log)[1]) >= 300


def test_only_a_failure_fails_the_check_and_each_has_a_cure(runs):
    for wire, run in runs.items():
        assert run.code == (0 if wire in (good, doubtful) else 1), run.log
        assert all(line.startswith("  ok") or "Cure: " in line for line in findings(run)), run.log


@pytest.mark.parametrize(
    ("wire", "pattern"),
    [
        (good, r"ok .*/scan: odom -> base_link -> laser, at \(-0.20, 0.00, 0.00\) m .* -?180°"),
        (good, "ok .*/map: odom <- map"),
        (good, "ok .*/robot takes geometry_msgs/msg/Twist on /cmd_vel"),
        (good, "ok .*would set off"),
        (doubtful, "WARN .*no scan or cloud.*Cure: .*scan_topic:="),
        (doubtful, "WARN .*/pedestrians has no stamps"),
        (doubtful, "WARN .*/odom: .* s ahead"),
        (doubtful, "WARN .*/odom: .*several publishers: /robot, /robot"),
        (doubtful, "WARN .*/clock is published.*use_sim_time:=true"),
        (doubtful, "WARN .*also published by /robot, though no command came"),
        (doubtful, "WARN .*/robot serves /follow_path.*ros.serve_actions"),
        (bad_sensors, "ok .*/sound: .* Hz"),
        (bad_sensors, "FAIL .*/unmounted: TF does not connect 'laser'.*static_transform_publisher"),
        (bad_sensors, "FAIL .*/on_a_dead_arm: .*'arm' is out of date.*ros.transform_timeout"),
        (bad_sensors, "FAIL .*/in_the_world: its frame 'odom' is not on the robot"),
        (bad_sensors, "FAIL .*/tilted: the laser is tilted by 60 degrees"),
        (bad_sensors, r"FAIL .*/ahead: its stamps are up to [23]\.\d+ s ahead.*chrony"),
        (bad_sensors, r"FAIL .*/behind: its stamps are 4\.\d+ s behind.*chrony"),
        (bad_sensors, "FAIL .*/slow: .* s old.*raise timeouts.obstacles"),
        (bad_sensors, "FAIL .*/covered: .*measures nothing"),
        (bad_sensors, "FAIL .*/malformed: .*mend the sender's messages"),
        (bad_sensors, "FAIL .*/mute: /robot offers it, but nothing comes"),
        (bad_sensors, "FAIL .*/wrong_type carries std_msgs/msg/String"),
        (bad_sensors, "FAIL .*/misspelt: nobody publishes it.*On offer: /spare$"),
        (bad_sensors, "FAIL .*takes geometry_msgs/msg/TwistStamped.*ros.stamped_cmd_vel to true"),
        (misnamed, "FAIL .*/odom: nobody publishes it.*odom_topic:=. On offer: /wheel/odom"),
        (misnamed, "FAIL .*no people data.*detector:=false"),
        (misnamed, "FAIL .*no scan or cloud has arrived"),
        (misnamed, "FAIL .*/clock is silent.*unset use_sim_time"),
        (misnamed, "FAIL .*nobody takes /cmd_vel.*cmd_vel:=. On offer: /base/cmd_vel"),
        (crossed, "FAIL .*'base_link' has two parents.*end one of the two"),
        (crossed, "FAIL .*/map: TF does not connect 'map'.*start the localiser"),
        (crossed, "FAIL .*/scan: its stamps are .* behind.*use_sim_time:=true"),
        (crossed, "FAIL .*only from a transient local publisher"),
        (crossed, "FAIL .*also published by /robot, and commands are coming.*twist_mux"),
        (in_a_wall, "FAIL .*would stop: the robot is inside an obstacle"),
        (zeros_ahead, "FAIL .*would stop: .*obstacles.missing_is_clear"),
    ],
)
def test_the_report_names_it(runs, wire, pattern):
    assert any(re.search(pattern, line) for line in findings(runs[wire])), runs[wire].log
