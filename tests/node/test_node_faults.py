"""In each fault the robot gets zero in time, the status names the cause, and it goes on after."""

import itertools
import math
import os
import signal
import statistics
import time
from pathlib import Path

import pytest
from brne_nav.msg import Pedestrian, PedestrianArray
from geometry_msgs.msg import TransformStamped
from harness import assert_at_best, header, pose, seconds, wait_for
from rclpy.serialization import serialize_message
from tf2_msgs.msg import TFMessage

# Seconds by which a zero may follow the timeout.
GRACE = 0.2


def time_to_zero(robot, cause, reason, detail=""):
    """Seconds from `cause()` to the zero that the status gives that reason for."""
    robot.wait_until_driving()
    began = time.time()
    cause()
    decided = seconds(robot.wait_for_status("stopped", reason, detail).header.stamp)
    # The status is stamped just before its command is sent.
    zero = wait_for(
        lambda: next((it for it in robot.commands if it.received > decided), None), "zero"
    )
    return zero.received - began if zero.is_zero else math.inf


@pytest.fixture
def faulty(robot, start_node):
    """As `driving`, with a planner that fails while a file named for the fault exists."""
    node = start_node(program=Path(os.environ["BRNE"]).parent / "examples/faulty_node")
    robot.start().go_to(100, 0)
    return node


@pytest.mark.parametrize(("name", "topic"), [("odometry", "/odom"), ("people", "/pedestrians")])
def test_an_input_that_goes_silent_stops_the_robot_until_it_is_back(robot, driving, name, topic):
    sender = robot.senders[name]

    def measure():
        robot.senders[name] = sender
        return time_to_zero(robot, lambda: robot.senders.pop(name), f"stale_{name}", topic)

    assert_at_best(0.5 + GRACE, measure)
    robot.senders[name] = sender
    robot.wait_until_driving()


def test_a_lost_transform_sends_zero(robot, start_node):
    def localise(now):
        link = TransformStamped(header=header(now, "map"), child_frame_id="odom")
        robot.sense("/tf", TFMessage(transforms=[link]))

    def measure():
        robot.senders["tf"] = localise
        return time_to_zero(robot, lambda: robot.senders.pop("tf"), "fault", "'map'")

    start_node()
    robot.start().go_to(100, 0, frame="map")
    assert_at_best(1.0 + GRACE, measure)
    robot.senders["tf"] = localise
    robot.wait_until_driving()


def test_an_odometry_jump_stops_the_robot_for_a_while(robot, driving):
    def jump():
        robot.y += 2.0

    assert_at_best(GRACE, lambda: time_to_zero(robot, jump, "odometry_jump"))
    robot.wait_until_driving()


def test_values_that_are_not_finite_never_reach_a_command(robot, driving):
    robot.go_to(math.nan, 0)
    robot.wait_for_status("stopped", "fault", "/goal_pose")
    robot.go_to(100, 0)
    robot.wait_until_driving()
    robot.senders["odometry"] = lambda now: robot.send_odometry(now, ahead=math.inf)
    robot.wait_for_status("stopped", "stale_odometry")
    robot.senders["odometry"] = robot.send_odometry
    robot.wait_until_driving()


