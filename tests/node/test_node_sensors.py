"""The ZED and other trackers, as they arrive over DDS."""

import importlib
import json
import math
import os
from pathlib import Path

import pytest
from ament_index_python.packages import get_package_share_directory
from crowd_nav_interfaces.msg import Pedestrian, PedestrianArray
from geometry_msgs.msg import PoseStamped, TransformStamped
from harness import header, pose, wait_for
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray
from zed_msgs.msg import Object, ObjectsStamped

TRACKED, TERMINATED = 1, 3


def zed_object(x, y, label="Person", id=1, state=TRACKED, confidence=90.0, kind=Object):
    fields = {"label_id": id, "tracking_state": state, "confidence": confidence}
    return kind(label=label, position=[float(x), float(y), 0.5], **fields)


def watch_tracks(robot):
    """A list that always holds the tracks' positions, as RViz shows them."""
    tracks = []

    def take(message):
        shown = [marker.pose.position for marker in message.markers if marker.ns == "tracks"]
        tracks[:] = [(at.x, at.y) for at in shown]

    robot.node.create_subscription(MarkerArray, "brne_nav/markers", take, 1)
    return tracks


def wait_for_only_track(tracks, at, within=0.1):
    wait_for(lambda: [math.dist(track, at) < within for track in tracks] == [True], lambda: tracks)


@pytest.mark.parametrize(
    ("package", "label"), [("zed_msgs", "Person"), ("zed_interfaces", "Body_1")]
)
def test_both_zed_packages_are_read(robot, start_node, package, label):
    messages = importlib.import_module(f"{package}.msg")
    objects = [zed_object(3, 1, label, kind=messages.Object)]
    robot.senders["people"] = lambda now: robot.sense(
        "objects", messages.ObjectsStamped(header=header(now, "base_link"), objects=objects)
    )
    tracks = watch_tracks(robot)
    start_node()
    robot.start()
    wait_for_only_track(tracks, (3, 1))


def test_another_type_is_named_beside_the_expected_one(robot, start_node):
    robot.publisher(String, "objects")
    start_node().wait_for_log(
        "/objects carries std_msgs/msg/String, but the node reads zed_msgs/msg/ObjectsStamped"
    )


def test_the_authors_pedestrian_array_is_read(robot, start_node):
    people = [Pedestrian(id=4, pose=pose(3, -1))]
    robot.senders["people"] = lambda now: robot.sense(
        "pedestrians", PedestrianArray(header=header(now, ""), pedestrians=people)
    )
    tracks = watch_tracks(robot)
    start_node()
    robot.start()
    wait_for_only_track(tracks, (3, -1))


def one_person(type_name, x, y):
    """A message of the given people type, without its header."""
    package, _, name = type_name.split("/")
    messages, at = importlib.import_module(f"{package}.msg"), pose(x, y)
    if name == "ObjectsStamped":
        return messages.ObjectsStamped(objects=[zed_object(x, y, kind=messages.Object)])
    if name == "People":
        return messages.People(people=[messages.Person(name="a", position=at.position)])
    if name == "PoseArray":
        return messages.PoseArray(poses=[at])
    if name == "Detection3DArray":
        guess = messages.ObjectHypothesis(class_id="person", score=0.9)
        found = messages.Detection3D(results=[messages.ObjectHypothesisWithPose(hypothesis=guess)])
        found.bbox.center = at
        return messages.Detection3DArray(detections=[found])
    if name == "DetectionArray":
        found = messages.Detection(class_name="person", score=0.9, id="3")
        found.bbox3d.center, found.bbox3d.frame_id = at, "camera"
        found.mask.data, found.keypoints.data = [messages.Point2D()] * 3, [messages.KeyPoint2D()]
        return messages.DetectionArray(detections=[found])
    place = {"position": at.position} if package == "brne_nav" else {"pose": at}
    return messages.PedestrianArray(pedestrians=[messages.Pedestrian(id=1, **place)])


@pytest.mark.parametrize(
    ("topic", "type_name"),
    [
        ("pedestrians", "zed_msgs/msg/ObjectsStamped"),
        ("pedestrians", "zed_interfaces/msg/ObjectsStamped"),
        ("pedestrians", "people_msgs/msg/People"),
        ("objects", "brne_nav/msg/PedestrianArray"),
        ("objects", "crowd_nav_interfaces/msg/PedestrianArray"),
        ("objects", "people_msgs/msg/People"),
        ("pedestrians", "geometry_msgs/msg/PoseArray"),
        ("pedestrians", "vision_msgs/msg/Detection3DArray"),
        ("objects", "yolo_msgs/msg/DetectionArray"),
    ],
)
def test_either_topic_takes_any_people_type_from_a_camera_on_tf(
    robot, start_node, topic, type_name
):
    message = one_person(type_name, 3, 1)

    def sense(now):
        link = TransformStamped(header=header(now, "base_link"), child_frame_id="camera")
        link.transform.translation.x = 0.5
        robot.sense("/tf", TFMessage(transforms=[link]))
        message.header = header(now, "camera")
        robot.sense(topic, message)

    robot.senders["people"] = sense
    tracks = watch_tracks(robot)
    start_node()
    robot.start()
    wait_for_only_track(tracks, (3.5, 1))


