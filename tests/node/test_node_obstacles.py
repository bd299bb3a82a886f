"""Lasers and depth cameras, and several sensors at once, as they arrive over DDS."""

import math

import pytest
from geometry_msgs.msg import PoseArray
from harness import LATCHED, header, pose, wait_for
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import ReliabilityPolicy, qos_profile_sensor_data
from room import POST_RADIUS, Room
from sensor_msgs.msg import PointCloud2
from test_node_sensors import watch_tracks
from visualization_msgs.msg import MarkerArray

ROBOT_RADIUS = 0.35


def wait_for_diagnosis(robot, name, words):
    def message():
        return robot.diagnostics.get(name, {}).get("message", "")

    wait_for(lambda: words in message(), lambda: robot.diagnostics)


@pytest.mark.parametrize("add", [Room.add_laser, Room.add_camera])
def test_with_no_detector_and_no_map_it_goes_round_a_post(robot, start_node, add):
    del robot.senders["people"]
    room = Room(robot, lambda now: [(1.8, 0.1)])
    start_node("people.required:=false")
    robot.start().go_to(3.2, 0)
    robot.wait_for_status("stopped", "no_obstacles", "/scan or /points")
    add(room)
    robot.wait_for_status("arrived")
    assert room.least_gap > ROBOT_RADIUS


def test_the_markers_show_obstacles_and_each_sensors_view(robot, start_node):
    Room(robot, lambda now: [(2, 1)]).add_laser()
    arrays = []
    robot.node.create_subscription(MarkerArray, "brne_nav/markers", arrays.append, 1)
    start_node()
    robot.start()

    def shown(namespace):
        return [it for array in arrays[-1:] for it in array.markers if it.ns == namespace]

    wait_for(lambda: len(shown("views")) == 2, "the laser's and the detector's views")
    [cells] = wait_for(lambda: shown("obstacles"), "obstacles")
    at = cells.pose.position
    distances = [math.dist((at.x + it.x, at.y + it.y), (2, 1)) for it in cells.points]
    assert distances == pytest.approx([POST_RADIUS] * len(distances), abs=0.08)


def test_what_walks_in_a_scan_is_tracked(robot, start_node):
    Room(robot, lambda now: [(3 * math.cos(now / 3), 3 * math.sin(now / 3))]).add_laser()
    tracks = watch_tracks(robot)
    start_node()
    robot.start()
    wait_for(lambda: [abs(math.hypot(*it) - 3) < 0.3 for it in tracks] == [True], lambda: tracks)


def test_each_listed_topic_is_waited_for_and_watched_by_name(robot, start_node):
    room = Room(robot)
    room.add_laser()
    lists = {"people": "/legs", "scan": "rear/scan", "cloud": "depth"}
    start_node(*(f"ros.{kind}_topics:=[{topic}]" for kind, topic in lists.items()))
    robot.start().go_to(100, 0)
    robot.wait_for_status("stopped", "fault", "/legs")
    wait_for_diagnosis(robot, "inputs", "/rear/scan")
    robot.senders["/legs"] = lambda now: robot.sense("/legs", PoseArray(header=header(now, "odom")))
    room.add_laser("/rear/scan")
    robot.wait_for_status("stopped", "fault", "/depth")
    assert all(command.is_zero for command in robot.commands)
    room.add_camera("/depth")
    for topic, reason in [("/legs", "stale_people"), ("/rear/scan", "stale_obstacles")]:
        robot.wait_until_driving()
        send = robot.senders.pop(topic)
        robot.wait_for_status("stopped", reason, topic)
        wait_for_diagnosis(robot, topic, "stale")
        robot.senders[topic] = send
    wait_for_diagnosis(robot, "/scan", "fresh")


def test_the_lists_hold_topic_names_and_are_read_at_start(robot, start_node):
    refused = start_node("ros.scan_topics:=[no topic]")
    assert refused.child.wait(60) != 0 and '"no topic", which is not a topic name' in refused.log
    start_node()
    change = Parameter("ros.scan_topics", value=["rear"]).to_parameter_msg()
    [result] = robot.start().call(SetParameters, "set_parameters", parameters=[change]).results
    assert "only be set when the node starts" in result.reason


def test_a_malformed_cloud_counts_as_silence_and_its_cause_is_given(robot, driving):
    room = Room(robot)
    room.add_camera()
    wait_for_diagnosis(robot, "/points", "fresh")
    cloud = room.cloud(0, 8, 8)
    cloud.header.frame_id, cloud.height = "points", 9
    robot.senders["points"] = lambda now: robot.sense("points", cloud)
    robot.wait_for_status("stopped", "stale_obstacles", "/points")
    cause = "its data has 1024 bytes, but 8 by 9 points take 1152"
    wait_for_diagnosis(robot, "/points", cause)
    driving.wait_for_log(cause)


def test_clouds_are_read_reliably_until_a_publisher_does_not_allow_it(robot, start_node):
    def is_read(reliability):
        readers = robot.node.get_subscriptions_info_by_topic("/points")
        return [it.qos_profile.reliability for it in readers] == [reliability]

    Room(robot).add_camera()
    start_node()
    robot.start()
    wait_for(lambda: is_read(ReliabilityPolicy.RELIABLE), "one reliable subscription")
    robot.node.create_publisher(PointCloud2, "points", qos_profile_sensor_data)
    wait_for(lambda: is_read(ReliabilityPolicy.BEST_EFFORT), "one best-effort subscription")
    robot.diagnostics.clear()
    wait_for_diagnosis(robot, "/points", "fresh")


def test_it_drives_on_clouds_of_the_zeds_size(robot, start_node):
    Room(robot, lambda now: [(3, 2)]).add_camera(width=448, height=256)
    start_node("obstacles.required:=true")
    robot.start().go_to(1.5, 0)
    robot.wait_for_status("arrived")
    assert not any("overloaded" in status.detail for status in robot.statuses)


@pytest.mark.parametrize(
    ("settings", "state"), [([], "stopped"), (["ros.map_threshold:=95"], "arrived")]
)
def test_a_mappers_wall_of_90_counts_unless_the_threshold_is_higher(
    robot, start_node, settings, state
):
    grid = OccupancyGrid(header=header(0, "odom"), data=([0] * 30 + [90] + [0] * 19) * 40)
    grid.info.width, grid.info.height, grid.info.resolution = 50, 40, 0.1
    grid.info.origin = pose(-2, -2)
    start_node(*settings)
    robot.start().send_once("map", grid, LATCHED)
    robot.go_to(2, 0)
    robot.wait_for_status(state, "no_route" if state == "stopped" else None)
