"""The launch files under the real `ros2 launch`. What they start of others' is a stand-in."""

import math
import os
import shutil
import signal
import sys

import pytest
import yaml
from geometry_msgs.msg import Twist
from harness import LATCHED, wait_for
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.srv import GetParameters
from room import Room
from test_demo import EPISODE, TRACKS
from tf2_msgs.msg import TFMessage

ROS2 = shutil.which("ros2")
pytestmark = pytest.mark.skipif(not ROS2, reason="this ROS has no `ros2` command")

# Says what it was given, as JSON.
ECHO_LAUNCH = """
import json, launch
def generate_launch_description():
    show = lambda context: print("GIVEN", json.dumps(context.launch_configurations), flush=True)
    return launch.LaunchDescription([launch.actions.OpaqueFunction(function=show)])
"""
ECHO_PROGRAM = f"#!{sys.executable}\nimport sys, json\nprint('GIVEN', json.dumps(sys.argv[1:]))\n"
BRIDGE_LAUNCH = """
import launch, launch_ros
def generate_launch_description():
    bridge = launch_ros.actions.Node(package="unitree_nav", executable="b")
    return launch.LaunchDescription([bridge])
"""
# As unitree_nav's does, it ends at once on a signal and sends no stop. It notes what it was sent.
BRIDGE = f"""#!{sys.executable}
import os, signal, rclpy
from geometry_msgs.msg import Twist
rclpy.init()
for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, signal.SIG_DFL)
node, sent = rclpy.create_node("bridge"), open("sent", "w", buffering=1)
print(os.getpid(), file=sent)
node.create_subscription(Twist, "cmd_vel", lambda it: print(it.linear.x, file=sent), 10)
rclpy.spin(node)
"""
RECORDER = f"""#!{sys.executable}
import rclpy
from brne_nav.msg import Status
from geometry_msgs.msg import Twist
rclpy.init()
node = rclpy.create_node("rosbag2_recorder")
node.create_subscription(Twist, "cmd_vel", id, 10)
node.create_subscription(Status, "brne_nav/status", id, 10)
rclpy.spin(node)
"""
ZED_LAUNCH = "share/zed_wrapper/launch/zed_camera.launch.py"