def test_late_frames_from_a_turning_camera_hold_a_person_still(robot, start_node):
    person, ahead, history = (4.0, 0.5), 0.3, []
    objects = [zed_object(0, 0)]

    def sense(now):
        robot.yaw = 0.5 * math.sin(2 * now)
        robot.send_odometry(now, child="zed_camera_link", ahead=ahead)
        history.append((now, robot.yaw))
        then, yaw = history[-5:][0]
        x = person[0] * math.cos(yaw) + person[1] * math.sin(yaw) - ahead
        y = person[1] * math.cos(yaw) - person[0] * math.sin(yaw) - 0.06
        objects[0].position = [x, y, 0.5]
        frame = header(then, "zed_left_camera_frame")
        robot.sense("objects", ObjectsStamped(header=frame, objects=objects))

    robot.senders = {"camera": sense}
    tracks = watch_tracks(robot)
    start_node()
    robot.start().send_static_transforms(
        ("zed_camera_link", "base_link", -ahead, 0),
        ("zed_camera_link", "zed_left_camera_frame", 0, 0.06),
    )
    wait_for_only_track(tracks, person)
    # The first frames are older than any pose that the node has heard, so the track starts astray.
    frames = len(history) + 20
    wait_for(lambda: len(history) > frames, "the track to settle")
    seen = []
    wait_for(lambda: seen.extend(tracks) or len(history) > frames + 40, "two seconds of frames")
    assert max(math.dist(track, person) for track in seen) < 0.1

    # The body is at the origin and the camera is not, so this goal is reached only by the body.
    robot.go_to(0, 0)
    robot.wait_for_status("arrived")


def test_what_is_no_person_is_dropped_and_counted(robot, start_node):
    good = zed_object(3, 0)
    good.velocity = [math.nan] * 3
    objects = [
        good,
        zed_object(math.nan, 1, id=2),
        zed_object(3, 2, id=3, label="Vehicle"),
        zed_object(3, -2, id=4, state=TERMINATED),
        zed_object(5, 2, id=5, confidence=5.0),
    ]
    robot.senders["people"] = lambda now: robot.sense(
        "objects", ObjectsStamped(header=header(now, "base_link"), objects=objects)
    )
    tracks = watch_tracks(robot)
    start_node()
    robot.start()
    wait_for_only_track(tracks, (3, 0))
    causes = ["invalid_position", "not_a_person", "track_ended", "low_confidence"]

    def is_counted():
        inputs = robot.diagnostics.get("inputs", {})
        counts = {inputs.get(f"dropped_{cause}", "0") for cause in causes}
        return len(counts) == 1 and counts != {"0"} and float(inputs["people_age"]) < 0.5

    wait_for(is_counted, lambda: robot.diagnostics)


def test_best_effort_sensors_are_heard_and_a_missing_one_is_named(make_robot, start_node):
    robot = make_robot(sensor_qos=qos_profile_sensor_data)
    senders, robot.senders = robot.senders, {}
    start_node(ros_args=["-r", "objects:=/zed/people"])
    robot.start().go_to(100, 0)
    robot.wait_for_status("stopped", "no_odometry", "/odom")
    robot.senders["odometry"] = senders["odometry"]
    robot.wait_for_status("stopped", "no_people", "/zed/people or /pedestrians")
    assert all(command.is_zero for command in robot.commands)
    robot.senders["people"] = senders["people"]
    robot.wait_until_driving()


def test_a_best_effort_goal_is_named(robot, start_node):
    robot.publisher(PoseStamped, "goal_pose", qos_profile_sensor_data)
    start_node().wait_for_log("a publisher on /goal_pose is best effort")


@pytest.mark.parametrize(("offset", "side"), [(3.0, "ahead of"), (-3.0, "behind")])
def test_a_sensor_whose_clock_is_off_is_named(robot, driving, offset, side):
    robot.senders["people"] = lambda now: robot.send_pedestrians(now + offset)
    robot.wait_for_status("stopped", "fault", f"stamps on /pedestrians are 3.0 s {side}")
    robot.senders["people"] = robot.send_pedestrians
    robot.wait_until_driving()


@pytest.mark.skipif(os.environ["ROS_DISTRO"] == "humble", reason="Humble has no type hashes")
@pytest.mark.parametrize(
    ("name", "published_hash"),
    [
        (
            "zed_msgs/msg/ObjectsStamped",
            "RIHS01_0945160ef044aa44b86c8b0e5ae4ed5a8823259eafb37d67e9809efd589d3952",
        ),
        (
            "tf2_msgs/msg/TFMessage",
            "RIHS01_e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087",
        ),
    ],
)
def test_the_stand_ins_are_the_real_types(name, published_hash):
    package, path = name.split("/", 1)
    description = json.loads(Path(get_package_share_directory(package), f"{path}.json").read_text())
    assert {"type_name": name, "hash_string": published_hash} in description["type_hashes"]