@pytest.mark.parametrize("crowd", [20, 5000])
def test_a_flood_leaves_the_commands_steady_and_no_backlog(robot, driving, crowd):
    places = (pose(-20 - index % 70, index // 70).position for index in range(crowd))
    people = [Pedestrian(id=index, position=at) for index, at in enumerate(places)]
    # With no stamp, each copy counts as new.
    frame = serialize_message(PedestrianArray(header=header(0, "odom"), pedestrians=people))
    publisher = robot.publishers["pedestrians"]
    del robot.senders["people"]

    def longest_period():
        first, end = len(robot.statuses), time.monotonic() + 1.5
        while time.monotonic() < end:
            publisher.publish(frame)
        stamps = [seconds(status.header.stamp) for status in robot.statuses[first:]]
        return max((b - a for a, b in itertools.pairwise(stamps)), default=math.inf)

    # A bridge stops the robot after 0.25 s without a command.
    assert_at_best(0.25, longest_period)
    robot.wait_for_status("stopped", "stale_people")
    robot.senders["people"] = robot.send_pedestrians
    robot.wait_until_driving()


def test_a_stalled_planner_does_not_hold_up_commands(robot, faulty, tmp_path):
    stall = tmp_path / "stall"

    def measure():
        stall.unlink(missing_ok=True)
        return time_to_zero(robot, stall.touch, "stale_plan")

    assert_at_best(0.8 + GRACE, measure)
    stamps = [seconds(status.header.stamp) for status in robot.statuses[-8:]]
    assert statistics.median(b - a for a, b in itertools.pairwise(stamps)) < 0.12
    stall.unlink()
    robot.wait_until_driving()

    stall.touch()
    robot.wait_for_status("stopped", "stale_plan")
    faulty.end()
    assert faulty.child.returncode == 0


def test_a_planner_that_panics_is_replaced(robot, faulty, tmp_path):
    panic = tmp_path / "panic"

    def measure():
        panic.unlink(missing_ok=True)
        return time_to_zero(robot, panic.touch, "fault", "the planner panicked: as the test asked")

    # The panic comes with the next plan, up to 0.2 s later.
    assert_at_best(0.2 + GRACE, measure)
    first, panics = len(robot.commands), faulty.log.count("panicked at")
    wait_for(lambda: faulty.log.count("panicked at") > panics + 1, "another try")
    assert all(command.is_zero for command in robot.commands[first:])
    panic.unlink()
    robot.wait_until_driving()


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_sends_zero(robot, start_node, name):
    def measure():
        node = start_node()
        robot.wait_for_status("idle")
        robot.go_to(100, 0)
        robot.wait_until_driving()
        sent = time.time()
        node.child.send_signal(signal.Signals[name])
        assert node.child.wait(10) == 0
        wait_for(lambda: "shutting down" in robot.statuses[-1].detail, "the last status")
        wait_for(lambda: robot.commands[-1].is_zero, "the last zero")
        return (
            next(it for it in robot.commands if it.is_zero and it.received > sent).received - sent
        )

    robot.start()
    assert_at_best(GRACE, measure)


def test_simulated_time_may_be_absent_slow_or_paused(robot, start_node):
    start_node("use_sim_time:=true")
    robot.start().go_to(100, 0)
    robot.wait_for_status("stopped", "fault", "/clock is silent")

    robot.clock_speed = 0.5
    robot.wait_until_driving()
    first = len(robot.statuses)
    wait_for(lambda: len(robot.statuses) >= first + 10, "ten ticks")
    stamps = [seconds(status.header.stamp) for status in robot.statuses[first:]]
    assert 100 < stamps[0] < 200
    assert 0.07 < statistics.median(b - a for a, b in itertools.pairwise(stamps)) < 0.13

    def measure():
        robot.clock_speed = 1.0
        robot.wait_until_driving()
        robot.clock_speed, paused = 0.0, time.time()
        zero = robot.wait_for_command(lambda command: command.is_zero)
        robot.wait_for_status("stopped", "fault", "/clock has stopped")
        return zero.received - paused

    assert_at_best(0.5 + GRACE, measure)
    robot.clock_speed = 1.0
    robot.wait_until_driving()


@pytest.mark.parametrize("jump", [-100.0, 1000.0], ids=["back", "forward"])
def test_a_jump_of_the_clock_stops_the_robot_until_fresh_data_comes(robot, start_node, jump):
    start_node("use_sim_time:=true")
    robot.clock_speed = 1.0
    robot.start().go_to(100, 0)
    robot.wait_until_driving()

    # The sensors lag the jump, so that the stop lasts long enough to be seen.
    senders, robot.senders = robot.senders, {}
    robot.simulated_time += jump
    robot.wait_for_status("stopped", "no_odometry" if jump < 0 else "stale_odometry")
    robot.wait_for_command(lambda command: command.is_zero)
    robot.senders = senders
    robot.wait_until_driving()


@pytest.mark.parametrize("request_", ["resume", "goal"])
def test_a_robot_that_gave_up_tries_again_on_resume_or_the_same_goal(robot, start_node, request_):
    jitter = itertools.cycle([0.0, 0.01])

    def held_in_place(now):
        robot.x, robot.y, robot.yaw = next(jitter), 0.0, 0.0
        robot.send_odometry(now)

    robot.senders["odometry"] = held_in_place
    start_node("timeouts.progress:=2.0")
    robot.start().go_to(100, 0)
    robot.wait_for_status("stopped", "no_progress")
    robot.senders["odometry"] = robot.send_odometry
    robot.trigger("resume") if request_ == "resume" else robot.go_to(100, 0)
    wait_for(lambda: robot.x > 0.5, lambda: robot.statuses[-1])