@pytest.fixture
def launch(run):
    return lambda name, *arguments: run(ROS2, "launch", "brne_nav", f"{name}.launch.py", *arguments)


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Makes a package of one file, ahead of any real one."""
    prefix = tmp_path / "prefix"
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(prefix), prepend=os.pathsep)
    monkeypatch.setenv("PATH", str(prefix / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")

    def make(package, path, text):
        index = f"share/ament_index/resource_index/packages/{package}"
        for name in (index, f"share/{package}/package.xml", path):
            (prefix / name).parent.mkdir(parents=True, exist_ok=True)
            (prefix / name).write_text(text)
            (prefix / name).chmod(0o755)

    return make


def given(process):
    process.wait_for_log("GIVEN")
    # `ros2 launch` hangs if it is interrupted while it is starting the node.
    process.wait_for_log("commanding with")
    return yaml.safe_load(process.log.split("GIVEN ")[1].splitlines()[0])


def wrapper_settings(arguments):
    with open(arguments["ros_params_override_path"]) as file:
        return yaml.safe_load(file)["/**"]["ros__parameters"]


def test_robot_launch_drives_with_a_namespace_camera_map_and_parameters(
    launch, make_robot, tmp_path
):
    (tmp_path / "my params.yaml").write_text("/**: {ros__parameters: {robot.max_speed: 0.4}}")
    (tmp_path / "map.pgm").write_bytes(b"P5 100 100 255 " + b"\xfe" * 10_000)
    (tmp_path / "map.yaml").write_text(
        "{image: map.pgm, resolution: 0.1, origin: [-5, -5, 0], negate: 0,"
        " free_thresh: 0.196, occupied_thresh: 0.65}"
    )
    robot, maps = make_robot(namespace="go1"), []
    robot.senders["odometry"] = lambda now: robot.send_odometry(now, "/front/zed_node/odom")
    robot.node.create_subscription(OccupancyGrid, "map", maps.append, LATCHED)
    launch(
        "robot",
        "namespace:=go1",
        "camera_name:=front",
        "map:=map.yaml",
        "params_file:=my params.yaml",
    )
    robot.start().go_to(1.5, 0)
    robot.wait_for_status("stopped", "fault", "'map'")
    robot.send_static_transforms(("map", "odom", 0, 0))
    robot.wait_for_status("arrived")
    assert maps[0].info.width == 100
    assert 0.3 < max(command.v for command in robot.commands) <= 0.4


@pytest.mark.parametrize(("arguments", "corners"), [([], 4), (["params_file:=disc.yaml"], 0)])
def test_the_robot_has_a_go1s_footprint_unless_it_has_a_file(
    launch, robot, tmp_path, arguments, corners
):
    (tmp_path / "disc.yaml").write_text("/**: {ros__parameters: {robot.radius: 0.4}}")
    launch("robot", *arguments).wait_for_log("commanding with")
    reply = robot.start().call(GetParameters, "get_parameters", names=["robot.footprint"])
    assert len(yaml.safe_load(reply.values[0].string_value) or []) == corners


def test_the_body_hangs_below_the_camera_by_the_inverse_of_its_pose(launch, stand_in, robot):
    stand_in("tf2_ros", "lib/tf2_ros/static_transform_publisher", ECHO_PROGRAM)
    words = given(launch("robot", f"camera_pose:=0.3 0.1 0.2 0 {math.pi / 2} {math.pi / 2}"))
    flags = dict(zip(words[:18:2], words[1:18:2], strict=True))
    assert (flags["--frame-id"], flags["--child-frame-id"]) == ("zed_camera_link", "base_link")
    # That camera's x, y and z are the body's -z, -x and y.
    numbers = [float(flags[f"--{name}"]) for name in ("x", "y", "z", "qx", "qy", "qz", "qw")]
    assert numbers == pytest.approx([0.2, 0.3, -0.1, 0.5, -0.5, -0.5, 0.5])
    reply = robot.start().call(GetParameters, "get_parameters", names=["ros.base_frame"])
    assert reply.values[0].string_value == "base_link"


def test_the_zed_wrapper_gets_detection_on_resets_off_and_not_our_namespace(launch, stand_in):
    stand_in("zed_wrapper", ZED_LAUNCH, ECHO_LAUNCH)
    arguments = given(launch("robot", "zed:=true", "namespace:=go1"))
    assert arguments["camera_model"] == "zed2i" and "namespace" not in arguments
    overrides = wrapper_settings(arguments)
    assert "publish_tf" not in arguments
    assert overrides["object_detection"]["od_enabled"]
    assert not overrides["pos_tracking"]["reset_odom_with_loop_closure"]


def test_with_other_odometry_the_wrappers_tf_is_off_and_the_camera_hangs_below_the_body(
    launch, stand_in, robot
):
    prefixes = os.environ["AMENT_PREFIX_PATH"].split(os.pathsep)
    if not any(os.path.exists(f"{prefix}/lib/tf2_ros") for prefix in prefixes):
        pytest.skip("tf2_ros is not installed")
    stand_in("zed_wrapper", ZED_LAUNCH, ECHO_LAUNCH)
    sent = []
    robot.node.create_subscription(TFMessage, "/tf_static", sent.append, LATCHED)
    robot.start()
    process = launch("robot", "zed:=true", "odom_topic:=/odom", "camera_pose:=0.3 0 0.1 0 0.2 0")
    arguments = given(process)
    assert (arguments["publish_tf"], arguments["publish_map_tf"]) == ("false", "false")
    link = wait_for(lambda: sent, "the mounting")[0].transforms[0]
    assert (link.header.frame_id, link.child_frame_id) == ("base_link", "zed_camera_link")
    assert link.transform.translation.x == pytest.approx(0.3)
    assert link.transform.rotation.y == pytest.approx(math.sin(0.1))


@pytest.mark.parametrize("is_listed", [False, True])
def test_the_skeleton_topic_switches_body_tracking_on(launch, stand_in, tmp_path, is_listed):
    stand_in("zed_wrapper", ZED_LAUNCH, ECHO_LAUNCH)
    topic = "/zed/zed_node/body_trk/skeletons"
    (tmp_path / "p.yaml").write_text(f"/**: {{ros__parameters: {{ros.people_topics: [{topic}]}}}}")
    choice = "params_file:=p.yaml" if is_listed else f"objects_topic:={topic}"
    settings = wrapper_settings(given(launch("robot", "zed:=true", choice)))
    assert settings["body_tracking"]["bt_enabled"]
    assert settings["object_detection"]["od_enabled"] == is_listed


def test_the_users_own_wrapper_file_is_laid_over_ours(launch, stand_in, tmp_path):
    stand_in("zed_wrapper", ZED_LAUNCH, ECHO_LAUNCH)
    own = {"object_detection.prediction_timeout": 0.1, "depth": {"max_depth": 8.0}}
    (tmp_path / "zed.yaml").write_text(yaml.safe_dump({"/**": {"ros__parameters": own}}))
    settings = wrapper_settings(given(launch("robot", "zed:=true", "zed_params_file:=zed.yaml")))
    assert settings["object_detection"] == {"od_enabled": True, "prediction_timeout": 0.1}
    assert settings["depth"] == {"max_depth": 8.0}


@pytest.mark.parametrize(("model", "resolution"), [("zed2i", "HD720"), ("zedx", None)])
def test_the_resolution_is_pinned_on_a_camera_that_has_it(launch, stand_in, model, resolution):
    stand_in("zed_wrapper", ZED_LAUNCH, ECHO_LAUNCH)
    settings = wrapper_settings(given(launch("robot", "zed:=true", f"camera_model:={model}")))
    assert settings.get("general", {}).get("grab_resolution") == resolution


def test_with_the_zed_and_a_laser_the_robot_waits_for_each(launch, stand_in, robot):
    stand_in("zed_wrapper", ZED_LAUNCH, ECHO_LAUNCH)
    room, depth = Room(robot), "/zed/zed_node/point_cloud/cloud_registered"
    robot.senders["odometry"] = lambda now: robot.send_odometry(now, "/zed/zed_node/odom")
    launch("robot", "zed:=true", "scan_topic:=/lidar/scan")
    robot.start().go_to(100, 0)
    robot.wait_for_status("stopped", "no_obstacles", f"/lidar/scan or {depth}")
    room.add_laser("/lidar/scan")
    robot.wait_for_status("stopped", "fault", depth)
    assert all(command.is_zero for command in robot.commands)
    room.add_camera(depth)
    robot.wait_until_driving()


def test_a_robot_with_only_a_laser_is_launched(launch, make_robot):
    robot = make_robot(namespace="tb")
    del robot.senders["people"]
    Room(robot).add_laser()
    launch("robot", "namespace:=tb", "scan_topic:=scan", "odom_topic:=odom", "detector:=false")
    robot.start().go_to(1.5, 0)
    robot.wait_for_status("arrived")


def test_the_preflight_check_sets_the_launchs_status_and_commands_nothing(launch, make_robot):
    robot = make_robot(namespace="base")
    Room(robot).add_laser()
    robot.start()
    wiring = ["preflight:=true", "odom_topic:=/base/odom", "scan_topic:=/base/scan"]
    good = launch("robot", *wiring, "detector:=false", "cmd_vel:=/base/cmd_vel", "record:=.")
    bad = launch("robot", *wiring, "namespace:=other")
    assert good.child.wait(60) == 0 and "Preflight passed" in good.log
    assert bad.child.wait(60) == 1 and "nobody takes /other/cmd_vel" in bad.log
    assert not robot.commands


@pytest.mark.parametrize(("distro", "has_flag"), [("humble", False), ("lyrical", True)])
def test_record_names_its_topics_as_the_distribution_wants(
    launch, stand_in, monkeypatch, distro, has_flag
):
    stand_in("ros2bag", "bin/ros2", ECHO_PROGRAM)
    monkeypatch.setenv("ROS_DISTRO", distro)
    words = given(launch("robot", "record:=walk", "cmd_vel:=/base/go", "use_sim_time:=true"))
    topics = words[words.index("--use-sim-time") + 1 :]
    assert (topics[0] == "--topics") == has_flag and "/base/go" in topics
    assert all(topic.startswith("/") for topic in topics[1:])


def test_the_bridge_starts_in_our_namespace(launch, stand_in):
    stand_in("unitree_nav", "share/unitree_nav/launch/control.launch.py", ECHO_LAUNCH)
    arguments = given(launch("robot", "bridge:=true", "namespace:=go1"))
    del arguments["launch-prefix"]
    assert arguments == {"ros_namespace": "/go1", "use_rviz": "false"}


@pytest.mark.parametrize(
    ("kill", "name"),
    [(os.killpg, "SIGINT"), (os.kill, "SIGINT"), (os.killpg, "SIGTERM"), (os.killpg, "SIGHUP")],
)
def test_the_bridge_outlives_the_last_zeros_and_then_ends(
    launch, stand_in, robot, tmp_path, kill, name
):
    stand_in("unitree_nav", "share/unitree_nav/launch/control.launch.py", BRIDGE_LAUNCH)
    stand_in("unitree_nav", "lib/unitree_nav/b", BRIDGE)
    process, sent = launch("robot", "bridge:=true", "odom_topic:=odom"), tmp_path / "sent"
    robot.start().go_to(100, 0)
    wait_for(lambda: sent.exists() and any(map(float, sent.read_text().split()[1:])), "motion")
    kill(process.child.pid, signal.Signals[name])
    bridge = sent.read_text().split()[0]
    wait_for(lambda: not os.path.exists(f"/proc/{bridge}"), "the bridge's end")
    assert sent.read_text().split()[-1] == "0.0"


@pytest.mark.parametrize("name", ["robot", "sim"])
def test_a_bad_parameter_file_fails_the_launch(launch, stand_in, tmp_path, name):
    stand_in("unitree_nav", "share/unitree_nav/launch/control.launch.py", BRIDGE_LAUNCH)
    stand_in("unitree_nav", "lib/unitree_nav/b", BRIDGE)
    (tmp_path / "bad.yaml").write_text("/**: {ros__parameters: {robot.max_sped: 0.4}}")
    process = launch(name, "params_file:=bad.yaml", "bridge:=true")
    assert process.child.wait(60) != 0
    assert "did you mean robot.max_speed" in process.log


def test_a_recorder_is_not_taken_for_a_bridge(launch, stand_in, robot):
    stand_in("ros2bag", "bin/ros2", RECORDER)
    robot.node.destroy_subscription(next(robot.node.subscriptions))
    robot.start()
    launch("robot", "record:=walk")

    def message():
        return robot.diagnostics.get("commands", {}).get("message", "")

    wait_for(lambda: "on /cmd_vel but a bag recorder" in message(), message)
    robot.node.create_subscription(Twist, "cmd_vel", id, 1)
    wait_for(lambda: message() == "geometry_msgs/Twist on /cmd_vel", message)


@pytest.mark.parametrize(
    ("argument", "words"),
    [
        ("bridge:=true", "needs the ROS package unitree_nav"),
        ("params_file:=absent.yaml", "absent.yaml', which does not exist"),
    ],
)
def test_what_is_missing_is_named_and_nothing_starts(launch, argument, words):
    prefixes = os.environ["AMENT_PREFIX_PATH"].split(os.pathsep)
    if any(os.path.exists(f"{prefix}/share/unitree_nav") for prefix in prefixes):
        pytest.skip("the real bridge is installed")
    process = launch("robot", argument)
    assert process.child.wait(60) != 0
    assert words in process.log and "process started" not in process.log


def test_record_takes_every_input_and_the_commands(launch, stand_in, tmp_path):
    stand_in("ros2bag", "bin/ros2", ECHO_PROGRAM)
    (tmp_path / "rear.yaml").write_text("/**: {ros__parameters: {ros: {scan_topics: [rear]}}}")
    arguments = ["namespace:=go1", "points_topic:=/depth", "params_file:=rear.yaml"]
    words = given(launch("robot", "record:=walk", *arguments))
    names = ("pedestrians", "scan", "rear", "goal_pose", "plan", "map", "cmd_vel")
    own = {f"/go1/{name}" for name in names}
    camera = {"/zed/zed_node/odom", "/zed/zed_node/obj_det/objects", "/depth"}
    assert words[:2] == ["bag", "record"] and {*own, *camera, "/tf", "/tf_static"} <= set(words)


def test_replay_keeps_goals_and_commands_off_the_real_topics(
    launch, stand_in, make_robot, tmp_path
):
    stand_in("ros2bag", "bin/ros2", ECHO_PROGRAM + "import signal\nsignal.pause()\n")
    words = given(launch("replay", f"bag:={tmp_path}"))
    played = words[words.index("--topics") + 1 : words.index("--remap")]
    moved = dict(word.split(":=") for word in words[words.index("--remap") + 1 :])
    assert "--clock" in words and "/goal_pose" in played and "/cmd_vel" not in played
    assert all(moved[topic].startswith("/replay/") for topic in played)
    assert moved["/scan"] == "/replay/scan"
    assert moved["/zed/zed_node/point_cloud/cloud_registered"] == "/replay/points"

    robot = make_robot(namespace="replay")
    robot.clock_speed = 1.0
    robot.start().go_to(100, 0)
    robot.wait_until_driving()
    assert robot.node.count_publishers("/cmd_vel") == 0


def test_sim_launch_runs_an_episode_and_ends(launch, tmp_path):
    (tmp_path / "episode.yaml").write_text(EPISODE.format(60))
    (tmp_path / "tracks.csv").write_text(TRACKS)
    process = launch("sim", "episode:=episode.yaml", "report:=run.html")
    assert process.child.wait(120) == 0
    assert "arrived" in process.log and (tmp_path / "run.png").exists()
