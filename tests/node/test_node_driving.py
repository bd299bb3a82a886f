"""Goals, paths, maps and services."""

import itertools
import math
import statistics
from array import array

from geometry_msgs.msg import PoseStamped, TwistStamped
from harness import LATCHED, assert_at_best, header, pose, seconds, wait_for
from nav_msgs.msg import OccupancyGrid, Path
from visualization_msgs.msg import MarkerArray


def grid(size, resolution, frame, cells=None):
    """A square map round the origin."""
    message = OccupancyGrid(header=header(0, frame), data=cells or array("b", bytes(size * size)))
    message.info.width = message.info.height = size
    message.info.resolution = resolution
    message.info.origin = pose(-size * resolution / 2, -size * resolution / 2)
    return message


def test_passes_a_walker_at_its_rates_arrives_and_falls_silent(robot, start_node):
    start_node()
    robot.start().wait_for_status("idle")
    start, gaps, plans = robot.now(), [], set()

    def walker(now):
        at = (max(6.0 - 0.7 * (now - start), -5.0), 0.1)
        gaps.append(math.dist(at, (robot.x, robot.y)))
        return [at]

    def take_plan(path):
        plans.update(round(seconds(first.header.stamp), 3) for first in path.poses[:1])

    robot.people = walker
    robot.node.create_subscription(Path, "brne_nav/local_plan", take_plan, 10)
    robot.go_to(4, 0)
    robot.wait_for_status("arrived")
    robot.wait_until_silent()

    assert math.dist((robot.x, robot.y), (4, 0)) < 0.25
    assert min(gaps) > 0.6
    assert all(command.is_zero for command in robot.commands[-3:])
    command_times = [command.received for command in robot.commands]
    for times, period in [(command_times, 0.1), (sorted(plans), 0.2)]:
        periods = [later - earlier for earlier, later in itertools.pairwise(times)]
        assert abs(statistics.median(periods) - period) < 0.02


def test_a_goal_is_replaced_and_its_heading_is_reached(robot, start_node):
    start_node("ros.use_goal_heading:=true")
    robot.start().go_to(100, 0)
    robot.wait_until_driving()
    goal = (robot.x + 1.0, 0.2)
    robot.go_to(*goal, yaw=1.2)
    robot.wait_for_status("arrived")
    assert math.dist((robot.x, robot.y), goal) < 0.25
    assert abs(robot.yaw - 1.2) < 0.2


def test_a_cancel_or_an_empty_path_sends_zero(robot, driving):
    for cancel in (lambda: robot.trigger("cancel"), lambda: robot.send_once("plan", Path())):
        robot.go_to(100, 0)
        robot.wait_until_driving()
        cancel()
        robot.wait_for_status("idle")
        robot.wait_until_silent()
        assert robot.commands[-1].is_zero


def test_the_stop_latches_through_a_new_goal(robot, driving):
    robot.trigger("stop")
    robot.wait_for_status("stopped", "held")
    robot.wait_until_silent()
    held_from = len(robot.commands) - 1
    robot.go_to(50, 1)
    robot.wait_until_silent()
    assert all(command.is_zero for command in robot.commands[held_from:])
    robot.trigger("resume")
    robot.wait_until_driving()


def test_a_path_in_another_frame_waits_for_tf_and_is_followed(robot, start_node):
    start_node()
    # The map's y axis is the odometry's x axis.
    poses = [PoseStamped(pose=pose(5, 5 + 0.25 * step)) for step in range(5)]
    robot.start().send_once("plan", Path(header=header(0, "map"), poses=poses))
    robot.wait_for_status("stopped", "fault", "'map'")
    # Unlatched, as a bag may offer it.
    robot.send_static_transforms(("map", "odom", 5, 5, math.pi / 2), qos=10)
    robot.wait_for_status("arrived")
    assert math.dist((robot.x, robot.y), (1, 0)) < 0.25


def test_a_map_that_was_latched_before_the_start_blocks_the_way(robot, start_node):
    cells = array("b", [100 if index % 60 == 45 else 0 for index in range(3600)])
    robot.publisher(OccupancyGrid, "map", LATCHED).publish(grid(60, 0.1, "odom", cells))
    start_node()
    robot.start().go_to(2.5, 0)
    robot.wait_for_status("stopped", "no_route")
    robot.send_once("map", grid(60, 0.1, "odom"))
    robot.wait_until_driving()


def test_a_map_of_4000_by_4000_cells_delays_no_command(robot, start_node):
    start_node()
    robot.start().go_to(90, 0)
    huge = grid(4000, 0.05, "odom")

    def longest_period():
        robot.wait_until_driving()
        first = len(robot.statuses)
        huge.header.frame_id = "nowhere"
        robot.send_once("map", huge)
        robot.wait_for_status("stopped", "fault", "'nowhere'")
        huge.header.frame_id = "odom"
        robot.send_once("map", huge)
        robot.wait_until_driving()
        stamps = [seconds(status.header.stamp) for status in robot.statuses[first:]]
        return max(later - earlier for earlier, later in itertools.pairwise(stamps))

    assert_at_best(0.15, longest_period)


def test_markers_show_the_plan_tracks_samples_and_cooperation(robot, driving):
    robot.people = lambda now: [(4.0, 0.5)]
    seen = set()

    def take(message):
        seen.update((marker.header.frame_id, marker.ns) for marker in message.markers)

    robot.node.create_subscription(MarkerArray, "brne_nav/markers", take, 1)
    wanted = {("odom", name) for name in ("plan", "tracks", "samples", "cooperation")}
    wait_for(lambda: wanted <= seen, lambda: seen)


def test_the_command_type_is_a_logged_setting(make_robot, start_node):
    node = start_node("ros.stamped_cmd_vel:=true")
    node.wait_for_log("commanding with geometry_msgs/TwistStamped on /cmd_vel")
    robot = make_robot(command_type=TwistStamped).start()
    robot.go_to(100, 0)
    robot.wait_until_driving()


def test_a_bridge_that_takes_the_other_type_is_noticed(robot, start_node):
    robot.start()
    node = start_node("ros.stamped_cmd_vel:=true")
    node.wait_for_log("nobody subscribes to geometry_msgs/TwistStamped on /cmd_vel")
